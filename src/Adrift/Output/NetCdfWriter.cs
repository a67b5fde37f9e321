using Adrift.Formats.NetCdf;
using Adrift.Output;
using Adrift.Output.NetCdf;

namespace Adrift;

/// <summary>
/// Saves a run's outputs to a NetCDF file, one time at a time. The file is valid, and holds every time saved so far, whenever
/// the process stops. A resumed run continues it. <see cref="ResultFile"/> reads it.
/// </summary>
public sealed class NetCdfWriter : ISolveObserver, IProgressKeeper, IDisposable
{
    private readonly string path;
    private readonly OutputClaim claim;
    private RunInfo? run;
    private ResultOutput? output;
    private StepHistory steps = new();
    private IReadOnlyList<string> warnings = [];
    private SideTable? samples, events;
    private long keptSteps;
    private int room;

    /// <summary>
    /// Reserves a file until this is disposed. One that exists stays until the first output is saved, and is then replaced by a
    /// new file, so that a program that has it open goes on reading the old one.
    /// </summary>
    /// <exception cref="ProblemException">The file cannot be written, or another run is writing it.</exception>
    public NetCdfWriter(string path)
    {
        this.path = path;
        claim = new OutputClaim(path);
    }

    /// <summary>Tests lower this, to have CDF-5 without a 4 GB field.</summary>
    internal long LargestCdf2Variable { get; init; } = Header.LargestCdf2Variable;

    private RunInfo Run => run ?? throw new InvalidOperationException("The run has not started.");

    private SideTable[] Tables { get; set; } = [];

    private SolveSummary SoFar => new()
    {
        Method = steps.Methods.Count > 0 ? steps.Methods[^1].Name : Run.Method,
        Warnings = warnings,
        MayHaveGoneFurther = true,
    };

    /// <inheritdoc/>
    public void OnStart(RunInfo run)
    {
        Close();
        using ResultFile? saved = run.SavedOutputs > 0 ? ResultFile.OpenToResume(path, run) : null;
        this.run = saved?.Recall(run) ?? run;
        steps = Run.EarlierSteps?.Copy() ?? new();
        warnings = [];
        keptSteps = steps.Known;
        room = StoredSummary.UsualRoom(run);
        samples = StoredSeries.Samples(run);
        events = StoredSeries.Events(run);
        Tables = samples is null ? [] : [samples];
        if (events is not null)
            Tables = [.. Tables, events];
        if (saved is null)
            return;

        // An older format, or a later end in the problem's text, changes the header's size. Then the data must move.
        Header layout = HeaderOf(SoFar);
        output = saved.Header.HasLayoutOf(layout)
            ? ResultOutput.Continue(path, layout, run.Coordinates, Tables, run.SavedOutputs)
            : CopyOf(saved, layout, run.SavedOutputs);
    }

    /// <inheritdoc/>
    public void OnStep(in StepRecord record) => steps.Add(record);

    /// <inheritdoc/>
    public void OnSample(double time, ReadOnlySpan<double> values) => samples?.Rows.Add(time, values);

    /// <inheritdoc/>
    public void OnEvent(in EventRecord record) => events?.Rows.Add(record.Time, [Run.EventNames.ToList().IndexOf(record.Name)]);

    /// <inheritdoc/>
    public void OnOutput(StateView state, IReadOnlyList<FieldStatistics> fields)
    {
        WriteRows();
        output ??= ResultOutput.Create(path, HeaderOf(SoFar), Run.Coordinates, Tables);
        output.Append(state, fields);
        KeepProgress(warnings);
        output.Publish();
    }

    /// <inheritdoc/>
    public void OnSync() => output?.Sync();

    /// <inheritdoc/>
    public void OnFinish(SolveSummary summary)
    {
        if (output is null)
            return;
        int records = output.Records;
        try
        {
            Complete(summary);
            output.WriteHeader(WithoutEmptyEvents(HeaderOf(summary), summary));
        }
        finally
        {
            Close();
        }
        if (records == 0 || StoredSummary.RoomFor(summary) <= room)
            return;

        // The file is whole, but its text was cut to fit.
        room = StoredSummary.RoomFor(summary);
        using var cut = ResultFile.Open(path);
        using ResultOutput whole = CopyOf(cut, HeaderOf(summary), records);
        whole.WriteHeader(WithoutEmptyEvents(HeaderOf(summary), summary));
    }

    /// <summary>Closes the file, and lets other runs write it.</summary>
    public void Dispose()
    {
        Close();
        claim.Dispose();
    }

    void IProgressKeeper.KeepProgress(IReadOnlyList<string> warnings) => KeepProgress(warnings);

    private void KeepProgress(IReadOnlyList<string> latest)
    {
        WriteRows();
        if (steps.Known == keptSteps && latest.Count == warnings.Count)
            return;
        warnings = latest;
        keptSteps = steps.Known;
        output?.WriteSummary(StoredSummary.Attributes(SoFar, steps, room));
    }

    private void WriteRows()
    {
        // A device cannot be read back, so there the rows past the room are lost, as all else is.
        if (Array.Exists(Tables, table => table.Rows.Count > table.Room) && !OutputClaim.IsDevice(OutputClaim.Target(path)))
        {
            foreach (SideTable table in Tables)
                table.Grow();
            if (output is not null)
                MoveData(output.Records);
        }
        output?.AppendRows();
    }

    private void MoveData(int records)
    {
        Close();
        using var narrow = ResultFile.Open(path);
        output = CopyOf(narrow, HeaderOf(SoFar), records);
    }

    // An observer that stands between the run and this one may not have passed the rows on.
    private void Complete(SolveSummary summary)
    {
        if (samples is not null && summary.Observed.Count == samples.Rows.Numbers)
            samples.Rows.Complete(summary.Observed);
        for (int row = events?.Rows.Count ?? int.MaxValue; row < summary.Events.Count; row++)
            OnEvent(summary.Events[row]);
        WriteRows();
    }

    // Once none can fire any more, the row that stood in for them goes. The events are the last dimension.
    private Header WithoutEmptyEvents(Header header, SolveSummary summary)
    {
        if (events is not { Rows.Count: 0 } || summary.Status is SolveStatus.Running or SolveStatus.Interrupted)
            return header;
        int last = header.Dimensions.Length - 1;
        return header with
        {
            Dimensions = header.Dimensions[..last],
            Variables = Array.FindAll(header.Variables, variable => variable.Shape[0] != last),
        };
    }

    private Header HeaderOf(SolveSummary summary) => ResultHeader.Of(
        Run, StoredSummary.Attributes(summary, steps, room), summary.Fields, LargestCdf2Variable, Tables, summary.Observed);

    private ResultOutput CopyOf(ResultFile saved, Header layout, int records)
    {
        ResultOutput copy = ResultOutput.Create(path, layout, Run.Coordinates, Tables);
        try
        {
            for (int record = 0; record < records; record++)
            {
                StateView view = saved.ViewOf(record);
                copy.Append(view, view.RunStatistics);
            }
            // Windows does not replace a file that is open.
            saved.Dispose();
            copy.Sync();
            copy.Publish();
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private void Close()
    {
        output?.Dispose();
        output = null;
    }
}
