using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>
/// An equation as Capacity * u_t = Terms, and in conservation form if that says more. A constraint has no capacity.
/// </summary>
internal sealed record Balance(Expr Capacity, Expr Terms, ConservedForm? Conserved);

/// <summary>Solves each equation, however it is arranged, for its field's rate.</summary>
internal sealed class EquationReader(Formulas formulas)
{
    private readonly IReadOnlyList<string> names = formulas.Scope.Fields;

    public static EquationSyntax Parse(Entry entry, Vocabulary names) =>
        Formulas.At(entry, () => Parser.Equation(entry.AsText("u_t = u_xx"), names));

    /// <param name="entry">The equation.</param>
    /// <param name="stated">Its left side less its right side.</param>
    /// <param name="field">Its unknown.</param>
    public Balance Read(Entry entry, Expr stated, int field)
    {
        var reader = new ConservedFormReader(field, formulas.Scope);
        Expr written = reader.InOwnTerms(stated);
        Expr residual = formulas.Check(entry, reader.Expand(written), ~Dependence.Edge);
        List<Expr> nodes = Traversal.Nodes([residual], node => node.Has(Dependence.Rate));
        if (nodes.Find(node => node is Derivative && node.Has(Dependence.Rate)) is { } mixed)
        {
            string name = names[mixed.Find<FieldRate>().First().Field];
            throw entry.Fault($"A derivative in space of {name}_t is supported only in the equation for {name} itself.",
                "Make what stands under _t an unknown with a value in [initial], "
                + $"as in \"m_t = …\" and \"m = {name} - {name}_xx\".");
        }

        Linear? form = Linear.In(new FieldRate(field), residual);
        if (form is null || form.Coefficient.Has(Dependence.Rate))
        {
            throw entry.Fault($"This equation is not linear in {names[field]}_t.",
                $"Solve it for the rate: {names[field]}_t = ….");
        }
        if (form.Coefficient.IsZero)
            return new Balance(Expr.Zero, -form.Rest, null);
        bool isNegative = Sum.Split(form.Coefficient).Coefficient < 0;
        ConservedForm? conserved = null;
        if (form.Coefficient.Has(Dependence.State) || !written.Equals(residual))
        {
            conserved = reader.Read(isNegative ? -written : written);
            if (conserved is not null)
                formulas.Check(entry, conserved.Quantity, ~Dependence.Edge);
        }
        return isNegative ? new(-form.Coefficient, form.Rest, conserved) : new(form.Coefficient, -form.Rest, conserved);
    }
}
