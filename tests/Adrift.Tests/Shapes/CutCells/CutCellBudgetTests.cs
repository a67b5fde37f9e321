using static System.FormattableString;
using static Adrift.Tests.Shapes.Shaped;

namespace Adrift.Tests.Shapes;

/// <summary>What is conserved, what stays uniform or bounded, and the numbers that are read on edges.</summary>
public class CutCellBudgetTests
{
    private const string Pin = "shape.pin = \"(x - 0.013)^2 + (y - 0.03)^2 > 0.2\"";

    [Theory]
    [InlineData("xy", 20, 4)]
    [InlineData("xyz", 8, 1)]
    public void Random_shapes_keep_their_total(string axes, int cells, int count)
    {
        var random = new Random(18);
        string Wave() => "sin(" + string.Concat(axes.Select(axis => Invariant($"{8 * random.NextDouble() - 4:F3}*{axis} + ")))
            + Invariant($"{6 * random.NextDouble():F3})");
        for (int shape = 0; shape < count; shape++)
        {
            Solution solution = Solve($"shape.a = \"{Wave()} + {Wave()} > -0.5\"\nshape.b = \"{Wave()} < 0.97\"", """
                equations = "c_t + (c*(1 + y))_x = div(0.3*(1 + c^2)*grad(c))"
                initial.c = "1 + sin(3*x)*y"
                boundary.all = "flux(c) = 0"
                time = { end = 0.05, outputs = 1 }
                solver = { method = "rk", advection = "upwind" }
                observe.mass = "integral(c)"
                """, cells, axes);
            Assert.Equal(solution.Snapshots[0].Number("mass"), solution.Last("mass"), 1e-13);
        }
    }

    [Theory]
    [InlineData("abs(x - 0.011) > 0.004", "x < 0.011")]
    [InlineData("abs(x) > 0.004", "x < 0")]
    [InlineData("abs(x + 0.6*y - 0.011) > 0.003", "x + 0.6*y < 0.011")]
    [InlineData("abs(sqrt(x^2 + y^2) - 0.6) > 0.005", "x^2 + y^2 < 0.36")]
    public void Nothing_leaks_through_a_wall_that_is_thinner_than_a_cell(string wall, string oneSide)
    {
        Solution solution = Solve($"{Disc}\nshape.wall = \"{wall}\"", $"""
            equations = "c_t = laplace(c)"
            initial.c = "if({oneSide}, 1, 0)"
            boundary.all = "flux(c) = 0"
            time.end = 1
            observe.mixed = "maximum(abs(c*(1 - c)))"
            """);
        Assert.InRange(solution.Last("mixed"), 0, 1e-12);
    }

    [Theory]
    [InlineData("a = 0")]
    [InlineData("a = exp(3 - 60*t)*b")]
    public void What_one_field_loses_at_an_edge_the_other_gains(string condition)
    {
        Solution solution = Solve(Disc, $$"""
            equations = ["a_t = laplace(a)", "b_t = 0.5*laplace(b)"]
            initial = { a = 1, b = 0 }
            boundary.rim = ["{{condition}}", "flux(a) + flux(b) = 0"]
            time = { end = 0.1, outputs = 1 }
            solver.linear_solver = "direct"
            [observe]
            both = "average(a + b)"
            budget = "(integral(a) + cumulative(integral(flux(a), rim)))/integral(1)"
            """, cells: 16);
        Assert.Equal(1, solution.Last("both"), 1e-10);
        Assert.Equal(1, solution.Last("budget"), 1e-10);
    }

    [Fact]
    public void A_bath_keeps_its_sum_with_the_disc_that_it_feeds()
    {
        Solution solution = Solve(Disc, """
            equations = ["u_t = laplace(u)", "B_t = integral(flux(u), rim)"]
            scalars = ["B"]
            initial = { u = 0, B = 1 }
            boundary.rim = "u = B"
            time.end = 0.1
            observe.sum = "integral(u) + B"
            """, cells: 16);
        Assert.Equal(1, solution.Last("sum"), 1e-12);
    }

