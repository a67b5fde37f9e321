using System.Text;
using Adrift.Analysis;
using Adrift.Output;
using static Adrift.Cli.Studies.Figures;

namespace Adrift.Cli.Studies;

internal sealed class FitCommand() : Command("fit", "FILE", "Fit some parameters to measurements, by least squares")
{
    private static readonly Option
        Data = new("--data", "DATA.csv", "The measurements: a column of times, and columns named as numbers or fields"),
        Fit = new("--fit", "A,B=LOW:HIGH", "The parameters to fit, from the file's values; either bound may be left out"),
        Out = Option.Out("Draw .png or .svg, or write an .html report, residuals as .csv, or the fitted .toml; may be repeated");

    public override Option[] Options =>
        [Data, Fit, DataOptions.Decimal, Out, ProblemOptions.Accuracy, ProblemOptions.TimeLimit, .. ProblemOptions.All];

    public override string[] Examples =>
    [
        "adrift fit tracer.toml --data tracer.csv --fit v,D --out fit.png",
        "adrift fit tracer.toml --data tracer.csv --fit v=0:1e-4,D=0: --out report.html --out fitted.toml",
    ];

    public override ExitCode Run(Arguments arguments, Terminal terminal)
    {
        FreeParameter[] free = Array.ConvertAll(arguments.List(Fit), Parameter);
        if (free.Length == 0 || arguments.All(Data) is not [string table])
            throw new ProblemException(null, "`adrift fit` needs --fit, and one --data.", $"For example: {Examples[0]}");
        Problem problem = ProblemOptions.Load(arguments);
        string[] inputs = [arguments.Operand, table, .. problem.TableFiles];
        using var files = new StudyFiles(arguments.All(Out), inputs, ".png", ".svg", ".html", ".csv", ".toml");
        FitResult fit;
        using (var status = new StatusLine(terminal))
        {
            StudyOptions options = status.Options(arguments) with { TimeLimit = ProblemOptions.TimeLimitOf(arguments) };
            var data = Measurements.FromFile(table, DataOptions.DecimalMark(arguments));
            fit = Study.Fit(problem, data, free, options, terminal.Cancellation);
        }
        foreach (string warning in fit.Warnings)
            terminal.Warn(warning);
        files.Write((path, format) =>
        {
            if (format == ".csv")
                fit.SaveCsv(path);
            else if (format == ".toml")
                SaveProblem(fit, path, arguments.Operand, terminal);
            else
                Draw(fit, path);
        });
        ExitCode code = fit.Converged ? ExitCode.Done : ExitCode.Failed;
        return terminal.Print(Text(fit) + files.Wrote, Document(fit, files.Paths), code);
    }

    private static FreeParameter Parameter(string item) => item.Split(['=', ':'], StringSplitOptions.TrimEntries) switch
    {
        [string name] => new(name),
        [{ Length: > 0 } name, string lower, string upper] when item.IndexOf('=') < item.IndexOf(':') => new(
            name,
            lower is "" or "-inf" ? double.NegativeInfinity : Arguments.Number(Fit, lower),
            upper is "" or "inf" ? double.PositiveInfinity : Arguments.Number(Fit, upper)),
        _ => throw Arguments.Invalid(Fit, item, "NAME or NAME=LOW:HIGH; a first guess is given by --set NAME=VALUE"),
    };

    // Apart, so that a fit with no picture does not load the drawing code.
    private static void Draw(FitResult fit, string path) => fit.SavePlot(path);

    private static void SaveProblem(FitResult fit, string path, string original, Terminal terminal)
    {
        using var draft = new DraftFile(path);
        draft.Output.Write(Encoding.UTF8.GetBytes(fit.FittedText));
        draft.Publish();
        if (FittedFile.LeftOut(fit.Problem) is { Length: > 0 } keys)
            terminal.Warn($"{path} has the parameters' values, but not the change of {Wording.List(keys)}. Give that again.");
        bool hasMoved = Path.GetDirectoryName(Path.GetFullPath(path)) != Path.GetDirectoryName(Path.GetFullPath(original));
        if (hasMoved && fit.Problem.TableFiles.Count > 0)
            terminal.Warn($"The files of its tables will be looked for beside {path}. Copy them there.");
    }

    private static string Text(FitResult fit)
    {
        string outcome = $"{(fit.Converged ? "Converged" : "Not converged")} after "
            + $"{TextTable.Counted(fit.Iterations, "iteration")} and {TextTable.Counted(fit.Solves, "solve")}: "
            + $"a sum of squares of {Wording.Number(fit.SumOfSquares)} over "
            + TextTable.Counted(fit.Predicted.Count, "measurement");
        string correlations = fit.Parameters.Count > 1 ? "\n" + TextTable.Indented(FitTables.Correlations(fit)) : "";
        return $"{Heading(fit.Problem.Title)}{outcome}\n\n{TextTable.Indented(FitTables.Parameters(fit))}{correlations}";
    }

    private static Json Document(FitResult fit, string[] files)
    {
        string[] names = [.. fit.Parameters.Select(parameter => parameter.Name)];
        return Json.Object(
            ("parameters", Json.Object([.. fit.Parameters.Select(parameter => (parameter.Name, (Json?)Document(parameter)))])),
            ("sum_of_squares", fit.SumOfSquares), ("correlation", Json.List(fit.Correlation, Numbers)),
            ("names", Json.List(names)), ("converged", fit.Converged), ("measurements", fit.Predicted.Count),
            ("degrees_of_freedom", fit.DegreesOfFreedom), ("iterations", fit.Iterations), ("solves", fit.Solves),
            ("warnings", Json.List(fit.Warnings)), ("files", Json.List(files)));
    }

    private static Json Document(FittedParameter parameter) => Json.Object(
        ("value", parameter.Value), ("standard_error", parameter.StandardError),
        ("interval", Numbers([parameter.Interval.Low, parameter.Interval.High])), ("guess", parameter.Guess),
        ("at_bound", parameter.IsAtBound));
}
