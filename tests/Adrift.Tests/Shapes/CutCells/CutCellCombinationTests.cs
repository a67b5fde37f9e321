using Adrift.Grids;
using Adrift.Space;
using Adrift.Tests.Mpi;
using Adrift.Tests.Space;
using Adrift.Tests.Support;
using static System.FormattableString;
using static Adrift.Tests.Shapes.Shaped;

namespace Adrift.Tests.Shapes;

/// <summary>Shapes with the methods, threads, ranks and checkpoints, and what they refuse.</summary>
public class CutCellCombinationTests
{
    private const string Heat = "equations = \"u_t = laplace(u)\"\ninitial.u = 1\ntime.end = 0.1\n";

    private static readonly Problem Everything = Problem.Parse("""
        equations = "u_t + 0.5*u_x = 0.2*laplace(u) - u^2"
        initial.u = "1 + sin(3*x)*y"
        time = { end = 0.06, outputs = 2 }
        observe.loss = "integral(flux(u), pin)"
        boundary = { all = "u_n = -u", pin = "u = 1 + t" }
        [domain]
        x = { from = -1, to = 1, cells = 26, periodic = true }
        y = { from = -1, to = 1, cells = 30 }
        shape = { bank = "y < 0.7 + 0.2*sin(pi*x)", pin = "(abs(x) - 1)^2 + (y + 0.1)^2 > 0.1" }
        """);

    [Fact]
    public void The_families_agree()
    {
        Solution reference = Solved.Run(Everything.With("solver.method", "rk"));
        foreach (string method in (string[])["rock4", "amf2", "rosenbrock", "strang"])
            Assert.InRange(Gap(reference, Solved.Run(Everything.With("solver.method", method))), 0, 2e-3);
    }

    [Fact]
    public void Threads_and_a_resumed_run_give_the_same_bits_and_ranks_agree()
    {
        using var scratch = new Scratch();
        Problem problem = Everything.With([new("solver.method", "amf2"), new("solver.step", "0.005")]);
        Thresholds low = RandomProblems.LowThresholds(new Random(2));
        Solution whole = Solver.Solve(problem, new SolveOptions { Threads = 1, Thresholds = low });

        var options = new SolveOptions { Threads = 3, Thresholds = low, CheckpointPath = scratch["run.checkpoint"] };
        using (var simulation = new Simulation(problem, options))
        {
            for (int step = 0; step < 4; step++)
                simulation.Step();
            Assert.Throws<OperationCanceledException>(() => simulation.AdvanceTo(0.06, new CancellationToken(canceled: true)));
        }
        Assert.Equal(0, Gap(whole, Solver.Solve(problem, options with { Resume = true })));

        Snapshot shared = ThreadRanks.Run(2, ranks => SharedProblems.Solve(problem, ranks))[0][^1];
        Assert.InRange(Gap(whole.Final, shared), 0, 1e-11);
        Assert.Equal(whole.Last("loss"), shared.Number("loss"), 1e-11);
    }

    // A whole cell's rows add up to 8/h^2. The edges pass nodes and faces by a millionth of a cell.
    [Theory]
    [InlineData("u = 0")]
    [InlineData("u_n = 0")]
    public void A_sliver_does_not_shorten_the_step(string condition)
    {
        foreach (double radius in (double[])[1 + 1e-7, 1 - 1e-7, 0.95 + 1e-7, 0.95 - 1e-7, 0.983])
        {
            string shape = Invariant($"shape.rim = \"x^2 + y^2 < {radius}^2 and x < {radius - 0.3}\"");
            using var system = new GridSystem(In(shape, $"{Heat}boundary.all = \"{condition}\"", cells: 24).Model);
            Assert.InRange(4 * system.Rates(0, system.Solution).Diffusion / 800, 1, 1.25);
        }
    }

    [Fact]
    public void Formulas_need_no_value_outside()
    {
        Solution solution = Solve("shape.rim = \"x^2 + y^2 < 1\"", """
            equations = "u_t = div((1 + s)*grad(u)) + if(x > 0.3, s, 0) + log(u)"
            parameters.s = "sqrt(1 - x^2 - y^2)"
            initial.u = "1 + s^2"
            boundary.rim = "u_n = -u*s"
            time.end = 0.05
            """, cells: 24);
        Assert.InRange(solution.Summary.Fields[0].Min, 1, 2);
        Assert.Empty(solution.Summary.Warnings);
    }

    [Theory]
    [InlineData(Heat, "no boundary condition on rim")]
    [InlineData(Heat + "boundary.rim = \"u = 0 where y > 0\"", "No condition on u applies on rim at x")]
    [InlineData(Heat + "boundary.rim = \"u_t = -u\"", "u_t is not supported on the edge")]
    [InlineData(Heat + "boundary.rim = \"u = 0\"\nsolver.space_order = 4", "second order in space")]
    [InlineData(Heat + "boundary.rim = \"u = 0\"\nsolver = { method = \"hopscotch\", step = 0.01 }", "a domain with a shape")]
    [InlineData(Heat + "boundary.rim = \"u = 0\"\nobserve.a = \"at(u, 1, 1)\"", "outside the domain's shape")]
    [InlineData(Heat + "boundary.rim = \"u = 0\"\nobserve.a = \"average(u, x_min)\"", "does not reach it")]
    [InlineData(Heat + "boundary.rim = \"u = 0\"\nobserve.a = \"convolve(exp(-x^2 - y^2), u)\"", "convolve is not supported")]
    [InlineData("equations = \"u_t + u_x = 0\"\ninitial.u = 1\ntime.end = 1", "flows in there")]
    [InlineData("equations = \"u_t = delta(x - 1.1, y - 1.1)\"\ninitial.u = 1\ntime.end = 1", "outside the domain's shape")]
    [InlineData("equations = \"u_t = -u_xxxx\"\ninitial.u = 1\ntime.end = 1\nboundary.all = \"u_n = 0\"", "third or fourth")]
    public void What_cut_cells_cannot_take_is_refused_by_name(string text, string words) =>
        Assert.Contains(words, Assert.Throws<ProblemException>(() => Solve(Disc, text, cells: 16)).Message);

    private static double Gap(Solution a, Solution b) => Gap(a.Final, b.Final);

    private static double Gap(Snapshot a, Snapshot b) =>
        a["u"].ToArray().Zip(b["u"].ToArray(), (x, y) => x.Equals(y) ? 0 : Math.Abs(x - y)).Aggregate(Math.Max);
}
