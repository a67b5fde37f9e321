using System.Runtime.CompilerServices;

namespace Adrift.LinearAlgebra;

/// <summary>
/// The weights with which each odd row along an axis takes the even rows on either side. They solve the odd row's own equations
/// with one neighbour at 1 and the other at 0, so they follow the paths of high conductance along it. In 3D the couplings along
/// the third axis are first added to the row's own, and a cycle on the plane corrects that where the smoother has one.
/// </summary>
/// <remarks>Taken from the transposed matrix, they are the weights of the restriction.</remarks>
internal sealed unsafe class Interpolation : SlabJob
{
    private const int Factors = 5;
    private readonly SlabStencil matrix;
    private readonly SlabArray lower, upper;
    private readonly int axis;
    private readonly bool transposed;
    private Level? planes;

    public Interpolation(SlabStencil matrix, int axis, bool transposed) : base(matrix.Slab, scratchRows: Factors + 4)
    {
        this.matrix = matrix;
        this.axis = axis;
        this.transposed = transposed;
        lower = new SlabArray(Slab);
        upper = new SlabArray(Slab);
    }

    /// <summary>An odd row's weights for its neighbour on side -1 or 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Toward(int side, int y, int z) => side < 0 ? lower[y, z] : upper[y, z];

    public void Compute(Level? planeCycle)
    {
        planes = planeCycle;
        Launch();
        lower.Exchange();
        upper.Exchange();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int z = Slab.First + first; z < Slab.First + end; z++)
        {
            if (axis == 2 && z % 2 == 0)
                continue;
            for (int y = axis == 1 ? 1 : 0; y < Slab.Rows; y += axis == 1 ? 2 : 1)
                SolveRow<T>(y, z, worker);
            for (int side = -1; planes is not null && side <= 1; side += 2)
                Correct<T>(planes, side, z, worker);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveRow<T>(int y, int z, int worker) where T : unmanaged, ILanes<T>
    {
        int length = Slab.RowLength;
        var line = new Diagonals(Scratch(worker, 0), Scratch(worker, 1), Scratch(worker, 2));
        double* below = Scratch(worker, 3), above = Scratch(worker, 4), factors = Scratch(worker, Factors);
        RowSums.Clear(line.Lower, Factors * length);
        foreach (Link link in matrix.Links)
        {
            if (!Slab.Has(y + link.Y, z + link.Z))
                continue;
            Diagonals a = matrix.Of(link, y, z, transposed);
            if (link.Along(axis) != 0)
            {
                RowSums.AddAll<T>(link.Along(axis) < 0 ? below : above, -1, a, length);
                continue;
            }
            RowSums.Add<T>(line.Centre, 1, a.Centre, length);
            if (!link.IsWide)
                continue;
            RowSums.Add<T>(line.Lower, 1, a.Lower, length);
            RowSums.Add<T>(line.Upper, 1, a.Upper, length);
        }
        Tridiagonal.Factor<T>(Slab, line, factors);
        Tridiagonal.Solve<T>(Slab, line, factors, below, lower[y, z], NextRows.None(factors));
        Tridiagonal.Solve<T>(Slab, line, factors, above, upper[y, z], NextRows.None(factors));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct<T>(Level cycle, int side, int z, int worker) where T : unmanaged, ILanes<T>
    {
        SlabArray weights = side < 0 ? lower : upper;
        for (int y = 0; y < Slab.Rows; y++)
        {
            cycle.Matrix.Residual<T>(cycle.B[y, z], null, weights, y, z);
            foreach (Link link in matrix.Links)
            {
                if (link.Z == side && Slab.Has(y + link.Y, z + side))
                    RowSums.AddAll<T>(cycle.B[y, z], -1, matrix.Of(link, y, z), Slab.RowLength);
            }
        }
        cycle.CyclePlane<T>(z, worker);
        for (int y = 0; y < Slab.Rows; y++)
        {
            RowSums.Add<T>(weights[y, z], 1, cycle.X[y, z], Slab.RowLength);
            Slab.WrapRow(weights[y, z]);
        }
    }
}
