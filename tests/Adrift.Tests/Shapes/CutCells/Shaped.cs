using Adrift.Tests.Space;
using static System.FormattableString;

namespace Adrift.Tests.Shapes;

/// <summary>Problems on shapes in a box from -1.2 to 1.2.</summary>
internal static class Shaped
{
    public const string Disc = "shape.rim = \"(x - 0.013)^2 + (y - 0.03)^2 < 1\"";

    public static Problem In(string shapes, string text, int cells = 32, string axes = "xy") => Problem.Parse(
        $"{text}\n[domain]\n{shapes}\n"
        + string.Concat(axes.Select(axis => Invariant($"{axis} = {{ from = -1.2, to = 1.2, cells = {cells} }}\n"))));

    public static Solution Solve(string shapes, string text, int cells = 32, string axes = "xy") =>
        Solved.Run(In(shapes, text, cells, axes));

    public static double Last(this Solution solution, string number) => solution.Final.Number(number);

    /// <summary>The order at which the observed number "error" falls between two grids.</summary>
    public static double Order(Problem problem, int coarse, int fine) =>
        Math.Log(Solved.Run(problem.WithCells(coarse)).Last("error") / Solved.Run(problem.WithCells(fine)).Last("error"))
        / Math.Log((double)fine / coarse);
}
