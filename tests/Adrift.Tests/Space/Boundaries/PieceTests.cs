using Adrift.Problems;
using static Adrift.Tests.Space.Solved;

namespace Adrift.Tests.Space.Boundaries;

public class PieceTests
{
    // The real part of sqrt(x - edge + i y) vanishes left of the edge, and has no slope across the side right of it.
    [Theory]
    [InlineData(0, 20, 1)]
    [InlineData(0.011, 20, 1)]
    [InlineData(0.027, 20, 1)]
    [InlineData(0.046, 20, 1)]
    [InlineData(0.04, 60, 1)]
    [InlineData(0.011, 20, 4)]
    public void The_edge_of_a_held_part_lies_where_it_is_stated(double edge, int rows, double along)
    {
        Problem problem = Problem.Parse($$"""
            equations = "D*u_xx + u_yy = 0"
            parameters = { e = 0, D = 1, X = "(x - e)/sqrt(D)", w = "sqrt((sqrt(X^2 + y^2) + X)/2)" }
            domain = { x = { from = -1, to = 1, cells = 40 }, y = { from = 0, to = 1, cells = {{rows}} } }
            boundary = { all = "u = w", y_min = ["u = 0 where x <= e", "u_n = 0"] }
            observe.miss = "at(u - w, 0.5, 0)"
            """).With("e", edge).With("D", along);

        // An edge that is out by a whole cell would miss by 0.025.
        Assert.InRange(Run(problem).Series("miss").Final, -6e-4, 6e-4);
    }

    // Far from a disc of radius 1 that is held at 1, the field is that of the disc in an infinite medium, and 4 flows from it.
    [Fact]
    public void A_disc_electrode_between_nodes_draws_its_known_current()
    {
        double current = Run("""
            equations = "laplace(c) = 0"
            parameters.far = "2/pi*asin(min(1, 2/(sqrt((r - 1)^2 + z^2) + sqrt((r + 1)^2 + z^2))))"
            domain = { geometry = "cylindrical", r = { from = 0, to = 2.1, cells = 40 }, z = { from = 0, to = 2, cells = 40 } }
            boundary = { all = "c = far", z_min = ["c = 1 where r < 1", "flux(c) = 0"] }
            observe.current = "-integral(flux(c), z_min)"
            """).Series("current").Final;
        Assert.InRange(current, 3.99, 4.01);
    }

    // By a conformal map, strips that cover a share s of a wall add -log(sin(pi s/2))/pi to the resistance of a deep layer.
    [Theory]
    [InlineData("x < 0.33")]
    [InlineData("x > 0.67")]
    [InlineData("x < 0.21 or x > 0.88")]
    public void A_held_strip_may_end_on_a_periodic_seam_or_cross_it(string strip) => Assert.Equal(
        1 / (1 - Math.Log(Math.Sin(0.165 * Math.PI)) / Math.PI),
        Run($$"""
            equations = "laplace(u) = 0"
            domain = { x = { from = 0, to = 1, cells = 20, periodic = true }, y = { from = 0, to = 1, cells = 20 } }
            boundary = { y_max = "u = 1", y_min = ["u = 0 where {{strip}}", "u_n = 0"] }
            observe.current = "integral(flux(u), y_min)"
            """).Series("current").Final, 2e-3);

    [Theory]
    [InlineData("'flux(u) = -3 where 0.123 < x < 0.456', 'flux(u) = 0'", 3 * 0.333)]
    [InlineData("'flux(u) = -3 where x < 0.123', 'u_n = 1 where x > 0.77 and t < 0.5', 'u_n = 0'", 3 * 0.123 + 2 * 0.23 * 0.5)]
    [InlineData("'flux(u) = -3 where x < 0.123'", 3 * 0.123)]
    public void A_flux_counts_by_its_true_share(string pieces, double gain)
    {
        ObservedSeries total = Run($$"""
            equations = "u_t = 2*laplace(u)"
            domain = { x = { from = 0, to = 1, cells = 10 }, y = { from = 0, to = 1, cells = 8 } }
            boundary = { all = "flux(u) = 0", y_max = [{{pieces}}] }
            initial.u = 0
            observe.total = "integral(u)"
            time.end = 1
            """).Series("total");
        Assert.Equal(gain, total.Final, 1e-9);
    }

