using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// A stencil that reaches one node along each axis, in place of a wider one. A far value is extrapolated from the three nearest,
/// so that first and second derivatives come out the same: differences of any order for the Laplacian become the usual ones.
/// </summary>
internal sealed unsafe class CompactStencil : VectorJob
{
    // Higher derivatives vanish on three nodes. If less than this is left of the diagonal, they were what mattered.
    private const double LeastDiagonal = 0.1;
    private readonly StencilEntry[] wide;
    private readonly Coefficient?[] narrow = new Coefficient?[27];
    private readonly Runs runs;
    private bool hasCollapsed;

    public CompactStencil(Machine machine, StencilEntry[] wide) : base(machine, machine.Layout)
    {
        this.wide = wide;
        runs = new Runs(Layout, machine.Thresholds.RunNodes);
        List<StencilEntry> entries = [];
        for (int place = 0; place < narrow.Length; place++)
        {
            Offset offset = OffsetOf(place);
            if (!Array.Exists(wide, entry => Feeds(entry.Offset, offset)))
                continue;
            narrow[place] = new Coefficient(machine.Storage, Layout, Dependence.Space);
            entries.Add(wide[0] with { Offset = offset, Values = narrow[place]! });
        }
        Entries = [.. entries];
    }

    public StencilEntry[] Entries { get; }

    public static bool IsNeeded(StencilEntry[] entries) => Array.Exists(entries, entry => IsFar(entry.Offset));

    /// <summary>Takes the wide stencil's present values. False if it is nothing like one of second order.</summary>
    public bool Refresh()
    {
        hasCollapsed = false;
        Launch(runs.Count, wide.Length);
        return !Machine.Ranks.Any(hasCollapsed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        Span<double> near = stackalloc double[27], sums = stackalloc double[27];
        for (int number = first; number < end; number++)
        {
            Run run = runs[number];
            double before = 0, after = 0;
            for (int x = run.X; x < run.X + run.Length; x++)
            {
                var node = new Offset(x, run.Y, run.Z);
                near.Clear();
                foreach (StencilEntry entry in wide)
                {
                    if (!IsFar(entry.Offset))
                        near[PlaceOf(entry.Offset)] += entry.Values[node];
                }
                near.CopyTo(sums);
                foreach (StencilEntry entry in wide)
                {
                    if (IsFar(entry.Offset) && entry.Values[node] != 0)
                        Spread(entry.Values[node], entry.Offset, 0, near, sums);
                }
                for (int place = 0; place < narrow.Length; place++)
                    narrow[place]?[node] = sums[place];
                before += Math.Abs(near[PlaceOf(default)]);
                after += Math.Abs(sums[PlaceOf(default)]);
            }
            if (after < LeastDiagonal * before)
                hasCollapsed = true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsFar(Offset offset) => Math.Abs(offset.X) > 1 || Math.Abs(offset.Y) > 1 || Math.Abs(offset.Z) > 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PlaceOf(Offset offset) => offset.X + 3 * offset.Y + 9 * offset.Z + 13;

    private static Offset OffsetOf(int place) => new(place % 3 - 1, place / 3 % 3 - 1, place / 9 - 1);

    private static bool Feeds(Offset from, Offset to) =>
        Enumerable.Range(0, 3).All(axis => Math.Abs(from[axis]) > 1 || from[axis] == to[axis]);

    /// <summary>Shares a far entry among near places, one axis after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(double value, Offset offset, int axis, ReadOnlySpan<double> near, Span<double> sums)
    {
        while (axis < 3 && Math.Abs(offset[axis]) <= 1)
            axis++;
        if (axis == 3)
        {
            sums[PlaceOf(offset)] += value;
            return;
        }
        int distance = Math.Abs(offset[axis]), side = Math.Sign(offset[axis]);
        Offset centre = offset.Moved(axis, -offset[axis]);

        // A row that reads nothing on the other side may lie at a wall or an edge, and makes do with two nodes.
        double behind = near[PlaceOf(Offset.Along(axis, -side))] == 0 ? 0 : 0.5 * distance * (distance - 1);
        Spread(value * (distance + behind), centre.Moved(axis, side), axis + 1, near, sums);
        Spread(value * (1 - distance - 2 * behind), centre, axis + 1, near, sums);
        Spread(value * behind, centre.Moved(axis, -side), axis + 1, near, sums);
    }
}
