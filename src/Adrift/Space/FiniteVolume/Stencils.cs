using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Vertex-centred finite volumes: turns an expression with derivatives into one of node values. The result holds at
/// every node, because it tests for the walls, so its Jacobian has the boundary conditions in it too.
/// </summary>
internal class Stencils(Grid grid, Walls walls, CellMeans means, FieldNumbers numbers, Dependence fourierAxes = Dependence.None)
{
    protected Stencils(Stencils other) : this(other.Grid, other.Walls, other.Means, other.Numbers, other.FourierAxes) =>
        UsesConditions = other.UsesConditions;

    public Grid Grid => grid;

    public Walls Walls => walls;

    public CellMeans Means => means;

    /// <summary>The same without recourse to the conditions, two of which would refer to each other at a corner.</summary>
    public Stencils OneSided => field ??= WithoutConditions();

    protected bool UsesConditions { get; init; } = true;

    protected FieldNumbers Numbers => numbers;

    private Dependence FourierAxes => fourierAxes;

    /// <summary>An expression without derivatives at a node, with no averaging over jumps.</summary>
    public static Expr Sample(Expr expr, Offset at) => expr.Replace(node => PlacedLocally(node, at));

    /// <summary>The same for an expression that may hold integrals and scalars.</summary>
    public Expr AtPoint(Expr expr) => expr.Replace(node => Placed(node, default));

    /// <summary>Whether derivatives along an axis are taken by transforms.</summary>
    public bool IsFourier(int axis) => fourierAxes.HasFlag(Expr.OnAxis(axis));

    public Expr Spacing(int axis, int offset) => grid.Measures.Spacing(axis, offset);

    /// <summary>The weight along a side's axis of the node that lies on it.</summary>
    public virtual Expr WallExtent(Side side, int power) => grid.Measures.Extent(side.Axis, 0, power, onWall: true);

    public virtual Expr AtNode(Expr expr, Offset at = default) => AtNodeAsItIs(means.Over(Support.Volume, expr), at);

    /// <summary>At the face above a node. Fields are averaged, unless <paramref name="state"/> gives their values.</summary>
    public Expr AtFace(Expr expr, int axis, Offset at, Func<int, Expr?>? state = null) =>
        AtMidpoint(means.Over(new Support(axis, Cover.Series), expr), axis, at, state);

    /// <summary>The same for what is not a flux, so that rough data take their plain means over the cell.</summary>
    public Expr InCell(Expr expr, int axis, Offset at) =>
        AtMidpoint(means.Over(new Support(axis, Cover.Cell), expr), axis, at, state: null);

    /// <summary>At a node that is known to lie on a side.</summary>
    public virtual Expr AtWall(Expr expr, Side side, Offset at, Func<int, Expr?>? state = null) =>
        AtWallAsItIs(means.Over(Support.Wall(side), expr), side, at, state);

    /// <summary>The slope between a node and the next.</summary>
    public virtual Expr CellSlope(Expr expr, int axis, Offset at) =>
        Call.Difference(AtNode(expr, at.Moved(axis, 1)), AtNode(expr, at)) / Spacing(axis, at[axis]);

    /// <summary>A field's derivative along the side's axis, as its condition gives it; null if it does not.</summary>
    public virtual Expr? GivenSlope(int field, Side side, Offset at) =>
        UsesConditions && walls.GradientOf(field, side) is { } gradient ? OneSided.AtWall(gradient, side, at) : null;

    /// <summary>
    /// A flux through a wall. A diffusivity that depends on the gradient sees the one that the grid resolves: with the given
    /// one, a flux limiter would let nothing into a cold medium whose boundary layer is thinner than a cell.
    /// </summary>
    public virtual Expr WallFlux(Expr flux, Side side) => Sum.Of(Derivatives.Expand(flux).Select(piece =>
    {
        (Expr driving, Expr coefficient) = Product.Split(piece, factor => factor is Derivative);
        return driving is Constant
            ? AtWall(piece, side, default)
            : AtWall(driving, side, default) * OneSided.AtWall(coefficient, side, default);
    }));

