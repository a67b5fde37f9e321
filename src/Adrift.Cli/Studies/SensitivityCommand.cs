using static Adrift.Cli.Studies.Figures;

namespace Adrift.Cli.Studies;

internal sealed class SensitivityCommand()
    : Command("sensitivity", "FILE", "Differentiate the observed numbers with respect to some parameters")
{
    private const int MostEvents = 12;

    private static readonly Option
        To = new("--to", "A,B,C", "The parameters"),
        Out = Option.Out("Write the derivatives through time as .csv, or draw them as .png or .svg; may be repeated");

    public override Option[] Options => [To, Out, ProblemOptions.Accuracy, ProblemOptions.TimeLimit, .. ProblemOptions.All];

    public override string[] Examples => ["adrift sensitivity tracer.toml --to v,D --out sensitivity.png"];

    public override ExitCode Run(Arguments arguments, Terminal terminal)
    {
        string[] names = arguments.List(To);
        if (names.Length == 0)
            throw new ProblemException(null, "`adrift sensitivity` needs --to.", $"For example: {Examples[0]}");
        Problem problem = ProblemOptions.Load(arguments);
        using var files = new StudyFiles(arguments.All(Out), [arguments.Operand, .. problem.TableFiles], ".csv", ".png", ".svg");
        SensitivityStudy study;
        using (var status = new StatusLine(terminal))
        {
            StudyOptions options = status.Options(arguments) with { TimeLimit = ProblemOptions.TimeLimitOf(arguments) };
            study = Study.Sensitivity(problem, names, options, terminal.Cancellation);
        }
        foreach (string warning in study.Warnings)
            terminal.Warn(warning);
        files.Write((path, format) =>
        {
            if (format == ".csv")
                study.SaveCsv(path);
            else
                Draw(study, path);
        });
        return terminal.Print(Text(study) + files.Wrote, Document(study, files.Paths));
    }

    // Apart, so that a study with no picture does not load the drawing code.
    private static void Draw(SensitivityStudy study, string path) => study.SavePlot(path);

    private static string Text(SensitivityStudy study)
    {
        List<string[]> rows = [["number", "value", "parameter", "derivative", "% for 1%"]];
        foreach ((ObservedSeries series, NumberSensitivity number) in study.Run.Observed.Zip(study.Numbers))
            Add(series.Name, series.Final, number.Final);
        foreach ((EventRecord fired, IReadOnlyList<double> slopes) in study.Run.Events.Zip(study.EventTimes).Take(MostEvents))
            Add($"time of {fired.Name}", fired.Time, slopes);
        string when = study.Run.Status == SolveStatus.Steady ? "In the steady state" : $"At t = {Wording.Number(study.Run.Time)}";
        string differenced = Wording.List(study.Parameters.Where((_, i) => study.Methods[i] == DerivativeMethod.Differences));
        string note = differenced == "" ? "" : $"\nThe derivatives by {differenced} are differences of runs.\n";
        return $"{Heading(study.Title)}{when}\n\n{TextTable.Indented(rows)}{note}";

        void Add(string name, double value, IReadOnlyList<double> slopes)
        {
            for (int i = 0; i < slopes.Count; i++)
            {
                double elasticity = slopes[i] * study.Values[i] / value;
                rows.Add(
                [
                    i == 0 ? name : "", i == 0 ? Wording.Number(value) : "", study.Parameters[i], Wording.Number(slopes[i], 5),
                    double.IsFinite(elasticity) && study.Values[i] != 0 ? Short(elasticity) : "-",
                ]);
            }
        }
    }

    private static string NameOf(DerivativeMethod method) => method == DerivativeMethod.Forward ? "forward" : "differences";

    private static Json Document(SensitivityStudy study, string[] files) => Json.Object(
        ("parameters", ByName(study.Parameters, study.Values)), ("time", study.Run.Time),
        ("observed", SeriesReport.Document(study.Run.Observed)),
        ("sensitivities",
            Json.Object([.. study.Numbers.Select(number => (number.Name, (Json?)ByName(study.Parameters, number.Final)))])),
        ("events", Json.List(study.Run.Events.Zip(study.EventTimes), fired => Json.Object(
            ("name", fired.First.Name), ("time", fired.First.Time), ("sensitivities", ByName(study.Parameters, fired.Second))))),
        ("methods", Json.Object([.. study.Parameters.Zip(study.Methods, (name, method) => (name, (Json?)NameOf(method)))])),
        ("solves", study.Solves), ("warnings", Json.List(study.Warnings)), ("files", Json.List(files)));
}
