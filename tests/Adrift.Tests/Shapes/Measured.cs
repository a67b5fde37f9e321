using Adrift.Grids;

namespace Adrift.Tests.Shapes;

/// <summary>Grids with shapes, and sums over their cut cells.</summary>
internal static class Measured
{
    public static string Square(int cells) => Axis("x", cells) + Axis("y", cells);

    public static string Cube(int cells) => Square(cells) + Axis("z", cells);

    public static string Axis(string name, int cells) =>
        FormattableString.Invariant($"{name} = {{ from = -1, to = 1, cells = {cells} }}\n");

    public static string Shape(FormattableString condition, string name = "s") =>
        $"shape.{name} = \"{FormattableString.Invariant(condition)}\"\n";

    public static Problem ProblemOn(string domain) =>
        Problem.Parse($"equations = \"u_t = -u\"\ninitial.u = 1\ntime.end = 1\n[domain]\n{domain}");

    public static Grid GridOf(string domain) => Grid.Of(ProblemOn(domain).Model);

    public static CutGrid CutOf(string domain) => GridOf(domain).Cut!;

    public static double EdgeArea(this CutGrid cut, int shape = 0) =>
        cut.Cells.SelectMany(cell => cell.Pieces).Where(piece => piece.Shape == shape).Sum(piece => piece.Area);
}
