using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Finite volumes on cut cells. Faces count with their open parts and cells with their volumes. Each face's flux still reads
/// its own two nodes, so the stencil keeps its shape. What passes through the edges is added by <see cref="EdgeFluxes"/>.
/// </summary>
internal sealed class CutStencils : Stencils
{
    private readonly IReadOnlyList<Equation> equations;
    private readonly Dictionary<int, EdgeState> states = [];
    private readonly Dictionary<Fingerprint, Expr> known = [];

    public CutStencils(Stencils plain, IReadOnlyList<Equation> equations) : base(plain) => this.equations = equations;

    private CutStencils(CutStencils other) : base(other)
    {
        equations = other.equations;
        states = other.states;
        known = other.known;
    }

    public EdgeConditions Conditions => Walls.OnShapes!;

    public CutSlopes Slopes => field ??= new CutSlopes(this, equations);

    /// <summary>The field whose value is known not to be given at the node in hand.</summary>
    public int? Unheld { get; private init; }

    /// <summary>Whether the face above a node leads to another unknown.</summary>
    public static Expr IsOpen(int axis, Offset at) =>
        Call.Of(Function.And, CutTables.Aperture(axis).Moved(at), CutTables.IsUnknown.Moved(at.Moved(axis, 1)));

    public EdgeState StateAt(int slot)
    {
        if (!states.TryGetValue(slot, out EdgeState? state))
            states[slot] = state = new EdgeState(Conditions, equations, Grid.Dimensions, slot);
        return state;
    }

    /// <summary>Whether an edge supplies more of a field to the node the more there is.</summary>
    public Expr FeedsItself(Equation equation) => Sum.Of(Enumerable.Range(0, Conditions.Slots).Select(slot =>
        CutTables.Area(slot) * Put(Call.Less(0, StateAt(slot).Drive(equation.Field).Partial(equation.Unknown)))));

    /// <summary>Must be called when the conditions change.</summary>
    public void Forget()
    {
        states.Clear();
        known.Clear();
    }

    /// <summary>Builds an expression once. The slopes near an edge are made of one another, many times over.</summary>
    /// <param name="what">Its kind.</param>
    /// <param name="of">What tells it from others of that kind.</param>
    /// <param name="at">The node.</param>
    /// <param name="build">Builds it.</param>
    public Expr Once(string what, Fingerprint of, Offset at, Func<Expr> build)
    {
        Fingerprint key = Fingerprint.Of(what).With(of).With(at.X).With(at.Y).With(at.Z)
            .With(Unheld ?? -1).With(Numbers.KeepsSymbols ? 1 : 0).With(UsesConditions ? 1 : 0);
        if (!known.TryGetValue(key, out Expr? value))
            known[key] = value = build();
        return value;
    }

    public override CutStencils InEquationOf(int field) => new(this) { Unheld = field };

    /// <summary>A formula without derivatives at a node, with no averaging.</summary>
    public Expr Put(Expr formula, Offset at = default) => Once(nameof(Put), formula.Id, at, () => AtNodeAsItIs(formula, at));

    public override Expr AtNode(Expr expr, Offset at = default) => base.AtNode(CutSources.Weighed(Grid, expr), at);

    public override Expr WhereOpen(Expr value, int axis, Offset at) => Call.If(CutTables.Aperture(axis).Moved(at), value, 0);

    public override Expr CellSlope(Expr expr, int axis, Offset at) => WhereOpen(base.CellSlope(expr, axis, at), axis, at);

    /// <summary>The slope between two nodes' values, which means nothing across a closed face.</summary>
    public Expr RawSlope(Expr expr, int axis, Offset at) => base.CellSlope(expr, axis, at);

    /// <summary>What the conditions add to a face's diffusive flux, beyond what its two nodes' values give.</summary>
    public Expr BeyondNodes(Equation equation, Term term, Offset at)
    {
        Expr extra = Slopes.AcrossFace(equation.Unknown, term.Axis, at) - RawSlope(equation.Unknown, term.Axis, at);
        Expr diffusivity = term.Flux!.Partial(Derivative.Of(term.Axis, equation.Unknown));
        return Call.If(CutTables.IsNear(term.Axis, at), AtFace(diffusivity, term.Axis, at) * extra, 0);
    }

    /// <summary>A coefficient at the face above a node, with no averaging.</summary>
    public Expr OnFace(Expr formula, int axis, Offset at) => AtMidpoint(formula, axis, at, state: null);

    /// <inheritdoc/>
    /// <remarks>Nothing passes through the edges.</remarks>
    public override Expr Divergence(int axis, int power, Offset at, Func<Offset, Expr> face, Func<Side, Expr?> wall)
    {
        int i = at[axis];
        Expr above = Through(at);
        Expr below = Through(at.Moved(axis, -1));
        Expr inner = Call.Difference(above, below) / Grid.Measures.Extent(axis, i, power, onWall: false);
        if (power == 0 && Grid.Axes[axis].IsUniform)
            inner /= CutTables.Extent(Grid, axis).Moved(at);
        Expr net = OrAtWalls(inner, axis, at, side =>
        {
            double area = Grid.Measures.WallArea(side, power);
            if ((area == 0 ? Expr.Zero : wall(side)) is not { } flux)
                return null;
            Expr open = CutTables.Aperture(side).Moved(at);
            flux = Call.If(open, area * open * flux, 0);
            return (side.IsMax ? flux - below : above - flux) / Grid.Measures.Extent(axis, i, power, onWall: true);
        });
        return net / CutTables.Share.Moved(at);

        Expr Through(Offset node) => WhereOpen(
            CutTables.Aperture(axis).Moved(node) * Measures.FaceArea(axis, node[axis], power) * face(node), axis, node);
    }

    /// <remarks>Near an edge it is of first order, and reads nothing downstream.</remarks>
    public override Expr UpstreamNearEdges(Expr slope, int field, int axis, Expr rising) => Call.If(
        CutTables.IsNear(axis),
        Call.If(rising, Slopes.Upstream(field, new Side(axis, false)), Slopes.Upstream(field, new Side(axis, true))),
        slope);

    protected override Stencils WithoutConditions() => new CutStencils(this) { UsesConditions = false };

    protected override Expr FaceSlope(Expr expr, int axis, Offset at) => Slopes.AcrossFace(expr, axis, at);

    protected override Expr FacePlace(int face, int axis, Offset at) => CutTables.FacePlace(face, axis).Moved(at);

    protected override Expr? Placed(Expr node, Offset at) =>
        node is Coordinate place ? CutTables.Place(place.Axis).Moved(at) : base.Placed(node, at);

    protected override Expr NodeDerivative(Derivative derivative, Offset at)
    {
        int axis = derivative.Axis;
        Expr operand = derivative.Operand;
        if (derivative.RadialPower == 0 && Derivatives.Order(operand, axis) == 0)
            return Call.If(CutTables.IsNear(axis, at), Slopes.AtNode(operand, axis, at), base.NodeDerivative(derivative, at));

        // The edge is given the operand as the node has it.
        Expr edge = Sum.Of(Enumerable.Range(0, Conditions.Slots)
            .Select(slot => CutTables.Projection(Grid, slot, axis, derivative.RadialPower).Moved(at)));
        edge = Call.If(CutTables.IsCut.Moved(at), edge * AtNode(operand, at) / CutTables.Share.Moved(at), 0);
        return base.NodeDerivative(derivative, at) + edge;
    }
}
