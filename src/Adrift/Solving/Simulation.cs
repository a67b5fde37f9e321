using System.Diagnostics;
using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Solving;
using Adrift.Space;
using Adrift.Stepping;
using Adrift.Systems;

namespace Adrift;

/// <summary>
/// A solve that is stepped by hand. It holds native memory and threads until it is disposed, and serves one thread at a
/// time. Observers, outputs and checkpoints work as in <see cref="Solver.Solve"/>.
/// </summary>
public sealed class Simulation : IDisposable
{
    // Waking a thread costs about as much as a pass over this many values.
    private const int ValuesPerThread = 8192;
    private readonly Ranks ranks;
    private readonly GridSystem system;
    private readonly Driver driver;
    private readonly Observation observation;
    private readonly Recorder recorder;
    private readonly RunOutcome outcome;
    private readonly GridErrorEstimator? estimator;
    private readonly bool ownsSystem;
    private StateSetter? setter;
    private bool disposed, stepping, lengthChecked;

    /// <summary>Prepares a problem, starts the observers and saves the first output; or resumes from a checkpoint.</summary>
    /// <exception cref="ProblemException">The problem, its method or its checkpoint is refused.</exception>
    public Simulation(Problem problem, SolveOptions? options = null)
        : this((problem ?? throw new ArgumentNullException(nameof(problem))).Model, options, problem, byHand: true)
    {
    }

    // A run that is stepped by hand may have an end that it is never meant to reach, so its length is not checked yet.
    // A prepared system is the model's, in its initial state, and is disposed by its owner.
    // The schemes may step another that wraps it.
    internal Simulation(
        Model model, SolveOptions? options = null, Problem? problem = null, bool byHand = false, GridSystem? prepared = null,
        SemiDiscreteSystem? stepped = null)
    {
        long created = Stopwatch.GetTimestamp();
        ownsSystem = prepared is null;
        options ??= new SolveOptions();
        ranks = options.Ranks ?? Ranks.Alone;
        ranks.Renew();
        try
        {
            if (ranks.Count > 1)
                options = Sharing.Begin(options, ranks, problem);
            if (problem?.Model.Solver.Accuracy is not null)
            {
                throw new ProblemException(model.PlaceOf("solver.accuracy") ?? model.PlaceOf("domain"),
                    "An accuracy, which a problem with no cells asks for too, takes several solves. A Simulation is only one.",
                    "Give cells and no solver.accuracy, or call Solver.Solve and apply its Summary.Accuracy.Settings with With.");
            }
            if (byHand && problem is { Model.Time.RunsBackward: true })
            {
                throw new ProblemException(model.PlaceOf("time.end"),
                    "A Simulation is stepped forward, and this run goes backward.",
                    "Call Solver.Solve, with an observer to follow it.");
            }
            int threads = options.Threads ?? DefaultThreads(model, ranks);
            system = prepared ?? new GridSystem(model, threads, ranks: ranks, thresholds: options.Thresholds);
            driver = new Driver(stepped ?? system, options.AllowUnstable);
            observation = new Observation(system, driver);
            var checkpoints = Checkpointer.Of(system, driver, observation, options, problem);
            int saved = 0;
            if (options.Resume && checkpoints is not null && (checkpoints.Exists() || !options.StartIfNoCheckpoint))
                saved = checkpoints.Restore();
            if (!byHand)
                CheckLength();
            estimator = GridErrorEstimator.Of(model, system, driver, options);
            if (estimator is not null)
                options = options with { Observers = [estimator.Observer, .. options.Observers] };
            recorder = new Recorder(system, driver, observation, problem, options, checkpoints);
            ranks.Meet();
            outcome = new RunOutcome(system, driver, recorder, estimator, options.Accuracy, Stopwatch.GetElapsedTime(created));
            Start(saved, checkpoints);
        }
        catch (Exception error)
        {
            RunOutcome.Tell(ranks, error);
            Free();
            throw;
        }
    }

    /// <summary>The time reached.</summary>
    public double Time => driver.Time;

    /// <summary><see cref="SolveStatus.Running"/> for as long as there are steps to take.</summary>
    public SolveStatus Status => outcome.Final?.Status ?? SolveStatus.Running;

    /// <summary>The live fields. A row that was read from them holds only until the next step, and never past disposal.</summary>
    public StateView State => recorder.State;

    /// <summary>How the run has gone so far.</summary>
    public SolveSummary Summary => outcome.Summary;

    internal Driver Driver => driver;

    /// <summary>The outputs so far. They outlive the simulation.</summary>
    public Solution ToSolution() => recorder.ToSolution(Summary);

    /// <summary>Takes one step, which never passes an output, an event or a switch in time.</summary>
    /// <exception cref="SolveException">The solve has failed.</exception>
    /// <exception cref="InvalidOperationException">The run is over.</exception>
    public StepRecord Step()
    {
        outcome.Cancellation = default;
        return Step(double.PositiveInfinity, reveal: true);
    }

