using Adrift.Equations;
using Adrift.Problems;
using static Adrift.Tests.Space.Solved;

namespace Adrift.Tests.Space;

/// <summary>Drift against diffusion. In equilibrium c*exp(V) is the same everywhere.</summary>
public class FittedDriftTests
{
    [Theory]
    [InlineData("40*x", "flux(c) = 0")]
    [InlineData("20*(4*x^2 - 4*x + 0.5)^2", "flux(c) = 0")]
    [InlineData("15*cos(pi*x)", "c_n = 0")]
    [InlineData("25*x^2*(3 - 2*x)", "c = exp(-V)")]
    public void A_given_potential_keeps_its_equilibrium_on_a_coarse_grid(string potential, string walls)
    {
        Solution solution = Run($$"""
            equations = "c_t = ((1 + x)*(c_x + c*V_x))_x"
            parameters.V = "{{potential}}"
            domain.x = { from = 0, to = 1, cells = 10 }
            initial.c = "exp(-V)"
            observe.potential = "V"
            boundary.all = "{{walls}}"
            time.end = "steady"
            """);
        AssertLevel(solution.Final["c"], solution.Final["potential"], 1e-6);
    }

    [Fact]
    public void It_is_reached_from_afar_in_a_cylinder_and_the_field_stays_positive()
    {
        Solution solution = Run("""
            equations = "c_t = div(grad(c) + c*grad(V))"
            parameters.V = "12*(r^2 + z + r^2*z)"
            domain = { geometry = "cylindrical", r = { from = 0, to = 1, cells = 6 }, z = { from = 0, to = 1, cells = 5 } }
            initial.c = "if(z > 0.5, 1, 0)"
            observe.potential = "V"
            boundary.all = "flux(c) = 0"
            time = { end = 5, outputs = [0.001, 0.01, 0.1, 5] }
            solver.method = "rosenbrock"
            """);
        AssertLevel(solution.Final["c"], solution.Final["potential"], 1e-6);
        Assert.All(solution.Snapshots, saved => Assert.True(saved["c"].ToArray().Min() >= 0));
    }

    // Silicon in SI units. The potential drops by up to 9 thermal voltages in a cell.
    [Fact]
    public void A_junction_keeps_the_law_of_mass_action()
    {
        Solution solution = Run("""
            equations = [
              "n_t = (0.14*(Vt*n_x - n*phi_x))_x",
              "p_t = (0.045*(Vt*p_x + p*phi_x))_x",
              "(11.7*8.854e-12*phi_x)_x = -1.602e-19*(p - n + N*sign(x))",
            ]
            parameters = { Vt = 0.02585, N = 1e22, ni = 1e16, V = "Vt*log(N/ni)" }
            domain.x = { from = -1e-6, to = 1e-6, cells = 21 }
            initial = { n = "if(x > 0, N, ni^2/N)", p = "if(x < 0, N, ni^2/N)", phi = "V*x/1e-6" }
            observe = { mass = "n*p/ni^2", level = "n/ni*exp(-phi/Vt)" }
            boundary.x_min = ["n = ni^2/N", "p = N", "phi = -V"]
            boundary.x_max = ["n = N", "p = ni^2/N", "phi = V"]
            time.end = "steady"
            """);
        Assert.All(solution.Final["mass"].ToArray(), mass => Assert.Equal(1, mass, 1e-5));
        Assert.All(solution.Final["level"].ToArray(), level => Assert.Equal(1, level, 1e-5));
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.002)]
    public void Away_from_equilibrium_it_is_of_second_order(double diffusivity) => Assert.InRange(Order($$"""
        equations = ["c_t - (D*c_x + c*phi_x)_x = w_t - (D*w_x + w*g_x)_x", "phi_t - phi_xx + c = w - g_xx"]
        parameters = { D = {{diffusivity}}, g = "x + 0.3*x^2", w = "exp(-0.7*x - t)" }
        domain.x = { from = 0, to = 1, cells = 8, cluster = { at = 0.3, width = 0.6 } }
        initial = { c = "w", phi = "g" }
        exact.c = "w"
        boundary.all = ["c = w", "phi = g"]
        time = { end = 0.3, outputs = 1 }
        solver.tolerance = 1e-9
        """, 32), 1.75, 2.3);

    [Theory]
    [InlineData(1e-2)]
    [InlineData(2e-3)]
    [InlineData(1e-5)]
    public void A_carried_pulse_is_as_sharp_as_without_the_fit(double diffusivity)
    {
        double Error(string inlet) => Run($$"""
            equations = "c_t + c_x = D*c_xx"
            parameters = { D = {{diffusivity}}, s = "0.05^2 + 4*D*t", w = "0.05/sqrt(s)*exp(-(x - 0.3 - t)^2/s)" }
            domain.x = { from = 0, to = 1.5, cells = 150 }
            initial.c = "w"
            exact.c = "w"
            boundary = { x_min = "{{inlet}}", x_max = "{{inlet}}" }
            time = { end = 0.5, outputs = 1 }
            """).Error();
        Assert.InRange(Error("flux(c) = 0") / Error("c = 0"), 0, 1.1);
    }

    [Theory]
    [InlineData("c_x", "x_min = 'flux(c) = 0', x_max = 'c_x = 0'", false)]
    [InlineData("c_x", "all = 'c = 0'", false)]
    [InlineData("((1 + x)*c)_x", "all = 'c = t'", false)]
    [InlineData("(c*(1 - c))_x", "all = 'flux(c) = 0'", false)]
    [InlineData("c_x", "x_min = 'c = 1', x_max = 'flux(c) = 0'", true)]
    [InlineData("(x*c)_x", "all = 'c = 0'", true)]
    public void A_flow_that_passes_through_is_not_fitted(string term, string walls, bool isFitted)
    {
        Model model = Problem.Parse($$"""
            equations = "c_t + {{term}} = c_xx"
            domain.x = { from = 0, to = 1, cells = 10 }
            initial.c = 0
            boundary = { {{walls}} }
            time.end = 1
            """).Model;
        Assert.Equal(isFitted, Drift.Of(model, new Equation(model, 0), 0) is not null);
    }

    private static void AssertLevel(ReadOnlySpan<double> field, ReadOnlySpan<double> potential, double tolerance)
    {
        for (int i = 1; i < field.Length; i++)
            Assert.Equal(1, field[i] / field[0] * Math.Exp(potential[i] - potential[0]), tolerance);
    }
}
