using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>The box of a node's volume. It reaches from 0 to 1 along the axes that the grid lacks.</summary>
internal readonly record struct DualCell(Point Low, Point Node, Point High, int Power)
{
    public Point Width => High - Low;

    public Moments Whole => MomentsOf(Low, High);

    public static DualCell Of(Grid grid, Offset node)
    {
        Point low = default;
        Point at = default;
        var high = new Point(1, 1, 1);
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            low = low.With(axis, FaceBelow(grid.Axes[axis], node[axis]));
            at = at.With(axis, grid.Axes[axis].Node(node[axis]));
            high = high.With(axis, FaceBelow(grid.Axes[axis], node[axis] + 1));
        }
        return new(low, at, high, grid.Axes[0].RadialPower);
    }

    /// <summary>Where a node's volume starts along an axis; for the index past the last, where that one's ends.</summary>
    public static double FaceBelow(Axis axis, int node)
    {
        if (node == 0)
            return axis.Periodic ? axis.Face(-1) - axis.Length : axis.From;
        return node > axis.Cells ? axis.To : axis.Face(node - 1);
    }

    public double PlaceOf(Side side) => side.IsMax ? High[side.Axis] : Low[side.Axis];

    /// <summary>The moments of a whole face, about the node.</summary>
    public Moments Face(Side side) => MomentsOf(Low.With(side.Axis, PlaceOf(side)), High.With(side.Axis, PlaceOf(side)));

    private Moments MomentsOf(Point low, Point high)
    {
        Point width = high - low;
        double size = 1;
        for (int axis = 0; axis < 3; axis++)
            size *= width[axis] > 0 ? width[axis] : 1;
        Point middle = 0.5 * (low + high);
        double spread = width.X * width.X / 12;
        double weight = Power switch { 0 => 1, 1 => middle.X, _ => middle.X * middle.X + spread };
        double skew = Power switch { 0 => 0, 1 => spread, _ => 2 * middle.X * spread };
        return size * new Moments(weight, weight * (middle - Node) + Point.Along(0, skew));
    }
}
