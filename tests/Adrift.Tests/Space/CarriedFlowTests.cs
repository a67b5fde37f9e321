using static Adrift.Tests.Space.Solved;

namespace Adrift.Tests.Space;

/// <summary>Species in a flow that another equation gives.</summary>
public class CarriedFlowTests
{
    private const string Rough = "if((x - 0.43)^2 + (y - 0.52)^2 < 0.07, 0.01, 1)*exp(sin(7*x + 3*y))";

    [Theory]
    [InlineData("-K*grad(h)", "one_t + div(q*one)", "one_n = 0")]
    [InlineData("-K*grad(h)", "one_t + div(q*one)", "flux(one) = flux(h)")]
    [InlineData("-K*grad(h)", "(1 + x*y)*one_t + div(q*one)", "outflow(one)")]
    [InlineData("-K/(1 + 3*c)*(grad(h) + [0, 1 + 0.3*c])", "one_t + div(q*one)", "one_n = 0")]
    [InlineData("-[K*h_x + 0.3*K*h_y, 0.3*K*h_x + 2*K*h_y]", "one_t + div(q*one)", "one_n = 0")]
    [InlineData("-if(c < 0.5, 1, 3)*(1 + x)*grad(h)", "one_t + div(q*one)", "one_n = 0")]
    public void A_uniform_species_stays_uniform_in_rough_ground(string flow, string transport, string outlet)
    {
        Solution solution = Run($$"""
            equations = ["div(q) = 0", "c_t + div(q*c) = 1e-3*laplace(c)", "{{transport}} = 1e-3*laplace(one)"]
            parameters = { K = "{{Rough}}", q = "{{flow}}" }
            domain.x = { from = 0, to = 1, cells = 12 }
            domain.y = { from = 0, to = 1, cells = 10, cluster = { at = 0.2, width = 0.5 } }
            initial = { h = 0, c = 0, one = 1 }
            time = { end = 0.2, outputs = 1 }
            solver.tolerance = 1e-4
            [boundary]
            all = ["flux(h) = 0", "flux(c) = 0", "flux(one) = 0"]
            x_min = ["flux(h) = -1 - y", "c = 1", "flux(one) = -1 - y"]
            x_max = ["h = y^2", "c_n = 0", "{{outlet}}"]
            y_max = ["h = x", "c_n = 0", "{{outlet}}"]
            """);
        Assert.InRange(Spread(solution.Final["one"]), 0, 1e-6);
        Assert.All(solution.Final["c"].ToArray(), value => Assert.InRange(value, -1e-3, 1 + 1e-3));
    }

    [Fact]
    public void Wells_keep_it_uniform_around_an_axis()
    {
        Solution solution = Run("""
            equations = ["div(q) = inject - pump", "one_t + div(q*one) = inject - pump*one"]
            [parameters]
            q = "-if(z < 0.43, 1, 0.05)*(1 + r)*grad(h)"
            inject = "2*delta(r, z - 0.31)"
            pump = "delta(r - 0.52, z - 0.77)"
            [domain]
            geometry = "cylindrical"
            r = { from = 0, to = 1, cells = 12 }
            z = { from = 0, to = 1, cells = 10 }
            [initial]
            one = 1
            [boundary]
            all = ["h_n = 0", "outflow(one)"]
            r_max = "h = 0"
            [time]
            end = 0.1
            """);
        Assert.InRange(Spread(solution.Final["one"]), 0, 1e-6);
    }

    [Fact]
    public void Water_that_wets_a_soil_keeps_its_concentration()
    {
        Solution solution = Run("""
            equations = ["theta_t + q_x = 0", "(theta*one)_t + (q*one)_x = (1e-3*theta*one_x)_x"]
            parameters = { theta = "0.1 + 0.3*exp(h)", q = "-exp(3*h)*(h_x + 1)" }
            domain.x = { from = 0, to = 10, cells = 12 }
            initial = { h = -2, one = 1 }
            boundary.x_min = ["h = -2 + 0.1*t", "one_n = 0"]
            boundary.x_max = ["flux(h) = -0.2", "flux(one) = -0.2"]
            time.end = 8
            solver.tolerance = 1e-8
            """);
        Assert.InRange(Spread(solution.Final["one"]), 0, 1e-6);
    }

