using Adrift.Expressions;

namespace Adrift.Equations;

/// <summary>A flow along one axis whose face values are another field's business, and not the carried field's.</summary>
/// <param name="Symbol">What stands for it in a <see cref="Carriage"/>.</param>
/// <param name="Value">Its formula.</param>
internal abstract record Flow(Expr Symbol, Expr Value);

/// <summary>The flux in a potential's own equation, such as K*h_x in div(K*grad(h)) = 0.</summary>
internal sealed record PotentialFlow(Expr Symbol, Expr Value, Equation Potential) : Flow(Symbol, Value);

/// <summary>A stream function's slope across the axis, over r^m if one of the two axes is a radius.</summary>
internal sealed record StreamFlow(Expr Symbol, Expr Value, int Field, int Across) : Flow(Symbol, Value);

/// <summary>A field's advection along an axis, written with symbols for the flows that carry it.</summary>
/// <param name="Flux">The flux, in which the flows do not vary with the fields.</param>
/// <param name="Flows">The flows.</param>
/// <param name="Slope">
/// The field's derivative, if it was written as a velocity times that; null for the divergence of a flux.
/// </param>
internal sealed record Carriage(Expr Flux, IReadOnlyList<Flow> Flows, Derivative? Slope = null)
{
    /// <summary>An expression with a value put in for each flow that it holds.</summary>
    public Expr With(Expr expr, Func<Flow, Expr> valueOf) => expr.Replace(node =>
        node is Argument && Flows.FirstOrDefault(flow => flow.Symbol.Equals(node)) is { } found ? valueOf(found) : null);

    public Expr WithFormulas(Expr expr) => With(expr, flow => flow.Value);
}

internal static class Carriages
{
    /// <summary>The one term of a field's advection along an axis, if flows carry it.</summary>
    public static Term? CarriedAlong(this Equation equation, int axis) =>
        equation.Terms.Find(term => term.Axis == axis && term.Carriage is not null);
}
