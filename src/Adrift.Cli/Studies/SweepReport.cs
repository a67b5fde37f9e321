using Adrift.Analysis;
using Adrift.Output.NetCdf;
using static Adrift.Cli.Studies.Figures;

namespace Adrift.Cli.Studies;

/// <summary>What `sweep` says of its runs.</summary>
internal static class SweepReport
{
    // Of a longer table the text shows the first rows and the last.
    private const int MostRows = 40, MostColumns = 8, MostFailures = 5;

    public static string Text(SweepResult sweep)
    {
        SweepColumn[] columns = [.. SweepColumn.Leading(sweep.Columns).Take(MostColumns)];
        List<string[]> rows = [.. sweep.Runs.Select((run, index) => Row(run, columns.Select(column => column.Values[index])))];
        if (rows.Count > MostRows)
            rows = [.. rows[..(MostRows / 2)], ["..."], .. rows[^(MostRows / 2)..]];
        rows.Insert(0, [.. sweep.Cases.Names, "status", .. columns.Select(column => column.Name)]);

        SweepRun[] failed = [.. sweep.Runs.Where(run => run.Failure is not null)];
        string counts = TextTable.Counted(sweep.Runs.Count, "run")
            + (sweep.Resumed > 0 ? $", {sweep.Resumed} from the checkpoint" : "")
            + (failed.Length > 0 ? $", {failed.Length} failed" : "");
        string causes = Lines(failed.Take(MostFailures)
            .Select(run => $"With {ParameterValues.Describe(sweep.Cases.Names, run.Values)}: {run.Failure}"));
        return $"{Heading(sweep.Title)}{counts}\n\n{TextTable.Indented(rows)}{(causes == "" ? "" : "\n" + causes)}";
    }

    public static Json Document(SweepResult sweep, string[] files) => Json.Object(
        ("runs", Json.List(sweep.Runs, run => Document(sweep.Cases.Names, run))), ("resumed", sweep.Resumed),
        ("solve_seconds", sweep.Runs.Sum(run => run.SolveDuration.TotalSeconds)), ("files", Json.List(files)));

    private static string[] Row(SweepRun run, IEnumerable<double> figures) =>
    [
        .. run.Values.Select(value => Wording.Number(value)), ResultHeader.Statuses[(int)run.Status],
        .. run.Failure is null ? figures.Select(value => double.IsNaN(value) ? "-" : Wording.Number(value)) : [],
    ];

    private static Json Document(IReadOnlyList<string> names, SweepRun run) => Json.Object(
        ("parameters", ByName(names, run.Values)), ("status", ResultHeader.Statuses[(int)run.Status]), ("time", run.Time),
        ("observed", SeriesReport.Document(run.Observed)), ("events", SeriesReport.Document(run.Events)),
        ("fields", Json.Object([.. run.Fields.Select(field =>
            (field.Name, (Json?)Json.Object(("min", field.Min), ("max", field.Max), ("total", field.Total))))])),
        ("steps", run.Steps), ("warnings", Json.List(run.Warnings)), ("failure", (Json)run.Failure));
}
