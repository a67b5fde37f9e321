using static Adrift.Tests.Space.Solved;

namespace Adrift.Tests.Space.Boundaries;

/// <summary>Orders are measured against a manufactured solution w, which also gives the conditions their data.</summary>
public class HigherWallTests
{
    private const string Value = "'u = w'", Slope = "'u_x = w_x'", Second = "'u_xx = w_xx'", Third = "'u_xxx = w_xxx'";

    [Theory]
    [InlineData(Value, Slope)]
    [InlineData(Value, Second)]
    [InlineData(Value, Third)]
    [InlineData(Slope, Second)]
    [InlineData(Slope, Third)]
    [InlineData(Second, Third)]
    [InlineData(Value, "'u_nn + 3*u_n = w_nn + 3*w_n'")]
    [InlineData("'u_t = w_t + w - u'", Slope)]
    public void Any_two_conditions_give_a_fourth_derivative_second_order(string first, string second) => HasSecondOrder(Line(
        "u_t + ((1 + x)*u_xx)_xx + u*u_x = w_t + ((1 + x)*w_xx)_xx + w*w_x", $"all = [{first}, {second}]", isGraded: true));

    [Theory]
    [InlineData(Value)]
    [InlineData(Slope)]
    [InlineData(Second)]
    public void A_thin_film_takes_a_flux_beside_any_of_them(string other) => HasSecondOrder(Line(
        "u_t + (u^3*u_xxx)_x = w_t + (w^3*w_xxx)_x",
        $"x_min = [{other}, 'flux(u) = -w^3*w_xxx'], x_max = ['flux(u) = w^3*w_xxx', {other}]")
        .Replace("2 + sin", "1 + 0.1*sin"));

    [Theory]
    [InlineData("flux(h) = 0")]
    [InlineData("h_xxx = 0")]
    public void A_film_with_pinned_edges_keeps_its_volume(string closed)
    {
        Solution solution = Run($$"""
            equations = "h_t + (h^3*h_xxx)_x = 0"
            domain.x = { from = 0, to = 1, cells = 20, cluster = { at = 0, width = 0.5 } }
            initial.h = "0.3 + x^2*(1 - x)*4"
            boundary.all = ["h = 0.3", "{{closed}}"]
            observe = { volume = "integral(h)", leak = "integral(flux(h), x_min)" }
            time.end = 0.1
            """);
        Assert.InRange(solution.Series("volume").Max - solution.Series("volume").Min, 0, 1e-12);
        Assert.Equal(0, solution.Series("leak").Final);
    }

    [Theory]
    [InlineData(Value, Value, Slope)]
    [InlineData(Value, Value, Second)]
    [InlineData(Value, Slope, Second)]
    [InlineData(Slope, Value, Slope)]
    [InlineData(Second, Value, Slope)]
    [InlineData("'flux(u) = -w_xx'", Slope, "'flux(u) = w_xx'")]
    public void A_third_derivative_takes_one_condition_on_one_side_and_two_on_the_other(string lone, string first, string second)
    {
        Problem problem = Problem.Parse(Line("u_t + u_xxx = w_t + w_xxx", $"x_min = {lone}, x_max = [{first}, {second}]"));
        Assert.InRange(Run(problem.WithCells(80)).Error() / Run(problem.WithCells(160)).Error(), 3.5, 4.5);
    }

    [Fact]
    public void With_the_other_sign_the_sides_change_places() => HasSecondOrder(Line(
        "u_t - u_xxx - 0.1*u_xx = w_t - w_xxx - 0.1*w_xx", $"x_max = {Value}, x_min = [{Value}, {Slope}]", isGraded: true));

