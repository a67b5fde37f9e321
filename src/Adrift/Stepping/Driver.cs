using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>
/// Marches a system through time, stopping on outputs, events and switches. It reads no clock and no single node, so
/// its steps are the same on any machine and in every process that shares the grid.
/// </summary>
internal sealed class Driver
{
    // A checkpoint without this key holds the fields' values, whatever their equations conserve.
    private const string ConservedKey = "holds-conserved";
    private readonly SemiDiscreteSystem system;
    private readonly Schedule schedule;
    private readonly Stepper stepper;
    private readonly ISteadyGoal? steady;
    private readonly ValueAccuracy? accuracy;
    private readonly RangeWatch? range;
    private readonly Discontinuities jumps;
    private readonly List<IStepWatch> watches = [];
    private readonly Lock reading = new();
    private State? values;
    private long steps, rejected;
    private double lastSize;
    private bool settled, stepping;

    /// <exception cref="ProblemException">The method does not fit the problem, or would be unstable.</exception>
    public Driver(SemiDiscreteSystem system, bool allowUnstable = false)
    {
        this.system = system;
        system.Scales.Accept(system.Solution);
        Run = new Run(system, MethodChoice.Create(system), allowUnstable);
        MixedMethod.Settle(Run.Scheme, system, Time, system.Solution);
        Run.Growth.Note();
        schedule = new Schedule(system.Model);
        stepper = system.Settings.IsFixedStep ? new FixedStepper(Run) : new AdaptiveStepper(Run);
        jumps = new Discontinuities(Run, stepper, schedule, AfterJump);
        Run.ReadsEveryStep = jumps.WatchesState;
        steady = ISteadyGoal.Of(Run, schedule, stepper);
        if (steady is not null)
            Watch(steady);
        if (!system.Settings.IsFixedStep)
            Watch(new RoundingNoise(Run));
        accuracy = system.HoldsFields || system.Settings.IsFixedStep ? null : new ValueAccuracy(Run);
        if (accuracy is not null)
            Watch(accuracy);
        range = system.HoldsFields ? null : new RangeWatch(Run);
        if (range is not null)
            Watch(range);
        if (system.Inspector.FlowCanTurn)
            Watch(new InflowWatch(Run));
        Tails = system.Spectra is { } spectra ? new TailWatch(Run, spectra) : null;
        stepper.CheckStability();
    }

    public Run Run { get; }

    /// <summary>Null unless some derivatives are taken by transforms.</summary>
    public TailWatch? Tails { get; }

    public double Time => Run.Clock.Time;

    /// <summary>The fields' values now. Where the state holds something else, they are worked out when first asked for.</summary>
    public State Values
    {
        get
        {
            if (system.HoldsFields)
                return system.Solution;
            lock (reading)
                return values ??= system.ValuesOf(Time, system.Solution);
        }
    }

    public long Steps => steps;

    /// <inheritdoc cref="ISteadyGoal.Newton"/>
    public NewtonReport? Newton => steady?.Newton;

    public long Rejected => rejected + (stepping ? stepper.Rejected : 0);

    public double LastSize => lastSize;

    /// <summary>The outputs still to come, with the steady state if there is to be one.</summary>
    public int OutputsAhead => jumps.HasStopped ? 0 : schedule.OutputsAhead + (steady is null || settled ? 0 : 1);

    /// <summary>Whether the last step ended on a time to be saved.</summary>
    public bool IsAtOutput { get; private set; }

    public SolveStatus Status => jumps.HasStopped ? SolveStatus.Stopped
        : settled ? SolveStatus.Steady
        : steady is null && double.IsInfinity(schedule.NextOutput) ? SolveStatus.Finished : SolveStatus.Running;

    /// <summary>The events with a name or a condition that have fired.</summary>
    public IReadOnlyList<EventRecord> Events => jumps.Fired;

    /// <exception cref="ProblemException">The end is too many steps away ever to be reached.</exception>
    public void CheckLength() => RunLength.Check(Run, stepper.Longest);

    /// <summary>Adds a watch, which sees each step before the earlier ones do.</summary>
    public void Watch(IStepWatch watch)
    {
        watches.Insert(0, watch);
        Run.ReadsEveryStep |= watch.ReadsEveryStep;
    }

    /// <summary>Applies the events at the start.</summary>
    public void Begin()
    {
        values = null;
        jumps.Begin();
        steady?.Begin();
        Tails?.AfterChange();
    }

