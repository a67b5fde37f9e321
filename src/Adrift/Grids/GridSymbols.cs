using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

internal enum Measure
{
    Node,

    /// <summary>The place of the face above a node.</summary>
    Face,

    /// <summary>The number of a node, and of the face above it, for coefficients that are given as arrays.</summary>
    NodeNumber,
    FaceNumber,

    /// <summary>The distance to the next node.</summary>
    Spacing,
    Volume,

    /// <summary>The fraction of a node's volume that lies above it.</summary>
    ShareAbove,

    /// <summary>The place of a face for weights of high order, which on a graded axis is not quite halfway.</summary>
    MappedFace,

    /// <summary>A node's weight in an integral of high order.</summary>
    Weight,

    /// <summary>A node's place, as seen from the piece below or above it.</summary>
    JustBelow,
    JustAbove,

    /// <summary>The fraction of a joint's weight that lies below it, and zero at other nodes.</summary>
    ShareBelowJoint,
}

/// <summary>A measure of the grid at the node that lies a number of nodes along an axis.</summary>
internal sealed class Metric(Measure measure, int axis, int offset, int power = 0)
    : Symbol(Kind.With((long)measure).With(axis).With(power), OnAxis(axis), Offset.Along(axis, offset))
{
    private static readonly Fingerprint Kind = Fingerprint.Of("metric");

    public int Axis => axis;

    public Metric Moved(int nodes) => new(measure, axis, offset + nodes, power);

    public double ValueAt(Axis along, int node)
    {
        int i = node + offset;
        return measure switch
        {
            Measure.Node => along.Node(i),
            Measure.Face => along.Face(i),
            Measure.NodeNumber => along.Number(i),
            Measure.FaceNumber => along.Cell(i) + 0.5,
            Measure.Spacing => along.Spacing(i),
            Measure.Volume => along.Volume(i, power),
            Measure.MappedFace => along.Weights!.Face(i),
            Measure.Weight => along.Weight(i),
            Measure.JustBelow => along.Weights!.Beside(i, -1),
            Measure.JustAbove => along.Weights!.Beside(i, 1),
            Measure.ShareBelowJoint => along.Weights!.ShareBelow(i),
            _ => !along.Periodic && i == along.Cells ? 0 : along.HalfVolume(i, 1, along.RadialPower) / along.Volume(i),
        };
    }
}

/// <summary>True if the node that lies a number of nodes along the side's axis is on that side.</summary>
internal sealed class Edge(Side side, int offset = 0)
    : Symbol(Kind.With(side.Index), OnAxis(side.Axis) | Dependence.Edge, Offset.Along(side.Axis, offset))
{
    private static readonly Fingerprint Kind = Fingerprint.Of("edge");

    public Side Side => side;

    /// <summary>The index of the one node for which it is true.</summary>
    public int NodeOn(Grid grid) => (side.IsMax ? grid.Count(side.Axis) - 1 : 0) - offset;
}

internal static class GridSymbols
{
    /// <summary>The value at a node of the whole grid of a symbol that depends on the grid alone.</summary>
    public static double ValueAt(this Grid grid, Expr symbol, Offset node) => symbol switch
    {
        Coordinate place when grid.Cut is not null => CutTables.Place(place.Axis).ValueAt(grid, node),
        Coordinate place => grid.Axes[place.Axis].Node(node[place.Axis]),
        Metric metric => metric.ValueAt(grid.Axes[metric.Axis], node[metric.Axis]),
        Edge edge => node[edge.Side.Axis] == edge.NodeOn(grid) ? 1 : 0,
        NodeIndex index => node[index.Axis],
        CutTable table => table.ValueAt(grid, node),
        NodeTable table => table.ValueAt(grid.Axes[table.Axis], node[table.Axis]),
        _ => throw new ArgumentException($"A {symbol.GetType().Name} is not a measure of the grid.", nameof(symbol)),
    };

    /// <summary>The expressions as they are away from the walls of the given axes.</summary>
    public static Expr[] AwayFromWalls(IReadOnlyList<Expr> roots, Dependence axes) => Traversal.Replace(roots, node => node switch
    {
        _ when !node.Has(Dependence.Edge) => node,
        Edge when node.Has(axes) => Expr.Zero,
        NodeTable table when node.Has(axes) => new Constant(table.InnerValue),
        _ => null,
    });
}
