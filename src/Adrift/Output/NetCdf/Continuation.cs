using Adrift.Expressions.Syntax;

namespace Adrift.Output.NetCdf;

/// <summary>Decides whether a saved result is the one that a resumed run's checkpoint belongs to.</summary>
internal static class Continuation
{
    // Totals are summed in another order here than in the run, so they agree only to rounding.
    private const double TotalTolerance = 1e-9, NearUnderflow = 1e-300;

    /// <summary>A clause on why the run cannot go on in this result; null if it can.</summary>
    public static string? Obstacle(StoredRun stored, RunInfo run)
    {
        if (!SameGridAndFields(stored.Run, run))
            return "its grid or its fields are another problem's";
        if (run.Coordinates.Outline is not null && stored.Run.Coordinates.Outline is null)
            return "it lacks the outline of this problem's shapes";
        if (!stored.IsExact)
            return "another program has rounded or packed its values";
        if (stored.Run.Identities.Count > 0 && run.Identities.Count > 0 && !stored.Run.Identities.Any(run.Identities.Contains))
            return "it is the result of another problem, whose formulas, parameters, tables or solver settings differ";
        if (stored.Times.Length < run.SavedOutputs)
            return $"it holds {stored.Times.Length} times, and the checkpoint counts on {run.SavedOutputs}";
        if (run.ResumePoint is { Steps: > 0 } point && !LeadsTo(point, stored, run.SavedOutputs, run.End < run.Start ? -1 : 1))
            return "its times or its values are not those of the run that wrote the checkpoint";
        return null;
    }

    /// <summary>The run, with what only its result knows of the part before the checkpoint.</summary>
    public static RunInfo Recall(StoredRun stored, RunInfo run)
    {
        if (run.Description is { } description && stored.Run.Description is { Reasons.Count: > 0 } earlier)
            run = run with { Description = description with { Reasons = earlier.Reasons } };
        if (run.ResumePoint is { } point)
            run = run with { EarlierSteps = stored.Run.EarlierSteps?.UpTo(point.Steps, point.Time) };
        return run;
    }

    private static bool SameGridAndFields(RunInfo a, RunInfo b) =>
        a.FieldNames.Select(Nfc.Of).SequenceEqual(b.FieldNames.Select(Nfc.Of))
        && a.ObservedNames.Select(Nfc.Of).SequenceEqual(b.ObservedNames.Select(Nfc.Of))
        && a.Coordinates.Axes.Count == b.Coordinates.Axes.Count
        && a.Coordinates.Axes.Zip(b.Coordinates.Axes).All(pair => pair.First.Nodes.SequenceEqual(pair.Second.Nodes));

    // This tells runs apart that differ only in their output times, and results of format 1, which hold no digest.
    private static bool LeadsTo(ResumePoint point, StoredRun stored, int saved, int direction)
    {
        double last = stored.Times[saved - 1];
        if (last != point.Time)
        {
            return direction * (point.Time - last) > 0
                && (stored.Times.Length == saved || direction * (stored.Times[saved] - point.Time) >= 0);
        }
        double[][] volumes = NodeVolumes.Of(stored.Run.Coordinates);
        double volume = volumes[0].Sum() * volumes[1].Sum() * volumes[2].Sum();
        return new RecordView(stored, saved - 1).Statistics(volumes).Zip(point.Fields, Agree).All(agrees => agrees);

        bool Agree(FieldStatistics read, FieldStatistics live)
        {
            double allowed = TotalTolerance * volume * Math.Max(-live.Min, live.Max) + NearUnderflow;
            return read.Min == live.Min && read.Max == live.Max && !(Math.Abs(read.Total - live.Total) > allowed);
        }
    }
}
