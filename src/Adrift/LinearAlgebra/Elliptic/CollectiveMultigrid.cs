using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// A cycle of the implicit steps' multigrid, at an endless step. It smooths all fields together, so it serves where they are too
/// strongly coupled to be taken in turn.
/// </summary>
internal sealed unsafe class CollectiveMultigrid : IInverse
{
    // A floating field gets this fraction of its diagonal as decay, without which the coarsest level would be singular.
    private const double Decay = 1e-11;
    private readonly EllipticSystem system;
    private readonly Coefficient[] diagonals;
    private readonly Multigrid cycle;
    private readonly Axpby axpby;

    public CollectiveMultigrid(EllipticSystem system)
    {
        this.system = system;
        diagonals = new Coefficient[system.Fields];
        List<StencilEntry> entries = [.. system.Matrix.Entries.Where(entry => !IsDiagonal(entry))];
        for (int field = 0; field < system.Fields; field++)
        {
            diagonals[field] = new Coefficient(system.Machine.Storage, system.Layout, Dependence.Space);
            entries.Add(new StencilEntry(field, field, default, diagonals[field]));
        }
        cycle = new Multigrid(system.Machine, system.Matrix with { Entries = entries });
        axpby = new Axpby(system.Machine, system.Layout, system.Fields);
    }

    public EllipticMethod Method => EllipticMethod.CollectiveMultigrid;

    public bool Prepare()
    {
        Offset count = system.Layout.Count;
        for (int row = 0; row < count.Y * count.Z; row++)
            SumDiagonals(new Offset(0, row % count.Y, row / count.Y));
        return cycle.Factor(system.EndlessShift);
    }

    public int Apply(State into, State b, double reduction)
    {
        axpby.Set(into, -system.EndlessShift, b);
        cycle.Solve(into);
        return 1;
    }

    private static bool IsDiagonal(StencilEntry entry) => entry.Row == entry.Column && entry.Offset == default;

    /// <summary>The cycle knows a held row by its being empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumDiagonals(Offset start)
    {
        int length = system.Layout.Count.X;
        foreach (Coefficient diagonal in diagonals)
            RowSums.Clear(diagonal.Data + system.Layout.Distance(start), length);
        for (int i = 0; i < system.Matrix.Entries.Count; i++)
        {
            StencilEntry entry = system.Matrix.Entries[i];
            if (!IsDiagonal(entry))
                continue;
            double factor = system.Floats[entry.Row] ? 1 + Decay : 1;
            StridedView values = entry.Values.Along(start, 0), sums = diagonals[entry.Row].Along(start, 0);
            StridedView volumes = system.Volumes.Along(entry.Row, start, 0);
            for (int x = 0; x < length; x++)
                sums[x] += volumes[x] > 0 ? factor * values[x] : 0;
        }
    }
}
