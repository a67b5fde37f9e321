using Adrift.Tests.Cli;
using Adrift.Tests.Mpi;
using Adrift.Tests.Support;

namespace Adrift.Tests.Solving;

public class BackwardTimeTests
{
    // u = t^2 + x^2 (3 - t), from t = 2 down to -1.
    private const string Text = """
        equations = "u_t + D*u_xx = 2*t - x^2 + 2*(3 - t)"
        parameters.D = 1
        domain.x = { from = 0, to = 1, cells = 20 }
        initial.u = "t^2 + x^2*(3 - t)"
        boundary = { x_min = "u = t^2", x_max = "u_x = 2*(3 - t)" }
        time = { start = 2, end = -1, outputs = [0, 1.5] }
        observe = { wall = "at(u, 0)", area = "cumulative(t^2)" }
        events = [{ name = "low", when = "at(u, 0) < 0.25" }]
        exact.u = "t^2 + x^2*(3 - t)"
        solver.tolerance = 1e-8
        """;

    private static readonly Problem Falling = Problem.Parse(Text);

    [Fact]
    public void Formulas_outputs_series_and_events_are_in_the_true_time()
    {
        Solution solution = Solver.Solve(Falling);

        Assert.Equal([2, 1.5, 0, -1], solution.Times.ToArray());
        Assert.All(solution.Snapshots, each => Assert.Equal(each.Time * each.Time + 3 - each.Time, each.At("u", 1), 1e-6));
        Assert.Equal(-1, solution.Summary.Time);
        Assert.InRange(solution.Summary.Fields[0].ErrorMax.Value, 0, 1e-6);
        Assert.Equal(0.5, Assert.Single(solution.Events).Time, 1e-6);
        Assert.Equal(1.44, solution.Series("wall").At(1.2), 0.01);
        Assert.Equal(2, solution.Series("wall").TimeOfMax);
        Assert.Equal(-3, solution.Series("area").Final, 1e-6);
    }

    [Fact]
    public void A_dose_and_a_switch_come_at_their_times()
    {
        Solution solution = Solver.Solve(Problem.Parse("""
            equations = "y_t = if(t > 3, y, 0)"
            scalars = ["y"]
            initial.y = 1
            time = { start = 5, end = 1, samples = [2, 4.5] }
            events = [{ at = 4, set = { y = "y + t" } }]
            """));

        Assert.Equal([4.5, 2], solution.Series("y").Times.ToArray());
        Assert.Equal((Math.Exp(-1) + 4) * Math.Exp(-1), solution.Series("y").Final, 1e-4);
    }

    [Fact]
    public void A_run_is_stored_resumed_and_drawn()
    {
        using var scratch = new Scratch();
        string file = scratch.Write("falling.toml", Text.Replace(", outputs = [0, 1.5]", ", outputs = [1, 0]"));
        Tool.Json(0, "run", file, "-o", scratch["whole.nc"], "-o", scratch["live.svg"], "-o", scratch["live.html"]);

        Tool.Json(0, "run", file, "-o", scratch["parts.nc"], "--end", "0");
        Tool.Json(0, "run", file, "-o", scratch["parts.nc"], "--resume");
        Tool.Json(0, "plot", scratch["parts.nc"], "-o", scratch["one.svg"], "--time", "0.9");
        Tool.Json(0, "plot", scratch["parts.nc"], "-o", scratch["part.svg"], "--zoom", "t=0:1.5", "--series", scratch["s.svg"]);

        using ResultFile whole = ResultFile.Open(scratch["whole.nc"]), parts = ResultFile.Open(scratch["parts.nc"]);
        Assert.Equal([2, 1, 0, -1], parts.Solution.Times.ToArray());
        Assert.Equal(whole.Solution.Final["u"].ToArray(), parts.Solution.Final["u"].ToArray());
        Assert.Equal(0.5, Assert.Single(parts.Solution.Events).Time, 1e-6);
        Assert.Contains("2 − t = 3", File.ReadAllText(scratch["live.svg"]));
        Assert.Contains("2 − t = 1", File.ReadAllText(scratch["one.svg"]));
    }

    [Fact]
    public void Ranks_an_accuracy_and_the_studies_give_the_true_time()
    {
        double[] times = [1.5, 1, 0, -0.5];
        var data = Measurements.FromColumns(("t", times), ("x", times.Select(_ => 1.0)), ("u", times.Select(t => t * t + 3 - t)));

        Assert.Equal([-1, -1], ThreadRanks.Run(2, ranks => Solver.Solve(Falling, new() { Ranks = ranks }).Summary.Time));
        Assert.Equal(5, Solver.Solve(Falling.With("solver.accuracy", 1e-5)).Final.At("u", 1), 1e-4);
        Assert.NotEmpty(Solver.Solve(Falling, new() { EstimateGridError = true }).Summary.GridError.Fields);
        Assert.Equal(-1, Study.Converge(Falling, levels: 2).Levels[0].Summary.Time);
        Assert.Equal(0.5, Study.Sweep(Falling, SweepCases.Combinations(("D", [1, 2]))).Runs[1].Events[0].Time, 1e-6);
        Assert.Equal([2, -1], Study.Sensitivity(Falling, ["D"]).Times.Where((_, i) => i % 200 == 0));
        Assert.Equal(1, Study.Fit(Falling.With("D", 2), data, ["D"])["D"].Value, 1e-5);
    }

    // y = 1/(t - 1).
    [Fact]
    public void A_failure_has_the_true_time()
    {
        Problem problem =
            Problem.Parse("equations = 'y_t = -y^2'\nscalars = ['y']\ninitial.y = 1\ntime = { start = 2, end = 0 }");

        Assert.Equal(1, Assert.Throws<SolveException>(() => Solver.Solve(problem)).Time, 1e-3);
    }

    [Fact]
    public void What_cannot_go_backward_is_refused()
    {
        Assert.Contains("ill-posed", Assert.Throws<ProblemException>(() => Solver.Solve(Falling.With("D", -1))).Message);
        Assert.Contains("stepped forward", Assert.Throws<ProblemException>(() => new Simulation(Falling)).Message);
        Assert.Contains("The time 3 is before the start, 2",
            Assert.Throws<ProblemException>(() => Falling.With("time.outputs", "[3]")).Message);
        Assert.Contains("_tt cannot be taken backward", Assert.Throws<ProblemException>(() => Problem.Parse(
            "equations = 'y_tt = -y'\nscalars = ['y']\ninitial = { y = 1, y_t = 0 }\ntime.end = -1")).Message);
    }
}
