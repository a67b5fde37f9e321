using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Results;

/// <summary>A point of an edge, and the outward normal there.</summary>
internal readonly record struct EdgePoint(Point Place, Point Normal);

/// <summary>An outline's facets, sorted into the cells between the nodes, to find what lies near a place.</summary>
internal sealed class EdgeMesh
{
    // A facet is a chord of a curved edge, which lies beyond it by less than this part of a cell.
    private const double Bulge = 0.05;

    private readonly Outline outline;
    private readonly IReadOnlyList<GridAxis> axes;
    private readonly Dictionary<Offset, List<(Point[] Corners, Point Normal)>> cells = [];

    public EdgeMesh(Outline outline)
    {
        this.outline = outline;
        axes = outline.Box.Axes;
        foreach (Point[] run in outline.Runs())
        {
            if (axes.Count == 1)
            {
                Add([run[0]], Point.Along(0, -1));
                Add([run[^1]], Point.Along(0, 1));
            }
            for (int i = 1; i < run.Length && axes.Count == 2; i++)
                Add([run[i - 1], run[i]], new Point(run[i].Y - run[i - 1].Y, run[i - 1].X - run[i].X, 0));
            if (axes.Count == 3)
                Add(run, PolygonMeasures.Of(run, run[0], 0).PlainVector);
        }
    }

    /// <summary>The step from a cell's lowest node to its highest.</summary>
    public Offset Diagonal => Diagonals(1);

    public Offset Diagonals(int count) => new(count, axes.Count > 1 ? count : 0, axes.Count > 2 ? count : 0);

    /// <summary>The lowest node of the cell between the nodes that holds a place, or that is nearest to it.</summary>
    public Offset CellOf(Point place)
    {
        Offset cell = default;
        for (int axis = 0; axis < axes.Count; axis++)
        {
            int found = axes[axis].Nodes.BinarySearch(place[axis]);
            int last = axes[axis].Count - (axes[axis].Periodic ? 1 : 2);
            cell = cell.Moved(axis, Math.Clamp(found >= 0 ? found : ~found - 1, 0, last));
        }
        return cell;
    }

    /// <summary>Whether a place in the box is in the domain or on its edge.</summary>
    public bool Contains(Point place)
    {
        Offset cell = CellOf(place);
        List<EdgePoint> near = Near(place, cell + Diagonals(-1), cell + Diagonal);
        if (near.Count == 0)
            return outline.Has(cell);

        // At a corner several facets are equally near, and the one that faces the place most squarely knows its side.
        double least = (near[0].Place - place).Length;
        EdgePoint nearest = near.TakeWhile(point => (point.Place - place).Length <= least * (1 + 1e-9))
            .MaxBy(point => Math.Abs((place - point.Place).Dot(point.Normal)));
        return (place - nearest.Place).Dot(nearest.Normal) <= 0 || InCells(place - nearest.Place, cell) <= Bulge;
    }

    /// <summary>The point nearest to a place of each facet in a block of cells, the nearest first.</summary>
    public List<EdgePoint> Near(Point place, Offset first, Offset last)
    {
        var found = new List<EdgePoint>();
        foreach (Offset cell in EdgeFit.Block(first, last))
        {
            if (outline.Real(cell) is not { } real || !cells.TryGetValue(real, out List<(Point[], Point)>? facets))
                continue;
            Point shift = outline.PlaceOf(cell) - outline.PlaceOf(real);
            foreach ((Point[] corners, Point normal) in facets)
                found.Add(new EdgePoint(NearestOn(corners, normal, place - shift) + shift, normal));
        }
        return [.. found.OrderBy(point => (point.Place - place).Length)];
    }

    /// <summary>A displacement's length in units of a cell's sides.</summary>
    private double InCells(Point displacement, Offset cell)
    {
        Point width = outline.PlaceOf(cell + Diagonal) - outline.PlaceOf(cell);
        Point scaled = default;
        for (int axis = 0; axis < axes.Count; axis++)
            scaled = scaled.With(axis, displacement[axis] / width[axis]);
        return scaled.Length;
    }

    private static Point NearestOn(Point[] corners, Point normal, Point place)
    {
        Point nearest = corners[0];
        bool isOver = corners.Length > 2;
        Point from = corners[^1];
        foreach (Point to in corners)
        {
            Point side = to - from;
            double square = side.Dot(side);
            Point foot = square > 0 ? from + Math.Clamp((place - from).Dot(side) / square, 0, 1) * side : from;
            if ((foot - place).Length < (nearest - place).Length)
                nearest = foot;
            isOver &= side.Cross(place - from).Dot(normal) >= 0;
            from = to;
        }
        return isOver ? place - (place - nearest).Dot(normal) * normal : nearest;
    }

    private void Add(Point[] corners, Point normal)
    {
        if (!(normal.Length > 0))
            return;
        Offset cell = CellOf(corners.Aggregate((a, b) => a + b) / corners.Length);
        cells.TryAdd(cell, []);
        cells[cell].Add((corners, normal / normal.Length));
    }
}
