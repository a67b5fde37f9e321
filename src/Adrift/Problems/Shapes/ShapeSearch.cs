using System.Runtime.CompilerServices;
using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>Looks for places where a condition holds, by halving the boxes in which it may. It needs no grid.</summary>
internal static class ShapeSearch
{
    // A side is met if the domain covers about 2^-14 of its length, which a disc that only touches it does not.
    private const int HalvingsOfSide = 14;
    private const int BoxesOfSide = 100_000;
    private const double Inset = 1e-12;

    // A grid takes a wall within 1e-9 of a cell from a side for that side. Only a long wall counts, which no tangent is.
    private const int HalvingsOfWall = 7;
    private const double WallInset = 1e-9;

    private static readonly ConditionalWeakTable<Model, bool[]> Reached = [];

    /// <summary>Whether the domain has an area on a side of the box.</summary>
    public static bool Reaches(this Model model, Side side) =>
        model.Shapes.Count == 0 || Reached.GetValue(model, SidesReached)[side.Index];

    /// <summary>A place in a part of the box where a clause holds, widest parts first; null if none was found.</summary>
    /// <param name="clause">The condition.</param>
    /// <param name="box">Where to look. It may be flat along some axes.</param>
    /// <param name="halvings">How often the box may be halved along each axis.</param>
    /// <param name="budget">How many more boxes may be looked at.</param>
    public static double[]? Find(Clause clause, Interval[] box, int halvings, ref int budget)
    {
        int[] axes = [.. Enumerable.Range(0, box.Length).Where(axis => !box[axis].IsPoint)];
        var open = new Queue<Part>([new Part(clause, box, 0)]);
        while (budget-- > 0 && open.TryDequeue(out Part? part))
        {
            Clause left = part.Clause.Within(part.Box);
            if (left == Clause.False)
                continue;

            // Two places, so that a line or a point does not pass for a region.
            double[] place = PlaceIn(part.Box, 0.3183);
            if (left.HoldsAt(place) && left.HoldsAt(PlaceIn(part.Box, 0.7071)))
                return place;
            if (part.Cuts >= halvings * axes.Length)
                continue;
            int axis = axes[part.Cuts % axes.Length];
            (double low, double high) = part.Box[axis];
            foreach (Interval half in (Interval[])[new(low, 0.5 * (low + high)), new(0.5 * (low + high), high)])
            {
                Interval[] smaller = [.. part.Box];
                smaller[axis] = half;
                open.Enqueue(new Part(left, smaller, part.Cuts + 1));
            }
        }
        return null;
    }

    private static bool[] SidesReached(Model model)
    {
        Clause domain = Clause.And(ClauseBuilder.Of(model.Shapes));
        var reached = new bool[6];
        for (int index = 0; index < 2 * model.Axes.Count; index++)
        {
            Side side = Side.FromIndex(index);
            reached[index] = HoldsBeside(side, Inset, HalvingsOfSide) || HoldsBeside(side, WallInset, HalvingsOfWall);
        }
        return reached;

        // Just inside, so that x > 0 and x >= 0 are alike in a box that starts at 0.
        bool HoldsBeside(Side side, double share, int halvings)
        {
            Interval[] box = [.. model.Axes.Select(axis => new Interval(axis.Breaks[0], axis.Breaks[^1]))];
            Interval across = box[side.Axis];
            double inset = Math.Max(share * across.Width, 2e-14 * across.Magnitude);
            box[side.Axis] = side.IsMax ? across.High - inset : across.Low + inset;
            int budget = BoxesOfSide;
            return Find(domain, box, halvings, ref budget) is not null;
        }
    }

    private static double[] PlaceIn(Interval[] box, double fraction) =>
        Array.ConvertAll(box, range => range.Low + fraction * range.Width);

    private sealed record Part(Clause Clause, Interval[] Box, int Cuts);
}
