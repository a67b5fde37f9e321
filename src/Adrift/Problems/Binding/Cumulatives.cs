using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using static System.FormattableString;

namespace Adrift.Problems;

/// <summary>
/// The integrals over time that a problem's formulas ask for. Each is a hidden scalar unknown, numbered after the stated ones.
/// </summary>
internal sealed class Cumulatives(Scope scope)
{
    private const int Most = 100;
    private readonly List<Expr> rates = [];

    /// <summary>What each of them integrates.</summary>
    public IReadOnlyList<Expr> Rates => rates;

    /// <summary><c>cumulative(rate)</c>.</summary>
    public Expr Of(Token name, Expr rate)
    {
        if (rate.Has(Dependence.Rate))
        {
            throw new SyntaxException(name.Offset, "cumulative cannot hold a derivative in time.",
                "Write the change itself: the value less its initial value.");
        }
        if (rate.Has(Dependence.Space | Dependence.State | Dependence.Edge | Dependence.Derivative))
        {
            throw new SyntaxException(name.Offset, "cumulative takes a number, and this one varies in space.",
                "Make it a number with at, integral or average, as in cumulative(integral(…)). "
                + "For a total at every point, add a field: dose_t = …, with dose = 0 under [initial].");
        }
        if (rate.IsZero)
            return rate;
        rate = scope.RunsBackward ? -rate : rate;
        if (!rates.Contains(rate))
        {
            if (rates.Count == Most)
            {
                throw new SyntaxException(name.Offset, Invariant($"There are more than {Most} different uses of cumulative."),
                    "Gather sums under one cumulative.");
            }
            rates.Add(rate);
        }
        return new ScalarValue(scope.Fields.Count + rates.IndexOf(rate));
    }

    /// <summary>The derivative in time of a scalar, whether it is stated or hidden.</summary>
    public Expr RateOf(ScalarValue scalar) =>
        scalar.Field < scope.Fields.Count ? new FieldRate(scalar.Field) : rates[scalar.Field - scope.Fields.Count];
}
