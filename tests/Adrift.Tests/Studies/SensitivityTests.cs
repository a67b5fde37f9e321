namespace Adrift.Tests.Studies;

public class SensitivityTests
{
    private const string Rod = """
        equations = "u_t = D*u_xx + s*sin(pi*x/L)"
        parameters = { D = 0.1, A = 2, L = 1, s = 0 }
        domain.x = { from = 0, to = "L", cells = 200 }
        initial.u = "A*sin(pi*x/L)"
        boundary.all = "u = 0"
        time.end = 1
        observe.middle = "at(u, L/2)"
        """;

    // The middle of the rod is A exp(-r t) + s (1 - exp(-r t))/r, with r = D pi^2/L^2.
    [Theory]
    [InlineData("auto", false)]
    [InlineData("rosenbrock", false)]
    [InlineData("bdf", false)]
    [InlineData("rock4", false)]
    [InlineData("rosenbrock", true)]
    [InlineData("bdf", true)]
    [InlineData("rock4", true)]
    [InlineData("rkc", true)]
    [InlineData("amf3", true)]
    public void Coefficients_starts_sources_and_lengths_have_the_derivatives_of_the_closed_form(string method, bool differences)
    {
        double rate = 0.1 * Math.PI * Math.PI;
        double left = Math.Exp(-rate);

        SensitivityStudy study = Study.Sensitivity(Problem.Parse(Rod).With("solver.method", method), ["D", "A", "s", "L"],
            new() { UsesDifferences = differences });

        double[] exact = [-2 * Math.PI * Math.PI * left, left, (1 - left) / rate, 4 * rate * left];
        Assert.All(study.Numbers[0].Final.Zip(exact), pair => Assert.Equal(1, pair.First / pair.Second, 1e-4));
        Assert.Equal(Math.Exp(-rate * study.Times[77]), study.Numbers[0].Series[1][77], 1e-4);
        Assert.Equal(differences ? 0 : 3, study.Methods.Count(each => each == DerivativeMethod.Forward));
        Assert.Empty(study.Warnings);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_solution_at_rest_still_has_its_derivative(bool differences)
    {
        double rate = 3 * Math.PI * Math.PI;

        SensitivityStudy study = Study.Sensitivity(Problem.Parse(Rod).With("A", 0).With("D", 3), ["A", "s"],
            new() { UsesDifferences = differences });

        Assert.Equal(Math.Exp(-rate * study.Times[10]), study.Numbers[0].Series[0][10], 1e-4);
        Assert.Equal(1, study["middle", "s"] * rate, 1e-4);
    }

    // y = A exp(-k t) falls to c at ln(A/c)/k, and its integral until then is (A - c)/k.
    [Fact]
    public void A_stop_moves_with_the_parameters()
    {
        Problem problem = Problem.Parse("""
            equations = "y_t = -k*y"
            scalars = ["y"]
            parameters = { A = 2, k = 0.5, c = 0.4 }
            initial.y = "A"
            time.end = 10
            observe.dose = "cumulative(y)"
            events = [{ when = "y < c", stop = true }]
            """);

        SensitivityStudy study = Study.Sensitivity(problem, ["A", "k", "c"]);

        Assert.Equal([1, -4 * Math.Log(5), -5], study.EventTimes[0], (a, b) => Math.Abs(a - b) < 5e-4);
        Assert.Equal([2, -6.4, -2], study.Numbers[1].Final, (a, b) => Math.Abs(a - b) < 5e-4);
        Assert.Empty(study.Warnings);
    }

    // A dose d at the time T, and a doubling where y falls to 1, at t = 2 ln 2.
    [Fact]
    public void Events_pass_on_the_derivatives_of_their_times_and_values()
    {
        Problem problem = Problem.Parse("""
            equations = "y_t = -0.5*y"
            scalars = ["y"]
            parameters = { d = 3, T = 2, low = 1 }
            initial.y = 2
            time.end = 3
            events = [{ at = "T", set = { y = "y + d" } }, { when = "y < low", set = { y = 2 } }]
            """);

        SensitivityStudy study = Study.Sensitivity(problem, ["d", "T", "low"]);

        // y(3) = (4/low) exp(-3/2) + d exp(-(3 - T)/2).
        Assert.Equal([Math.Exp(-0.5), 1.5 * Math.Exp(-0.5), -4 * Math.Exp(-1.5)], study.Numbers[0].Final,
            (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void They_agree_with_differences_of_accurate_solves(int seed)
    {
        var random = new Random(seed);
        string[] names = ["D", "v", "k", "h"];
        double[] values =
            [0.02 + 0.1 * random.NextDouble(), random.NextDouble(), 1 + 9 * random.NextDouble(), random.NextDouble()];
        string plane = seed % 3 == 0 ? "domain.y = { from = 0, to = 1, cells = 10, periodic = true }" : "";
        Problem problem = Problem.Parse($$"""
            equations = ["a_t + v*a_x = div(D*(1 + b)*grad(a)) - k*a*b", "b_t = 0.05*laplace(b) + k*a*b - b"]
            parameters = { D = {{values[0]:R}}, v = {{values[1]:R}}, k = {{values[2]:R}}, h = {{values[3]:R}} }
            domain.x = { from = 0, to = 1, cells = 30 }
            {{plane}}
            initial = { a = "1 - h*x^2", b = "0.2 + 0.1*cos(pi*x)*{{(plane == "" ? "1" : "sin(2*pi*y)")}}" }
            boundary = { x_min = ["a = 1 + h*sin(3*t)", "b_x = 0"], x_max = ["a_x = 0", "flux(b) = h*b^2"] }
            time.end = {{(seed % 2 == 0 ? "1" : "0.5")}}
            observe.product = "integral(b)"
            """);

        SensitivityStudy study = Study.Sensitivity(problem, names, new() { Threads = 1 + seed % 3 });

        for (int i = 0; i < names.Length; i++)
        {
            double move = 2e-4 * values[i];
            double slope = (Product(names[i], values[i] + move) - Product(names[i], values[i] - move)) / (2 * move);
            Assert.Equal(slope, study.Numbers[0].Final[i], 5e-5 * study.Run.Observed[0].Final / values[i]);
        }
        Assert.Empty(study.Warnings);

        double Product(string name, double value) =>
            Solver.Solve(problem.With(name, value).With("solver.tolerance", 1e-10)).Observed[0].Final;
    }

    [Fact]
    public void What_cannot_be_differentiated_is_refused_with_a_remedy()
    {
        Assert.Contains("Did you mean 'idle'", Refusal(Problem.Parse(Pellet.Decay), "idel"));
        Assert.Contains("[observe]", Refusal(Problem.Parse(Cli.Tool.Heat), "D"));
        Assert.Contains("Give cells", Refusal(Pellet.Problem.With("solver.accuracy", 1e-4), "R"));

        static string Refusal(Problem problem, string name) =>
            Assert.Throws<ProblemException>(() => Study.Sensitivity(problem, [name])).Message;
    }
}
