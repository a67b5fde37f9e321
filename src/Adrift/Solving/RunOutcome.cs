using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Adrift.Space;
using Adrift.Stepping;

namespace Adrift.Solving;

/// <summary>Sums a run up, and ends it: with the estimate of its grid's error, for its observers, and on all its ranks.</summary>
internal sealed class RunOutcome(
    GridSystem system, Driver driver, Recorder recorder, GridErrorEstimator? estimator, AccuracyReport? accuracy, TimeSpan setup)
{
    private TimeSpan busy;

    /// <summary>Null for as long as the run goes on.</summary>
    public SolveSummary? Final { get; private set; }

    /// <summary>How the run has gone so far.</summary>
    public SolveSummary Summary => Final ?? Summarize(SolveStatus.Running);

    /// <summary>Stops the estimate of the grid's error.</summary>
    public CancellationToken Cancellation { get; set; }

    private Ranks Ranks => system.Machine.Ranks;

    /// <summary>Tells the other ranks of a fault. All come to a failed solve together, but any other may befall one.</summary>
    public static void Tell(Ranks ranks, Exception error)
    {
        if (error is not SolveException)
            ranks.Fail(error);
    }

    /// <summary>Counts the time since a timestamp as spent on the run.</summary>
    public void Count(long began) => busy += Stopwatch.GetElapsedTime(began);

    /// <summary>Counts that time, and ends the run if it is over.</summary>
    public void Conclude(long began)
    {
        Count(began);
        if (driver.Status != SolveStatus.Running)
            Finish(driver.Status)?.Throw();
    }

    /// <summary>Ends the run for a fault. That is the one to report, so any from an observer's finish is dropped.</summary>
    public void Fail(Exception error, long began)
    {
        if (error is SolveException timeless && driver.Run.System.Model.Time.IsStationary)
            timeless.IsStationary = true;
        Count(began);
        Tell(Ranks, error);
        if (error is SolveException || Ranks.Count == 1)
            _ = driver.TryReveal();
        if (error is OperationCanceledException)
            _ = Finish(SolveStatus.Interrupted);
        else
            _ = Finish(SolveStatus.Failed, error.Message);
        if (error is SolveException failure)
        {
            failure.SavedTimes = recorder.SavedTimes;
            failure.Partial = recorder.ToSolution(Summary);
        }
    }

    /// <summary>Ends the run, and returns the first fault in doing so.</summary>
    public ExceptionDispatchInfo? Finish(SolveStatus status, string cause = "")
    {
        ExceptionDispatchInfo? shared = Ranks.Count > 1 ? Sharing.Try(Ranks, () => Final = Summarize(status)) : null;
        Final ??= Summarize(shared is null ? status : SolveStatus.Failed);
        Final = Final with { Failure = cause };
        Final = estimator?.AddTo(Final, Cancellation) ?? Final;
        ExceptionDispatchInfo? failure = recorder.Finish(Final);
        Final = Final with { WriteDuration = recorder.Writing };
        if (failure is not null)
            Ranks.Fail(failure.SourceException);
        return shared ?? failure ?? (Ranks.Count > 1 ? Sharing.Try(Ranks, Ranks.Meet) : null);
    }

    private SolveSummary Summarize(SolveStatus status) => new SolveSummary
    {
        Status = status,
        Method = driver.Run.Method,
        Time = driver.Time,
        Steps = driver.Steps,
        RejectedSteps = driver.Rejected,
        Newton = driver.Newton,
        RhsEvaluations = system.Work.Evaluations,
        Nodes = system.Model.HasDomain ? system.Grid.Nodes : 0,
        Threads = system.Machine.Team.Size,
        Ranks = Ranks.Count,
        VectorBits = 64 * system.Machine.Lanes,
        SetupDuration = setup,
        SolveDuration = busy > recorder.Writing ? busy - recorder.Writing : TimeSpan.Zero,
        WriteDuration = recorder.Writing,
        Fields = Ranks.HaveFailed ? [] : recorder.Statistics.WithErrors(),
        Observed = recorder.Series,
        Events = [.. driver.Events],
        Warnings = driver.Run.Warnings.All,
    }.After(accuracy);
}
