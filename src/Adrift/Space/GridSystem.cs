using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Parallel;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>The semi-discrete system of a problem on its grid: a discretiser's expressions, compiled for a machine.</summary>
internal sealed class GridSystem : SemiDiscreteSystem, IDisposable
{
    private readonly Dictionary<int, GridOperator> operators = [];
    private readonly PointwisePasses passes;
    private readonly MassMatrix? mass;
    private readonly StateConversion? conversion;
    private RateBounds? bounds;
    private Ringing? ringing;
    private double[] startRates;

    /// <summary>Builds the system and checks the problem against its grid and its initial state.</summary>
    /// <exception cref="ProblemException">The problem cannot be solved as it stands.</exception>
    public GridSystem(Model model, int threads = 1, int? lanes = null, Ranks? ranks = null, Thresholds? thresholds = null)
        : base(Conservation.Settle(FourierAxes.OnRanks(model, ranks)), NewGrid(FourierAxes.OnRanks(model, ranks), ranks))
    {
        Discretizer = new Discretizer(Model, Grid);
        Discretizer.Stencils.Walls.Leg.InWindow = InWindow;
        Machine = new Machine(NewLayout(ranks ?? Ranks.Alone, thresholds?.StridesOf), threads, lanes, thresholds, ranks);
        try
        {
            Vectors = new VectorSpace(Machine, model.Fields.Count) { FirstScalar = model.FieldCount() };
            if (Machine.Layout.Partition is { } partition)
                Gather = new Gather(partition, Grid, Machine.Ranks, Machine.Thresholds.GatheredValues);
            Solution = Vectors.NewState();
            Probe = new Probe(this);
            passes = new PointwisePasses(this);
            if (!Discretizer.Variables.AreFields)
            {
                conversion = new StateConversion(this);
                Inversions = new InversionPass(this);
            }
            MixedForm = GridMixedForm.Of(this);
            Discretizer.ResolveStencils(LargestAtStart);
            Structure = Discretizer.Describe();
            Scales = new FieldScales(Vectors, Settings.Tolerance, Model.Fields);
            Norm = new ErrorNorm(this, Machine, conversion is null ? Discretizer.Values.Change : conversion.CountedChange);
            Inspector = new GridInspector(this);
            if (model.HasDomain && model.HasScalars())
                Vectors.WeighScalars = () => Scales.WeighScalars(Inspector.InfluencesOnScalars());

            Constraints = GridConstraints.Of(this);
            mass = Constraints is { Move: true } ? new MassMatrix(this, Constraints.Terms.Masses) : null;

            SetInitialState();
            Discretizer.ResolveSwitches(LargestAtStart);
            Leaps = LeapCheck.Of(this);
            startRates = CheckStart();
        }
        catch
        {
            Machine.Dispose();
            throw;
        }
    }

    public Discretizer Discretizer { get; }

    public Machine Machine { get; }

    public VectorSpace Vectors { get; }

    public Probe Probe { get; }

    /// <summary>Null if a state holds the fields themselves.</summary>
    public InversionPass? Inversions { get; }

    public StatedValues Stated => field ??= new StatedValues(this);

    public Pool Pool { get; } = new();

    /// <summary>Brings a state's rows to the first rank; null unless ranks share the grid.</summary>
    public Gather? Gather { get; }

    public override IReadOnlyList<Equation> Equations => Discretizer.Equations;

    public override Waves Waves => Discretizer.Waves;

    public override Structure Structure { get; }

    public override State Solution { get; }

    public override GridMixedForm? MixedForm { get; }

    public override FieldScales Scales { get; }

    public override ErrorNorm Norm { get; }

    public override IInspector Inspector { get; }

    public override GridConstraints? Constraints { get; }

    public override bool MaySlide => Discretizer.MaySlide;

    public override ILeapCheck? Leaps { get; }

    public override IClassicalStencils ClassicalStencils => new ClassicalStencils(this);

    public override IExponentials Exponentials => new GridExponentials(this);

    public override GridSpectra? Spectra => Structure.IsSpectral ? field ??= new GridSpectra(this) : null;

    public override IReadOnlyList<double> StartRates => startRates;

    public override IReadOnlyList<string> Warnings =>
    [
        .. Model.Warnings, .. new DataChecks(Discretizer).Warnings(), .. HighOrderGrid.Warnings(Model, Grid),
        .. Discretizer.Convolutions.Warnings(), .. Grid.Cut?.Warnings ?? [],
    ];

    public override State NewState() => Pool.Take(nameof(State), Part.None, Vectors.NewState);