    /// <summary>The net flux into a node's volume, divided by the volume.</summary>
    /// <param name="axis">The axis.</param>
    /// <param name="power">The power of r in a face's area.</param>
    /// <param name="at">The node.</param>
    /// <param name="face">The flux through the face above a node.</param>
    /// <param name="wall">The flux through a side; null where the result will not be used.</param>
    public virtual Expr Divergence(int axis, int power, Offset at, Func<Offset, Expr> face, Func<Side, Expr?> wall)
    {
        int i = at[axis];
        Expr above = Measures.FaceArea(axis, i, power) * face(at);
        Expr below = Measures.FaceArea(axis, i - 1, power) * face(at.Moved(axis, -1));
        return OrAtWalls(Call.Difference(above, below) / grid.Measures.Extent(axis, i, power, onWall: false), axis, at, side =>
        {
            double area = grid.Measures.WallArea(side, power);
            if ((area == 0 ? Expr.Zero : wall(side)) is not { } flux)
                return null;
            Expr net = side.IsMax ? Call.Difference(area * flux, below) : Call.Difference(above, area * flux);
            return net / grid.Measures.Extent(axis, i, power, onWall: true);
        });
    }

    /// <summary>One expression for inner nodes, and others for the nodes on an axis's walls.</summary>
    public Expr OrAtWalls(Expr inner, int axis, Offset at, Func<Side, Expr?> onWall)
    {
        foreach (Side side in walls.Sides)
        {
            if (side.Axis == axis && onWall(side) is { } value)
                inner = Call.If(new Edge(side, at[axis]), value, inner);
        }
        return inner;
    }

    /// <summary>The same for a field's own equation, which is not used where its value is given, and so may read less.</summary>
    public virtual Stencils InEquationOf(int field) => this;

    /// <summary>A value at the face above a node, and zero where a shape closes that, or it is an interface.</summary>
    public virtual Expr WhereOpen(Expr value, int axis, Offset at) => value;

    /// <summary>A field's slope from upstream, mended near the shapes' edges.</summary>
    public virtual Expr UpstreamNearEdges(Expr slope, int field, int axis, Expr rising) => slope;

    /// <summary>The slope in a flux through the face above a node.</summary>
    protected virtual Expr FaceSlope(Expr expr, int axis, Offset at) => CellSlope(expr, axis, at);

    /// <summary>A coordinate of the face above a node, along another axis than the face's.</summary>
    protected virtual Expr FacePlace(int face, int axis, Offset at) => Placed(new Coordinate(axis), at)!;

    protected virtual Stencils WithoutConditions() => new(this) { UsesConditions = false };

    /// <summary>At a node, once rough data have been dealt with.</summary>
    protected Expr AtNodeAsItIs(Expr expr, Offset at) =>
        expr.Replace(node => node is Derivative derivative ? NodeDerivative(derivative, at) : Placed(node, at));

    /// <summary>The same on a side.</summary>
    protected Expr AtWallAsItIs(Expr expr, Side side, Offset at, Func<int, Expr?>? state) => expr.Replace(node => node switch
    {
        FieldValue value when state?.Invoke(value.Field) is { } given => given,
        Derivative derivative when Derivatives.Peel(derivative, side.Axis) is { } inner => WallSlope(inner, side, at),
        Derivative derivative => NodeDerivative(derivative, at),
        _ => Placed(node, at),
    });

    protected Expr AtMidpoint(Expr expr, int axis, Offset at, Func<int, Expr?>? state)
    {
        Offset next = at.Moved(axis, 1);
        return expr.Replace(node => node switch
        {
            FieldValue value =>
                state?.Invoke(value.Field) ?? 0.5 * (new FieldValue(value.Field, at) + new FieldValue(value.Field, next)),
            Convolution => 0.5 * (Placed(node, at)! + Placed(node, next)!),
            Coordinate place when place.Axis == axis => new Metric(Measure.Face, axis, at[axis]),
            Coordinate place => FacePlace(axis, place.Axis, at),
            NodeIndex index when index.Axis == axis => new Metric(Measure.FaceNumber, axis, at[axis]),
            Derivative derivative when Derivatives.Peel(derivative, axis) is { } inner => FaceSlope(inner, axis, at),
            Derivative derivative => 0.5 * (NodeDerivative(derivative, at) + NodeDerivative(derivative, next)),
            _ => Placed(node, at),
        });
    }

