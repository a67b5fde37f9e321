namespace Adrift.LinearAlgebra;

/// <summary>
/// One level of semicoarsening multigrid, and through it all coarser ones. Each halves y or z, and x is never coarsened: the
/// smoother solves along it. The last level is one row.
/// </summary>
/// <remarks>The levels follow the matrix's values. Each is built when it is first chosen, and kept.</remarks>
internal sealed class Level
{
    private readonly Smoother? smoother;
    private readonly GatheredLevel? gathered;
    private readonly Anisotropy? anisotropy;
    private readonly CoarseCorrection?[] corrections = new CoarseCorrection?[3];
    private Level? planes;

    /// <param name="matrix">The level's matrix.</param>
    /// <param name="isOfPlanes">Whether no links join the planes, each of which has its cycles by itself.</param>
    public Level(SlabStencil matrix, bool isOfPlanes = false)
    {
        Matrix = matrix;
        IsOfPlanes = isOfPlanes;
        B = new SlabArray(matrix.Slab);
        X = new SlabArray(matrix.Slab);
        if (!isOfPlanes && matrix.Slab.NeedsGathering)
            gathered = new GatheredLevel(this);
        else
            smoother = new Smoother(matrix, B, X);
        if (matrix.Crosses(1) && matrix.Crosses(2))
            anisotropy = new Anisotropy(matrix);
    }

    public SlabStencil Matrix { get; }

    public bool IsOfPlanes { get; }

    /// <summary>The right side of a cycle.</summary>
    public SlabArray B { get; }

    /// <summary>The result of a cycle, with its ghosts.</summary>
    public SlabArray X { get; }

    /// <param name="floats">Whether the matrix maps a constant to zero.</param>
    /// <param name="isFinest">Whether the matrix is the field's own.</param>
    public void Prepare(bool floats, bool isFinest = false)
    {
        if (smoother is null)
        {
            gathered!.Prepare(floats, isFinest);
            return;
        }
        (int axis, PlaneCycles cycles) = anisotropy?.Choose(isFinest) ?? (Matrix.Crosses(1) ? 1 : 2, PlaneCycles.None);
        smoother.Planes = cycles == PlaneCycles.None ? null : planes ??= new Level(Matrix.WithinPlanes(), isOfPlanes: true);
        smoother.CyclesOddPlanesOnly = cycles == PlaneCycles.Odd;
        smoother.Planes?.Prepare(floats: false);
        smoother.Factor(floats);
        if (!Matrix.Crosses(axis))
            return;
        smoother.Correction = corrections[axis] ??= new CoarseCorrection(this, smoother, axis);
        smoother.Correction.Prepare(floats);
    }

    /// <summary>A V-cycle from zero, with one sweep down and one up.</summary>
    public void Cycle()
    {
        if (smoother is null)
        {
            gathered!.Cycle();
            return;
        }
        smoother.SweepDown();
        if (smoother.Correction is null)
            return;
        smoother.Correction.Coarse.Cycle();
        smoother.SweepUp();
    }

    public void CyclePlane<T>(int z, int worker) where T : unmanaged, ILanes<T>
    {
        smoother!.Relax<T>(z, down: true, worker);
        if (smoother.Correction is not { } correction)
            return;
        correction.Restrict<T>(z, worker);
        correction.Coarse.CyclePlane<T>(z, worker);
        correction.Prolong<T>(z);
        smoother.Relax<T>(z, down: false, worker);
    }
}
