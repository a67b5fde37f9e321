using Adrift.Tests.Cli;
using Adrift.Tests.Support;

namespace Adrift.Tests.Shapes;

/// <summary>The examples with shapes, as `adrift new` writes them.</summary>
public sealed class ShapeExampleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // Along a thin fin with a cooled tip, the excess over the air is as cosh(m s) + h/(m k) sinh(m s), at a distance s from the
    // tip, where m² = 2h/(k thickness).
    [Fact]
    public void The_heat_sink_loses_what_it_gains_and_its_fins_are_those_of_the_textbooks()
    {
        Solution solution = Solve(Written("heat-sink"));
        double m = Math.Sqrt(2 * 60 / (200 * 0.002));
        double Excess(double s) => solution.Final.At("T", 0.012, 0.05 - s) - 20;

        Assert.Equal(solution.Series("power").Final, solution.Series("cooling").Final, 1e-2);
        Assert.Equal(Math.Cosh(m * 0.03) + 60 / (m * 200) * Math.Sinh(m * 0.03), Excess(0.03) / Excess(0), 2e-4);

        // Chords of length c miss π c²/6 of the pipe.
        double area = 0.058 * 0.014 + 8 * 0.002 * 0.036 - Math.PI * 16e-6;
        Assert.Equal(area, solution.Coordinates.Outline.Volume, Math.PI * 8e-8 / 6);
    }

    // Shoup and Szabo's fit is good to 0.6%, with τ = 4Dt/a².
    [Fact]
    public void The_microdisc_settles_at_Saitos_current()
    {
        ObservedSeries current = Solve(Written("microdisc")).Series("current");
        const double Saito = 1e9 * 4 * 96485.33 * 1e-9 * 5e-6;

        Assert.Equal(Saito, current.Final, 0.003 * Saito);
        foreach (double t in (double[])[0.001, 0.01, 0.1, 1])
        {
            double root = Math.Sqrt(4 * 1e-9 * t / 25e-12);
            double fit = Saito * (0.7854 + 0.8862 / root + 0.2146 * Math.Exp(-0.7823 / root));
            Assert.Equal(fit, current.At(t), 0.01 * fit);
        }
    }

    // Within closed walls a steady pattern has the mean alpha + beta. Waves grow where 20 q⁴ - 15 q² + 1 < 0, with q in units of
    // √(k/Da), and fastest near q² = 0.3. The picture's dark pixels add up to 65.49 mm².
    [Fact]
    public void The_fish_has_the_area_of_its_picture_and_Turings_spots()
    {
        Solution solution = Solve(Written("fish")
            .With("observe.square", "1e-8*average(a_x^2 + a_y^2)/(average(a^2) - average(a)^2)"));

        Assert.Equal(65.49e-6, solution.Coordinates.Outline.Volume, 0.05e-6);
        Assert.Equal(1, solution.Series("mean").Final, 5e-3);
        Assert.InRange(solution.Series("square").Final, 0.2, 0.45);
        Assert.InRange(solution.Summary.Fields[0].Max, 2, 4);
    }

    private static Solution Solve(Problem problem)
    {
        Solution solution = Solver.Solve(problem, new() { Threads = 1 });
        Assert.Empty(solution.Summary.Warnings);
        return solution;
    }

    private Problem Written(string name)
    {
        Tool.Json(0, "new", name, "--out", scratch["mine.toml"]);
        return Problem.Load(scratch["mine.toml"]);
    }
}
