using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>By field, what leaves through each unit of a held node's edge beyond what its terms carry.</summary>
/// <param name="Name">Tells it from the other ways of finding that.</param>
/// <param name="Of">Gives it.</param>
internal sealed record Balances(string Name, Func<int, Expr> Of);

/// <summary>What the terms carry through the pieces of edge in the cell of the node in hand.</summary>
/// <param name="discretizer">The discretisation.</param>
/// <param name="stencils">Its stencils.</param>
/// <param name="balance">What the held nodes add; null to leave that out.</param>
internal sealed class EdgeFluxes(Discretizer discretizer, CutStencils stencils, Balances? balance)
{
    private readonly Fingerprint id = Fingerprint.Of(balance?.Name ?? "no balance");

    private EdgeConditions Conditions => stencils.Conditions;

    private int Dimensions => stencils.Grid.Dimensions;

    /// <summary>What the edges add to a term's net flux into the node's volume, divided by the volume.</summary>
    public Expr Net(Equation equation, Term term)
    {
        Fingerprint key = id.With(equation.Field).With(equation.Terms.IndexOf(term));
        return stencils.Once(nameof(Net), key, default, () => OverPieces(slot => Through(equation, term, slot)));
    }

    /// <summary>The same for a velocity, which no condition gives.</summary>
    public Expr Spreading(Equation equation, Term term, Expr velocity) =>
        OverPieces(slot => Closed(equation, term, Formulas(equation, slot), velocity));

    /// <summary>What leaves through each unit of a piece's area, so that the field's budget closes.</summary>
    public Expr Outward(int field, int slot)
    {
        Equation equation = discretizer.Equations[field];
        var means = new WeightedMeans(equation, stencils);
        Expr inward = Sum.Of(Carriers(equation).Select(term => means.Outer(term) * Through(equation, term, slot)));
        return -inward / CutTables.Area(slot) + Balance(field, slot);
    }

    /// <summary>The same at the piece's foot, also for a node that has none of its area.</summary>
    public Expr OutwardAtFoot(int field, int slot)
    {
        Equation equation = discretizer.Equations[field];
        EdgeFormulas formulas = Formulas(equation, slot) with { Flux = other => OutwardAtFoot(other, slot) };
        return Choose(field, slot, condition => condition?.Kind == ConditionKind.Flux
            ? formulas.At(EdgeSpot.Foot(slot), condition.Value)
            : formulas.At(EdgeSpot.Foot(slot), NormalFlux(equation)));
    }

    /// <summary>Formulas on a piece, with all that is known of the slopes there.</summary>
    public EdgeFormulas Formulas(int slot) => new(stencils, slot)
    {
        ExtraSlope = field => Once(nameof(ExtraSlope), field, slot, ExtraSlope),
        ExtraHeldSlope = field => Once(nameof(ExtraHeldSlope), field, slot, ExtraHeldSlope),
        Flux = field => Once(nameof(Outward), field, slot, Outward),
    };

    /// <summary>The capacity times the velocity along the normal, as a formula.</summary>
    public static Expr OutwardSpeed(Equation equation, int dimensions) =>
        Sum.Of(Enumerable.Range(0, dimensions).Select(axis => new Normal(axis) * equation.Carrying(axis, equation.Field)));

    /// <summary>The terms in conservation form.</summary>
    public static List<Term> Carriers(Equation equation) => equation.Terms.FindAll(term => term.Flux is not null);

    /// <summary>What the terms carry outward, as a formula with the normal in it.</summary>
    private static Expr NormalFlux(Equation equation) =>
        -Sum.Of(Carriers(equation).Select(term => new Normal(term.Axis) * term.Outer * term.Flux!));

    /// <summary>Whether the slopes in an equation's fluxes have the same factors along each axis, and none lies across.</summary>
    private bool IsIsotropic(Equation equation)
    {
        var alike = new HashSet<Expr>();
        for (int axis = 0; axis < Dimensions; axis++)
        {
            Expr flux = Sum.Of(Derivatives.Expand(equation.FluxAlong(axis)).Where(piece => Derivatives.Order(piece) > 0));
            List<Derivative> slopes = Derivatives.Outermost(flux).FindAll(slope => slope.Has(Dependence.State));
            if (slopes.Exists(slope => slope.Axis != axis || Derivatives.FactorOf(flux, slope) is null))
                return false;
            alike.Add(flux.Replace(node => slopes.Contains(node) ? Derivative.Of(0, node.Operands[0]) : null));
        }
        return alike.Count == 1;
    }

