using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>What all of a problem's numbers ask of the grid and the scheme, wherever they stand.</summary>
internal static class NumberUses
{
    /// <summary>How far the formulas read along each axis that are no part of the rates.</summary>
    public static Offset Reach(Discretizer discretizer)
    {
        Offset reach = default;
        foreach (Expr formula in Reported(discretizer.Model))
            reach = Offset.Max(reach, Jacobian.Reach([discretizer.Stencils.AtNode(StiffWalls.AsReported(formula))]));
        for (int field = 0; field < discretizer.Equations.Count && discretizer.Values.ReadNumbers; field++)
            reach = Offset.Max(reach, Jacobian.Reach([discretizer.Values.Imposed(field)]));
        return reach;
    }

    /// <summary>The advection stencils of the fields whose fluxes are read.</summary>
    public static List<Stencil> FluxStencils(Discretizer discretizer)
    {
        List<Expr> formulas = Reported(discretizer.Model);
        foreach (FieldModel field in discretizer.Model.Fields)
        {
            formulas.AddRange([field.Terms, field.Capacity]);
            foreach (Condition? condition in field.Conditions)
                formulas.Add(condition?.Value ?? Expr.Zero);
        }
        formulas.RemoveAll(formula => !formula.Has(Dependence.Nonlocal));
        return formulas.Count == 0 ? [] : StencilsOfFluxesIn(formulas, discretizer);
    }

    private static List<Stencil> StencilsOfFluxesIn(List<Expr> formulas, Discretizer discretizer)
    {
        var stencils = new List<Stencil>();
        IEnumerable<Integral> numbers = Traversal.Nodes(Integral.WithIntegrands(formulas)).OfType<Integral>();
        foreach (OutwardFlux flux in numbers.SelectMany(number => number.Integrand.Find<OutwardFlux>()))
        {
            for (int axis = 0; axis < discretizer.Model.Axes.Count; axis++)
            {
                if (!discretizer.Waves.Speed(flux.Field, axis).IsZero)
                    stencils.Add(discretizer.Choice.Of(flux.Field, axis));
            }
        }
        return stencils;
    }

    /// <summary>The observed quantities and the events' formulas that read more than one node.</summary>
    private static List<Expr> Reported(Model model)
    {
        var formulas = new List<Expr>();
        foreach (ObservedModel observed in model.Observed)
            formulas.AddRange(observed.Components);
        foreach (EventModel change in model.Events)
        {
            formulas.Add(change.When?.Value ?? Expr.Zero);
            foreach (Formula? value in change.Values)
                formulas.Add(value?.Value ?? Expr.Zero);
        }
        formulas.RemoveAll(formula => !formula.Has(Dependence.Nonlocal | Dependence.Derivative));
        return formulas;
    }
}
