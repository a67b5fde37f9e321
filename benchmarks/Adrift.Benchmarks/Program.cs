using System.Globalization;
using Adrift.Benchmarks;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;

switch (args)
{
    case [] or ["kernels"]:
        return Compare(typeof(RightHandSide), typeof(LineSolves));
    case ["bandwidth"]:
        Bandwidth.Print();
        return 0;
    case ["costs"]:
        Costs.Print();
        return 0;
    case ["scaling", .. string[] methods]:
        Scaling.Print(methods.Length > 0 ? methods : ["rkc", "amf2"]);
        return 0;
    case ["poisson", string dimensions, string cells, string input, string output]:
        Poisson.Print(Whole(dimensions), Whole(cells), input, output);
        return 0;
    default:
        Console.Error.WriteLine(
            "Usage: Adrift.Benchmarks [kernels | bandwidth | costs | scaling [METHOD ...] | poisson DIMENSIONS CELLS IN OUT]");
        return 2;
}

static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

static int Compare(params Type[] benchmarks)
{
    Job job = Job.Default.WithToolchain(InProcessNoEmitToolchain.Instance)
        .WithIterationTime(TimeInterval.FromMilliseconds(100)).WithWarmupCount(4).WithIterationCount(8);
    var log = new AccumulationLogger();
    Summary[] summaries = BenchmarkRunner.Run(benchmarks,
        ManualConfig.CreateEmpty().AddJob(job).AddLogger(log).AddColumnProvider(DefaultColumnProviders.Instance)
            .WithOptions(ConfigOptions.DisableLogFile));
    if (summaries.Any(summary => summary.Reports.IsEmpty || summary.Reports.Any(report => !report.Success)))
    {
        Console.Error.Write(log.GetLog());
        return 1;
    }
    foreach (Summary summary in summaries)
        MarkdownExporter.GitHub.ExportToLog(summary, ConsoleLogger.Default);
    return 0;
}
