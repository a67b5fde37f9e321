using Adrift.Grids;

namespace Adrift.Results;

/// <summary>The lines in which a plane meets an edge.</summary>
internal static class Sections
{
    /// <summary>Lines in the plane's two axes, with the domain on the left. A closed one ends at its start.</summary>
    /// <param name="facets">The edge's polygons.</param>
    /// <param name="normal">The axis across the plane.</param>
    /// <param name="place">The plane's coordinate.</param>
    /// <param name="fromAbove">Whether it is the limit of planes above the place, and not of those below.</param>
    public static List<Point[]> Of(IEnumerable<Point[]> facets, int normal, double place, bool fromAbove)
    {
        var segments = new List<(Point From, Point To)>();
        foreach (Point[] facet in facets)
        {
            int start = 0;
            while (start < facet.Length && !IsAbove(facet[start]))
                start++;
            Point down = default;
            for (int i = 0; i < facet.Length && start < facet.Length; i++)
            {
                Point from = facet[(start + i) % facet.Length];
                Point to = facet[(start + i + 1) % facet.Length];
                if (IsAbove(from) == IsAbove(to))
                    continue;
                Point crossing = InPlane(from, to, normal, place);
                if (IsAbove(from))
                    down = crossing;
                else if (crossing != down)
                    segments.Add(normal == 1 ? (crossing, down) : (down, crossing));
            }
        }
        return Joined(segments);

        bool IsAbove(Point point) => fromAbove ? point[normal] > place : point[normal] >= place;
    }

    private static Point InPlane(Point a, Point b, int normal, double place)
    {
        Point point = b[normal] == place ? b : a + (place - a[normal]) / (b[normal] - a[normal]) * (b - a);
        return new Point(normal == 0 ? point.Y : point.X, normal == 2 ? point.Y : point.Z, 0);
    }

    private static List<Point[]> Joined(List<(Point From, Point To)> segments)
    {
        var onward = new Dictionary<Point, Stack<Point>>();
        foreach ((Point from, Point to) in segments)
        {
            onward.TryAdd(from, []);
            onward[from].Push(to);
        }

        // Open lines first, from their starts.
        HashSet<Point> ends = [.. segments.Select(segment => segment.To)];
        var lines = new List<Point[]>();
        foreach (Point start in segments.Select(segment => segment.From).OrderBy(ends.Contains))
        {
            List<Point> line = [start];
            while (onward.TryGetValue(line[^1], out Stack<Point>? choices) && choices.TryPop(out Point next))
                line.Add(next);
            if (line.Count > 1)
                lines.Add([.. line]);
        }
        return lines;
    }
}
