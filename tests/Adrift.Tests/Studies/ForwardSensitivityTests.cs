using Adrift.Solving;

namespace Adrift.Tests.Studies;

/// <summary>Forward sensitivities against differences of runs, which share none of their code.</summary>
public class ForwardSensitivityTests
{
    private const string Line = "domain.x = { from = 0, to = 1, cells = 24 }\n";
    private const string Plane = Line + "domain.y = { from = 0, to = 1, cells = 12, periodic = true }\n";

    private const string Reactor = """
        equations = ["u_t + 0.3*a*u_x = div(0.1*b*(1 + w)*grad(u)) - 3*c*u*w", "w_t = 0.05*laplace(w) + 3*c*u*w - w"]
        initial = { u = "1 - 0.5*a*x^2", w = "0.2 + 0.1*cos(pi*x)*RIPPLE" }
        boundary = { x_min = ["u = 1 + 0.5*b*sin(3*t)", "w_x = 0"], x_max = ["u_x = -a*x", "flux(w) = c*w^2"] }
        time.end = 0.4
        observe = { product = "integral(w)", loss = "integral(c*u*w)" }

        """;

    // Each problem has these parameters, near 1.
    private static readonly string[] Names = ["a", "b", "c"];

    private static readonly Dictionary<string, string> Features = new()
    {
        ["layers"] = Line + """
            equations = "u_t = (if(x < 0.43, 0.1*a, 0.5*b)*u_x)_x - if(x > 0.7, c*u, 0)"
            initial.u = "if(x < 0.21, c, 0)"
            boundary = { x_min = "u_x = 0", x_max = "u = 0" }
            time.end = 1
            observe.left = "integral(u)"
            """,
        ["scalars and a wall's leap"] = Line + """
            equations = ["u_t = 0.2*a*u_xx - m*u", "m_t = b*integral(u) - m"]
            scalars = ["m"]
            initial = { u = "c", m = "0.1*b" }
            boundary = { x_min = "u_x = 0", x_max = "u = if(t < 0.5, 0.2*b, c)" }
            time.end = 1
            observe.released = "cumulative(integral(flux(u), x_max))"
            """,
        ["a constraint"] = Line + """
            equations = ["u_t = 0.1*a*u_xx - u*p", "p_xx = b*p^3 - 5*u"]
            initial.u = "1 + c*cos(pi*x)"
            boundary = { x_min = ["u_x = 0", "p = c*t"], x_max = ["u_x = 0", "p_x = 0"] }
            time.end = 0.5
            observe = { left = "integral(u)", far = "at(p, 1)" }
            """,
        ["a fixed head"] = Line + """
            equations = ["u_t - (0.2*h_x*u)_x = 0.1*c*u_xx", "((1 + a*x)*h_x)_x = 0"]
            initial.u = 0
            boundary = { x_min = ["u = 1", "h = b"], x_max = ["u_x = 0", "h = 0"] }
            time.end = 1
            observe = { inside = "integral(u)", head = "at(h, 0.5)" }
            """,
        ["an event with a constraint"] = """
            equations = ["y_t = -z", "z + z^3 = a*y + t"]
            scalars = ["y", "z"]
            initial.y = 2
            time.end = 2
            events = [{ when = "y + z < 2*b", set = { y = "y + c*z + t" } }]
            """,
        ["a thermostat"] = Line + """
            equations = ["u_t = 0.3*a*u_xx + 2*on", "on_t = 0"]
            scalars = ["on"]
            initial = { u = 0, on = 1 }
            boundary = { x_min = "u_x = 0", x_max = "u = 0.1*sin(t)" }
            time.end = 5
            observe.heat = "integral(u)"
            events = [
              { when = "at(u, 0) > b", set = { on = 0, u = "0.9*c*u" } }, { when = "at(u, 0) < 0.5 and t > 0.5", stop = true }]
            """,
        ["a conserved quantity"] = Line + """
            equations = "(u + u^2)_t = 0.2*a*u_xx - b*u"
            initial.u = "1 + 0.5*c*cos(pi*x)"
            boundary = { x_min = "u = 1 + 0.5*c*exp(-t)", x_max = "u_x = 0" }
            time.end = 1
            observe.far = "at(u, 1)"
            events = [{ at = 0.503, set = { u = "u + b*x" } }]
            """,
        ["a high order"] = Line + """
            equations = "u_t + 0.2*b*u_x = 0.1*a*u_xx - c*u^2"
            initial.u = "sin(pi*x)"
            boundary.all = "u = 0"
            time.end = 0.5
            solver.space_order = 4
            observe = { middle = "at(u, 0.51)", slope = "at(u_x, 0.2)" }
            """,
        ["a shape"] = """
            equations = "u_t = 0.1*a*laplace(u) - b*u^2"
            domain.x = { from = -1, to = 1, cells = 16 }
            domain.y = { from = -1, to = 1, cells = 16 }
            domain.shape.disc = "x^2 + y^2 < 0.8"
            initial.u = "1 + 0.3*x"
            boundary.disc = "flux(u) = 0.3*c*u"
            time.end = 0.5
            observe.left = "integral(u)"
            """,
        ["a finite bath"] = Line + """
            equations = ["u_t = 0.3*a*u_xx", "b*m_t = integral(flux(u), x_max)"]
            scalars = ["m"]
            initial = { u = 0, m = 1 }
            boundary = { x_min = "u_x = 0", x_max = "u = 2*c*m" }
            time.end = 0.5
            """,
        ["an interface"] = Line + """
            equations = "u_t = (if(x < 0.5, 0.1*a, 0.3)*u_x)_x"
            initial.u = "c*(1 - x)"
            boundary = { x_min = "u_x = 0", x_max = "u = 0" }
            interfaces = [{ at = "x = 0.5", conditions = "above(u) = 2*b*below(u)" }]
            time.end = 0.5
            observe.left = "integral(u)"
            """,
        ["time that runs backward"] = Line + """
            equations = "u_t + 0.1*a*u_xx = b*u*t"
            initial.u = "c*sin(pi*x)"
            boundary.all = "u = 0"
            time = { start = 1, end = 0 }
            observe.middle = "at(u, 0.5)"
            """,
        ["a march"] = Line + """
            equations = "u_t + b*u_x = a*u_xx - 4*u^2"
            initial.u = 0
            boundary = { x_min = "u = c", x_max = "u_x = 0" }
            time.end = "steady"
            observe.far = "at(u, 1)"
            """,
        ["no time"] = Plane + """
            equations = ["a*laplace(u) = u*w", "laplace(w) = b*w - u*(2 + sin(2*pi*y))"]
            initial = { u = 1, w = 1 }
            boundary = { x_min = ["u = c", "w = 0"], x_max = ["u_x = 0", "w_x = 0"] }
            observe.used = "integral(u*w)"
            """,
    };

