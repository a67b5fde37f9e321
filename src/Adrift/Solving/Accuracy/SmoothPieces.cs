using Adrift.Problems;

namespace Adrift.Solving.Accuracy;

/// <summary>The stretches of an axis over which a solution is smooth. A periodic axis is numbered on past its ends.</summary>
internal sealed class SmoothPieces
{
    // The nodes that bound the pieces; none on a ring.
    private readonly int[] ends;

    public SmoothPieces(AxisModel stated, GridAxis axis)
    {
        Axis = axis;
        var joints = new SortedSet<int>(axis.Joints);
        joints.UnionWith(stated.InnerEnds());
        if (!axis.Periodic || joints.Count > 0)
            joints.UnionWith([0, (int)stated.CellCount + stated.Interfaces.Count]);
        ends = [.. joints];
    }

    public GridAxis Axis { get; }

    /// <summary>The real node that a number stands for.</summary>
    public int Node(int number) => (number % Axis.Count + Axis.Count) % Axis.Count;

    public double Place(int number) => Axis.Nodes[Node(number)] + (Axis.To - Axis.From) * ((number - Node(number)) / Axis.Count);

    /// <summary>A run of nodes, moved and if need be cut so that it stays in the piece of a cell.</summary>
    public (int First, int Count) Around(int cell, int first, int count)
    {
        if (ends.Length == 0)
            return (first, count);

        // An interface's lower node belongs to the layer below it.
        int found = Array.BinarySearch(ends, Place(cell + 1) == Place(cell) ? cell - 1 : cell);
        int piece = Math.Min(found < 0 ? ~found - 1 : found, ends.Length - 2);
        count = Math.Min(count, ends[piece + 1] - ends[piece] + 1);
        return (Math.Clamp(first, ends[piece], ends[piece + 1] + 1 - count), count);
    }
}
