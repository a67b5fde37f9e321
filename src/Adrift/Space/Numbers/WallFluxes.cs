using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>What leaves through the walls as the discretisation has it, so that a field's budget closes at every node.</summary>
/// <remarks>
/// Where a field's equation holds at the wall's node, this is the flux that the equation is given. Where a condition replaces the
/// equation, or ties it to a held field, the flux is what balances the half cell: the stencil's estimate, plus all that the
/// estimate leaves unexplained. In a corner of two such sides they share that by area, and each keeps its order.
/// </remarks>
internal sealed class WallFluxes(Discretizer discretizer, Terms terms, NodeRates rates)
{
    private readonly Stencils stencils = discretizer.StencilsFor(terms);

    private Walls Walls => stencils.Walls;

    /// <summary>A field's flux for each unit of area, at a node on a side.</summary>
    /// <exception cref="ProblemException">Its transport is not in conservation form.</exception>
    public Expr Outward(OutwardFlux flux, Side side, Func<SourceLocation?> where)
    {
        int field = flux.Field;
        Equation equation = discretizer.Equations[field];
        if (side == Walls.Centre || !equation.Terms.Exists(term => Derivatives.Order(term.Value, side.Axis) > 0))
            return Expr.Zero;
        if (!ConditionCheck.IsInFluxForm(equation, side.Axis, mayHaveNone: true))
            throw ConditionCheck.NoFluxForm(discretizer.Model, equation, side, where(), "write out the flux that is meant");
        Expr estimate = -side.Outward * discretizer.TermRates.WallFlux(equation, side, terms);
        Expr share = Share(equation, side);
        if (share.IsZero && flux.IsReported)
            return estimate + new StiffWalls(discretizer.Equations, stencils, rates).Correction(equation, side);
        if (share.IsZero || Walls.DerivativesOf(field, side) is { JoinsHalfCell: true })
            return estimate;
        Expr stored = equation.Stated.IsAlgebraic ? Expr.Zero : rates.OfAmount(field);
        Expr unheld =
            discretizer.TermRates.Unheld(equation, terms) + (discretizer.Interfaces?.Exchange(field, terms) ?? Expr.Zero);
        return estimate + Call.If(share, share * Call.Difference(unheld, stored), 0);
    }

    /// <summary>What leaves through each unit of area when a state gains something at a side's node in an instant.</summary>
    public Expr Impulse(int field, Side side, Expr gain) => -Share(discretizer.Equations[field], side) * gain;

    public static Term? FluxTerm(Equation equation, Side side) =>
        equation.Terms.Find(term => term.Axis == side.Axis && term.Flux is not null);

    /// <summary>The flux through a side that takes a unit rate from a node, if that side balances the node.</summary>
    private Expr Share(Equation equation, Side side)
    {
        Side[] open = Array.FindAll(Walls.Sides, each => each != Walls.Centre && FluxTerm(equation, each) is not null);
        Side[] held = Array.FindAll(open, each => !Walls.Replaced(equation.Field, each).IsZero);
        Side[] tied = Array.FindAll(open, each => discretizer.Ties.Of(equation, each).Count > 0);
        if (!held.Contains(side) && !tied.Contains(side))
            return Expr.Zero;
        Expr capacity = new WeightedMeans(equation, stencils).Mean(equation.Divisor);
        Expr whereHeld = Exposure(equation, held, each => Walls.Replaced(equation.Field, each));
        if (Walls.ReplacesEquation(equation.Field, side))
            return capacity / whereHeld;
        Expr ofTie = tied.Contains(side) ? Call.If(whereHeld, 0, capacity / Exposure(equation, tied, each => new Edge(each))) : 0;
        return Call.If(Walls.Replaced(equation.Field, side), capacity / whereHeld, ofTie);
    }

    /// <summary>A node's area on some sides, over its volume.</summary>
    private Expr Exposure(Equation equation, Side[] sides, Func<Side, Expr> isOn) => Sum.Of(sides.Select(side =>
    {
        Measures measures = stencils.Grid.Measures;
        int power = FluxTerm(equation, side)!.RadialPower;
        Expr open = stencils.Grid.Cut is null ? Expr.One : CutTables.Aperture(side) / CutTables.Share;
        return Call.If(isOn(side), open * measures.WallArea(side, power) / stencils.WallExtent(side, power), 0);
    }));
}
