using Adrift.Problems;
using Adrift.Tests.Cli;
using Adrift.Tests.Support;
using static Adrift.Tests.Problems.Stated;

namespace Adrift.Tests.Expressions;

/// <summary>Derivatives as books print them. Each must give the same expression as its spelling with subscripts.</summary>
public class NotationTests
{
    [Theory]
    [InlineData("du/dt + ∂v/∂t + d u/dx + du/(dy)", "u_t + v_t + u_x + u_y")]
    [InlineData("d^2u/dx^2 + d**2 v/dy**2", "u_xx + v_yy")]
    [InlineData("d²u/dx² + ∂²v/∂x² + ∂^4u/∂y^4", "u_xx + v_xx + u_yyyy")]
    [InlineData("d2u/dx2 + ∂2v/∂y2 + d3u/dx2dy", "u_xx + v_yy + u_xxy")]
    [InlineData("∂²u/∂x∂y + d2v/dxdy", "u_xy + v_xy")]
    [InlineData("d^2u/(dx*dy) + d^3v/dx^2 dy", "u_xy + v_xxy")]
    [InlineData("-v*du/dx/2 + (du/dy)^2", "-v*u_x/2 + u_y^2")]
    [InlineData("∂u/∂x ∂v/∂y + 2du/dx", "u_x*v_y + 2*u_x")]
    [InlineData("d/dx(v*du/dx)*y", "(v*u_x)_x*y")]
    [InlineData("1/x^2 ∂/∂x[x^2 ∂u/∂x]", "(x^2*u_x)_x/x^2")]
    [InlineData("d^2/dx^2(u^3) + d/dy u + d2/dy2 v", "(u^3)_xx + u_y + v_yy")]
    [InlineData("d(u^2/2)/dx + ∂(t*u)/∂t + ∂sin(x)/∂x", "(u^2/2)_x + (t*u)_t + cos(x)")]
    [InlineData("(1/x)(∂/∂x)(x ∂u/∂x) + (d^2/dy^2)v", "(x*u_x)_x/x + v_yy")]
    [InlineData("du_x/dy + du/dn", "u_xy + u_n")]
    [InlineData("∂_t u + u∂_x u - ∂_y^2 u + ∂_xx(u*v)", "u_t + u*u_x - u_yy + (u*v)_xx")]
    [InlineData("∇²u + x∇^2 v - ∇⁴u", "laplace(u) + x*laplace(v) - laplace(laplace(u))")]
    [InlineData("∇·(v∇u) + ∇.[x*∇v] + ∇·∇u", "div(v*grad(u)) + div(x*grad(v)) + laplace(u)")]
    [InlineData("[1, x]·∇u + ∇u·∇v + norm(∇(u*v))", "dot([1, x], grad(u)) + dot(grad(u), grad(v)) + norm(grad(u*v))")]
    [InlineData("∇·[u, v] + ∇²(u^3 - ∇²u)", "div([u, v]) + laplace(u^3 - laplace(u))")]
    public void A_printed_derivative_is_the_one_with_subscripts(string printed, string plain) =>
        Assert.Equal(Bind(plain), Bind(printed));

    [Theory]
    [InlineData("du/dt = D d^2u/dx^2", "u_t = D*u_xx", "-D du/dx = u", "-D*u_x = u")]
    [InlineData("∂(2*u)/∂t = ∇·(D∇u)", "(2*u)_t = div(D*grad(u))", "∂u/∂n = 0", "u_n = 0")]
    [InlineData("d/dt(u) = ∇²u", "u_t = u_xx", "du/dt = -u", "u_t = -u")]
    [InlineData("∂_t u = d/dx(q)", "u_t = (q)_x", "q = 1", "D*u_x = 1")]
    public void It_serves_in_equations_conditions_and_parameters(string printed, string plain, string side, string plainSide)
    {
        Assert.Equal(Of(plain, plainSide, "D*u_x").Identity, Of(printed, side, "D*du/dx").Identity);

        static Problem Of(string equation, string condition, string flux) =>
            Problem.Parse(Text(equation, $"parameters = {{ D = 3, q = '{flux}' }}\nboundary.all = '{condition}'"));
    }

