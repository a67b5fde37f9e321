using static Adrift.Tests.Space.Solved;

namespace Adrift.Tests.Space.Boundaries;

public class NonlinearValueTests
{
    [Theory]
    [InlineData("u^4 = g^4", 1)]
    [InlineData("u^2 = g^2", -1)]
    [InlineData("u^3 = g^3", -1)]
    [InlineData("log(u) = log(g)", 1)]
    [InlineData("2*exp(-1/u) + 1 = 2*exp(-1/g) + 1", 1)]
    [InlineData("u + u^3 = g + g^3", 1)]
    [InlineData("u^2 + t*u = g^2 + t*g", -1)]
    [InlineData("if(u < 2, u, 3*u - 4) = if(g < 2, g, 3*g - 4)", 1)]
    public void It_gives_what_its_root_would(string condition, double sign)
    {
        Problem Solving(string wall) => Rod(wall, "g").With("s", sign).With("solver.steps", 10);
        Assert.InRange(Gap(Run(Solving(condition)).Final["u"], Run(Solving("u = g")).Final["u"]), 0, 1e-8);
    }

    [Theory]
    [InlineData("amf2", 2.7)]
    [InlineData("rosenbrock", 3.6)]
    [InlineData("crank-nicolson", 1.8)]
    public void Schemes_keep_their_order(string method, double least) =>
        Assert.InRange(Orders.InTime(Rod("u + log(u) = 1 + t^5", "1").Model, method, 40), least, 5);

    [Theory]
    [InlineData("E = log(a/b)")]
    [InlineData("0.5*(log(a) - log(b)) = E/2")]
    [InlineData("a^3 + a*b^2 = (exp(3*E) + exp(E))*b^3")]
    public void Nernst_s_equation_ties_two_fields(string nernst)
    {
        Solution Solve(string wall) => Run($$"""
            equations = ["a_t = a_xx", "b_t = b_xx"]
            parameters.E = "1 - 4*t"
            domain.x = { from = 0, to = 1, cells = 20 }
            boundary = { x_min = ["{{wall}}", "a_x + b_x = 0"], x_max = ["a_x = 0", "b_x = 0"] }
            initial = { a = 1, b = 0.1 }
            time.end = 1
            solver.tolerance = 1e-7
            """);
        Assert.InRange(Gap(Solve(nernst).Final["b"], Solve("a = b*exp(E)").Final["b"]), 0, 1e-5);
    }

    [Theory]
    [InlineData("u^2 = -1", "1", "No value of u meets")]
    [InlineData("u^2 + u = -1", "1", "No value of u meets")]
    [InlineData("exp(u) = t - 1", "1", "no value of u meets")]
    [InlineData("u^2 = 1", "0", "ambiguous")]
    [InlineData("u^2 - u = 2", "0.5", "as near to -1 as to 2")]
    [InlineData("max(u - 1, 0) + min(u, 0) = 0", "3", "a whole range")]
    public void No_root_or_an_ambiguous_one_is_refused(string condition, string start, string words) =>
        Assert.Contains(words, Assert.Throws<ProblemException>(() => Run(Rod(condition, start))).Message);

    [Theory]
    [InlineData("u^2 = 0.5 - t")]
    [InlineData("u^2 + u = 0.25 - t")]
    public void A_root_that_is_lost_in_the_run_is_named(string condition) =>
        Assert.Contains("no value of u meets", Assert.Throws<SolveException>(() => Run(Rod(condition, "1"))).Message);

    [Fact]
    public void A_field_that_is_not_negative_takes_that_root() =>
        Assert.Equal(2, Run(Rod("u^4 = 16", "0", "solver.nonnegative = ['u']")).Final["u"][0], 1e-14);

    private static Problem Rod(string condition, string start, string more = "") => Problem.Parse($$"""
        equations = "u_t = u_xx"
        parameters = { s = 1, g = "s*(1.5 + sin(2*t))" }
        domain.x = { from = 0, to = 1, cells = 10 }
        boundary = { x_min = "{{condition}}", x_max = "u_x = 0" }
        initial.u = "{{start}}"
        time.end = 1
        solver.method = "rosenbrock"
        {{more}}
        """);
}
