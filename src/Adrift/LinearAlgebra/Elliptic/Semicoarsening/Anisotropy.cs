using System.Runtime.CompilerServices;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Compares the couplings along y and z, row by row. Solving by rows smooths the error along the stronger of the two, so that one
/// may be halved. If each is much the stronger somewhere, only solving by planes will do.
/// </summary>
internal sealed unsafe class Anisotropy(SlabStencil matrix) : SlabJob(matrix.Slab, scratchRows: 2, totalsOfPlane: 4)
{
    private const int Rows = 0, StrongY = 1, StrongZ = 2, LogRatio = 3;
    private const double StrongRatio = 6, FewRows = 0.02;

    // A tie goes to y, and by a margin, so that rounding or a small change of the matrix builds no new levels.
    private const double Margin = 0.3;

    public (int Axis, bool NeedsPlanes) Choose()
    {
        Launch();
        double rows = Total(Rows);
        bool mayHalveY = Total(StrongZ) <= FewRows * rows, mayHalveZ = Total(StrongY) <= FewRows * rows;
        if (mayHalveY && mayHalveZ)
            return (Total(LogRatio) > Margin * rows ? 2 : 1, false);
        return mayHalveY ? (1, false) : (2, !mayHalveZ);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int z = Slab.First + first; z < Slab.First + end; z++)
        {
            for (int sum = Rows; sum <= LogRatio; sum++)
                Share(z, sum) = 0;

            // Every other row is sample enough.
            for (int y = 1; y < Slab.Rows; y += 2)
            {
                double ratio = Math.Sqrt(Strength<T>(2, y, z, worker) / Strength<T>(1, y, z, worker));
                if (!double.IsNormal(ratio))
                    continue;
                Share(z, Rows)++;
                Share(z, StrongY) += ratio < 1 / StrongRatio ? 1 : 0;
                Share(z, StrongZ) += ratio > StrongRatio ? 1 : 0;
                Share(z, LogRatio) += Math.Log(ratio);
            }
        }
    }

    /// <summary>The square of a row's coupling along an axis, on the side where it is stronger.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Strength<T>(int axis, int y, int z, int worker) where T : unmanaged, ILanes<T>
    {
        double* below = Scratch(worker, 0), above = Scratch(worker, 1);
        RowSums.Clear(below, 2 * Slab.RowLength);
        foreach (Link link in matrix.Links)
        {
            if (link.Along(axis) != 0 && Slab.Has(y + link.Y, z + link.Z))
                RowSums.AddAll<T>(link.Along(axis) < 0 ? below : above, 1, matrix.Of(link, y, z), Slab.RowLength);
        }
        return Math.Max(RowSums.Dot<T>(below, below, Slab.Width), RowSums.Dot<T>(above, above, Slab.Width));
    }
}
