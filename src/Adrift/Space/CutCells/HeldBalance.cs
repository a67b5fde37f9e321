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

    /// <summary>What leaves through each unit of that area, given the rate of what the node stores.</summary>
    private Expr Of(int field, Expr stored)
    {
        Equation equation = discretizer.Equations[field];
        Expr share = Share(field);
        if (share.IsZero)
            return share;
        Expr unexplained = discretizer.TermRates.Unheld(equation, terms) - (equation.Stated.IsAlgebraic ? Expr.Zero : stored);
        return Call.If(share, share * unexplained, 0);
    }

    /// <summary>The same with the rates that a state truly has, for the numbers that are read from it.</summary>
    public Balances InNumbers(NodeRates rates) => Once(nameof(InNumbers), field => Of(field, rates.OfAmount(field)));

    /// <summary>The same for use in other fields' equations, from which no value here takes its rate.</summary>
    public Balances InEquations() => Once(nameof(InEquations), InEquation);

    private Balances Once(string name, Func<int, Expr> build) =>
        new(name, field => stencils.Once(name, default(Fingerprint).With(field), default, () => build(field)));

    private Expr InEquation(int field)
    {
        if (stencils.Conditions.NodeValue(field) is not { } given)
            return Expr.Zero;
        Equation equation = discretizer.Equations[field];
        Expr amount = (discretizer.Variables.QuantityOf(field) ?? equation.Unknown).Replace(equation.Unknown, given);
        Expr stored = stencils.Put(amount.Partial(Time.Now));
        return Of(field, stored);
    }
}
