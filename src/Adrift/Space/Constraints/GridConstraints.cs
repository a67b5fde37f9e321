using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Messages;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Keeps a grid system's algebraic unknowns consistent with the others, from its start to its end.</summary>
internal sealed class GridConstraints : IConstraints
{
    // What a solve may leave, as a share of the tolerance and at most. Error estimates must not see it.
    private const double ShareOfTolerance = 1e-3, Loosest = 1e-7, Tightest = 1e-13;

    // Two times are one if they differ by this share: the end of a step, say, and the stop that it was made to reach.
    private const double SameTime = 4e-15;
    private readonly GridSystem system;
    private readonly BlockSequence? still;
    private readonly ConstraintBalance balance;

    // The time at which the solution was settled.
    private readonly double[] settled = new double[1];
    private Kernel? differences;
    private ConstraintError? error;

    // The time of the consistent state; NaN if it holds nothing.
    private double consistentTime = double.NaN;

    private GridConstraints(GridSystem system)
    {
        this.system = system;
        Terms = new ConstrainedTerms(system, this);
        List<ConstraintBlock> blocks = ConstraintOrder.Blocks(system.Model, system.Discretizer.Rates(Part.All));
        List<int[]> stillBlocks = [.. blocks.Where(block => !block.Moves).Select(block => block.Unknowns)];
        List<int[]> movingBlocks = [.. blocks.Where(block => block.Moves).Select(block => block.Unknowns)];
        if (stillBlocks.Count > 0)
        {
            still = new BlockSequence(system, stillBlocks, Terms.ConstraintsOn);
            Fixed = new FixedUnknowns(system, still.Space.Unknowns);
        }
        if (movingBlocks.Count > 0)
        {
            Moving = new BlockSequence(system, movingBlocks, Terms.ConstraintsOn);
            Spectrum = new CouplingSpectrum(system, this);
        }
        balance = new ConstraintBalance(system);
    }

    public ConstrainedTerms Terms { get; }

    /// <summary>Null if all constraints move.</summary>
    public FixedUnknowns? Fixed { get; }

    /// <summary>Null if none does.</summary>
    public BlockSequence? Moving { get; }

    public CouplingSpectrum? Spectrum { get; }

    /// <summary>The mean rate of the last step. Stages follow it in z, and so carry a guess along.</summary>
    public State Slope => field ??= system.Vectors.NewState();

    public InlinedFormulas Inlined => field ??= new InlinedFormulas(system, this);

    /// <summary>Whether another start has found other unknowns free than the first, for which the factors were made.</summary>
    public bool HasOtherNullSpaces { get; private set; }

    public bool Move => Moving is not null;

    public double Passes { get; private set; }

    public double CouplingRadius => Spectrum?.Radius ?? 0;

    public IEnumerable<(string Key, State State)> KeptStates => Move ? [("slope", Slope), ("mode", Spectrum!.Mode)] : [];

    public IEnumerable<(string Key, double[] Values)> KeptNumbers =>
        Move ? [("settled", settled), ("spectrum", Spectrum!.History), ("balance", balance.History)] : [];

    /// <summary>The share of an algebraic unknown's range that a solve may leave.</summary>
    public double Accuracy => system.Settings.IsFixedStep
        ? Tightest
        : Math.Clamp(ShareOfTolerance * system.Settings.Tolerance, Tightest, Loosest);

    /// <summary>Reasons to doubt the solution, as sentences.</summary>
    public IEnumerable<string> Doubts => balance.Doubts;

    private State Consistent => field ??= system.Vectors.NewState();

    /// <summary>Null if every equation has a rate, or if the problem has no time and is left to Newton's method whole.</summary>
    public static GridConstraints? Of(GridSystem system) =>
        system.Structure.HasConstraints && !system.Model.Time.IsStationary ? new GridConstraints(system) : null;

    /// <summary>Solves all constraints in the initial state.</summary>
    /// <exception cref="ProblemException">One has no solution.</exception>
    public void Start(State u)
    {
        double t = system.Model.Time.Start;
        balance.Clear();
        if (still is not null)
        {
            still.Survey(t, u);
            Refuse(still.Search(t, u, isStatedGuess: true) ?? balance.Check(still.NullSpaces, t, u, isStart: true));
            system.Impose(t, u);
            Fixed!.Take(u);
        }
        if (Moving is null)
            return;
        NullSpace[]? earlier = Passes > 0 ? Moving.NullSpaces : null;
        Moving.Survey(t, u);
        HasOtherNullSpaces |= earlier?.SequenceEqual(Moving.NullSpaces) == false;
        Refuse(Search(t, u) ?? balance.Check(Moving.NullSpaces, t, u, isStart: true));
        Forget(t);
        Passes = system.Model.Fields.Count + Moving.Blocks.Sum(block => block.Passes);
    }