    [Theory]
    [InlineData("u_t", "'u = 2 + t where 0.23 < x < 0.61', 'u_n = 1 - u'")]
    [InlineData("u_t", "'u = 2 where 0.1 < t < 0.2 or t > 0.25', 'flux(u) = 0'")]
    [InlineData("(u + u^3)_t", "'u = 2 where x < 0.4 and t > 0.1', 'u = 3 where x > 0.8', 'flux(u) = u'")]
    [InlineData("u_t + ((1 + x)*u)_y",
        "'u = 2 where x < 0.3', 'u_t = 1 where x > 0.7', 'outflow(u) where x > 0.5', 'flux(u) = 0'")]
    public void The_flux_through_pieces_closes_the_budget(string left, string pieces)
    {
        ObservedSeries budget = Run($$"""
            equations = "{{left}} = laplace(u)"
            domain = { x = { from = 0, to = 1, cells = 10 }, y = { from = 0, to = 1, cells = 8 } }
            boundary = { all = "flux(u) = 0", x_min = "u = 1", y_min = [{{pieces}}] }
            initial.u = 1
            observe.budget = "integral({{(left.StartsWith('(') ? "u + u^3" : "u")}}) + cumulative(integral(flux(u), all))"
            time.end = 0.3
            solver.tolerance = 1e-6
            """).Series("budget");
        Assert.Equal(left.StartsWith('(') ? 2 : 1, budget.Final, 1e-5);
    }

    [Theory]
    [InlineData("'a = 0 where x < 0.43', 'flux(a) + flux(b) = 0 where x < 0.43'")]
    [InlineData("'a = 0 where x < 0.43 and t > 0.05', 'a_n + 2*b_n = 0'")]
    [InlineData("'a = if(t < 0.2, 1, 0.2)', 'a_n + 2*b_n = 0'")]
    [InlineData("'a = 0.1*b where x < 0.43', 'a_n + 2*b_n = 0 where x < 0.43'")]
    public void What_an_electrode_takes_from_one_field_it_gives_to_the_other(string electrode)
    {
        Solution solution = Run($$"""
            equations = ["a_t = laplace(a)", "b_t = 2*laplace(b)"]
            domain = { x = { from = 0, to = 1, cells = 10 }, y = { from = 0, to = 1, cells = 8 } }
            boundary = { all = ["a_n = 0", "b_n = 0"], y_min = [{{electrode}}] }
            initial = { a = 1, b = 0 }
            observe = { both = "integral(a + b)", made = "integral(b)" }
            time.end = 0.5
            """);
        Assert.Equal(1, solution.Series("both").Final, 1e-9);
        Assert.InRange(solution.Series("made").Final, 0.3, 0.7);
    }

    [Theory]
    [InlineData(2, 1.8)]
    [InlineData(4, 3.7)]
    [InlineData(6, 5.5)]
    public void Switching_between_kinds_keeps_the_order_in_space(int order, double least) => Assert.InRange(Order($$"""
        equations = "u_t + u_x - u_xx = w_t + w_x - w_xx"
        parameters.w = "sin(4*x + 3*t)"
        domain.x = { from = 0, to = 1, cells = 10 }
        boundary.all = ["u_x = w_x where t < 0.1", "u = w where t < 0.3", "u_n + u = w_n + w"]
        initial.u = "w"
        exact.u = "w"
        time.end = 0.35
        solver = { space_order = {{order}}, tolerance = 1e-11, method = "rosenbrock" }
        """, 16), least, order + 2);

    [Fact]
    public void The_where_of_a_flux_may_use_the_fields()
    {
        // The heater stops when the wall reaches 1, and the rod then fills up to that.
        Solution solution = Run("""
            equations = "u_t = u_xx"
            domain.x = { from = 0, to = 1, cells = 10 }
            boundary = { x_min = ["flux(u) = -1 where u < 1", "u_n = 0"], x_max = "u_n = 0" }
            initial.u = 0
            time.end = 8
            """);
        Assert.Equal(1, solution.Final["u"][^1], 2e-3);
    }

