using Adrift.Tests.Support;
using static Adrift.Tests.Space.Solved;

namespace Adrift.Tests.Space.Interfaces;

public class InterfaceTests
{
    // Each is met by the manufactured solution w. F is that solution's flux.
    [Theory]
    [InlineData("'above(u) = below(u)*above(w)/below(w)', 'above(flux(u) - F) = below(flux(u) - F)'")]
    [InlineData("'above(u - w) = below(u^2 - w^2)', 'above(flux(u) - F) = below(flux(u) - F) - 3*below(u - w)'")]
    [InlineData("'below(flux(u) - F) = 5*(below(u - w) - above(u - w))', 'above(flux(u) - F) = below(flux(u) - F)'")]
    [InlineData("'below(u) = below(w)', 'above(flux(u)) = above(F)'")]
    public void Every_kind_of_condition_is_of_second_order_with_a_flow_across_it(string conditions) =>
        Assert.InRange(Order($$"""
            equations = "C*u_t + (0.7*u)_x - (D*u_x)_x + u^2 = if(x < 0.4, low_source, high_source)"
            domain.x = { from = 0, to = 1, cells = 10 }
            initial.u = "w"
            exact.u = "w"
            boundary = { x_min = "u = w", x_max = "u_x = high_x" }
            interfaces = [{ at = "x = 0.4", conditions = [{{conditions}}] }]
            time = { end = 0.3, outputs = 1 }
            solver.tolerance = 1e-8
            [parameters]
            C = "if(x < 0.4, 2, 0.5)"
            D = "if(x < 0.4, 1, 0.2)"
            low = "1 + sin(3*x + t)/2"
            high = "2*exp(x - t)"
            w = "if(x < 0.4, low, high)"
            F = "0.7*w - if(x < 0.4, low_x, 0.2*high_x)"
            low_source = "2*low_t + 0.7*low_x - low_xx + low^2"
            high_source = "0.5*high_t + 0.7*high_x - 0.2*high_xx + high^2"
            """, 40), 1.85, 2.2);

    // sin(r)/r in the core, and in the coat the solution with the same decay that has twice its value and the same flux.
    [Fact]
    public void A_coated_sphere_is_of_second_order() => Assert.InRange(Order("""
        equations = "c_t = div(D*grad(c))"
        domain = { geometry = "spherical", r = { from = 0, to = 1.5, cells = 9, cluster = { at = 1, width = 0.7 } } }
        initial.c = "w"
        exact.c = "w"
        boundary.r_max = "c = w"
        interfaces = [{ at = "r = 1", conditions = "above(c) = 2*below(c)" }]
        time = { end = 0.5, outputs = 1 }
        solver.tolerance = 1e-9
        [parameters]
        D = "if(r < 1, 1, 0.25)"
        A = "2*sin(1)"
        B = "(4*(cos(1) - sin(1)) + A)/2"
        w = "exp(-t)*if(r < 1, if(r > 0, sin(r)/r, 1), (A*cos(2*(r - 1)) + B*sin(2*(r - 1)))/r)"
        """, 60), 1.8, 2.3);

    // The wave along the interface decays at one rate in both layers.
    [Theory]
    [InlineData("x", "y", "auto")]
    [InlineData("y", "x", "amf3")]
    public void So_is_a_plane_in_two_dimensions(string across, string along, string method) => Assert.InRange(Order($$"""
        equations = "u_t = div(D*grad(u))"
        domain.{{across}} = { from = -1, to = 1, cells = 8 }
        domain.{{along}} = { from = 0, to = 1, cells = 8 }
        initial.u = "w"
        exact.u = "w"
        boundary.all = "u = w"
        interfaces = [{ at = "{{across}} = 0", conditions = "above(u) = 3*below(u)" }]
        time = { end = 0.3, outputs = 1 }
        solver = { method = "{{method}}", tolerance = 1e-7 }
        [parameters]
        s = "{{across}}"
        D = "if(s < 0, 1, 0.2)"
        w = "exp(-2*t)*cos({{along}})*if(s < 0, cos(s) + sin(s), 3*cos(3*s) + sin(3*s)/0.6)"
        """, 16), 1.85, 2.2);

