using Adrift.Plots.Drawing;

namespace Adrift.Plots.Recording;

/// <summary>What was kept of a run.</summary>
/// <param name="Run">The run.</param>
/// <param name="Selection">The fields and the part of the grid that were kept.</param>
/// <param name="Lattices">The nodes that were kept, of that part.</param>
/// <param name="Frames">The outputs that were kept.</param>
internal sealed record Recorded(RunInfo Run, Selection Selection, Lattice[] Lattices, Frame[] Frames)
{
    private List<Grids.Point[]>? runs;

    public Layer[] Layers => Selection.Layers;

    /// <summary>The names of the fields that are shown. A frame may hold others after them, for arrows.</summary>
    public string[] Names { get; } = Array.ConvertAll(Selection.Layers, layer => layer.Quantity.Name);

    /// <summary>Whether no output lies in the times that were asked for, so that the one frame is the nearest.</summary>
    public required bool MissesSpan { get; init; }

    /// <summary>Null unless the run was followed between its outputs.</summary>
    public required Trail? Trail { get; init; }

    public required IReadOnlyList<ObservedSeries> Observed { get; init; }

    public required IReadOnlyList<EventRecord> Events { get; init; }

    /// <summary>The number of outputs that were seen.</summary>
    public required int Outputs { get; init; }

    public required Totals[] Totals { get; init; }

    public required StepHistory Steps { get; init; }

    /// <summary>Null for a solution that has none.</summary>
    public required SolveSummary? Summary { get; init; }

    /// <summary>The part of the grid that is shown.</summary>
    public Coordinates Grid => Selection.Window.Grid;

    public int Dimensions => Grid.Axes.Count;

    /// <summary>Whether some of the nodes along a line or in a plane that is shown were left out.</summary>
    public bool IsDecimated => Enumerable.Range(0, 3).Any(axis => NodesShown(axis) < Grid.Count(axis));

    public int NodesShown(int axis) => Lattices[Lattices.Length == 1 ? 0 : (axis + 1) % 3].Indices[axis].Length;

    public Interval RangeOf(int field) => Interval.Union(Frames.Select(frame => frame.Fields[field].Range));

    public bool IsSteady(Frame frame) => Summary?.Status == SolveStatus.Steady && frame.Time == Summary.Time;

    /// <summary>The same run, with frames from its steps if a zoom in time has left too few outputs to show a course.</summary>
    public Recorded WithFramesInSpan()
    {
        const int Count = 6;
        if (Frames.Length > 2 || Selection.Span == Interval.All)
            return this;
        if (Trail is not { } trail || trail.FollowedFrom > trail.Rows[0].Time)
            return this;
        Frame At(double time) => new(time, [.. Selection.Kept.Select((_, field) => trail.At(field, [time]))
            .Select(values => new Sample([values], Interval.Of(values)))]);
        IEnumerable<double> times =
            Enumerable.Range(0, Count).Select(i => double.Lerp(trail.Rows[0].Time, trail.Rows[^1].Time, i / (Count - 1.0)));
        return this with { Lattices = [trail.Lattice], Frames = [.. times.Select(At)], MissesSpan = false };
    }

    public Nodes Along(Lattice lattice, int axis)
    {
        GridAxis nodes = Grid.Axes[axis];
        double[] places = Array.ConvertAll(lattice.Indices[axis], index => nodes.Nodes[index]);
        return new(Selection.QuantityOf(nodes.Name), places, nodes.To) { Range = Selection.Window.Shown[axis] };
    }

    /// <summary>The part of a plane across an axis that lies in the domain; null if the domain has no shape.</summary>
    public Cutout? CutoutAt(int normal, double place) =>
        Run.Coordinates.Outline is { } outline ? Cutout.Of(outline, runs ??= [.. outline.Runs()], normal, place) : null;

    /// <summary>A sentence on the run's end, if that came before its time.</summary>
    public IEnumerable<string> Ending()
    {
        if (Summary?.Status is not (SolveStatus.Failed or SolveStatus.Interrupted))
            yield break;
        string ending = Summary.Status == SolveStatus.Failed ? "failed" : "was interrupted";
        string when = Summary.MayHaveGoneFurther ? "some time after" : "at";
        yield return $"The run {ending} {when} {TimeIs(Summary.Time)}. This is what it had saved.";
    }

    public string TimeIs(double time) => Selection.Time.Is(Numerals.Short(time, 6));

    /// <summary>Sentences on what is missing, for a picture and a report alike.</summary>
    public IEnumerable<string> Omissions()
    {
        foreach (string sentence in Ending())
            yield return sentence;
        if (MissesSpan)
            yield return "No output lies in the range of time, so the nearest is shown.";
        if (Run.SavedOutputs > 0 && Totals[0].Time > Run.Start)
            yield return $"The run was resumed: outputs before {TimeIs(Totals[0].Time)} are not shown.";

        // A report with both slices and a volume describes them itself, axis by axis.
        string whole = Selection.Window.IsWhole ? "grid" : "zoom";
        if (IsDecimated && Lattices.Length <= 3)
            yield return $"{Shape(NodesShown)} of the {whole}'s {Shape(Grid.Count)} nodes are shown.";
    }

    public string Shape(Func<int, int> count) =>
        string.Join(" × ", Enumerable.Range(0, Dimensions).Select(axis => Numerals.Count(count(axis))));
}

/// <summary>The kept fields at one output.</summary>
internal sealed record Frame(double Time, Sample[] Fields);

/// <summary>A field's values on each lattice, and its range over all the nodes that they were taken from.</summary>
internal sealed record Sample(double[][] Values, Interval Range)
{
    public Extent Extent => Extent.Union(Values.Select(values => Extent.Of(values))) with { Range = Range };
}

/// <summary>The kept fields' integrals at one output.</summary>
internal sealed record Totals(double Time, double[] Values);
