using Adrift.Output.NetCdf;
using static Adrift.Cli.Printing.TextTable;

namespace Adrift.Cli.Printing;

/// <summary>What `run` says at its end.</summary>
internal static class RunReport
{
    public static Json Document(SolveSummary run, string[] files, Failure? failure)
    {
        var fields = new (string, Json?)[run.Fields.Count];
        for (int i = 0; i < fields.Length; i++)
            fields[i] = (run.Fields[i].Name, Document(run.Fields[i]));
        return Json.Object(
            ("status", ResultHeader.Statuses[(int)run.Status]),
            ("method", run.Method),
            ("time", run.Time),
            ("steps", run.Steps),
            ("rejected_steps", run.RejectedSteps),
            ("rhs_evaluations", run.RhsEvaluations),
            ("newton", run.Newton is { } newton ? NewtonText.Document(newton) : null),
            ("nodes", run.Nodes),
            ("threads", run.Threads),
            ("ranks", run.Ranks),
            ("vector_bits", run.VectorBits),
            ("seconds", Json.Object(
                ("setup", run.SetupDuration.TotalSeconds),
                ("solve", run.SolveDuration.TotalSeconds),
                ("write", run.WriteDuration.TotalSeconds),
                ("estimate", run.GridError is { } timed ? (Json)timed.Duration.TotalSeconds : null))),
            ("fields", Json.Object(fields)),
            ("observed", SeriesReport.Document(run.Observed)),
            ("events", SeriesReport.Document(run.Events)),
            ("accuracy", run.Accuracy is { } accuracy ? AccuracyText.Document(accuracy) : null),
            ("grid_error", run.GridError is { } estimate ? GridErrorReport.Document(estimate) : null),
            ("warnings", Json.List(run.Warnings)),
            ("files", Json.List(files)),
            ("exit_code", failure is null ? null : (Json)(int)failure.Code),
            ("error", failure?.Json));
    }

    public static string Text(RunInfo problem, SolveSummary run, string[] files)
    {
        string ending = run.Status switch
        {
            SolveStatus.Finished => "Finished",
            SolveStatus.Steady => "Steady",
            SolveStatus.Stopped => "Stopped",
            SolveStatus.Interrupted => "Interrupted",
            _ => "Failed",
        };
        string rejected = run.RejectedSteps > 0 ? $" and {run.RejectedSteps} rejected" : "";
        string ranks = run.Ranks > 1 ? $"{run.Ranks} ranks of " : "";
        string nodes = run.Nodes > 0 ? $"{Counted(run.Nodes, "node")}, " : "";
        string time = Wording.Number(run.Time) + (problem.Units.TryGetValue("t", out string? unit) ? " " + unit : "");
        string march = $"{ending} at t = {time} with {run.Method}: {Counted(run.Steps, "step")}{rejected}";
        string work = run.Newton switch
        {
            null => march,
            { } newton when run.IsStationary => $"{ending} after {NewtonText.Text(newton)}",
            { } newton when run.Steps == 1 => $"{ending} at t = {time} after {NewtonText.Text(newton)}",
            { } newton => $"{march}, the last by {NewtonText.Text(newton)}",
        };
        TimeSpan estimating = run.GridError?.Duration ?? TimeSpan.Zero;
        double seconds = (run.SetupDuration + run.SolveDuration + run.WriteDuration + estimating).TotalSeconds;
        return (problem.Title == "" ? "" : Harmless(problem.Title) + "\n")
            + $"{work}, {nodes}{ranks}{Counted(run.Threads, "thread")}, {Duration(seconds)}\n"
            + (run.Fields.Count > 0 ? $"\n{Fields(run.Fields, problem)}" : "")
            + (run.Observed.Count > 0 ? $"\n{SeriesReport.Text(run.Observed, run.IsStationary)}" : "")
            + (run.Events.Count > 0 ? $"\n{SeriesReport.Text(run.Events)}" : "")
            + (run.Accuracy is { } accuracy ? $"\n{AccuracyText.Text(accuracy)}" : "")
            + (run.GridError is { } estimate ? $"\n{GridErrorReport.Text(estimate)}" : "")
            + (files.Length > 0 ? $"\n{Wrote(files)}" : "");
    }

    public static string Wrote(string[] files) => $"Wrote {Harmless(string.Join(", ", files))}\n" + SpreadsheetLimit.Notes(files);

    private static Json Document(FieldStatistics field) => Json.Object(
        ("min", field.Min), ("max", field.Max), ("total", field.Total),
        ("error_l2", field.ErrorL2 is { } l2 ? (Json)l2 : null), ("error_max", field.ErrorMax is { } max ? (Json)max : null));

    private static string Fields(IReadOnlyList<FieldStatistics> fields, RunInfo problem)
    {
        List<string[]> rows = [["field", "min", "max", "total"]];
        foreach (FieldStatistics field in fields)
        {
            string name = problem.Units.TryGetValue(field.Name, out string? unit) ? $"{field.Name} ({unit})" : field.Name;
            string[] row = [name, Wording.Number(field.Min), Wording.Number(field.Max), Wording.Number(field.Total)];
            if (field is { ErrorL2: { } l2, ErrorMax: { } max })
            {
                rows[0] = ["field", "min", "max", "total", "L2 error", "max error"];
                row = [.. row, Wording.Number(l2, 3), Wording.Number(max, 3)];
            }
            rows.Add(row);
        }
        return Indented(rows);
    }
}
