namespace Adrift;

/// <summary>How to run the solves of a study.</summary>
public sealed record StudyOptions
{
    /// <inheritdoc cref="SolveOptions.Threads"/>
    public int? Threads { get; init; }

    /// <inheritdoc cref="SolveOptions.AllowUnstable"/>
    public bool AllowUnstable { get; init; }

    /// <summary>Told of each solve as it starts, in a few words.</summary>
    public IProgress<string>? Progress { get; init; }

    /// <summary>
    /// In a comparison, how long a run may take before it is cut off and the method's tighter runs are left out. In other
    /// studies, how long each search for an accuracy may take.
    /// </summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>In a sweep, told how many of its runs are finished. The calls come on any thread, but one at a time.</summary>
    public IProgress<int>? FinishedRuns { get; init; }

    /// <summary>Processes to share a sweep's runs among. Only the first is given the results, and keeps the checkpoint.</summary>
    public Ranks? Ranks { get; init; }

    /// <summary>A file in which a sweep keeps each run as it finishes.</summary>
    public string? CheckpointPath { get; init; }

    /// <summary>Whether a sweep takes from <see cref="CheckpointPath"/> the runs that are there, and solves the others.</summary>
    public bool Resume { get; init; }

    /// <summary>Whether derivatives are differences even where forward sensitivities would serve, to check those by.</summary>
    internal bool UsesDifferences { get; init; }
}