    /// <summary>Takes one step, which ends no later than a time.</summary>
    /// <exception cref="SolveException">It cannot.</exception>
    public StepRecord Step(double until = double.PositiveInfinity)
    {
        values = null;
        jumps.BeforeStep();
        double stop = Earlier(schedule.NextOutput, schedule.NextEvent);
        stop = Earlier(stop, until);
        stop = Earlier(stop, Run.Forcing?.Next.Time ?? until);
        double start = Time;
        stepping = true;
        Run.Uncut = null;
        Taken taken = steady?.TakeStep(stop) ?? Advance(stop);
        stepping = false;
        steps++;
        rejected += taken.Rejected;
        lastSize = taken.Size;
        string method = Run.Method;
        Run.IsAtStop = taken.Arrived || jumps.AreDue;
        var step = new AcceptedStep(start, taken.Size, Run.Next, system.Solution);
        Run.Constraints?.AfterStep(step);
        foreach (IStepWatch watch in watches)
            watch.AfterStep(step, steps);
        settled = steady is { HasSettled: true } && !jumps.AreDue;
        bool reachedOutput = taken.Arrived && stop == schedule.NextOutput;
        jumps.FireDue();
        if (reachedOutput)
            schedule.PassOutput();
        if (taken.Arrived)
            jumps.Arrive(stop);
        IsAtOutput = settled || reachedOutput || jumps.HasStopped;
        if (Status != SolveStatus.Running)
            jumps.Conclude(settled);
        if (IsAtOutput)
            range?.Check(system.Solution);
        Tails?.AfterStep(steps, IsAtOutput);
        return new StepRecord(steps, Time, taken.Size, taken.Error, taken.Rejected, method);
    }

    /// <summary>Gives unknowns new values between steps, as an event would.</summary>
    /// <exception cref="SolveException">They are not valid.</exception>
    public void Set(Expr?[] formulas)
    {
        Reveal();
        foreach (IStepWatch watch in watches)
            watch.BeforeSet();
        Run.Scheme.Deferred?.Cancel();
        jumps.Set(formulas);
    }

    /// <summary>Makes the solution fit to be read between stops, where a scheme may have left work for its next step.</summary>
    /// <exception cref="SolveException">That work fails.</exception>
    public void Reveal()
    {
        StepFailure failure = TryReveal();
        if (failure != StepFailure.None)
            throw new Diagnosis(Run).OfFixedStep(lastSize, failure);
    }

    public StepFailure TryReveal()
    {
        values = null;
        return stepper.Reveal();
    }

    /// <summary>Saves or restores all that later steps depend on.</summary>
    public void Persist(IArchive archive)
    {
        // First, since it puts back any state that was only revealed.
        values = null;
        stepper.Persist(archive);
        archive.Keep("steps", ref steps);
        archive.Keep("rejected", ref rejected);
        archive.Keep("last-step", ref lastSize);
        archive.Keep("settled", ref settled);
        Run.Clock.Persist(archive.Section("clock"));
        archive.Keep("solution", system.Solution);
        archive.Keep("norm/sizes", system.Scales.Sizes);
        archive.Keep("norm/peaks", system.Scales.Peaks);
        if (archive.IsReading)
            system.Scales.Accept(system.Solution);
        schedule.Persist(archive.Section("schedule"));
        if (archive.IsReading)
            schedule.SkipTo(Run.Clock);
        Run.Growth.Persist(archive.Section("growth"));
        Run.Warnings.Persist(archive.Section("warnings"));
        Run.Forcing?.Persist(archive.Section("forcing"));
        archive.Keep("work", system.Work);
        Run.Constraints?.Persist(archive.Section("constraints"));
        TailWatch.CheckKind(Tails, archive, system.Model);
        Tails?.Persist(archive);
        jumps.Persist(archive);
        if (system.HoldsFields || archive.Holds(ConservedKey))
        {
            bool isConserved = true;
            if (!system.HoldsFields)
                archive.Keep(ConservedKey, ref isConserved);
            PersistMethod(archive);
        }
        else
        {
            StartFromValues();
        }
        accuracy?.Persist(archive.Section("values"));
    }

    // The first of two stops wins when they differ only by rounding, which leaves no sliver between them.
    private static double Earlier(double preferred, double other) => other + Clock.Slack(other) < preferred ? other : preferred;

    private Taken Advance(double stop)
    {
        try
        {
            return jumps.Advance(stop);
        }
        catch (SolveException) when (Run.Constraints is { } constraints)
        {
            if (constraints.FindDeadEnd(stepper.Size) is { } deadEnd)
                throw deadEnd;
            throw;
        }
    }

    // What the method and the watches remember is of the values too, so they start afresh.
    private void StartFromValues()
    {
        if (system.FromValues(Time, system.Solution) is not null)
            throw new InvalidDataException("its values lie outside the range in which the capacities are positive");
        system.Impose(Time, system.Solution);
        system.Scales.Accept(system.Solution);
        Run.Growth.Note();
        steady?.Begin();
        stepper.Restart();
    }

    private void PersistMethod(IArchive archive)
    {
        if (steady is not null && !archive.Holds("steady"))
        {
            // A run that had an end goes on to a steady state, for which "auto" has other methods: start the method afresh.
            steady.Begin();
            stepper.Restart();
            return;
        }
        steady?.Persist(archive.Section("steady"));
        IArchive method = archive.Section("method");
        if (archive.IsReading)
        {
            if (Run.Scheme is not PseudoTransient && method.Holds(PseudoTransient.Section))
            {
                throw new ProblemException(system.Model.PlaceOf("time.outputs"),
                    "The checkpoint is of a run that did not follow the path to its steady state, so outputs cannot be added.",
                    "Remove time.outputs, or run without --resume to solve from the start.");
            }

            // The first check of stability has left the scheme with what it measured in the initial state.
            Run.Scheme.Restart();
        }
        Run.Scheme.Persist(method);
    }

    private void AfterJump()
    {
        values = null;
        foreach (IStepWatch watch in watches)
            watch.AfterJump();
        Tails?.AfterChange();
    }
}
