using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>
/// A constraint may be written with either sign. This finds the one with which it would decay to its solution if it had a rate,
/// which decides what is upwind, which way a flux counts, and how reactions add to it.
/// </summary>
internal static class ConstraintSign
{
    /// <param name="model">The problem.</param>
    /// <param name="written">The equation with the sign that it was written with, and without its reactions.</param>
    public static double Of(Model model, Equation written)
    {
        int[] axes = [.. Enumerable.Range(0, model.Axes.Count)];
        return SignOf(model, -Sum.Of(axes.Select(axis => written.FactorOf(axis, axis, axis, axis))))
            ?? SignOf(model, Sum.Of(axes.Select(axis => written.FactorOf(axis, axis))))
            ?? axes.Select(axis => FromInflow(model, written, axis)).FirstOrDefault(sign => sign is not null)
            ?? SignOf(model, -written.FactorOf())
            ?? 1;
    }

    // Without diffusion, the flow comes from the side that has the condition.
    private static double? FromInflow(Model model, Equation written, int axis)
    {
        bool entersAtMin = IsGiven(new Side(axis, IsMax: false));
        if (entersAtMin == IsGiven(new Side(axis, IsMax: true)))
            return null;
        Expr velocity = written.Carrying(axis, written.Field);
        return SignOf(model, entersAtMin ? velocity : -velocity);

        bool IsGiven(Side side) => written.Stated.Conditions[side.Index] is { Kind: not ConditionKind.Outflow };
    }

    /// <summary>The sign at the start. A guess of zero often makes a factor vanish, so values near it are tried next.</summary>
    private static double? SignOf(Model model, Expr factor)
    {
        if (factor.IsZero)
            return null;
        Expr local = factor.Replace(node => node is Integral number ? number.StandIn : null);
        Expr moved = local.Replace(node => node switch
        {
            Derivative => 0.3,
            FieldValue or ScalarValue => node + 0.3,
            _ => null,
        });
        foreach (Expr formula in (Expr[])[local.Replace(node => node is Derivative ? Expr.Zero : null), moved])
        {
            foreach (double fraction in (double[])[0.5, 0.13, 0.87])
            {
                double value = StartPoint.ValueOf(model, formula, fraction);
                if (value is > 0 or < 0)
                    return Math.Sign(value);
            }
        }
        return null;
    }
}
