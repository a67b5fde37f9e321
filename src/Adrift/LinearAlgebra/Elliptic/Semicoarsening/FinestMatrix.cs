using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// A field's matrix as multigrid wants it. Each row is multiplied by its volume and by the sign of its diagonal, which makes
/// diffusion symmetric and positive, and nodes that have no neighbours are left out. What multigrid cannot take is altered:
/// growth becomes decay, and a flow that outweighs diffusion is upwinded.
/// </summary>
internal sealed unsafe class FinestMatrix : SlabJob
{
    private const int Altered = 0, Lopsided = 1, Anchored = 2;
    private const double Asymmetry = 1e-12;
    private readonly StencilEntry[] entries;
    private readonly Redistribution import;
    private Pass pass;

    /// <param name="slab">The finest level.</param>
    /// <param name="entries">The field's entries, which reach one node at most along each axis.</param>
    /// <param name="import">The way from the grid to the slab.</param>
    public FinestMatrix(Slab slab, StencilEntry[] entries, Redistribution import) : base(slab, scratchRows: 2, totalsOfPlane: 3)
    {
        this.entries = entries;
        this.import = import;
        List<Link> links = [];
        foreach (StencilEntry entry in entries)
        {
            Offset offset = Slab.FromGrid(slab.Machine.Layout.Grid, entry.Offset);
            links.Add(new Link(offset.Y, offset.Z, offset.X != 0));
        }
        Stencil = new SlabStencil(slab, SlabStencil.Complete(links), isSymmetric: false);
        Weights = new SlabArray(slab);
    }

    private enum Pass { Clear, Scale, Compare }

    public SlabStencil Stencil { get; }

    /// <summary>What each row was multiplied by; zero where the node is left out.</summary>
    public SlabArray Weights { get; }

    public bool IsAltered { get; private set; }

    public bool IsSymmetric { get; private set; }

    /// <summary>Whether it maps a constant to zero.</summary>
    public bool Floats { get; private set; }

