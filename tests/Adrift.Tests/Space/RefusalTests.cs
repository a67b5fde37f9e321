namespace Adrift.Tests.Space;

public class RefusalTests
{
    [Theory]
    [InlineData("u_t + u_xxx = 0", "all = 'u = 0'", "third derivative", "two conditions on x_max")]
    [InlineData("u_t + u_xxxx = 0", "all = 'u = 0'", "fourth derivative", "two conditions on x_min")]
    [InlineData("u_t = u_xxxx", "all = 'u_n = 0'", "ill-posed", "fourth")]
    [InlineData("u_t = (u_xxxx)_xx", "all = 'u_n = 0'", "fifth derivative", "fourth")]
    [InlineData("u_t + x*u_x = u_xx", "all = 'flux(u) = 0'", "flux(u)", "conservation form")]
    [InlineData("u_t + u_x = 0", "x_max = 'u = 0'", "x_min", "flows in")]
    [InlineData("u_t = u_xx", "x_max = 'u = 0'", "x_min", "diffuses")]
    [InlineData("u_t = -u", "x_max = 'u = 0'", "no effect", "along x")]
    [InlineData("u_t = -u", "all = 'u_x = 0'", "no effect", "any side")]
    [InlineData("(x - 0.3)*u_t = u_xx", "all = 'u = 0'", "capacity", "positive")]
    [InlineData("u_t = ((x - 0.3)*u_x)_x", "all = 'u = 0'", "negative", "x = 0.1")]
    [InlineData("u_t = u_xx + u_x/x", "all = 'u_x = 0'", "x = 0", "geometry")]
    [InlineData("u_t = u_xx + log(u - 2)", "all = 'u_x = 0'", "log(-1)", "start")]
    [InlineData("u_t = u_xx", "all = 'u = 1/x'", "boundary value", "divides by zero")]
    public void What_cannot_be_solved_is_refused_by_name_before_the_solve(string equation,
        string boundary, string word, string another)
    {
        var refusal = Assert.Throws<ProblemException>(() => new Simulation(Problem.Parse($$"""
            equations = "{{equation}}"
            domain.x = { from = 0, to = 1, cells = 10 }
            initial.u = "1 + x"
            boundary = { {{boundary}} }
            time.end = 1
            """)));

        Assert.Contains(word, refusal.Message);
        Assert.Contains(another, refusal.Message);
        Assert.True(refusal.Location.Line > 0);
    }

    [Fact]
    public void A_mixed_derivative_that_outweighs_the_others_is_ill_posed() =>
        Assert.Contains("mixed", Assert.Throws<ProblemException>(() => Solved.Run("""
            equations = "u_t = u_xx + 2.5*u_xy + u_yy"
            domain = { x = { from = 0, to = 1, cells = 8 }, y = { from = 0, to = 1, cells = 8 } }
            initial.u = 1
            boundary.all = "u = 0"
            time.end = 1
            """)).Message);
}
