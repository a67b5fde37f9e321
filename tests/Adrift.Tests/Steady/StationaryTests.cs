using static Adrift.Tests.Steady.Stationary;

namespace Adrift.Tests.Steady;

public class StationaryTests
{
    [Fact]
    public void A_linear_problem_takes_one_iteration_and_has_one_time()
    {
        // Central differences are exact for a quadratic.
        Solution solution = Of("equations = 'laplace(u) = 6'", Square, "boundary.all = 'u = x^2 + 2*y^2'",
            "exact.u = 'x^2 + 2*y^2'").Settle();
        Assert.Equal([0.0], solution.Times.ToArray());
        Assert.Equal("newton", solution.Summary.Method);
        Assert.Equal(1, solution.Summary.Newton.Iterations);
        Assert.InRange(solution.Summary.Newton.Residual, 0, 1e-11);
        Assert.InRange(solution.Error(), 0, 1e-10);
    }

    [Theory]
    [InlineData(0, 2, 2e-5)]
    [InlineData(3, 2, 3e-4)]
    [InlineData(3, 4, 1e-6)]
    [InlineData(3, 6, 1e-8)]
    public void The_branch_nearest_the_guess_is_found_stable_or_not(double guess, int order, double bound) =>
        Assert.Equal(BratuMiddle(isUpper: guess > 0),
            Bratu.With("A", guess).With("solver.space_order", order).Settle().Number("middle"), bound);

    [Fact]
    public void The_guess_leaves_no_trace_in_a_series()
    {
        ObservedSeries middle = Bratu.With("A", 3).Settle().Summary.Observed[0];
        Assert.Equal([middle.Final], middle.Values.ToArray());
        Assert.Equal(middle.Final, middle.Max);
    }

    [Theory]
    [InlineData(1e-12, 1e9)]
    [InlineData(1e15, 1e-20)]
    public void Units_change_no_iteration(double unit, double factor)
    {
        static Solution Solve(double unit, double factor) => Of(
            "equations = ['a_xx = 400*a*b/U', 'F*b_xx = F*400*a*b']", "parameters = { U = 1, F = 1 }", Line,
            "boundary = { x_min = ['a = 1', 'b = 0'], x_max = ['a = 0', 'b = U'] }").With("U", unit).With("F", factor).Settle();
        Solution plain = Solve(1, 1), scaled = Solve(unit, factor);
        Assert.Equal(plain.Summary.Steps, scaled.Summary.Steps);
        Assert.Equal(plain.Final.At("b", 0.4), scaled.Final.At("b", 0.4) / unit, 1e-10);
    }

    [Theory]
    [InlineData("(u*u_x)_x + 1 = 0", "u = 0", "sqrt(x*(1 - x))", 1e-9)]
    [InlineData("(u*u_x)_x = 0", "u = 1e-6*x", "1e-6*sqrt(x)", 1e-15)]
    [InlineData("(abs(u_x)*u_x)_x + 1 = 0", "u = 0", "2/3*(0.5^1.5 - abs(x - 0.5)^1.5)", 1e-4)]
    [InlineData("u_xx = u^3 - 8", "u_x = 0", "2", 1e-10)]
    public void A_guess_of_zero_may_make_the_Jacobian_singular(string equation, string condition, string exact, double bound) =>
        Assert.InRange(
            Of($"equations = '{equation}'", Line, $"boundary.all = '{condition}'", $"exact.u = '{exact}'").Settle().Error(),
            0, bound);

    [Fact]
    public void An_eigenvalue_is_found_with_its_normalisation()
    {
        // The sine is an eigenvector of the second difference.
        static double Along(int cells) => Math.Pow(2 * cells * Math.Sin(Math.PI / (2 * cells)), 2);
        Assert.Equal(Along(24) + Along(20), Membrane.Settle().Number("k"), 1e-9);
        Assert.Equal(2 * Math.PI * Math.PI, Membrane.With("solver.space_order", 6).Settle().Number("k"), 1e-4);
    }

    [Fact]
    public void A_multiplier_balances_the_sources_and_an_integral_fixes_the_level()
    {
        Solution solution = Of("equations = ['u_xx = x - m', 'integral(u) = 3']", "scalars = ['m']", Line, Closed).Settle();
        Assert.Equal(0.5, solution.Number("m"), 1e-10);
        Assert.Equal(3, solution.Summary.Fields[0].Total, 1e-10);
    }