    private Expr Once(string what, int field, int slot, Func<int, int, Expr> build) =>
        stencils.Once(what, id.With(field).With(slot), default, () => build(field, slot));

    private Expr OverPieces(Func<int, Expr> through) => Sum.Of(
        Enumerable.Range(0, Conditions.Slots).Select(slot => Call.If(CutTables.Area(slot), through(slot) / CutTables.Share, 0)));

    private EdgeFormulas Formulas(Equation equation, int slot) => Formulas(slot) with
    {
        HasTangents = !IsIsotropic(equation),
        ExtraHeldSlope = field => field == equation.Field ? Expr.Zero : Formulas(slot).ExtraHeldSlope(field),
    };

    private Expr Choose(int field, int slot, Func<Condition?, Expr> outcome)
    {
        // The choice is placed first, since the outcomes are of node values already.
        var outcomes = new List<Expr>();
        var met = new List<Condition?>();
        Expr choice = Conditions.Choose(field, EdgeSpot.Foot(slot), condition =>
        {
            if (!met.Exists(IsAlike))
            {
                met.Add(condition);
                outcomes.Add(outcome(condition));
            }
            return new Argument(-1 - outcomes.IndexOf(outcomes[met.FindIndex(IsAlike)]));

            bool IsAlike(Condition? other) => other?.Kind == condition?.Kind && Equals(other?.Value, condition?.Value);
        });
        return stencils.Put(choice).Replace(node => node is Argument { Index: < 0 } mark ? outcomes[-1 - mark.Index] : null);
    }

    /// <summary>A term's flux times a piece's area across its axis, over the whole cell's volume.</summary>
    private Expr Through(Equation equation, Term term, int slot) => Choose(equation.Field, slot, condition =>
    {
        EdgeFormulas formulas = Formulas(equation, slot);
        Expr area = CutTables.Area(slot);
        if (condition?.Kind == ConditionKind.Flux)
        {
            Expr share = ShareOfGivenFlux(equation, term, formulas);
            if (share.IsZero)
                return share;
            Expr given = formulas.At(EdgeSpot.Foot(slot), Conditions.Means.Over(slot, condition.Value));
            return -area * share * given / new WeightedMeans(equation, stencils).Outer(term);
        }
        if (condition?.Kind == ConditionKind.Value)
            formulas = formulas with { Replacement = field => field == equation.Field ? Carried(equation, term, slot) : null };
        return Closed(equation, term, formulas, term.Carriage?.Flux ?? term.Flux!);
    });

    private Expr Closed(Equation equation, Term term, EdgeFormulas formulas, Expr flux)
    {
        Expr through = Across(formulas, term, term.Carriage?.WithFormulas(flux) ?? flux);
        IEnumerable<int> slots = Enumerable.Range(0, Conditions.Slots);
        var flows = new ClosingFlows(discretizer, stencils, equation, term);
        foreach ((Expr carried, Expr flow, Expr wanted) in flows.In(flux, formulas))
        {
            // The pieces whose flux is not given share what their own estimates leave open.
            Expr estimate = Sum.Of(slots.Select(slot => Call.If(CutTables.Area(slot), Across(Formulas(slot), term, flow), 0)));
            Expr open = Sum.Of(slots.Select(slot =>
                Choose(equation.Field, slot, condition => condition?.Kind == ConditionKind.Flux ? 0 : CutTables.Area(slot))));
            Expr share = EdgeState.Over(CutTables.Area(formulas.Slot), open);
            through += formulas.At(EdgeSpot.Centre(formulas.Slot), carried) * share * (wanted - estimate);
        }
        return through;
    }

    /// <summary>A slope across the edge acts on its whole area, which at a corner is more than its projections show.</summary>
    private Expr Across(EdgeFormulas formulas, Term term, Expr flux)
    {
        int slot = formulas.Slot;
        Expr whole = formulas.At(EdgeSpot.Centre(slot), flux);
        Expr rest = (formulas with { HasNormals = false }).At(EdgeSpot.Centre(slot), flux);
        Expr projection = CutTables.Projection(stencils.Grid, slot, term.Axis, term.RadialPower);
        return projection * rest + CutTables.Area(slot) * formulas.Normal(term.Axis) * (whole - rest);
    }

