using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// In an equation with u_tt, u acts on u_t through its derivatives, and u_t on u through a plain term. Neither kind has a loop of
/// its own, but together they have frequencies up to 2 c/h, which lie on the imaginary axis as those of dispersion do.
/// </summary>
internal static class WaveRates
{
    /// <summary>Some rates with those loops added.</summary>
    public static Expr[] AddTo(Expr[] rates, Discretizer discretizer, Terms diffusion)
    {
        Model model = discretizer.Model;
        if (!Enumerable.Range(0, rates.Length).Any(model.IsRate))
            return rates;
        Expr[] elastic = discretizer.Unconstrained(diffusion, term => term.Kind != TermKind.Dispersion, dynamicWalls: false);

        // Damping by u_xxt counts as diffusion.
        elastic = Traversal.Replace(elastic, node => node is FieldValue value && model.IsRate(value.Field) ? Expr.Zero : null);
        Expr[] sums = [.. rates];
        foreach (int rate in Enumerable.Range(0, rates.Length).Where(model.IsRate))
        {
            sums[rate - 1] += new FieldValue(rate);
            sums[rate] += elastic[rate];
        }
        return sums;
    }
}
