using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Results;

/// <summary>Makes a result's outline of the cut cells.</summary>
internal static class OutlineTracer
{
    /// <summary>Null if no edge cuts the grid.</summary>
    public static Outline? Of(Grid grid, Coordinates box)
    {
        if (grid.Cut is not { Cells.Count: > 0 } cut)
            return null;
        var inside = new bool[cut.Places.Length];
        for (int node = 0; node < inside.Length; node++)
            inside[node] = cut.Places[node] != NodePlace.Outside;
        var areas = new double[cut.Shapes.Count];
        foreach (EdgePiece piece in cut.Cells.SelectMany(cell => cell.Pieces))
            areas[piece.Shape] += grid.Measures.SolidAngle * piece.Area;
        return new Outline(box, inside, () => Points(grid, cut), () => Shares(grid, cut))
        {
            Volume = grid.Measures.SolidAngle * cut.Volume,
            Edges = [.. cut.Shapes.Select((shape, number) => (shape.Name, areas[number]))],
        };
    }

    private static double[][] Points(Grid grid, CutGrid cut)
    {
        List<Point[]> facets = [.. cut.Cells.SelectMany(cell => cell.Facets).Select(facet => InBox(grid, facet.Corners))];
        List<Point[]> runs = grid.Dimensions switch
        {
            1 => Stretches(grid.Axes[0], facets),
            2 => Sections.Of(facets, normal: 2, place: 0, fromAbove: true),
            _ => facets,
        };
        var points = new double[grid.Dimensions][];
        for (int axis = 0; axis < points.Length; axis++)
        {
            points[axis] = new double[runs.Sum(run => run.Length + 1)];
            int at = 0;
            foreach (Point[] run in runs)
            {
                foreach (Point point in run)
                    points[axis][at++] = point[axis];
                points[axis][at++] = double.NaN;
            }
        }
        return points;
    }

    /// <summary>The first cell of a periodic axis reaches below its start, and that half is shown at its end.</summary>
    private static Point[] InBox(Grid grid, Point[] corners)
    {
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            Axis along = grid.Axes[axis];
            if (!along.Periodic || corners.Any(corner => corner[axis] > along.From))
                continue;
            if (corners.Any(corner => corner[axis] < along.From) || NormalOf(corners)[axis] > 0)
                corners = Array.ConvertAll(corners, corner => corner.With(axis, along.To + (corner[axis] - along.From)));
        }
        return corners;
    }

    private static Point NormalOf(Point[] corners) => PolygonMeasures.Of(corners, corners[0], 0).PlainVector;

    private static List<Point[]> Stretches(Axis axis, List<Point[]> facets)
    {
        var stretches = new List<Point[]>();
        double? start = axis.From;
        foreach (Point[] facet in facets.OrderBy(facet => facet[0].X))
        {
            bool isEnd = NormalOf(facet).X > 0;
            if (isEnd && start is { } from)
                stretches.Add([Point.Along(0, from), Point.Along(0, facet[0].X)]);
            start = isEnd ? null : facet[0].X;
        }
        if (start is { } last)
            stretches.Add([Point.Along(0, last), Point.Along(0, axis.To)]);
        return stretches;
    }

    /// <summary>A cell whose node is outside gives its volume to the inside nodes nearest to it.</summary>
    private static Dictionary<long, double> Shares(Grid grid, CutGrid cut)
    {
        var shares = new Dictionary<long, double>();
        foreach (CutCell cell in cut.Cells.Where(cell => cell.Place != NodePlace.Outside))
            shares[grid.NumberOf(cell.Node)] = cell.Fraction;
        foreach (CutCell cell in cut.Cells.Where(cell => cell.Place == NodePlace.Outside))
        {
            List<Offset> heirs = NearestInside(grid, cut, cell.Node);
            foreach (Offset heir in heirs)
            {
                long number = grid.NumberOf(heir);
                double share = cell.Volume / heirs.Count / DualCell.Of(grid, heir).Whole.Measure;
                shares[number] = shares.GetValueOrDefault(number, 1) + share;
            }
        }
        return shares;
    }

    /// <summary>By the fewest steps through cut cells. There are none for an island that holds no node.</summary>
    private static List<Offset> NearestInside(Grid grid, CutGrid cut, Offset start)
    {
        HashSet<Offset> seen = [start];
        List<Offset> front = [start];
        while (front.Count > 0)
        {
            List<Offset> next = [.. front.SelectMany(grid.Neighbours).Where(seen.Add)];
            List<Offset> found = next.FindAll(node => cut.PlaceOf(node) != NodePlace.Outside);
            if (found.Count > 0)
                return found;
            front = next.FindAll(node => cut.CellAt(node) is not null);
        }
        return [];
    }
}
