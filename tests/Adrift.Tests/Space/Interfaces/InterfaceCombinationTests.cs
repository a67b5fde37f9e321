using Adrift.Grids;
using Adrift.Tests.Mpi;
using Adrift.Tests.Support;
using static Adrift.Tests.Space.Solved;

namespace Adrift.Tests.Space.Interfaces;

public sealed class InterfaceCombinationTests : IDisposable
{
    private const string Plate = """
        equations = "u_t + (0.5*u)_x = div(D*grad(u)) - if(y < 0.5, 30, 0)*u"
        parameters.D = "if(y < 0.5, 1, 0.05)"
        domain = { x = { from = 0, to = 1, cells = 9 }, y = { from = 0, to = 1, cells = 14 } }
        initial.u = "1 + x*y"
        boundary = { all = "u_n = 0", x_min = "u = if(y < 0.5, 1, 4)*(1 + t)" }
        interfaces = [{ name = "film", at = "y = 0.5", conditions = "above(u) = 4*below(u)" }]
        time = { end = 0.1, outputs = 2 }
        solver.tolerance = 1e-4
        """;

    private const string Rod = """
        equations = ["u_t = (D*u_x)_x", "s_t = u"]
        parameters = { D = "if(x < 1, 1, 0.25)", w = "exp(-t)*if(x < 1, cos(x - 1), 2*cos(2*(x - 1)))" }
        domain.x = { from = 0, to = 2, cells = 40 }
        initial = { u = "w", s = 0 }
        exact.u = "w"
        boundary.all = "u = w"
        interfaces = [{ at = "x = 1", conditions = "above(u) = 2*below(u)" }]
        time.end = 0.5
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("rock4")]
    [InlineData("bdf")]
    [InlineData("ark")]
    [InlineData("amf2")]
    [InlineData("douglas-gunn")]
    [InlineData("strang")]
    [InlineData("exp-rosenbrock")]
    public void The_families_of_methods_agree(string method)
    {
        Problem problem = Problem.Parse(Plate);
        Solution reference = Run(problem.With("solver.method", "rk").With("solver.tolerance", 1e-7));
        Assert.InRange(Gap(Run(problem.With("solver.method", method)).Final["u"], reference.Final["u"]), 0, 2e-3);
    }

    [Fact]
    public void Long_factored_steps_are_stable_and_keep_the_condition()
    {
        Solution solution = Run(Problem.Parse(Plate).With(
        [
            new("solver.method", "amf2"), new("solver.steps", "40"), new("time.end", "20"),
            new("boundary.x_min", "u = if(y < 0.5, 1, 4)"), new("observe.miss", "maximum(abs(above(u) - 4*below(u)), film)"),
        ]));
        Assert.InRange(solution.Summary.Fields[0].Max, 0, 4.1);
        Assert.InRange(solution.Final.Number("miss"), 0, 1e-3);
    }

    [Theory]
    [InlineData("rk")]
    [InlineData("amf3")]
    public void Threads_and_a_resumed_run_give_the_same_bits_and_ranks_the_same_answer(string method)
    {
        Problem problem = Problem.Parse(Plate).With("solver.method", method).With("observe.through", "integral(flux(u), film)");
        Solution alone = Run(problem);
        var options = new SolveOptions { CheckpointPath = scratch["run"], Threads = 1 };
        using (var simulation = new Simulation(problem, options))
        {
            simulation.Step();
            Assert.Throws<OperationCanceledException>(() => simulation.AdvanceTo(1, new CancellationToken(canceled: true)));
        }

        var eager = new Thresholds { ThreadedKernelWork = 0, ThreadedSolverValues = 0, SpecialisedKernelNodes = 0 };
        Solution resumed = Solver.Solve(problem, options with { Resume = true });
        Solution threaded = Solver.Solve(problem, new SolveOptions { Threads = 3, Thresholds = eager });
        Outputs shared = ThreadRanks.Run(2, ranks => SharedProblems.Solve(problem, ranks))[0];

        SharedProblems.AssertSame([alone.Final], [resumed.Final], "Resumed, it", bound: 0);
        SharedProblems.AssertSame(alone.Snapshots, threaded.Snapshots, "On threads it", bound: 0);
        SharedProblems.AssertSame(alone.Snapshots, shared, "On ranks it", bound: 1e-9);
    }

    [Fact]
    public void An_inlet_that_ends_on_a_pipes_lining_keeps_the_condition_and_each_layers_budget()
    {
        Solution solution = Run("""
            equations = "u_t + (v*u)_z = div(D*grad(u))"
            parameters = { D = "if(r < 0.6, 1, 0.1)", v = "if(r < 0.6, 9*(1 - (r/0.6)^2), 0)" }
            domain = { geometry = "cylindrical", r = { from = 0, to = 1, cells = 10 }, z = { from = 0, to = 2, cells = 8 } }
            initial.u = 0
            boundary = { all = "u_n = 0", z_min = ["u = 1 where r < 0.6", "flux(u) = 0"], r_max = "u = 0" }
            interfaces = [{ name = "lining", at = "r = 0.6", conditions = "above(u) = 3*below(u)" }]
            time = { end = 0.3, outputs = 1 }
            solver.method = "rk"
            [observe]
            miss = "maximum(abs(above(u) - 3*below(u)), lining)"
            whole = "integral(u) + cumulative(integral(flux(u), all))"
            outer = "integral(if(r > 0.6, u, 0)) + cumulative(integral(flux(u), r_max) - integral(flux(u), lining))"
            """);
        Assert.Equal(0, solution.Final.Number("miss"), 1e-6);
        Assert.Equal(0, solution.Final.Number("whole"), 1e-11);
        Assert.Equal(0, solution.Final.Number("outer"), 1e-11);
    }

    [Fact]
    public void The_grids_error_is_estimated_and_an_accuracy_is_met()
    {
        Problem problem = Problem.Parse(Rod);
        Solution plain = Solver.Solve(problem.With("solver.tolerance", 1e-8), new SolveOptions { EstimateGridError = true });
        Assert.InRange(plain.Summary.GridError!.Fields[0].Absolute / plain.Error(), 0.6, 1.7);

        Solution accurate = Run(problem.With("solver.accuracy", 1e-6));
        Assert.True(accurate.Summary.Accuracy is { Met: true, SpaceOrder: 2 });
        Assert.InRange(accurate.Error(), 0, 3e-6);
    }

    [Fact]
    public void A_study_without_the_exact_solution_compares_each_side_with_its_own()
    {
        Problem problem = Problem.Parse(Rod.Replace("exact.u = \"w\"", "", StringComparison.Ordinal)).WithCells(12);
        Assert.Equal(1, Study.Converge(problem).RunErrors[0].Max / Run(Problem.Parse(Rod).WithCells(12)).Error(), 0.05);
    }

    [Fact]
    public void A_result_has_the_node_twice_and_can_be_started_from()
    {
        Problem problem = Problem.Parse(Rod);
        using (var writer = new NetCdfWriter(scratch["rod.nc"]))
            Solver.Solve(problem, new SolveOptions { Observers = [writer] });
        using ResultFile file = ResultFile.Open(scratch["rod.nc"]);
        Assert.Equal(2, file.Solution.Coordinates.Axes[0].Nodes.Count(1.0));

        Problem later = problem.WithCells(30).With("time.end", 0.6).With("time.start", 0.5);
        Solution next = Run(later.WithInitial(Restart.From(scratch["rod.nc"])));
        Assert.InRange(next.Error(), 0, 2e-3);
    }

    [Fact]
    public void A_coefficient_that_jumps_in_time_and_an_event_keep_the_total_and_the_condition()
    {
        Problem problem = new ProblemBuilder("u_t = u_xx").Axis("x", 0, 1, 10).Initial("u", "1").Boundary("all", "u_n = 0")
            .Interface("x = 0.5", ["above(u) = if(t < 0.3, 1, 3)*below(u)"], name: "film")
            .When("t > 0.6", new Dictionary<string, string> { ["u"] = "2" })
            .Observe("ratio", "average(above(u)/below(u), film)").Until(0.6001, 3).Build();
        Solution solution = Run(problem);
        Assert.All(solution.Snapshots, saved => Assert.Equal(saved.Time < 0.3 ? 1 : 3, saved.Number("ratio"), 1e-10));
        Assert.Equal(2, solution.Summary.Fields[0].Total, 1e-12);
    }

    [Theory]
    [InlineData("interfaces", "{ at = 'x = 2' }", "is not inside the domain")]
    [InlineData("interfaces", "{ at = 'x^2 = 1' }", "is not a plane")]
    [InlineData("interfaces", "[{ at = 'x = 1' }, { at = '2*x = 2' }]", "an interface here already")]
    [InlineData("interfaces", "{ at = 'x = 1', name = 'x_min' }", "already names a side")]
    [InlineData("interfaces", "{ at = 'x = 1', conditions = 'flux(u) = u' }", "two conditions on this interface already")]
    [InlineData("interfaces", "{ at = 'x = 1', conditions = 'flux(u)^2 = below(u)' }", "not linear in flux(u)")]
    [InlineData("interfaces", "{ at = 'x = 1', conditions = 'below(u_x) = above(u_x)' }", "cannot fix a derivative")]
    [InlineData("interfaces", "{ at = 'x = 1', conditions = 'below(u)_x = flux(u)' }", "has no derivative")]
    [InlineData("interfaces", "{ at = 'x = 1', conditions = 'above(s) = below(s)' }", "s does not move along x")]
    [InlineData("interfaces", "{ at = 'x = 1', conditions = ['below(u) = 1', 'below(u) = 2'] }", "do not fix the fluxes")]
    [InlineData("equations", "['u_t + x*u_x = u_xx', 's_t = 0']", "not in conservation form")]
    [InlineData("equations", "['u_t = u_xx', 's_t = below(u)']", "only on an interface")]
    [InlineData("equations", "['u_t = u_xx', 's_t = convolve(exp(-x^2), u)']", "convolve cannot be used")]
    [InlineData("observe.m", "at(above(u), 0.5)", "only on an interface")]
    [InlineData("domain.x", "{ nodes = [0, 0.4, 0.9, 1.5, 2] }", "is not one of them")]
    [InlineData("domain.x", "{ nodes = [0, 1, 1.5, 2] }", "has only one cell")]
    [InlineData("domain.shape.part", "x < 1.5", "cannot have an interface")]
    [InlineData("solver.space_order", "4", "at second order only")]
    [InlineData("solver.method", "hopscotch", "cannot take an interface")]
    public void What_cannot_work_is_refused(string key, string value, string cause) => Assert.Contains(
        cause, Assert.Throws<ProblemException>(() => Run(Problem.Parse(Rod).With(key, value))).Message, StringComparison.Ordinal);
}
