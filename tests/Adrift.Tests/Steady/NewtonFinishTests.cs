using static Adrift.Tests.Steady.Stationary;

namespace Adrift.Tests.Steady;

/// <summary>A march that Newton's method finishes must end where one by a named method, which it never finishes, does.</summary>
public class NewtonFinishTests
{
    private const string Steady = "time.end = 'steady'";

    public static Problem Reactor { get; } = Of("equations = ['a_t = laplace(a) - 10*a*b', 'b_t = 0.3*laplace(b) - 10*a*b']",
        Square, "boundary = { all = ['a_n = 0', 'b_n = 0'], x_min = 'a = 1', y_max = 'b = 1' }", "initial = { a = 0, b = 0 }",
        Steady);

    [Theory]
    [InlineData("1", 1)]
    [InlineData("6*exp(u)", 6)]
    [InlineData("30 - u^3", 6)]
    public void One_field_that_can_only_rise_leaps_at_once(string source, int mostIterations)
    {
        SolveSummary summary = AssertAsMarched(Plate(source, "0")).Summary;
        Assert.Equal(1, summary.Steps);
        Assert.InRange(summary.Newton.Iterations, 1, mostIterations);
    }

    [Fact]
    public void A_system_leaps_when_it_is_near()
    {
        Solution solution = AssertAsMarched(Reactor);
        Assert.InRange(solution.Summary.Newton.Residual, 0, 1e-12);
        Assert.InRange(solution.Summary.Steps, 10, 500);
    }

    // From each of these starts, Newton's method alone converges to a state that the march never reaches.
    [Theory]
    [InlineData("40*u - u^3", "1e-9*sin(pi*x)*sin(pi*y)")]
    [InlineData("100*u^4/(1 + u^4)", "2e3*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.002)")]
    [InlineData("2 + 300*exp(-((u - 0.3)/0.1)^4) + 100*(u > 0.3)*tanh(10*(u - 0.3))", "50*(abs(x - 0.5) + abs(y - 0.5) < 0.1)")]
    public void Another_root_is_not_passed_off_as_the_end(string source, string initial) =>
        Assert.InRange(AssertAsMarched(Plate(source, initial)).Final.At("u", 0.5, 0.5), 1, 100);

    [Fact]
    public void An_unstable_linear_state_is_no_end() =>
        Assert.Contains("no steady state", Assert.Throws<SolveException>(() => Solver.Solve(Plate("30*u + 1", "0"))).Cause);

    [Fact]
    public void A_pattern_grows_from_a_state_that_first_attracts()
    {
        // Schnakenberg's uniform state (1, 0.9) is stable to uniform changes, and with these diffusivities not to waves.
        Problem problem = Of("equations = ['u_t = 0.02*laplace(u) + 0.1 - u + u^2*v', 'v_t = 0.8*laplace(v) + 0.9 - u^2*v']",
            "domain = { x = { from = 0, to = 1, cells = 16 }, y = { from = 0, to = 0.1, cells = 3 } }",
            "boundary.all = ['u_n = 0', 'v_n = 0']", "initial = { u = '1.001 + 1e-9*cos(pi*x)', v = 0.9 }", Steady);
        FieldStatistics u = AssertAsMarched(problem).Summary.Fields[0];
        Assert.InRange(u.Max - u.Min, 1, 5);
    }

    [Fact]
    public void A_conserved_total_is_kept()
    {
        // The total of 2 leaves a + a^2 = 2.
        Solution solution = Of("equations = ['a_t = laplace(a) - a^2 + b', 'b_t = 0.3*laplace(b) + a^2 - b']", Square,
            "boundary.all = ['a_n = 0', 'b_n = 0']", "initial = { a = '4*x', b = 0 }", Steady).Settle();
        Assert.Equal(1, solution.Final.At("a", 0.3, 0.3), 1e-8);
    }

    [Fact]
    public void A_series_keeps_its_peak_and_ends_at_the_root()
    {
        Problem problem = Reactor.With("observe.burning", "integral(a*b)").With("observe.middle", "at(b, 0.5, 0.8)");
        Solution solution = problem.Settle();
        Assert.NotNull(solution.Summary.Newton);
        IReadOnlyList<ObservedSeries> expected = Marched(problem).Summary.Observed;
        foreach ((ObservedSeries found, ObservedSeries marched) in solution.Summary.Observed.Zip(expected))
        {
            Assert.Equal(marched.Final, found.Final, 1e-7);
            Assert.Equal(marched.Max, found.Max, 1e-4);
            foreach (double time in (double[])[0.3, 1, 3, solution.Summary.Time / 2])
                Assert.Equal(marched.At(time), found.At(time), 1e-3);
        }
    }

    [Fact]
    public void A_cumulative_is_marched_to_its_end()
    {
        // All that was there leaves.
        Problem problem = Plate("0", "x*(1 - x)*y*(1 - y)").With("observe.held", "integral(u)")
            .With("observe.gone", "cumulative(integral(flux(u), all))");
        Solution solution = problem.Settle();
        Assert.Equal(1, solution.Number("gone") / solution.Summary.Observed[0].Values[0], 1e-4);
    }

    [Fact]
    public void An_event_just_short_of_the_end_still_fires()
    {
        Problem problem = Of("equations = 'u_t = laplace(u)'", Square, "boundary.all = 'u = 1'", "initial.u = 0", Steady,
            "events = [{ name = 'warm', when = 'minimum(u) > 0.9999' }]");
        Assert.Equal("warm", problem.Settle().Summary.Events.Single().Name);
    }

    [Fact]
    public void A_time_that_is_asked_for_is_not_leapt_over()
    {
        using var simulation = new Simulation(Plate("1", "0"));
        simulation.AdvanceTo(0.01);
        Assert.Equal(0.01, simulation.Time);
    }

    [Fact]
    public void Constraints_are_solved_with_the_rest()
    {
        // Gouy and Chapman's layer.
        Solution solution = Of("equations = ['p_t = (p_x + p*phi_x)_x', 'n_t = (n_x - n*phi_x)_x', 'phi_xx = (n - p)/2']",
            "domain.x = { from = 0, to = 12, cells = 200 }", "initial = { p = 1, n = 1 }", Steady,
            "boundary = { x_min = ['flux(p) = 0', 'flux(n) = 0', 'phi = 1'], x_max = ['p = 1', 'n = 1', 'phi = 0'] }").Settle();
        Assert.InRange(solution.Summary.Newton.Residual, 0, 1e-12);
        Assert.Equal(4 * Math.Atanh(Math.Tanh(0.25) * Math.Exp(-0.6)), solution.Final.At("phi", 0.6), 2e-4);
    }

    private static Problem Plate(string source, string initial) =>
        Of($"equations = 'u_t = laplace(u) + {source}'", Square, Grounded, $"initial.u = '{initial}'", Steady);

    private static Solution Marched(Problem problem) => problem.With("solver.method", "rosenbrock").Settle();

    private static Solution AssertAsMarched(Problem problem)
    {
        Solution solution = problem.Settle(), marched = Marched(problem);
        Assert.Null(marched.Summary.Newton);
        for (int field = 0; field < solution.Final.FieldNames.Count; field++)
        {
            foreach ((double found, double expected) in solution.Final[field].ToArray().Zip(marched.Final[field].ToArray()))
                Assert.Equal(expected, found, 1e-6);
        }
        return solution;
    }
}
