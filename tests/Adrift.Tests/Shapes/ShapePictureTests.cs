using Adrift.Plots.Drawing;
using Adrift.Plots.Pictures;
using Adrift.Plots.Recording;
using Adrift.Problems;
using Adrift.Tests.Plots;
using Adrift.Tests.Support;
using SkiaSharp;
using static Adrift.Tests.Shapes.Measured;

namespace Adrift.Tests.Shapes;

public sealed class ShapePictureTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // On 10 cells a staircase would be wrong by 0.1, and the samples lie 0.03 from the edge.
    [Theory]
    [InlineData(2, 10)]
    [InlineData(3, 10)]
    [InlineData(2, 1100)]
    public void Colour_runs_up_to_the_true_edge_and_no_further(int dimensions, int cells)
    {
        string domain = dimensions == 2
            ? Square(cells) + Shape($"x^2 + y^2 < 0.7")
            : Cube(cells) + Shape($"x^2 + y^2 + z^2 < 0.7");
        Painting painting = Paint(Sampled.On(domain, at => 2 + at.X + at.Y + at.Z), new PlotOptions());

        HashSet<SKColor> colours = [.. Colours.Sequential.Select(colour => colour.ToSKColor())];
        for (int panel = 0; panel < painting.Areas.Length; panel++)
        {
            for (double angle = 0; angle < Math.Tau; angle += 0.1)
            {
                SKColor At(double radius) =>
                    painting.At(panel, 0.5 + 0.5 * radius * Math.Cos(angle), 0.5 + 0.5 * radius * Math.Sin(angle));
                Assert.Equal(SKColors.White, At(Math.Sqrt(0.7) + 0.03));
                Assert.Contains(At(Math.Sqrt(0.7) - 0.03), colours);
            }
        }
        Assert.DoesNotContain(painting.Texts, text => text.Contains("grey", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("x^2 + y^2 > 0.3")]
    [InlineData("x^2 + y^2 > 1.2")]
    [InlineData("x^2 + y^2 < 1.2 and abs(x - 0.1) > 0.13")]
    [InlineData("x^2 + y^2 <= 1")]
    [InlineData("x*y > 0")]
    [InlineData("sin(7*x)*cos(5*y) < 0.3")]
    [InlineData("x < 0 or y < 0")]
    public void The_cutout_is_the_shape(string condition)
    {
        var random = new Random(5);
        string ring = "x = { from = -1, to = 1, cells = 30, periodic = true }\n" + Axis("y", 30);
        foreach (string axes in (string[])[Square(30), ring, Square(30) + Axis("z", 2)])
        {
            Problem problem = ProblemOn(axes + Shape($"{condition}"));
            Clause shape = ClauseBuilder.Of(problem.Model.Shapes)[0];
            Outline outline = new Coordinates(Grids.Grid.Of(problem.Model)).Outline;
            Cutout cutout = Cutout.Of(outline, [.. outline.Runs()], normal: 2, place: 1);
            int wrong = Enumerable.Range(0, 500)
                .Select(_ => new[] { 2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1, 0 })
                .Count(at => shape.HoldsAt(at) != cutout.Contains(at[0], at[1]));
            Assert.InRange(wrong, 0, 3);
        }
    }

    [Fact]
    public void A_slice_along_a_flat_wall_shows_it_and_one_beyond_is_blank()
    {
        Outline outline = new Coordinates(GridOf(Cube(10) + Shape($"z < 0 and x^2 + y^2 < 0.5"))).Outline;
        bool Shows(double z, double x) => Cutout.Of(outline, [.. outline.Runs()], normal: 2, z).Contains(x, 0.01);

        Assert.True(Shows(0, 0.6) && Shows(-1, 0.6));
        Assert.False(Shows(0, 0.8) || Shows(0.2, 0) || Shows(1, 0));
    }

    [InstalledFact("chromium")]
    public void The_report_is_blank_outside_and_says_so()
    {
        Sampled.On(Square(10) + Shape($"x^2 + y^2 < 0.7"), at => 2 + at.X).SavePlot(scratch["a.html"], new() { Contours = 4 });

        var seen = Browser.Drive(scratch["a.html"], """
            await wait(200);
            const chart = charts.view;
            const alpha = radius => chart.pen.getImageData(
              chart.px(radius * 0.8) * devicePixelRatio, chart.py(radius * 0.6) * devicePixelRatio, 1, 1).data[3];
            seen.alphas = [alpha(0.81), alpha(0.87)].join();
            seen.outside = point("view", 0.1, 0.1);
            seen.inside = point("view", 0.5, 0.5);
            """);

        Assert.Equal("255,0", seen["alphas"]);
        Assert.EndsWith("is outside the domain", seen["outside"]);
        Assert.StartsWith("u = 2 at", seen["inside"]);
    }

    private static Painting Paint(Solution solution, PlotOptions options)
    {
        var run = new RunInfo(solution.Coordinates, solution.Names);
        var selection = new Selection(run, options, Picture.MostFields, withComponents: false);
        var recorder = new Recorder(run, selection, Picture.SamplingFor(run, 1, 1, animated: false, options), only: null);
        recorder.Replay(solution, withTotals: false);
        return new Painting(new Picture(recorder.Finish(null)).Still());
    }
}