    // The cubic's one real root is Cardano's. From 0, Newton's method ends at the cubic's minimum.
    [Theory]
    [InlineData("'a^2 + b^2 = 4', 'a*b = 1'", "a = 2, b = 0", 1.9318516525781366)]
    [InlineData("'a^3 - 2*a + 2 = 0', 'b = a'", "a = 0, b = 0", -1.7692923542386314)]
    [InlineData("'atan(a - 1) = 0', 'b = a'", "a = 1e3, b = 0", 1)]
    [InlineData("'a*b = 1e-14', 'b - a = 0.1'", "a = 1, b = 1", 1e-13)]
    [InlineData("'0 = 3*b - a', '0 = a - 3*b'", "a = 1, b = 1", 1.5)]
    public void Scalars_need_no_domain(string equations, string guess, double a) => Assert.Equal(1,
        Of($"equations = [{equations}]", "scalars = ['a', 'b']", $"initial = {{ {guess} }}").Settle().Number("a") / a, 1e-7);

    [Fact]
    public void A_field_that_is_fixed_up_to_a_constant_has_a_mean_of_zero()
    {
        Solution solution = Of("equations = 'laplace(u) = x^2 - 1/3'", Square, Closed, "initial.u = 5",
            "exact.u = 'x^4/12 - x^2/6 + 7/180'").Settle();
        Assert.Equal(0, solution.Summary.Fields[0].Total, 1e-12);
        Assert.InRange(solution.Error(), 0, 3e-4);
        Assert.Empty(solution.Summary.Warnings);
    }

    [Fact]
    public void A_closed_vessel_keeps_the_total_of_the_guess()
    {
        Solution solution = Of("equations = '(u_x + 2*u)_x = 0'", Line, "boundary.all = 'flux(u) = 0'", "initial.u = 1",
            "exact.u = '2*exp(-2*x)/(1 - exp(-2))'").Settle();
        Assert.Equal(1, solution.Summary.Fields[0].Total, 1e-8);
        Assert.InRange(solution.Error(), 0, 1e-4);
    }

    [Theory]
    [InlineData("auto", 0.03)]
    [InlineData("van-leer", 0.05)]
    [InlineData("weno5", 0.03)]
    public void Limited_advection_converges(string stencil, double bound)
    {
        Solution solution = Current.With("solver.advection", stencil).Settle();
        Assert.InRange(solution.Summary.Newton.Residual, 0, 1e-9);
        Assert.InRange(solution.Error(), 0, bound);
    }

    [Fact]
    public void Fourier_derivatives_are_exact_for_a_sine() => Assert.InRange(Of(
        "equations = 'u_xx - u^3 = -sin(x) - sin(x)^3'", "domain.x = { from = 0, to = '2*pi', cells = 16, periodic = true }",
        "solver.space_order = 'spectral'", "exact.u = 'sin(x)'").Settle().Error(), 0, 1e-11);

    // Bratu's fold is at 3.5138.
    [Theory]
    [InlineData("u_xx + 3.52*exp(u) = 0", "u = 0", "blows up")]
    [InlineData("u_xx + 10*exp(u) = 0", "u = 0", "blows up")]
    [InlineData("u_xx = 1", "u_x = 0", "do not balance")]
    [InlineData("(u_x + u)_x = 1", "flux(u) = 0", "never stops changing")]
    [InlineData("u_xx + 2 = tanh(u)", "u_x = 0", "never stops changing")]
    public void No_solution_is_said_plainly(string equation, string condition, string reason)
    {
        Problem problem = Of($"equations = '{equation}'", Line, $"boundary.all = '{condition}'");
        var failure = Assert.Throws<SolveException>(() => Solver.Solve(problem));
        Assert.Contains("no solution", failure.Cause);
        Assert.Contains(reason, failure.Cause);
        Assert.StartsWith("The solve failed in ", failure.Message);
        Assert.Empty(failure.SavedTimes);
    }

    [Fact]
    public void A_method_for_steps_in_time_gets_a_warning() =>
        Assert.Contains("were not used", Bratu.With("solver.method", "rk").Settle().Summary.Warnings.Single());
}
