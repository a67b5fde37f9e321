using Adrift.Analysis;
using static Adrift.Cli.Studies.Figures;

namespace Adrift.Cli.Studies;

internal sealed class CompareCommand()
    : Command("compare", "FILE", "Measure the error of several methods against their time and work")
{
    private const double LongestLimit = 1e9;

    private static readonly Option
        Methods = new("--methods", "A,B,C", "The methods to compare; auto may be among them"),
        Levels = new("--levels", "N", "The runs of each: decades around the tolerance, or halvings of a fixed step (default: 5)"),
        TimeLimit = new("--time-limit", "SECONDS",
            "Cut off a run that takes longer, and skip that method's tighter ones (default: 60)");

    public override Option[] Options => [Methods, Levels, TimeLimit, StudyFiles.Charts, .. ProblemOptions.All];

    public override string[] Examples =>
    [
        "adrift compare front.toml --methods auto,rkc,amf2 --out race.png",
        "adrift compare front.toml --methods amf1,amf2,amf3 --steps 10 --levels 4",
    ];

    public override ExitCode Run(Arguments arguments, Terminal terminal)
    {
        string[] methods = [.. arguments.List(Methods), .. arguments.List(ProblemOptions.Method)];
        if (methods.Length == 0)
            throw new ProblemException(null, "`adrift compare` needs --methods.", $"For example: {Examples[0]}");
        int levels = arguments.Count(Levels, 1, WorkPrecision.MostLevels) ?? 5;
        double seconds = arguments.Number(TimeLimit) ?? new StudyOptions().TimeLimit.TotalSeconds;
        if (seconds <= 0)
            throw Arguments.Invalid(TimeLimit, arguments.Text(TimeLimit)!, "a positive number of seconds");
        Problem problem = ProblemOptions.Load(arguments);
        using var charts = new StudyFiles(arguments, [arguments.Operand, .. problem.TableFiles]);
        MethodComparison comparison;
        using (var status = new StatusLine(terminal))
        {
            TimeSpan limit = TimeSpan.FromSeconds(Math.Min(seconds, LongestLimit));
            StudyOptions options = status.Options(arguments) with { TimeLimit = limit };
            comparison = Study.Compare(problem, methods, levels, options, terminal.Cancellation);
        }
        charts.Draw(path => comparison.SavePlot(path));
        return terminal.Print(Text(comparison) + charts.Wrote, Document(comparison, charts.Paths));
    }

    private static string Text(MethodComparison comparison)
    {
        List<string[]> rows =
            [["method", "tolerance", "step", "L2 error", "max error", "seconds", "steps", "rejected", "evaluations"]];
        foreach (IGrouping<string, ComparisonRun> runs in comparison.Runs.GroupBy(run => run.Method))
            rows.AddRange([.. runs.Select(Row), []]);
        string grid = comparison.Reference.Fields.Max(field => field.ErrorL2) is { } error
            ? $"The grid's own L2 error, which every method adds to, is {Error(error)}."
            : "They leave out the grid's own error, which `adrift converge` estimates.";
        return Heading(comparison.Title) + "\n" + TextTable.Indented(rows) + Lines(
        [
            $"Errors are against a run on the same grid, at a tolerance of {Short(comparison.ReferenceTolerance)}.",
            grid, "Times leave out set-up and compiling.", .. comparison.Notes,
        ]);
    }

    private static string[] Row(ComparisonRun run)
    {
        string[] setting = [run.Method, Short(run.Tolerance), Short(run.Step)];
        if (run.Summary is not { } summary)
            return [.. setting, run.Failure!];
        return
        [
            .. setting, Error(run.Error!.Value), Error(run.Fields.Max(field => field.Max)),
            Short(summary.SolveDuration.TotalSeconds),
            $"{summary.Steps}", $"{summary.RejectedSteps}", $"{summary.RhsEvaluations}",
        ];
    }

    private static Json Document(MethodComparison comparison, string[] files) => Json.Object(
        ("reference", Json.Object(
            ("method", comparison.Reference.Method), ("tolerance", comparison.ReferenceTolerance),
            ("error", comparison.ReferenceError),
            ("grid_error", OrNull(comparison.Reference.Fields.Max(field => field.ErrorL2))))),
        ("runs", Json.List(comparison.Runs, Document)), ("notes", Json.List(comparison.Notes)), ("files", Json.List(files)));

    private static Json Document(ComparisonRun run) => Json.Object(
        ("method", run.Method), ("tolerance", OrNull(run.Tolerance)), ("step", OrNull(run.Step)), ("error", OrNull(run.Error)),
        ("seconds", OrNull(run.Summary?.SolveDuration.TotalSeconds)), ("steps", OrNull(run.Summary?.Steps)),
        ("rejected_steps", OrNull(run.Summary?.RejectedSteps)), ("rhs_evaluations", OrNull(run.Summary?.RhsEvaluations)),
        ("fields", ByField(run.Fields)), ("failure", (Json)run.Failure));
}