    public static TheoryData<string, string> FeaturesAndMethods
    {
        get
        {
            var all = new TheoryData<string, string>();
            foreach (string feature in Features.Keys)
                all.Add(feature, "auto");
            foreach (string method in (string[])["rk", "bdf", "amf3"])
                all.Add("a constraint", method);
            all.Add("a thermostat", "bdf");
            all.Add("a thermostat", "rock4");
            return all;
        }
    }

    [Theory]
    [InlineData("rk", 1)]
    [InlineData("rkc", 2)]
    [InlineData("rock4", 1)]
    [InlineData("rosenbrock", 2)]
    [InlineData("bdf", 1)]
    [InlineData("crank-nicolson", 1)]
    [InlineData("ark", 1)]
    [InlineData("radau", 1)]
    [InlineData("amf3", 2)]
    [InlineData("hundsdorfer-verwer", 2)]
    public void Every_family_that_keeps_to_the_seam_gives_them(string method, int dimensions)
    {
        Problem problem = Seeded(ReactorIn(dimensions), seed: method.Length).With("solver.method", method);

        Assert.All(Compared(problem).Methods, each => Assert.Equal(DerivativeMethod.Forward, each));
    }

    [Theory]
    [MemberData(nameof(FeaturesAndMethods))]
    public void Each_feature_is_followed(string feature, string method)
    {
        Problem problem = Seeded(Features[feature], seed: feature.Length).With("solver.method", method);

        Assert.All(Compared(problem).Methods, each => Assert.Equal(DerivativeMethod.Forward, each));
    }

    [Fact]
    public void The_run_keeps_its_bits_and_the_derivatives_are_the_same_on_any_number_of_threads()
    {
        Problem problem = Seeded(ReactorIn(2), seed: 1).With("domain.y.cells", 400).With("time.end", 0.003);
        using var prepared = new PreparedProblem(problem.With("solver.tolerance", 1e-6), Names);

        SolveSummary plain = prepared.Solve([.. prepared.StatedValues]).Summary;
        SensitivityStudy one = Study.Sensitivity(problem, Names, new() { Threads = 1 });
        SensitivityStudy two = Study.Sensitivity(problem, Names, new() { Threads = 2 });

        Assert.Equal(plain.Observed[0].Final, one.Run.Observed[0].Final);
        Assert.Equal((plain.Steps, plain.RhsEvaluations), (one.Run.Steps, one.Run.RhsEvaluations));
        Assert.Equal(one.Numbers[0].Series, two.Numbers[0].Series);
        Assert.Equal(1, one.Solves);
    }

