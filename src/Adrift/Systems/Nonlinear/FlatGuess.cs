using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Systems;

/// <summary>
/// A guess that is one number everywhere, such as the default of zero, says little about the solution, and is often just where
/// the Jacobian is singular: as for u^3, or div(u grad u).
/// </summary>
internal static class FlatGuess
{
    /// <summary>Whether some constraint's diffusivity vanishes at such a guess.</summary>
    public static bool StopsDiffusion(SemiDiscreteSystem system)
    {
        Model model = system.Model;
        foreach (Equation equation in system.Equations)
        {
            if (!IsFlat(equation.Stated) || equation.Order != 2)
                continue;
            Expr diffusivity = Sum.Of(Enumerable.Range(0, model.Axes.Count).Select(axis => equation.FactorOf(axis, axis)));
            if (diffusivity.Has(Dependence.State) && diffusivity.Replace(AtGuess) is Constant { Value: 0 or double.NaN })
                return true;
        }
        return false;

        Expr? AtGuess(Expr node) => node switch
        {
            Derivative => Expr.Zero,
            FieldValue value => model.Fields[value.Field].Initial.Value,
            _ => null,
        };
    }

    /// <summary>Moves each such guess toward its walls' values, with a gentle hump. Returns false if there is none.</summary>
    public static bool Lift(SemiDiscreteSystem system, double t, State u)
    {
        Model model = system.Model;
        var formulas = new Expr?[model.Fields.Count];
        ReadOnlySpan<FieldSummary> values = system.Summarize(u);
        for (int unknown = 0; unknown < formulas.Length; unknown++)
        {
            if (!IsFlat(model.Fields[unknown]))
                continue;
            double guess = ((Constant)model.Fields[unknown].Initial.Value).Value;
            double above = values[unknown].Max - guess, below = values[unknown].Min - guess;
            double rise = above >= -below ? above : below;
            if (rise == 0)
                rise = guess == 0 ? 1 : 0.1 * guess;

            // Unknowns that were equal might be on a line of symmetry.
            rise /= 1 + 0.1 * unknown;
            formulas[unknown] = guess + rise * (model.IsScalar(unknown) ? 1 : 0.5 + 0.5 * Hump(system.Grid));
        }
        if (Array.TrueForAll(formulas, formula => formula is null))
            return false;
        system.Assign(u, formulas, t, u);
        system.Impose(t, u);
        return true;
    }

    private static bool IsFlat(FieldModel unknown) => unknown is { IsAlgebraic: true, Initial.Value: Constant };

    private static Expr Hump(Grid grid)
    {
        Expr hump = 1;
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            Expr along = (new Coordinate(axis) - grid.Axes[axis].From) / grid.Axes[axis].Length;
            hump *= 4 * along * (1 - along);
        }
        return hump;
    }
}