    /// <summary>Steps to a time exactly, or to the end or the steady state if that comes first.</summary>
    /// <param name="time">Not before <see cref="Time"/>.</param>
    /// <param name="cancellationToken">Stops it between steps, after a checkpoint. It can be advanced again afterwards.</param>
    /// <exception cref="SolveException">The solve has failed.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    /// <exception cref="ProblemException">The end is asked for, and is too many steps away ever to be reached.</exception>
    public void AdvanceTo(double time, CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (!(time >= Time - Clock.Slack(Time)))
            throw new ArgumentOutOfRangeException(nameof(time), $"The simulation is already at t = {Wording.Number(Time)}.");
        if (Status == SolveStatus.Failed)
            throw new InvalidOperationException("The run has failed.");
        if (outcome.Final is null && time >= (system.Model.Time.End ?? double.PositiveInfinity))
            CheckLength();
        outcome.Cancellation = cancellationToken;
        while (outcome.Final is null && Time + Clock.Slack(Time) < time)
        {
            StopIfCancelled(cancellationToken);
            Step(time);
        }
    }

    /// <summary>Gives a scalar, or a field at every node, a new value. Otherwise it is as the overload with many.</summary>
    /// <param name="unknown">The field or the scalar.</param>
    /// <param name="value">The value.</param>
    public void Set(string unknown, double value) => Set(unknown, [value]);

    /// <summary>
    /// Gives a field new values between steps, as an event would: value conditions keep their walls, the method starts afresh,
    /// and events whose conditions have turned true fire.
    /// </summary>
    /// <param name="unknown">The field.</param>
    /// <param name="values">One for each node of the whole grid, in z, y, x order: x runs fastest. They are copied.</param>
    /// <exception cref="ArgumentException">There is no such unknown, or the values do not fit it. Nothing changes.</exception>
    /// <exception cref="SolveException">The solve cannot go on from them.</exception>
    /// <exception cref="InvalidOperationException">The run is over.</exception>
    public void Set(string unknown, ReadOnlySpan<double> values)
    {
        ArgumentNullException.ThrowIfNull(unknown);
        RequireBetweenSteps();
        Expr?[] formulas = (setter ??= new StateSetter(system)).FormulasFor(unknown, values);
        estimator?.NoteChange();
        long began = Stopwatch.GetTimestamp();
        try
        {
            driver.Set(formulas);
            if (driver.Status == SolveStatus.Stopped && !recorder.SavedTimes.Contains(Time))
                recorder.Output();
        }
        catch (Exception error)
        {
            outcome.Fail(error, began);
            throw;
        }
        outcome.Conclude(began);
    }

    /// <summary>Frees the memory and the threads. A run that is not over is reported to its observers as interrupted.</summary>
    public void Dispose()
    {
        if (disposed)
            return;
        if (stepping)
            throw new InvalidOperationException("A simulation cannot be disposed during a step. Cancel it instead.");
        try
        {
            if (outcome.Final is null)
                outcome.Finish(SolveStatus.Interrupted)?.Throw();
        }
        finally
        {
            Free();
        }
    }

    /// <summary>The checkpoints that other options ask for, of a run that was solved without them.</summary>
    internal Checkpointer? CheckpointsFor(SolveOptions options, Problem problem) =>
        Checkpointer.Of(system, driver, observation, options, problem);

    private void CheckLength()
    {
        if (!lengthChecked && !system.Model.Time.IsStationary)
            driver.CheckLength();
        lengthChecked = true;
    }

    internal static int DefaultThreads(Model model, Ranks ranks)
    {
        double values = model.Fields.Count;
        foreach (AxisModel axis in model.Axes)
            values *= axis.NodeCount;
        return (int)Math.Clamp(values / ValuesPerThread / ranks.Count, 1, ranks.Processors);
    }

    private void Start(int saved, Checkpointer? checkpoints)
    {
        long began = Stopwatch.GetTimestamp();
        try
        {
            recorder.Start(saved);
            if (saved == 0 && driver.Steps == 0)
                checkpoints?.Discard();
            if (driver.Steps == 0)
                driver.Begin();
            driver.Reveal();

            // The one output of a problem without time is its solution.
            if (saved == 0 && !system.Model.Time.IsStationary)
                recorder.Output();
        }
        catch (Exception error)
        {
            outcome.Fail(error, began);
            throw;
        }
        outcome.Conclude(began);
    }

    private void RequireBetweenSteps()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (outcome.Final is not null || stepping)
            throw new InvalidOperationException(stepping ? "A step is already being taken." : "The run is over.");
    }

    internal StepRecord Step(double until, bool reveal = false)
    {
        RequireBetweenSteps();
        long began = Stopwatch.GetTimestamp();
        StepRecord record;
        try
        {
            stepping = true;
            record = driver.Step(until);
            recorder.Step(record);
            if (reveal)
                driver.Reveal();
        }
        catch (Exception error)
        {
            outcome.Fail(error, began);
            throw;
        }
        finally
        {
            stepping = false;
        }
        outcome.Conclude(began);
        return record;
    }

    private void StopIfCancelled(CancellationToken cancellationToken)
    {
        long began = Stopwatch.GetTimestamp();
        try
        {
            if (!ranks.Any(cancellationToken.IsCancellationRequested))
                return;
            recorder.Checkpoint(last: true);
            driver.Reveal();
        }
        catch (Exception error)
        {
            outcome.Fail(error, began);
            throw;
        }
        outcome.Count(began);
        throw new OperationCanceledException(cancellationToken);
    }

    private void Free()
    {
        disposed = true;
        recorder?.State.IsClosed = true;
        if (ownsSystem)
            system?.Dispose();
    }
}
