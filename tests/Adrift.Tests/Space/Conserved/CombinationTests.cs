using Adrift.Equations;
using Adrift.Grids;
using Adrift.Solving;
using Adrift.Space;
using Adrift.Tests.Mpi;
using Adrift.Tests.Stepping;
using Adrift.Tests.Support;

namespace Adrift.Tests.Space.Conserved;

/// <summary>Conserved quantities together with the other features.</summary>
public sealed class CombinationTests : IDisposable
{
    // One field for each way of inverting: in closed form, by a table, by a bracket, and jointly.
    private const string Plate = """
        equations = [
          "(T + L*if(T > 0.3, 1, 0))_t = laplace(T)",
          "(1 + L*exp(-100*(U - 0.3)^2))*U_t = laplace(U) - U_y",
          "(c + (1 + x + t)*c^0.7)_t = laplace(c) + average(T)",
          "(a + a/(1 + a + b))_t = k*laplace(a)",
          "(b + 2*b/(1 + a + b))_t = laplace(b)",
        ]
        parameters = { L = 2, k = 1, wave = "0.5 + 0.4*sin(2*pi*y)*x" }
        domain = { x = { from = 0, to = 1, cells = 7 }, y = { from = 0, to = 1, cells = 13, periodic = true } }
        initial = { T = "wave", U = "wave", c = "wave", a = "wave", b = "x" }
        boundary.all = ["T_n = 0", "U_n = 0", "c_n = 0", "a_n = 0", "b_n = 0"]
        boundary.x_min = ["T = 0.5 - 20*t", "c = U"]
        time = { end = 0.02, outputs = 2 }
        solver = { method = "rk", tolerance = 1e-3 }
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("rk")]
    [InlineData("rosenbrock")]
    public void Threads_and_a_resumed_run_give_the_same_bits_and_ranks_the_same_answer(string method)
    {
        Problem problem = Problem.Parse(Plate).By(method);
        Solution alone = Solver.Solve(problem, new SolveOptions { Threads = 1 });
        var options = new SolveOptions { CheckpointPath = scratch["run"], Threads = 1 };
        using (var simulation = new Simulation(problem, options))
        {
            simulation.Step();
            simulation.Step();
            Assert.Throws<OperationCanceledException>(() => simulation.AdvanceTo(1, new CancellationToken(canceled: true)));
        }

        Solution resumed = Solver.Solve(problem, options with { Resume = true });
        Solution threaded = Solver.Solve(problem, new SolveOptions { Threads = 3, Thresholds = Eager });
        Outputs shared = ThreadRanks.Run(2, ranks => SharedProblems.Solve(problem, ranks))[0];

        SharedProblems.AssertSame([alone.Final], [resumed.Final], "Resumed, it", bound: 0);
        SharedProblems.AssertSame(alone.Snapshots, threaded.Snapshots, "On threads it", bound: 0);
        SharedProblems.AssertSame(alone.Snapshots, shared, "On ranks it", bound: 1e-4);
    }

    [Fact]
    public void The_pass_of_inverses_gives_the_same_bits_within_a_wavefront()
    {
        var model = Problem.Parse("""
            equations = "(u + u^3)_t = laplace(u)"
            domain.x = { from = 0, to = 1, cells = 403, periodic = true }
            domain.y = { from = 0, to = 1, cells = 451, periodic = true }
            initial.u = "2 + sin(2*pi*x)*sin(2*pi*y + 1)"
            time.end = 1
            """).Model;

        double[] Advance(int threads, bool together)
        {
            using var system = new GridSystem(model, threads);
            GridOperator f = system.Operator(Part.All);
            State u = system.Solution;
            State half = system.NewState();
            using (together ? (IDisposable)system.Stages() : null)
            {
                Assert.Equal(together, system.Machine.Wavefront.IsOpen);
                system.Set(half, u + 1e-6 * f.At(0, u));
                system.Set(u, u + 2e-6 * f.At(0, half));
            }
            return [.. Enumerable.Range(0, 451).SelectMany(y => u.Row(0, y, 0).ToArray())];
        }

        Assert.True(Advance(threads: 1, together: false).AsSpan().SequenceEqual(Advance(threads: 2, together: true)));
    }

    [Fact]
    public void A_checkpoint_of_the_first_release_holds_the_fields_and_still_resumes()
    {
        Problem problem = Problem.Load(Repository.PathOf("tests/fixtures/conserved-1/column.toml")).With("time.end", 1);
        File.Copy(Repository.PathOf("tests/fixtures/conserved-1/column.checkpoint"), scratch["run"]);

        Solution resumed = Solver.Solve(problem, new SolveOptions { CheckpointPath = scratch["run"], Resume = true });

        Assert.Equal([1.0], resumed.Times.ToArray());
        SharedProblems.AssertSame([Solver.Solve(problem).Final], [resumed.Final], "Resumed, it", bound: 1e-5);
    }

    // Of the rod, 0.37 holds -1 and the rest holds 4 + 2, so the mean is 3.41, of which 2 is latent.
    [Theory]
    [InlineData("(T + 2*(T > 0))_t", "initial.T = 'halves'")]
    [InlineData("(1 + 2*exp(-1e4*T^2)*100/sqrt(pi))*T_t", "initial.T = 'halves'")]
    [InlineData("(T + 2*(T > 0))_t", "initial.T = 0\nevents = [{ at = 1, set = { T = 'halves' } }]")]
    public void Values_that_jump_within_a_cell_give_it_their_amount(string left, string start)
    {
        Solution solution = Solver.Solve(Problem.Parse($$"""
            equations = "{{left}} = T_xx"
            parameters.halves = "if(x < 0.37, -1, 4)"
            domain.x = { from = 0, to = 1, cells = 5 }
            boundary.all = "T_x = 0"
            time.end = 9
            {{start}}
            """));
        Assert.Equal(1.41, solution.Total(), 1e-6);
    }

    [Fact]
    public void A_changed_latent_heat_is_another_problem() =>
        Assert.NotEqual(Ice("").Identity, Ice("").With("L", 3).Identity);

    [Fact]
    public void A_prepared_problem_follows_a_parameter_under_the_derivative()
    {
        Problem problem = Ice("");
        using var prepared = new PreparedProblem(problem, ["L", "q"]);

        // The ice starts at -1, and takes in q, of which L melts it.
        Assert.Equal(1, prepared.Solve([2, 4]).Total(), 1e-9);
        Assert.Equal(2, prepared.Solve([2, 5]).Total(), 1e-9);
        Assert.Equal(1, prepared.Builds);
        Assert.Equal(3, prepared.Solve([1, 5]).Total(), 1e-9);
    }

    // At t = 0.5 half of the ice has melted.
    [Theory]
    [InlineData("T = 'if(x > 2, 7, T)'", 1)]
    [InlineData("T = 'T + 1'", 3)]
    [InlineData("T = -3", -1)]
    public void An_event_sets_the_field_and_keeps_a_half_melted_node_that_it_does_not_change(string change, double expected) =>
        Assert.Equal(expected, Solver.Solve(Ice($"events = [{{ at = 0.5, set = {{ {change} }} }}]")).Total(), 1e-9);

    [Fact]
    public void The_live_state_and_the_errors_are_of_the_field()
    {
        using var simulation = new Simulation(Ice("exact.T = 'min(4*t - 1, max(0, 4*t - 3))'"));
        foreach ((double time, double expected) in ((double, double)[])[(0.125, -0.5), (0.5, 0), (0.875, 0.5)])
        {
            simulation.AdvanceTo(time);
            Assert.Equal(expected, simulation.State.ToSnapshot()["T"].ToArray()[1], 1e-12);
            Assert.Equal(expected, simulation.Summary.Fields[0].Max, 1e-12);
        }
        Assert.Equal(0, simulation.Summary.Fields[0].ErrorMax.Value, 1e-12);
    }

    // Second differences have the solution exactly, so what is left is the steps' error.
    [Theory]
    [InlineData("rosenbrock", "u = known", true)]
    [InlineData("rosenbrock", "u = known", false)]
    [InlineData("douglas-gunn", "u = known", true)]
    [InlineData("amf2", "u = known", true)]
    [InlineData("strang", "u = known", true)]
    [InlineData("bdf", "u_t = known_t", true)]
    [InlineData("etdrk4", "u_n = known_n", true)]
    public void Conditions_speak_of_the_field(string method, string condition, bool corrected)
    {
        Solution solution = Solver.Solve(Problem.Parse($$"""
            equations = "((2 + t + x)*u + u^3)_t = laplace(u) + ((2 + t + x)*known + known^3)_t - laplace(known)"
            parameters.known = "cos(3*t)*(1 + x^2 - x*y)"
            domain = { x = { from = 0, to = 1, cells = 5 }, y = { from = 0, to = 1, cells = 4 } }
            initial.u = "known"
            exact.u = "known"
            boundary.all = "{{condition}}"
            time = { end = 1, outputs = 1 }
            solver = { method = "{{method}}", tolerance = 1e-5, boundary_correction = {{(corrected ? "true" : "false")}} }
            """));
        Assert.InRange(solution.Summary.Fields[0].ErrorMax.Value, 0, 5e-4);
    }

    [Theory]
    [InlineData("(a + (a > b))_t = a_xx", "['a_x = 0', 'b_x = 0']", "rk", "must not jump")]
    [InlineData("(a + a/(1 + b))_t = a_xx", "['a_x = 0', 'b_x = 0']", "keller-box", "keller-box cannot conserve")]
    public void Fields_that_share_a_quantity_are_refused_where_it_cannot_be_inverted(
        string first, string conditions, string method, string words)
    {
        Problem problem = Problem.Parse($$"""
            equations = ["{{first}}", "(b + b/(1 + a))_t = b_xx"]
            domain.x = { from = 0, to = 1, cells = 4 }
            initial = { a = 1, b = 1 }
            boundary.all = {{conditions}}
            time.end = 1
            solver.method = "{{method}}"
            """);
        Assert.Contains(words, Assert.Throws<ProblemException>(() => Solver.Solve(problem)).Cause);
    }

    private static Thresholds Eager => new() { ThreadedKernelWork = 0, ThreadedSolverValues = 0 };

    private static Problem Ice(string more) => Problem.Parse($$"""
        equations = "(T + L*if(T > 0, 1, 0))_t = q"
        parameters = { L = 2, q = 4 }
        domain.x = { from = 0, to = 1, cells = 2 }
        initial.T = -1
        time = { end = 1, outputs = 1 }
        {{more}}
        """);
}
