using Adrift.Analysis;
using Adrift.Solving;

namespace Adrift;

/// <summary>The runs of a sweep.</summary>
public sealed class SweepResult
{
    internal SweepResult(Problem problem, SweepCases cases, SweepRun[] runs, int resumed)
    {
        Problem = problem;
        Cases = cases;
        Runs = runs;
        Resumed = resumed;
    }

    /// <summary>The problem's title.</summary>
    public string Title => Problem.Title;

    /// <summary>What was varied.</summary>
    public SweepCases Cases { get; }

    /// <summary>A run for each case, in their order. Of several ranks only the first has them.</summary>
    public IReadOnlyList<SweepRun> Runs { get; }

    /// <summary>How many of them were taken from the checkpoint.</summary>
    public int Resumed { get; }

    internal Problem Problem { get; }

    internal ResultNames Names => field ??= new Reported(Problem.Model).Names;

    internal IReadOnlyList<SweepColumn> Columns => field ??= SweepColumn.Of(this);

    /// <summary>Writes a row for each run.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void SaveCsv(string path) => SweepFiles.WriteCsv(this, path);

    /// <summary>Writes the same table as NetCDF. Where the runs are all combinations, each parameter is a dimension.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void SaveNetCdf(string path) => SweepFiles.WriteNetCdf(this, path);
}

/// <summary>One run of a sweep.</summary>
public sealed record SweepRun
{
    internal SweepRun(double[] values) => Values = values;

    /// <summary>The parameters' values, in the order of <see cref="SweepCases.Names"/>.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>How it ended. A run that was refused has failed.</summary>
    public SolveStatus Status { get; internal init; } = SolveStatus.Failed;

    /// <summary>The time reached; NaN if it was refused.</summary>
    public double Time { get; internal init; } = double.NaN;

    /// <summary>The steps that were kept.</summary>
    public long Steps { get; internal init; }

    /// <summary>Its scalars and observed numbers; none if it failed. In a sweep of over 64 runs they have no samples.</summary>
    public IReadOnlyList<ObservedSeries> Observed { get; internal init; } = [];

    /// <summary>Its fields at the end; none if it failed.</summary>
    public IReadOnlyList<FieldStatistics> Fields { get; internal init; } = [];

    /// <summary>The events that fired.</summary>
    public IReadOnlyList<EventRecord> Events { get; internal init; } = [];

    /// <summary>Reasons to doubt it, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Why it failed, as sentences; null if it did not.</summary>
    public string? Failure { get; internal init; }

    /// <summary>The time spent stepping; zero for a run from a checkpoint or another rank.</summary>
    public TimeSpan SolveDuration { get; internal init; }
}
