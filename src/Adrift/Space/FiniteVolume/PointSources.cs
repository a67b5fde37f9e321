using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Messages;

namespace Adrift.Space;

/// <summary>
/// Shares a point source between the two nodes about it along an axis, so that its total and its centre are exact. In a curved
/// geometry the total is over the whole ring or shell.
/// </summary>
internal static class PointSources
{
    /// <summary>The source's density at a node.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="offset">The node, counted from the one in hand.</param>
    /// <param name="place">Where the source is.</param>
    public static Expr Density(Grid grid, int axis, int offset, Expr place)
    {
        Axis along = grid.Axes[axis];
        if (!along.Periodic && place is Constant fixedPlace && IsInside(along, place).IsZero)
        {
            throw new ProblemException(null,
                $"The point source at {along.Name} = {Wording.Number(fixedPlace.Value)} is outside the domain, which runs from "
                + $"{Wording.Number(along.From)} to {Wording.Number(along.To)}.",
                $"Check the sign: delta({along.Name} - a) is a source at {along.Name} = a.");
        }
        Expr distance = place - new Metric(Measure.Node, axis, offset);
        if (along.Periodic)
            distance = Call.Of(Function.Mod, distance + along.Length / 2, along.Length) - along.Length / 2;
        Expr fromBelow = 1 + distance / grid.Measures.Spacing(axis, offset - 1);
        Expr fromAbove = 1 - distance / grid.Measures.Spacing(axis, offset);
        Expr share = InterfaceNodes.OwnShare(grid, axis, offset, place, Call.Max(0, Call.Min(fromBelow, fromAbove)));
        double angle = along.RadialPower > 0 ? grid.Measures.SolidAngle : 1;
        Expr density = share / (angle * grid.Measures.Weight(axis, offset));
        if (along is { StartsAtCentre: true, Weights: not null })
            density = Call.If(share, density, 0);
        return along.Periodic ? density : Call.If(IsInside(along, place), density, 0);
    }

    /// <summary>A place that is on a wall, but for rounding, is inside.</summary>
    private static Expr IsInside(Axis along, Expr place)
    {
        double slack = 1e-14 * Math.Max(Math.Abs(along.From), Math.Abs(along.To));
        return Call.Of(Function.And, Call.LessOrEqual(along.From - slack, place), Call.LessOrEqual(place, along.To + slack));
    }
}
