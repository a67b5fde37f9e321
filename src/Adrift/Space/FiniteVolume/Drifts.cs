using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>The drifts whose fluxes are fitted to Boltzmann's equilibrium, by field and axis.</summary>
internal sealed class Drifts(Discretizer discretizer)
{
    private readonly Dictionary<int, Drift?> known = [];

    public bool Exist => discretizer.Equations.Any(equation =>
        Enumerable.Range(0, Model.Axes.Count).Any(axis => Of(equation.Field, axis) is not null));

    private Model Model => discretizer.Model;

    /// <summary>Null where the flux is the usual one, as it is with any stencil or order that the file names.</summary>
    public Drift? Of(int field, int axis)
    {
        if (Model.Solver is not { Advection: Stencil.Auto, SpaceOrder: 2, IsSpectral: false })
            return null;
        if (!known.TryGetValue(3 * field + axis, out Drift? drift))
        {
            drift = discretizer.Waves.IsInSystem(field, axis) ? null : Drift.Of(Model, discretizer.Equations[field], axis);
            known[3 * field + axis] = drift;
        }
        return drift;
    }

    /// <summary>A term's flux through the face above a node; null if it is no part of a drift that is fitted.</summary>
    public Expr? FaceFlux(Equation equation, Term term, Terms terms, Offset at)
    {
        if (terms.Advection is not null || Of(equation.Field, term.Axis) is not { } drift)
            return null;
        Stencil upwind = discretizer.Choice.Of(equation.Field, term.Axis);
        if (upwind == Stencil.Auto)
            upwind = terms.Unlimited ? Stencil.Upwind : Stencil.Koren;
        var fitted = new FittedDrift(discretizer.StencilsFor(terms), drift, equation.Field, upwind, at)
        {
            Flows = FlowFaces.Of(discretizer, terms, equation, term.Axis),
        };
        return fitted.FluxOf(term, terms.Parts);
    }
}
