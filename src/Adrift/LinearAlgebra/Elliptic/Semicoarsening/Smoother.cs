using System.Runtime.CompilerServices;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Zebra Gauss-Seidel: even planes before odd ones, and within a plane either even rows before odd ones, each solved exactly, or
/// one cycle of the plane's own multigrid. The sweep up is the reverse of the sweep down, so a cycle is symmetric.
/// </summary>
/// <remarks>
/// An odd plane follows as soon as its neighbours are done, while they are in the cache, and so do the transfers between
/// the levels. Planes at the ends of a thread's or a rank's share wait for a pass of their own. The result is the same however
/// the planes are shared.
/// </remarks>
internal sealed unsafe class Smoother : SlabJob
{
    // So many planes at each end of a share have their transfers in a pass of their own.
    private const int EndPlanes = 2;
    private readonly SlabStencil matrix;
    private readonly SlabArray b, x, factors;
    private readonly int shares;
    private Pass pass;
    private bool goesDown, isFloating;

    public Smoother(SlabStencil matrix, SlabArray b, SlabArray x) : base(matrix.Slab, scratchRows: 1)
    {
        this.matrix = matrix;
        this.b = b;
        this.x = x;
        factors = new SlabArray(Slab, Tridiagonal.Slots(Slab));
        shares = Math.Min(Slab.Machine.Team.Size, Slab.End - Slab.First);
    }

    private enum Pass { Factor, LonePlane, Shares, Seams, Ends }

    /// <summary>The multigrid of the planes; null to solve by rows.</summary>
    public Level? Planes { get; set; }

    /// <summary>Whether only the odd planes take its cycles.</summary>
    public bool CyclesOddPlanesOnly { get; set; }

    /// <summary>What takes the residual of the sweep down, and corrects x for the sweep up; null on the last level.</summary>
    public CoarseCorrection? Correction { get; set; }

    /// <param name="floats">Whether the matrix maps a constant to zero.</param>
    public void Factor(bool floats)
    {
        isFloating = floats;
        pass = Pass.Factor;
        Launch();
    }

    /// <summary>Sweeps from x = 0, and restricts the residual.</summary>
    public void SweepDown()
    {
        goesDown = true;
        if (Slab.LonePlane >= 0)
            Sweep(Pass.LonePlane, 1);
        Sweep(Pass.Shares, shares);
        Sweep(Pass.Seams, shares);
        if (Correction is null)
            return;
        Correction.ExchangeResiduals();
        pass = Pass.Ends;
        Launch(shares);
    }