    [Theory]
    [InlineData("u", "above(u) = 3*below(u)", "rk")]
    [InlineData("u", "above(u) = 4*below(u)/(1 + below(u))", "rock4")]
    [InlineData("u", "above(u) = sqrt(below(u))", "rosenbrock")]
    [InlineData("u + if(x < 0.3, 2, 1)*u^3", "above(u) = 3*below(u)", "bdf")]
    public void A_start_that_breaks_the_condition_keeps_its_total_and_comes_to_equilibrium(string held, string law, string method)
    {
        string[] sides = law.Split(" = ");
        Solution solution = Run($$"""
            equations = "({{held}})_t = (if(x < 0.3, 1, 0.5)*u_x)_x"
            domain.x = { from = 0, to = 1, cells = 10 }
            initial.u = "if(x < 0.3, 0, 1)"
            boundary.all = "flux(u) = 0"
            interfaces = [{ at = "x = 0.3", name = "film", conditions = "{{law}}" }]
            time = { end = 60, outputs = [0.01, 60] }
            solver.method = "{{method}}"
            [observe]
            amount = "integral({{held}})"
            miss = "at({{sides[0]}} - ({{sides[1]}}), 0.3)"
            unaccounted = "integral(if(x < 0.3, {{held}}, 0)) + cumulative(integral(flux(u), film))"
            tilt = "at(u, 0) - average(below(u), film)"
            """);
        double stated = held == "u" ? 0.7 : 1.4;
        Assert.All(solution.Snapshots, saved => Assert.Equal(stated, saved.Number("amount"), 1e-12));
        Assert.All(solution.Snapshots, saved => Assert.Equal(0, saved.Number("unaccounted"), 1e-12));
        Assert.All(solution.Snapshots, saved => Assert.Equal(0, saved.Number("miss"), 1e-4));
        Assert.Equal(0, solution.Snapshots[0].Number("miss"), 1e-12);
        Assert.Equal(0, solution.Final.Number("tilt"), 1e-4);
    }

    // In the end u falls from 1 to b below, and ten times as far above, from the isotherm's value to 0.
    [Theory]
    [InlineData("sqrt(b)", "auto")]
    [InlineData("3*b^0.7", "bdf")]
    [InlineData("4*b^0.4/(1 + 2*b^0.4)", "rosenbrock")]
    [InlineData("b + b^1.5", "rock4")]
    public void An_isotherm_with_a_root_may_start_from_nothing(string isotherm, string method)
    {
        Solution solution = Run($$"""
            equations = "u_t = (if(x < 1, 1, 0.1)*u_x)_x"
            parameters = { b = "below(u)", law = "{{isotherm}}" }
            domain.x = { from = 0, to = 2, cells = 40 }
            initial.u = 0
            boundary = { x_min = "u = 1", x_max = "u = 0" }
            interfaces = [{ at = "x = 1", conditions = "above(u) = law" }]
            observe.miss = "at(law - 10*(1 - b), 1)"
            time = { end = 40, outputs = 1 }
            solver.method = "{{method}}"
            """);
        Assert.Equal(0, solution.Final.Number("miss"), 1e-3);
        Assert.InRange(solution.Summary.Steps, 1, 400);
    }

    [Theory]
    [InlineData("above(u) = 1000*below(u)")]
    [InlineData("above(u) = 0.001*below(u)")]
    [InlineData("flux(u) = below(u) - above(u)")]
    public void An_interface_hardly_shortens_the_stable_step(string law)
    {
        long Steps(string interfaces) => Run($$"""
            equations = "u_t = u_xx"
            domain.x = { from = 0, to = 1, cells = 40 }
            initial.u = "cos(pi*x)"
            boundary.all = "u_n = 0"
            interfaces = [{{interfaces}}]
            time = { end = 0.5, outputs = 1 }
            solver.method = "rk"
            """).Summary.Steps;
        Assert.InRange(Steps($"{{ at = 'x = 0.5', conditions = '{law}' }}"), 0, 1.05 * Steps(""));
    }

