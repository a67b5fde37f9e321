using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>What an equation's terms add to its field's rate: their means over a cell, and their fluxes out of it.</summary>
internal sealed class TermRates(Discretizer discretizer)
{
    private Grid Grid => discretizer.Stencils.Grid;

    private Walls Walls => discretizer.Stencils.Walls;

    private EdgeRates? Edges => discretizer.Edges;

    /// <summary>From the terms of the chosen parts that pass a test.</summary>
    public Expr Of(Equation equation, Terms terms, Func<Term, bool> include, bool isUnheld = false)
    {
        var means = new WeightedMeans(equation, isUnheld ? StencilsFor(terms) : StencilsFor(terms).InEquationOf(equation.Field));
        var rates = new List<Expr>();
        foreach (Term term in equation.Terms)
        {
            if (!terms.Parts.HasFlag(term.Part) || !include(term))
                continue;
            rates.Add(term.Flux is null
                ? Pointwise(equation, term, terms, means)
                : means.Outer(term) * (NetFlux(equation, term, terms, isUnheld) - Spreading(equation, term, terms, isUnheld)));
        }
        for (int axis = 0; axis < Grid.Dimensions; axis++)
        {
            if (StencilsFor(terms) is HighOrderStencils high)
            {
                rates.Add(new Upwinding(discretizer, high, equation, axis).Terms(terms.Parts));
            }
            else if (terms.Parts.HasFlag(Terms.AdvectionAlong(axis)) && discretizer.Waves.IsInSystem(equation.Field, axis))
            {
                Advection advection = AdvectionOf(equation, axis, terms);
                int power = Grid.Axes[axis].RadialPower;
                rates.Add(discretizer.Stencils.Divergence(axis, power, default, advection.Dissipation, _ => Expr.Zero));
            }
        }
        return Sum.Of(rates) / means.Mean(equation.Divisor);
    }

    /// <summary>A field's rate from its equation, which at a held wall takes the stencils' estimate of the flux.</summary>
    public Expr Unheld(Equation equation, Terms terms) => Of(equation, terms, _ => true, isUnheld: true);

    /// <summary>All that this rate takes to be carried down the axis at a side.</summary>
    public Expr WallFlux(Equation equation, Side side, Terms terms)
    {
        var means = new WeightedMeans(equation, StencilsFor(terms));
        List<Term> fluxes = equation.Terms.FindAll(term => term.Axis == side.Axis && term.Flux is not null);
        Expr flux = Sum.Of(fluxes.Select(term => means.Outer(term) * WallFlux(equation, term, terms, side)));
        return StencilsFor(terms) is HighOrderStencils high
            ? flux + new Upwinding(discretizer, high, equation, side.Axis).WallFlux(side)
            : flux;
    }

    /// <summary>A term's flux through the face above a node, at second order.</summary>
    public Expr FaceFlux(Equation equation, Term term, Terms terms, Offset at, bool isUnheld = true)
    {
        Stencils stencils = isUnheld ? StencilsFor(terms) : StencilsFor(terms).InEquationOf(equation.Field);
        if (discretizer.Drifts.FaceFlux(equation, term, terms, at) is { } fitted)
            return stencils is CutStencils cut && !term.IsUpwinded ? fitted + cut.BeyondNodes(equation, term, at) : fitted;
        return term.IsUpwinded
            ? AdvectionOf(equation, term.Axis, terms).FaceFlux(term, at)
            : new Kirchhoff(stencils, term.Axis, at).Flux(term.Flux!) * Walls.Edges.Conductance(equation, term, at);
    }

    /// <summary>The term that takes a given flux along an axis.</summary>
    public static Term FluxBearer(Equation equation, int axis)
    {
        List<Term> fluxes = equation.Terms.FindAll(term => term.Axis == axis && term.Flux is not null);
        return fluxes.Find(term => term.Kind == TermKind.Diffusion) ?? fluxes[0];
    }

    private Expr Pointwise(Equation equation, Term term, Terms terms, WeightedMeans means)
    {
        if (term.IsUpwinded && StencilsFor(terms) is HighOrderStencils high)
            return new WeightedMeans(equation, high.OneSided).Mean(term.Outer);
        Expr rate = means.Mean(term.Kind == TermKind.Reaction ? discretizer.Eased(term.Outer) : term.Outer);
        for (int axis = 0; axis < Grid.Dimensions && term.IsUpwinded; axis++)
            rate += AdvectionOf(equation, axis, terms).Correction(term.Outer);
        return rate;
    }

    private Expr Spreading(Equation equation, Term term, Terms terms, bool isUnheld) => term.Carriage?.Slope is null
        ? Expr.Zero
        : new FlowFaces(discretizer, terms, term).Spreading(side => isUnheld || !Walls.ReplacesEquation(equation.Field, side))
            + (Edges?.Spreading(equation, term) ?? Expr.Zero);

    private Expr NetFlux(Equation equation, Term term, Terms terms, bool isUnheld)
    {
        Stencils stencils = StencilsFor(terms);
        if (stencils.IsFourier(term.Axis))
            return FourierDerivative.Of(term.Axis, stencils.AtNode(term.Flux!));
        if (stencils is HighOrderStencils high)
            return high.NetFlux(term.Axis, term.RadialPower, term.Flux!, default, UsedWallFlux);
        Expr net = stencils.Divergence(
            term.Axis, term.RadialPower, default, at => FaceFlux(equation, term, terms, at, isUnheld), UsedWallFlux);
        return Edges is null ? net : net + Edges.Net(equation, term, isUnheld);

        Expr? UsedWallFlux(Side side) =>
            Walls.ReplacesEquation(equation.Field, side) && !isUnheld ? null : WallFlux(equation, term, terms, side);
    }

    private Expr WallFlux(Equation equation, Term term, Terms terms, Side side)
    {
        Stencils stencils = StencilsFor(terms);

        // One term takes the whole given flux, so that every part conserves the total on its own.
        if (Walls.Flux(equation.Field, side) is { } given)
        {
            if (term != FluxBearer(equation, term.Axis))
                return Expr.Zero;
            Expr flux = -side.Outward * given.Value / term.Outer;
            return FlowFaces.Of(discretizer, terms, equation, term.Axis)?.OfCondition(flux, side)
                ?? stencils.AtWall(flux, side, default);
        }
        return term.IsUpwinded && stencils is not HighOrderStencils
            ? AdvectionOf(equation, term.Axis, terms).WallFlux(term, side)
            : stencils.WallFlux(term.Flux!, side);
    }

    private Advection AdvectionOf(Equation equation, int axis, Terms terms)
    {
        Stencil stencil = discretizer.Choice.Of(equation.Field, axis, terms.Advection);
        Stencil upwind = stencil == Stencil.Auto ? Stencil.Koren : stencil;
        if ((terms.Unlimited || (stencil == Stencil.Auto && equation.MayFill)) && upwind.IsNonlinear())
            upwind = Stencil.Upwind;
        return new Advection(StencilsFor(terms), discretizer.Waves, equation, axis, upwind,
            blends: stencil == Stencil.Auto && !equation.HasCusp)
        {
            Flows = FlowFaces.Of(discretizer, terms, equation, axis),
        };
    }

    private Stencils StencilsFor(Terms terms) => discretizer.StencilsFor(terms);
}
