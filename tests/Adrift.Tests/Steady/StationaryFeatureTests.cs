using System.Text.Json;
using Adrift.Analysis;
using Adrift.Solving;
using Adrift.Tests.Cli;
using Adrift.Tests.Mpi;
using Adrift.Tests.Support;
using static Adrift.Tests.Steady.Stationary;

namespace Adrift.Tests.Steady;

/// <summary>Newton's method with threads, checkpoints, ranks, prepared problems and the estimates of error.</summary>
public sealed class StationaryFeatureTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => ["membrane", "stream", "relaxed", "floating", "finished"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void Threads_change_no_bit(string name)
    {
        Problem problem = Named(name).WithCells(70, 60);
        double[] serial = problem.Settle(new() { Threads = 1 }).Final[0].ToArray();
        Assert.Equal(serial, problem.Settle(new() { Threads = 3 }).Final[0].ToArray());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_run_resumes_to_the_same_bits(string name)
    {
        Problem problem = Named(name);
        Solution whole = problem.Settle();
        var options = new SolveOptions { CheckpointPath = scratch["run.checkpoint"] };
        foreach (long steps in (long[])[0, whole.Summary.Steps / 2, whole.Summary.Steps - 1])
        {
            using (var simulation = new Simulation(problem, options))
            {
                for (int step = 0; step < steps; step++)
                    simulation.Step();
                Assert.Throws<OperationCanceledException>(() => simulation.AdvanceTo(1e300, new(canceled: true)));
            }
            Solution resumed = problem.Settle(options with { Resume = true });
            Assert.Equal(whole.Final[0].ToArray(), resumed.Final[0].ToArray());
            Assert.Equal(whole.Summary.Newton, resumed.Summary.Newton);
        }
        Assert.Equal(whole.Summary.Newton, problem.Settle(options with { Resume = true }).Summary.Newton);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Ranks_agree_with_one_process(string name)
    {
        Problem problem = Named(name);
        Outputs shared = ThreadRanks.Run(2, ranks => SharedProblems.Solve(problem, ranks))[0];
        SharedProblems.AssertSame([problem.Settle().Final], [shared[^1]], name, 1e-7);
    }

    [Fact]
    public void A_prepared_problem_starts_afresh_after_any_solve()
    {
        using var prepared = new PreparedProblem(Bratu, ["L", "A"]);
        Assert.Equal(BratuMiddle(isUpper: true), prepared.Solve([2, 3]).Number("middle"), 3e-4);
        Assert.Throws<SolveException>(() => prepared.Solve([4, 0]));
        Assert.Equal(BratuMiddle(isUpper: false), prepared.Solve([2, 0]).Number("middle"), 2e-5);
        Assert.Equal(1, prepared.Builds);
    }

    [Theory]
    [InlineData(0, 1e-5)]
    [InlineData(3, 1e-9)]
    public void An_accuracy_is_met_on_the_branch_of_the_guess(double guess, double accuracy)
    {
        Solution solution = Bratu.With("A", guess).With("solver.accuracy", accuracy).Settle();
        Assert.True(solution.Summary.Accuracy.Met);
        Assert.Equal(1, solution.Number("middle") / BratuMiddle(isUpper: guess > 0), accuracy);
    }

    [Fact]
    public void No_cells_ask_for_an_accuracy_which_a_layer_meets_by_grading()
    {
        Solution solution = Of("equations = 'u_x = 1e-4*u_xx + 1'", "domain.x = { from = 0, to = 1 }", Grounded,
            "exact.u = 'x - exp(1e4*(x - 1))'").Settle();
        Assert.True(solution.Summary.Accuracy.Met);
        Assert.InRange(solution.Error(), 0, 1e-4);
        Assert.InRange(solution.Summary.Nodes, 0, 1000);
    }

    [Fact]
    public void An_accuracy_and_an_estimate_count_a_constraint_in_time_too()
    {
        // The source decays as one mode, and the potential with it.
        Problem problem = Of("equations = ['p_xx = -w', 'w_t = -p']", "domain.x = { from = 0, to = 'pi', cells = 40 }",
            "boundary.all = 'p = 0'", "initial.w = 'sin(x)'", "time = { end = 0.01, outputs = 1 }",
            "exact.p = 'exp(-t)*sin(x)'");
        Solution plain = Solver.Solve(problem, new() { EstimateGridError = true });
        Assert.InRange(plain.Summary.GridError.Fields[0].Absolute / plain.Error(), 0.7, 3);
        Solution accurate = Solver.Solve(problem.With("solver.accuracy", 1e-7));
        Assert.True(accurate.Summary.Accuracy.Met);
        Assert.InRange(accurate.Error(), 0, 1e-7);
    }

    [Fact]
    public void The_error_of_the_grid_is_estimated()
    {
        Solution solution = Bratu.With("A", 3).Settle(new() { EstimateGridError = true });
        double error = Math.Abs(solution.Number("middle") - BratuMiddle(isUpper: true));
        Assert.InRange(solution.Summary.GridError.Fields[0].Absolute / error, 0.7, 3);
    }

    [Fact]
    public void Refinement_shows_second_order()
    {
        ConvergenceStudy study = Study.Converge(Bratu.WithCells(20));
        Assert.Equal(2, study.Levels[^1].Order.Value, 0.05);
        Assert.Empty(study.Doubts);
    }

    [Fact]
    public void The_tool_reports_iterations_and_the_residual()
    {
        string file = scratch["bratu.toml"];
        File.WriteAllText(file, Bratu.Text);
        JsonElement report = Tool.Json(0, "run", file, "--out", scratch["bratu.nc"]);
        Assert.Equal("steady", report.GetProperty("status").GetString());
        Assert.Equal(0, report.GetProperty("time").GetDouble());
        Assert.InRange(report.GetProperty("newton").GetProperty("residual").GetDouble(), 0, 1e-12);
        Assert.Contains("Newton iterations, residual", Tool.Run("run", file, "--out", scratch["bratu.nc"], "--resume").Output);
    }

    private static Problem Named(string name) => name switch
    {
        "membrane" => Membrane,
        "stream" => Current,
        "relaxed" => Of("equations = '0.01*laplace(u) = u^3 - 2*u + 2'", Square, Closed, "initial.u = '0.01*x'"),
        "floating" => Of("equations = ['laplace(u) = v - average(v)', 'laplace(v) = v^3 - x']", Square,
            "boundary.all = ['u_n = 0', 'v = y']"),
        _ => NewtonFinishTests.Reactor,
    };
}
