using System.Runtime.CompilerServices;

namespace Adrift.LinearAlgebra;

/// <summary>Which planes across z a smoother solves by their own multigrid, and not row by row.</summary>
internal enum PlaneCycles { None, Odd, All }

/// <summary>
/// Compares the couplings along y and z, row by row. Solving by rows smooths the error along the stronger of the two, so that one
/// may be halved. If each is much the stronger somewhere, only solving by planes will do.
/// </summary>
/// <remarks>
/// A rough coefficient leaves small islands of high conductance. One that lies within an odd plane is not seen by the coarse
/// levels, and rows do not smooth it. Solving those planes by cycles nearly halves the iterations.
/// </remarks>
internal sealed unsafe class Anisotropy(SlabStencil matrix) : SlabJob(matrix.Slab, scratchRows: 2, totalsOfPlane: 5)
{
    private const int Rows = 0, StrongY = 1, StrongZ = 2, LogRatio = 3, Roughness = 4;
    private const double StrongRatio = 6, FewRows = 0.02, Rough = 0.3;

    // A tie goes to y, and by a margin, so that rounding or a small change of the matrix builds no new levels.
    private const double Margin = 0.3;

    public (int Axis, PlaneCycles Cycles) Choose(bool isFinest)
    {
        Launch();
        double rows = Total(Rows);
        bool mayHalveY = Total(StrongZ) <= FewRows * rows, mayHalveZ = Total(StrongY) <= FewRows * rows;
        if (!mayHalveZ)
            return mayHalveY ? (1, PlaneCycles.None) : (2, PlaneCycles.All);
        if (isFinest && Total(Roughness) > Rough * rows)
            return (2, PlaneCycles.Odd);
        return (mayHalveY && Total(LogRatio) <= Margin * rows ? 1 : 2, PlaneCycles.None);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int z = Slab.First + first; z < Slab.First + end; z++)
        {
            for (int sum = Rows; sum <= Roughness; sum++)
                Share(z, sum) = 0;

            // Every other row is sample enough.
            for (int y = 1; y < Slab.Rows; y += 2)
            {
                (double alongY, double roughness) = Measure<T>(1, y, z, worker);
                double ratio = Measure<T>(2, y, z, worker).Strength / alongY;
                if (!double.IsNormal(ratio))
                    continue;
                Share(z, Rows)++;
                Share(z, StrongY) += ratio < 1 / StrongRatio ? 1 : 0;
                Share(z, StrongZ) += ratio > StrongRatio ? 1 : 0;
                Share(z, LogRatio) += Math.Log(ratio);
                Share(z, Roughness) += roughness;
            }
        }
    }

    /// <summary>A row's coupling along an axis on its stronger side, and how unlike the two sides are, from 0 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Strength, double Roughness) Measure<T>(int axis, int y, int z, int worker) where T : unmanaged, ILanes<T>
    {
        double* below = Scratch(worker, 0), above = Scratch(worker, 1);
        RowSums.Clear(below, 2 * Slab.RowLength);
        foreach (Link link in matrix.Links)
        {
            if (link.Along(axis) != 0 && Slab.Has(y + link.Y, z + link.Z))
                RowSums.AddAll<T>(link.Along(axis) < 0 ? below : above, 1, matrix.Of(link, y, z), Slab.RowLength);
        }
        double lower = Math.Sqrt(RowSums.Dot<T>(below, below, Slab.Width));
        double upper = Math.Sqrt(RowSums.Dot<T>(above, above, Slab.Width));
        double cosine = lower * upper > 0 ? RowSums.Dot<T>(below, above, Slab.Width) / lower / upper : 1;
        return (Math.Max(lower, upper), 1 - cosine);
    }
}
