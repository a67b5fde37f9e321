using Adrift.Tests.Cli;
using Adrift.Tests.Support;

namespace Adrift.Tests.Problems;

/// <summary>A name changes no number, so each problem is held to the bits of its twin in x and y.</summary>
public class AxisNameTests
{
    private const string Plate = """
        equations = "EQUATION"
        domain.'FIRST' = { from = 0, to = 1, cells = 8 }
        domain.'SECOND' = { from = 0, to = 2, cells = 6 }
        initial.u = "FIRST*(2 - SECOND)"
        boundary = { all = "u_n = 0", 'FIRST_max' = "u = 2 - SECOND", 'SECOND_min' = "u_SECOND = -FIRST" }
        time.end = 0.1
        observe = { probe = "at(u_FIRST, SECOND = 0.5, FIRST = 0.3)", loss = "integral(flux(u), FIRST_max)" }
        """;

    private const string Subscripts = "u_t + SECOND*u_FIRST = u_FIRSTFIRST + (u_SECOND)_SECOND + 0.1*u_FIRST_SECOND";
    private const string Leibniz = "du/dt + SECOND*du/dFIRST = d^2u/dFIRST^2 + ∂_SECOND(∂u/∂SECOND) + 0.1*d2u/dFIRSTdSECOND";

    [Theory]
    [InlineData("S", "v", Subscripts)]
    [InlineData("size", "age", Subscripts)]
    [InlineData("theta", "x", Subscripts)]
    [InlineData("ξ", "depth", Leibniz)]
    [InlineData("x1", "x2", Subscripts)]
    public void Any_names_give_what_x_and_y_give_and_their_results_open_again(string first, string second, string equation)
    {
        using var scratch = new Scratch();
        Solution usual = Solver.Solve(Problem.Parse(Named("x", "y", equation)));
        string file = scratch.Write("own.toml", Named(first, second, equation));

        Tool.Json(0, "run", file, "-o", scratch["own.nc"]);

        using var result = ResultFile.Open(scratch["own.nc"]);
        Assert.Equal([first, second], result.Solution.Coordinates.Axes.Select(axis => axis.Name));
        Assert.Equal(usual.Final["u"].ToArray(), result.Solution.Final["u"].ToArray());
        Assert.Equal(usual.Observed.Select(series => series.Final), result.Solution.Observed.Select(series => series.Final));
        Tool.Json(0, "run", file, "-o", scratch["own.nc"], "--resume", "--end", "0.2");
        Tool.Json(0, "run", file, "-o", scratch["next.svg"], "--initial", scratch["own.nc"], "--cells", "12,10");
        Assert.Contains(second, File.ReadAllText(scratch["next.svg"]));
    }

    // The slowest mode of a ball decays at the rate pi^2.
    [Fact]
    public void The_first_axis_of_a_curved_domain_is_its_radius()
    {
        using var scratch = new Scratch();
        string ball = new ProblemBuilder("u_t = laplace(u)").Geometry(Geometry.Spherical).Axis("rho", 0, 1, cells: 100)
            .Initial("u", "if(rho > 0, sin(pi*rho)/(pi*rho), 1)").Boundary("rho_max", "u = 0").Until(end: 0.1).ToString();

        Tool.Json(0, "run", scratch.Write("ball.toml", ball), "-o", scratch["ball.nc"]);

        using var result = ResultFile.Open(scratch["ball.nc"]);
        Assert.Equal(Geometry.Spherical, result.Solution.Coordinates.Geometry);
        Assert.Equal(Math.Exp(-0.1 * Math.PI * Math.PI), result.Solution.Final.At("u", 0), 1e-4);
    }

    [Theory]
    [InlineData("t", "x", "", "means something else")]
    [InlineData("a", "aa", "", "means something else")]
    [InlineData("my_axis", "y", "", "with no _")]
    [InlineData("r", "theta", "cylindrical", "no axis theta")]
    [InlineData("h", "r", "cylindrical", "Put r first")]
    [InlineData("r", "h", "spherical", "one axis too many")]
    [InlineData("S", "r", "", "Add geometry")]
    public void A_name_that_could_be_misread_is_refused(string first, string second, string geometry, string words)
    {
        string text = Named(first, second, Subscripts) + (geometry == "" ? "" : $"\ndomain.geometry = '{geometry}'");

        Assert.Contains(words, Assert.Throws<ProblemException>(() => Problem.Parse(text)).Message);
    }

    private static string Named(string first, string second, string equation) =>
        Plate.Replace("EQUATION", equation).Replace("FIRST", first).Replace("SECOND", second);
}
