namespace Adrift;

/// <summary>
/// Turns the times in a run's results into origin - t, which is its own inverse. A run that goes backward is stepped forward in
/// -t, and is drawn against the time from its start, so neither the schemes nor the pictures meet falling times.
/// </summary>
internal sealed class TimeMirror(double origin)
{
    /// <summary>Between the stepped time of a backward run and its true time.</summary>
    public static TimeMirror AtZero { get; } = new(0);

    public double Of(double time) => origin - time;

    public StepRecord Of(StepRecord step) => new(step.Number, Of(step.Time), step.Size, step.Error, step.Rejected, step.Method);

    public EventRecord Of(EventRecord fired) => new(fired.Name, Of(fired.Time));

    public StateView Of(StateView state) => new View(state, Of(state.Time));

    public SolveSummary Of(SolveSummary summary) => summary with
    {
        Time = Of(summary.Time),
        Observed = [.. summary.Observed.Select(Of)],
        Events = [.. summary.Events.Select(Of)],
    };

    public ObservedSeries Of(ObservedSeries series) => new(
        series.Name, series.Unit, Of(series.Times), series.Values.ToArray(),
        series.Extremes with { TimeOfMin = Of(series.TimeOfMin), TimeOfMax = Of(series.TimeOfMax) }, series.Final)
    {
        FinalError = series.FinalError,
    };

    /// <summary>The same run, which is not followed between its outputs.</summary>
    public RunInfo Of(RunInfo run) => run with
    {
        Start = Of(run.Start),
        End = origin - run.End,
        PathFollowers = null,
        ResumePoint = run.ResumePoint is { } point ? point with { Time = Of(point.Time) } : null,
        EarlierSteps = run.EarlierSteps?.WithTimes(Of),
    };

    public Solution Of(Solution solution) => new(
        solution.Title, solution.Coordinates, solution.Names, Of(solution.Times), new Snapshots(solution.Snapshots, this),
        solution.HasSummary ? Of(solution.Summary) : null)
    {
        Observed = [.. solution.Observed.Select(Of)],
        Events = [.. solution.Events.Select(Of)],
        Problem = solution.Problem,
    };

    public SolveException Of(SolveException failure) =>
        new(Of(failure.Time), failure.Field, failure.Place, failure.Cause, failure.Remedy)
        {
            SavedTimes = Of([.. failure.SavedTimes]),
            Partial = failure.Partial is { } partial ? Of(partial) : null,
        };

    /// <summary>Options whose observers and progress are told mirrored times.</summary>
    public SolveOptions Of(SolveOptions options) => options with
    {
        Observers = [.. options.Observers.Select(observer => new Observer(observer, this))],
        Progress = options.Progress is { } progress ? new Progress(progress, this) : null,
        EarlierResult = null,
    };

    private double[] Of(ReadOnlySpan<double> times) => Array.ConvertAll(times.ToArray(), Of);

    private sealed class View(StateView state, double time) : StateView(state.Coordinates, state.Names)
    {
        public override double Time => time;

        public override ReadOnlySpan<double> Observed => state.Observed;

        internal override IReadOnlyList<FieldStatistics?>? RunStatistics => state.RunStatistics;

        public override int Origin(int axis) => state.Origin(axis);

        public override int Count(int axis) => state.Count(axis);

        private protected override ReadOnlySpan<double> RowAt(int field, int y, int z) => state.Row(field, y, z);
    }

    // One at a time, since those of a stored result are loaded only when they are asked for.
    private sealed class Snapshots(IReadOnlyList<Snapshot> all, TimeMirror mirror) : IReadOnlyList<Snapshot>
    {
        public int Count => all.Count;

        public Snapshot this[int index] => Mirrored(all[index]);

        public IEnumerator<Snapshot> GetEnumerator() => all.Select(Mirrored).GetEnumerator();

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();

        private Snapshot Mirrored(Snapshot snapshot) => snapshot.WithTime(mirror.Of(snapshot.Time));
    }

    private sealed class Observer(ISolveObserver observer, TimeMirror mirror) : ISolveObserver, IProgressKeeper
    {
        public void OnStart(RunInfo run) => observer.OnStart(mirror.Of(run));

        public void OnStep(in StepRecord record) => observer.OnStep(mirror.Of(record));

        public void OnSample(double time, ReadOnlySpan<double> values) => observer.OnSample(mirror.Of(time), values);

        public void OnEvent(in EventRecord record) => observer.OnEvent(mirror.Of(record));

        public void OnOutput(StateView state, IReadOnlyList<FieldStatistics> fields) =>
            observer.OnOutput(mirror.Of(state), fields);

        public void OnSync() => observer.OnSync();

        public void OnFinish(SolveSummary summary) => observer.OnFinish(mirror.Of(summary));

        public void KeepProgress(IReadOnlyList<string> warnings) => (observer as IProgressKeeper)?.KeepProgress(warnings);
    }

    private sealed class Progress(IProgress<SolveProgress> progress, TimeMirror mirror) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) =>
            progress.Report(new SolveProgress(mirror.Of(value.Time), value.Fraction, value.Steps) { Trial = value.Trial });
    }
}
