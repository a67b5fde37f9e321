using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>Refuses what cannot go together with interfaces, and <c>below</c> and <c>above</c> away from them.</summary>
internal static class InterfaceCheck
{
    public static void Run(Model model)
    {
        if (model.Solver.SpaceOrder != 2 || model.Solver.IsSpectral)
        {
            throw new ProblemException(model.PlaceOf("solver.space_order") ?? model.Interfaces[0].Where,
                "A problem with an interface is solved at second order only.", "Leave out solver.space_order.");
        }
        foreach ((Expr formula, SourceLocation where) in FormulasOf(model))
        {
            List<Expr> nodes = Traversal.Nodes(Integral.WithIntegrands([formula]));
            if (nodes.Exists(node => node is Convolution))
            {
                throw new ProblemException(where, "convolve cannot be used in a problem with an interface.",
                    "Remove one of the two. Layers in perfect contact need no interface.");
            }
            IEnumerable<Integral> elsewhere = nodes.OfType<Integral>().Where(number => NumberOf(model, number) is null);
            if (Sided.IsIn(formula) || elsewhere.Any(number => Sided.IsIn(number.Integrand)))
            {
                throw new ProblemException(where, "below(…) and above(…) have a meaning only on an interface.",
                    "Use them in its conditions, in at(…) of a point on it, or name it and write average(below(…), NAME).");
            }
        }
    }

    /// <summary>The interface that a number is taken from; null if it is none.</summary>
    public static int? NumberOf(Model model, Integral number)
    {
        bool needsSides = number.Statistic == Statistic.At
            && (Sided.IsIn(number.Integrand) || number.Integrand.Has(Dependence.Edge));
        for (int i = 0; i < model.Interfaces.Count; i++)
        {
            InterfaceModel plane = model.Interfaces[i];
            AxisModel axis = model.Axes[plane.Axis];
            bool isOnIt = needsSides
                ? number.Region.Point[plane.Axis] is Constant at && AxisCutting.AreOne(axis, at.Value, plane.Place)
                : plane.Name is not null && plane.Name == number.Region.Boundary;
            if (isOnIt)
                return i;
        }
        return null;
    }

    /// <summary>All formulas, with the sides taken out of the interfaces' own conditions.</summary>
    private static IEnumerable<(Expr Formula, SourceLocation Where)> FormulasOf(Model model)
    {
        foreach (FieldModel field in model.Fields)
        {
            foreach (Expr formula in (Expr[])[field.Capacity, field.Terms, field.Kinetics, field.Conserved?.Quantity ?? 0])
                yield return (formula, field.Where);
            foreach (Formula formula in new[] { field.Initial, field.Exact }.OfType<Formula>())
                yield return (formula.Value, formula.Where);
            foreach (Condition condition in field.Conditions.OfType<Condition>())
            {
                Expr formula = condition.Value;
                if (condition.Kind == ConditionKind.Interface)
                    formula = formula.Replace(node => Sided.Is(node) ? new Argument(node.GetHashCode()) : null);
                yield return (formula, condition.Where);
            }
        }
        foreach (Formula formula in model.Events.SelectMany(each => each.Values.Append(each.When)).OfType<Formula>())
            yield return (formula.Value, formula.Where);
        foreach (ObservedModel observed in model.Observed)
        {
            foreach (Expr component in observed.Components)
                yield return (component, observed.Where);
        }
    }
}
