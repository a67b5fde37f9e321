namespace Adrift.Analysis;

internal enum SweepColumnKind { Time, Final, Peak, Other, Event, Field }

/// <summary>A figure of every run of a sweep; NaN for a run that lacks it.</summary>
internal sealed record SweepColumn(string Name, SweepColumnKind Kind, string Unit, double[] Values)
{
    private const double LeftOfPulse = 0.05;

    /// <summary>The number whose figure it is, by its place among a run's; null for any other column.</summary>
    public int? Number { get; init; }

    /// <summary>The time reached, each number and its extremes, each event's first time, and the fields' statistics.</summary>
    public static List<SweepColumn> Of(SweepResult sweep)
    {
        var columns = new List<SweepColumn>();
        HashSet<string> taken = [.. sweep.Cases.Names, "status", "message", "run"];
        string timeUnit = UnitOf(ResultNames.Time);
        Add("time", SweepColumnKind.Time, timeUnit, run => run.Time);
        IReadOnlyList<string> numbers = sweep.Names.Numbers;
        foreach ((int number, string name) in numbers.Index())
        {
            SweepColumnKind kind = Passes(name) ? SweepColumnKind.Other : SweepColumnKind.Final;
            Add(name, kind, UnitOf(name), run => SeriesOf(run, name)?.Final, number);
        }
        foreach (string name in sweep.Runs.SelectMany(run => run.Events).Select(fired => fired.Name).Distinct())
        {
            Add($"time_of_{name}", SweepColumnKind.Event, timeUnit,
                run => run.Events.Where(fired => fired.Name == name).Select(fired => (double?)fired.Time).FirstOrDefault());
        }
        foreach ((int number, string name) in sweep.Problem.Model.Time.IsStationary ? [] : numbers.Index())
        {
            Add($"{name}_min", SweepColumnKind.Other, UnitOf(name), run => SeriesOf(run, name)?.Min);
            Add($"{name}_max", Passes(name) ? SweepColumnKind.Peak : SweepColumnKind.Other, UnitOf(name),
                run => SeriesOf(run, name)?.Max, number);
            Add($"{name}_time_of_min", SweepColumnKind.Other, timeUnit, run => SeriesOf(run, name)?.TimeOfMin);
            Add($"{name}_time_of_max", SweepColumnKind.Other, timeUnit, run => SeriesOf(run, name)?.TimeOfMax);
        }
        foreach (string name in sweep.Names.Fields)
        {
            Add($"{name}_min", SweepColumnKind.Field, UnitOf(name), run => Field(run, name)?.Min);
            Add($"{name}_max", SweepColumnKind.Field, UnitOf(name), run => Field(run, name)?.Max);
            Add($"{name}_total", SweepColumnKind.Field, "", run => Field(run, name)?.Total);
        }
        return columns;

        // Of a pulse that has come and gone in every run, the peak tells more than what is left.
        bool Passes(string name) => sweep.Runs.Any(run => run.Failure is null)
            && sweep.Runs.Select(run => SeriesOf(run, name)).OfType<ObservedSeries>().All(series =>
                series.TimeOfMax != sweep.Problem.Model.Time.Start && Math.Abs(series.Final) < LeftOfPulse * series.Max);

        string UnitOf(string name) => sweep.Names.Units.GetValueOrDefault(name, "");

        void Add(string name, SweepColumnKind kind, string unit, Func<SweepRun, double?> figure, int? number = null)
        {
            while (!taken.Add(name))
                name += "_";
            columns.Add(new(name, kind, unit, [.. sweep.Runs.Select(run => figure(run) ?? double.NaN)]) { Number = number });
        }
    }

    /// <summary>The columns to print and to draw: the numbers and the events, or failing those the fields.</summary>
    public static List<SweepColumn> Leading(IEnumerable<SweepColumn> columns)
    {
        List<SweepColumn> asked =
            [.. columns.Where(column => column.Kind is SweepColumnKind.Final or SweepColumnKind.Peak or SweepColumnKind.Event)];
        return asked.Count > 0 ? asked : [.. columns.Where(column => column.Kind == SweepColumnKind.Field)];
    }

    private static ObservedSeries? SeriesOf(SweepRun run, string name) => run.Observed.FirstOrDefault(each => each.Name == name);

    private static FieldStatistics? Field(SweepRun run, string name) => run.Fields.FirstOrDefault(each => each.Name == name);
}
