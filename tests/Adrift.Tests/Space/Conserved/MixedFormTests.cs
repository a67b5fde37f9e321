using Adrift.Grids;
using Adrift.Tests.Mpi;
using Adrift.Tests.Support;

namespace Adrift.Tests.Space.Conserved;

/// <summary>Capacities that vanish, waves and shared rates, together with threads, checkpoints and ranks.</summary>
public sealed class MixedFormTests : IDisposable
{
    private const string Plate = """
        domain = { x = { from = 0, to = 1, cells = 7 }, y = { from = 0, to = 1, cells = 13, periodic = true } }
        parameters.wave = "-0.5 + 0.4*sin(2*pi*y)*x"
        boundary = { x_min = ["u = 0.5 + t", "c_x = 0"], x_max = ["u_x = 0", "c = 1"] }
        time = { end = 0.05, outputs = 2 }
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("(min(u, 0))_t = laplace(u)", "((2 + min(u, 0))*c)_t = laplace(c)", "")]
    [InlineData("if(x < 0.4, 0, 1)*u_t = laplace(u) + c", "laplace(c) = u", "")]
    [InlineData("u_tt = laplace(u) - c_x", "c_t + u_xt = laplace(c)", ", u_t = 0")]
    [InlineData("2*u_t + c_t = laplace(u)", "u_t + 3*c_t = laplace(c)", "")]
    public void Threads_and_a_resumed_run_give_the_same_bits_and_ranks_the_same_answer(string first, string second, string more)
    {
        Problem problem = Problem.Parse($"equations = ['{first}', '{second}']\ninitial = {{ u = 'wave', c = 1{more} }}\n{Plate}");
        Solution alone = Solver.Solve(problem, new SolveOptions { Threads = 1 });
        var options = new SolveOptions { CheckpointPath = scratch["run"], Threads = 1 };
        using (var simulation = new Simulation(problem, options))
        {
            for (int step = 0; step < 8; step++)
                simulation.Step();
            Assert.Throws<OperationCanceledException>(() => simulation.AdvanceTo(0.05, new CancellationToken(canceled: true)));
        }
        var eager = new Thresholds { ThreadedKernelWork = 0, ThreadedSolverValues = 0 };

        Solution resumed = Solver.Solve(problem, options with { Resume = true });
        Solution threaded = Solver.Solve(problem, new SolveOptions { Threads = 3, Thresholds = eager });
        Outputs shared = ThreadRanks.Run(2, ranks => SharedProblems.Solve(problem, ranks))[0];

        SharedProblems.AssertSame([alone.Final], [resumed.Final], "Resumed, it", bound: 0);
        SharedProblems.AssertSame(alone.Snapshots, threaded.Snapshots, "On threads it", bound: 0);
        SharedProblems.AssertSame(alone.Snapshots, shared, "On ranks it", bound: 1e-3);
    }
}
