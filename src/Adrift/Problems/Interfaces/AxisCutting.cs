using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Makes interfaces breaks of their axis, and shares a piece's cells among its layers.</summary>
internal static class AxisCutting
{
    // A one-sided slope reads two cells.
    public const int FewestCells = 2;

    // However thin, a layer gets this part of an equal share of the cells, since it may be what matters most.
    private const double LeastShare = 0.25;

    /// <summary>Whether two places on an axis differ only by rounding.</summary>
    public static bool AreOne(AxisModel axis, double a, double b) =>
        Math.Abs(a - b) <= 1e-13 * Math.Max(Math.Abs(axis.Breaks[0]), Math.Abs(axis.Breaks[^1]));

    /// <summary>A place, or the break that it differs from only by rounding.</summary>
    public static double Snapped(AxisModel axis, double place) =>
        axis.Breaks.FirstOrDefault(each => AreOne(axis, each, place), place);

    public static AxisModel At(AxisModel axis, List<InterfaceModel> planes)
    {
        if (planes.Count == 0)
            return axis;
        if (axis.IsListed && planes.Find(plane => !axis.Breaks.Contains(plane.Place)) is { } stray)
        {
            throw new ProblemException(stray.Where,
                $"The nodes of {axis.Name} are listed, and this interface is not one of them.",
                $"Add {Wording.Number(stray.Place, 15)} to the list, once.");
        }
        double[] places = [.. planes.Select(plane => plane.Place).Order()];
        List<double> breaks = [axis.Breaks[0]];
        var cells = new List<int>();
        for (int piece = 0; piece < axis.Cells.Count; piece++)
        {
            double from = axis.Breaks[piece];
            double to = axis.Breaks[piece + 1];
            double[] ends = [from, .. places.Where(place => place > from && place < to), to];
            breaks.AddRange(ends[1..]);
            cells.AddRange(ends.Length == 2 ? [axis.Cells[piece]] : Shared(axis, ends, axis.Cells[piece]));
        }
        AxisModel cut = axis with { Breaks = breaks, Cells = cells, Interfaces = places };
        foreach (InterfaceModel plane in planes)
            RequireRoom(cut, plane);
        return cut;
    }

    private static int[] Shared(AxisModel axis, double[] ends, int cells)
    {
        double[] shares = [.. ends.Zip(ends[1..], (from, to) => Stretched(axis, to) - Stretched(axis, from))];
        double least = LeastShare * shares.Average();
        shares = Array.ConvertAll(shares, share => Math.Max(share, least));
        var counts = new int[shares.Length];
        long given = 0;
        for (int layer = 0; layer < counts.Length; layer++)
        {
            counts[layer] = (int)Math.Max(FewestCells, Math.Round(cells * shares[..(layer + 1)].Sum() / shares.Sum()) - given);
            given += counts[layer];
        }
        return counts;
    }

    /// <summary>A coordinate in which the cells of one piece are equal.</summary>
    private static double Stretched(AxisModel axis, double place)
    {
        if (axis.Cluster is { } cluster)
            return Math.Asinh((place - cluster.At) / cluster.Width);
        double from = axis.Breaks[0];
        double to = axis.Breaks[^1];
        double even = Math.Max(0, 1 - axis.Grading.Sum(focus => focus.Share)) * (place - from) / (to - from);
        return even + axis.Grading.Sum(focus => focus.Share * Angle(focus, place) / (Angle(focus, to) - Angle(focus, from)));

        static double Angle(Focus focus, double place) => Math.Asinh((place - focus.At) / focus.Width);
    }

    private static void RequireRoom(AxisModel axis, InterfaceModel plane)
    {
        long CellsBelow(double place) => axis.Cells.Where((_, piece) => axis.Breaks[piece] < place).Sum(cells => (long)cells);
        long own = CellsBelow(plane.Place);
        IEnumerable<double> others = axis.Interfaces.Where(place => place != plane.Place).Append(axis.Breaks[0]);
        if (others.Append(axis.Breaks[^1]).Any(place => Math.Abs(CellsBelow(place) - own) < FewestCells))
        {
            throw new ProblemException(plane.Where, "A layer beside this interface has only one cell.",
                $"Give each layer of {axis.Name} at least {FewestCells}.");
        }
    }
}