    [Theory]
    [InlineData("du/dt", "parameters = { du = 6, dt = 2 }", "3")]
    [InlineData("du/dx^2 + du/(dx)", "parameters = { du = 8, dx = 2 }", "6")]
    [InlineData("d^2/dx^2 + d/dx", "parameters = { d = 4, dx = 2 }", "6")]
    [InlineData("(d/dx)*(u)", "parameters = { d = 4, dx = 2 }", "2*u")]
    [InlineData("d2u/dx2", "parameters = { d2u = 6, dx2 = 2 }", "3")]
    [InlineData("du_x/dx", "parameters = { du = '6*x', dx = 2 }", "3")]
    [InlineData("d(u)/dx", "parameters.dx = 2\ntables.d = { input = [0, 1], output = [0, 1] }", "0.5*d(u)")]
    [InlineData("d/dx(u)", "parameters.d = 2\ntables.dx = { input = [0, 1], output = [1, 2] }", "2/(dx(u))")]
    [InlineData("d^2u/dx^2", "parameters = { d = 4, dx = 2 }", "u_xx")]
    [InlineData("d*d/dx(u^2)", "parameters.d = 4", "4*(u^2)_x")]
    public void Names_that_a_file_defines_keep_their_meaning(string terms, string names, string meaning)
    {
        Model model = Read(Text("u_t = " + terms, names));

        Assert.Equal(Read(Text("u_t = " + meaning, names)).Fields[0].Terms, model.Fields[0].Terms);
        Assert.Empty(model.Warnings);
    }

    [Fact]
    public void A_field_named_du_is_divided() => Assert.Equal(Bind("v/2"),
        Read(Text("u_t = du/dt;du_t = 0", "parameters.dt = 2", initial: "u = 0\ndu = 1")).Fields[0].Terms);

    [Theory]
    [InlineData("du/dt = du*u_xx", "du = 2", "2*u_xx", null)]
    [InlineData("u_t = du/dx", "du = 2", "u_x", "du/dx is read as a derivative, although du is defined")]
    [InlineData("u_t = u_x*du/dx", "u_x = 2", "2*u_x", "u_x is defined, so it is not the derivative of the field u")]
    [InlineData("u_t = u_xx", "u_xx = 2", "2", "write (u)_xx")]
    [InlineData("u_t = u_y + u_max + k_x", "u_y = 1, u_max = 2, k = 1, k_x = 3", "6", null)]
    public void A_name_that_looks_like_a_derivative_gets_a_warning(
        string equation, string parameters, string terms, string? words)
    {
        Problem problem = Problem.Parse(Text(equation, $"parameters = {{ {parameters} }}"));

        Assert.Equal(Bind(terms), problem.Model.Fields[0].Terms);
        if (words is null)
            Assert.Empty(problem.Warnings);
        else
            Assert.Contains(words, Assert.Single(problem.Warnings));
    }

    [Fact]
    public void A_table_named_d_over_an_undefined_dx_gets_a_warning() => Assert.Contains("For a quotient, define dx too",
        Assert.Single(Read(Text("u_t = d(u)/dx", "tables.d = { input = [0, 1], output = [0, 1] }")).Warnings));

