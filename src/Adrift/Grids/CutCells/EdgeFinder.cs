using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>
/// Moves points from the facets, which are chords, onto the true edge. They end just inside it, so that a formula which has no
/// value outside can be taken there.
/// </summary>
internal sealed class EdgeFinder(Grid grid, IReadOnlyList<ShapeModel> shapes)
{
    private const int Bisections = 30;

    // In cells: a chord that lies further from its edge than this belongs to another one.
    private const double Furthest = 0.3;
    private const double Nearest = 1e-10;
    private readonly Evaluator[] tests = [.. shapes.Select(shape => new Evaluator(shape.Inside))];

    /// <summary>The same point on a periodic axis's own stretch, or the nearest within the box.</summary>
    public Point InBox(Point place)
    {
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            Axis along = grid.Axes[axis];
            if (place[axis] > along.From && place[axis] < along.To)
                continue;
            double turns = along.Periodic ? Math.Floor((place[axis] - along.From) / along.Length) : 0;
            place = place.With(axis, Math.Clamp(place[axis] - turns * along.Length, along.From, along.To));
        }
        return place;
    }

    public bool Contains(Point place)
    {
        place = InBox(place);
        foreach (Evaluator test in tests)
        {
            foreach (Evaluator.Input input in test.Inputs)
                test.Set(input, place[((Coordinate)input.Symbol).Axis]);
            if (!(Math.Abs(test.Run()) > 0))
                return false;
        }
        return true;
    }

    /// <summary>The point of the edge across from one that is near it; null if there is none.</summary>
    /// <param name="near">The point.</param>
    /// <param name="normal">The edge's outward normal.</param>
    /// <param name="width">The width of a cell along the normal.</param>
    public Point? Across(Point near, Point normal, double width)
    {
        bool isInside = Contains(near);
        foreach (double distance in (ReadOnlySpan<double>)[Nearest, 0.01, 0.07, Furthest])
        {
            Point other = near + (isInside ? distance : -distance) * width * normal;
            if (Contains(other) == isInside)
                continue;
            if (distance == Nearest)
                return isInside ? near : other;
            return isInside ? LastInside(near, other) : LastInside(other, near);
        }
        return null;
    }

    /// <summary>A point itself if it is inside, and otherwise the edge on the way to another.</summary>
    public Point Toward(Point place, Point inside) => Contains(place) || !Contains(inside) ? place : LastInside(inside, place);

    /// <summary>Whether a segment stays inside, as far as some points along it tell.</summary>
    public bool IsClear(Point from, Point to)
    {
        const int Samples = 64;
        for (int i = 1; i < Samples; i++)
        {
            if (!Contains(from + (double)i / Samples * (to - from)))
                return false;
        }
        return true;
    }

    private Point LastInside(Point inside, Point outside)
    {
        for (int i = 0; i < Bisections; i++)
        {
            Point middle = 0.5 * (inside + outside);
            if (Contains(middle))
                inside = middle;
            else
                outside = middle;
        }
        return inside;
    }
}
