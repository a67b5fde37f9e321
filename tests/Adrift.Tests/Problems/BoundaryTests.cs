using Adrift.Problems;
using static Adrift.Tests.Problems.Stated;

namespace Adrift.Tests.Problems;

public class BoundaryTests
{
    private static string With(string boundary, string domain = Square) =>
        Text("u_t = laplace(u);v_t = laplace(v)", "[boundary]\n" + boundary, domain, "u = 0\nv = 0");

    [Theory]
    [InlineData("u = sin(t)", "Value sin(t)", null)]
    [InlineData("1 = 2*v", null, "Value 0.5")]
    [InlineData("u = 2*v;v = t", "Value 2*t", "Value t")]
    [InlineData("u = v^2;v_x = 0", "Value v^2", "Gradient 0")]
    [InlineData("u^2 = v", null, "Value u^2")]
    [InlineData("u = 2*v;u = 1", "Value 1", "Value 0.5")]
    [InlineData("u + v = 3;u - v = 1", "Value 2", "Value 1")]
    [InlineData("u_n = 3", "Gradient -3", null)]
    [InlineData("-2*u_n = 5*(u - 20) + u^4", "Gradient (5*(u - 20) + u^4)/2", null)]
    [InlineData("u - 0*u_x = 2", "Value 2", null)]
    [InlineData("(x*u^2)_x = 1", "Gradient (1 - u^2)/(2*x*u)", null)]
    [InlineData("u_x + u_y = 0", "Gradient -u_y", null)]
    [InlineData("u = 3*v;2*u_x + 4*v_x = 0", "Value 3*v", "Gradient -u_x/2")]
    [InlineData("u_x + v_x = u;u_x - v_x = v", "Gradient (u + v)/2", "Gradient (u - v)/2")]
    [InlineData("2*flux(u) - u = 0;flux(u) + flux(v) = 0", "Flux u/2", "Flux -u/2")]
    [InlineData("2*u_t + u_n = 0;outflow(v)", "Dynamic u_x/2", "Outflow 0")]
    [InlineData("u_t = u_xx;v_t = u_t", "Dynamic u_xx", "Dynamic u_xx")]
    public void Conditions_are_solved_for_what_they_fix(string conditions, string? first, string? second)
    {
        Model model = Read(With($"x_min = [{Strings(conditions)}]"));

        foreach ((FieldModel field, string expected) in model.Fields.Zip([first, second]))
        {
            Assert.Equal(expected?.Split(' ')[0], field.Conditions[0]?.Kind.ToString());
            if (expected is not null)
                AssertSameValue(Bind(expected.Split(' ', 2)[1]), field.Conditions[0].Value);
        }
    }

    [Fact]
    public void A_named_side_overrides_all_field_by_field()
    {
        Model model = Read(With("all = ['u_x = 1', 'v_n = u']\ny_min = 'u = 2'\ny_max = 'u = 3'"));

        Assert.Equal([Bind("1"), Bind("1"), Bind("2"), Bind("3"), null, null],
            model.Fields[0].Conditions.Select(condition => condition?.Value));
        Assert.Equal([Bind("-u"), Bind("u"), Bind("-u"), Bind("u"), null, null],
            model.Fields[1].Conditions.Select(condition => condition?.Value));
        Assert.Equal([true, true, false, false], model.Fields[0].Conditions.Take(4).Select(condition => condition.FromAll));
    }

    [Fact]
    public void The_centre_and_periodic_sides_take_no_condition()
    {
        Model model = Read(With("all = 'u = 1'\nr_min = ['u_r = 0', 'flux(v) = 0']", Cylinder[..^1] + ", periodic = true }"));

        Assert.Equal([false, true, false, false, false, false],
            model.Fields[0].Conditions.Select(condition => condition is not null));
    }

    [Theory]
    [InlineData("x_min = ['u + v = 0', '2*u + 2*v = 1']", "repeats or contradicts")]
    [InlineData("x_min = 'u_x^2 = 1'", "not linear in u_x")]
    [InlineData("x_min = 't = 0'", "fixes no field")]
    [InlineData("x_min = 0", "must be a string")]
    [InlineData("x_min = 'periodic'", "[domain]")]
    [InlineData("x_min = 'outflow(w)'", "not a field")]
    [InlineData("x_min = ['u = v', 'u_t + v_t = 0']", "_t, which no condition")]
    [InlineData("x_min = 'if(y < 0.5, 0, u_x) = 0'", "list of pieces")]
    [InlineData("all = 'u_x = 0'", "_n")]
    [InlineData("xmin = 'u = 0'", "Did you mean 'x_min'?")]
    [InlineData("z_min = 'u = 0'", "no side z_min")]
    [InlineData("r_min = 'u = 0'", "r = 0 is not a boundary", Ball)]
    [InlineData("all = 'u = 0'\nr_max = 'u = 1'", "applies to no side", Ball)]
    [InlineData("x_max = 'u = 0'", "periodic", "x = { from = 0, to = 1, cells = 8, periodic = true }")]
    [InlineData("all = 'u = 0'", "applies to no side", "x = { from = 0, to = 1, cells = 8, periodic = true }")]
    public void A_condition_that_cannot_act_is_refused(string boundary, string words, string domain = Square) =>
        AssertSays(Refusal(With(boundary, domain)), words);
}