    /// <summary>A state with the same y and its own z, which holds until the next call; null if there is none.</summary>
    public State? ConsistentWith(double t, State u)
    {
        t = system.InWindow(t);
        if (AreOne(t, settled[0]) && (u == system.Solution || HaveSameY(u, system.Solution)))
            return system.Solution;
        if (AreOne(t, consistentTime) && HaveSameY(u, Consistent))
            return Consistent;
        consistentTime = double.NaN;
        system.Set(Consistent, u);
        if (!Moving!.Solve(t, Consistent, Accuracy))
        {
            // An adaptive step is shortened instead, which also keeps it to one branch of the solutions.
            system.Set(Consistent, u);
            if (!system.Settings.IsFixedStep || !IsFinite(u) || Moving.Search(t, Consistent, isStatedGuess: false) is not null)
                return null;
        }
        consistentTime = t;
        return Consistent;
    }

    public Expr[] WithRates(Expr[] byUnknown) => [.. byUnknown.Select((value, unknown) =>
        Fixed?.Has(unknown) == true ? Expr.Zero : Call.If(Terms.Masses[unknown], value, 0))];

    public bool Settle(double t, State u)
    {
        if (ConsistentWith(t, u) is not { } consistent)
            return false;

        // Nothing that was solved for an observer may serve a later step, whose bits would then depend on it.
        consistentTime = double.NaN;
        system.Set(u, consistent);
        ImposeTies(t, u);
        return true;
    }

    public ConstraintFault? Search(double t, State u)
    {
        consistentTime = double.NaN;
        if (Moving?.Search(system.InWindow(t), u, isStatedGuess: system.Scales.Accepted == 0) is { } fault)
            return fault;
        ImposeTies(t, u);
        return null;
    }

    public ConstraintFault? Restart(double t, State u)
    {
        Fixed?.Restore(u);
        if (Moving is null)
            return null;
        if ((Search(t, u) ?? balance.Check(Moving.NullSpaces, system.InWindow(t), u, isStart: false)) is { } fault)
            return fault;
        Forget(t);
        Spectrum!.Find(system.InWindow(t), u);
        return null;
    }

    public ConstraintFault? Accept(double t, double k, State before)
    {
        settled[0] = system.InWindow(t);
        consistentTime = double.NaN;
        if (double.IsFinite(1 / k))
            system.Set(Slope, 1 / k * (system.Solution - before));
        Spectrum!.Follow(settled[0], system.Solution);
        return balance.Check(Moving!.NullSpaces, settled[0], system.Solution, isStart: false);
    }

    public double ErrorFrom(in Combination error, double t, State next) => ConsistentWith(t, next) is { } consistent
        ? (this.error ??= new ConstraintError(system, Moving!)).Of(error, system.InWindow(t), consistent)
        : double.PositiveInfinity;

    private static bool AreOne(double t, double other) => Math.Abs(t - other) <= SameTime * Math.Abs(t);

    private void Forget(double t)
    {
        settled[0] = system.InWindow(t);
        Slope.Clear();
    }

    private void ImposeTies(double t, State u)
    {
        if (system.Structure.HasTiedValues)
            system.Impose(t, u);
    }

    private bool IsFinite(State u) => system.Scales.FindSizes(u, stackalloc double[u.Fields]);

    private bool HaveSameY(State a, State b)
    {
        differences ??= new Kernel(system.Machine, 2, [new KernelOutput.Total(Sum.Of(Terms.Masses.Select((mass, unknown) =>
            Call.If(mass, Call.Abs(new FieldValue(unknown) - new FieldValue(unknown, slot: 1)), 0))))]);
        differences.Run(0, [a, b]);
        return differences.Results[0] == 0;
    }

    private void Refuse(ConstraintFault? fault)
    {
        if (fault is null)
            return;
        string place = fault.Place is null ? "" : $"at {fault.Place}, ";
        string cause = $"At the start, {place}{char.ToLowerInvariant(fault.Cause[0])}{fault.Cause[1..]}";
        throw new ProblemException(system.Model.Fields[fault.Unknown].Where, cause, fault.Remedy);
    }
}
