using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// Puts initial values and the values of events on the grid, so that the nodes hold the amounts that were stated.
/// </summary>
internal sealed class StatedValues(GridSystem system)
{
    private readonly TiedStart ties = new(system);
    private readonly WallImpulses? impulses = WallImpulses.Of(system);

    /// <summary>The initial values, with the numbers that they take from one another put in.</summary>
    public IReadOnlyList<Expr> Initial { get; private set; } = [.. system.Model.Fields.Select(field => field.Initial.Value)];

    public bool HasTies => ties.Exist;

    /// <summary>What makes a state meet the interfaces' conditions; null if there is nothing to do.</summary>
    public InterfaceStart? Interfaces { get; } = system.Discretizer.Interfaces is null ? null : InterfaceStart.Of(system);

    /// <summary>Null if no scalar reads the flux through a wall with a given value.</summary>
    public WallImpulses? Impulses => impulses;

    private Stencils Stencils => system.Discretizer.Stencils;

    /// <summary>Assigns the initial values. The value conditions are still to be imposed.</summary>
    public void Start(State into)
    {
        double start = system.Model.Time.Start;
        Initial = InitialNumbers.Resolve(system, into, formulas => AssignMeans(into, formulas, start, into));
        Assign(into, Initial, start, into);
    }

    /// <summary>Assigns the fields' values. The value conditions are still to be imposed.</summary>
    public void Assign(State into, IReadOnlyList<Expr?> formulas, double t, State u)
    {
        AssignMeans(into, formulas, t, u);
        if (impulses is null)
            ties.Settle(t, into);
        else
            impulses.Settle(ties, t, into);
    }

    /// <summary>What that assigns to each field at a node, before any ties are settled.</summary>
    public Expr[] AtNodes(IReadOnlyList<Expr?> formulas, double t) =>
    [
        .. Means(formulas, t).Select((mean, field) => PointwisePasses.AtNode(system.Discretizer, mean ?? new FieldValue(field))),
    ];

    /// <summary>Imposes the value conditions where the walls' nodes leap, and counts what they gain for the scalars.</summary>
    /// <returns>The scalar that has no value which agrees with the walls', if there is one.</returns>
    public Fault? Impose(double t, State u)
    {
        if (impulses is not null)
            return impulses.Impose(t, u);
        Interfaces?.Settle(t, u);
        system.Impose(t, u);
        return null;
    }

    /// <summary>The same for the initial state.</summary>
    /// <exception cref="ProblemException">A scalar has no value that agrees with the walls'.</exception>
    public void ImposeAtStart(State initial)
    {
        if (Impose(system.Model.Time.Start, initial) is not { } fault)
            return;
        FieldModel scalar = system.Model.Fields[fault.Field];
        throw new ProblemException(scalar.Where,
            $"A wall's value jumps at the start, and {scalar.Name} with it, but {fault.Cause}.",
            "Check the sign of the flux in its equation, or start the field at the wall's value.");
    }

    /// <summary>
    /// Mends an initial state that holds conserved quantities. In a cell that a jump cuts, the quantity of the mean value is not
    /// the mean of the quantity: half ice and half water hold half the latent heat.
    /// </summary>
    /// <param name="initial">The state.</param>
    /// <param name="quantityOf">What it holds for a field; null if that is the field itself.</param>
    public void AverageQuantities(State initial, Func<int, Expr?> quantityOf)
    {
        var held = new Expr?[system.Equations.Count];
        for (int field = 0; field < held.Length; field++)
        {
            if (quantityOf(field) is not { } quantity
                || !quantity.Find<FieldValue>().Any(value => IsAveraged(AtStart(value))))
                continue;
            Expr start = AtStart(quantity);
            Expr mean = Stencils.Means.Over(Support.Volume, start);
            var own = new FieldValue(field);
            held[field] = OrOnDynamicWalls(Call.If(Call.Of(Function.Equal, mean, start), own, mean), field, own);
        }
        if (Array.Exists(held, formula => formula is not null))
            system.Assign(initial, held, system.Model.Time.Start, initial);

        bool IsAveraged(Expr formula) => !Stencils.Means.Over(Support.Volume, formula).Equals(formula);
    }

    /// <summary>An event's value inside the quantity that its equation conserves, if that is not linear in the field.</summary>
    public static Expr AsConserved(Equation equation, Expr value)
    {
        Expr? slope = equation.Conserved?.Form.Slope(equation.Field);
        return slope?.Contains(equation.Unknown) == true ? value * slope.Replace(equation.Unknown, value) : value;
    }

    private void AssignMeans(State into, IReadOnlyList<Expr?> formulas, double t, State u) =>
        system.Assign(into, Means(formulas, t), t, u);

    private Expr?[] Means(IReadOnlyList<Expr?> formulas, double t)
    {
        var means = new Expr?[formulas.Count];
        for (int field = 0; field < means.Length; field++)
        {
            if (formulas[field] is { } formula)
                means[field] = Mean(ScalarCopies.AsFields(formula), system.Equations[field], t);
        }
        return means;
    }

    private Expr AtStart(Expr formula) => formula
        .Replace(node => node is FieldValue value ? Initial[value.Field] : null)
        .Replace(Time.Now, system.Model.Time.Start);

    private Expr Mean(Expr formula, Equation equation, double t)
    {
        CellMeans means = Stencils.Means;
        Expr now = formula.Has(Dependence.Time) ? formula.Replace(Time.Now, t) : formula;
        if (!means.IsRough(now))
            return formula;
        Expr mean = means.Over(Support.Volume, now);
        if (mean.Equals(now))
            return formula;

        // What a volume holds is its capacity times the field.
        Expr capacity = equation.Conserved?.Form.Slope(equation.Field) ?? equation.Capacity;
        capacity *= new WeightedMeans(equation, Stencils).Weight;
        capacity = Product.Split(capacity, factor => means.IsRough(factor) && means.Roughness.IsFixed(factor)).Chosen;
        if (capacity is not Constant)
            mean = means.Over(Support.Volume, capacity * now) / means.Over(Support.Volume, capacity);
        return OrOnDynamicWalls(mean, equation.Field, now);
    }

    // Under a dynamic condition the node holds a value of the wall's own.
    private Expr OrOnDynamicWalls(Expr elsewhere, int field, Expr onWall)
    {
        foreach (Side side in Stencils.Walls.Sides)
        {
            if (Stencils.Walls[field, side]?.Kind == ConditionKind.Dynamic)
                elsewhere = Call.If(new Edge(side), onWall, elsewhere);
        }
        return elsewhere;
    }
}