    // The expected values are the derivatives of the closed forms in the last column, at k = 1.
    [Theory]
    [InlineData("y_t = if(t < k, 1, 0)", "2", 1)] // k
    [InlineData("y_t = if(y < k, 1, 3)", "2", -2)] // 6 - 2 k
    [InlineData("y_t = floor(k*t)", "2.5", 3)] // 5 - 3/k
    public void A_jump_that_moves_falls_to_differences(string equation, string end, double expected)
    {
        Problem problem = Problem.Parse($"""
            equations = "{equation}"
            scalars = ["y"]
            parameters.k = 1
            initial.y = 0
            time = {"{"} end = {end}, samples = [{end}] {"}"}
            """);

        SensitivityStudy study = Study.Sensitivity(problem, ["k"]);

        Assert.Equal(DerivativeMethod.Differences, study.Methods[0]);
        Assert.Equal(expected, study["y", "k"], 2e-3);
    }

    // The closed vessel ends at the mean a/2, whatever D is. In the second, y - z stays as it was, so y ends at a - 0.5.
    [Theory]
    [InlineData(Line + "equations = 'u_t = D*u_xx'\ninitial.u = 'a*x'\nboundary.all = 'u_x = 0'\nobserve.y = 'at(u, 0)'", 0.5)]
    [InlineData("equations = ['y_t = -D*y*z', 'z_t = -D*y*z']\nscalars = ['y', 'z']\ninitial = { y = 'a', z = 0.5 }", 1)]
    public void A_steady_state_that_depends_on_its_path_falls_to_differences(string text, double expected)
    {
        Problem problem = Problem.Parse(text + "\nparameters = { a = 2, D = 3 }\ntime.end = 'steady'");

        SensitivityStudy study = Study.Sensitivity(problem, ["a", "D"]);

        Assert.All(study.Methods, each => Assert.Equal(DerivativeMethod.Differences, each));
        Assert.Equal(expected, study["y", "a"], 1e-3);
        Assert.Equal(0, study["y", "D"], 1e-3);
    }

    // y = 1 + s (1 - exp(-50 t))/50 stays at 1 for s = 0, so its own steps are far too long for the derivative.
    [Fact]
    public void Steps_that_are_too_long_for_a_derivative_are_taken_again()
    {
        Problem problem = Problem.Parse("""
            equations = "y_t = 50*(1 - y) + s"
            scalars = ["y"]
            parameters.s = 0
            initial.y = 1
            time.end = 1
            solver.method = "rosenbrock"
            """);

        SensitivityStudy study = Study.Sensitivity(problem, ["s"]);

        Assert.Equal((DerivativeMethod.Forward, 2), (study.Methods[0], study.Solves));
        Assert.Equal(study.Times.Select(t => (1 - Math.Exp(-50 * t)) / 50), study.Numbers[0].Series[0],
            (exact, found) => Math.Abs(exact - found) < 1e-6);
    }

    [Fact]
    public void Differences_warn_of_a_kink()
    {
        Problem problem = Problem.Parse("""
            equations = "y_t = if(k < 1, 1, k)"
            scalars = ["y"]
            parameters.k = 1
            initial.y = 0
            time.end = 1
            """);

        Assert.Contains("do not vary smoothly with k", Assert.Single(Study.Sensitivity(problem, ["k"]).Warnings));
    }

    private static string ReactorIn(int dimensions) =>
        dimensions == 1 ? Line + Reactor.Replace("RIPPLE", "1") : Plane + Reactor.Replace("RIPPLE", "sin(2*pi*y)");

    private static Problem Seeded(string text, int seed)
    {
        var random = new Random(seed);
        Problem problem = Problem.Parse("parameters = { a = 1, b = 1, c = 1 }\n" + text);
        return Names.Aggregate(problem, (seeded, name) => seeded.With(name, 0.9 + 0.2 * random.NextDouble()));
    }

    private static SensitivityStudy Compared(Problem problem)
    {
        const double Allowed = 5e-4;
        if (problem.Model.Time is { End: not null, IsStationary: false })
            problem = problem.With("time.samples", 7);
        SensitivityStudy forward = Study.Sensitivity(problem, Names, new() { Threads = 1 });
        SensitivityStudy differences =
            Study.Sensitivity(problem.With("solver.method", "auto"), Names, new() { Threads = 1, UsesDifferences = true });
        foreach ((NumberSensitivity found, NumberSensitivity expected) in forward.Numbers.Zip(differences.Numbers))
        {
            double size = Math.Max(expected.Series.Append(expected.Final).SelectMany(slopes => slopes).Max(Math.Abs), 1e-3);
            foreach ((IReadOnlyList<double> own, IReadOnlyList<double> other) in
                found.Series.Append(found.Final).Zip(expected.Series.Append(expected.Final)))
                Assert.Equal(other, own, (x, y) => Math.Abs(x - y) <= Allowed * size);
        }
        Assert.Equal(differences.EventTimes.SelectMany(moves => moves), forward.EventTimes.SelectMany(moves => moves),
            (x, y) => Math.Abs(x - y) <= Allowed);
        return forward;
    }
}
