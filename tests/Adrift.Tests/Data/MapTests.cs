using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Solving;
using Adrift.Tests.Cli;
using Adrift.Tests.Mpi;
using Adrift.Tests.Problems;

namespace Adrift.Tests.Data;

/// <summary>Tables on a grid in problems. Expected values are integrals and steady states worked out by hand.</summary>
public class MapTests : TableTest
{
    private static readonly SolveOptions OneThread = new() { Threads = 1 };

    [Fact]
    public void A_multilinear_function_is_reproduced_with_its_derivatives_and_bounds()
    {
        double[][] inputs = [[0, 0.3, 1], [-1, 2], [0, 1, 1.5, 4], [1, 2, 4]];
        static double F(double a, double b, double c, double d) => (1 + a) * (2 - b) * (c - 1) * d + a * c;
        double[] values =
            [.. from d in inputs[3] from c in inputs[2] from b in inputs[1] from a in inputs[0] select F(a, b, c, d)];
        Problem problem = Square("u_t = f(x, y, t, u)", 4).GridTable("f", inputs, values).Initial("u", 1).Build();
        Expr rate = problem.Model.Fields[0].Terms;
        var u = new FieldValue(0);
        var bounder = new IntervalEvaluator([rate], _ => true);
        var random = new Random(1);
        for (int i = 0; i < 50; i++)
        {
            (double x, double y, double t, double v) = (Next(0, 0.8), Next(0, 1), Next(0, 3), Next(1, 4));
            double Value(Expr expr) => Evaluator.Evaluate(expr, symbol =>
                symbol switch { Coordinate place => place.Axis == 0 ? x : y, Time => t, _ => v });
            Assert.Equal(F(x, y, t, v), Value(rate), 1e-12);
            Assert.Equal((1 + x) * (2 - y) * (t - 1), Value(rate.Partial(u)), 1e-12);
            Assert.Equal((1 + x) * (2 - y), Value(rate.Partial(u).Partial(Time.Now)), 1e-12);

            bounder[bounder.PlaceOf(new Coordinate(0))] = new Interval(x, x + 0.2);
            bounder[bounder.PlaceOf(new Coordinate(1))] = y;
            bounder[bounder.PlaceOf(u)] = v;
            Interval bounds = bounder.Run(new Interval(t, t + 1));
            double[] corners = [F(x, y, t, v), F(x + 0.2, y, t, v), F(x, y, t + 1, v), F(x + 0.2, y, t + 1, v)];
            Assert.Equal(corners.Min(), bounds.Low, 1e-12);
            Assert.Equal(corners.Max(), bounds.High, 1e-12);
        }

        double Next(double from, double to) => from + (to - from) * random.NextDouble();
    }

    // Zones of conductivity 1, 100 and 4 meet at x = 0.23 and 0.61, so the resistance from 0 to x is known.
    [Theory]
    [InlineData("K(x, y)")]
    [InlineData("K(1 - (1 - x), y)*(1 + 0*t)")]
    [InlineData("L(x, y, t)")]
    [InlineData("L(x, y, u)")]
    public void Zones_conduct_in_series_wherever_their_edges_lie(string conductivity)
    {
        double[] places = [0.1, 0.36, 0.86];
        double[] zones = [1, 100, 4, 1, 100, 4];
        Problem problem = Square($"u_t = div({conductivity}*grad(u))", 10)
            .GridTable("K", [places, [0, 1]], zones, Interpolation.Nearest, hold: true)
            .GridTable("L", [places, [0, 1], [0, 1]], [.. zones, .. zones], Interpolation.Nearest, hold: true)
            .Boundary("x_min", "u = 0").Boundary("x_max", "u = 1").Until(20, 1).Set("solver.method", "rosenbrock").Build();
        Solution solution = Solver.Solve(problem, OneThread);
        static double Resistance(double x) => Math.Min(x, 0.23) + Math.Clamp(x - 0.23, 0, 0.38) / 100 + Math.Max(x - 0.61, 0) / 4;
        foreach (double x in solution.Coordinates.Axes[0].Nodes)
            Assert.Equal(Resistance(x) / Resistance(1), solution.Final.At("u", x, 0.5), 1e-6);
        Assert.Empty(solution.Summary.Warnings);
    }