    [Fact]
    public void A_constraint_whose_level_a_switch_sets_free_is_refused() => Assert.Contains("nothing fixes its level",
        Assert.Throws<ProblemException>(() => Run("""
            equations = ["u_t = p", "p_xx = cos(pi*x)"]
            domain.x = { from = 0, to = 1, cells = 10 }
            boundary = { all = "p_n = 0", x_min = "p = 1 where t < 0.5" }
            initial = { u = 0, p = 0 }
            time.end = 1
            """)).Message);

    [Fact]
    public void The_edge_of_a_shape_takes_pieces_and_the_outward_derivative()
    {
        Model model = Problem.Parse("""
            equations = "T_t = laplace(T)"
            domain = { x = { from = -1, to = 1, cells = 10 }, y = { from = -1, to = 1, cells = 10 }, shape.rim = "x^2 + y^2 < 1" }
            boundary = { all = "-2*T_n = 4*(T - 1)", rim = "T^3 = 8 where y > 0" }
            initial.T = 0
            time.end = 1
            """).Model;
        IEnumerable<Condition> pieces = model.Fields[0].OnEdge(0)!.Pieces;
        Assert.Equal([(ConditionKind.Value, "2", "0 < y"), (ConditionKind.Gradient, "-2*(T - 1)", "1")],
            pieces.Select(piece => (piece.Kind, model.Print(piece.Value), model.Print(piece.Applies))));
    }

    [Fact]
    public void A_builder_takes_pieces_and_check_shows_them()
    {
        Problem problem = new ProblemBuilder("u_t = u_xx").Parameter("where", 2).Axis("x", 0, 1, 10).Initial("u", 0).Until(8)
            .Boundary("all", "u = where where t < where and x > 0.5", "flux(u) = where").Build();
        Assert.Equal(["flux(u) = 2", "u = 2 where t < 2; else flux(u) = 2"],
            Study.Check(problem).Fields[0].Conditions.Select(side => side.Condition));
    }

    [Theory]
    [InlineData("'u = 0 where x < 0.3', 'u_n = 0 where x > 0.6'", "no condition on y_min at x = 0.")]
    [InlineData("'u = 0 where t < 0.3', 'u_n = 0 where t > 0.31'", "no condition on y_min at t = 0.30")]
    [InlineData("'u_n = 0', 'u = 0 where x < 0.3'", "never applies")]
    [InlineData("'u = 0 where u > 1', 'u_n = 0'", "uses the unknowns")]
    [InlineData("'u_n = 0 where u > 1'", "may leave a gap")]
    [InlineData("'u = 0 where x < t', 'u_n = 0'", "cannot move")]
    [InlineData("'u = 0 where 0.42 < x < 0.44', 'u_n = 0'", "between the nodes")]
    [InlineData("'u = 0 where x', 'u_n = 0'", "not a condition")]
    [InlineData("'u = 0 where', 'u_n = 0'", "Nothing follows")]
    public void Pieces_that_cannot_be_solved_are_refused(string pieces, string words) =>
        Assert.Contains(words, Assert.Throws<ProblemException>(() => Run(Square(pieces))).Message);

    [Fact]
    public void Pieces_that_only_miss_the_point_between_them_leave_no_gap() => Assert.Equal(0, Gap(
        Run(Square("'u = 0 where x < 0.5', 'u_n = 0 where x > 0.5'")).Final["u"],
        Run(Square("'u = 0 where x <= 0.5', 'u_n = 0'")).Final["u"]));

    private static string Square(string pieces) => $$"""
        equations = "u_t = laplace(u)"
        domain = { x = { from = 0, to = 1, cells = 10 }, y = { from = 0, to = 1, cells = 8 } }
        boundary = { x_min = "u_n = 0", x_max = "u_n = 0", y_max = "u = 1", y_min = [{{pieces}}] }
        initial.u = 1
        time.end = 1
        """;
}
