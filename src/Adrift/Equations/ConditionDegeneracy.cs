using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>
/// Sides on which a field's diffusivity vanishes. Across those the equation is of first order, and so it needs a condition only
/// where the field flows in.
/// </summary>
internal static class ConditionDegeneracy
{
    // As small as sin(pi*x) is at x = 1.
    private const double Rounding = 1e-13;

    public static bool Holds(Model model, Equation equation, Side side)
    {
        List<Term> along = equation.Terms.FindAll(term => Derivatives.Order(term.Value, side.Axis) >= 2);
        if (along.Count == 0 || along.Exists(term => Derivatives.Order(term.Value) > 2))
            return false;
        Expr terms = Derivatives.ByChainRule(Sum.Of(along.Select(term => term.Value)));
        return Derivatives.Outermost(terms)
            .Where(derivative => Derivatives.Order(derivative, side.Axis) == 2)
            .All(derivative => Vanishes(model, terms.Partial(derivative), side));
    }

    /// <summary>The capacity times the velocity with which (D u)_xx carries the field along the axis where D is zero.</summary>
    public static Expr Carrying(Equation equation, Side side)
    {
        IEnumerable<Expr> fluxes = equation.Terms
            .Where(term => term is { Kind: TermKind.Diffusion, Flux: not null } && term.Axis == side.Axis)
            .Select(term => term.Outer * Derivatives.ByChainRule(term.Flux!));
        return -Sum.Of(fluxes).Replace(node => node is Derivative ? Expr.Zero : null).Partial(equation.Unknown);
    }

    private static bool Vanishes(Model model, Expr diffusivity, Side side)
    {
        IReadOnlyList<double> ends = model.Axes[side.Axis].Breaks;
        double place = side.IsMax ? ends[^1] : ends[0];
        Expr onSide = diffusivity.Replace(node =>
            node is Coordinate coordinate && coordinate.Axis == side.Axis ? place : node is Derivative ? node : null);
        if (onSide.IsZero)
            return true;
        Dependence others = ~(Expr.OnAxis(side.Axis) | Dependence.JumpInSpace);
        var profile = new Evaluator(Product.Split(diffusivity, factor => !factor.Has(others)).Chosen);

        // Near the side, so that a diffusivity which only spans many decades does not count.
        double near = double.Lerp(place, side.IsMax ? ends[0] : ends[^1], 0.05);
        return Math.Abs(profile.Run(_ => place)) < Rounding * Math.Abs(profile.Run(_ => near));
    }
}
