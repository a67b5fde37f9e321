using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Settles which quantities a run conserves. Where it cannot, it uses the chain rule and warns, or else refuses.
/// </summary>
internal static class Conservation
{
    /// <summary>The methods whose own stencils take a state to hold the fields themselves.</summary>
    public static readonly string[] MethodsWithoutIt =
        ["lax-wendroff", "maccormack", "dufort-frankel", "hopscotch", "lagged-theta", "keller-box"];

    /// <summary>The model without the conserved forms that cannot be solved, and with those whose capacity may vanish.</summary>
    /// <exception cref="ProblemException">One of them has no other form.</exception>
    public static Model Settle(Model model)
    {
        for (int field = 0; field < model.Fields.Count; field++)
        {
            if (model.Fields[field].Conserved is not { } form)
                continue;
            string name = model.Fields[field].Name;
            if (UnfitMethod(model.Solver) is { } method)
            {
                model = WithChainRule(model, field, $"{method} cannot conserve what stands under _t in the equation for {name}",
                    "Choose crank-nicolson, or leave the method to auto.");
            }
            else if (form.Capacity.Has(Dependence.Space) && IntegralOf(model, field, form.Capacity) is null)
            {
                model = WithChainRule(model, field, $"The factor of {name}_t changes its shape from place to place, and so "
                    + "cannot be integrated", $"Write what is conserved under _t, as in (H)_t with H a formula of {name}.");
            }
        }
        for (int field = 0; field < model.Fields.Count; field++)
        {
            if (model.Fields[field].Capacity is Constant && model.Fields[field].Conserved is null)
                continue;
            if (new VanishingCapacity(model, field).MixedForm() is not { } mixed)
                continue;
            FieldModel[] fields = [.. model.Fields];
            fields[field] = fields[field] with { Conserved = mixed };
            model = model with { Fields = fields };
        }
        return model;
    }

    /// <summary>A capacity's integral over its field; null if it cannot be found.</summary>
    public static Expr? IntegralOf(Model model, int field, Expr capacity) =>
        Antiderivative.Of(WithValues(capacity), new FieldValue(field), formula => StartPoint.ValueOf(model, formula));

    /// <summary>A formula with the parameters' present values, from which tables can be made.</summary>
    public static Expr WithValues(Expr formula) => formula.Replace(node => node switch
    {
        Parameter parameter => parameter.Value,
        _ => node.Has(Dependence.Parameter) ? null : node,
    });

    private static string? UnfitMethod(SolverSettings solver)
    {
        string?[] used = [solver.Method, solver.Substeps?.Advection, solver.Substeps?.Diffusion, solver.Substeps?.Reaction];
        return Array.Find(used, MethodsWithoutIt.Contains);
    }

    private static Model WithChainRule(Model model, int field, string cause, string remedy)
    {
        FieldModel[] fields = [.. model.Fields];
        if (!fields[field].Conserved!.HasChainRuleForm)
            throw new ProblemException(fields[field].Where, cause + ".", remedy);
        fields[field] = fields[field] with { Conserved = null };
        string warning = $"{cause}: it is taken by the chain rule, which loses jumps and may pass over narrow peaks. {remedy}";
        return model with { Fields = fields, Warnings = [.. model.Warnings, warning] };
    }
}
