using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>A field's values at the faces along an axis, as seen from upstream.</summary>
internal sealed class Reconstruction(Stencils stencils, Stencil stencil, int field, int axis)
{
    // A ratio's slope fades where a neighbour's density is less than this share of the node's.
    private const double ThinNeighbour = 0.25;

    private readonly FieldValue unknown = new(field);

    /// <summary>What the field is divided by at each node, if it is a ratio that is carried to the faces.</summary>
    public Expr? Per { get; init; }

    /// <summary>Whether the field's flux may be neither convex nor concave.</summary>
    public bool MayInflect { get; init; }

    /// <summary>Whether a value that rounding has taken below zero counts as zero.</summary>
    public bool IsNonnegative { get; init; }

    private Expr Quantity => (IsNonnegative ? Call.Max(unknown, 0) : unknown) / (Per ?? 1);

    /// <summary>
    /// The value at the face above a node, for flow up the axis where <paramref name="rising"/> holds and down it elsewhere.
    /// </summary>
    public Expr Upstream(Offset at, Expr rising)
    {
        if (stencil is Stencil.Forward or Stencil.Backward)
            return new FieldValue(field, at.Moved(axis, stencil == Stencil.Forward ? 1 : 0));
        Offset next = at.Moved(axis, 1);
        Expr Cell(int cells) => Either(rising, () => CellSlope(at, cells), () => CellSlope(at, -cells));
        Expr slope = Limiters.Slope(stencil, Cell);
        if (MayInflect && stencil.IsNonlinear())
            slope = Limiters.WithoutSteepening(slope, Cell(-1), Cell(0));
        if (Per is not null)
            slope *= Either(rising, () => Wetness(at), () => Wetness(next));
        Expr start = Call.If(rising, stencils.AtNode(Quantity, at), stencils.AtNode(Quantity, next));
        return start + Call.If(rising, 0.5, -0.5) * stencils.Spacing(axis, at[axis]) * slope;
    }

    public Expr Left(Offset at) => Upstream(at, Expr.One);

    public Expr Right(Offset at) => Upstream(at, Expr.Zero);

    /// <summary>The field's derivative at a node, from the side that the flow comes from.</summary>
    public Expr UpstreamSlope(Expr rising)
    {
        // Nothing counts at an interface, so there the values are measured from the node's own.
        Expr datum = stencils is InterfaceStencils ? unknown : Expr.Zero;
        Expr difference = stencils.Divergence(
            axis, 0, default, at => Upstream(at, rising) - datum, side => IsUnknownAt(side) ? unknown - datum : null);
        return stencils.UpstreamNearEdges(stencils.OrAtWalls(difference, axis, default, AtWall), field, axis, rising);

        // Where the flow enters through a wall whose condition gives the slope, that is the upstream one.
        Expr? AtWall(Side side)
        {
            if (!IsUnknownAt(side) || stencils.GivenSlope(field, side, default) is not { } given)
                return null;
            return side.IsMax ? Call.If(rising, difference, given) : Call.If(rising, given, difference);
        }
    }

    /// <summary>A choice that builds only one branch if the condition is constant.</summary>
    private static Expr Either(Expr condition, Func<Expr> yes, Func<Expr> no)
    {
        if (condition is Constant)
            return condition.IsZero ? no() : yes();
        return Call.If(condition, yes(), no());
    }

    /// <summary>
    /// From 1 down to 0 beside a dry node, whose ratio is one of rounding errors and must not tilt a wet one's.
    /// </summary>
    private Expr Wetness(Offset node)
    {
        Expr thinnest = Limiters.Least(AtNeighbour(Per!, node, -1), AtNeighbour(Per!, node, 1));
        return Limiters.Least(thinnest / (ThinNeighbour * stencils.AtNode(Per!, node)), 1);
    }

    /// <summary>A value at the next node in a direction, or at the node itself if a wall is in the way.</summary>
    private Expr AtNeighbour(Expr value, Offset node, int direction) => stencils.OrAtWalls(
        stencils.AtNode(value, node.Moved(axis, direction)), axis, node,
        side => side.Outward == direction ? stencils.AtNode(value, node) : null);

    /// <summary>Whether the wall's nodes follow the field's equation, and are not set by its condition.</summary>
    private bool IsUnknownAt(Side side) => !stencils.Walls.ReplacesEquation(field, side);

    /// <summary>The slope of the cell that lies some cells from the one above a node, which may be past an interface.</summary>
    private Expr CellSlope(Offset face, int cells) => stencils is InterfaceStencils layers
        ? layers.SlopeAcross(field, axis, face, cells, away => SlopeInBox(face, away), stencil.IsNonlinear())
        : SlopeInBox(face, cells);

    /// <summary>The same for a cell that may be past a wall.</summary>
    private Expr SlopeInBox(Offset face, int cells)
    {
        Expr slope = stencils.CellSlope(Quantity, axis, face.Moved(axis, cells));
        foreach (Side side in stencils.Walls.Sides)
        {
            if (side.Axis != axis || side.Outward != Math.Sign(cells))
                continue;
            for (int inside = 0; inside < Math.Abs(cells); inside++)
            {
                Offset last = face.Moved(axis, side.Outward * inside);
                Offset wall = last.Moved(axis, side.IsMax ? 1 : 0);
                Offset image = last.Moved(axis, -side.Outward * (Math.Abs(cells) - inside - 1));
                slope = Call.If(new Edge(side, wall[axis]), SlopeBeyond(side, wall, last, image), slope);
            }
        }
        return slope;
    }

    private Expr SlopeBeyond(Side side, Offset wall, Offset lastCell, Offset mirrorCell)
    {
        Expr value = Quantity;
        if (Per is null && stencils.GivenSlope(field, side, wall) is { } given)
        {
            // A boundary layer thinner than the cell, as at a fast inlet, would make the limiter a stiff switch.
            Expr layers = Call.Abs(given.Partial(new FieldValue(field, wall))) * stencils.Spacing(axis, lastCell[axis]);
            Expr damping = stencil.IsNonlinear() ? Call.Max(1, 0.5 * layers) : 1;
            return (2 * given - stencils.CellSlope(value, axis, mirrorCell)) / damping;
        }

        // Where the wall's node is an unknown, a slope carried over from inside could take more out of it than it holds.
        return stencil.IsNonlinear() && IsUnknownAt(side) ? Expr.Zero : stencils.CellSlope(value, axis, lastCell);
    }
}
