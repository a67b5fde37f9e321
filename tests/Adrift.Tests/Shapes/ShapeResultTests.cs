using System.Text.Json;
using Adrift.Tests.Cli;
using Adrift.Tests.Mpi;
using Adrift.Tests.Support;

namespace Adrift.Tests.Shapes;

/// <summary>The results of solves on a shape.</summary>
public sealed class ShapeResultTests : IDisposable
{
    private const string Closed = """
        equations = "u_t = 0.3*laplace(u)"
        initial.u = "2 + x + y^2"
        boundary.all = "flux(u) = 0"
        time = { end = 0.2, outputs = [0.1] }
        observe = { mass = "integral(u)", twice = "2*u" }
        events = [{ when = "t > 0.15", name = "late" }]
        [domain]
        x = { from = -1, to = 1, cells = 24 }
        y = { from = -1, to = 1, cells = 24 }
        shape.rim = "(x - 0.03)^2 + y^2 < 0.8"

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_field_is_blank_outside_and_a_file_gives_back_the_totals_of_its_run()
    {
        var live = new Outputs();
        Solution solution;
        using (var writer = new NetCdfWriter(scratch["a.nc"]))
            solution = Solver.Solve(Problem.Parse(Closed), new() { Observers = [writer, live] });
        var replayed = new Outputs();
        using var file = ResultFile.Open(scratch["a.nc"]);
        file.Replay([replayed]);

        Outline outline = solution.Coordinates.Outline;
        bool[] outside = [.. Enumerable.Range(0, 625).Select(node => !outline.IsInside(node % 25, node / 25))];
        Assert.Equal(outside, solution.Final["u"].ToArray().Select(double.IsNaN));
        Assert.Equal(outside, solution.Final["twice"].ToArray().Select(double.IsNaN));
        Assert.Equal(solution.Final["u"].ToArray(), file.Solution.Final["u"].ToArray());
        Assert.Equal(live.Statistics, replayed.Statistics);
        Assert.Equal(replayed.Statistics[0].Total, replayed.Statistics[^2].Total, 1e-11);
        Assert.Equal("late", Assert.Single(file.Solution.Events).Name);
        Assert.Equal(solution.Series("mass").Final, file.Solution.Series("mass").Final);
    }

    [Fact]
    public void Ranks_gather_the_same_blanks()
    {
        Problem problem = Problem.Parse(Closed).With("solver.method", "rk");
        double[] alone = Solver.Solve(problem).Final["u"].ToArray();
        var gathered = new Outputs();
        ThreadRanks.Run(3, ranks =>
            Solver.Solve(problem, new() { Ranks = ranks, KeepOutputs = false, Observers = ranks.Rank == 0 ? [gathered] : [] }));

        Assert.All(alone.Zip(gathered.Last["u"].ToArray()), pair => Assert.Equal(pair.First, pair.Second, 1e-10));
    }

    [Fact]
    public void A_result_is_resumed_to_the_bit_and_started_from_on_another_grid()
    {
        string problem = scratch.Write("a.toml", Closed.Replace("[0.1]", "[0.1, 0.2]", StringComparison.Ordinal));
        Tool.Json(0, "run", problem, "--out", scratch["whole.nc"], "--end", "0.4");
        Tool.Json(0, "run", problem, "--out", scratch["parts.nc"]);
        Tool.Json(0, "run", problem, "--initial", scratch["parts.nc"], "--cells", "37", "--out", scratch["finer.nc"]);
        Tool.Json(0, "run", problem, "--out", scratch["parts.nc"], "--out", scratch["a.html"], "--resume", "--end", "0.4");

        using var whole = ResultFile.Open(scratch["whole.nc"]);
        using var parts = ResultFile.Open(scratch["parts.nc"]);
        using var finer = ResultFile.Open(scratch["finer.nc"]);
        Assert.Equal(whole.Solution.Final["u"].ToArray(), parts.Solution.Final["u"].ToArray());
        foreach (double x in (double[])[-0.86, 0, 0.92])
            Assert.Equal(whole.Solution.Final.At("u", x, 0), finer.Solution.Final.At("u", x, 0), 5e-3);
    }

    [Fact]
    public void Check_gives_the_sizes_and_a_run_warns_of_a_thin_wall()
    {
        string problem = scratch.Write("a.toml", Closed + "shape.wall = \"abs(x - 0.04) > 0.01 or y < 0\"");
        JsonElement report = Tool.Json(0, "check", problem);

        Assert.Equal(0.8 * Math.PI - 0.02 * Math.Sqrt(0.8), report.GetProperty("shape").GetProperty("volume").GetDouble(), 2e-3);
        Assert.Contains("the shape wall has a wall or hole that is thinner", report.GetProperty("warnings").ToString());
        Assert.Contains("thinner than a cell", Tool.Json(0, "run", problem).GetProperty("warnings").ToString());
    }

    [Fact]
    public void A_result_is_a_table_up_to_its_edge_and_a_snapshot_can_be_set_again()
    {
        Tool.Json(0, "run", scratch.Write("a.toml", Closed), "--out", scratch["a.nc"]);
        Problem problem = Problem.Load(scratch.Write("b.toml", Closed + "[tables]\nbefore = { file = 'a.nc', output = 'u' }"))
            .With("initial.u", "before(x, y, 0)");
        using var simulation = new Simulation(problem);
        double[] values = simulation.State.ToSnapshot()["u"].ToArray();
        Assert.Equal(2 + 0.92, simulation.State.At("u", 0.92, 0), 1e-3);

        simulation.Set("u", Array.ConvertAll(values, value => 2 * value));
        Assert.Equal(4 + 1.84, simulation.State.At("u", 0.92, 0), 2e-3);
    }

    [Fact]
    public void A_result_starts_a_run_on_a_coarser_grid()
    {
        Solution fine = Solver.Solve(Problem.Parse(Closed).WithCells(60));
        using var coarse = new Simulation(Problem.Parse(Closed).WithInitial(Restart.From(fine.Final)));

        foreach (double x in (double[])[-0.86, 0, 0.92])
            Assert.Equal(fine.Final.At("u", x, 0), coarse.State.At("u", x, 0), 5e-3);
    }

    [Fact]
    public void A_study_of_convergence_passes_over_the_blanks()
    {
        Outcome study = Tool.Run("converge", scratch.Write("a.toml", Closed), "--cells", "8");

        Assert.Equal(0, study.ExitCode);
        Assert.DoesNotContain("NaN", study.Output);
    }

    private sealed class Outputs : ISolveObserver
    {
        public List<FieldStatistics> Statistics { get; } = [];

        public Snapshot Last { get; private set; }

        public void OnOutput(StateView state, IReadOnlyList<FieldStatistics> fields)
        {
            Statistics.AddRange(fields);
            Last = state.ToSnapshot();
        }
    }
}
