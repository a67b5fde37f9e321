using Adrift.Grids;
using Adrift.Tests.Mpi;
using Adrift.Tests.Support;
using static Adrift.Tests.Space.Solved;

namespace Adrift.Tests.Space.Boundaries;

public sealed class ConditionCombinationTests : IDisposable
{
    private const string Domain = """
        domain = { x = { from = 0, to = 1, cells = 14 }, y = { from = 0, to = 1, cells = 12 } }
        time = { start = 1, end = 1.2 }

        """;

    // Pieces in space and time, a nonlinear value that moves, and a side where the diffusivity vanishes.
    private const string Pieces = Domain + """
        equations = "u_t = u_xx + ((1 - y)*u_y)_y - u^2"
        initial.u = "1 + x"
        boundary.x_min = "u + u^3 = 2*t"
        boundary.x_max = ["u = t where 1.05 < t < 1.15", "flux(u) = u"]
        boundary.y_min = ["u = sin(5*t) where 0.3 < x < 0.62 and t > 1.1", "u_n = 1 where x > 0.8", "flux(u) = 0"]
        """;

    private const string Potential = Domain + """
        equations = ["u_t = laplace(u) + p", "laplace(p) = -u"]
        initial = { u = 1, p = 0 }
        boundary.all = ["u_n = 0", "p_n = 0"]
        boundary.x_min = "p^3 = t"
        boundary.y_min = ["p = 2 where x > 0.62 and 1.05 < t < 1.15", "u = 0 where x < 0.3"]
        """;

    private const string Plate = Domain + """
        equations = "u_t = -0.001*laplace(laplace(u)) - u*u_x"
        initial.u = "(x*(1 - x)*y)^2"
        boundary.all = ["u = 0", "u_n = t - 1"]
        boundary.y_max = ["u_yy + 0.3*u_xx = 0", "u_yyy + 1.7*u_xxy = 0"]
        """;

    private const string Dispersion = Domain + """
        equations = "u_t = -0.01*u_xxx - 0.0001*u_yyyy"
        initial.u = "(x*(1 - x)*y*(1 - y))^2"
        boundary = { all = ["u = 0", "u_n = t - 1"], x_min = "u = 0" }
        """;

    private readonly Scratch scratch = new();

    private static Thresholds Eager => new() { ThreadedKernelWork = 0, ThreadedSolverValues = 0 };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(nameof(Pieces), "auto rk rkc bdf amf2 douglas-gunn strang")]
    [InlineData(nameof(Potential), "auto rk rkc bdf amf2")]
    [InlineData(nameof(Plate), "auto rkc bdf")]
    [InlineData(nameof(Dispersion), "auto rk bdf amf2")]
    public void The_families_of_methods_agree(string name, string methods)
    {
        Problem problem = Named(name).With("solver.tolerance", 1e-6);
        Snapshot reference = Run(problem.With("solver.method", "rosenbrock")).Final;
        Assert.All(methods.Split(' '), method =>
            Assert.InRange(Gap(Run(problem.With("solver.method", method)).Final["u"], reference["u"]), 0, 3e-4));
    }

    [Theory]
    [InlineData(nameof(Pieces), "amf2")]
    [InlineData(nameof(Potential), "rkc")]
    [InlineData(nameof(Plate), "rk")]
    public void Threads_and_a_resumed_run_give_the_same_bits_and_ranks_the_same_answer(string name, string method)
    {
        Problem problem = Named(name).With("solver.method", method);
        Solution alone = Run(problem);
        var options = new SolveOptions { CheckpointPath = scratch["run"], Threads = 1 };
        using (var simulation = new Simulation(problem, options))
        {
            while (simulation.Time < 1.12)
                simulation.Step();
            Assert.Throws<OperationCanceledException>(() => simulation.AdvanceTo(1.2, new CancellationToken(canceled: true)));
        }

        Solution resumed = Solver.Solve(problem, options with { Resume = true });
        Solution threaded = Solver.Solve(problem, new SolveOptions { Threads = 3, Thresholds = Eager });
        Outputs shared = ThreadRanks.Run(2, ranks => SharedProblems.Solve(problem, ranks))[0];

        SharedProblems.AssertSame([alone.Final], [resumed.Final], "Resumed, it", bound: 0);
        SharedProblems.AssertSame([alone.Final], [threaded.Final], "On threads it", bound: 0);
        SharedProblems.AssertSame(alone.Snapshots, shared, "On ranks it", bound: 1e-4);
    }

    [Theory]
    [InlineData(nameof(Pieces), "changes its kind along y_min")]
    [InlineData(nameof(Plate), "two conditions")]
    public void A_higher_order_is_refused_by_name(string name, string words) =>
        Assert.Contains(words, Assert.Throws<ProblemException>(() => Run(Named(name).With("solver.space_order", 4))).Message);

    // Under a unit load the tip of a cantilever sinks by 1/8.
    [Fact]
    public void An_accuracy_keeps_to_second_order()
    {
        Solution solution = Run("""
            equations = "u_t + u_xxxx = 1"
            domain.x = { from = 0, to = 1, cells = 20 }
            boundary = { x_min = ["u = 0", "u_x = 0"], x_max = ["u_xx = 0", "u_xxx = 0"] }
            initial.u = 0
            time.end = 3
            solver.accuracy = 1e-4
            """);
        Assert.Equal(0.125, solution.Final["u"][^1], 0.125e-4);
    }

    private static Problem Named(string name) => Problem.Parse(name switch
    {
        nameof(Pieces) => Pieces,
        nameof(Potential) => Potential,
        nameof(Plate) => Plate,
        _ => Dispersion,
    });
}
