using System.Runtime.CompilerServices;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Zebra Gauss-Seidel: even planes before odd ones, and within a plane either even rows before odd ones, each solved exactly, or
/// one cycle of the plane's own multigrid. The sweep up is the reverse of the sweep down, so a cycle is symmetric.
/// </summary>
/// <remarks>
/// An odd plane follows as soon as its neighbours are done, while they are in the cache. Those at the ends of a thread's or a
/// rank's share wait for a pass of their own. The result is the same however the planes are shared.
/// </remarks>
internal sealed unsafe class Smoother : SlabJob
{
    private readonly SlabStencil matrix;
    private readonly SlabArray b, x, factors;

    // On a periodic axis of odd length the last plane is even, like its neighbour the first, so it goes before all others.
    private readonly int lonePlane;
    private readonly int shares;
    private Pass pass;
    private bool goesDown;

    public Smoother(SlabStencil matrix, SlabArray b, SlabArray x) : base(matrix.Slab, scratchRows: 1)
    {
        this.matrix = matrix;
        this.b = b;
        this.x = x;
        factors = new SlabArray(Slab, Tridiagonal.Slots(Slab));
        lonePlane = Slab.WrapsZ && Slab.Planes % 2 == 1 ? Slab.Planes - 1 : -1;
        shares = Math.Min(Slab.Machine.Team.Size, Slab.End - Slab.First);
    }

    private enum Pass { Factor, LonePlane, Shares, Seams }

    /// <summary>The multigrid of the planes; null to solve by rows.</summary>
    public Level? Planes { get; set; }

    public void Factor()
    {
        pass = Pass.Factor;
        Launch();
    }

    /// <summary>Sweeps from x = 0.</summary>
    public void SweepDown()
    {
        goesDown = true;
        if (lonePlane >= 0)
            Sweep(Pass.LonePlane, 1);
        Sweep(Pass.Shares, shares);
        Sweep(Pass.Seams, shares);
    }

    public void SweepUp()
    {
        goesDown = false;
        x.Exchange();
        Sweep(Pass.Seams, shares);
        Sweep(Pass.Shares, shares);
        if (lonePlane >= 0)
            Sweep(Pass.LonePlane, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Relax<T>(int z, bool down, int worker) where T : unmanaged, ILanes<T>
    {
        if (Planes is not null)
        {
            RelaxPlane<T>(Planes, z, down, worker);
            return;
        }
        double* scratch = Scratch(worker);
        for (int turn = 0; turn < Slab.Rows; turn++)
        {
            int y = InTurn(down ? turn : Slab.Rows - 1 - turn, 0, Slab.Rows);
            double* sum = b[y, z];
            foreach (Link link in matrix.Links)
            {
                if (link.IsLine || !Slab.Has(y + link.Y, z + link.Z) || (down && IsLater(link, y, z)))
                    continue;
                RowSums.LessLink<T>(scratch, sum, matrix.Of(link, y, z), x[y + link.Y, z + link.Z], Slab.RowLength);
                sum = scratch;
            }
            Tridiagonal.Solve<T>(Slab, matrix.Of(SlabStencil.Line, y, z), factors[y, z], sum, x[y, z]);
        }
    }

    /// <summary>
    /// A row's residual after the sweep down, which comes only from the rows that were solved after it. False if there are none,
    /// and nothing was written.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Residual<T>(double* into, int y, int z) where T : unmanaged, ILanes<T>
    {
        if (Planes is not null)
        {
            matrix.Residual<T>(into, b[y, z], x, y, z);
            return true;
        }
        double* sum = null;
        foreach (Link link in matrix.Links)
        {
            if (link.IsLine || !Slab.Has(y + link.Y, z + link.Z) || !IsLater(link, y, z))
                continue;
            RowSums.LessLink<T>(into, sum, matrix.Of(link, y, z), x[y + link.Y, z + link.Z], Slab.RowLength);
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
            else if (pass != Pass.LonePlane)
                RelaxShare<T>(piece, worker);
            else if (lonePlane < Slab.End)
                Relax<T>(lonePlane, goesDown, worker);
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

    private void Sweep(Pass next, int pieces)
    {
        pass = next;
        Launch(pieces);
        x.Exchange();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FactorPlane<T>(int z) where T : unmanaged, ILanes<T>
    {
        for (int y = 0; y < Slab.Rows; y++)
            Tridiagonal.Factor<T>(Slab, matrix.Of(SlabStencil.Line, y, z), factors[y, z]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RelaxShare<T>(int share, int worker) where T : unmanaged, ILanes<T>
    {
        long planes = Slab.End - Slab.First;
        int first = Slab.First + (int)(planes * share / shares), end = Slab.First + (int)(planes * (share + 1) / shares);
        for (int turn = 0; turn < end - first; turn++)
        {
            int z = InTurn(goesDown ? turn : end - first - 1 - turn, first, end);
            bool isSeam = z % 2 == 1 && (z == first || z == end - 1);
            if (z != lonePlane && isSeam == (pass == Pass.Seams))
                Relax<T>(z, goesDown, worker);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RelaxPlane<T>(Level planes, int z, bool down, int worker) where T : unmanaged, ILanes<T>
    {
        int length = Slab.RowLength;
        for (int y = 0; y < Slab.Rows; y++)
        {
            double* sum = planes.B[y, z];
            new Span<double>(b[y, z], length).CopyTo(new Span<double>(sum, length));
            foreach (Link link in matrix.Links)
            {
                if (Slab.Has(y + link.Y, z + link.Z) && !(down && (link.Z == 0 || IsLater(link, y, z))))
                    RowSums.LessLink<T>(sum, sum, matrix.Of(link, y, z), x[y + link.Y, z + link.Z], length);
            }
        }
        planes.CyclePlane<T>(z, worker);
        for (int y = 0; y < Slab.Rows; y++)
        {
            if (down)
                RowSums.Clear(x[y, z], length);
            RowSums.Add<T>(x[y, z], 1, planes.X[y, z], length);
            Slab.WrapRow(x[y, z]);
        }
    }

    /// <summary>Whether the sweep down comes to the row at the far end of a link after the row itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsLater(Link link, int y, int z)
    {
        if (link.Z != 0)
            return z % 2 == 0 && Slab.Wrap(z + link.Z, Slab.Planes) != lonePlane;
        int other = Slab.Wrap(y + link.Y, Slab.Rows);
        return y % 2 == 0 && (other % 2 == 1 || other > y);
    }
}