    protected virtual Expr? Placed(Expr node, Offset at) => node switch
    {
        Integral or NumberRate or ScalarValue or Convolution => numbers.ValueOf(node, at),
        ExternalCall { Function: PointMass, Operands: [NodeIndex index, var place] } =>
            PointSources.Density(grid, index.Axis, at[index.Axis], AtPoint(place)),
        Nonlocal => node,
        not Symbol when node.Has(Dependence.Nonlocal) => null,
        _ => PlacedLocally(node, at),
    };

    private static Expr? PlacedLocally(Expr node, Offset at) => node switch
    {
        FieldValue value => new FieldValue(value.Field, at),
        Coordinate place => new Metric(Measure.Node, place.Axis, at[place.Axis]),
        CutTable table => table.Moved(at),
        NodeIndex index => new Metric(Measure.NodeNumber, index.Axis, at[index.Axis]),
        _ => node.Has(Dependence.Space | Dependence.State) ? null : node,
    };

    protected virtual Expr NodeDerivative(Derivative derivative, Offset at)
    {
        int axis = derivative.Axis;
        int power = derivative.RadialPower;
        Expr operand = derivative.Operand;
        if (IsFourier(axis))
            return FourierDerivative.Of(axis, AtNode(operand), at);
        if (power > 0 || Derivatives.Order(operand, axis) > 0)
            return Divergence(axis, power, at, node => AtFace(operand, axis, node), side => AtWall(operand, side, at));

        Offset before = at.Moved(axis, -1);
        Expr below = Spacing(axis, at[axis] - 1);
        Expr above = Spacing(axis, at[axis]);
        Expr central = grid.Axes[axis].IsUniform
            ? Call.Difference(AtNode(operand, at.Moved(axis, 1)), AtNode(operand, before)) / (2 * above)
            : (below * CellSlope(operand, axis, at) + above * CellSlope(operand, axis, before)) / (below + above);
        return OrAtWalls(central, axis, at, side => WallSlope(operand, side, at));
    }

    protected virtual Expr WallSlope(Expr expr, Side side, Offset at)
    {
        // These stencils serve a fourth derivative only at a mirror wall, and there every odd derivative is zero.
        if (Derivatives.Order(expr) >= 2)
            return Expr.Zero;
        if (expr.Has(Dependence.Derivative))
            return OneSidedSlope(expr, side, at);
        Expr slope = AtNode(expr.Partial(new Coordinate(side.Axis)), at);

        // An array of node values has no formula to differentiate.
        foreach (ExternalCall array in expr.Find<ExternalCall>())
        {
            if (Array.Exists(array.Operands, operand => operand is NodeIndex))
                slope += AtNode(expr.Partial(array), at) * OneSidedSlope(array, side, at);
        }
        foreach (Convolution convolution in expr.Find<Convolution>())
            slope += AtNode(expr.Partial(convolution), at) * OneSidedSlope(convolution, side, at);
        foreach (FieldValue value in expr.Find<FieldValue>())
            slope += AtNode(expr.Partial(value), at) * (GivenSlope(value.Field, side, at) ?? OneSidedSlope(value, side, at));
        return slope;
    }

    /// <summary>Second order: the slopes of the first two cells, extrapolated to the wall.</summary>
    protected virtual Expr OneSidedSlope(Expr expr, Side side, Offset at)
    {
        int axis = side.Axis;
        Offset near = at.Moved(axis, side.IsMax ? -1 : 0);
        Offset far = near.Moved(axis, -side.Outward);
        Expr slope = CellSlope(expr, axis, near);
        Expr width = Spacing(axis, near[axis]);
        return slope + width / (width + Spacing(axis, far[axis])) * Call.Difference(slope, CellSlope(expr, axis, far));
    }
}
