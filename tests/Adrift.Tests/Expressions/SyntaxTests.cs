using Adrift.Expressions;
using static Adrift.Tests.Problems.Stated;

namespace Adrift.Tests.Expressions;

public class SyntaxTests
{
    [Theory]
    [InlineData("1 + 2*3 - 4/8", 6.5)]
    [InlineData("-3^2", -9)]
    [InlineData("2^3^2", 512)]
    [InlineData("2**-1**2", 0.5)]
    [InlineData("2^-2*4", 1)]
    [InlineData("8/4/2 - 3 - 2", -4)]
    [InlineData("--+-2", -2)]
    [InlineData(".5e1 + 5. + 1E-1", 10.1)]
    [InlineData("1 < 2 and not 3 <= 2 or 1 == 0", 1)]
    [InlineData("1 == 1 or 1 == 1 and 1 == 0", 1)]
    [InlineData("3 > 2 > 1", 1)]
    [InlineData("0 < 2 < 1", 0)]
    [InlineData("1 != 2", 1)]
    [InlineData("if(1 > 2, sqrt(-1), 7)", 7)]
    [InlineData("min(3, 1, 2) + max(3, 1, 2)", 4)]
    [InlineData("mod(-1, 3) + floor(-0.5) + sign(-4)", 0)]
    [InlineData("log10(1000) + ln(exp(2))", 5)]
    [InlineData("norm([3, 4]) + dot([1, 2], [3, 4]/2 - [1, 1])", 7.5)]
    public void A_constant_formula_has_its_value(string formula, double value) =>
        Assert.Equal(value, Assert.IsType<Constant>(Bind(formula)).Value, 1e-15);

    [Theory]
    [InlineData("−u – v — 1e−3", "-u - v - 1e-3")]
    [InlineData("2·u⋅v × x ∗ t ÷ 3", "2*u*v*x*t/3")]
    [InlineData("u² + (u + v)¹² + 3·10⁻²", "u^2 + (u + v)^12 + 3*10^-2")]
    [InlineData("sin(π*x)", "sin(pi*x)")]
    [InlineData("u\u00A0+\u202Fv\u200B", "u + v")]
    [InlineData("x ≤ 1 and y ≥ 0 and t ≠ 2", "x <= 1 and y >= 0 and t != 2")]
    [InlineData("[1, x]·grad(u)", "dot([1, x], grad(u))")]
    [InlineData("u_yx + u_x_x", "u_xy + (u_x)_x")]
    [InlineData("laplace(u)", "u_xx + u_yy")]
    [InlineData("div(x*grad(u) - [1, 2]*u)", "(x*u_x - u)_x + (x*u_y - 2*u)_y")]
    [InlineData("laplace(x^2*y^3)", "2*y^3 + 6*x^2*y")]
    [InlineData("(t*u^2)_t", "u^2 + 2*t*u*u_t")]
    public void Two_spellings_give_one_expression(string one, string other) => Assert.Equal(Bind(other), Bind(one));

    [Theory]
    [InlineData("u_t = 2u", 8, "write 2*u")]
    [InlineData("u_t = (1 - u)(1 + u)", 14, "operator is missing")]
    [InlineData("u_t = u(1 - u)", 7, "write u*(")]
    [InlineData("u_t = sin x", 11, "sin(x)")]
    [InlineData("u_t = (u_xx + (u)", 7, "never closed")]
    [InlineData("u_t = u_xx)", 11, "closes no bracket")]
    [InlineData("u_t = [u)", 9, "closes a '['")]
    [InlineData("u_t = u_xx +", 12, "ends after '+'")]
    [InlineData("u_t = u * / 2", 11, "between '*' and '/'")]
    [InlineData("u_t = 0,5*u", 8, "decimals with a point")]
    [InlineData("u_t = 1.2.3", 10, "point")]
    [InlineData("u_t = if(x = 1, 0, 1)", 12, "Write ==")]
    [InlineData("u_t = u = 1", 9, "second equals sign")]
    [InlineData("u_t = √u", 7, "sqrt(x)")]
    [InlineData("u_t = u⁰·⁵", 8, "x^0.5")]
    [InlineData("u_t = 0·5*u", 8, "decimal point")]
    [InlineData("u_t = 1e999", 7, "too large")]
    [InlineData("u_t = uxx", 7, "write u_xx")]
    [InlineData("u_t = U_xx", 7, "Did you mean 'u_xx'?")]
    [InlineData("u_t = pix^2*e", 7, "Did you mean 'pi'?")]
    [InlineData("u_t = e^x", 7, "exp(x)")]
    [InlineData("u_t = u_yy", 7, "no axis y")]
    [InlineData("u_t = sqtr(u)", 7, "Did you mean 'sqrt'?")]
    [InlineData("u_t = arctan(u)", 7, "Write atan")]
    [InlineData("u_t = atan2(u)", 7, "takes 2 arguments")]
    [InlineData("u_t = (u)_q", 10, "not a derivative")]
    [InlineData("u_t = u_xxxxx", 7, "fifth derivative")]
    [InlineData("u_t = [1, 2] + u", 14, "a vector of 2 components and a scalar")]
    [InlineData("u_t = div([1, 2]*u)", 7, "a component for each of x")]
    [InlineData("u_ttt = u_xx", 1, "w_tt in place")]
    public void A_fault_is_shown_at_its_column_with_a_remedy(string equation, int column, string words)
    {
        ProblemException error = Refusal(Text(equation));

        AssertSays(error, words);
        Assert.Equal(new SourceLocation("problem", 1, "equations = ['".Length + column), error.Location);
    }

    [Theory]
    [InlineData("\"\\u03C0\\t+ ?\"", 3, 16)]
    [InlineData("\"\"\"\n1 +\n  2 + ?\"\"\"", 5, 7)]
    [InlineData("\"\"\"1 + \\\n    ?\"\"\"", 4, 5)]
    [InlineData("'''\r\n1 +\r\n?'''", 5, 1)]
    public void A_place_inside_a_string_counts_escapes_and_lines(string value, int line, int column) =>
        Assert.Equal(new SourceLocation("problem", line, column), Refusal(Text(more: $"[parameters]\np = {value}")).Location);

    [Theory]
    [InlineData(Geometry.Cylindrical, "laplace(r^2*z^2)", "4*z^2 + 2*r^2")]
    [InlineData(Geometry.Spherical, "laplace(cos(r))", "-cos(r) - 2*sin(r)/r")]
    [InlineData(Geometry.Spherical, "div([1])", "2/r")]
    public void Vector_calculus_follows_the_geometry(Geometry geometry, string formula, string expected) =>
        AssertSameValue(Bind(expected, geometry), Bind(formula, geometry));

    [Fact]
    public void A_radial_divergence_has_its_limit_on_the_axis() =>
        Assert.Equal(-3, Evaluator.Evaluate(Bind("laplace(cos(r))", Geometry.Spherical), _ => 0));

    [Fact]
    public void A_flux_or_a_jump_is_left_for_the_grid()
    {
        Assert.Equal(Derivative.Of(0, Derivative.Of(0, new FieldValue(0)), 2), Bind("laplace(u)", Geometry.Spherical));
        Assert.Equal(Derivative.Of(0, Bind("x*u + u_x")), Bind("(x*u + u_x)_x"));
        Assert.IsType<Derivative>(Bind("(if(x < 1, 1, 2))_x"));
    }
}
