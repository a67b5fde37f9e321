using Adrift.Formats;
using Adrift.Messages;
using static System.FormattableString;

namespace Adrift.Problems;

/// <summary>Reads <c>[domain]</c>.</summary>
internal sealed class DomainReader
{
    public const string Remedy = $"[domain] with an axis such as {Example}";

    private const string Example = "x = { from = 0, to = 1, cells = 100 }";
    private const int FewestCells = 2;

    // What an axis or a piece with no count starts from, in the search for an accuracy.
    private const int StartingCells = 32;

    private readonly Entry domain;

    /// <summary>Finds the geometry and the axes' names, which formulas need before any number can be read.</summary>
    /// <param name="root">The problem's top table.</param>
    /// <param name="mayBeAbsent">Whether the problem may have scalars alone.</param>
    public DomainReader(Entry root, bool mayBeAbsent = false)
    {
        if (root["domain"] is null && root["scalars"] is { AsList.Count: > 0 } scalars)
        {
            domain = mayBeAbsent ? root : throw scalars.KeyFault(
                "The problem has scalars alone and no domain, so it has no cells.", "Leave out the count of cells.");
            Names = [];
            return;
        }
        domain = root.Required("domain", Remedy);
        if (domain.Kind != EntryKind.Table)
            domain.Only(Keys.Domain);
        Geometry = (Geometry)(domain["geometry"]?.AsChoice("cartesian", "cylindrical", "spherical") ?? 0);
        Names = AxisNames.Read(domain, Geometry);
        string first = Geometry == Geometry.Cartesian ? "x" : "r";
        if (Names.Length == 0 || (Geometry != Geometry.Cartesian && Names[0] == "z"))
            domain.Required(first, first + Example[1..]);
        if (domain["shape"] is { } shapes)
            ShapeNames = ShapeReader.Names(shapes, Names);
    }

    public Geometry Geometry { get; }

    public string[] Names { get; }

    /// <summary>The shapes' names, in the file's order.</summary>
    public string[] ShapeNames { get; } = [];

    public bool Exists => Names.Length > 0;

    /// <summary>Whether some axis leaves its cells to be chosen.</summary>
    public bool LacksCells => Array.Exists(Names, name => (domain[name]!["cells"] ?? domain[name]!["nodes"]) is null);

    /// <summary>The axes. Scalars alone get a ring of four nodes, which has no walls and over which sums are exact.</summary>
    public AxisModel[] Read(Formulas formulas) => Exists
        ? Array.ConvertAll(Names, name => Axis(domain[name]!.Only(Keys.Axis), formulas, IsRadius(name)))
        : [new AxisModel("x", [0, 1], [4], Periodic: true)];

    public ShapeModel[] ReadShapes(Formulas formulas) =>
        ShapeNames.Length == 0 ? [] : [.. domain["shape"]!.Items.Select(shape => ShapeReader.Read(shape, formulas))];

    private bool IsRadius(string name) => Geometry != Geometry.Cartesian && name == Names[0];

    private static AxisModel Axis(Entry axis, Formulas formulas, bool isRadius)
    {
        (double[] breaks, int[] cells) = axis["nodes"] is { } nodes ? Listed(axis, nodes, formulas)
            : axis["breaks"] is { } pieces ? Piecewise(axis, pieces, formulas)
            : Plain(axis, formulas);
        var model =
            new AxisModel(axis.Name, breaks, cells, axis["periodic"]?.AsBoolean() ?? false, ClusterOf(axis, breaks, formulas))
            {
                Grading = GradingReader.Read(axis, breaks, formulas),
            };
        int fewest = FewestCells + (model.Periodic ? 1 : 0);
        if (model.CellCount < fewest)
            throw (axis["cells"] ?? axis).Fault($"{axis.Key} has too few cells.", Invariant($"Give it at least {fewest}."));
        if (isRadius && model.Periodic)
            throw axis["periodic"]!.Fault("A radius cannot be periodic.", "Remove periodic, or use a Cartesian axis.");
        if (isRadius && breaks[0] < 0)
        {
            throw axis.Fault($"{axis.Name} starts at {Wording.Number(breaks[0])}, and a radius cannot be negative.",
                "Start it at 0 or above.");
        }
        RequireDistinctNodes(axis, breaks, cells);
        return model;
    }