    // Each node's volume is one zone, so a unit flux meets the zones' resistances in series, and half of the two at the ends.
    [Theory]
    [InlineData("K(x, y)", 1)]
    [InlineData("K(x, y)^2", 2)]
    public void A_zone_for_each_node_conducts_in_series(string conductivity, int power)
    {
        double[] zones = [1, 100, 4, 0.5, 30, 2, 2, 60, 1, 9, 3];
        Problem problem = Square($"u_t = div({conductivity}*grad(u))", 10)
            .GridTable("K", [Even(11), Even(11)], [.. Enumerable.Repeat(zones, 11).SelectMany(row => row)], Interpolation.Nearest)
            .Boundary("x_min", "flux(u) = -1").Boundary("x_max", "u = 0").Until(100, 1).Build();
        double[] resistances = Array.ConvertAll(zones, zone => 0.1 / Math.Pow(zone, power));
        double whole = resistances.Sum() - 0.5 * (resistances[0] + resistances[^1]);
        Assert.Equal(whole, Solver.Solve(problem, OneThread).Final.At("u", 0, 0.3), 1e-6);
    }

    // Every node and face falls on a 1, but the map runs between 1 and 9 and back: its harmonic mean is 8/ln 9, its mean 5.
    [Fact]
    public void A_map_that_is_finer_than_the_grid_is_averaged()
    {
        double[] xs = Even(81);
        Problem problem = Square("u_t = div(K(x, y)*grad(u))", 10, "v_t = K(x, y)", "w_t = log(K(x, y))")
            .GridTable("K", [xs, [0, 1]], [.. xs.Concat(xs).Select((_, i) => i % 81 % 2 == 0 ? 1.0 : 9)])
            .Initial("v", "K(x, y)").Initial("w", 0).Boundary("x_min", "flux(u) = -1").Boundary("x_max", "u = 0")
            .Until(9, 1).Build();
        Snapshot end = Solver.Solve(problem, OneThread).Final;
        Assert.Equal(Math.Log(9) / 8, end.At("u", 0, 0.3), 1e-4);
        Assert.All(end["v"].ToArray(), v => Assert.Equal(50, v, 1e-9));

        // Of a nonlinear function, each piece of the map gets Gauss's rule of two points.
        Assert.All(end["w"].ToArray(), w => Assert.Equal(0.5 * Math.Log(25 - 16 / 3.0), w / 9, 1e-9));
    }

    [Fact]
    public void A_fine_map_that_the_grid_resolves_keeps_its_point_values()
    {
        double[] xs = Even(101);
        Problem problem = Square("u_t = 0", 20).Initial("u", "f(x, y)")
            .GridTable("f", [xs, xs], [.. from y in xs from x in xs select Math.Sin(3 * x + y)]).Build();
        Assert.Equal(Math.Sin(0.35), Solver.Solve(problem, OneThread).Final.At("u", 0, 0.35), 1e-14);
    }

    // One pixel in 50 x 50 is lit. Its integral is the same as a zone and as a pyramid.
    [Theory]
    [InlineData("f(x, y)", Interpolation.Linear, 1)]
    [InlineData("f(x, y)", Interpolation.Nearest, 1)]
    [InlineData("f(2*y, 1 - x)", Interpolation.Nearest, 0.5)]
    [InlineData("if(f(x, y) > 0.5, 7500, 0)", Interpolation.Nearest, 3)]
    [InlineData("f(x, y)*(x < 0.34)", Interpolation.Linear, 0.5)]
    [InlineData("g(x, y, t)", Interpolation.Linear, 2)]
    [InlineData("g(x, y, t)", Interpolation.Nearest, 2)]
    public void A_speck_between_the_nodes_has_its_true_strength(string source, Interpolation interpolation, double strength)
    {
        double[] xs = Even(51);
        double[] speck = new double[51 * 51];
        speck[21 * 51 + 17] = 2500;
        Problem problem = Square($"u_t = {source}", 7).GridTable("f", [xs, xs], speck, interpolation, hold: true)
            .GridTable("g", [xs, xs, [0, 1]], [.. speck, .. speck.Select(value => 3 * value)], interpolation).Build();
        SolveSummary summary = Solver.Solve(problem, OneThread).Summary;
        Assert.Equal(strength, summary.Fields[0].Total, 1e-6);
        Assert.Empty(summary.Warnings);
    }

