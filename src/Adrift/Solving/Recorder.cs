using System.Diagnostics;
using System.Globalization;
using System.Runtime.ExceptionServices;
using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Space;
using Adrift.Stepping;

namespace Adrift.Solving;

/// <summary>Passes a run on to its observers, its progress report, its kept outputs and its checkpoint.</summary>
internal sealed class Recorder(
    GridSystem system, Driver driver, Observation observation, Problem? problem, SolveOptions options, Checkpointer? checkpoints)
{
    private static readonly long ProgressInterval = Stopwatch.Frequency / 20;
    private readonly ISolveObserver[] observers = [.. options.Observers];
    private readonly List<Snapshot> snapshots = [];
    private double[] times = new double[16];
    private int started, earlier, saved;
    private long reported;

    public LiveState State => observation.State;

    public Statistics Statistics => observation.Statistics;

    /// <summary>The time spent on outputs and checkpoints.</summary>
    public TimeSpan Writing { get; private set; }

    /// <summary>The output times since this run started or resumed.</summary>
    public double[] SavedTimes => times.AsSpan(0, saved).ToArray();

    /// <summary>The series up to now. All ranks ask together.</summary>
    public ObservedSeries[] Series => observation.Series(canRead: !system.Machine.Ranks.HaveFailed);

    private Model Model => system.Model;

    public void Start(int savedOutputs)
    {
        long began = Stopwatch.GetTimestamp();
        earlier = savedOutputs;
        bool hasPath = driver.Run.Scheme is not (PseudoTransient or StationaryScheme);
        var run = new RunInfo(State.Coordinates, State.Names)
        {
            Title = Model.Title,
            ProblemText = problem?.Text ?? "",
            Overrides = problem?.Changes is { Count: > 0 } overrides ? Describe(overrides) : [],
            Method = driver.Run.Method,
            Accuracy = options.Accuracy,
            Start = Model.Time.Start,
            End = Model.Time.End,
            PlannedOutputs = Model.Time.IsStationary ? 1 : Math.Max(1, savedOutputs) + driver.OutputsAhead,
            SavedOutputs = savedOutputs,
            FollowsPath = observation.Watch?.HasPath ?? true,
            EventNames = Model.Events.Count == 0 ? [] : EventNames(),
            PlannedSamples = Model.Time.Samples?.Count + 1 ?? 0,
            PathFollowers = State.Coordinates.Axes.Count == 1 && hasPath ? [] : null,
        };
        if (driver.Steps == 0)
            observation.Watch?.AfterJump();
        // Only the first rank has observers, but all take part in the reductions.
        if (problem is not null && (observers.Length > 0 || system.Machine.Ranks.Count > 1))
            run = WithDetails(run, problem);
        for (; started < observers.Length; started++)
            observers[started].OnStart(run);
        if (run.PathFollowers is { } followers && system.Machine.Ranks.Any(followers.Count > 0))
            driver.Watch(new PathWatch(system, driver.Run, observation, followers));
        observation.GiveNews(observers);
        KeepProgress();
        Writing += Stopwatch.GetElapsedTime(began);
    }

    public void Step(in StepRecord record)
    {
        foreach (ISolveObserver observer in observers)
            observer.OnStep(record);
        observation.GiveNews(observers);
        long now = Stopwatch.GetTimestamp();
        if (driver.IsAtOutput)
            Output();
        else if (checkpoints?.IsDue(now) == true)
            Checkpoint();
        if (now - reported >= ProgressInterval || driver.Status != SolveStatus.Running)
        {
            reported = now;
            double? fraction = (record.Time - Model.Time.Start) / (Model.Time.End - Model.Time.Start);
            options.Progress?.Report(new SolveProgress(record.Time, fraction, record.Number));
        }
    }

    public void Output()
    {
        FieldStatistics[] unknowns = Statistics.Ranges();
        if (driver.Steps > 0)
            Judge(unknowns);
        long began = Stopwatch.GetTimestamp();
        FieldStatistics[] fields = Statistics.OfReported(unknowns);
        observation.GiveNews(observers);
        GatheredState? whole = system.Gather is { } gather ? State.Gathered(gather) : null;
        foreach (ISolveObserver observer in observers)
            observer.OnOutput(whole ?? (StateView)State, fields);
        whole?.Close();
        if (options.KeepOutputs)
            snapshots.Add(State.SnapshotWith(State.Coordinates.Outline is null ? null : fields));
        if (saved == times.Length)
            Array.Resize(ref times, 2 * saved);
        times[saved++] = driver.Time;
        Writing += Stopwatch.GetElapsedTime(began);
        if (checkpoints?.IsDueAtOutput(earlier + saved) != false)
            Checkpoint();
    }

    public void Checkpoint(bool last = false)
    {
        long began = Stopwatch.GetTimestamp();
        KeepProgress();
        checkpoints?.Save(earlier + saved, observers, last);
        Writing += Stopwatch.GetElapsedTime(began);
    }

    /// <summary>Tells every observer that was started, even if one throws; returns the first exception.</summary>
    public ExceptionDispatchInfo? Finish(SolveSummary summary)
    {
        long began = Stopwatch.GetTimestamp();
        ExceptionDispatchInfo? failure = null;
        Attempt(() => observation.GiveLast(observers[..started], summary.Observed));
        foreach (ISolveObserver observer in observers[..started])
            Attempt(() => observer.OnFinish(summary));
        started = 0;
        Writing += Stopwatch.GetElapsedTime(began);
        return failure;

        void Attempt(Action tell)
        {
            try
            {
                tell();
            }
            catch (Exception error)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
            }
        }
    }

    public Solution ToSolution(SolveSummary summary) =>
        new(Model.Title, State.Coordinates, State.Names, options.KeepOutputs ? SavedTimes : [], [.. snapshots], summary)
        {
            Problem = problem,
        };

    private void Judge(FieldStatistics[] fields)
    {
        driver.Run.Warnings.Judge(driver.Run, driver.LastSize, fields);
        foreach (string doubt in system.Doubts(driver.Time, system.Solution))
            driver.Run.Warnings.Add(doubt);
    }

    private RunInfo WithDetails(RunInfo run, Problem solved)
    {
        // Once the state has moved on, only the result can say why "auto" started as it did.
        bool knowsReasons = driver.Steps == 0 || system.Settings.Method != "auto";
        return run with
        {
            Description = Describer.Of(system.Discretizer, knowsReasons ? Describer.Reasons(system) : []),
            Identities = [Digits(solved.Identity), Digits(solved.WrittenIdentity)],
            ResumePoint = run.SavedOutputs > 0 ? new(driver.Steps, driver.Time, Statistics.OfSolved(Statistics.Ranges())) : null,
        };
    }

    private string[] EventNames() => [.. Model.Events.Select(happening => happening.Name).Where(name => name != "").Distinct()];

    private void KeepProgress()
    {
        foreach (ISolveObserver observer in observers)
            (observer as IProgressKeeper)?.KeepProgress(driver.Run.Warnings.All);
    }

    private static string Digits(Fingerprint print) =>
        print.High.ToString("x16", CultureInfo.InvariantCulture) + print.Low.ToString("x16", CultureInfo.InvariantCulture);

    private static string[] Describe(IEnumerable<KeyValuePair<string, string>> overrides) =>
        [.. overrides.Select(pair => $"{pair.Key}={pair.Value}")];
}