    public override void Set(State into, in Combination sum) => Vectors.Set(into, sum);

    public override double Dot(State a, State b) => Vectors.Dot(a, b);

    // A constraint is solved over the whole grid in each stage, so no pass can wait for the next.
    public override StageScope Stages() =>
        new(Constraints is { Move: true } ? new Wavefront.Scope(Machine.Wavefront) : Machine.Wavefront.Open(Solution.Fields));

    public override Combination Mass(in Combination sum) => mass is null || sum.Count == 0 ? sum : mass.Times(sum);

    public override GridOperator Operator(Terms terms)
    {
        if (terms.Parts.Has(Structure.Parts & Part.Advection))
            Norm.Positivity.NoteStencil(terms.Advection ?? Settings.Advection);
        if (!operators.TryGetValue(terms.Key, out GridOperator? known))
        {
            operators[terms.Key] = known = Constraints is { Move: true }
                ? new ReducedOperator(this, Constraints, terms)
                : new GridOperator(this, RatesOf(terms));
        }
        return known;
    }

    public override IFactor Factor(Terms terms) => Pool.Take(nameof(Factor), terms, () => NewFactor(terms));

    public override ImplicitTerms Implicit(Terms terms)
    {
        Operator rates = Operator(terms);
        if (Constraints is { Move: true })
            return Pool.Take(nameof(Implicit), terms, () => Constraints.Terms.Implicit(terms));

        return new ImplicitTerms(rates, Factor(terms), IsLinear: SolvesByLines(terms) && !IsMatrixFree(terms) && rates.IsAffine);
    }

    public override IFactor AxisFactors(Terms terms) => Pool.Take(nameof(AxisFactors), terms, () =>
    {
        IFactor byAxes = BorderedFactor.Around(this, new AxisFactorization(this, terms, Work), RatesOf(terms));
        return Constraints is { Move: true }
            ? new ReducedFactor(this, Constraints, new CouplingFactor(this, Constraints, terms, byAxes))
            : byAxes;
    });

    public override SteadyEquations SteadyEquations() =>
        Pool.Take(nameof(SteadyEquations), Part.All, () => SteadyJacobian.EquationsOf(this));

    public override INumbers Numbers(IReadOnlyList<Expr> formulas) => new GridNumbers(this, formulas);

    public override Rates Rates(double t, State u) => Constraints?.Spectrum?.AddTo(OwnRates(t, u)) ?? OwnRates(t, u);

    /// <summary>The same without what comes through constraints.</summary>
    public Rates OwnRates(double t, State u) => (bounds ??= new RateBounds(this)).At(InWindow(t), u);

    public override ISmearing NewSmearing() => Pool.Take(nameof(Smearing), Part.Advection, () => new Smearing(this));

    public override void Impose(double t, State u) => passes.Impose(InWindow(t), u);

    public override Fault? ImposeAtJump(double t, State u) => Stated.Impose(t, u);

    public override void ShareLeaps(double t, State u, State spare)
    {
        if (Stated.HasTies && Change(spare, new Expr?[Model.Fields.Count], InWindow(t), u) is null)
            Set(u, spare);
    }

    public override void CopyWalls(State from, State to) => passes.CopyWalls(from, to);

    public override void Assign(State into, IReadOnlyList<Expr?> formulas, double t, State u) =>
        passes.Assign(into, formulas, t, u);

    public override bool HoldsFields => conversion is null;

    public override State ValuesOf(double t, State u) => conversion?.ValuesOf(InWindow(t), u) ?? u;

    public override Fault? FindUndetermined(double t, State u) => conversion?.FindUndetermined(InWindow(t), u);

    public override void WeighValues(ReadOnlySpan<double> weights) => conversion?.WeighValues(weights);

    public override Fault? FromValues(double t, State u) => conversion?.Store(InWindow(t), u);

    public override Fault? Change(State into, IReadOnlyList<Expr?> formulas, double t, State u)
    {
        if (conversion is not null)
            return conversion.Assign(into, formulas, t, u);
        Stated.Assign(into, formulas, t, u);
        return null;
    }

    /// <summary>Reasons to doubt the values that a state gives, as sentences.</summary>
    public IEnumerable<string> Doubts(double t, State u)
    {
        IEnumerable<string> doubts = [.. conversion?.Doubts(InWindow(t), u) ?? [], .. Constraints?.Doubts ?? []];
        return Structure.SpaceOrder == 2 ? doubts : [.. doubts, .. (ringing ??= new Ringing(this)).Doubts(t, ValuesOf(t, u))];
    }

