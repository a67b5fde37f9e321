using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>The mixed form of a problem on its grid.</summary>
internal sealed class GridMixedForm : IMixedForm
{
    // From this share of the largest capacity on, a value's error counts in full.
    private const double FullShare = 0.1;

    // An estimate needs only its first digits.
    private const double FilterTolerance = 1e-2;

    private readonly GridSystem system;
    private readonly Expr[] amounts, factors;
    private readonly PassSequence amountsPass;
    private readonly Cusp?[] cusps;
    private GridOperator? residual;
    private CoupledSolver? solver;
    private PassSequence? scaling, discounting, largest, straightening, moving;
    private State? other;
    private double weight;

    private GridMixedForm(GridSystem system)
    {
        this.system = system;
        StateVariables variables = Discretizer.Variables;
        amounts = ByUnknown(unknown => variables.IsMixed(unknown) ? OfState(variables.Amount(unknown)) : new FieldValue(unknown));
        factors = ByUnknown(unknown =>
            variables.IsMixed(unknown) ? OfState(variables.FactorOf(unknown)) : Discretizer.Mass(unknown));
        amountsPass = new PassSequence(system.Machine, 2,
            [.. amounts.Select((amount, unknown) => new KernelOutput.ToField(amount, Slot: 1, unknown))]);
        Field = Unknowns.First(variables.IsMixed);
        cusps = [.. Unknowns.Select(each =>
            variables.IsMixed(each) ? new VanishingCapacity(system.Model, each).SharpestCusp() : null)];
        RefuseTies();
    }

    public int Field { get; }

    private Discretizer Discretizer => system.Discretizer;

    private bool HasCusps => Array.Exists(cusps, cusp => cusp is not null);

    private IEnumerable<int> Unknowns => Enumerable.Range(0, system.Model.Fields.Count);

    /// <summary>Null unless some capacity may vanish.</summary>
    public static GridMixedForm? Of(GridSystem system) =>
        system.Discretizer.Variables.AreMixed ? new GridMixedForm(system) : null;

    public double SpanOf(int field) =>
        Discretizer.Variables.IsMixed(field) ? new VanishingCapacity(system.Model, field).Span() : 0;

    public void Amounts(State into, double t, State u) => amountsPass.Run(system.InWindow(t), [u, into]);

    /// <summary>A test of the fields' values for a capacity below zero; null if the field's cannot vanish.</summary>
    public Expr? IsNegative(int field) => system.Equations[field].Mixed?.Form is { } form
        ? Call.Less(Discretizer.Stencils.AtNode(form.Factor * form.Slope(field)), 0)
        : null;

    /// <summary>What one state holds more than another.</summary>
    public void Gains(State into, double t, State u, State before)
    {
        other ??= system.Vectors.NewState();
        Amounts(into, t, u);
        Amounts(other, t, before);
        system.Set(into, into - other);
    }

    public void Residual(State into, double t, State u, State rates)
    {
        residual ??= new GridOperator(system, ByUnknown(unknown =>
            Masked(unknown, Discretizer.Rates(Part.All)[unknown] - factors[unknown] * new FieldValue(unknown, slot: 1))));
        system.Set(into, residual.At(t, u, rates));
    }

    public bool Factor(double t, State u, double weight)
    {
        this.weight = weight;
        solver ??= new CoupledSolver(system, Equations());
        system.Work.Jacobians++;
        system.Work.Factorizations++;
        solver.Linearize(system.InWindow(t), u);
        return solver.Factor(weight);
    }

    public bool Floats(int field) => Discretizer.Variables.IsMixed(field) && solver?.Floats(field) == true;

    public bool Solve(State x) => Solve(x, ExactFactor.ToleranceFor(system.Settings));

    public void Straighten(State change, double t, State u)
    {
        if (!HasCusps)
            return;
        straightening ??= Multiplying(unknown => cusps[unknown]?.Slope(new FieldValue(unknown)) ?? 1);
        straightening.Run(system.InWindow(t), [u, change]);
    }

    public void Move(State into, double t, State u, double multiple, State change)
    {
        if (!HasCusps)
        {
            system.Set(into, u + multiple * change);
            return;
        }
        moving ??= new PassSequence(system.Machine, 3,
            [.. Unknowns.Select(unknown => new KernelOutput.ToField(Moved(unknown), Slot: 2, unknown))]);
        moving.Run(system.InWindow(t), [u, change, into], [multiple]);

        Expr Moved(int unknown)
        {
            Expr by = new Argument(0) * new FieldValue(unknown, slot: 1);
            return cusps[unknown]?.Moved(new FieldValue(unknown), by) ?? new FieldValue(unknown) + by;
        }
    }