    // a has the resistances 1, 1/2 for the reaction, and none beyond: its flux is 2/3, and all of it goes on as twice as much b.
    [Fact]
    public void A_species_turns_into_another_on_a_catalyst()
    {
        Solution solution = Run("""
            equations = ["a_xx = 0", "(3*b_x)_x = 0"]
            domain.x = { from = 0, to = 2, cells = 8 }
            boundary = { x_min = ["a = 1", "b_n = 0"], x_max = ["a = 0", "b = 0"] }
            observe = { fed = "at(below(flux(a)), 1)", made = "integral(flux(b), x_max)" }
            [[interfaces]]
            at = "x = 1"
            conditions = [
              "below(flux(a)) = 2*below(a)", "above(flux(a)) = 0", "above(flux(b)) = below(flux(b)) + 2*below(flux(a))",
            ]
            """);
        Assert.Equal(2.0 / 3, solution.Final.Number("fed"), 1e-9);
        Assert.Equal(4.0 / 3, solution.Final.Number("made"), 1e-9);
        Assert.Equal(4.0 / 9, solution.Final.At("b", 0.5), 1e-9);
    }

    // The current 0.8 needs the overpotential asinh(0.8/0.1), and takes ions from the electrolyte at half that rate.
    [Fact]
    public void Butler_and_Volmer_tie_a_species_to_a_potential_without_a_rate()
    {
        Solution solution = Run("""
            equations = ["(if(x < 1, 2, 8)*phi_x)_x = 0", "c_t = c_xx"]
            parameters.eta = "below(phi) - above(phi)"
            domain.x = { from = 0, to = 2, cells = 10 }
            initial.c = 1
            boundary = { all = "c_n = 0", x_min = "flux(phi) = -0.8", x_max = "phi = 0" }
            interfaces = [{ at = "x = 1", conditions = ["flux(phi) = 0.1*sinh(eta)", "flux(c) = flux(phi)/2"] }]
            observe.plated = "integral(if(x > 1, c - 1, 0))"
            time.end = 0.5
            """);
        Assert.Equal(0.4 + Math.Asinh(8) + 0.1, solution.Final.At("phi", 0), 1e-6);
        Assert.Equal(0.2, solution.Final.Number("plated"), 1e-6);
    }

    [Theory]
    [InlineData("(v*u)_x")]
    [InlineData("(v + 1e-12*x)*u_x")]
    public void A_front_passes_a_plane_without_conditions_as_if_it_were_not_there(string advection)
    {
        Solution Solve(string interfaces) => Run($$"""
            equations = "u_t + {{advection}} = 0"
            parameters.v = -1
            domain.x = { from = 0, to = 1, cells = 40, periodic = true }
            initial.u = "exp(-50*(x - 0.7)^2)"
            interfaces = [{{interfaces}}]
            time = { end = 0.3, outputs = 1 }
            solver = { method = "ssprk3", steps = 40 }
            """);
        List<double> cut = [.. Solve("{ at = 'x = 0.5' }").Final["u"]];
        Assert.Equal(cut[20], cut[21], 1e-12);
        cut.RemoveAt(20);
        Assert.InRange(Gap([.. cut], Solve("").Final["u"]), 0, 1e-9);
    }

    // In equilibrium the eight blocks hold 1, 2, 3, 6, 5, 10, 15 and 30 parts.
    [Fact]
    public void Planes_cross_in_three_dimensions()
    {
        Solution solution = Run("""
            equations = "u_t = laplace(u)"
            domain.x = { from = 0, to = 2, cells = 4 }
            domain.y = { from = 0, to = 2, cells = 4 }
            domain.z = { from = 0, to = 2, cells = 4 }
            initial.u = 9
            boundary.all = "u_n = 0"
            time = { end = 12, outputs = 1 }
            solver.method = "rock4"
            interfaces = [
              { at = "x = 1", conditions = "above(u) = 2*below(u)" },
              { at = "y = 1", conditions = "above(u) = 3*below(u)" },
              { at = "z = 1", conditions = "flux(u) = 5*below(u) - above(u)" },
            ]
            """);
        Assert.Equal(72, solution.Summary.Fields[0].Total, 1e-10);
        Assert.Equal(1, solution.Final.At("u", 1, 1, 1), 1e-4);
        Assert.Equal(30, solution.Final.At("u", 1.001, 1.001, 1.001), 1e-3);
    }

