using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// The flows that carry a field along an axis, at faces and walls. Around each node they add up to the potential's sources
/// there, or to nothing, so a uniform field stays uniform.
/// </summary>
internal sealed class FlowFaces(Discretizer discretizer, Terms terms, Term carried)
{
    private readonly Stencils stencils = discretizer.StencilsFor(terms);
    private readonly Terms whole = terms with { Parts = Part.All };

    private int Axis => carried.Axis;

    private Carriage Carriage => carried.Carriage!;

    /// <summary>Null if no flow carries the field along the axis.</summary>
    public static FlowFaces? Of(Discretizer discretizer, Terms terms, Equation equation, int axis) =>
        equation.CarriedAlong(axis) is { } term ? new FlowFaces(discretizer, terms, term) : null;

    /// <summary>Puts the flows through the face above a node into an expression of node values.</summary>
    public Expr AtFace(Expr expr, Offset at) => Carriage.With(expr, flow => flow switch
    {
        PotentialFlow { Potential: var potential } =>
            Sum.Of(FluxTerms(potential).Select(term => discretizer.TermRates.FaceFlux(potential, term, whole, at))),
        _ => OfStream((StreamFlow)flow, at, onWall: null),
    });

    /// <summary>The same for the flows through a side.</summary>
    public Expr AtWall(Expr expr, Side side) => Carriage.With(expr, flow => flow switch
    {
        PotentialFlow { Potential: var potential } => ThroughWall(potential, side),
        _ => OfStream((StreamFlow)flow, default, side),
    });

    /// <summary>A flux condition's value, in which a potential's slope is the one that gives its flux through the wall.</summary>
    public Expr OfCondition(Expr value, Side side)
    {
        if (stencils is HighOrderStencils)
            return stencils.AtWall(value, side, default);
        foreach (Flow flow in Carriage.Flows)
        {
            int field = flow is StreamFlow stream ? stream.Field : ((PotentialFlow)flow).Potential.Field;
            Expr slope = Derivative.Of((flow as StreamFlow)?.Across ?? Axis, new FieldValue(field));
            Expr rest = Derivatives.Substitute(flow.Value, slope, 0);
            if (Derivatives.FactorOf(flow.Value, slope) is { IsZero: false } factor)
                value = Derivatives.Substitute(value, slope, (flow.Symbol - rest) / factor);
        }
        return AtWall(stencils.AtWall(value, side, default), side);
    }

    /// <summary>The field times the flow's divergence, by which v*u_x falls short of (v*u)_x.</summary>
    /// <param name="needsWall">Whether the result will be used on a side.</param>
    public Expr Spreading(Func<Side, bool> needsWall)
    {
        Expr unknown = Carriage.Slope!.Operand;
        Expr velocity = Carriage.Flux.Partial(unknown);
        if (stencils is HighOrderStencils high)
        {
            Expr formula = Carriage.WithFormulas(velocity);
            return unknown * high.NetFlux(Axis, carried.RadialPower, formula, default, side => high.WallFlux(formula, side));
        }
        return unknown * stencils.Divergence(Axis, carried.RadialPower, default,
            at => AtFace(stencils.AtFace(velocity, Axis, at), at),
            side => needsWall(side) ? AtWall(stencils.AtWall(velocity, side, default), side) : null);
    }

    private List<Term> FluxTerms(Equation potential) =>
        potential.Terms.FindAll(term => term.Axis == Axis && term.Flux is not null);

    /// <summary>Where the potential is held, this is what balances its half cell.</summary>
    private Expr ThroughWall(Equation potential, Side side)
    {
        Expr flux = discretizer.TermRates.WallFlux(potential, side, whole);
        if (discretizer.Values.GivenOn(potential.Field, side) is { } given)
        {
            Expr amount = discretizer.Ties.Amount(potential).Replace(potential.Unknown, given);
            Expr stored = potential.Stated.IsAlgebraic ? Expr.Zero : stencils.AtNode(amount.Partial(Time.Now));
            Expr gain = stored - discretizer.TermRates.Unheld(potential, whole);
            var fluxes = new WallFluxes(discretizer, whole, new NodeRates(discretizer, whole));
            flux -= side.Outward * fluxes.Impulse(potential.Field, side, gain);
        }
        return flux / new WeightedMeans(potential, stencils).Outer(FluxTerms(potential)[0]);
    }

    /// <summary>The difference of the stream function between a face's two ends, over the face's area.</summary>
    private Expr OfStream(StreamFlow stream, Offset at, Side? onWall)
    {
        if (stencils is CutStencils && stencils.Grid.Dimensions > 2)
            return onWall is { } end ? stencils.AtWall(stream.Value, end, at) : stencils.AtFace(stream.Value, Axis, at);
        int across = stream.Across;
        Expr Node(Offset node) => new FieldValue(stream.Field, node);
        Expr Middle(Offset node) => onWall is null ? Halfway(Node, Axis, node) : Node(node);
        Expr Upper(Offset node) => Halfway(Middle, across, node);
        Expr above = stencils.OrAtWalls(Upper(at), across, at, side => side.IsMax ? Middle(at) : null);
        Expr below = stencils.OrAtWalls(Upper(at.Moved(across, -1)), across, at, side => side.IsMax ? null : Middle(at));
        if (stencils is CutStencils cut)
        {
            Offset first = onWall is { IsMax: false } ? at.Moved(Axis, -1) : at;
            Expr open = (onWall is { } side ? CutTables.Aperture(side) : CutTables.Aperture(Axis)).Moved(at);
            above = new CutStreams(cut, stream.Field).AtCorner(first, above) / open;
            below = new CutStreams(cut, stream.Field).AtCorner(first.Moved(across, -1), below) / open;
        }

        Measures measures = stencils.Grid.Measures;
        int power = stencils.Grid.Axes[across].RadialPower;
        Expr width = stencils.OrAtWalls(measures.Extent(across, at[across], power, onWall: false), across, at,
            _ => measures.Extent(across, at[across], power, onWall: true));
        Expr area = onWall is { } wall
            ? measures.WallArea(wall, carried.RadialPower)
            : Measures.FaceArea(Axis, at[Axis], carried.RadialPower);
        return area.IsZero ? area : Call.Difference(above, below) / (width * area);
    }

    /// <summary>A value at the face above a node. Along a radius it is linear in the area within, as for an even flow.</summary>
    private Expr Halfway(Func<Offset, Expr> value, int axis, Offset node)
    {
        Expr near = value(node);
        Expr far = value(node.Moved(axis, 1));
        int power = stencils.Grid.Axes[axis].RadialPower;
        if (power == 0)
            return 0.5 * (near + far);
        Expr Within(Measure place, int nodes) => Call.Pow(new Metric(place, axis, node[axis] + nodes), power + 1);
        Expr share = (Within(Measure.Face, 0) - Within(Measure.Node, 0)) / (Within(Measure.Node, 1) - Within(Measure.Node, 0));
        return near + InterfaceNodes.AtLower(stencils.Grid, axis, node[axis], () => 0.5, share) * Call.Difference(far, near);
    }
}
