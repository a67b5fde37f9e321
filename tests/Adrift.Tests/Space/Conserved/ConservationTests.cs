using Adrift.Schemes;
using Adrift.Space;
using Adrift.Tests.Stepping;
using static System.FormattableString;

namespace Adrift.Tests.Space.Conserved;

/// <summary>What stands under _t is kept. The expected values are budgets: what there was, and what was let in.</summary>
public class ConservationTests
{
    private static readonly string[] Methods = ["auto", "rosenbrock", "rk", "rock4", "ark", "amf2", "strang"];

    // In v, the field less its datum as a part of its amplitude, and in s, the first coordinate. C is the slope of H.
    private static readonly (string H, string C, Func<double, double, double, double> Value)[] Kinds =
    [
        ("v + 5*min(max((v - 0.4)/1e-4, 0), 1)", "1 + if(v > 0.4 and v < 0.4001, 5e4, 0)",
            (v, _, _) => v + 5 * Math.Clamp((v - 0.4) / 1e-4, 0, 1)),
        ("v + 2*tanh((v - 0.5)/0.003)", "1 + 2/0.003*sech((v - 0.5)/0.003)^2", (v, _, _) => v + 2 * Math.Tanh((v - 0.5) / 0.003)),
        ("v + atan((v - 0.3 - 0.2*s)/0.01)", "1 + 0.01/(0.01^2 + (v - 0.3 - 0.2*s)^2)",
            (v, s, _) => v + Math.Atan((v - 0.3 - 0.2 * s) / 0.01)),
        ("v + 2*v^0.6", "1 + 1.2*v^-0.4", (v, _, _) => v + 2 * Math.Pow(v, 0.6)),
        ("v + (1 + s)*9*v/(1 + 9*v)", "1 + (1 + s)*9/(1 + 9*v)^2", (v, s, _) => v + (1 + s) * 9 * v / (1 + 9 * v)),
        ("v + v^2/2", "1 + v", (v, _, _) => v + v * v / 2),
        ("if(t < 0.03, 1, 3 + s)*v", null, (v, s, t) => (t < 0.03 ? 1 : 3 + s) * v),
        ("(1 + 10*t)*v + v^3*exp(-9*t*s)", null, (v, s, t) => (1 + 10 * t) * v + v * v * v * Math.Exp(-9 * t * s)),
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    public static TheoryData<string> AllMethods => [.. Catalogue.Methods.Select(method => method.Name).Except(["richardson"])];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_total_is_kept_in_any_geometry_and_units(int seed)
    {
        var random = new Random(seed);
        var kind = Kinds[seed % Kinds.Length];
        int power = random.Next(3);
        int dimensions = power == 0 ? 1 + random.Next(3) : 1;
        double amplitude = Math.Pow(10, 8 * random.NextDouble() - 4);
        double capacity = Math.Pow(10, 12 * random.NextDouble() - 6);
        double datum = random.Next(2) * 300 * amplitude;
        string s = power == 0 ? "x" : "r";
        string left = kind.C is not null && seed / Kinds.Length == 1 ? $"K*({kind.C})*u_t" : $"(K*A*({kind.H}))_t";
        Problem problem = Problem.Parse(Invariant($$"""
            equations = "{{left}} = K*laplace(u) + 3*K*A"
            parameters = { A = {{amplitude:R}}, K = {{capacity:R}}, datum = {{datum:R}}, v = "(u - datum)/A", s = "{{s}}" }
            domain.geometry = "{{((string[])["cartesian", "cylindrical", "spherical"])[power]}}"
            domain.{{s}} = { from = 0, to = 1, cells = 10 }
            {{(dimensions > 1 ? "domain.y = { from = 0, to = 1, cells = 4 }" : "")}}
            {{(dimensions > 2 ? "domain.z = { from = 0, to = 1, cells = 3 }" : "")}}
            initial.u = "datum + A*(0.05 + 0.9*s^2{{(dimensions > 1 ? " + 0.1*y" : "")}})"
            boundary.all = "flux(u) = 0"
            time = { end = 0.1, outputs = 1 }
            solver.tolerance = 1e-3
            """)).By(Methods[random.Next(Methods.Length)]);

        Solution solution = Solver.Solve(problem);

        Assert.DoesNotContain(solution.Summary.Warnings, warning => warning.Contains("chain rule"));
        double Mean(Snapshot state) =>
            MeanOf(state["u"].ToArray(), dimensions, power, (u, place) => kind.Value((u - datum) / amplitude, place, state.Time));
        Assert.Equal(Mean(solution.Snapshots[0]) + 3 * 0.1, Mean(solution.Final), 1e-6);
    }

    // The plate takes in 3, of which 2 melts it.
    [Theory]
    [MemberData(nameof(AllMethods))]
    public void Every_method_keeps_a_latent_heat_or_says_that_it_does_not(string method)
    {
        bool isPlane = !Catalogue.Find(method).Has(1);
        Problem problem = Problem.Parse($$"""
            equations = "(T + 2*if(T > 0, 1, 0))_t = laplace(T) + if(t < 1, 6*x, 0)"
            domain.x = { from = 0, to = 1, cells = 4 }
            {{(isPlane ? "domain.y = { from = 0, to = 1, cells = 2 }" : "")}}
            initial.T = -0.5
            boundary.all = "T_n = 0"
            time = { end = 4, outputs = 1 }
            solver = { method = "{{method}}", {{(Catalogue.Find(method).Adaptive ? "tolerance = 1e-3" : "step = 0.01")}} }
            """);

        SolveSummary summary = Solver.Solve(problem).Summary;

        bool warns = summary.Warnings.Any(warning => warning.Contains("cannot conserve"));
        Assert.Equal(Catalogue.Find(method).Needs.HasFlag(Needs.OwnStencil), warns);
        if (!warns)
            Assert.Equal(0.5, summary.Fields[0].Total, 1e-3);
    }

    [Theory]
    [InlineData("2*u_t")]
    [InlineData("((1 + x)*u)_t")]
    [InlineData("(1 + t)*u_t")]
    public void A_capacity_that_is_free_of_the_field_changes_nothing(string left)
    {
        using var system = new GridSystem(Lump($"{left} = 1", "u = 0").Model);
        Assert.True(system.HoldsFields);
    }

    // Each is an ordinary differential equation, solved by hand.
    [Theory]
    [InlineData("u_t + 2*(if(u > 1, 1, 0))_t = 5", "u = 0", 3)]
    [InlineData("2 = (u + (u > 1))_t/(1 + t)", "u = 0", 2)]
    [InlineData("-(u + sign(u))_t = 5", "u = 1", -2)]
    [InlineData("(u + if(u > t, 1, 0))_t = 0", "u = 0.5", 1)]
    [InlineData("(u + if(t > 0.5, 1, 0))_t = 0", "u = 3", 2)]
    [InlineData("u_t/u = 2", "u = 1e-9", 7.38905609893065e-9)]
    [InlineData("u_t/u^2 = 0.5", "u = 1", 2)]
    [InlineData("(sqrt(u))_t = 3", "u = 0", 9)]
    [InlineData("exp(-u)*u_t = exp(-300)/2", "u = 300", 300.69314718055995)]
    [InlineData("(2 + cos(u))*u_t = 20*pi", "u = 0", 31.41592653589793)]
    [InlineData("(1 + exp(-(1e3*(u - 1 - x)/(1 + x))^2)*1e3/(1 + x)/sqrt(pi))*u_t = 5", "u = 0", 4)]
    [InlineData("(u + floor(u))_t = 6.25", "u = 0.25", 3.5)]
    [InlineData("(1 + x)*if(x < 2, 1 + 1e6*(abs(u - 1) < 1e-6), 7)*u_t = 5*(1 + x)", "u = 0", 3)]
    public void A_lump_reaches_the_value_that_its_budget_gives(string equation, string initial, double expected)
    {
        Solution solution = Solver.Solve(Lump(equation, initial));
        Assert.All(solution.Final["u"].ToArray(), value => Assert.Equal(1, value / expected, 1e-8));
    }

    [Fact]
    public void A_tracer_stays_uniform_in_a_carrier_that_moves()
    {
        Solution solution = Solver.Solve(Problem.Parse("""
            equations = ["h_t = 0.1*h_xx", "(h*c)_t = (0.1*c*h_x + 0.01*h*c_x)_x"]
            domain.x = { from = -1, to = 1, cells = 20 }
            initial = { h = "2 + x", c = 3 }
            boundary.all = ["h_n = 0", "flux(c) = 0"]
            time.end = 2
            """));
        Assert.All(solution.Final["c"].ToArray(), value => Assert.Equal(3, value, 1e-9));
    }

    // The square adds less than a millionth to the capacity, and so moves the exact solution by under 1e-7.
    [Fact]
    public void A_small_change_is_followed_where_the_quantity_varies_far_more()
    {
        Solution solution = Solver.Solve(Problem.Parse("""
            equations = "(C*T + 1e-9*T^2)_t = C*(0.01*T_xx - 5*(T - 293))"
            parameters.C = "exp(7*x)"
            domain.x = { from = 0, to = 1, cells = 8 }
            initial.T = 293.1
            exact.T = "293 + 0.1*exp(-5*t)"
            boundary.all = "T_x = 0"
            time = { end = 1, outputs = 1 }
            solver.tolerance = 1e-5
            """));
        Assert.InRange(solution.Summary.Fields[0].ErrorMax.Value, 0, 1e-5);
    }

    [Theory]
    [InlineData("(u + u^0.5)_t = -3", "u = 1", "taken away")]
    [InlineData("(1 + t + exp(-u^2/1e-6))*u_t = 1", "u = -1", "may pass over a peak")]
    [InlineData("(1 + exp(-u^2 - x*u^4))*u_t = 1", "u = -1", "cannot be integrated")]
    [InlineData("(1 + t)*u_t + (u > 0)_t = 1", "u = -1", "jumps of a quantity under _t are left out")]
    public void What_cannot_be_conserved_gets_a_warning(string equation, string initial, string words) =>
        Assert.Contains(Solver.Solve(Lump(equation, initial)).Summary.Warnings, warning => warning.Contains(words));

    [Theory]
    [InlineData("(u^3 - 3*u)_t = 0", "u = 'if(x < 0.7, 2, -2)'", "does not determine u")]
    [InlineData("(u - u^2)_t = 0", "u = '0.8*x'", "a capacity must be positive")]
    [InlineData("(u + log(u))_t = 0", "u = 'if(x < 0.7, 1, -3)'", "has no finite value")]
    public void Initial_values_that_the_quantity_does_not_determine_are_refused(string equation, string initial, string words) =>
        Assert.Contains(words, Assert.Throws<ProblemException>(() => Solver.Solve(Lump(equation, initial))).Cause);

    [Theory]
    [InlineData("rosenbrock", "would have to pass 1")]
    [InlineData("auto", "nothing can be stored")]
    public void A_quantity_that_passes_its_bound_ends_the_run(string method, string words)
    {
        var failure = Assert.Throws<SolveException>(() => Solver.Solve(Lump("(min(u, 1))_t = 2", "u = 0").By(method)));
        Assert.Equal(0.5, failure.Time, 1e-3);
        Assert.Contains(words, failure.Message);
    }

    private static Problem Lump(string equation, string initial) => Problem.Parse($$"""
        equations = "{{equation}}"
        domain.x = { from = 0, to = 1, cells = 2 }
        initial.{{initial}}
        time = { end = 1, outputs = 1 }
        """);

    /// <summary>The mean over the control volumes of the seeded problems' grid.</summary>
    private static double MeanOf(double[] values, int dimensions, int power, Func<double, double, double> quantity)
    {
        double total = 0;
        for (int node = 0; node < values.Length; node++)
        {
            double weight = Share(node % 11, 10, power);
            weight *= dimensions > 1 ? Share(node / 11 % 5, 4, 0) : 1;
            weight *= dimensions > 2 ? Share(node / 55, 3, 0) : 1;
            total += weight * quantity(values[node], node % 11 / 10.0);
        }
        return total;

        static double Share(int node, int cells, int power) =>
            Math.Pow(Math.Min((node + 0.5) / cells, 1), power + 1) - Math.Pow(Math.Max((node - 0.5) / cells, 0), power + 1);
    }
}