    [Fact]
    public void A_solute_moves_with_its_own_phase_through_a_flood()
    {
        Solution solution = Run("""
            equations = ["div(q) = 0", "s_t + div(f*q) = 0", "(s*one)_t + div(f*q*one) = 0"]
            parameters = { f = "s^2/mobility", mobility = "s^2 + (1 - s)^2/3", q = "-exp(sin(7*x + 3*y))*mobility*grad(p)" }
            domain = { x = { from = 0, to = 1, cells = 10 }, y = { from = 0, to = 1, cells = 6 } }
            initial = { s = 0.2, one = 1 }
            boundary.all = ["p_n = 0", "flux(s) = 0", "flux(one) = 0"]
            boundary.x_min = ["p = 1", "s = 0.9", "one = 1"]
            boundary.x_max = ["p = 0", "outflow(s)", "outflow(one)"]
            time.end = 1
            """);
        Assert.InRange(Spread(solution.Final["one"]), 0, 1e-9);
    }

    [Theory]
    [InlineData("cartesian", "x", "y", "[psi_y, -psi_x]", "y + 0.3*x*y")]
    [InlineData("cylindrical", "r", "z", "[-psi_z/r, psi_r/r]", "r^2*(1 + 0.3*z)")]
    public void So_does_a_stream_function(string geometry, string a, string b, string velocity, string onWalls)
    {
        Solution solution = Run($$"""
            equations = ["psi_{{a}}{{a}} + psi_{{b}}{{b}} = 9*{{a}}*sin(5*{{b}})", "one_t + div(v*one) = 1e-2*laplace(one)"]
            parameters.v = "{{velocity}}"
            domain.geometry = "{{geometry}}"
            domain.{{a}} = { from = 0.2, to = 1, cells = 10, cluster = { at = 0.3, width = 0.4 } }
            domain.{{b}} = { from = 0, to = 1, cells = 12 }
            initial.one = 1
            boundary.all = ["psi = {{onWalls}}", "one_n = 0"]
            time.end = 0.3
            """);
        Assert.InRange(Spread(solution.Final["one"]), 0, 1e-12);
    }

    // The flow through layers in series is 1/(0.43 + 0.57/0.01) everywhere, so c = x - q*t/0.3.
    [Fact]
    public void A_velocity_times_a_slope_has_its_true_speed_where_layers_meet()
    {
        Solution solution = Run("""
            equations = ["(K*h_x)_x = 0", "c_t = K*h_x/0.3*c_x"]
            parameters = { K = "if(x < 0.43, 1, 0.01)", w = "x - t/(0.43 + 57)/0.3" }
            domain.x = { from = 0, to = 1, cells = 20 }
            initial.c = "w"
            exact.c = "w"
            boundary = { x_min = ["h = 1", "c = w"], x_max = ["h = 0", "c = w"] }
            time.end = 5
            """);
        Assert.InRange(solution.Error(), 0, 1e-8);
    }

    [Theory]
    [InlineData("div(q*c)", "div(q0*w)")]
    [InlineData("dot(q, grad(c))/(1 + x)", "dot(q0, grad(w))/(1 + x)")]
    [InlineData("h_y*c_x - h_x*c_y", "g_y*w_x - g_x*w_y")]
    public void Carried_species_are_of_second_order(string term, string exactTerm) => Assert.InRange(Order($$"""
        equations = ["div(q) = div(q0)", "c_t + {{term}} - 0.3*laplace(c) = w_t + {{exactTerm}} - 0.3*laplace(w)"]
        parameters = { q = "-(1 + x*y)*grad(h)", q0 = "-(1 + x*y)*grad(g)", g = "cos(x + 2*y)", w = "sin(2*x + y + t)" }
        domain.x = { from = 0, to = 1, cells = 8, cluster = { at = 0.3, width = 0.6 } }
        domain.y = { from = 0, to = 1, cells = 8 }
        initial = { c = "w", h = "g" }
        exact.c = "w"
        boundary = { all = ["h = g", "c_n = w_n"], x_min = ["h_n = g_n", "c = w"] }
        time = { end = 0.1, outputs = 1 }
        solver.tolerance = 1e-7
        """, 16), 1.8, 2.3);

    private static double Spread(ReadOnlySpan<double> values) => values.ToArray().Max(value => Math.Abs(value - 1));
}