    [Theory]
    [InlineData("'u_tt + u_xxxx = w_tt + w_xxxx'", "initial.u_t = 'w_t'")]
    [InlineData("['u_t = v', 'v_t + u_xxxx = w_tt + w_xxxx']", "initial.v = 'w_t'")]
    [InlineData("['u_t = v', 'v_t + u_xxxx + 0.1*v_xxxx = w_tt + w_xxxx + 0.1*(w_t)_xxxx']", "initial.v = 'w_t'")]
    public void A_cantilever_is_of_second_order(string equations, string velocity)
    {
        string text = Line("?", $"x_min = [{Value}, {Slope}], x_max = [{Second}, {Third}]").Replace("'?'", equations)
            + "\n" + velocity;
        Solution coarse = Run(Problem.Parse(text).WithCells(20));
        Solution fine = Run(Problem.Parse(text).WithCells(40));
        Assert.InRange(coarse.Summary.Fields[0].ErrorMax!.Value / fine.Summary.Fields[0].ErrorMax!.Value, 3.5, 5);

        // The velocity at the clamp is the rate of the value there, and not what the stencil would make of it.
        Assert.Equal(Math.Cos(0.7), fine.Final[1][0], 1e-12);
    }

    [Theory]
    [InlineData("laplace(laplace(u))", "all = ['u = w', 'u_n = w_n']")]
    [InlineData("u_xxxx + 2*u_xxyy + u_yyyy", "all = ['u = w', 'laplace(u) = laplace(w)']")]
    [InlineData("laplace(laplace(u))", "all = ['u_n = w_n', '(laplace(u))_n = (laplace(w))_n']")]
    [InlineData("laplace(laplace(u))", "all = ['u = w', 'u_n = w_n'], x_max = " + FreeEdge)]
    [InlineData("u_xxxx + 2*u_xxyy + u_yyyy", "all = ['u = w', 'u_nn = w_nn'], x_max = " + FreeEdge)]
    public void Plates_are_of_second_order(string bending, string boundary) => Assert.InRange(Order($$"""
        equations = "{{bending}} + 10*u = laplace(laplace(w)) + 10*w"
        parameters.w = "sin(2*x + 0.3)*cos(1.5*y - 0.4) + x*y"
        domain = { x = { from = 0, to = 1, cells = 10 }, y = { from = 0, to = 1.2, cells = 10 } }
        boundary = { {{boundary}} }
        exact.u = "w"
        """, 16), 1.7, 2.4);

    private const string FreeEdge = "['u_xx + 0.3*u_yy = w_xx + 0.3*w_yy', 'u_xxx + 1.7*u_xyy = w_xxx + 1.7*w_xyy']";

    // By Maxwell's reciprocity, each of two places sinks as far under a load on the other. Only a symmetric closure has that.
    [Fact]
    public void A_plate_with_free_corners_is_reciprocal_and_of_second_order()
    {
        Problem problem = Problem.Parse("""
            equations = "laplace(laplace(u)) = q"
            parameters.q = "1"
            domain = { x = { from = 0, to = 1, cells = 8 }, y = { from = 0, to = 1, cells = 8 } }
            boundary.x_min = ["u = 0", "u_n = 0"]
            boundary.x_max = ["u_xx + 0.3*u_yy = 0", "u_xxx + 1.7*u_xyy = 0"]
            boundary.all = ["u_yy + 0.3*u_xx = 0", "u_yyy + 1.7*u_xxy = 0"]
            observe = { corner = "at(u, 1, 1)", inside = "at(u, 0.5, 0.25)" }
            """);
        double Sinks(string place, string load, int cells) => Run(problem.With("q", load).WithCells(cells)).Series(place).Final;
        double[] corner = Array.ConvertAll([8, 16, 32], cells => Sinks("corner", "1", cells));

        Assert.InRange((corner[0] - corner[1]) / (corner[1] - corner[2]), 3.7, 4.3);
        Assert.Equal(Sinks("corner", "delta(x - 0.5, y - 0.25)", 8), Sinks("inside", "delta(x - 1, y - 1)", 8), 1e-9);
    }

