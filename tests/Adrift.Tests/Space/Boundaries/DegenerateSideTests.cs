using static Adrift.Tests.Space.Solved;

namespace Adrift.Tests.Space.Boundaries;

public class DegenerateSideTests
{
    // Legendre's P3 decays at the rate 12, and the others are manufactured or polynomial solutions.
    [Theory]
    [InlineData("((1 - x^2)*u_x)_x", "(5*x^3 - 3*x)*exp(-12*t)", -1, "")]
    [InlineData("(1 - x^2)*u_xx - 2*x*u_x + w_t - (1 - x^2)*w_xx + 2*x*w_x", "sin(2*x + t)", -1, "")]
    [InlineData("(sin(pi*x)*u_x)_x + w_t - (sin(pi*x)*w_x)_x", "sin(2*x + t)", 0, "")]
    [InlineData("(x*(1 - x)*u)_xx + w_t - (x*(1 - x)*w)_xx", "sin(2*x + t)", 0, "")]
    [InlineData("0.5*x^2*u_xx + 0.1*x*u_x - 0.1*u", "x^4*exp(6.3*t) + exp(-0.1*t)", 0, "x_max = 'u = w'")]
    public void It_needs_no_condition_and_keeps_second_order(string right, string exact, int from, string boundary) =>
        Assert.InRange(Order(Text(right, exact, from, boundary), 40), 1.7, 2.4);

    [Theory]
    [InlineData("x*u_xx - u_x", "flows in")]
    [InlineData("(x*u)_xx - 2*u_x", "flows in")]
    [InlineData("(x + 1e-9)*u_xx", "diffuses")]
    [InlineData("(u^2*u_x)_x", "diffuses")]
    public void Where_one_is_needed_the_message_says_so(string right, string reason)
    {
        string message = Assert.Throws<ProblemException>(() => Run(Text(right, "x", 0, "x_max = 'u = 1'"))).Message;
        Assert.Contains("no boundary condition on x_min", message);
        Assert.Contains(reason, message);
    }

    private static string Text(string right, string exact, int from, string boundary) => $$"""
        equations = "u_t = {{right}}"
        parameters.w = "{{exact}}"
        domain.x = { from = {{from}}, to = 1, cells = 10 }
        boundary = { {{boundary}} }
        initial.u = "w"
        exact.u = "w"
        time.end = 0.2
        solver.tolerance = 1e-8
        """;
}
