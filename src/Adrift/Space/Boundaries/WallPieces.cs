using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// A field's condition in pieces, as the grid takes it: one condition for the whole side, and on top of that the nodes whose
/// equation a value or a rate replaces. Slopes and fluxes count by their share of each face, and values node by node.
/// </summary>
internal sealed class WallPieces
{
    private readonly LegTime leg;
    private readonly Equation equation;
    private readonly Side side;
    private readonly Condition pieces;
    private readonly WallNodes nodes;

    public WallPieces(Model model, Grid grid, LegTime leg, Equation equation, Side side, Condition pieces)
    {
        this.leg = leg;
        this.equation = equation;
        this.side = side;
        this.pieces = pieces;
        nodes = new WallNodes(model, grid, side);
        HeldRegion = ConditionPieces.Region(pieces, piece => piece.Kind == ConditionKind.Value);
        Held = Part(ConditionKind.Value);
        Dynamic = Part(ConditionKind.Dynamic);
        RefuseUnseen(model, Held);
        RefuseUnseen(model, Dynamic);
    }

    /// <summary>Where the field has a given value, as a formula of the place and t.</summary>
    public Expr HeldRegion { get; }

    /// <summary>The given value, which applies at the nodes that have one; null if none has.</summary>
    public Condition? Held { get; }

    /// <summary>The same for a given rate.</summary>
    public Condition? Dynamic { get; }

    /// <summary>Whether it was decided with the present values of parameters that may change.</summary>
    public bool DependsOnParameters => pieces.Pieces.Any(piece => piece.Applies.Has(Dependence.Parameter));

    /// <summary>The condition of the nodes that keep their equation.</summary>
    /// <param name="fit">What readies a single piece for the grid.</param>
    /// <param name="goesByNodes">Whether a piece must cover whole faces, as one that takes up another field's flux.</param>
    public Condition Natural(Func<Condition, Condition> fit, Func<Condition, bool> goesByNodes)
    {
        List<Condition> natural = [.. pieces.Pieces.Where(piece => !ConditionPieces.Replaces(piece.Kind))];
        Condition pattern = natural.Find(piece => piece.Kind == ConditionKind.Flux)
            ?? natural.Find(piece => piece.Kind == ConditionKind.Gradient)
            ?? new Condition(ConditionKind.Outflow, equation.Unknown, pieces.Where);
        if (pattern.Kind == ConditionKind.Outflow)
            return pattern;
        Expr? value = null;
        foreach (Condition piece in pieces.Pieces.Reverse())
        {
            Expr own = ValueAs(pattern.Kind, fit(piece));
            value = value is null ? own : Call.If(goesByNodes(piece) ? nodes.In(piece.Applies) : piece.Applies, own, value);
        }

        // What reads the slope or the flux at a replaced node gets the one-sided estimate, as on a side that is held all over.
        foreach (Condition? part in (Condition?[])[Dynamic, Held])
            value = part is null ? value : Call.If(part.Applies, WithSlope(pattern.Kind, Slope), value!);
        return new Condition(pattern.Kind, value!, pattern.Where);
    }

    /// <summary>The share of the way to the next node at which the held part ends; -1 where it does not.</summary>
    public Expr Crossing(int axis) => nodes.Crossing(HeldRegion, axis);

    private Expr Slope => Derivative.Of(side.Axis, equation.Unknown);

    private Condition? Part(ConditionKind kind)
    {
        Condition? part = null;
        foreach (Condition piece in pieces.Pieces.Reverse().Where(piece => piece.Kind == kind))
        {
            Expr Here() => nodes.In(ConditionPieces.Region(pieces, other => ReferenceEquals(other, piece)));
            part = new Condition(kind, part is null ? piece.Value : Call.If(Here(), piece.Value, part.Value), piece.Where);
        }
        if (part is null)
            return null;
        return part with { Applies = leg.Of(nodes.In(ConditionPieces.Region(pieces, piece => piece.Kind == kind))) };
    }

    private Expr ValueAs(ConditionKind kind, Condition piece) => piece.Kind switch
    {
        _ when piece.Kind == kind => piece.Value,
        ConditionKind.Gradient => WithSlope(kind, piece.Value),
        ConditionKind.Outflow => WithSlope(kind, Slope),

        // What diffuses through the rest of a free node's face is left to the link with its held neighbour.
        ConditionKind.Value => WithSlope(kind, 0).Replace(node => node.Equals(equation.Unknown) ? piece.Value
            : node is Derivative ? node : null),
        _ => WithSlope(kind, 0),
    };

    /// <summary>The value of a gradient or flux condition that gives the field a slope.</summary>
    private Expr WithSlope(ConditionKind kind, Expr slope)
    {
        if (kind == ConditionKind.Gradient)
            return slope;
        Expr flux = -side.Outward * equation.FluxAlong(side.Axis);
        return slope.Equals(Slope) ? flux : Derivatives.Substitute(Derivatives.ByChainRule(flux), Slope, slope);
    }

    private void RefuseUnseen(Model model, Condition? part)
    {
        foreach (Condition piece in pieces.Pieces.Where(piece => piece.Kind == part?.Kind))
        {
            Expr region = ConditionPieces.Region(pieces, other => ReferenceEquals(other, piece));
            if (region.Has(Dependence.Space) && !nodes.HasNode(region)
                && new ConditionPieces(model, equation.Field, side).Find(region) is { } place)
            {
                throw new ProblemException(piece.Where,
                    $"This piece of {model.NameOf(side)}, around {place}, lies between the nodes and would have no effect.",
                    "Use more cells, or cluster them there.");
            }
        }
    }
}
