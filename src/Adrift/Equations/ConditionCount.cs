using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>Holds a field's conditions on a side against what its third or fourth derivative needs there.</summary>
/// <remarks>
/// A fourth derivative takes two conditions on each side. A third takes one on the side toward which its short waves run and two
/// on the other. Any that fix different derivatives, from the value up, make the problem well posed.
/// </remarks>
internal sealed class ConditionCount(Model model, Equation equation, Side side, int order)
{
    private string Name => equation.Stated.Name;

    private string Key => model.NameOf(side);

    /// <summary>The order of the derivative that a kind of condition fixes, in an equation of some order.</summary>
    public static int Rank(ConditionKind kind, int order) => kind switch
    {
        ConditionKind.Gradient => 1,
        ConditionKind.SecondDerivative => 2,
        ConditionKind.ThirdDerivative => 3,
        ConditionKind.Flux => order - 1,
        _ => 0,
    };

    /// <summary>Whether a condition is a lone zero slope, which with fourth derivatives makes a mirror.</summary>
    public static bool IsMirror(Condition? condition) =>
        condition is { Kind: ConditionKind.Gradient, Value.IsZero: true, Also: null, IsWhole: true };

    /// <summary>
    /// The conditions of a field that is another's rate, as w is in u_t = w: the derivatives in time of that one's. Null if the
    /// equation is of another form.
    /// </summary>
    public static Condition? OfRate(Equation equation, Condition condition, int rate, bool valueOnly)
    {
        var unknown = new FieldValue(rate);
        if (equation.Order > 0 || equation.Stated.IsAlgebraic || equation.Conserved is not null || !condition.IsWhole
            || Linear.In(unknown, equation.Reaction / equation.Capacity) is not { Coefficient.IsZero: false } form)
            return null;
        if (condition.Value.Has(Dependence.Nonlocal)
            || condition.Value.Find<FieldValue>().Any(value => value.Field != equation.Field))
            return null;
        if (valueOnly)
        {
            Expr rest = form.Rest.Replace(equation.Unknown, condition.Value);
            Expr value = (condition.Value.Partial(Time.Now) - rest) / form.Coefficient.Replace(equation.Unknown, condition.Value);
            bool isExplicit = condition.Kind == ConditionKind.Value && !value.Has(Dependence.State);
            return isExplicit ? new Condition(ConditionKind.Value, value, condition.Where) : null;
        }
        if (!form.Rest.IsZero || form.Coefficient is not Constant { Value: 1 } || condition.Kind is ConditionKind.Dynamic)
            return null;
        Expr change = condition.Value.Differentiate(node => node is Time ? Expr.One : node is FieldValue ? unknown : null);
        Condition? also = condition.Also is null ? null : OfRate(equation, condition.Also, rate, valueOnly);
        return condition.Also is not null && also is null ? null : condition with { Value = change, Also = also };
    }

    /// <summary>The conditions, with the third derivative that a mirror implies.</summary>
    /// <exception cref="ProblemException">There are too many or too few, or they do not fit together.</exception>
    public Condition Check(Condition? condition)
    {
        if (order == 4 && IsMirror(condition))
            return condition! with { Also = new Condition(ConditionKind.ThirdDerivative, 0, condition.Where) };
        if (condition is { IsWhole: false })
        {
            throw new ProblemException(condition.Where, $"{Name} has a {Ordinal} derivative, so {Key} cannot be cut into pieces.",
                "Give it the same kinds of condition all along the side. Their values may hold if(…).");
        }
        List<Condition> given = [.. condition?.Together ?? []];
        int needed = Needed();
        if (given.Count != needed)
        {
            string needs = needed == 1 ? "one condition" : "two conditions";
            string has = given.Count switch { 0 => "none", 1 => "one", 2 => "two", _ => "more" };
            throw new ProblemException(given.Count > 0 ? given[^1].Where : model.PlaceOf("boundary") ?? equation.Stated.Where,
                $"With a {Ordinal} derivative{Sign()}, {Name} needs {needs} on {Key}, and it has {has}.", Remedy(needed));
        }
        foreach (Condition each in given)
            CheckKind(each, needed);
        if (given is [var first, var second] && Rank(first.Kind, order) == Rank(second.Kind, order))
        {
            throw new ProblemException(second.Where,
                $"Both conditions on {Key} fix {Derivative(Rank(first.Kind, order))}, so the problem is ill posed.",
                Remedy(needed));
        }
        return condition!;
    }

    private string Ordinal => order == 3 ? "third" : "fourth";

    private string Derivative(int count) =>
        count == 0 ? Name : $"{Name}_{string.Concat(Enumerable.Repeat(model.Axes[side.Axis].Name, count))}";

    private string Sign() => order == 3 ? " of this sign" : "";

    private int Needed()
    {
        if (order == 4)
            return 2;
        Expr coefficient = equation.FactorOf(side.Axis, side.Axis, side.Axis);
        double[] samples = Array.ConvertAll([0.02, 0.5, 0.98], fraction => StartPoint.ValueOf(model, coefficient, fraction));
        bool isPositive = Array.Exists(samples, sample => sample > 0);
        if (isPositive == Array.Exists(samples, sample => sample < 0))
        {
            throw new ProblemException(equation.Stated.Where,
                $"Between walls, {Derivative(3)} must stand in the equation for {Name} with a coefficient of one sign, "
                + "which tells the side that takes two conditions.",
                $"Set periodic = true on {model.Axes[side.Axis].Name}, with a domain wide enough that the ends do not matter.");
        }
        return isPositive == side.IsMax ? 1 : 2;
    }

    private void CheckKind(Condition condition, int needed)
    {
        if (condition.Kind == ConditionKind.Outflow)
            throw new ProblemException(condition.Where, $"outflow({Name}) does not suit a {Ordinal} derivative.", Remedy(needed));
        if (Math.Max(Rank(condition.Kind, order), Derivatives.Order(condition.Value)) >= order)
        {
            throw new ProblemException(condition.Where,
                "This condition has a derivative of as high an order as the equation's, so the problem is ill posed.",
                Remedy(needed));
        }
    }

    private string Remedy(int needed)
    {
        string Pair(int first, int second) => $"[\"{Derivative(first)} = 0\", \"{Derivative(second)} = 0\"]";
        if (order == 4)
        {
            return $"Give {Key} = {Pair(0, 1)} (clamped), {Pair(0, 2)} (pinned), {Pair(2, 3)} (free), "
                + $"or [\"{Derivative(1)} = 0\", \"flux({Name}) = 0\"].";
        }
        string other = model.NameOf(side with { IsMax = !side.IsMax });
        return needed == 1
            ? $"Give {Key} = \"{Name} = 0\", and {other} = {Pair(0, 1)}."
            : $"Give {Key} = {Pair(0, 1)}, and {other} = \"{Name} = 0\".";
    }
}
