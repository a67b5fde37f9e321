using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// The terms of a problem with constraints, in the two forms that schemes take: as they are, M y' = F, and reduced to an ordinary
/// differential equation. A choice of terms never divides a constraint.
/// </summary>
internal sealed class ConstrainedTerms
{
    private readonly GridSystem system;
    private readonly GridConstraints constraints;
    private readonly Dictionary<int, Expr[]> known = [];
    private readonly Dictionary<int, GridOperator> unreduced = [];

    // The constraints as they were stated, before any switch is eased; and the same with narrow stencils, if they are wide.
    private readonly Expr[] residuals;
    private readonly Expr[]? sparseResiduals;

    public ConstrainedTerms(GridSystem system, GridConstraints constraints)
    {
        this.system = system;
        this.constraints = constraints;
        residuals = Residuals(Part.All);
        if (Discretizer.Sparse(Part.All).Differenced)
            sparseResiduals = Residuals(Discretizer.Sparse(Part.All));
    }

    /// <summary>The diagonal of M. A fixed unknown is as one whose rate is zero.</summary>
    public Expr[] Masses => field ??= ByUnknown(unknown => Moves(unknown) ? Discretizer.Mass(unknown) : Expr.One);

    private Discretizer Discretizer => system.Discretizer;

    /// <summary>Whether an unknown is algebraic and changes in time.</summary>
    public bool Moves(int unknown) => system.Model.Fields[unknown].IsAlgebraic && constraints.Fixed?.Has(unknown) != true;

    /// <summary>Expressions of a state, with the fixed unknowns read as data.</summary>
    public Expr[] WithFixed(Expr[] expressions) => constraints.Fixed?.AsData(expressions) ?? expressions;

    /// <summary>The constraints of some algebraic unknowns, which are zero at the nodes that a condition holds.</summary>
    public EquationSet ConstraintsOn(int[] unknowns)
    {
        var space = new Subspace(system, unknowns);
        Expr[] rows = WithFixed(space.Select(residuals));
        return new EquationSet(space, rows, IsWide(space, rows) ? WithFixed(space.Select(sparseResiduals ?? residuals)) : null);
    }

    /// <summary>The rates of y, with zero where M is.</summary>
    public Expr[] Differential(Terms terms)
    {
        if (known.TryGetValue(terms.Key, out Expr[]? rates))
            return rates;
        return known[terms.Key] = WithFixed(constraints.WithRates(Discretizer.Rates(terms)));
    }

    /// <summary>F of M y' = F.</summary>
    public GridOperator Unreduced(Terms terms)
    {
        if (!unreduced.TryGetValue(terms.Key, out GridOperator? found))
            unreduced[terms.Key] = found = new GridOperator(system, Whole(terms));
        return found;
    }

    /// <summary>The same with M - shift J.</summary>
    public ImplicitTerms Implicit(Terms terms) =>
        new(Unreduced(terms), new MassFactor(system, constraints, terms), IsLinear: false);

    /// <summary>The equations of all unknowns but the fixed ones, with M.</summary>
    public EquationSet Coupled(Terms terms)
    {
        int[] unknowns = [.. Enumerable.Range(0, Masses.Length).Where(unknown => constraints.Fixed?.Has(unknown) != true)];
        var space = new Subspace(system, unknowns);
        Expr[] rows = space.Select(Whole(terms));
        Expr[]? sparse = IsWide(space, rows) ? space.Select(Whole(Discretizer.Sparse(terms) with { Unlimited = true })) : null;
        return new EquationSet(space, rows, sparse)
        {
            Masses = space.Select(Masses),
            IsFree = constraints.Moving!.IsFree,
            IsShared = constraints.Moving.IsShared,
        };
    }

    private Expr[] Whole(Terms terms)
    {
        Expr[] rates = Differential(terms);
        Expr[] stated = WithFixed(terms.Differenced ? sparseResiduals! : residuals);
        return ByUnknown(unknown => Moves(unknown) ? rates[unknown] + stated[unknown] : rates[unknown]);
    }

    // A line's band holds a stencil of any width.
    private bool IsWide(Subspace space, Expr[] rows)
    {
        List<Expr> nodes = Traversal.Nodes(rows);
        if (nodes.Exists(node => node is Nonlocal and not Reduction && space.IsReadBy(node)))
            return true;
        return system.Structure.SpaceOrder > 2 && system.Grid.Dimensions > 1
            && nodes.Exists(node => node is FieldValue read && read.Offset != default && space.IndexOf(read.Field) >= 0);
    }

    private Expr[] Residuals(Terms terms)
    {
        Expr[] rates = Discretizer.Rates(terms);
        return ByUnknown(unknown => Call.If(Discretizer.Mass(unknown), 0, rates[unknown]));
    }

    private Expr[] ByUnknown(Func<int, Expr> value) => [.. Enumerable.Range(0, system.Model.Fields.Count).Select(value)];
}