    // The patch is a third of the rim, since sin(30°) is a half. Each point source has the strength 1.
    [Fact]
    public void Patches_and_points_have_their_true_strength()
    {
        Solution solution = Solve(Disc, """
            equations = ["u_t = laplace(u)", "c_t = laplace(c) + delta(x - 0.7, y - 0.72) + delta(x - cos(t), y - sin(t))"]
            initial = { u = 0, c = 0 }
            boundary.rim = ["flux(u) = -1 where y > 0.53", "flux(u) = 0", "c_n = 0"]
            time.end = 0.5
            observe = { heat = "integral(u)", dose = "integral(c)", third = "integral(if(y > 0.53, 1, 0), rim)" }
            """);
        Assert.Equal(Math.PI / 3, solution.Last("heat"), 5e-4);
        Assert.Equal(2 * solution.Last("heat"), solution.Last("third"), 1e-12);
        Assert.Equal(1, solution.Last("dose"), 1e-12);
    }

    // With u = 1 - r^2, the flux is 2 all round the rim.
    [Fact]
    public void Numbers_are_read_on_the_edge_and_up_to_it()
    {
        Solution solution = Solve(Disc, """
            equations = "laplace(u) = -4"
            boundary.rim = "u_n = -2 - 5*u"
            [observe]
            loss = "integral(flux(u), all) - 4*integral(1)"
            mean = "average(u_n, rim)"
            most = "maximum(flux(u), rim)"
            least = "minimum(u, rim)"
            point = "at(flux(u), 0.613, 0.83)"
            edge = "at(u, 0.613, 0.83)"
            near = "at(u, 0.993, 0.03)"
            """, cells: 96);
        Assert.Equal(0, solution.Last("loss"), 1e-9);
        Assert.Equal(-2, solution.Last("mean"), 1e-3);
        Assert.Equal(2, solution.Last("most"), 5e-3);
        Assert.Equal(2, solution.Last("point"), 5e-3);
        Assert.Equal(0, solution.Last("least"), 1e-3);
        Assert.Equal(0, solution.Last("edge"), 1e-3);
        Assert.Equal(1 - 0.98 * 0.98, solution.Last("near"), 1e-3);
    }

    [Theory]
    [InlineData(Disc, "\"c_t + div([0.03 - y, x - 0.013]*c) = 0\"", "")]
    [InlineData(Disc, "[\"laplace(p) = -4 - 3*x\", \"c_t + div([p_y, -p_x]*c) = 0\"]", "all = [\"p = 3\", \"outflow(c)\"]")]
    [InlineData(Pin, "[\"laplace(p) = 0\", \"c_t = div(c*grad(p))\"]",
        "all = [\"p = -x\", \"outflow(c)\"]\npin = [\"p = 2\", \"c = 1\"]")]
    [InlineData(Pin, "[\"div((2 + x)*grad(p)) = 0\", \"c_t = div(c*(2 + x)*grad(p))\"]",
        "all = [\"p = -x\", \"outflow(c)\"]\npin = [\"p_n = 0\", \"flux(c) = 0\"]")]
    public void A_uniform_field_stays_uniform_in_a_flow(string shape, string equations, string conditions)
    {
        Solution solution = Solve(shape, $"""
            equations = {equations}
            initial.c = 1
            time.end = 0.1
            observe.spread = "maximum(abs(c - 1))"
            {(conditions == "" ? "" : "[boundary]\n" + conditions)}
            """, cells: 20);
        Assert.InRange(solution.Last("spread"), 0, 1e-8);
    }

    [Fact]
    public void A_front_that_runs_along_the_edge_stays_within_its_bounds()
    {
        Solution solution = Solve(Disc, """
            equations = "c_t + div([0.03 - y, x - 0.013]*c) = 0"
            initial.c = "if(x > 0.5, 1, 0)"
            boundary.rim = "flux(c) = 0"
            time.end = 2
            observe.beyond = "maximum(abs(c - 0.5)) - 0.5"
            """);
        Assert.All(solution.Snapshots, snapshot => Assert.InRange(snapshot.Number("beyond"), -0.1, 1e-9));
    }
}
