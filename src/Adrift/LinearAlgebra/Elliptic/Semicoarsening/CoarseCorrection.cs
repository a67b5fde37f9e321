using System.Runtime.CompilerServices;

namespace Adrift.LinearAlgebra;

/// <summary>The way from a level to the one that has half its rows along an axis, and back.</summary>
internal sealed unsafe class CoarseCorrection : SlabJob
{
    private readonly Level fine;
    private readonly Smoother smoother;
    private readonly Interpolation restriction, prolongation;
    private readonly GalerkinProduct product;
    private readonly int axis;

    // Across ranks, an odd plane's residual is needed on both sides of it.
    private readonly SlabArray? edges;

    public CoarseCorrection(Level fine, Smoother smoother, int axis) : base(fine.Matrix.Slab, scratchRows: 1)
    {
        this.fine = fine;
        this.smoother = smoother;
        this.axis = axis;
        prolongation = new Interpolation(fine.Matrix, axis, transposed: false);
        restriction = fine.Matrix.IsSymmetric ? prolongation : new Interpolation(fine.Matrix, axis, transposed: true);
        product = new GalerkinProduct(fine.Matrix, axis, restriction, prolongation);
        Coarse = new Level(product.Coarse, fine.IsOfPlanes);
        edges = Slab.IsShared && axis == 2 && Slab.Rows > 1 ? new SlabArray(Slab) : null;
    }

    public Level Coarse { get; }

    public void Prepare(bool floats)
    {
        prolongation.Compute(smoother.Planes);
        if (restriction != prolongation)
            restriction.Compute(null);
        product.Compute();
        Coarse.Prepare(floats);
    }

    public void ExchangeResiduals()
    {
        if (edges is null)
            return;
        Launch(Math.Min(2, Slab.End - Slab.First));
        edges.Exchange();
    }

    /// <summary>Sets the coarse right side in the plane that lies at a fine one, if any does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restrict<T>(int evenZ, int worker) where T : unmanaged, ILanes<T>
    {
        if (axis == 2 && evenZ % 2 == 1)
            return;
        double* scratch = Scratch(worker);
        for (int coarseY = 0; coarseY < product.Slab.Rows; coarseY++)
        {
            double* sum = Coarse.B[coarseY, axis == 2 ? evenZ / 2 : evenZ];
            int evenY = axis == 1 ? 2 * coarseY : coarseY;
            if (!smoother.Residual<T>(sum, evenY, evenZ))
                RowSums.Clear(sum, Slab.RowLength);
            for (int side = -1; side <= 1 && Slab.Rows > 1; side += 2)
            {
                int y = axis == 1 ? evenY + side : evenY, z = axis == 2 ? evenZ + side : evenZ;
                if (!Slab.Has(y, z) || Slab.Wrap(axis == 1 ? y : z, Slab.Count(axis)) % 2 == 0)
                    continue;
                if (edges is not null && (z < Slab.First || z >= Slab.End))
                    RowSums.AddProduct<T>(sum, restriction.Toward(-side, y, z), edges[y, z], Slab.RowLength);
                else if (smoother.Residual<T>(scratch, Slab.Wrap(y, Slab.Rows), Slab.Wrap(z, Slab.Planes)))
                    RowSums.AddProduct<T>(sum, restriction.Toward(-side, y, z), scratch, Slab.RowLength);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prolong<T>(int z) where T : unmanaged, ILanes<T>
    {
        for (int y = 0; y < Slab.Rows; y++)
        {
            if (smoother.Overwrites(y, z))
                continue;
            double* x = fine.X[y, z];
            int coarseY = axis == 1 ? y / 2 : y, coarseZ = axis == 2 ? z / 2 : z;
            if ((axis == 1 ? y : z) % 2 == 0)
            {
                RowSums.Add<T>(x, 1, Coarse.X[coarseY, coarseZ], Slab.RowLength);
            }
            else
            {
                RowSums.AddProduct<T>(x, prolongation.Toward(-1, y, z), Coarse.X[coarseY, coarseZ], Slab.RowLength);
                int nextY = axis == 1 ? coarseY + 1 : y, nextZ = axis == 2 ? coarseZ + 1 : z;
                if (product.Slab.Has(nextY, nextZ))
                    RowSums.AddProduct<T>(x, prolongation.Toward(1, y, z), Coarse.X[nextY, nextZ], Slab.RowLength);
            }
            Slab.WrapRow(x);
        }
    }

    protected override void Run<T>(int first, int end, int worker)
    {
        for (int piece = first; piece < end; piece++)
            KeepResiduals<T>(piece == 0 ? Slab.First : Slab.End - 1);
    }

    private void KeepResiduals<T>(int z) where T : unmanaged, ILanes<T>
    {
        for (int y = 0; y < Slab.Rows && z % 2 == 1; y++)
        {
            if (!smoother.Residual<T>(edges![y, z], y, z))
                RowSums.Clear(edges[y, z], Slab.RowLength);
        }
    }
}