    public bool Filter(State error, double t, State u, ReadOnlySpan<double> peaks)
    {
        scaling ??= Multiplying(unknown => Masked(unknown, -TwoStates.Weight * factors[unknown]));
        discounting ??= Multiplying(unknown => CapacityOf(unknown).Has(Dependence.Time | Dependence.State)
            ? Call.Min(1, Call.Abs(CapacityOf(unknown)) / (FullShare * new Argument(unknown) + 1e-300))
            : 1);
        scaling.Run(system.InWindow(t), [u, error], [weight]);
        if (!Solve(error, FilterTolerance))
            return false;
        discounting.Run(system.InWindow(t), [u, error], peaks);
        return true;
    }

    public void NoteCapacities(double t, State u, Span<double> peaks)
    {
        largest ??= new PassSequence(system.Machine, 1,
            [.. Unknowns.Select(unknown => new KernelOutput.Largest(Masked(unknown, CapacityOf(unknown))))]);
        largest.Run(system.InWindow(t), [u]);
        for (int unknown = 0; unknown < peaks.Length; unknown++)
            peaks[unknown] = Math.Max(peaks[unknown], largest.Results[unknown]);
    }

    private bool Solve(State x, double tolerance)
    {
        system.Work.Solves++;
        system.Machine.Wavefront.Flush();
        return solver!.Solve(x, tolerance);
    }

    /// <summary>A pass that multiplies a second state by formulas of the first.</summary>
    private PassSequence Multiplying(Func<int, Expr> factor) => new(system.Machine, 2,
        [.. Unknowns.Select(each => new KernelOutput.ToField(factor(each) * new FieldValue(each, slot: 1), Slot: 1, each))]);

    private EquationSet Equations()
    {
        Expr[] rows = Rows(Part.All);
        bool isWide = (system.Structure.SpaceOrder > 2 && system.Grid.Dimensions > 1)
            || system.Structure.IsSpectral || system.Structure.Convolves;
        Expr[]? sparse = isWide ? Rows(Discretizer.Sparse(Part.All) with { Unlimited = true }) : null;
        return new EquationSet(new Subspace(system, [.. Unknowns]), rows, sparse)
        {
            Masses = ByUnknown(unknown => Masked(unknown, IsInRow(unknown) ? 0 : CapacityOf(unknown))),

            // A full field's level is left to the scheme, but only while it floats: otherwise its mean would be held.
            IsFree = unknown => Floats(unknown) || system.Constraints?.Moving?.IsFree(unknown) == true,
        };
    }

    private Expr[] Rows(Terms terms) => ByUnknown(unknown => Masked(unknown,
        Discretizer.Rates(terms)[unknown] - (IsInRow(unknown) ? TwoStates.Weight * factors[unknown] * amounts[unknown] : 0)));

    private Expr CapacityOf(int unknown) => factors[unknown] * amounts[unknown].Partial(new FieldValue(unknown));

    // An amount that holds other fields has more than a diagonal in the Jacobian.
    private bool IsInRow(int unknown) => !factors[unknown].Has(Dependence.State) && !amounts[unknown].Has(Dependence.Nonlocal)
        && amounts[unknown].Find<FieldValue>().Any(value => value.Field != unknown);

    private Expr Masked(int unknown, Expr value) => Discretizer.Values.Masked(unknown, value);

    private Expr OfState(Expr value) =>
        ScalarReads.Once([Discretizer.Variables.OfState(value)], system.Model, Discretizer.Stencils)[0];

    private Expr[] ByUnknown(Func<int, Expr> value) => [.. Unknowns.Select(value)];

    // A tie shares a half cell's rate between two fields, in the ratio of their capacities.
    private void RefuseTies()
    {
        foreach (Equation equation in system.Equations)
        {
            foreach (Side side in Discretizer.Stencils.Walls.Sides)
            {
                Equation? mixed = Discretizer.Ties.Of(equation, side).SelectMany(tie => (Equation[])[equation, tie.Held])
                    .FirstOrDefault(tied => tied.Mixed is not null);
                if (mixed is null)
                    continue;
                throw new ProblemException(system.Model.PlaceOf("boundary"),
                    $"The capacity of {mixed.Stated.Name} may be zero, so on {system.Model.NameOf(side)} it cannot share "
                    + "a flux with a field whose value is given there.", "Write the exchange with a transfer coefficient.");
            }
        }
    }
}
