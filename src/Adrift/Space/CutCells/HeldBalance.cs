using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>
/// A node whose value an edge gives follows no equation. All that its equation leaves unexplained has passed through that edge.
/// </summary>
internal sealed class HeldBalance(Discretizer discretizer, Terms terms)
{
    private readonly CutStencils stencils = (CutStencils)discretizer.Stencils;
    private readonly Dictionary<int, Expr> known = [];

    /// <summary>The flux through each unit of the edge's area that takes a unit rate from the node.</summary>
    public Expr Share(int field)
    {
        Equation equation = discretizer.Equations[field];
        Expr area = Sum.Of(Enumerable.Range(0, stencils.Conditions.Slots).Select(slot =>
            stencils.StateAt(slot).HoldsNode(field) * CutTables.Area(slot)));
        Expr capacity = new WeightedMeans(equation, stencils).Mean(equation.Divisor);

        // Where a side of the box holds the node too, it takes the whole balance.
        return discretizer.Values.MaskedOnBox(field, EdgeState.Over(capacity * CutTables.Share, stencils.Put(area)));
    }

    /// <summary>That flux, given the rate of what the node stores.</summary>
    public Expr Of(int field, Expr stored)
    {
        Equation equation = discretizer.Equations[field];
        Expr share = Share(field);
        if (share.IsZero)
            return share;
        Expr unexplained = discretizer.UnheldRate(equation, terms) - (equation.Stated.IsAlgebraic ? Expr.Zero : stored);
        return Call.If(share, share * unexplained, 0);
    }

    /// <summary>The same for use in other fields' equations.</summary>
    public Expr InEquations(int field)
    {
        if (known.TryGetValue(field, out Expr? flux))
            return flux;
        if (stencils.Conditions.NodeValue(field) is not { } given)
            return Expr.Zero;
        Equation equation = discretizer.Equations[field];
        Expr amount = (discretizer.Variables.QuantityOf(field) ?? equation.Unknown).Replace(equation.Unknown, given);
        Expr stored = stencils.Put(amount.Partial(Time.Now));
        return known[field] = Of(field, stored);
    }
}