    // Under a unit load the centre sinks by 1/64, and by (5 + nu)/(1 + nu) times that if the rim may turn.
    [Theory]
    [InlineData("u_r = 0", 1)]
    [InlineData("u_rr + 0.3*u_r/r = 0", 5.3 / 1.3)]
    public void A_round_plate_sinks_as_the_closed_form_says(string rim, double factor)
    {
        Problem problem = Problem.Parse($$"""
            equations = "laplace(laplace(u)) = 1"
            domain = { geometry = "cylindrical", r = { from = 0, to = 1, cells = 10 } }
            boundary.r_max = ["u = 0", "{{rim}}"]
            """);
        double Error(int cells) => Run(problem.WithCells(cells)).Final["u"][0] - factor / 64;
        Assert.InRange(Error(20) / Error(40), 3.7, 4.3);
    }

    [Theory]
    [InlineData("flux(c) = 0")]
    [InlineData("mu_n = 0")]
    public void Cahn_Hilliard_with_a_contact_angle_keeps_its_total(string closed)
    {
        ObservedSeries total = Run($$"""
            equations = "c_t = laplace(mu)"
            parameters.mu = "c^3 - c - 0.01*laplace(c)"
            domain = { x = { from = 0, to = 1, cells = 14 }, y = { from = 0, to = 1, cells = 12 } }
            initial.c = "0.2 + 0.7*tanh((0.4 - sqrt((x - 0.4)^2 + y^2))/0.15)"
            boundary = { all = ["c_n = 0", "{{closed}}"], y_min = ["c_n = 2*(1 - c^2)", "{{closed}}"] }
            observe.total = "integral(c)"
            time.end = 0.01
            """).Series("total");
        Assert.Equal(total.Values[0], total.Final, 1e-12);
    }

    [Theory]
    [InlineData("u_t + u_xxxx = 0", "all = ['u = 0', 'u_x = 0', 'u_xx = 0']", "needs two conditions on x_min, and it has more")]
    [InlineData("u_t + u_xxxx = 0", "all = 'u_x = 1'", "needs two conditions on x_min, and it has one")]
    [InlineData("u_t + u_xxxx = 0", "x_min = ['u = 0', 'u_x = 0']", "needs two conditions on x_max, and it has none")]
    [InlineData("u_t + u_xxxx = 0", "all = ['u_xxx = 0', 'flux(u) = 0']", "Both conditions on x_min fix u_xxx")]
    [InlineData("u_t + u_xxxx = 0", "all = ['u = 0', 'outflow(u)']", "does not suit")]
    [InlineData("u_t + u_xxxx = 0", "all = ['u = 0 where t < 1', 'u_x = 0']", "cannot be cut into pieces")]
    [InlineData("u_t + u_xxx = 0", "x_min = ['u = 0', 'u_x = 0'], x_max = 'u = 0'", "needs one condition on x_min")]
    [InlineData("u_t + u_xxx = 0", "x_min = 'u = 0', x_max = ['u = 0', 'u_xxx = 0']", "ill posed")]
    [InlineData("u_t + (x - 0.3)*u_xxx = 0", "all = 'u = 0'", "one sign")]
    [InlineData("u_t = u_xx", "all = ['u = 0', 'u_x = 0']", "already has a condition")]
    [InlineData("u_t = u_xx", "all = 'u_xx = 0'", "outflow(u)")]
    public void A_set_that_does_not_fit_the_order_is_refused(string equation, string boundary, string words) =>
        Assert.Contains(words, Assert.Throws<ProblemException>(() => Run(Line(equation, boundary))).Message);

    private static void HasSecondOrder(string text) => Assert.InRange(Order(text, 20), 1.8, 2.3);

    private static string Line(string equation, string boundary, bool isGraded = false) => $$"""
        equations = '{{equation}}'
        parameters.w = "2 + sin(2.3*x + 0.4 + t)"
        domain.x = { from = 0, to = 1, cells = 10{{(isGraded ? ", cluster = { at = 0.3, width = 0.5 }" : "")}} }
        boundary = { {{boundary}} }
        time.end = 0.3
        solver = { method = "rosenbrock", tolerance = 1e-7 }
        initial.u = "w"
        exact.u = "w"
        """;
}
