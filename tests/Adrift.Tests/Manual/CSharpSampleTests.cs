using Adrift.Tests.Support;

namespace Adrift.Tests.Manual;

/// <summary>Runs the C# samples of the pages outside the guide, which must stand here word for word.</summary>
[Collection(ReadersFolder.Name)]
public sealed class CSharpSampleTests : IDisposable
{
    private readonly ReadersFolder folder = new();

    public void Dispose() => folder.Dispose();

    // The sample for clusters needs a launcher, under which LaunchTests runs a program like it.
    [Fact]
    public void Every_sample_is_among_these_tests()
    {
        string source = Squeeze(string.Concat(
            Directory.GetFiles(Repository.PathOf("tests/Adrift.Tests/Manual")).Select(File.ReadAllText)));
        Sample[] samples =
            [.. Sample.Pages.Except(["docs/clusters.md"]).SelectMany(Sample.On).Where(sample => sample.Language == "csharp")];

        Assert.NotEmpty(samples);
        Assert.All(samples, sample => Assert.True(source.Contains(Squeeze(sample.Text)), sample.Text));
    }

    [Fact]
    public void An_accuracy_gives_settings_to_step_by_hand()
    {
        Problem rod = new ProblemBuilder("u_t = u_xx").Axis("x", 0, 1).Initial("u", "sin(pi*x)")
            .Boundary("all", "u = 0").Until(0.1).Accuracy(1e-8).Build();

        AccuracyReport found = Solver.Solve(rod, new SolveOptions { TimeLimit = TimeSpan.FromSeconds(10) }).Summary.Accuracy!;
        using var byHand = new Simulation(rod.With(found.Settings));
        byHand.AdvanceTo(0.1);
        Assert.Equal(Math.Exp(-0.1 * Math.PI * Math.PI), byHand.Summary.Fields[0].Total * Math.PI / 2, 1e-7);
    }

    [Fact]
    public void Maps_come_from_arrays_and_pictures()
    {
        double[] xs = [0, 1], ys = [0, 1], values = [1, 2, 3, 4];
        File.Copy(Repository.PathOf("docs/images/front.png"), "wells.png");
        Problem aquifer = new ProblemBuilder("h_t = div(K(x, y)*grad(h)) + q(x, y)")
            .GridTable("K", [xs, ys], values)                       // x fastest; NaN is a gap
            .TableFromFile("q", "wells.png",
                new TableOptions { Extent = [(0, 1), (0, 1)], Interpolation = Interpolation.Nearest })
            .Axis("x", 0, 1, 100).Axis("y", 0, 1, 100).Boundary("all", "h = 0").Initial("h", 0).Until(1).Build();

        Solution coarse = Solver.Solve(aquifer);
        Problem finer = aquifer.WithCells(400).WithInitial(Restart.From(coarse.Final));    // or Restart.From("coarse.nc")
        using var start = new Simulation(finer);
        Assert.Equal(coarse.Final.At("h", 0.5, 0.5), start.State.At("h", 0.5, 0.5), 1e-9);
    }

    [Fact]
    public void A_series_is_read_between_the_outputs()
    {
        Problem problem = new ProblemBuilder("u_t = u_xx").Axis("x", 0, 1, cells: 100).Initial("u", 0)
            .Boundary("x_min", "u = sin(20*t)").Boundary("x_max", "u_x = 0").Until(1)
            .Observe("middle", "at(u, 0.5)").Unit("middle", "K").Build();

        Solution solution = Solver.Solve(problem);
        ObservedSeries middle = solution.Series("middle");
        Console.WriteLine($"{middle.Max} at t = {middle.TimeOfMax}, and {middle.At(0.25)} at t = 0.25");
        Assert.Equal(solution.Final.At("u", 0.5), middle.At(1), 1e-12);
    }

    [Fact]
    public void A_saved_result_is_read_and_converted()
    {
        using (var writer = new NetCdfWriter("front.nc"))
            Solver.Solve(Problem.Load("front.toml"), new() { Observers = [writer], KeepOutputs = false });

        using var result = ResultFile.Open("front.nc");
        double middle = result.Solution.Final.At("u", 0.5, 0.5);   // reads that time only

        using var table = new CsvWriter("front.csv");
        result.Replay([table]);                                    // reads a few rows at a time
        Assert.Equal(0.5, middle, 1e-3);
    }

    [Fact]
    public void Pictures_are_drawn()
    {
        Problem problem = Problem.Load("front.toml");
        Solver.Solve(problem).SavePlot("front.png");
        Solver.Solve(Problem.Load("voltammogram.toml")).SavePlot("cv.svg", new PlotOptions { Against = "E" });

        // As an observer, it needs no outputs to be kept in memory.
        Solver.Solve(problem, new SolveOptions
        {
            KeepOutputs = false,
            Observers = [new PlotWriter("report.html"), new PlotWriter("u.gif", new PlotOptions { Fields = ["u"] })],
        });
        Assert.All(["front.png", "cv.svg", "report.html", "u.gif"], file => Assert.True(File.Exists(file), file));
    }

    [Fact]
    public void A_fit_is_differentiated_and_swept()
    {
        Problem problem = Problem.Load("tracer.toml");

        FitResult fit = Study.Fit(problem, Measurements.FromFile("tracer.csv"), ["v", new FreeParameter("D", Lower: 0)]);
        Console.WriteLine($"D = {fit["D"].Value} ± {fit["D"].StandardError}");

        SensitivityStudy slopes = Study.Sensitivity(fit.Problem, ["v", "D"]);
        Console.WriteLine(slopes["outlet", "D"]);

        SweepResult sweep = Study.Sweep(fit.Problem, SweepCases.Combinations(("pulse", [600, 1200, 1800])));
        sweep.SaveCsv("pulses.csv");
        Assert.Equal(2.4e-7, fit["D"].Value, 3 * fit["D"].StandardError);
        Assert.Equal(4, File.ReadAllLines("pulses.csv").Length);
    }

    private static string Squeeze(string text) => string.Concat(text.Where(c => !char.IsWhiteSpace(c)));
}
