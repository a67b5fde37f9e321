using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Tests for the two nodes of an interface.</summary>
internal static class InterfaceNodes
{
    /// <summary>Whether the node some nodes along an axis from the one in hand has a given number.</summary>
    /// <remarks>It is a distance from the nearer wall, so kernels leave it out for the nodes beyond.</remarks>
    public static Expr Is(Grid grid, int axis, int node, int offset = 0)
    {
        Axis along = grid.Axes[axis];
        if (along.Periodic)
            return Call.Of(Function.Equal, new Metric(Measure.NodeNumber, axis, offset), node);
        bool isMax = 2 * node >= along.Cells;
        return new Edge(new Side(axis, isMax), offset - node + (isMax ? along.Cells : 0));
    }

    /// <summary>One value where the node at an offset is an interface's lower one, and another elsewhere.</summary>
    public static Expr AtLower(Grid grid, int axis, int offset, Func<Expr> there, Expr elsewhere)
    {
        Expr? value = null;
        foreach (int node in grid.Axes[axis].Interfaces)
            elsewhere = Call.If(Is(grid, axis, node, offset), value ??= there(), elsewhere);
        return elsewhere;
    }

    /// <summary>A node's share of a point source, which belongs to the layer that it lies in, or half to each.</summary>
    public static Expr OwnShare(Grid grid, int axis, int offset, Expr place, Expr share)
    {
        foreach (int node in grid.Axes[axis].Interfaces)
        {
            Axis along = grid.Axes[axis];
            Expr below = 0.5 * (Call.Less(place, along.Node(node)) + Call.Less(place, along.Node(node + 1)));
            share *= Call.If(Is(grid, axis, node, offset), below, Call.If(Is(grid, axis, node + 1, offset), 1 - below, 1));
        }
        return share;
    }
}
