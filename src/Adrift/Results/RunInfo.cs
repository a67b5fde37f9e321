namespace Adrift;

/// <summary>What is known of a run before its first step.</summary>
public sealed record RunInfo
{
    internal RunInfo(Coordinates coordinates, IReadOnlyList<string> fieldNames) : this(coordinates, new ResultNames(fieldNames))
    {
    }

    internal RunInfo(Coordinates coordinates, ResultNames names)
    {
        Coordinates = coordinates;
        Names = names;
    }

    /// <summary>The problem's title; empty if it has none.</summary>
    public string Title { get; internal init; } = "";

    /// <summary>The problem as the text of a file.</summary>
    public string ProblemText { get; internal init; } = "";

    /// <summary>The changes made to that text, each as <c>key=value</c>.</summary>
    public IReadOnlyList<string> Overrides { get; internal init; } = [];

    /// <summary>The whole grid.</summary>
    public Coordinates Coordinates { get; }

    /// <summary>The fields in the order of their equations, and then the observed fields.</summary>
    public IReadOnlyList<string> FieldNames => Names.Fields;

    /// <summary>The numbers that are followed in time: the scalar unknowns, and then those of <c>[observe]</c>.</summary>
    public IReadOnlyList<string> ObservedNames => Names.Numbers;

    /// <summary>The observed vectors, whose components are among the fields.</summary>
    public IReadOnlyList<ObservedVector> Vectors => Names.Vectors;

    /// <summary>The labels of those that have one among <c>t</c>, the axes, the fields, the vectors and the numbers.</summary>
    public IReadOnlyDictionary<string, string> Units => Names.Units;

    /// <summary>The method that will take the first step.</summary>
    public string Method { get; internal init; } = "";

    /// <summary>The problem's start time.</summary>
    public double Start { get; internal init; }

    /// <summary>The problem's end time; null if it marches to a steady state.</summary>
    public double? End { get; internal init; }

    /// <summary>The most outputs that the whole run will have, with the start and any that are already saved.</summary>
    public int PlannedOutputs { get; internal init; }

    /// <summary>
    /// The outputs that were saved before the checkpoint that this run resumes from; 0 for a fresh run. They are not
    /// given again. Any that were saved after them are, so a file should be cut back to this many.
    /// </summary>
    public int SavedOutputs { get; internal init; }

    internal ResultNames Names { get; }

    /// <summary>What pictures call the time.</summary>
    internal string TimeName { get; init; } = ResultNames.Time;

    /// <summary>False if the steps only lead to a steady state, and the states on the way belong to no true time.</summary>
    internal bool FollowsPath { get; init; } = true;

    /// <summary>The distinct names of the events that results list.</summary>
    internal IReadOnlyList<string> EventNames { get; init; } = [];

    /// <summary>The samples that the problem lists; 0 if it lists none.</summary>
    internal int PlannedSamples { get; init; }

    /// <summary>Null for a result of format 1, which does not hold it.</summary>
    internal RunDescription? Description { get; init; }

    /// <summary>Digests of the problem with its tables. Two runs that share one solve the same problem.</summary>
    internal IReadOnlyList<string> Identities { get; init; } = [];

    /// <summary>An observer may add to these as it starts. Null unless the run is live, 1D, and follows its true path.</summary>
    internal List<IPathFollower>? PathFollowers { get; init; }

    /// <summary>The outcome of the search that chose its settings, if one did.</summary>
    internal AccuracyReport? Accuracy { get; init; }

    /// <summary>Null for a fresh run.</summary>
    internal ResumePoint? ResumePoint { get; init; }

    /// <summary>Steps that were read from a result, and are not given one by one. An observer adds to a copy.</summary>
    internal StepHistory? EarlierSteps { get; init; }
}