    [Theory]
    [InlineData("run")]
    [InlineData("check")]
    [InlineData("converge")]
    public void The_tool_gives_that_warning_once(string command)
    {
        using var scratch = new Scratch();
        scratch.Write("heat.toml", Tool.Heat.Replace("D = 0.1", "D = 0.1, u_x = 1"));
        string[] output = command == "run" ? ["--out", scratch["heat.nc"]] : [];

        Outcome outcome = Tool.Run([command, scratch["heat.toml"], "--method", "rk", .. output]);

        Assert.Equal(0, outcome.ExitCode);
        Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("warning: u_x is defined", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("u_t = du/dx^2", "(du/dx)^2")]
    [InlineData("u_t = du/dx^u", "(du/dx)^2")]
    [InlineData("u_t = ∂²u/∂x", "orders above and below")]
    [InlineData("u_t = ∂u", "∂u/∂x")]
    [InlineData("u_t = ∂u/∂q", "∂u/∂x")]
    [InlineData("u_t = ∇·u∇u", "∇·(D∇u)")]
    [InlineData("u_t = d/dx u*du/dx", "d/dx(k*du/dx)")]
    [InlineData("u_t = ∇²u^2", "∇²(u^2) or (∇²u)^2")]
    [InlineData("u_t = (1·∇)u", "v·∇u")]
    [InlineData("u_t = ∇×u", "∇·(D∇u)")]
    [InlineData("u_t = dx/dt*u", "'dx' is not known")]
    [InlineData("u_t = du/dy", "no axis y")]
    [InlineData("d^2u/dt^2 = u_xx", "u_t has no initial value")]
    [InlineData("Du/Dt = u_xx", "u_t + dot(v, grad(u))")]
    [InlineData("du(x, t)/dt = u_xx", "u_t or du/dt")]
    [InlineData("u_t = (d/dx)(d/dx)u*u", "not clear how much")]
    [InlineData("u_t(x, t) = u_xx(x, t)", "Write u_t alone")]
    [InlineData("∂u(x, t)/∂t = u_xx", "Write u alone")]
    public void A_doubtful_derivative_is_refused(string equation, string words) => AssertSays(Refusal(Text(equation)), words);

    [Theory]
    [InlineData("u(0,t) = 0", "u")]
    [InlineData("u(1) = 0", "u")]
    [InlineData("u_x(1, t) = 0", "u_x")]
    [InlineData("du/dx(0,t) = 0", "u_x")]
    public void A_condition_with_a_point_is_told_to_name_its_side(string condition, string word) =>
        AssertSays(Refusal(Text(more: $"boundary.all = '{condition}'")), $"x_min = \"{word} = 0\" under [boundary]");

    [Theory]
    [InlineData("1d-3", "1e-3")]
    [InlineData("2.5D0", "2.5e0")]
    [InlineData("1.0_dp", "1.0")]
    [InlineData("0.5f", "0.5")]
    [InlineData("1.5x10^-3", "1.5e-3")]
    [InlineData("1.5 X 10**(-3)", "1.5e-3")]
    [InlineData("1.5x10⁻³", "1.5e-3")]
    [InlineData("1.5x10-3", "1.5e-3")]
    [InlineData("6 10^{23}", "6e23")]
    [InlineData("1.5 e-3", "1.5e-3")]
    [InlineData("sin^2(x)", "sin(x)^2")]
    [InlineData("cos²(pi*(x - 1))", "cos(pi*(x - 1))^2")]
    [InlineData("sech**2 x", "sech(x)^2")]
    [InlineData("np.sin(x)", "sin(x)")]
    [InlineData("np.arctan(2*x)", "atan(2*x)")]
    [InlineData("Math.PI", "pi")]
    [InlineData("scipy.special.erf(x)", "erf(x)")]
    [InlineData("std::exp(-t)", "exp(-t)")]
    [InlineData("exp[-x]", "exp(-x)")]
    [InlineData("Sin[2*(x - t)]", "sin(2*(x - t))")]
    [InlineData("exp{-x^2}", "exp(-x^2)")]
    [InlineData("u_{xx}", "u_xx")]
    public void Another_languages_spelling_is_answered_with_ours(string written, string ours)
    {
        ProblemException error = Refusal(Text($"u_t = u + {written}*u"));

        Assert.Equal($"Write {ours}.", error.Remedy);
        Assert.Equal(1 + "equations = ['u_t = u + ".Length, error.Location.Column);
        Assert.Single(Read(Text($"u_t = u + {ours}*u")).Fields);
    }

    [Theory]
    [InlineData("sin^-1(x)", "asin(x) for the inverse, or 1/sin(x)")]
    [InlineData("np.power(x, 2)", "Write a^b")]
    [InlineData("Dd²u/dx²", "Write D*d²u/dx²")]
    [InlineData("exp(x)sin(x)", "put * between")]
    [InlineData("cosx", "cos(x)")]
    [InlineData("2e^-3", "2*exp(-3)")]
    [InlineData("2e^-x", "write 2*e")]
    [InlineData("2 1000", "without spaces")]
    [InlineData("2x", "write 2*x")]
    public void A_spelling_with_no_single_answer_gets_advice(string written, string words) =>
        AssertSays(Refusal(Text($"u_t = {written}")), words);

    [Fact]
    public void Any_jumble_of_these_tokens_is_read_or_refused()
    {
        string[] pieces =
        [
            "d", "du", "dx", "d2", "/", "/", "∂", "∂", "∇", "·", "²", "^", "2", "u", "x", "_x", " ",
            "(u)", "(", ")", "*", "[u]",
        ];
        var random = new Random(1);
        int read = 0;
        for (int round = 0; round < 4000; round++)
        {
            string formula = string.Concat(random.GetItems(pieces, random.Next(1, 7)));
            Exception error = Record.Exception(() => Bind($"norm({formula})"));
            Assert.True(error is null or Adrift.Expressions.Syntax.SyntaxException, $"{formula}: {error}");
            read += error is null ? 1 : 0;
        }
        Assert.InRange(read, 100, 3900);
    }
}
