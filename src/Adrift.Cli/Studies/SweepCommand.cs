using Adrift.Analysis;
using Adrift.Cli.Commands;

namespace Adrift.Cli.Studies;

internal sealed class SweepCommand() : Command("sweep", "FILE", "Solve for many values of some parameters")
{
    private const int MostWarnings = 10;

    private static readonly Option
        Vary = new("--vary", "NAME=VALUES", "A list such as 1,4,100, or FROM:TO:COUNT, or FROM:TO:COUNT:log; may be repeated"),
        Cases = new("--cases", "TABLE.csv", "A table with a column for each parameter and a row for each run"),
        Out = Option.Out("Write the table as .csv or .nc, or draw it as .png or .svg; may be repeated (default: NAME-sweep.csv)"),
        Resume = new("--resume", null, "Keep the runs that an earlier sweep has finished");

    public override Option[] Options =>
        [Vary, Cases, DataOptions.Decimal, Out, Resume, ProblemOptions.Accuracy, ProblemOptions.TimeLimit, .. ProblemOptions.All];

    public override string[] Examples =>
    [
        "adrift sweep tracer.toml --vary D=1e-8:1e-6:9:log --out sweep.png",
        "adrift sweep tracer.toml --vary v=1e-5,2e-5 --vary D=1e-7:1e-6:10 --out sweep.nc --resume",
    ];

    public override ExitCode Run(Arguments arguments, Terminal terminal)
    {
        Problem problem = ProblemOptions.Load(arguments);
        SweepCases cases = CasesOf(arguments, problem);
        using var status = new StatusLine(terminal);
        StudyOptions options = status.Options(arguments) with
        {
            Ranks = terminal.Ranks,
            TimeLimit = ProblemOptions.TimeLimitOf(arguments),
        };
        if (!terminal.Ranks.IsFirst)
        {
            terminal.Ranks.Meet();
            Study.Sweep(problem, cases, options, terminal.Cancellation);
            return ExitCode.Done;
        }

        string[] inputs = [arguments.Operand, .. problem.TableFiles, .. arguments.All(Cases)];
        string defaultPath = Path.GetFileNameWithoutExtension(arguments.Operand) + "-sweep.csv";
        string[] paths = arguments.Has(Out) ? arguments.All(Out) : [defaultPath];
        using var files = new StudyFiles(paths, inputs, ".csv", ".nc", ".png", ".svg");
        if (Array.Exists(paths, path => Destinations.FormatOf(path) is ".png" or ".svg"))
            RequireDrawable(cases);
        string checkpoint = RunOutputs.CheckpointOf(paths[0]);
        Destinations.RefuseOverwriting(checkpoint, inputs);
        terminal.Ranks.Meet();
        options = options with { CheckpointPath = checkpoint, Resume = arguments.Has(Resume) };
        SweepResult sweep = Solve(problem, cases, options, terminal);

        Warn(sweep, terminal);
        files.Write((path, format) => Save(sweep, path, format));
        bool allFailed = sweep.Runs.All(run => run.Status == SolveStatus.Failed);
        if (allFailed)
            terminal.Complain($"Every run has failed. {sweep.Runs[0].Failure}");
        return terminal.Print(SweepReport.Text(sweep) + files.Wrote, SweepReport.Document(sweep, files.Paths),
            allFailed ? ExitCode.Failed : ExitCode.Done);
    }

    private static SweepResult Solve(Problem problem, SweepCases cases, StudyOptions options, Terminal terminal)
    {
        try
        {
            using ProgressBar? bar = ProgressBar.On(terminal);
            options = options with { FinishedRuns = bar is null ? null : new RunCount(bar, cases.Count) };
            return Study.Sweep(problem, cases, options, terminal.Cancellation);
        }
        catch (OperationCanceledException)
        {
            terminal.Error.Write("The finished runs are saved. To go on, repeat the command with --resume.\n");
            throw;
        }
    }

    private static void Save(SweepResult sweep, string path, string format)
    {
        if (format == ".csv")
            sweep.SaveCsv(path);
        else if (format == ".nc")
            sweep.SaveNetCdf(path);
        else
            Draw(sweep, path);
    }

    // These two stand apart, so that a sweep with no picture does not load the drawing code.
    private static void Draw(SweepResult sweep, string path) => sweep.SavePlot(path);

    private static void RequireDrawable(SweepCases cases) => StudyPlots.RequireDrawable(cases);

    private static void Warn(SweepResult sweep, Terminal terminal)
    {
        var doubts = sweep.Runs.SelectMany(run => run.Warnings, (run, warning) => (Run: run, Warning: warning))
            .GroupBy(doubt => doubt.Warning, doubt => doubt.Run).ToList();
        foreach (IGrouping<string, SweepRun> doubt in doubts.Take(MostWarnings))
        {
            string others = doubt.Count() > 1 ? $" and in {TextTable.Counted(doubt.Count() - 1, "other run")}" : "";
            terminal.Warn($"With {ParameterValues.Describe(sweep.Cases.Names, doubt.First().Values)}{others}: {doubt.Key}");
        }
        if (doubts.Count > MostWarnings)
            terminal.Warn($"There are {doubts.Count - MostWarnings} more warnings. The table and --json have them all.");
    }

    private SweepCases CasesOf(Arguments arguments, Problem problem)
    {
        if (arguments.Has(Vary) == arguments.Has(Cases))
            throw new ProblemException(null, "`adrift sweep` needs either --vary or --cases.", $"For example: {Examples[0]}");
        return arguments.Text(Cases) is { } table
            ? SweepCases.Load(table, problem, DataOptions.DecimalMark(arguments))
            : SweepCases.Combinations([.. arguments.All(Vary).Select(setting => ValueList.Read(Vary, setting))]);
    }

    private sealed class RunCount(ProgressBar bar, int runs) : IProgress<int>
    {
        public void Report(int value) => bar.Report((double)value / runs, $"{value} of {TextTable.Counted(runs, "run")}");
    }
}