    [Fact]
    public void Zones_take_their_volumes_in_a_cylinder_and_across_a_seam()
    {
        Problem problem = new ProblemBuilder("u_t = 0").Geometry(Geometry.Cylindrical).Axis("r", 0, 1, 7)
            .Axis("z", 0, 1, 5, periodic: true).Initial("u", "f(r, z)").Until(1, 1)
            .GridTable("f", [[0, 0.6], [0, 0.1]], [1, 0, 0, 0], Interpolation.Nearest, hold: true).Build();
        Assert.Equal(Math.PI * 0.09 * 0.05, Solver.Solve(problem, OneThread).Summary.Fields[0].Total, 1e-14);
    }

    [Theory]
    [InlineData(Interpolation.Linear)]
    [InlineData(Interpolation.Nearest)]
    public void A_brief_shower_is_not_stepped_over(Interpolation interpolation)
    {
        double[] times = [0, 0.499, 0.5, 0.501, 1];
        double[] rain = [.. from t in times from y in Even(2) from x in Even(2) select t == 0.5 ? 2000 * x : 0];
        Problem problem = Square("u_t = laplace(u) + rain(x, y, t)", 8).GridTable("rain", [Even(2), Even(2), times], rain,
            interpolation).Build();
        Assert.Equal(1, Solver.Solve(problem, OneThread).Summary.Fields[0].Total, 1e-6);
    }

    [Fact]
    public void A_wall_that_lies_aslant_does_not_leak()
    {
        double[] xs = Even(121);
        Problem problem = Square("u_t = div(K(x, y)*grad(u))", 12).Initial("u", "x < 0.1")
            .GridTable("K", [xs, xs], [.. from y in xs from x in xs select Math.Abs(x - 0.3 - 0.4 * y) < 0.01 ? 0.0 : 1],
                Interpolation.Nearest)
            .Build();
        Assert.Equal(0, Solver.Solve(problem, OneThread).Final.At("u", 1, 0.5), 1e-12);
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("nearest")]
    public void Gaps_may_begin_where_the_domain_ends(string interpolation)
    {
        Files.Write("k.asc",
            "ncols 4\nnrows 3\nxllcorner -0.5\nyllcorner 0\ncellsize 0.5\n"
            + "-9999 -9999 -9999 -9999\n-9999 2 2 -9999\n-9999 2 2 -9999");
        string text = Stated.Text("u_t = div(K(x, y)*grad(u)) + K(x, y)", domain: Stated.Square, initial: "u = 'K(x, y)'",
            more: $"boundary.all = 'flux(u) = 0'\ntables.K = {{ file = 'k.asc', interpolation = '{interpolation}' }}");
        Problem problem = Problem.Parse(text, folder: Files.Folder);
        Assert.All(Solver.Solve(problem, OneThread).Final["u"].ToArray(), u => Assert.Equal(4, u, 1e-9));
        AssertRefused("The table K has a gap at x = 1.25, y =", () => Solver.Solve(problem.With("domain.x.to", 1.1), OneThread));
    }

    [Fact]
    public void A_gap_between_the_nodes_and_a_range_that_falls_short_are_errors()
    {
        double[] xs = Even(51);
        double[] values = [.. Enumerable.Repeat(1.0, 51 * 51)];
        values[21 * 51 + 17] = double.NaN;
        AssertRefused("gap at input1 = 0.34, input2 = 0.42.",
            () => Solver.Solve(Square("u_t = f(x, y)", 4).GridTable("f", [xs, xs], values).Build()));
        AssertRefused("has input2 from 0 to 0.5, and is asked for 0.75",
            () => Solver.Solve(Square("u_t = f(x, y)", 4).GridTable("f", [[0, 1], [0, 0.5]], [1, 2, 3, 4]).Build()));
        AssertRefused("Call it as f(input1, input2)", () => Square("u_t = f(x)", 4).GridTable("f", [xs, xs], values).Build());
    }

    [Theory]
    [InlineData("u_t = f(x - t, y)", "is narrower than a cell and changes with time")]
    [InlineData("u_t = exp(-g(x, y, t))", "has detail finer than the grid")]
    public void What_cannot_be_averaged_is_warned_of(string equation, string words)
    {
        double[] stripes = [.. Enumerable.Range(0, 82).Select(i => i % 41 % 2 * 1.0)];
        Problem problem = Square(equation, 4).GridTable("f", [Even(41), [0, 1]], stripes, hold: true)
            .GridTable("g", [Even(41), [0, 1], [0, 1]], [.. stripes, .. stripes]).Build();
        Assert.Contains(Study.Check(problem).Warnings, warning => warning.Contains(words, StringComparison.Ordinal));
    }

