using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>Inverts a template's rising formula, by the fastest means that its form allows.</summary>
internal static class Inversion
{
    private static Expr Unknown => Template.Unknown;

    /// <summary>The unknown as a formula of the template, in which the formula's value takes the unknown's place.</summary>
    /// <param name="template">The template, with one formula.</param>
    /// <param name="grid">The grid on which its arguments take their values.</param>
    /// <param name="start">A value of the unknown on the branch that is wanted.</param>
    /// <param name="name">The field's name, for messages.</param>
    public static Expr Of(Template template, Grid grid, double start, string name)
    {
        Expr formula = template.Formulas[0];
        if ((InClosedForm(formula) ?? OfParabola(formula, start) ?? ByTable(formula, start, name)) is { } inverse)
            return inverse;
        ExternalCall solve = new BracketedRoot(formula, template.Arguments.Count, start, name).Unknown(0);
        return MaterialTables.Before(solve, template, grid, start);
    }

    /// <summary>The same for several formulas that are sums of their unknowns times numbers; null for any others.</summary>
    public static Expr[]? OfLinearSystem(Template template)
    {
        if (!Traversal.Nodes(template.Formulas).TrueForAll(node => node is Sum or Symbol || !Template.HasUnknown(node)))
            return null;
        Expr[] unknowns = [.. template.Formulas.Select((_, i) => new FieldValue(i))];
        Expr[][] matrix = Array.ConvertAll(template.Formulas, formula => Array.ConvertAll(unknowns, formula.Partial));
        Expr[] offsets = Traversal.Replace(template.Formulas, node => node is FieldValue ? Expr.Zero : null);
        return WallTies.Solve(matrix, [.. unknowns.Select((value, i) => value - offsets[i])]);
    }

    private static Expr? InClosedForm(Expr formula)
    {
        foreach (Expr shift in Template.Shifts(formula).Prepend(Expr.Zero))
        {
            if (Pieces.Of(Template.Shifted(formula, shift)) is { } pieces && pieces.Rises())
                return pieces.Inverse(Unknown) + shift;
        }
        return null;
    }

    /// <summary>For a capacity that is linear in the field. The root is written so that nothing cancels.</summary>
    private static Expr? OfParabola(Expr formula, double start)
    {
        bool IsPolynomial(Expr node) => node is Sum or Product or Symbol || !Template.HasUnknown(node);
        Expr slope = formula.Partial(Unknown);
        Expr curvature = slope.Partial(Unknown);
        if (Template.HasUnknown(curvature) || !Traversal.Nodes([formula]).TrueForAll(IsPolynomial))
            return null;

        // Measured from zero, small values keep their digits.
        double origin = slope.Replace(Unknown, 0) is Constant { Value: > 0 } ? 0 : start;
        Expr rise = Call.Difference(Unknown, formula.Replace(Unknown, origin));
        if (slope.Replace(Unknown, origin) is not Constant { Value: > 0 } capacity)
            return null;
        return origin + 2 * rise / (capacity + Call.Sqrt(capacity * capacity + 2 * curvature * rise));
    }

    /// <summary>For a G(u) + b, where only a and b hold the arguments.</summary>
    private static ExternalCall? ByTable(Expr formula, double start, string name)
    {
        Expr value = Unknown;
        while (Template.HasArgument(formula))
        {
            Expr rest = formula is Sum sum
                ? sum.With(Array.ConvertAll(sum.Operands, term => Template.HasUnknown(term) ? Expr.Zero : term))
                : Expr.Zero;
            (Expr inner, Expr factor) = Product.Split(formula - rest, Template.HasUnknown);
            if (inner.Equals(formula))
                return null;
            value = (value - rest) / factor;
            formula = inner;
        }
        if (!value.Equals(Unknown) && Template.AsFunction(formula.Partial(Unknown))(start) < 0)
            return new ExternalCall(new InverseTable(-formula, start, name), -value);
        return new ExternalCall(new InverseTable(formula, start, name), value);
    }
}