    /// <summary>One term along each axis takes a share, so that each part of the equation conserves on its own.</summary>
    private Expr ShareOfGivenFlux(Equation equation, Term term, EdgeFormulas formulas)
    {
        if (term != TermRates.FluxBearer(equation, term.Axis))
            return Expr.Zero;
        int[] axes = [.. Carriers(equation).Select(carrier => carrier.Axis).Distinct()];
        Expr share = Call.Pow(formulas.Normal(term.Axis), 2);
        return axes.Length == Dimensions
            ? share
            : EdgeState.Over(share, Sum.Of(axes.Select(axis => Call.Pow(formulas.Normal(axis), 2))));
    }

    /// <summary>The value in a term's flux where the edge gives one: the upstream value, or the mean as on a face.</summary>
    private Expr Carried(Equation equation, Term term, int slot)
    {
        Expr given = stencils.Put(stencils.StateAt(slot).Value(equation.Field));
        if (!term.IsUpwinded)
            return 0.5 * (given + equation.Unknown);
        EdgeFormulas mean = Formulas(equation, slot) with
        {
            Replacement = field => field == equation.Field ? 0.5 * (given + equation.Unknown) : null,
        };
        return Call.If(Call.Less(0, mean.At(EdgeSpot.Centre(slot), OutwardSpeed(equation, Dimensions))), equation.Unknown, given);
    }

    private Expr Balance(int field, int slot) =>
        balance is null ? Expr.Zero : Call.If(stencils.Put(stencils.StateAt(slot).HoldsNode(field)), balance.Of(field), 0);

    /// <summary>The slope that carries the balance, so that what follows a potential's slope follows its very flux.</summary>
    private Expr ExtraHeldSlope(int field, int slot)
    {
        Expr diffusivity = EdgeState.Diffusivity(discretizer.Equations[field], Dimensions);
        if (balance is null || diffusivity.IsZero || Conditions.NodeValue(field) is null)
            return Expr.Zero;
        return EdgeState.Over(-Balance(field, slot), new EdgeFormulas(stencils, slot).At(EdgeSpot.Centre(slot), diffusivity));
    }

    /// <summary>
    /// What one node cannot tell of a field's outward slope: a condition that reads slopes, and the part of a given flux that is
    /// carried by a flow or by other slopes.
    /// </summary>
    private Expr ExtraSlope(int field, int slot) => Choose(field, slot, condition =>
    {
        if (condition is not { Kind: ConditionKind.Gradient or ConditionKind.Flux })
            return Expr.Zero;
        Equation equation = discretizer.Equations[field];
        var plain = new EdgeFormulas(stencils, slot)
        {
            ExtraHeldSlope = other => ExtraHeldSlope(other, slot),
            Flux = other => OutwardWithoutTies(other, slot),
        };
        Expr given = EdgeState.IsLocal(condition) ? Expr.Zero : plain.At(EdgeSpot.Foot(slot), condition.Value);
        if (condition.Kind == ConditionKind.Gradient)
            return given;
        Expr diffusivity = EdgeState.Diffusivity(equation, Dimensions);
        if (diffusivity.IsZero || diffusivity.Has(Dependence.Derivative))
            return Expr.Zero;
        plain = plain with { HasTangents = !IsIsotropic(equation) };
        Expr carried = plain.HasTangents
            ? (plain with { HasNormals = false }).At(EdgeSpot.Centre(slot), NormalFlux(equation))
            : plain.At(EdgeSpot.Centre(slot), NormalFlux(equation).Replace(node =>
                node is Derivative slope && slope.Contains(equation.Unknown) ? Expr.Zero : null));

        // Where the flow outruns diffusion across the depth, the layer at the edge is not resolved and its slope is not used.
        Expr speed = plain.At(EdgeSpot.Centre(slot), OutwardSpeed(equation, Dimensions));
        Expr outrun = (CutTables.Depth(slot) - CutTables.Beyond) * speed;
        Expr spread = plain.At(EdgeSpot.Centre(slot), diffusivity);
        return EdgeState.Over((carried - given) * spread, spread * spread + outrun * outrun);
    });

    private Expr OutwardWithoutTies(int field, int slot) =>
        new EdgeFormulas(stencils, slot).At(EdgeSpot.Centre(slot), NormalFlux(discretizer.Equations[field]))
        + Balance(field, slot);
}
