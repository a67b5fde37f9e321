using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>An equation with u_tt, which is solved as one for u_t.</summary>
internal static class WaveEquation
{
    /// <summary>Refuses one whose shortest waves would grow, as with u_tt = -u_xx.</summary>
    /// <param name="model">The problem.</param>
    /// <param name="equation">The equation for u_t.</param>
    public static void CheckSign(Model model, Equation equation)
    {
        var displacement = new FieldValue(equation.Field - 1);

        // Damping by u_xxt, or another field's stiffness, may make up for either sign.
        bool HoldsOthers(Term term) => Derivatives.Order(term.Value) >= 2
            && Derivatives.Outermost(term.Value).Exists(slope => slope.Has(Dependence.State) && !slope.Contains(displacement));
        if (equation.Terms.Exists(term => HoldsOthers(term) || (term.Flux?.Contains(equation.Unknown) ?? false)))
            return;
        for (int axis = 0; axis < model.Axes.Count; axis++)
        {
            Expr fourth = equation.FactorFor(displacement, axis, axis, axis, axis);
            Expr stiffness = fourth.IsZero ? equation.FactorFor(displacement, axis, axis) : -fourth;
            if (stiffness.Has(Dependence.Derivative | Dependence.Nonlocal) || !(StartPoint.ValueOf(model, stiffness) < 0))
                continue;
            string name = model.Fields[displacement.Field].Name;
            string x = model.Axes[axis].Name;
            throw new ProblemException(equation.Stated.Where,
                $"The equation for {name} is ill-posed: its stiffness along {x} is negative, "
                + "so the finest ripples would grow fastest.",
                $"Check the signs: a wave reads {name}_tt = c^2*{name}_{x}{x}, and a beam {name}_tt = -B*{name}_{x}{x}{x}{x}.");
        }
    }
}
