using Adrift.Plots;
using Adrift.Plots.Drawing;
using Adrift.Plots.Observed;
using Adrift.Plots.Pictures;
using Adrift.Plots.Recording;
using Adrift.Plots.Report;

namespace Adrift;

/// <summary>
/// Follows a solve and, however it ends, draws what it saved: a picture (.png, .svg), an animation (.gif) or a report
/// (.html). Its memory is bounded whatever the grid and the number of outputs. The file is replaced whole or not at all.
/// </summary>
public sealed class PlotWriter : ISolveObserver
{
    private readonly PlotFile file;
    private readonly PlotOptions options;
    private Recorder? recorder;
    private SeriesChoice? series;

    // A run that goes backward is drawn against the time from its start.
    private TimeMirror? mirror;

    /// <summary>Makes a writer. Nothing is written until the run ends.</summary>
    /// <param name="path">The file, whose extension chooses the format.</param>
    /// <param name="options">What to show.</param>
    /// <exception cref="ProblemException">The extension is none of the four, or the folder does not exist.</exception>
    public PlotWriter(string path, PlotOptions? options = null) =>
        (file, this.options) = (new PlotFile(path, Enum.GetValues<PlotFormat>()), options ?? new());

    private bool IsReport => file.Format == PlotFormat.Html;

    private bool IsStill => file.Format is PlotFormat.Png or PlotFormat.Svg;

    private bool AsksForSeries => options.Series || options.Curves is not null || options.Against is not null;

    private Recorder Recorder => recorder ?? throw new InvalidOperationException("The run has not started.");

    /// <inheritdoc/>
    /// <exception cref="ProblemException">The options name a field, a number or a place that the run does not have.</exception>
    public void OnStart(RunInfo run)
    {
        ArgumentNullException.ThrowIfNull(run);
        OptionCheck.Require(run, this.options);
        mirror = run.End < run.Start ? new TimeMirror(run.Start) : null;
        PlotOptions options = mirror is null ? this.options : Mirrored(this.options, mirror);
        if (mirror is not null)
            run = mirror.Of(run) with { TimeName = run.Start == 0 ? "−t" : $"{Numerals.Level(run.Start, 12)} − t" };
        if (file.Format == PlotFormat.Gif && (options.Series || run.FieldNames.Count == 0))
            throw new ProblemException(null, "An animation shows fields, and not series.", "Draw them in a .png, .svg or .html.");
        bool showsSeries = IsStill ? DrawsSeries(run.FieldNames) : IsReport && (AsksForSeries || run.ObservedNames.Count > 0);
        series = showsSeries ? SeriesChoice.Of(run, options) : null;
        int most = IsReport ? int.MaxValue : Picture.MostFields;
        var selection = new Selection(run, options, IsStill && showsSeries ? 0 : most, withComponents: IsReport);
        double? only = IsStill ? options.Time : null;
        Trail? trail = only is null && HasMap(run, selection) ? new Trail(run, selection) : null;
        recorder = new Recorder(run, selection, SamplingFor(run, selection), only) { Trail = trail };
        if (trail is not null)
            run.PathFollowers?.Add(trail);
    }

    /// <inheritdoc/>
    public void OnStep(in StepRecord record) => Recorder.Steps.Add(mirror?.Of(record) ?? record);

    /// <inheritdoc/>
    public void OnOutput(StateView state, IReadOnlyList<FieldStatistics> fields) =>
        Recorder.Add(mirror?.Of(state) ?? state, fields);

    /// <inheritdoc/>
    public void OnFinish(SolveSummary summary) => Draw(Stop(mirror?.Of(summary) ?? summary));

    internal void Write(Solution solution)
    {
        int outputs = solution.Snapshots.Count;
        bool needsOutputs = !(IsStill && DrawsSeries(solution.FieldNames));
        if (outputs == 0 && needsOutputs)
            throw new ProblemException(null, "The solution holds no outputs to draw.",
                "Solve with KeepOutputs on, or draw with a PlotWriter.");
        if (IsReport && solution.Replay is { } replay)
        {
            replay(this);
            return;
        }
        ReadOnlySpan<double> times = outputs > 1 || solution.Observed.Count == 0 ? solution.Times : solution.Observed[0].Times;
        bool runsBackward = TimeOrder.DirectionOf(times) < 0;
        OnStart(new RunInfo(solution.Coordinates, solution.Names)
        {
            Title = solution.Title,
            Description = IsReport && solution.Problem is { } problem ? Solving.Describer.Of(problem.Model) : null,
            ProblemText = solution.Problem?.Text ?? "",
            Overrides = [.. (solution.Problem?.Overrides ?? []).Select(change => $"{change.Key}={change.Value}")],
            Start = times.Length > 0 ? times[0] : solution.Problem?.Model.Time.Start ?? 0,
            End = runsBackward ? times[^1] : needsOutputs ? solution.Times[^1] : null,
            PlannedOutputs = outputs,
        });
        solution = mirror?.Of(solution) ?? solution;
        if (needsOutputs)
            Recorder.Replay(solution, withTotals: IsReport);
        Draw(Stop(solution.HasSummary ? solution.Summary : null) with { Observed = solution.Observed, Events = solution.Events });
    }

    /// <summary>Ends the recording, and lets go of it.</summary>
    internal Recorded Stop(SolveSummary? summary)
    {
        Recorded run = Recorder.Finish(summary);
        recorder = null;
        return run;
    }

    private static PlotOptions Mirrored(PlotOptions options, TimeMirror mirror) => options with
    {
        Time = options.Time is { } time ? mirror.Of(time) : null,
        Zoom = options.Zoom?.ToDictionary(range => range.Key, range =>
            range.Key == ResultNames.Time ? (mirror.Of(range.Value.To), mirror.Of(range.Value.From)) : range.Value),
    };

    private bool DrawsSeries(IReadOnlyList<string> fields) => AsksForSeries || fields.Count == 0;

    // On the way to a steady state, the steps follow the true path only if there are outputs along it.
    private bool HasMap(RunInfo run, Selection selection) =>
        run.Coordinates.Axes.Count == 1 && file.Format != PlotFormat.Gif && (run.End is not null || run.PlannedOutputs > 2)
        && selection.Layers.Length > 0 && selection.Layers.Length <= (IsReport ? MapData.MostFields : Picture.FewFields);

    private Sampling SamplingFor(RunInfo run, Selection selection)
    {
        int fields = selection.Kept.Length;
        if (fields == 0)
            return new Sampling(2, [new Lattice([[0], [0], [0]])]);
        var shown = new RunInfo(selection.Window.Grid, run.Names) { PlannedOutputs = run.PlannedOutputs };
        if (!IsReport)
            return Picture.SamplingFor(shown, fields, selection.Layers.Length, file.Format == PlotFormat.Gif, options);
        int budget = ReportPage.MostValues - (HasMap(run, selection) ? MapData.MostValuesOf(fields) : 0);
        return Sampling.ForReport(shown, fields, budget, options.Through);
    }

    // A run that failed at its start has nothing to show.
    private void Draw(Recorded run)
    {
        SeriesChoice? numbers = run.Observed.Count > 0 ? series : null;
        if (IsStill && series is not null)
        {
            if (numbers is not null)
                file.Write(SeriesFigure.Of(run, numbers));
            return;
        }
        if (run.Frames.Length == 0)
            return;
        if (IsReport)
            file.Write(ReportPage.Of(run, numbers));
        else if (IsStill)
            file.Write(new Picture(run.WithFramesInSpan()).Still());
        else
            file.Write(Bitmaps.Gif(new Picture(run).Animation()));
    }
}
