using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>Reads the list of equations as a whole, into a balance for each unknown.</summary>
internal sealed class BalanceReader
{
    private readonly Formulas formulas;
    private readonly IReadOnlyList<Entry> listed;
    private readonly EquationSyntax?[] equations;
    private readonly Expr[] residuals;
    private readonly List<JoinedEquation> joined = [];
    private OtherRates? others;

    /// <param name="formulas">The problem's formulas, with all its unknowns declared.</param>
    /// <param name="listed">The equations, in the order of the file.</param>
    /// <param name="parsed">Their syntax.</param>
    /// <param name="order">For each unknown, the place of the equation that was first guessed for it.</param>
    public BalanceReader(Formulas formulas, IReadOnlyList<Entry> listed, EquationSyntax[] parsed, int[] order)
    {
        this.formulas = formulas;
        this.listed = listed;
        Order = order;
        equations = new EquationSyntax?[order.Length];
        residuals = new Expr[order.Length];
        for (int unknown = 0; unknown < order.Length; unknown++)
        {
            int rate = Scope.RateOf(unknown);
            equations[unknown] = rate < 0 ? parsed[order[unknown]] : null;
            residuals[unknown] = equations[unknown] is { } equation
                ? formulas.Residual(listed[order[unknown]], equation)
                : new FieldRate(unknown) - Scope[Scope.Fields[rate]]!.OnlyPart!;
        }
    }

    /// <summary>For each unknown, the place of its equation in the list.</summary>
    public int[] Order { get; private set; }

    private Scope Scope => formulas.Scope;

    private Entry[] Entries => Array.ConvertAll(Order, place => listed[place]);

    /// <param name="kinetics">What the reactions add.</param>
    /// <param name="initial">The initial values.</param>
    /// <param name="conditions">Each unknown's conditions, through which a scalar may act.</param>
    public Balance[] Read(Kinetics kinetics, Entry? initial, Func<Condition?[][]> conditions)
    {
        foreach (SplitEquation split in Scope.SplitEquations)
            joined.Add(new JoinedEquation(formulas, split, Entries, residuals, Array.LastIndexOf(Order, split.Place)));
        bool isPlain = true;
        for (int unknown = 0; unknown < residuals.Length; unknown++)
            isPlain &= HasOnlyItsOwnRate(unknown);
        int[]? places = null;
        if (!isPlain)
        {
            new Definitions(formulas, Entries, initial).Apply(residuals, equations);
            places = new Pairing(Scope, Entries, Array.ConvertAll(residuals, QuantityRate.Expand), conditions, kinetics).Places();
            Order = Array.ConvertAll(places, place => Order[place]);
        }
        Entry[] entries = Entries;
        var reader = new EquationReader(formulas);
        var balances = new Balance[entries.Length];
        for (int unknown = 0; unknown < balances.Length; unknown++)
            balances[unknown] = reader.Read(entries[unknown], residuals[places?[unknown] ?? unknown], unknown);
        if (isPlain)
            return balances;
        others = new OtherRates(entries, formulas, balances, kinetics);
        return [.. balances.Select((_, unknown) => others.Without(unknown))];
    }

    /// <summary>Adds the conditions that follow from the given ones.</summary>
    public void Complete(FieldModel[] fields, RateConditions rates, Func<WallDefinitions> definitions)
    {
        foreach (JoinedEquation equation in joined)
            equation.Complete(fields);
        if (Array.Exists(fields, WallDefinitions.IsDefinition))
            definitions().Complete(fields, Entries);
        rates.Complete(fields);
        others?.AddWallConditions(fields, rates.RateOf);
    }

    /// <summary>Makes the checks that need all of the problem's formulas to be bound.</summary>
    public void CheckFluxes() => others?.CheckFluxes();

    private bool HasOnlyItsOwnRate(int unknown)
    {
        List<Expr> nodes = Traversal.Nodes([QuantityRate.Expand(residuals[unknown])], node => node.Has(Dependence.Rate));
        return nodes.FindAll(node => node is FieldRate) is [FieldRate only] && only.Field == unknown;
    }
}