    /// <summary>Adds the coarse level's correction, and sweeps.</summary>
    public void SweepUp()
    {
        goesDown = false;
        Sweep(Pass.Ends, shares);
        Sweep(Pass.Seams, shares);
        Sweep(Pass.Shares, shares);
        if (Slab.LonePlane >= 0)
            Sweep(Pass.LonePlane, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Relax<T>(int z, bool down, int worker) where T : unmanaged, ILanes<T>
    {
        if (HasCycle(z))
        {
            RelaxPlane<T>(Planes!, z, down, worker);
            return;
        }
        for (int turn = 0; turn < Slab.Rows; turn++)
            RelaxRow<T>(InTurn(down ? turn : Slab.Rows - 1 - turn, 0, Slab.Rows), z, down, Scratch(worker));
    }

    /// <summary>
    /// A row's residual after the sweep down, which comes only from the rows that were solved after it. False if there are none,
    /// and nothing was written.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Residual<T>(double* into, int y, int z) where T : unmanaged, ILanes<T>
    {
        if (Planes is not null && z % 2 == 1)
        {
            RowSums.Copy(into, Planes.B[y, z], Slab.RowLength);
            return true;
        }
        if (HasCycle(z))
        {
            matrix.Residual<T>(into, b[y, z], x, y, z);
            return true;
        }
        double* sum = null;
        foreach (Link link in matrix.Links)
        {
            if (link.IsLine || !Slab.Has(y + link.Y, z + link.Z) || !IsLater(link, y, z))
                continue;
            RowSums.LessLink<T>(into, sum, matrix.Of(link, y, z), x[y + link.Y, z + link.Z], Slab.RowLength, matrix.Ahead(1));
            sum = into;
        }
        return sum != null;
    }

    /// <summary>Whether the sweep up replaces a row before anything reads it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Overwrites(int y, int z) => Planes is null && z % 2 == 1 && (y % 2 == 1 || Slab.Rows == 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int piece = first; piece < end; piece++)
        {
            if (pass == Pass.Factor)
                FactorPlane<T>(Slab.First + piece);
            else if (pass == Pass.Shares)
                RelaxShare<T>(StartOf(piece), StartOf(piece + 1), worker);
            else if (pass != Pass.LonePlane)
                FinishShare<T>(StartOf(piece), StartOf(piece + 1), worker);
            else if (Slab.LonePlane < Slab.End)
                Relax<T>(Slab.LonePlane, goesDown, worker);
        }
    }

    /// <summary>The index whose turn it is, from first up to end. They go as in 0, 2, 1, 4, 3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int InTurn(int turn, int first, int end)
    {
        int index = first + turn;
        if (index % 2 == 1)
            return index + 1 < end ? index + 1 : index;
        return index > first ? index - 1 : index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasCycle(int z) => Planes is not null && (z % 2 == 1 || !CyclesOddPlanesOnly);

    private void Sweep(Pass next, int pieces)
    {
        pass = next;
        Launch(pieces);
        x.Exchange();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorPlane<T>(int z) where T : unmanaged, ILanes<T>
    {
        for (int y = 0; y < Slab.Rows && !HasCycle(z); y++)
        {
            if (isFloating && matrix.IsIsolated<T>(y, z))
                matrix.Pin(y, z);
            Tridiagonal.Factor<T>(Slab, matrix.Of(SlabStencil.Line, y, z), factors[y, z]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RelaxShare<T>(int first, int end, int worker) where T : unmanaged, ILanes<T>
    {
        // The next plane whose transfer is due.
        int due = goesDown ? first + EndPlanes : end - EndPlanes - 1;
        for (int turn = 0; turn < end - first; turn++)
        {
            int z = InTurn(goesDown ? turn : end - first - 1 - turn, first, end);
            if (z == Slab.LonePlane || (z % 2 == 1 && (z == first || z == end - 1)))
                continue;
            for (; !goesDown && due >= Math.Max(z - 1, first + EndPlanes); due--)
                Correction!.Prolong<T>(due);
            Relax<T>(z, goesDown, worker);
            for (; goesDown && z % 2 == 1 && due <= Math.Min(z, end - EndPlanes - 1); due++)
                Correction?.Restrict<T>(due, worker);
        }
    }

    /// <summary>The work on a share's first and last planes, which needs those of the neighbouring shares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FinishShare<T>(int first, int end, int worker) where T : unmanaged, ILanes<T>
    {
        for (int z = first; z < end; z++)
        {
            bool isNearEnd = z < first + EndPlanes || z >= end - EndPlanes;
            if (pass == Pass.Seams && z % 2 == 1 && (z == first || z == end - 1))
                Relax<T>(z, goesDown, worker);
            else if (pass == Pass.Ends && isNearEnd && goesDown)
                Correction!.Restrict<T>(z, worker);
            else if (pass == Pass.Ends && isNearEnd)
                Correction!.Prolong<T>(z);
        }
    }

    private int StartOf(int share) => Slab.First + (int)((long)(Slab.End - Slab.First) * share / shares);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RelaxRow<T>(int y, int z, bool down, double* scratch) where T : unmanaged, ILanes<T>
    {
        Lookahead ahead = matrix.Ahead(down ? 1 : -1);
        double* sum = b[y, z], pivots = factors[y, z], own = x[y, z];
        Diagonals line = matrix.Of(SlabStencil.Line, y, z);
        var next = new NextRows(
            line.Lower + ahead.InMatrix, line.Upper + ahead.InMatrix, pivots + ahead.InVector * factors.Slots,
            sum + ahead.InVector, own + ahead.InVector);
        foreach (Link link in matrix.Links)
        {
            if (link.IsLine || !Slab.Has(y + link.Y, z + link.Z) || (down && IsLater(link, y, z)))
                continue;
            RowSums.LessLink<T>(scratch, sum, matrix.Of(link, y, z), x[y + link.Y, z + link.Z], Slab.RowLength, ahead);
            sum = scratch;
        }
        Tridiagonal.Solve<T>(Slab, line, pivots, sum, own, next);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RelaxPlane<T>(Level planes, int z, bool down, int worker) where T : unmanaged, ILanes<T>
    {
        int length = Slab.RowLength;
        for (int y = 0; y < Slab.Rows; y++)
        {
            double* sum = b[y, z], rest = planes.B[y, z];
            foreach (Link link in matrix.Links)
            {
                if (!Slab.Has(y + link.Y, z + link.Z) || (down && (link.Z == 0 || IsLater(link, y, z))))
                    continue;
                RowSums.LessLink<T>(rest, sum, matrix.Of(link, y, z), x[y + link.Y, z + link.Z], length, matrix.Ahead(1));
                sum = rest;
            }
            if (sum != rest)
                RowSums.Copy(rest, sum, length);
        }
        planes.CyclePlane<T>(z, worker);
        for (int y = 0; y < Slab.Rows; y++)
        {
            if (down)
                RowSums.Copy(x[y, z], planes.X[y, z], length);
            else
                RowSums.Add<T>(x[y, z], 1, planes.X[y, z], length);
            Slab.WrapRow(x[y, z]);

            // An odd plane's neighbours are done, so what its cycle leaves is its residual.
            if (down && z % 2 == 1)
                planes.Matrix.Residual<T>(planes.B[y, z], planes.B[y, z], planes.X, y, z);
        }
    }

    /// <summary>Whether the sweep down comes to the row at the far end of a link after the row itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsLater(Link link, int y, int z)
    {
        if (link.Z != 0)
            return z % 2 == 0 && Slab.Wrap(z + link.Z, Slab.Planes) != Slab.LonePlane;
        int other = Slab.Wrap(y + link.Y, Slab.Rows);
        return y % 2 == 0 && (other % 2 == 1 || other > y);
    }
}
