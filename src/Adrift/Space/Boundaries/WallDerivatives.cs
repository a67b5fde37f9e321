using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>What a side's conditions give of a field's derivatives across it, if a third or fourth one is taken.</summary>
internal sealed class WallDerivatives
{
    private readonly Expr?[] given = new Expr?[4];

    /// <exception cref="ProblemException">A flux has to be solved for the highest derivative in it, and cannot be.</exception>
    public WallDerivatives(Equation equation, Side side, Condition? conditions, int order)
    {
        Order = order;
        Condition[] all = [.. conditions?.Together ?? []];
        JoinsHalfCell = order == 4 && !equation.FactorOf(side.Axis, side.Axis, side.Axis, side.Axis).IsZero
            && all is [{ Kind: ConditionKind.Value } held, { Kind: ConditionKind.Flux or ConditionKind.ThirdDerivative }]
            && !held.Value.Has(Dependence.State | Dependence.Nonlocal);
        Flux = Array.Find(all, condition => condition.Kind == ConditionKind.Flux);
        foreach (Condition condition in all.Where(condition => condition != Flux))
            given[ConditionCount.Rank(condition.Kind, order)] = condition.Value;

        // Elsewhere the flux enters a balance as it is, and may well vanish with the mobility.
        bool cancels = JoinsHalfCell && equation.Terms.TrueForAll(term => term.Flux is null || term.Outer is Constant);
        if (Flux is not null && (order == 3 || (IsReplaced && !cancels)))
            given[order - 1] = Solve(equation, side, Flux, order - 1) ?? throw Unsolved(equation, Flux);
    }

    /// <summary>The flux condition, if there is one.</summary>
    public Condition? Flux { get; }

    /// <summary>Whether the side is one for <see cref="HeldHalfCells"/>.</summary>
    public bool JoinsHalfCell { get; }

    /// <summary>The order of the field's highest derivative across the side.</summary>
    public int Order { get; }

    /// <summary>Whether the wall's nodes have a given value or rate in place of their equation.</summary>
    public bool IsReplaced => given[0] is not null;

    /// <summary>Whether the second and third derivatives are given, as on a plate's free edge.</summary>
    public bool IsFree => Order == 4 && given[2] is not null && !IsReplaced && given[1] is null;

    /// <summary>The first, second or third derivative along the axis; null if no condition gives it.</summary>
    public Expr? this[int order] => given[order];

    public static Expr Across(Side side, int field, int order) =>
        order == 0 ? new FieldValue(field) : Derivative.Of(side.Axis, Across(side, field, order - 1));

    private static Expr? Solve(Equation equation, Side side, Condition flux, int order)
    {
        Expr residual = Derivatives.ByChainRule(side.Outward * equation.FluxAlong(side.Axis) + flux.Value);
        Expr unknown = Across(side, equation.Field, order);
        return Derivatives.FactorOf(residual, unknown) is { IsZero: false } factor
            ? -Derivatives.Substitute(residual, unknown, 0) / factor
            : null;
    }

    private static ProblemException Unsolved(Equation equation, Condition flux) => new(flux.Where,
        $"The flux of {equation.Stated.Name} is not linear in its highest derivative, which this side needs from it.",
        "Give that derivative itself.");
}