    public override ReadOnlySpan<FieldSummary> Summarize(State u) => passes.Summarize(u);

    /// <summary>
    /// Readies the right side of a linear solve. Without the boundary correction the walls' nodes are no unknowns, so the
    /// solve must not change them.
    /// </summary>
    public void BeforeSolve(State increment)
    {
        if (!Settings.BoundaryCorrection && Structure.HasMovingValues)
            passes.ClearWalls(increment);
        Machine.Wavefront.Flush();
    }

    /// <summary>The entries of some terms' sparse Jacobian, as the linear solvers take them.</summary>
    public List<JacobianEntry> StencilEntries(Terms terms) => Jacobian.Of(RatesOf(terms));

    /// <summary>Some terms' rates, which are zero for the algebraic unknowns of a problem that has a time.</summary>
    public Expr[] RatesOf(Terms terms) => Constraints?.Terms.Differential(terms) ?? Discretizer.Rates(terms);

    /// <summary>
    /// Goes back to the initial state, for another solve with the parameters' present values. Nothing that the last solve took
    /// from the system may be used again.
    /// </summary>
    /// <returns>False if the choices of stencil do not suit these values, which need a system of their own.</returns>
    /// <exception cref="ProblemException">The problem cannot be solved with these values.</exception>
    public bool TryRestart()
    {
        if (conversion is { StillHolds: false })
            return false;
        foreach (object? item in Pool.Recall())
            (item as State)?.Clear();
        Machine.Coefficients.Refresh();
        Window = (double.NegativeInfinity, double.PositiveInfinity);
        Work.Clear();
        Scales.Clear();
        Norm.Reset();
        bounds?.Reset();
        ringing?.Reset();
        SetInitialState();
        if (!Discretizer.StillHolds(LargestAtStart) || Constraints is { HasOtherNullSpaces: true })
            return false;
        startRates = CheckStart();
        return true;
    }

    public void Dispose() => Machine.Dispose();

    private static Grid NewGrid(Model model, Ranks? ranks)
    {
        StartChecks.CheckGrid(model, ranks);
        return HighOrderGrid.Of(model);
    }

    private Layout NewLayout(Ranks ranks, Layout? larger)
    {
        Offset ghosts = Discretizer.Ghosts();
        return ranks.Count == 1
            ? new Layout(Grid, ghosts, larger)
            : new Partition(Grid, ghosts, ranks.Rank, ranks.Count, Model.PlaceOf("domain")).NewLayout(ghosts);
    }

    private void SetInitialState()
    {
        Stated.Start(Solution);
        conversion?.Start(Solution);
        Stated.AverageQuantities(Solution, Discretizer.Variables.QuantityOf);
        Stated.ImposeAtStart(Solution);

        // A start that is not finite is left to the checks, which name its cause.
        if (Constraints is not null && Scales.FindSizes(Solution, new double[Solution.Fields]))
            Constraints.Start(Solution);
    }

    private double[] CheckStart()
    {
        double[] rates = new StartChecks(this).CheckState();
        Constraints?.Spectrum?.Find(Model.Time.Start, Solution);
        return rates;
    }

    private IFactor NewFactor(Terms terms)
    {
        if (Constraints is { Move: true })
            return new ReducedFactor(this, Constraints, Constraints.Terms.Implicit(terms).Factor);

        return IsMatrixFree(terms)
            ? new MatrixFreeFactor(this, terms)
            : BorderedFactor.Around(this, new ExactFactor(this, terms, StencilEntries(terms)), RatesOf(terms));
    }

    private bool SolvesByLines(Terms terms)
    {
        Part transport = terms.Parts & Part.Transport;
        return Grid.Dimensions == 1
            || !transport.Has(~Terms.Along(0)) || !transport.Has(~Terms.Along(1)) || !transport.Has(~Terms.Along(2));
    }

    // Wide stencils are not worth storing for an iterative solver, whose preconditioner does better with narrow ones.
    private bool IsMatrixFree(Terms terms) => IsSpectral(terms)
        || (Structure.Convolves && GridConvolution.Fills(Discretizer.Rates(terms)))
        || (Structure.SpaceOrder > 2 && !SolvesByLines(terms) && Settings.LinearSolver != LinearSolverKind.Direct);

    private bool IsSpectral(Terms terms) =>
        Structure.IsSpectral && Traversal.Nodes(Discretizer.Rates(terms)).Exists(node => node is FourierDerivative);

    private double LargestAtStart(Expr value) =>
        Probe.Largest(value, Model.Time.Start, ValuesOf(Model.Time.Start, Solution));
}
