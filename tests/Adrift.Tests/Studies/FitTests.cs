using System.Text.Json;
using Adrift.Tests.Cli;
using Adrift.Tests.Support;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace Adrift.Tests.Studies;

public class FitTests(ITestOutputHelper output)
{
    private static readonly Problem Decay = Problem.Parse(Pellet.Decay);
    private static readonly double[] Times = [.. Enumerable.Range(1, 12).Select(i => i / 3.0)];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_intervals_cover_the_truth_about_95_times_in_100(bool hasDeviations)
    {
        const int Sets = 200;
        Problem rod = Problem.Parse("""
            equations = "u_t = D*u_xx"
            parameters = { D = 0.2, A = 1 }
            domain.x = { from = 0, to = 1, cells = 16 }
            initial.u = "A*sin(pi*x)"
            boundary.all = "u = 0"
            time.end = 4
            observe.middle = "at(u, 0.5)"
            solver = { space_order = 4, method = "rosenbrock", tolerance = 1e-5 }
            """);
        int[] covered = [0, 0];
        for (int seed = 0; seed < Sets; seed++)
        {
            var noise = new Normal(0, 0.03, new Random(seed));
            double[] deviations = [.. Times.Select(t => hasDeviations ? 0.5 + t / 2 : 1)];
            double[] values =
                [.. Times.Zip(deviations, (t, size) => 2 * Math.Exp(-0.05 * Math.PI * Math.PI * t) + size * noise.Sample())];
            (string, IEnumerable<double>)[] columns =
                [("time", Times), ("middle", values), ("middle_error", deviations.Select(size => 0.03 * size))];

            FitResult fit =
                Study.Fit(rod, Measurements.FromColumns(columns[..(hasDeviations ? 3 : 2)]), ["D", "A"], new() { Threads = 1 });

            Assert.True(fit.Converged);
            covered[0] += fit["D"].Interval.Low < 0.05 && 0.05 < fit["D"].Interval.High ? 1 : 0;
            covered[1] += fit["A"].Interval.Low < 2 && 2 < fit["A"].Interval.High ? 1 : 0;
        }
        output.WriteLine($"Covered {covered[0]} and {covered[1]} times in {Sets}.");
        Assert.All(covered, count => Assert.InRange(count, 0.90 * Sets, 0.99 * Sets));
    }

    [Theory]
    [InlineData(1e5, 1e-9, 0)]
    [InlineData(1e3, 3e-8, 1e3)]
    [InlineData(5e4, 1e-10, 1e5)]
    public void Sizes_of_1e5_and_1e_minus_9_fit_together_from_far_off_from_zero_and_across_zero(double a, double k, double b)
    {
        double[] times = [.. Times.Select(t => 1e9 * t)];
        var data = Measurements.FromColumns(("t", times), ("y", times.Select(t => 2e5 * Math.Exp(-1.3e-9 * t) - 4e4)));

        FitResult fit = Study.Fit(Decay.With("A", a).With("k", k).With("b", b), data, ["A", "k", "b"]);

        Assert.True(fit.Converged, string.Join(' ', fit.Warnings));
        Assert.Equal([2e5, 1.3e-9, -4e4], fit.Parameters.Select(each => each.Value), (x, y) => Math.Abs(y / x - 1) < 1e-4);
    }

    // With k held at its bound, A is the linear least-squares answer.
    [Fact]
    public void A_bound_holds_its_parameter_and_the_others_are_fitted()
    {
        double[] values = [.. Times.Select(t => 3 * Math.Exp(-t))];

        FitResult fit = Study.Fit(Decay, Measurements.FromColumns(("time", Times), ("y", values)), ["A", new("k", 0, 0.8)]);

        double[] shape = [.. Times.Select(t => Math.Exp(-0.8 * t))];
        Assert.Equal(0.8, fit["k"].Value);
        Assert.Equal(shape.Zip(values, (x, y) => x * y).Sum() / shape.Sum(x => x * x), fit["A"].Value, 1e-4);
        Assert.True(fit.Converged);
        Assert.Contains(fit.Warnings, warning => warning.Contains("k has ended on its bound"));
    }

    // y = 1/(1 - k t) blows up within the data for k above 0.25.
    [Fact]
    public void A_trial_that_fails_is_a_shorter_step()
    {
        Problem problem = Decay.With("equations", "y_t = k*y^2").With("A", 1).With("k", 0.12);

        FitResult fit =
            Study.Fit(problem, Measurements.FromColumns(("t", Times), ("y", Times.Select(t => 1 / (1 - 0.245 * t)))), ["k"]);

        Assert.Equal(0.245, fit["k"].Value, 1e-5);
    }

