using Adrift.Analysis;
using static Adrift.Cli.Studies.Figures;

namespace Adrift.Cli.Studies;

internal sealed class ConvergeCommand() : Command("converge", "FILE", "Refine the grid or the step, and tabulate error and order")
{
    // In the order of Refinement.
    private static readonly string[] Refinements = ["both", "space", "time"];

    private static readonly Option
        Levels = new("--levels", "N", "The number of levels, the first of which is the problem as given (default: 3)"),
        In = new("--in", "space|time|both", "What each level refines (default: both)");

    public override Option[] Options => [Levels, In, StudyFiles.Charts, .. ProblemOptions.All];

    public override string[] Examples =>
    [
        "adrift converge front.toml --levels 4",
        "adrift converge front.toml --in time --method amf1 --steps 20",
        "adrift converge front.toml --method amf2 --step \"2*h^0.75\" --out orders.png",
    ];

    public override ExitCode Run(Arguments arguments, Terminal terminal)
    {
        int levels = arguments.Count(Levels, 2, ConvergenceTable.MostLevels) ?? 3;
        string refined = arguments.Text(In) ?? Refinements[0];
        int refinement = Array.IndexOf(Refinements, refined);
        if (refinement < 0)
            throw Arguments.Invalid(In, refined, "space, time or both");
        Problem problem = ProblemOptions.Load(arguments);
        using var charts = new StudyFiles(arguments, [arguments.Operand, .. problem.TableFiles]);
        ConvergenceStudy study;
        using (var status = new StatusLine(terminal))
            study = Study.Converge(problem, levels, (Refinement)refinement, status.Options(arguments), terminal.Cancellation);
        foreach (string warning in study.Warnings)
            terminal.Warn(warning);
        charts.Draw(path => study.SavePlot(path));
        return terminal.Print(Text(study) + charts.Wrote, Document(study, charts.Paths));
    }

    private static string Text(ConvergenceStudy study)
    {
        SolveSummary own = study.Levels[0].Summary;
        string when = own.Status == SolveStatus.Steady ? "in its steady state" : $"at t = {Wording.Number(own.Time)}";
        IEnumerable<string> tables =
            study.Levels[0].Fields.Select((field, i) => $"\n{TextTable.Harmless(field.Name)}:\n{Table(study, i)}");
        IEnumerable<string[]> errors =
            study.RunErrors.Select(error => new[] { error.Name, $"L2 {Error(error.L2)}", $"max {Error(error.Max)}" });
        return Heading(study.Title) + Lines(study.Notes) + string.Concat(tables)
            + $"\nThe error of your run {when}, {HowMeasured(study)}:\n" + TextTable.Indented(errors)
            + CourseReport.Text(study) + Doubts(study);
    }

    private static string HowMeasured(ConvergenceStudy study)
    {
        if (!study.IsEstimated)
            return "against the exact solution";
        return study.Refinement == Refinement.Time
            ? "from its steps alone, estimated by Richardson extrapolation"
            : "estimated by Richardson extrapolation";
    }

    private static string Doubts(ConvergenceStudy study)
    {
        if (study.Doubts.Count == 0)
            return "";
        string doubted = study.IsEstimated ? "this estimate" : "these orders";
        return $"\nDo not trust {doubted}:\n" + Lines(study.Doubts.Select(doubt => "  " + doubt));
    }

    private static string Table(ConvergenceStudy study, int field) => TextTable.Indented(
    [
        ["cells", .. StepHeads(study.Levels[0]), "L2 error", "order", "max error", "order"],
        .. study.Levels.Select(level => Row(level, field)),
    ]);

    private static string[] StepHeads(ConvergenceLevel level) =>
        level.Summary.IsStationary ? ["iterations"] : ["method", "tolerance", "steps", "mean step"];

    private static string[] Steps(ConvergenceLevel level) => level.Summary.IsStationary
        ? [$"{level.Summary.Steps}"]
        : [level.Summary.Method, Short(level.Tolerance), $"{level.Summary.Steps}", Short(level.Step)];

    private static string[] Row(ConvergenceLevel level, int field) =>
    [
        level.Cells.Count > 0 ? string.Join("x", level.Cells) : "-",
        .. Steps(level),
        Error(level.Fields[field].L2), Order(level.Fields[field].OrderL2),
        Error(level.Fields[field].Max), Order(level.Fields[field].OrderMax),
    ];

    private static Json Document(ConvergenceStudy study, string[] files) => Json.Object(
        ("levels", Json.List(study.Levels, Document)),
        ("estimated", study.IsEstimated),
        ("in", Refinements[(int)study.Refinement]),
        ("run", ByField(study.RunErrors)),
        ("saved_times", CourseReport.Fields(study)),
        ("observed", CourseReport.Numbers(study)),
        ("events", CourseReport.Events(study)),
        ("trusted", study.Doubts.Count == 0),
        ("doubts", Json.List(study.Doubts)),
        ("notes", Json.List(study.Notes)),
        ("warnings", Json.List([.. study.Warnings, .. study.Doubts])),
        ("files", Json.List(files)));

    private static Json Document(ConvergenceLevel level) => Json.Object(
        ("cells", Json.List(level.Cells, count => count)),
        ("step", level.Step),
        ("error", level.Error),
        ("order", OrNull(level.Order)),
        ("spacing", level.Spacing),
        ("steps", level.Summary.Steps),
        ("tolerance", OrNull(level.Tolerance)),
        ("method", level.Summary.Method),
        ("fields", ByField(level.Fields, withOrders: true)));
}
