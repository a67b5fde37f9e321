using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>A field's equation as it was understood: the left side, and the terms that add up to the right.</summary>
internal sealed record Explanation(string Field, string LeftSide, IReadOnlyList<Explanation.Line> Terms)
{
    public static IReadOnlyList<Explanation> Of(Model model) =>
        [.. model.Fields.Select((_, field) => Of(model, new Equation(model, field)))];

    public static Explanation Of(Model model, Equation equation)
    {
        List<Line> terms = equation.Terms.ConvertAll(term => new Line(KindOf(model, term), model.Print(term.Value)));
        string left = LeftSideOf(model, equation);
        if (model.Time.RunsBackward && !equation.Stated.IsAlgebraic)
            left = left.Contains(" + ", StringComparison.Ordinal) ? $"-({left})" : "-" + left;
        return new(equation.Stated.Name, left, terms);
    }

    private static string LeftSideOf(Model model, Equation equation)
    {
        if (equation.Stated.IsAlgebraic)
            return "0";
        string rate = equation.Stated.Name + (model.IsRate(equation.Field) ? "t" : "_t");
        if ((equation.Conserved ?? equation.Mixed)?.Form is not { } form)
            return Times(model, equation.Capacity, rate);
        if (form.Quantity.IsZero)
            return Times(model, form.Factor * form.Capacity, rate);
        string change = Times(model, form.Factor, $"({model.Print(form.Quantity)})_t");
        return form.Capacity.IsZero ? change : $"{Times(model, form.Factor * form.Capacity, rate)} + {change}";
    }

    private static string Times(Model model, Expr factor, string rate)
    {
        if (factor.Equals(Expr.One))
            return rate;
        bool needsBrackets = factor is Sum sum && (sum.Operands.Length > 1 || sum.Shift != 0);
        return needsBrackets ? $"({model.Print(factor)})*{rate}" : $"{model.Print(factor)}*{rate}";
    }

    private static string KindOf(Model model, Term term)
    {
        string along = $" along {model.Axes[term.Axis].Name}";
        return term.Kind switch
        {
            TermKind.Advection => "advection" + along,
            TermKind.Drift => "cross-diffusion" + along,
            TermKind.Diffusion => "diffusion" + along,
            TermKind.Dispersion => "dispersion" + along,
            TermKind.Hyperdiffusion => "fourth-order diffusion" + along,
            TermKind.Mixed => "mixed",
            _ => term.Outer.Has(Dependence.State | Dependence.Nonlocal) ? "reaction" : "source",
        };
    }

    /// <param name="Kind">Such as "diffusion along x".</param>
    /// <param name="Text">The term, as a user would write it.</param>
    internal sealed record Line(string Kind, string Text);
}