    private static (double[], int[]) Plain(Entry axis, Formulas formulas)
    {
        double from = formulas.Number(axis.Required("from", $"it, as in {Example}"));
        Entry end = axis.Required("to", $"it, as in {Example}");
        double to = formulas.Number(end);
        return to > from
            ? ([from, to], [axis["cells"] is { } cells ? (int)formulas.Count(cells, int.MaxValue) : StartingCells])
            : throw end.Expected($"above from = {Wording.Number(from, 15)}", "Put the lower end first.");
    }

    private static (double[], int[]) Piecewise(Entry axis, Entry pieces, Formulas formulas)
    {
        Exclude(axis, pieces, "from", "to", "cluster");
        double[] breaks = Rising(pieces, formulas);
        var cells = new int[breaks.Length - 1];
        Array.Fill(cells, StartingCells);
        if (axis["cells"] is not { } counts)
            return (breaks, cells);
        if (counts.AsList.Count != cells.Length)
        {
            throw counts.Fault(Invariant($"The breaks make {cells.Length} pieces, but cells has {counts.AsList.Count}."),
                "Give a count for each piece, as in breaks = [0, 0.4, 1], cells = [20, 10].");
        }
        for (int piece = 0; piece < cells.Length; piece++)
            cells[piece] = (int)formulas.Count(counts.AsList[piece], int.MaxValue);
        return (breaks, cells);
    }

    private static (double[], int[]) Listed(Entry axis, Entry nodes, Formulas formulas)
    {
        Exclude(axis, nodes, "from", "to", "cells", "breaks", "cluster");
        double[] breaks = Rising(nodes, formulas);
        var cells = new int[breaks.Length - 1];
        for (int piece = 0; piece < cells.Length; piece++)
            cells[piece] = 1;
        return (breaks, cells);
    }

    private static void Exclude(Entry axis, Entry given, params string[] others)
    {
        foreach (string name in others)
        {
            if (axis[name] is { } other)
                throw other.KeyFault($"{axis.Key} has {given.Name}, so {name} would have no effect.", "Remove one of the two.");
        }
    }

    private static double[] Rising(Entry list, Formulas formulas)
    {
        double[] points = formulas.Numbers(list);
        if (points.Length < 2)
        {
            throw list.Fault($"{list.Key} needs at least two points.",
                $"List them with both ends, as in {list.Name} = [0, 0.4, 1].");
        }
        for (int i = 1; i < points.Length; i++)
        {
            if (points[i] <= points[i - 1])
            {
                throw (list.Kind == EntryKind.List ? list.Items[i] : list).Fault(
                    $"{list.Key} must rise, but {Wording.Number(points[i], 15)} follows {Wording.Number(points[i - 1], 15)}.",
                    "Sort them, and remove repeats.");
            }
        }
        return points;
    }

    private static Cluster? ClusterOf(Entry axis, double[] breaks, Formulas formulas)
    {
        const string Both = "it, as in cluster = { at = 0.3, width = 0.05 }";
        if (axis["cluster"]?.Only(Keys.Cluster) is not { } cluster)
            return null;
        double at = formulas.Number(cluster.Required("at", Both));
        double slack = 1e-12 * (breaks[1] - breaks[0]);
        return at >= breaks[0] - slack && at <= breaks[1] + slack
            ? new Cluster(Math.Clamp(at, breaks[0], breaks[1]), formulas.Positive(cluster.Required("width", Both)))
            : throw cluster["at"]!.Expected($"from {Wording.Number(breaks[0])} to {Wording.Number(breaks[1])}",
                "Give a point on the axis.");
    }

    private static void RequireDistinctNodes(Entry axis, double[] breaks, int[] cells)
    {
        for (int piece = 0; piece < cells.Length; piece++)
        {
            double spacing = (breaks[piece + 1] - breaks[piece]) / cells[piece];
            if (spacing is < 1e-70 or > 1e70 || spacing < 1e-14 * Math.Max(Math.Abs(breaks[piece]), Math.Abs(breaks[piece + 1])))
            {
                throw axis.Fault($"{axis.Key} has a spacing of {Wording.Number(spacing)}, which doubles cannot resolve.",
                    "Measure it from a nearer origin, or in other units.");
            }
        }
    }
}
