using System.Runtime.CompilerServices;
using Adrift.Algebra;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Systems;

/// <summary>
/// The boundary correction of a factorisation. The factors act along the walls as they do inside, so every line is the same
/// and one factored line serves all. Multiplying the walls' increments by the factors beforehand then gives each sweep the
/// increment times the factors after it, and leaves the increment itself once all have been solved.
/// </summary>
internal sealed class WallProduct
{
    private readonly SplitSystem system;
    private readonly List<Strip> strips = [];
    private readonly StencilEntry[][][] entries;
    private readonly bool[] readsGhosts;
    private readonly double[] buffer;

    public WallProduct(SplitSystem system, List<StencilMatrix> factors)
    {
        this.system = system;
        int fields = system.Model.Fields.Count;
        StencilEntry[][] ByRow(StencilMatrix matrix) =>
            [.. Enumerable.Range(0, fields).Select(row => matrix.Entries.Where(entry => entry.Row == row).ToArray())];
        entries = [.. factors.Select(ByRow)];
        readsGhosts = [.. factors.Select(matrix => matrix.Entries.Any(entry => LeavesTheBox(matrix.Layout, entry.Offset)))];
        for (int field = 0; field < fields; field++)
            FindStrips(field);
        long count = 0;
        foreach (Strip strip in strips)
            count += strip.Length;
        buffer = new double[count];
    }

    public void Multiply(State x, double shift)
    {
        if (!system.Structure.HasMovingValues && system.Machine.Ranks.All(IsZero(x)))
            return;
        for (int factor = entries.Length - 1; factor >= 0; factor--)
        {
            if (readsGhosts[factor])
                system.Machine.FillGhosts(x);
            Apply(entries[factor], x);
            Subtract(x, shift);
        }
    }

    private static bool LeavesTheBox(Layout layout, Offset offset) =>
        (offset.X != 0 && layout.Continues(0)) || (offset.Y != 0 && layout.Continues(1)) || (offset.Z != 0 && layout.Continues(2));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsZero(State x)
    {
        foreach (Strip strip in strips)
        {
            StridedView values = x.Along(strip.Field, strip.First, strip.Axis);
            for (int i = 0; i < strip.Length; i++)
            {
                if (values[i] != 0)
                    return false;
            }
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(StencilEntry[][] rows, State x)
    {
        Span<double> rest = buffer;
        rest.Clear();
        foreach (Strip strip in strips)
        {
            foreach (StencilEntry entry in rows[strip.Field])
            {
                StridedView weights = entry.Values.Along(strip.First, strip.Axis);
                StridedView values = x.Along(strip.Field, strip.First + entry.Offset, strip.Axis);

                // A zero weight may stand for a node past a wall, where memory holds anything.
                for (int i = 0; i < strip.Length; i++)
                    rest[i] += weights[i] == 0 ? 0 : weights[i] * values[i];
            }
            rest = rest[strip.Length..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract(State x, double shift)
    {
        int next = 0;
        foreach (Strip strip in strips)
        {
            StridedView values = x.Along(strip.Field, strip.First, strip.Axis);
            for (int i = 0; i < strip.Length; i++)
                values[i] -= shift * buffer[next++];
        }
    }

    /// <summary>Peels each wall off the box of nodes in turn, so that a node on an edge is taken once.</summary>
    private void FindStrips(int field)
    {
        Layout layout = system.Machine.Layout;
        Offset from = default, to = layout.Count;
        for (int index = 2 * system.Grid.Dimensions - 1; index >= 0; index--)
        {
            Side side = Side.FromIndex(index);
            int axis = side.Axis, place = (side.IsMax ? system.Grid.Count(axis) - 1 : 0) - layout.Origin[axis];
            if (system.Discretizer.Values.ValueOf(field, side) is null || place < 0 || place >= layout.Count[axis])
                continue;
            int along = axis == 0 ? 1 : 0, across = 3 - axis - along;
            Offset corner = from.Moved(axis, place - from[axis]);
            for (int row = 0; row < to[across] - from[across]; row++)
                strips.Add(new Strip(field, corner.Moved(across, row), along, to[along] - from[along]));
            if (side.IsMax)
                to = to.Moved(axis, -1);
            else
                from = from.Moved(axis, 1);
        }
    }

    private sealed record Strip(int Field, Offset First, int Axis, int Length);
}
