using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// The stencils of a problem whose third or fourth derivatives meet a wall. They are differences of differences, as inside, and
/// take from here the derivatives at the wall's own node.
/// </summary>
/// <remarks>
/// Of the slope and the second derivative, the one that is not given is what a ghost node would make of the other. For clamped,
/// pinned, free and closed walls that keeps a fourth derivative symmetric, and so stable also where nothing damps it.
/// </remarks>
internal sealed class HigherWallStencils : Stencils
{
    // In a corner each side's condition may read the other's derivative, which must stop somewhere.
    private readonly Stencils alongWall;

    public HigherWallStencils(Stencils plain) : this(plain, new HigherWallStencils(plain, plain.OneSided))
    {
    }

    private HigherWallStencils(Stencils plain, Stencils alongWall) : base(plain) => this.alongWall = alongWall;

    private delegate Expr Across(int field, int order, Offset at);

    public override Expr? GivenSlope(int field, Side side, Offset at)
    {
        if (base.GivenSlope(field, side, at) is { } slope)
            return slope;
        return GivenSecond(field, side, at) is { } second ? Cell(field, side, at, 0) + HalfCell(side, at) * second : null;
    }

    protected override Expr NodeDerivative(Derivative derivative, Offset at)
    {
        int axis = derivative.Axis;
        if (Derivatives.Order(derivative.Operand, axis) == 0)
            return base.NodeDerivative(derivative, at);
        Expr? Closed(Side side) => derivative.Find<FieldValue>().Any(value => HasSecond(value.Field, side))
            ? OnWall(Derivatives.ByChainRule(derivative), side, at)
            : null;
        Expr balance = Divergence(axis, derivative.RadialPower, at, node => AtFace(derivative.Operand, axis, node),
            side => Closed(side) is null ? AtWall(derivative.Operand, side, at) : null);
        return OrAtWalls(balance, axis, at, Closed);
    }

    protected override Expr WallSlope(Expr expr, Side side, Offset at) => side == Walls.Centre || !expr.Has(Dependence.Derivative)
        ? base.WallSlope(expr, side, at)
        : OnWall(Derivatives.ByChainRule(Derivative.Of(side.Axis, expr)), side, at);

    // With a third derivative, a slope whose error differs from the central one's would start a sawtooth.
    protected override Expr OneSidedSlope(Expr expr, Side side, Offset at)
    {
        if (expr is not FieldValue { Field: int field } || Walls.DerivativesOf(field, side)?.Order != 3)
            return base.OneSidedSlope(expr, side, at);
        Expr[] slopes = [Cell(field, side, at, 0), Cell(field, side, at, 1), Cell(field, side, at, 2)];
        Expr width = Width(side, at, 0);
        Expr near = 0.5 * (width + Width(side, at, 1));
        Expr far = 0.5 * (Width(side, at, 1) + Width(side, at, 2));
        Expr change = Call.Difference(slopes[0], slopes[1]) / near;
        Expr bend = (change - Call.Difference(slopes[1], slopes[2]) / far) / (near + far);
        return slopes[0] + 0.5 * width * (change + (width + near) * bend);
    }

    /// <summary>An expression whose derivatives are all of single fields, at a node on a side.</summary>
    private Expr OnWall(Expr expr, Side side, Offset at, Across? across = null)
    {
        across ??= (field, order, node) => Closure(field, order, side, node);
        return Means.Over(Support.Wall(side), expr).Replace(node =>
        {
            if (node is not Derivative derivative)
                return Placed(node, at);
            List<int> axes = [];
            Expr inner = derivative;
            for (; inner is Derivative each; inner = each.Operand)
                axes.Add(each.Axis);
            int order = axes.RemoveAll(axis => axis == side.Axis);
            if (inner is not FieldValue value)
                return OneSided.AtWall(derivative, side, at);
            return order == 0
                ? alongWall.AtNode(derivative, at)
                : AlongWall(value.Field, side, [.. axes], at, place => across(value.Field, order, place));
        });
    }

    /// <summary>A field's derivative across a side, from its conditions where they tell.</summary>
    private Expr Closure(int field, int order, Side side, Offset at)
    {
        if (order == 1)
            return GivenSlope(field, side, at) ?? OneSidedSlope(new FieldValue(field), side, at);
        Expr half = HalfCell(side, at);
        Expr Excess() => Closure(field, 1, side, at) - Cell(field, side, at, 0);
        if (order == 2)
            return GivenSecond(field, side, at) ?? Excess() / half;
        WallDerivatives? given = Walls.DerivativesOf(field, side);
        Expr InThird(int other, int count, Offset node) =>
            count < 3 ? Closure(other, count, side, node) : Estimate(other, count, side, node);
        if (given?[3] is { } third)
            return OnWall(third, side, at, InThird);

        // Where both lower ones are given, the third is what is left of Taylor's series over the first cell.
        Expr second = Closure(field, 2, side, at);
        return given?[1] is not null && given[2] is not null
            ? 1.5 * (half * second - Excess()) / (half * half)
            : Call.Difference(second, Inner(field, side, at, 1)) / (2 * half);
    }