    public void Refresh(double* volumes)
    {
        Layout layout = Slab.Machine.Layout;
        Launch(Pass.Clear);
        foreach (StencilEntry entry in entries)
        {
            Offset offset = Slab.FromGrid(layout.Grid, entry.Offset);
            ArrayView slot = Stencil.Values.View(Stencil.SlotOf(offset.Y, offset.Z) + offset.X);
            import.Move(ArrayView.Of(layout, entry.Values), slot, add: true);
        }
        import.Move(ArrayView.Of(layout, volumes), Weights.View());
        Launch(Pass.Scale);
        Weights.Exchange();
        Stencil.Values.Exchange();
        Launch(Pass.Compare);
        Stencil.Values.Exchange();
        IsAltered = Total(Altered) > 0;
        IsSymmetric = Total(Lopsided) == 0;
        Floats = Total(Anchored) == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int z = Slab.First + first; z < Slab.First + end; z++)
        {
            for (int sum = Altered; sum <= Anchored && pass == Pass.Clear; sum++)
                Share(z, sum) = 0;
            for (int y = 0; y < Slab.Rows; y++)
            {
                if (pass == Pass.Clear)
                    RowSums.Clear(Stencil.Values[y, z], Stencil.Values.Slots * Slab.RowStride - 1);
                else if (pass == Pass.Scale)
                    Scale<T>(y, z);
                else
                    Compare<T>(y, z, worker);
            }
        }
    }

    private void Launch(Pass next)
    {
        pass = next;
        Launch();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale<T>(int y, int z) where T : unmanaged, ILanes<T>
    {
        DropPastWalls(y, z);
        Slab.ClearPadding(Weights[y, z]);
        Diagonals line = Stencil.Stored(SlabStencil.Line, y, z);
        double* first = Stencil.Values[y, z], weights = Weights[y, z];
        nint stride = Slab.RowStride, size = Stencil.Values.Slots * stride, centre = (nint)(line.Centre - first);
        uint grows = 0;
        for (nint x = 0; x < Slab.RowLength; x += T.Count)
        {
            T others = default, sum = default, diagonal = *(T*)(line.Centre + x), volume = *(T*)(weights + x);
            for (nint slot = 0; slot < size; slot += stride)
            {
                if (slot == centre)
                    continue;
                others += T.Abs(*(T*)(first + slot + x));
                sum += *(T*)(first + slot + x);
            }

            // Growth may be strong enough to turn the diagonal's sign, but not that of the neighbours.
            T sign = T.IfPositive(T.Abs(sum) + T.Abs(sum) - others, default(T) - sum, diagonal);
            T weight = T.IfPositive(others, T.IfPositive(sign, volume, default(T) - volume), default);
            *(T*)(weights + x) = weight;
            for (nint slot = 0; slot < size; slot += stride)
                *(T*)(first + slot + x) *= weight;
            T growth = default(T) - (sum + diagonal) * weight;
            T excess = growth - T.All(FreeRows.Rounding) * (others + T.Abs(diagonal)) * volume;
            grows |= T.Exceeds(excess, default);
            *(T*)(line.Centre + x) += T.IfPositive(excess, growth + growth, default);
        }
        bool isAltered = grows != 0;
        isAltered |= Upwind<T>(line.Lower, line.Centre, line.Upper);
        foreach (Link link in Stencil.Links)
        {
            if (link.Y + link.Z != 1 || link.Y * link.Z != 0)
                continue;
            double* back = Stencil.Stored(new Link(-link.Y, -link.Z, link.IsWide), y, z).Centre;
            isAltered |= Upwind<T>(back, line.Centre, Stencil.Stored(link, y, z).Centre);
        }
        Share(z, Altered) += isAltered ? 1 : 0;
        Stencil.WrapRow(y, z);
        Slab.WrapRow(weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropPastWalls(int y, int z)
    {
        foreach (Link link in Stencil.Links)
        {
            Diagonals a = Stencil.Stored(link, y, z);
            if (!Slab.Has(y + link.Y, z + link.Z))
                RowSums.Clear(link.IsWide ? a.Lower : a.Centre, (link.IsWide ? 2 * Slab.RowStride : 0) + Slab.RowLength);
            if (!link.IsWide || Slab.WrapsX)
                continue;
            a.Lower[0] = 0;
            a.Upper[Slab.Width - 1] = 0;
        }
    }

    /// <summary>Where just one of two opposite neighbours has the diagonal's sign, adds the diffusion that cancels it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Upwind<T>(double* lower, double* centre, double* upper) where T : unmanaged, ILanes<T>
    {
        uint changes = 0;
        for (nint x = 0; x < Slab.RowLength; x += T.Count)
        {
            T a = *(T*)(lower + x), b = *(T*)(upper + x);
            T added = T.IfPositive(T.LessProduct(default, a, b), T.IfPositive(a, a, b), default);
            changes |= T.Exceeds(added, default);
            *(T*)(lower + x) = a - added;
            *(T*)(upper + x) = b - added;
            *(T*)(centre + x) += added + added;
        }
        return changes != 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compare<T>(int y, int z, int worker) where T : unmanaged, ILanes<T>
    {
        double* sums = Scratch(worker), diagonal = Stencil.Stored(SlabStencil.Line, y, z).Centre;
        RowSums.Clear(sums, Slab.RowLength);
        bool isLopsided = false;
        foreach (Link link in Stencil.Links)
        {
            if (!Slab.Has(y + link.Y, z + link.Z))
                continue;
            Diagonals own = Stencil.Stored(link, y, z), back = Stencil.Of(link, y, z, transposed: true);
            double* others = Weights[y + link.Y, z + link.Z];
            isLopsided |= Eliminate<T>(own.Centre, back.Centre, Weights[y, z], others, sums);
            if (!link.IsWide)
                continue;
            isLopsided |= Eliminate<T>(own.Lower, back.Lower, Weights[y, z], others - 1, sums);
            isLopsided |= Eliminate<T>(own.Upper, back.Upper, Weights[y, z], others + 1, sums);
        }
        uint anchors = 0;
        for (int x = 0; x < Slab.RowLength; x += T.Count)
        {
            T rounding = T.All(2 * FreeRows.Rounding) * T.Abs(*(T*)(diagonal + x));
            anchors |= T.Exceeds(T.Abs(*(T*)(sums + x)), rounding) & Lanes.First<T>(Math.Max(0, Slab.Width - x));
        }
        Share(z, Lopsided) += isLopsided ? 1 : 0;
        Share(z, Anchored) += anchors != 0 ? 1 : 0;
        for (int slot = 0; slot < Stencil.Values.Slots; slot++)
            Slab.WrapRow(Stencil.Values[y, z] + slot * Slab.RowStride);
    }

    /// <summary>
    /// Drops the couplings to nodes that are left out, adds the rest to the row sums, and returns whether any of them differs
    /// from the coupling back. Another thread may be doing the same to that row, but changes none that is compared here.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Eliminate<T>(double* own, double* back, double* weights, double* others, double* sums)
        where T : unmanaged, ILanes<T>
    {
        uint differs = 0;
        for (int x = 0; x < Slab.Width; x += T.Count)
        {
            T takesPart = T.IfPositive(T.Abs(*(T*)(weights + x)), T.Abs(*(T*)(others + x)), default);
            T kept = T.IfPositive(takesPart, *(T*)(own + x), default);
            T difference = T.Abs(kept - T.IfPositive(takesPart, *(T*)(back + x), default));
            differs |= T.Exceeds(difference, T.All(Asymmetry) * T.Abs(kept)) & Lanes.First<T>(Slab.Width - x);
            *(T*)(own + x) = kept;
            *(T*)(sums + x) += kept;
        }
        return differs != 0;
    }
}
