using Adrift.Grids;
using Adrift.Solving;
using Adrift.Tests.Mpi;
using Adrift.Tests.Support;

namespace Adrift.Tests.Space.Constraints;

/// <summary>Constraints beside threads, ranks, checkpoints, observers and repeated solves.</summary>
public class ConstraintCombinationTests
{
    // A fixed head, a stream function that is fixed only up to a constant, a formula, a scalar, and an event.
    private const string Everything = """
        equations = [
          "w_t + (psi_y - K*h_x)*w_x - psi_x*w_y = 0.02*laplace(w) - 0.1*m*s",
          "div(K*grad(h)) = 0",
          "laplace(psi) = average(w) - w",
          "m = w^3 - 0.001*laplace(w)",
          "s*exp(s) = 1 + average(w^2)",
        ]
        scalars = ["s"]
        parameters = { a = 0.5, K = "1 + a*sin(3*x)*cos(2*pi*y)" }
        domain.x = { from = 0, to = 1, cells = 14 }
        domain.y = { from = 0, to = 1, cells = 16, periodic = true }
        initial.w = "cos(pi*x)*sin(2*pi*y) + x"
        boundary = { all = ["w_n = 0", "psi_n = 0"], x_min = "h = a", x_max = "h = 0" }
        events = [{ at = 0.15, set = { w = "w + x^2" } }]
        solver = { advection = "central", tolerance = 1e-4 }
        time = { end = 0.2, outputs = 2 }
        """;

    [Theory]
    [InlineData("auto")]
    [InlineData("rock4")]
    [InlineData("amf2")]
    [InlineData("bdf")]
    public void Threads_ranks_and_a_resumed_run_agree(string method)
    {
        using var scratch = new Scratch();
        Problem problem = Problem.Parse(Everything).With("solver.method", method);
        Thresholds low = RandomProblems.LowThresholds(new Random(4)) with { OwnCacheBytes = 0, SharedCacheBytes = 20 << 20 };
        Outputs one = SharedProblems.Solve(problem, options: new() { Threads = 1, Thresholds = low });

        Outputs threaded = SharedProblems.Solve(problem, options: new() { Threads = 3, Thresholds = low });
        var options = new SolveOptions { Threads = 1, Thresholds = low, CheckpointPath = scratch["run.checkpoint"] };
        using (var simulation = new Simulation(problem, options))
        {
            for (int step = 0; step < 3; step++)
                simulation.Step();
            Assert.Throws<OperationCanceledException>(() => simulation.AdvanceTo(1, new CancellationToken(canceled: true)));
        }
        Snapshot resumed = Solver.Solve(problem, options with { Resume = true }).Final;

        SharedProblems.AssertSame(one, threaded, "threads", bound: 0);
        SharedProblems.AssertSame([one[^1]], [resumed], "resume", bound: 0);
        Outputs[] shared = ThreadRanks.Run(2, ranks => SharedProblems.Solve(problem, ranks, new() { Thresholds = low }));
        SharedProblems.AssertSame(one, shared[0], "ranks", bound: 1e-4);
    }

    [Theory]
    [InlineData("rk")]
    [InlineData("crank-nicolson")]
    public void Following_a_number_between_the_outputs_changes_no_bit(string method)
    {
        Problem problem = Problem.Parse(Everything).With("solver.method", method);
        Snapshot seldom = Solver.Solve(problem.With("time.samples", 1)).Final;

        Snapshot often = Solver.Solve(problem.With("time.samples", 37)).Final;

        SharedProblems.AssertSame([seldom], [often], "observing", bound: 0);
    }

    [Theory]
    [InlineData("rk")]
    [InlineData("rosenbrock")]
    public void A_prepared_problem_solves_again_as_a_fresh_one_does(string method)
    {
        Problem problem = Problem.Parse(Everything).With("solver.method", method);
        using var reused = new PreparedProblem(problem, ["a"], threads: 1);
        using var fresh = new PreparedProblem(problem, ["a"], threads: 1);
        reused.Solve([0.5]);

        Snapshot again = reused.Solve([0.3]).Final;

        Assert.Equal(1, reused.Builds);
        Assert.Equal(0.3, again.At("h", 0, 0.5), 1e-14);
        SharedProblems.AssertSame([fresh.Solve([0.3]).Final], [again], "prepared", bound: 0);
    }

    [Theory]
    [InlineData("rk")]
    [InlineData("amf2")]
    [InlineData("rosenbrock")]
    public void A_step_allocates_nothing(string method)
    {
        Problem problem = Problem.Parse(Everything).With("solver.method", method).With("solver.max_step", 1e-3);
        using var simulation = new Simulation(problem, new SolveOptions { Threads = 1 });
        for (int step = 0; step < 5; step++)
            simulation.Driver.Step();

        Assert.Equal(0, Allocations.OfEachRound(() => simulation.Driver.Step()));
    }

    [Fact]
    public void A_state_that_is_set_by_hand_is_made_consistent()
    {
        using var simulation = new Simulation(Problem.Parse("""
            equations = ["u_t = -u", "p_xx = -2*u"]
            domain.x = { from = 0, to = 1, cells = 10 }
            initial = { u = 1, p = 7 }
            boundary.all = "p = 0"
            time.end = 1
            """));
        simulation.AdvanceTo(0.5);

        simulation.Set("u", 4);
        double afterSource = simulation.State.At("p", 0.5);
        simulation.Set("p", -3);

        // p = u x (1 - x).
        Assert.Equal(1, afterSource, 1e-12);
        Assert.Equal(1, simulation.State.At("p", 0.5), 1e-12);
    }
}
