using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// The algebraic fields that are formulas of the fields with a rate, such as a chemical potential. The factors by axes put the
/// formula in the field's place, and so see the higher derivative that it hides. As with any mixed derivative, what one axis's
/// terms take through another's is in no factor.
/// </summary>
internal sealed class InlinedFormulas
{
    private readonly GridSystem system;
    private readonly ConstrainedTerms terms;
    private readonly HashSet<int> fields;

    public InlinedFormulas(GridSystem system, GridConstraints constraints)
    {
        this.system = system;
        terms = constraints.Terms;
        IEnumerable<int> formulas = constraints.Moving!.Blocks
            .Where(block => block.IsFormula)
            .Select(block => block.Space.Unknowns[0]);
        fields = [.. formulas.Where(ReadsOnlyFieldsWithRates)];

        // The entries' values would read past the ghosts.
        Offset ghosts = system.Machine.Layout.Ghosts;
        IEnumerable<JacobianEntry> entries = Jacobian.Of(In(terms.Differential(Part.All), Part.All));
        if (Offset.Max(Jacobian.Reach(entries.Select(entry => entry.Value)), ghosts) != ghosts)
            fields.Clear();
    }

    public bool Has(int field) => fields.Contains(field);

    /// <summary>Rates with the formulas put in, each with its pointwise terms and those in some parts.</summary>
    public Expr[] In(Expr[] rates, Part parts) => fields.Count == 0 ? rates : terms.WithFixed(Traversal.Replace(rates, node =>
        node switch
        {
            FieldValue value when Has(value.Field) => FormulaAt(value, parts | Part.Reaction),
            Nonlocal => node,
            _ => node.Has(Dependence.State) ? null : node,
        }));

    private bool ReadsOnlyFieldsWithRates(int field) => !system.Model.IsScalar(field) && !system.Structure.IsSpectral
        && system.Equations[field].Terms.TrueForAll(term => !term.Value.Has(Dependence.Nonlocal)
            && term.Value.Find<FieldValue>().All(read =>
                read.Field == field || !(terms.Moves(read.Field) || system.Model.IsScalar(read.Field))));

    private Expr FormulaAt(FieldValue value, Part parts)
    {
        Equation equation = system.Equations[value.Field];
        Expr chosen = Sum.Of(equation.Terms.Where(term => parts.HasFlag(term.Part)).Select(term => term.Value));
        Expr formula = -chosen.Replace(equation.Unknown, 0) / equation.Reaction.Partial(equation.Unknown);
        Discretizer discretizer = system.Discretizer;
        Expr placed = discretizer.Stencils.AtNode(formula, value.Offset);
        return discretizer.Variables.OfState(discretizer.Values.Imposed(value.Field, value.Offset).Replace(value, placed));
    }
}
