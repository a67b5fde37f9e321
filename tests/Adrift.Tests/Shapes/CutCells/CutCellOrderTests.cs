using Adrift.Tests.Space;
using static System.FormattableString;
using static Adrift.Tests.Shapes.Shaped;

namespace Adrift.Tests.Shapes;

/// <summary>Manufactured solutions. The error is the largest over all unknowns, those on the edge among them.</summary>
public class CutCellOrderTests
{
    private const double SecondOrder = 1.75;
    private const string Value = "u = w", Robin = "u_n + 3*u = w_n + 3*w", Flux = "flux(u) = -w_n";

    private const string Moving = """
        parameters.w = "2 + exp(-t)*sin(2*x + 0.3)*cos(1.5*y - 0.2) + x*y"
        initial.u = "w"
        time = { end = 0.05, outputs = 1 }
        solver.tolerance = 1e-5
        observe.error = "maximum(abs(u - w))"
        """;

    [Theory]
    [InlineData("disc", Value)]
    [InlineData("disc", Robin)]
    [InlineData("disc", Flux)]
    [InlineData("annulus", Value)]
    [InlineData("annulus", Robin)]
    [InlineData("annulus", Flux)]
    [InlineData("ball", Value)]
    [InlineData("ball", Robin)]
    [InlineData("ball", Flux)]
    public void The_order_is_two_wherever_the_shape_lies(string shape, string condition)
    {
        var random = new Random(18);
        bool isBall = shape == "ball";
        string axes = isBall ? "xyz" : "xy";
        for (int offset = 0; offset < 2; offset++)
        {
            string square = string.Join(" + ", axes.Select(axis => Invariant($"({axis} - {0.1 * random.NextDouble():F6})^2")));
            string shapes = $"shape.rim = \"{square} < 1\"" + (shape == "annulus" ? $"\nshape.pin = \"{square} > 0.16\"" : "");
            Problem problem = In(shapes, $"""
                equations = "laplace(u) - 4*u = laplace(w) - 4*w"
                parameters.w = "2 + sin(2*x + 0.3)*cos(1.5*y - 0.2{(isBall ? " + z" : "")}) + x*y"
                boundary.all = "{condition}"
                observe.error = "maximum(abs(u - w))"
                """, axes: axes);

            // The largest error is that of the worst cut cell, so its constant wavers from grid to grid. One bound holds for all.
            foreach (int cells in (int[])(isBall ? [8, 24] : [16, 128]))
                Assert.InRange(Solved.Run(problem.WithCells(cells)).Last("error") / Math.Pow(2.4 / cells, 2), 0.1, 1.5);
        }
    }

    [Theory]
    [InlineData("u_t - laplace(u)", "\"u_n + 300*u = w_n + 300*w\"")]
    [InlineData("u_t - laplace(u)", "\"flux(u) = -w_n + u^4 - w^4\"")]
    [InlineData("u_t - laplace(u)", "[\"u = w where y > 0.2 and t < 0.03\", \"u_n = w_n\"]")]
    [InlineData("(1 + u^2)*u_t - div((1 + u^2 + x)*grad(u))", "\"u_n + u = w_n + w\"")]
    [InlineData("u_t - u_xx - u_xy - u_yy", "\"u = w\"")]
    [InlineData("u_t - laplace(u) + div([1 + y*x, 0.5 - x]*u) + norm(grad(u))^2", "\"u_n = w_n\"")]
    public void It_holds_for_other_terms_and_conditions(string left, string condition)
    {
        Problem problem = In(Disc, $"equations = \"{left} = {left.Replace('u', 'w')}\"\nboundary.all = {condition}\n{Moving}");
        Assert.InRange(Order(problem, 16, 64), 1.6, 2.6);
    }

    [Theory]
    [InlineData("abs(x - 0.01) < 0.83 and abs(y) < 0.77", "[\"u = w where x > 0.6\", \"u_n = w_n\"]")]
    [InlineData("(x - 0.5)^2 + (y - 0.3)^2 < 1.1", "\"u = w\"")]
    [InlineData("(x - 0.5)^2 + (y - 0.3)^2 < 1.1", "\"u_n = w_n\"")]
    public void It_holds_in_corners_and_where_an_edge_meets_the_box(string shape, string condition)
    {
        Problem problem = In($"shape.rim = \"{shape}\"", $"""
            equations = "u_t - laplace(u) = w_t - laplace(w)"
            boundary.all = {condition}
            {Moving}
            """);
        Assert.InRange(Order(problem, 24, 96), 1.6, 2.6);
    }

    [Fact]
    public void It_holds_around_an_axis_on_a_graded_grid()
    {
        Problem problem = Problem.Parse("""
            equations = "laplace(u) - 4*u = (4 - 3*r^2)*exp(z)"
            boundary = { skin = "u_n + u = w_n + w" }
            parameters.w = "r^2*exp(z)"
            observe.error = "maximum(abs(u - w))"
            [domain]
            geometry = "cylindrical"
            r = { from = 0, to = 1.2, cells = 10 }
            z = { from = -1.2, to = 1.2, cells = 10, cluster = { at = 0.5, width = 1.5 } }
            shape.skin = "r^2 + (z - 0.02)^2 < 1"
            """);
        Assert.InRange(Order(problem, 16, 80), SecondOrder, 2.6);
    }

    [Theory]
    [InlineData("u = 0")]
    [InlineData("u_n = 1 - u^2")]
    public void Walls_on_grid_lines_are_those_of_a_box(string condition)
    {
        string text = $$"""
            equations = "u_t = div((2 + u^2)*grad(u)) + sin(3*x + y)"
            initial.u = 0
            boundary.all = "{{condition}}"
            time = { end = 0.1, outputs = 1 }
            solver = { method = "rk", step = 1e-3 }
            observe = { corner = "at(u, 0.6, 0.8)", inside = "at(u, 0.2, -0.4)" }
            """;
        Solution cut = Solve("shape.plate = \"abs(x) < 0.6 and abs(y) < 0.8\"", text, cells: 12);
        Solution box = Solved.Run(
            text + "\ndomain = { x = { from = -0.6, to = 0.6, cells = 6 }, y = { from = -0.8, to = 0.8, cells = 8 } }");
        Assert.Equal(box.Last("corner"), cut.Last("corner"), 1e-9);
        Assert.Equal(box.Last("inside"), cut.Last("inside"), 1e-9);
        Assert.Equal(box.Summary.Fields[0].Total, cut.Summary.Fields[0].Total, 1e-9);
    }
}
