using System.Numerics;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Goes through a state node by node, for questions too rare to compile. Nodes are indices in the whole grid.</summary>
internal sealed class StateScan(Machine machine)
{
    // Fronts and ripples stretch across many lines, so a lattice of them finds these at a cost that stays small.
    private const int MostLines = 32;
    private const double NoiseOffset = 0.25;

    private Layout Layout => machine.Layout;

    /// <summary>The first node at which a score of a field's value is highest.</summary>
    public Offset Extreme(State state, int field, Func<double, double> score)
    {
        var best = new Feature(double.NegativeInfinity, default);
        for (int z = 0; z < Layout.Count.Z; z++)
        {
            for (int y = 0; y < Layout.Count.Y; y++)
            {
                ReadOnlySpan<double> row = state.Row(field, y, z);
                for (int x = 0; x < row.Length; x++)
                {
                    if (score(row[x]) > best.Size && IsUnknown(new Offset(x, y, z)))
                        best = new Feature(score(row[x]), new Offset(x, y, z));
                }
            }
        }
        return OverAllRanks(best with { Node = Layout.Origin + best.Node }).Node;
    }

    /// <summary>
    /// The largest change of a field at the nodes where it is more than a floor plus a share of the value there.
    /// </summary>
    public double LargestLocalChange(State before, State after, int field, double share, double floor)
    {
        double largest = 0;
        for (int z = 0; z < Layout.Count.Z; z++)
        {
            for (int y = 0; y < Layout.Count.Y; y++)
            {
                ReadOnlySpan<double> from = before.Row(field, y, z), to = after.Row(field, y, z);
                for (int x = 0; x < to.Length; x++)
                {
                    double change = Math.Abs(to[x] - from[x]);
                    if (change > floor + share * Math.Abs(to[x]))
                        largest = Math.Max(largest, change);
                }
            }
        }
        return machine.Ranks.Largest(largest);
    }

    /// <summary>Fills each field with noise of its size. The mean is not zero, since the smoothest modes matter most.</summary>
    /// <remarks>The unknowns from <paramref name="firstScalar"/> on get one number for all their nodes.</remarks>
    public void FillWithNoise(State state, double[] sizes, int firstScalar)
    {
        for (int field = 0; field < sizes.Length; field++)
        {
            for (int z = 0; z < Layout.Count.Z; z++)
            {
                for (int y = 0; y < Layout.Count.Y; y++)
                {
                    Span<double> row = state.Row(field, y, z);
                    long first = field * Layout.Grid.Nodes + Layout.Grid.NumberOf(Layout.Origin + new Offset(0, y, z));
                    for (int x = 0; x < row.Length; x++)
                    {
                        double noise = sizes[field] * (Scrambled(field < firstScalar ? first + x : field) - NoiseOffset);
                        row[x] = field >= firstScalar || IsUnknown(new Offset(x, y, z)) ? noise : 0;
                    }
                }
            }
        }
    }

    /// <summary>The greatest change between neighbours, and the greatest within a zigzag of four.</summary>
    public (Feature Jump, Feature Ripple) Roughness(State state, int field)
    {
        machine.FillGhosts(state);
        Feature jump = default, ripple = default;
        for (int axis = 0; axis < Layout.Grid.Dimensions; axis++)
        {
            foreach (Offset start in SampledLines(axis))
                ScanLine(state, field, start, axis, ref jump, ref ripple);
        }
        return (OverAllRanks(jump), OverAllRanks(ripple));
    }

    /// <summary>A number in [0, 1] that looks random.</summary>
    private static double Scrambled(long number)
    {
        // The checksum alone is linear in its input, and the product between the two is not.
        ulong mixed = BitOperations.Crc32C(1, (ulong)number);
        return BitOperations.Crc32C(1, mixed * mixed) / (double)uint.MaxValue;
    }

    private bool IsUnknown(Offset own) => Layout.Grid.Measures.IsUnknown(Layout.Origin + own);

    /// <summary>Where the lattice's lines along an axis start in this part of the grid.</summary>
    private List<Offset> SampledLines(int axis)
    {
        int across = (axis + 1) % 3, beyond = (axis + 2) % 3;
        int width = Layout.Grid.Count(across), depth = Layout.Grid.Count(beyond);
        int most = width > 1 && depth > 1 ? MostLines / 4 : MostLines;
        int stride = 1 + width / most, farStride = 1 + depth / most;
        var starts = new List<Offset>();
        for (int j = farStride / 2; j < depth; j += farStride)
        {
            for (int i = stride / 2; i < width; i += stride)
            {
                if (Layout.Find(Offset.Along(across, i).Moved(beyond, j).Moved(axis, Layout.Origin[axis])) is { } start)
                    starts.Add(start);
            }
        }
        return starts;
    }

    private void ScanLine(State state, int field, Offset start, int axis, ref Feature jump, ref Feature ripple)
    {
        int ghosts = Math.Min(Layout.Origin[axis], Layout.Ghosts[axis]);
        double value = state[field, start.Moved(axis, -ghosts)];

        // The three changes before the present one, the latest first.
        double first = 0, second = 0, third = 0;
        for (int i = 1 - ghosts, count = Layout.Count[axis]; i < count; i++)
        {
            Offset node = start.Moved(axis, i);
            double next = state[field, node];
            double change = Layout.Grid.Measures.IsOpenBelow(Layout.Origin + node, axis) ? next - value : 0;
            if (Math.Abs(change) > jump.Size)
                jump = new Feature(Math.Abs(change), Layout.Origin + node);
            bool zigzags = change * first < 0 && first * second < 0 && second * third < 0;
            double swing = Math.Min(Math.Abs(first), Math.Abs(second));
            if (zigzags && swing > ripple.Size)
                ripple = new Feature(swing, Layout.Origin + node.Moved(axis, -2));
            value = next;
            (first, second, third) = (change, first, second);
        }
    }

    /// <summary>The greatest of the ranks' features, and of equal ones the first in the grid.</summary>
    private Feature OverAllRanks(Feature own)
    {
        if (Layout.Partition is null)
            return own;
        double size = machine.Ranks.Largest(own.Size);
        double number = -machine.Ranks.From(own.Size == size, -Layout.Grid.NumberOf(own.Node));
        return new Feature(size, Layout.Grid.NodeAt((long)number));
    }
}
