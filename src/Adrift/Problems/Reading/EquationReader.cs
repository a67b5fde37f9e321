using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>
/// An equation as Capacity * u_t = Terms, and in conservation form if that says more. A constraint has no capacity.
/// </summary>
internal sealed record Balance(Expr Capacity, Expr Terms, ConservedForm? Conserved);

/// <summary>Solves each equation, however it is arranged, for its field's rate.</summary>
internal sealed class EquationReader(IReadOnlyList<Entry> entries, Formulas formulas)
{
    private readonly IReadOnlyList<string> names = formulas.Scope.Fields;

    public static EquationSyntax Parse(Entry entry, Vocabulary names) =>
        Formulas.At(entry, () => Parser.Equation(entry.AsText("u_t = u_xx"), names));

    public static SyntaxException MixedRate(string field, int offset) => new(offset,
        $"A derivative in space of {field}_t is not supported.", $"Leave the term out: only a capacity may multiply {field}_t.");

    public Balance[] Read(EquationSyntax[] equations)
    {
        var balances = new Balance[equations.Length];
        for (int field = 0; field < balances.Length; field++)
            balances[field] = Read(entries[field], equations[field], field);
        return balances;
    }

    /// <summary>Replaces other fields' rates, as in c_t + q_t = c_xx, with what their equations make them.</summary>
    public Balance WithoutOtherRates(int field, Balance[] balances, Kinetics kinetics)
    {
        Balance balance = balances[field];
        if (balance.Conserved is not { } form)
            return balance with { Terms = Substitute(balance.Terms) };
        form = form with { Terms = Substitute(form.Terms), HasChainRuleForm = balance.Terms.Find<FieldRate>().All(IsKnown) };
        return balance with { Terms = form.HasChainRuleForm ? Substitute(balance.Terms) : form.Terms, Conserved = form };

        Expr Substitute(Expr terms)
        {
            if (!terms.Has(Dependence.Rate))
                return terms;
            terms = terms.Replace(node => node is FieldRate rate ? RateOf(rate) : node.Has(Dependence.Rate) ? null : node);
            return formulas.Check(entries[field], terms, ~Dependence.Rate);
        }

        // The rate of a field that moves is not its equation's on the boundary, and would change what flux() means.
        bool IsKnown(FieldRate rate) =>
            !balances[rate.Field].Terms.Has(Dependence.Rate | Dependence.Derivative) && !kinetics.IsSpecies(rate.Field)
            && !balances[rate.Field].Capacity.IsZero;

        Expr RateOf(FieldRate rate)
        {
            string other = names[rate.Field];
            if (!IsKnown(rate))
            {
                throw entries[field].Fault(
                    $"This equation has both {names[field]}_t and {other}_t, but {other} moves or is in reactions.",
                    $"Replace {other}_t with the terms that it equals.");
            }
            return balances[rate.Field].Terms / balances[rate.Field].Capacity;
        }
    }

    private Balance Read(Entry entry, EquationSyntax equation, int field)
    {
        var reader = new ConservedFormReader(field, formulas.Scope);
        Expr stated = formulas.Residual(entry, equation);
        Expr written = reader.InOwnTerms(stated);
        Expr residual = formulas.Check(entry, reader.Expand(written), ~Dependence.Edge);
        List<Expr> nodes = Traversal.Nodes([residual], node => node.Has(Dependence.Rate));
        if (nodes.Find(node => node is Derivative && node.Has(Dependence.Rate)) is { } mixed)
            throw entry.Fault(MixedRate(names[mixed.Find<FieldRate>().First().Field], 0));

        Linear? form = Linear.In(new FieldRate(field), residual);
        if (form is null || form.Coefficient.Has(Dependence.Rate))
        {
            throw entry.Fault($"This equation is not linear in {names[field]}_t.",
                $"Solve it for the rate: {names[field]}_t = ….");
        }
        if (form.Coefficient.IsZero)
            return new Balance(Expr.Zero, -QuantityRate.Expand(stated), null);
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