    [Fact]
    public void Parameters_that_cannot_be_told_apart_are_named_and_the_others_keep_their_errors()
    {
        var data =
            Measurements.FromColumns(("time", Times), ("y", Times.Select((t, i) => 3 * Math.Exp(-t) + 0.01 * (i % 3 - 1))));

        FitResult plain = Study.Fit(Decay, data, ["A", "k"]);
        FitResult tied = Study.Fit(Decay.With("equations", "y_t = -k/idle*y"), data, ["A", "k", "idle"]);
        FitResult idle = Study.Fit(Decay, data, ["A", "k", "idle"]);

        Assert.Empty(plain.Warnings);
        Assert.Contains("cannot tell k and idle apart: changing k by 1% and idle by 1%", Assert.Single(tied.Warnings));
        Assert.Equal(double.PositiveInfinity, tied["k"].StandardError);
        Assert.Equal(1, tied["A"].StandardError / plain["A"].StandardError, 1e-3);
        Assert.Contains("do not determine idle", Assert.Single(idle.Warnings));
        Assert.Equal(1, idle["idle"].Value);
    }

    [Fact]
    public void Steady_experiments_at_several_sizes_fit_together_and_a_coarse_grid_is_told()
    {
        double[] radii = [0.5, 1, 2, 3];
        var data = Measurements.FromColumns(
            ("R", radii),
            ("effectiveness", radii.Select((radius, i) => Pellet.Effectiveness(3 * radius) + 3e-4 * (i % 2 - 0.5))));

        FitResult fine = Study.Fit(Pellet.Problem.WithCells(400), data, ["k"]);
        FitResult coarse = Study.Fit(Pellet.Problem.WithCells(10), data, ["k"]);

        Assert.InRange(9, fine["k"].Interval.Low, fine["k"].Interval.High);
        Assert.Empty(fine.Warnings);
        Assert.Contains(coarse.Warnings, warning => warning.Contains("error of the grid"));
    }

    // The profile in a pellet is sinh(m r)/(r sinh m).
    [Fact]
    public void A_profile_of_a_field_is_fitted_to_an_accuracy()
    {
        double[] places = [.. Enumerable.Range(1, 40).Select(i => i / 41.0)];
        var data = Measurements.FromColumns(("r", places), ("c", places.Select(r => Math.Sinh(7 * r) / (r * Math.Sinh(7)))));

        FitResult fit = Study.Fit(Pellet.Problem.With("solver.accuracy", 1e-7), data, ["k"]);

        Assert.Equal(49, fit["k"].Value, 1e-4);
    }

    [Fact]
    public void The_example_is_fitted_by_the_command_that_comes_with_it()
    {
        using var scratch = new Scratch();
        string[] command =
            Tool.Json(0, "new", "tracer", "-o", scratch["mine.toml"]).GetProperty("command").GetString().Split(' ');

        JsonElement fit =
            Tool.Json(0, [.. command[1..^1], scratch["fit.svg"], "-o", scratch["fit.html"], "-o", scratch["fitted.toml"]]);

        // The data's header gives the true values.
        JsonElement found = fit.GetProperty("parameters");
        foreach ((string name, double truth) in new[] { ("v", 6e-5), ("D", 2.4e-7) })
        {
            double value = found.GetProperty(name).GetProperty("value").GetDouble();
            Assert.Equal(truth, value, 3 * found.GetProperty(name).GetProperty("standard_error").GetDouble());
            Assert.Equal(1, Problem.Load(scratch["fitted.toml"]).Parameters[name] / value, 1e-8);
        }
        Assert.Equal(0, fit.GetProperty("warnings").GetArrayLength());
        Assert.Contains("residual", File.ReadAllText(scratch["fit.svg"]));
        Assert.Contains("95% interval", File.ReadAllText(scratch["fit.html"]));
    }

    [Theory]
    [InlineData("parameters = { A = 2, k = 0.5} # both", "parameters = { A = 3, k = 1.25} # both")]
    [InlineData("[parameters]\nA = \"1 + 1\" # mg\nk = 5e-1", "[parameters]\nA = 3 # mg\nk = 1.25")]
    [InlineData("parameters.k = '''0.5'''\nparameters.A = 2_0#", "parameters.k = 1.25\nparameters.A = 3#")]
    public void The_fitted_file_differs_only_in_the_values(string before, string after)
    {
        const string Head = "# A decay\nequations = 'y_t = -k*y'\nscalars = ['y']\ninitial.y = 'A'\ntime.end = 1\n";

        Assert.Equal(Head + after, Adrift.Analysis.FittedFile.TextOf(Problem.Parse(Head + before).With("A", 3).With("k", 1.25)));
    }
}