    [Fact]
    public void Planes_without_conditions_change_nothing_where_they_cross_beside_a_block_of_another_capacity()
    {
        double Middle(string interfaces) => Run($$"""
            equations = "if(x > 0.5 and y > 0.5, 10, 1)*u_t = laplace(u)"
            domain = { x = { from = 0, to = 1, cells = 6 }, y = { from = 0, to = 1, cells = 6 } }
            initial.u = 0
            boundary = { all = "u_n = 0", x_min = "u = 1", y_max = "u = 0" }
            interfaces = [{{interfaces}}]
            time = { end = 0.3, outputs = 1 }
            solver = { method = "rk", steps = 100 }
            """).Final.At("u", 0.5, 0.5);
        Assert.Equal(Middle(""), Middle("{ at = 'x = 0.5' }, { at = 'y = 0.5' }"), 1e-10);
    }

    // A source in a layer stays there, and one on the plane is shared.
    [Theory]
    [InlineData(0.49, 1)]
    [InlineData(0.5, 0.5)]
    [InlineData(0.51, 0)]
    public void A_point_source_belongs_to_its_layer(double place, double below)
    {
        Solution solution = Run($$"""
            equations = "u_t = u_xx + delta(x - {{place}})"
            domain.x = { from = 0, to = 1, cells = 10 }
            initial.u = 0
            boundary.all = "u_n = 0"
            interfaces = [{ at = "x = 0.5", conditions = "flux(u) = 0" }]
            observe.left = "integral(if(x < 0.5, u, 0))"
            time.end = 1
            """);
        Assert.Equal(below, solution.Final.Number("left"), 1e-10);
        Assert.Equal(1, solution.Summary.Fields[0].Total, 1e-10);
    }

    // The resistances in series are 0.5/1 and 0.5/4, whichever way the equation is written.
    [Theory]
    [InlineData("C*T_t = (k*T_x)_x")]
    [InlineData("T_t = (k*T_x)_x/C")]
    [InlineData("T_t = k/C*T_xx")]
    public void A_capacity_that_jumps_is_no_part_of_the_flux(string equation) => Assert.Equal(0.2, Run($$"""
        equations = "{{equation}}"
        parameters = { k = "if(x < 0.5, 1, 4)", C = "if(x < 0.5, 3, 0.1)" }
        domain.x = { from = 0, to = 1, cells = 10 }
        initial.T = 0
        boundary = { x_min = "T = 1", x_max = "T = 0" }
        interfaces = [{ at = "x = 0.5" }]
        time.end = "steady"
        """).Final.At("T", 0.5), 1e-6);

    // Layers resist in series by L/(K D), with K the concentration over the reservoir's in equilibrium. The delivered amount
    // comes to lag by the integral of K r (R - r)/R over the depth, where r is the resistance so far and R all of it.
    [Fact]
    public void The_skin_example_has_its_steady_flux_and_its_time_lag()
    {
        (double Width, double K, double D)[] layers = [(40e-6, 1, 2e-13), (20e-6, 4, 1e-14), (80e-6, 1, 1e-12)];
        double whole = layers.Sum(layer => layer.Width / (layer.K * layer.D));
        double lag = 0;
        double before = 0;
        foreach ((double width, double k, double d) in layers)
        {
            double own = width / (k * d);
            double middle = before + own / 2;
            lag += k * width * (middle * (whole - middle) - own * own / 12) / whole;
            before += own;
        }
        Snapshot end = Run(Problem.Load(Repository.PathOf("examples/skin.toml"))).Final;
        Assert.Equal(1, end.Number("delivery") * whole / 50, 1e-4);
        Assert.Equal(1, end.Number("uptake") * whole / 50, 1e-4);
        Assert.Equal(1, (end.Time - end.Number("delivered") * whole / 50) / lag, 1e-3);
    }
}
