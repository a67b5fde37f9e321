using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>
/// Finds where the grid's lines meet the edges, and weighs them so that a given value enters as in the second difference of
/// Shortley and Weller. A short arm would make that stiff, so the difference is scaled down to the stiffness of the inside.
/// That moves the node's value by a multiple of the spacing squared.
/// </summary>
internal sealed class NodeArms(Grid grid, CutNodes nodes, EdgeFinder finder)
{
    // Beside a face that is nearly closed, the whole difference would take a slope out of all proportion.
    private const double LargestWeight = 4;

    // A line runs along an edge if the normal has less than this along it.
    private const double Parallel = 0.05;

    public void Find(CutNode node)
    {
        for (int index = 0; index < 2 * grid.Dimensions; index++)
            node.Arms[index] = ArmOf(node, Side.FromIndex(index));
    }

    /// <summary>Whether both arms along some axis end within the cell, as they do at the tip of a round shape.</summary>
    public bool IsPinched(CutNode node) => Enumerable.Range(0, grid.Dimensions).Any(axis =>
        node.Arms[2 * axis]?.Length + node.Arms[2 * axis + 1]?.Length
        < 0.5 * (Spacing(node, new Side(axis, false)) + Spacing(node, new Side(axis, true))));

    public void Weigh(CutNode node)
    {
        for (int index = 0; index < 2 * grid.Dimensions; index++)
        {
            if (node.Arms[index] is { } arm)
                node.Arms[index] = arm with { Weight = Weight(node, Side.FromIndex(index), arm.Length) };
        }
    }

    private double Spacing(CutNode node, Side side) => grid.Axes[side.Axis].Spacing(node.Node[side.Axis] - (side.IsMax ? 0 : 1));

    private Arm? ArmOf(CutNode node, Side side)
    {
        if (grid.Neighbour(node.Node, side.Axis, side.Outward) is not { } next)
            return null;
        CutNode? neighbour = nodes.At(next);
        bool isOpen = node.Apertures[side.Index] > 0;
        Crossing? met = node.IsInside
            ? grid.Cut!.CrossingFrom(node.Node, side.Axis, side.Outward)
            : AlongEdge(node, neighbour, side);
        if (met is not { Distance: > 0 } crossing)
            return null;
        Point end = finder.Toward(node.Place + Point.Along(side.Axis, side.Outward * crossing.Distance), node.Place);
        if (!isOpen)
            return new Arm(crossing.Distance, crossing.Shape, end, end);

        // Through an open face the arm may stand in for the next node only if that is held, or the face has two fluxes.
        if (neighbour is null || neighbour.IsInside || crossing.Distance > (1 - 1e-7) * Spacing(node, side))
            return null;
        NodePiece? holder = neighbour.Pieces.Find(piece => piece.Holds && piece.Shape == crossing.Shape);
        return holder is null ? null : new Arm(crossing.Distance, crossing.Shape, end, holder.Foot);
    }

    /// <summary>From a node on an edge that runs along the axis, to a corner.</summary>
    private Crossing? AlongEdge(CutNode node, CutNode? neighbour, Side side)
    {
        if (node.Piece(0) is not { } own || Math.Abs(own.Normal[side.Axis]) > Parallel)
            return null;
        foreach (CutNode? owner in (ReadOnlySpan<CutNode?>)[node, neighbour])
        {
            if (owner?.Pieces.Find(piece => side.Outward * piece.Normal[side.Axis] > 0.5) is not { } ahead)
                continue;
            Point centre = owner == node ? ahead.Centre : ahead.Centre - nodes.Turn(node, owner, side);
            double distance = (centre - node.Place).Dot(ahead.Normal) / (side.Outward * ahead.Normal[side.Axis]);
            return distance < Spacing(node, side) ? new Crossing(distance, ahead.Shape) : null;
        }
        return null;
    }

    private double Weight(CutNode node, Side side, double length)
    {
        var back = new Side(side.Axis, !side.IsMax);
        Arm? opposite = node.Arms[back.Index];
        bool isLonger = side.IsMax ? opposite?.Length <= length : opposite?.Length < length;
        bool hasNoOther = opposite is null
            && (node.Apertures[back.Index] == 0 || grid.Neighbour(node.Node, back.Axis, back.Outward) is null);
        if (isLonger || hasNoOther)
            return Math.Min(1, 2 * length / Spacing(node, side));

        double other = opposite?.Length ?? Spacing(node, back);
        double rowSum = 2 / (length * other) + 2 / (other * (length + other));
        double allowed = VolumeLending.Stiffest * 4 / (Spacing(node, side) * Spacing(node, back));
        double difference = Math.Min(1, allowed / rowSum) * 2 / (length + other);
        double aperture = Math.Max(node.Apertures[back.Index], opposite is null ? 0 : node.Apertures[side.Index]);
        double extent = grid.Axes[side.Axis].Volume(node.Node[side.Axis], power: 0);
        return difference * extent * Math.Min(node.Share / aperture, LargestWeight);
    }
}
