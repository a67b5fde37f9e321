using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>Rewrites an interface's conditions that have fractional powers, so that a field may start from zero.</summary>
internal static class Isotherms
{
    private static readonly Argument Placeholder = new(-1);

    /// <summary>
    /// A condition on values such as Freundlich's, b = K*a^0.5, is infinitely steep at zero, and (b/K)^2 = a is not.
    /// </summary>
    /// <param name="residual">What must vanish.</param>
    /// <returns>What vanishes with it. It is the same if no root can be solved for.</returns>
    public static Expr WithoutRoot(Expr residual)
    {
        Power? root = Traversal.Nodes([residual]).SelectMany(Powers).MinBy(power => power.Value);
        if (root is not { Value: < 1 })
            return residual;
        Expr plain = WithoutDenominators(WithPowers(residual, power => power == root ? Placeholder : null));
        if (Derivatives.FactorOf(plain, Placeholder) is not { IsZero: false } factor)
            return residual;
        return root.Base - Call.Pow(-plain.Replace(Placeholder, 0) / factor, 1 / root.Exponent);
    }

    /// <summary>Continues each fractional power as an odd function, since rounding takes a field just below zero.</summary>
    public static Expr WithOddPowers(Expr residual) => WithPowers(residual, power => power.Value > 1
        ? power.Base * Call.Pow(Call.Abs(power.Base), power.Exponent - 1)
        : Call.Of(Function.Sign, power.Base) * Call.Pow(Call.Abs(power.Base), power.Exponent));

    /// <summary>The positive fractional powers of the fields that a node is, or is a product of.</summary>
    private static IEnumerable<Power> Powers(Expr node)
    {
        IEnumerable<Power> all = node switch
        {
            Product => Product.FactorsOf(node).Select(factor => new Power(factor.Base, factor.Exponent)),
            Call { Function: Function.Pow, Operands: [var @base, var exponent] } when !exponent.Has(Dependence.Varying) =>
                [new Power(@base, exponent)],
            _ => [],
        };

        // An exponent that is varied may become a fraction.
        return all.Where(power => power.Base.Has(Dependence.State) && power.Value > 0
            && (power.Exponent is not Constant || !double.IsInteger(power.Value)));
    }

    private static Expr WithPowers(Expr residual, Func<Power, Expr?> rule) => Traversal.Fold<Expr>(
        [residual], node => Sided.Is(node) ? node : null, (node, operands) =>
        {
            Expr rebuilt = Traversal.Rebuild(node, operands);
            Expr changed = rebuilt;
            foreach (Power power in Powers(rebuilt))
            {
                if (rule(power) is { } value)
                    changed = changed / Call.Pow(power.Base, power.Exponent) * value;
            }
            return changed;
        })[0];

    // As in Sips's isotherm, which has the root in its denominator too.
    private static Expr WithoutDenominators(Expr residual)
    {
        if (residual is not Sum sum)
            return residual;
        Factor[] divisors = [.. sum.Operands.SelectMany(Product.FactorsOf)
            .Where(factor => factor.Exponent < 0 && factor.Base.Contains(Placeholder)).DistinctBy(factor => factor.Base)];
        Expr multiple = 1 / Product.Of(divisors);
        return sum.With(0, Array.ConvertAll(sum.Operands, term => term * multiple)) + sum.Shift * multiple;
    }

    private sealed record Power(Expr Base, Expr Exponent)
    {
        public double Value => new Evaluator(Exponent).Run();
    }
}
