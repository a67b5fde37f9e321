using System.Runtime.CompilerServices;
using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>The coarse matrix R A P, for a level that is halved along one axis.</summary>
internal sealed unsafe class GalerkinProduct : SlabJob
{
    private readonly SlabStencil fine;
    private readonly Interpolation restriction, prolongation;
    private readonly int axis;

    // An even row's weight for itself.
    private readonly double* ones;

    public GalerkinProduct(SlabStencil fine, int axis, Interpolation restriction, Interpolation prolongation)
        : base(fine.Slab.Coarsened(axis))
    {
        this.fine = fine;
        this.axis = axis;
        this.restriction = restriction;
        this.prolongation = prolongation;
        List<Link> links = [];
        int reach = Slab.Count(axis) > 1 ? 1 : 0;
        foreach (Link link in fine.Links)
        {
            for (int step = -reach; step <= reach; step++)
                links.Add(WithStep(link, step));
        }
        Coarse = new SlabStencil(Slab, SlabStencil.Complete(links), fine.IsSymmetric);
        int length = Slab.RowLength + 2 * Layout.Line;
        ones = Slab.Machine.Storage.Allocate(length) + Layout.Line;
        new Span<double>(ones - Layout.Line, length).Fill(1);
    }

    public SlabStencil Coarse { get; }

    public void Compute()
    {
        Launch();
        Coarse.Values.Exchange();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int z = Slab.First + first; z < Slab.First + end; z++)
        {
            for (int y = 0; y < Slab.Rows; y++)
            {
                RowSums.Clear(Coarse.Values[y, z], Coarse.Values.Slots * Slab.RowStride - 1);
                for (int side = -1; side <= 1; side++)
                    AddFineRow<T>(y, z, side);
                Coarse.WrapRow(y, z);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Link WithStep(Link link, int step) => axis == 1 ? link with { Y = step } : link with { Z = step };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOdd(int y, int z) => Slab.Wrap(axis == 1 ? y : z, fine.Slab.Count(axis)) % 2 == 1;

    /// <summary>Adds to a coarse row what the fine row at its place, or on one side of it, contributes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFineRow<T>(int coarseY, int coarseZ, int side) where T : unmanaged, ILanes<T>
    {
        int y = axis == 1 ? 2 * coarseY + side : coarseY, z = axis == 2 ? 2 * coarseZ + side : coarseZ;
        if (!fine.Slab.Has(y, z) || (side != 0 && !IsOdd(y, z)))
            return;
        double* share = side == 0 ? ones : restriction.Toward(-side, y, z);
        foreach (Link link in fine.Links)
        {
            int otherY = y + link.Y, otherZ = z + link.Z, distance = side + link.Along(axis);
            if (!fine.Slab.Has(otherY, otherZ))
                continue;

            // An even row is one coarse row, and an odd one lies between two.
            bool isOdd = IsOdd(otherY, otherZ);
            for (int toward = -1; toward <= (isOdd ? 1 : -1); toward += 2)
            {
                int step = Math.Sign(isOdd ? distance + toward : distance);
                Link target = WithStep(link, Slab.Count(axis) > 1 ? step : 0);
                if (Coarse.IsSymmetric && !target.IsUpper)
                    continue;
                double* sum = Coarse.Stored(target, coarseY, coarseZ).Centre;
                double* weights = isOdd ? prolongation.Toward(toward, otherY, otherZ) : ones;
                Diagonals a = fine.Of(link, y, z);
                RowSums.AddProduct<T>(sum, share, a.Centre, weights, Slab.RowLength);
                if (!link.IsWide)
                    continue;
                RowSums.AddProduct<T>(sum - Slab.RowStride, share, a.Lower, weights - 1, Slab.RowLength);
                RowSums.AddProduct<T>(sum + Slab.RowStride, share, a.Upper, weights + 1, Slab.RowLength);
            }
        }
    }
}