    /// <summary>The same from the nodes inside, for what a closure itself needs.</summary>
    private Expr Estimate(int field, int order, Side side, Offset at)
    {
        if (order == 1)
            return base.GivenSlope(field, side, at) ?? base.OneSidedSlope(new FieldValue(field), side, at);
        Expr third = side.Outward * Call.Difference(Inner(field, side, at, 1), Inner(field, side, at, 2)) / Width(side, at, 1);
        return order == 3 ? third : Inner(field, side, at, 1) + 2 * HalfCell(side, at) * third;
    }

    private bool HasSecond(int field, Side side) =>
        Walls.DerivativesOf(field, side) is { } given && (given[2] is not null || (given.IsReplaced && given[3] is not null));

    private Expr? GivenSecond(int field, Side side, Offset at)
    {
        if (!HasSecond(field, side))
            return null;
        WallDerivatives given = Walls.DerivativesOf(field, side)!;
        Expr Estimated(int other, int order, Offset node) => Estimate(other, order, side, node);
        Expr half = HalfCell(side, at);
        if (given[2] is not { } second)
        {
            // A held node has no balance for a third derivative to enter, so that sets the first cell's.
            Expr third = OnWall(given[3]!, side, at, Estimated);
            Expr share = Width(side, at, 0) / (2 * Width(side, at, 0) + Width(side, at, 1));
            return Inner(field, side, at, 1) + 2 * half * (third + share * (Estimate(field, 3, side, at) - third));
        }
        if (given[1] is not null)
            return OnWall(second, side, at, Estimated);

        // A spring's moment depends on the slope, which the ghost node ties to it.
        Expr InCell(int other, int order, Offset node) =>
            other == field && order == 1 && node == at ? Cell(field, side, at, 0) : Estimated(other, order, node);
        Expr stiffness = OnWall(second.Partial(WallDerivatives.Across(side, field, 1)), side, at, InCell);
        return InCorners(field, side, at, OnWall(second, side, at, InCell)) / (1 - half * stiffness);
    }

    /// <summary>Where two free edges meet, each one's second derivative is given by the other's. This solves for both.</summary>
    private Expr InCorners(int field, Side side, Offset at, Expr second)
    {
        Expr result = second;
        foreach (Side end in Walls.Sides)
        {
            if (alongWall is not HigherWallStencils || end.Axis == side.Axis || !IsFree(field, side) || !IsFree(field, end))
                continue;
            Expr own = WallDerivatives.Across(side, field, 2);
            Expr byOther = Walls.DerivativesOf(field, side)![2]!.Partial(WallDerivatives.Across(end, field, 2));
            Expr gain = OneSided.AtWall(byOther * Walls.DerivativesOf(field, end)![2]!.Partial(own), side, at);
            result = Call.If(new Edge(end, at[end.Axis]), (second - gain * OneSided.AtNode(own, at)) / (1 - gain), result);
        }
        return result;
    }

    private bool IsFree(int field, Side side) => Walls.DerivativesOf(field, side)?.IsFree == true;

    /// <summary>Differences along a wall, of first or second order in each axis, of something that its nodes have.</summary>
    private Expr AlongWall(int field, Side side, int[] axes, Offset at, Func<Offset, Expr> value)
    {
        if (axes.Length == 0)
            return value(at);
        int axis = axes[0];
        int[] rest = Array.FindAll(axes, other => other != axis);
        Expr Slope(Offset node) =>
            Call.Difference(AlongWall(field, side, rest, node.Moved(axis, 1), value), AlongWall(field, side, rest, node, value))
            / Spacing(axis, node[axis]);
        Expr AtEnd(Side end)
        {
            // No force acts on the corner of two free edges, and so the plate is not twisted there.
            if (Walls.GradientOf(field, end) is Constant || (IsFree(field, side) && IsFree(field, end)))
                return Expr.Zero;
            Offset near = at.Moved(axis, end.IsMax ? -1 : 0);
            Offset far = near.Moved(axis, -end.Outward);
            Expr width = Spacing(axis, near[axis]);
            return Slope(near) + width / (width + Spacing(axis, far[axis])) * Call.Difference(Slope(near), Slope(far));
        }
        if (axes.Length - rest.Length > 1)
            return Divergence(axis, 0, at, Slope, AtEnd);
        Expr below = Spacing(axis, at[axis] - 1);
        Expr above = Spacing(axis, at[axis]);
        return OrAtWalls((below * Slope(at) + above * Slope(at.Moved(axis, -1))) / (below + above), axis, at, AtEnd);
    }

    /// <summary>The node at the lower end of a cell, counted from 0 at the wall.</summary>
    private static Offset CellAt(Side side, Offset at, int cell) => at.Moved(side.Axis, side.IsMax ? -1 - cell : cell);

    private Expr Width(Side side, Offset at, int cell) => Spacing(side.Axis, CellAt(side, at, cell)[side.Axis]);

    /// <summary>The way along the axis from the middle of the first cell to the wall.</summary>
    private Expr HalfCell(Side side, Offset at) => 0.5 * side.Outward * Width(side, at, 0);

    private Expr Cell(int field, Side side, Offset at, int cell) =>
        CellSlope(new FieldValue(field), side.Axis, CellAt(side, at, cell));

    /// <summary>The second derivative at a node inside, counted from the wall.</summary>
    private Expr Inner(int field, Side side, Offset at, int node) =>
        2 * side.Outward * Call.Difference(Cell(field, side, at, node - 1), Cell(field, side, at, node))
        / (Width(side, at, node - 1) + Width(side, at, node));
}
