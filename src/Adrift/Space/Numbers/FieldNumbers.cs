using Adrift.Equations;
using Adrift.Expressions;

namespace Adrift.Space;

/// <summary>The derivative in time of a scalar or a number from the fields. A wall whose value follows that stores it.</summary>
internal sealed class NumberRate(Expr number)
    : Symbol(Fingerprint.Of("rate of a number"), Dependence.Time | Dependence.Nonlocal, number.Id)
{
    public Expr Number => number;
}

/// <summary>Turns the numbers that formulas take from the fields into reductions over the grid.</summary>
/// <remarks>
/// A number may depend on itself. An integral covers the wall whose value it sets, and the flux into a bath fills a half cell
/// that follows the bath. So each is first defined with the numbers that it reads left as symbols, and those that read one
/// another are then solved for together.
/// </remarks>
/// <param name="discretizer">The discretisation.</param>
/// <param name="terms">All terms, with the stencils that these numbers use.</param>
internal sealed class FieldNumbers(Discretizer discretizer, Terms terms)
{
    private readonly Dictionary<Expr, Expr> values = [];

    // The fluxes that read themselves through a jump, before any switch was eased.
    private readonly HashSet<Integral> switched = [];
    private Readings? readings;
    private bool keepsSymbols;

    /// <summary>Whether a point's nodes were chosen for the parameters' present values.</summary>
    public bool DependOnParameters { get; set; }

    /// <summary>Whether numbers are being defined, so that those which they read stay symbols.</summary>
    public bool KeepsSymbols => keepsSymbols;

    private Readings Readings => readings ??= new Readings(discretizer, terms);

    private Patch FirstNode => field ??= Patch.FirstNode(discretizer.Stencils.Grid);

    /// <summary>What stands for an <see cref="Integral"/>, a <see cref="NumberRate"/> or a scalar; null for all else.</summary>
    /// <remarks>A <see cref="Convolution"/> is given too, as it is at an offset.</remarks>
    public Expr? ValueOf(Expr symbol, Offset at = default)
    {
        if (symbol is Convolution convolution)
            return discretizer.Convolutions.Place(convolution, discretizer.StencilsFor(terms), at);

        // Every node holds a copy of a scalar. If each read its own, the copies would have modes of their own, which may grow.
        if (symbol is ScalarValue scalar)
            return FirstNode.Total(new FieldValue(scalar.Field));
        if (!IsNumber(symbol))
            return null;
        if (keepsSymbols)
            return symbol;
        if (!values.ContainsKey(symbol))
            SolveFrom(symbol);
        return values[symbol];
    }

    /// <summary>An expression with its numbers and scalars discretised, and all else as it was.</summary>
    public Expr Resolve(Expr value, Offset at = default) => value.Has(Dependence.Nonlocal)
        ? value.Replace(node => node.Has(Dependence.Nonlocal) ? ValueOf(node, at) : node)
        : value;

    /// <summary>
    /// A uniform formula's integral over an instant in which the walls' nodes leap, since what they gain has come through the
    /// walls. It is zero unless the formula reads the flux of a field that is held there, or tied to one that is.
    /// </summary>
    /// <param name="formula">A continuous formula. It is taken to be linear in the fluxes.</param>
    /// <param name="gain">For a field, what a state gains for it at a node, as an expression of node values.</param>
    public Expr Impulse(Expr formula, Func<int, Expr> gain) => Resolve(Sum.Of(formula.Find<Integral>().Select(number =>
    {
        Expr crossed = Readings.Impulse(number, gain);
        return crossed.IsZero ? crossed : formula.Partial(number) * crossed;
    })));

    /// <summary>Must be called when the stencils change.</summary>
    public void Forget()
    {
        values.Clear();
        readings = null;
    }

    private static bool IsNumber(Expr node) => node is Integral or NumberRate;

    private static List<Expr> NumbersIn(Expr value) =>
        Traversal.Nodes([value], node => node.Has(Dependence.Nonlocal)).FindAll(IsNumber);

    private Expr WithSymbols(Func<Expr> build)
    {
        keepsSymbols = true;
        try
        {
            return build();
        }
        finally
        {
            keepsSymbols = false;
        }
    }

    /// <summary>Finds the value of a number, and of all that it reads.</summary>
    private void SolveFrom(Expr wanted)
    {
        List<Expr> numbers = [wanted];
        var reads = new List<List<Expr>>();
        for (int i = 0; i < numbers.Count; i++)
        {
            reads.Add(NumbersIn(WithSymbols(() => Readings.Definition(numbers[i]))));
            numbers.AddRange([.. reads[i].Except(numbers).Where(other => !values.ContainsKey(other))]);
        }
        int[] groups = Coupling.Groups(numbers.Count, (row, column) => reads[row].Contains(numbers[column]));
        SolveGroup(groups[0]);

        void SolveGroup(int group)
        {
            int[] members = [.. Enumerable.Range(0, numbers.Count).Where(i => groups[i] == group)];
            Expr[] unknowns = Array.ConvertAll(members, member => numbers[member]);
            foreach (Expr other in members.SelectMany(member => reads[member]).Except(unknowns))
            {
                if (!values.ContainsKey(other))
                    SolveGroup(groups[numbers.IndexOf(other)]);
            }
            Expr[] definitions = WithKnownValues(Array.ConvertAll(unknowns, Readings.Definition));
            bool isLoop = members.Length > 1 || reads[members[0]].Contains(unknowns[0]);
            Expr[] solution = isLoop ? SolveLoop(unknowns, definitions) : definitions;
            for (int i = 0; i < unknowns.Length; i++)
                values[unknowns[i]] = solution[i];
        }
    }

    private Expr[] WithKnownValues(Expr[] definitions) =>
        Traversal.Replace(definitions, node => node.Has(Dependence.Nonlocal) ? values.GetValueOrDefault(node) : node);

    private Expr[] SolveLoop(Expr[] unknowns, Expr[] definitions)
    {
        var loop = new NumberLoop(unknowns, definitions);
        if (loop.IsLinear)
            return loop.Solve();

        // Newton's method would leap back and forth over the ramp of a switch that slides.
        if (loop.Jumps)
            switched.UnionWith(unknowns.OfType<Integral>().Where(number => number.Integrand.Has(Dependence.Edge)));
        if (discretizer.MaySlide && unknowns.OfType<Integral>().FirstOrDefault(switched.Contains) is { } flux)
        {
            throw new Regions(discretizer).Fault(flux,
                "works a switch that changes that same flux at once, in the wall's half cell.",
                "In the switch, write the flux with its derivative, as in -D*u_n.");
        }
        Expr[] stored = Array.ConvertAll(unknowns, unknown => WithSymbols(() => Readings.Guess(unknown)));
        Expr[] guess = Traversal.Replace(stored, node => IsNumber(node) ? values.GetValueOrDefault(node) ?? Expr.Zero : null);

        // To a Jacobian's border, all the steps' sums are then one number.
        return Array.ConvertAll(loop.SolveFrom(guess), FirstNode.Total);
    }
}