    [Fact]
    public void Threads_and_ranks_and_a_prepared_problem_agree()
    {
        var random = new Random(1);
        double[] noise = [.. Enumerable.Range(0, 2 * 40 * 40).Select(_ => 1 + random.NextDouble())];
        Problem problem = Square("u_t = div(K(x + a, y)*grad(u)) + q(x, y, t)", 14).Parameter("a", 0.1)
            .GridTable("K", [Even(40), Even(40)], noise.AsSpan(0, 1600), hold: true)
                .GridTable("q", [Even(40), Even(40), [0, 1]], noise)
            .Set("solver.method", "amf2").Set("solver.steps", 5).Build();
        Solution serial = Solver.Solve(problem, OneThread);
        Assert.Equal(serial.Final["u"], Solver.Solve(problem, new() { Threads = 3 }).Final["u"]);
        SharedProblems.AssertSame(serial.Snapshots,
            ThreadRanks.Run(2, ranks => SharedProblems.Solve(problem, ranks))[0], "ranks");
        using var prepared = new PreparedProblem(problem, ["a"], threads: 1);
        prepared.Solve([0.3]);
        SharedProblems.AssertSame(serial.Snapshots, prepared.Solve([0.1]).Snapshots, "prepared");
    }

    [Fact]
    public void Check_shows_the_table_and_a_result_outlives_its_file()
    {
        Files.Write("k.csv", "1,2,3\n4,5,6\n");
        string path = Files.Write("p.toml", Stated.Text("u_t = div(K(x, y)*grad(u))", domain: Stated.Square, initial: "u = 'x'",
            more: "boundary.all = 'u_n = 0'\n"
                + "tables.K = { file = 'k.csv', extent = [[0, 1], [0, 2]], interpolation = 'nearest' }"));
        string shown = Tool.Run("check", path).Output;
        Assert.Contains("K(x, y) is 1 to 6 in zones, for x from 0 to 1 (3 cells) and y from 0 to 2 (2 cells)", shown);
        Assert.Contains("(K(x, y)*u_x)_x", shown);

        Tool.Json(0, "run", path, "--out", Files["p.nc"]);
        Files.Write("k.csv", "1,2,3\n4,5,7\n");
        Assert.Contains("problem has changed", Tool.Refusal("run", path, "--out", Files["p.nc"], "--resume", "--end", "2"));
        File.Delete(Files["k.csv"]);
        Tool.Json(0, "plot", Files["p.nc"], "--out", Files["p.csv"]);
        using var result = ResultFile.Open(Files["p.nc"]);
        Assert.Contains(result.Run.Description.Equations[0].Terms, term => term.Text == "(K(x, y)*u_x)_x");
    }

    [Fact]
    public void The_builder_reads_a_file_with_every_option()
    {
        var options = new TableOptions
        {
            Input = ["x", "y"],
            Extent = [(0, 1), (0, 0.5)],
            Interpolation = Interpolation.Nearest,
            Hold = true,
            ValuesAtCells = true,
            Missing = -1,
            Fill = 8,
            DecimalMark = ',',
        };
        Problem problem = Square("u_t = f(x, y)", 3).TableFromFile("f", Files.Write("f.csv", "1,5;-1\n2;4\n"), options).Build();
        Assert.Equal(0.75 * 9.5 / 2 + 0.25 * 3, Solver.Solve(problem, OneThread).Summary.Fields[0].Total, 1e-12);
    }

    private static double[] Even(int count) => [.. Enumerable.Range(0, count).Select(i => i / (count - 1.0))];

    private static ProblemBuilder Square(string equation, int cells, params string[] more)
    {
        ProblemBuilder builder = new ProblemBuilder([equation, .. more])
            .Axis("x", 0, 1, cells).Axis("y", 0, 1, cells).Initial("u", 0).Until(1, 1);
        bool diffuses =
            equation.Contains("grad", StringComparison.Ordinal) || equation.Contains("laplace", StringComparison.Ordinal);
        return diffuses ? builder.Boundary("all", "flux(u) = 0") : builder;
    }
}
