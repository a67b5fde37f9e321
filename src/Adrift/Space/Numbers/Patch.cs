using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>A box of nodes, and the reductions over it. Along each axis it stays in place, or follows a coordinate.</summary>
internal sealed class Patch : NodePatch
{
    private readonly Grid grid;
    private readonly NodeRange[] ranges;
    private readonly Interpolation?[] followers;
    private readonly Expr[] position;
    private readonly Expr inside = Expr.One;

    /// <param name="grid">The grid.</param>
    /// <param name="ranges">For each of the three axes, the nodes that it may ever hold.</param>
    /// <param name="followers">For each, what chooses among them; null where it holds them all.</param>
    /// <param name="position">The coordinates that it follows; empty if it stays.</param>
    private Patch(Grid grid, NodeRange[] ranges, Interpolation?[] followers, Expr[] position)
    {
        this.grid = grid;
        this.ranges = ranges;
        this.followers = followers;
        this.position = position;
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            Id = Id.With(ranges[axis].First).With(ranges[axis].Count).With(followers[axis]?.Id ?? default);
            inside = Call.Of(Function.And, inside, followers[axis]?.Reads(position[axis]) ?? Holds(axis));
        }
    }

    public override Fingerprint Id { get; }

    public static Patch FirstNode(Grid grid)
    {
        Offset node = grid.Measures.CutNodes?.First ?? default;
        return new(grid, [new(node.X, 1), new(node.Y, 1), new(node.Z, 1)], new Interpolation?[3], []);
    }

    public static Patch Of(Grid grid, Side side) => Across(grid, side.Axis, new Edge(side).NodeOn(grid));

    /// <summary>The plane of nodes that have one number along an axis.</summary>
    public static Patch Across(Grid grid, int axis, int node)
    {
        NodeRange[] ranges = WholeAxes(grid);
        ranges[axis] = new NodeRange(node, 1);
        return new Patch(grid, ranges, new Interpolation?[3], []);
    }

    /// <summary>The nodes from which a point is interpolated.</summary>
    public static Patch Around(Grid grid, Expr[] point, Interpolation[] byAxis, bool isNearEdge = false)
    {
        NodeRange[] ranges = WholeAxes(grid);
        var followers = new Interpolation?[3];
        for (int axis = 0; axis < point.Length; axis++)
        {
            if (point[axis] is Constant place)
                ranges[axis] = isNearEdge ? byAxis[axis].NodesAround(place.Value) : byAxis[axis].NodesOfFixed(place.Value);
            else
                followers[axis] = byAxis[axis];
        }
        return new Patch(grid, ranges, followers, Array.TrueForAll(point, place => place is Constant) ? [] : point);
    }

    public Expr Total(Expr value) => GridSum.Of(Call.If(inside, value, 0), this, position);

    public Expr Largest(Expr value) => GridMaximum.Of(Call.If(inside, value, double.NegativeInfinity), this, position);

    public override NodeRange Along(int axis, ReadOnlySpan<double> position) =>
        followers[axis]?.NodesAround(position[axis]) ?? ranges[axis];

    public override Expr Restrict(Expr value) => value.Replace(node => node switch
    {
        Edge edge => Decided(edge),
        Nonlocal => node,
        _ => node.Has(Dependence.Edge) ? null : node,
    });

    private static NodeRange[] WholeAxes(Grid grid) => [new(0, grid.Count(0)), new(0, grid.Count(1)), new(0, grid.Count(2))];

    private Expr Decided(Edge edge)
    {
        (int first, int count) = ranges[edge.Side.Axis];
        int node = edge.NodeOn(grid);
        if (node < first || node >= first + count)
            return Expr.Zero;
        return count == 1 ? Expr.One : edge;
    }

    private Expr Holds(int axis)
    {
        (int first, int count) = ranges[axis];
        int nodes = grid.Count(axis);
        return count == nodes ? Expr.One : Call.Less(Call.Of(Function.Mod, new NodeIndex(axis) - first, nodes), count);
    }
}
