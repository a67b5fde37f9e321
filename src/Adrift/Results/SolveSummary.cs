namespace Adrift;

/// <summary>How a run stands.</summary>
public enum SolveStatus
{
    /// <summary>It has further to go. Only a simulation that is stepped by hand reports this.</summary>
    Running,

    /// <summary>It reached the end time.</summary>
    Finished,

    /// <summary>It reached a steady state.</summary>
    Steady,

    /// <summary>It was cancelled.</summary>
    Interrupted,

    /// <summary>It could not go on.</summary>
    Failed,

    /// <summary>An event on the state stopped it.</summary>
    Stopped,
}

/// <summary>How a run went. After a resume the counts cover the whole run, and the durations only its last part.</summary>
public sealed record SolveSummary
{
    internal SolveSummary()
    {
    }

    /// <summary>How it ended.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The method that took the last step; never "auto".</summary>
    public string Method { get; internal init; } = "";

    /// <summary>The time reached.</summary>
    public double Time { get; internal init; }

    /// <summary>The steps that were kept.</summary>
    public long Steps { get; internal init; }

    /// <summary>The steps that were tried and thrown away.</summary>
    public long RejectedSteps { get; internal init; }

    /// <summary>The evaluations of the right-hand side, or of a part of it.</summary>
    public long RhsEvaluations { get; internal init; }

    /// <summary>The nodes in the whole grid.</summary>
    public long Nodes { get; internal init; }

    /// <summary>The threads used in each process.</summary>
    public int Threads { get; internal init; } = 1;

    /// <summary>The processes that shared the grid.</summary>
    public int Ranks { get; internal init; } = 1;

    /// <summary>The width of the kernels' vectors.</summary>
    public int VectorBits { get; internal init; }

    /// <summary>The time spent before the first step.</summary>
    public TimeSpan SetupDuration { get; internal init; }

    /// <summary>The time spent stepping.</summary>
    public TimeSpan SolveDuration { get; internal init; }

    /// <summary>The time spent saving outputs and checkpoints.</summary>
    public TimeSpan WriteDuration { get; internal init; }

    /// <summary>Each field at <see cref="Time"/>, in the order of the equations, and then each observed field.</summary>
    public IReadOnlyList<FieldStatistics> Fields { get; internal init; } = [];

    /// <summary>The scalar unknowns and then the observed numbers, each from the problem's start, also after a resume.</summary>
    public IReadOnlyList<ObservedSeries> Observed { get; internal init; } = [];

    /// <summary>The events on the state that have fired, in order.</summary>
    public IReadOnlyList<EventRecord> Events { get; internal init; } = [];

    /// <summary>Null unless the problem has no rates, or Newton's method has finished a march to a steady state.</summary>
    public NewtonReport? Newton { get; internal init; }

    /// <summary>Null unless the problem asks for an accuracy, by <c>solver.accuracy</c> or by giving no cells.</summary>
    public AccuracyReport? Accuracy { get; internal init; }

    /// <summary>
    /// Null unless <see cref="SolveOptions.EstimateGridError"/> asked for it, and a run with a grid and no accuracy to meet came
    /// to its end. Of several ranks only the first has it.
    /// </summary>
    public GridErrorEstimate? GridError { get; internal init; }

    /// <summary>Reasons to doubt the answer, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Why it failed, as sentences; empty if it did not, or if that is not known.</summary>
    internal string Failure { get; init; } = "";

    /// <summary>Whether <see cref="Time"/> is only the last that was saved, since the time reached is not known.</summary>
    internal bool MayHaveGoneFurther { get; init; }

    /// <summary>Whether the problem has no time, so that the steps are iterations.</summary>
    internal bool IsStationary => Method == "newton";

    /// <summary>Whether it was read from a result, which holds no durations and nothing of the machine.</summary>
    internal bool IsStored { get; init; }

    /// <summary>The summary of a run whose settings a search has found.</summary>
    internal SolveSummary After(AccuracyReport? search) => search is null ? this : this with
    {
        Accuracy = search,
        SetupDuration = SetupDuration + search.SearchDuration,
        Warnings = [.. Warnings, .. search.Warnings],
    };
}

/// <summary>A field at one time, in a few numbers.</summary>
public sealed record FieldStatistics
{
    internal FieldStatistics(string name, double min, double max, double total)
    {
        Name = name;
        Min = min;
        Max = max;
        Total = total;
    }

    /// <summary>The field's name.</summary>
    public string Name { get; }

    /// <summary>Its least value.</summary>
    public double Min { get; }

    /// <summary>Its greatest value.</summary>
    public double Max { get; }

    /// <summary>Its integral over the domain: over the whole cylinder or sphere in a curved geometry.</summary>
    public double Total { get; }

    /// <summary>The root of the volume-weighted sum of its squared errors; null without an exact solution.</summary>
    public double? ErrorL2 { get; internal init; }

    /// <summary>Its largest error; null without an exact solution.</summary>
    public double? ErrorMax { get; internal init; }
}
