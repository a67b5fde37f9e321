using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>Lays out the ends of an axis's cells.</summary>
internal static class NodeSpacing
{
    public static double[] Points(AxisModel axis)
    {
        var points = new double[axis.CellCount + axis.Interfaces.Count + 1];
        int next = 0;
        Grading? grading = axis.Grading.Count > 0 ? new(axis.Breaks[0], axis.Breaks[^1], axis.Grading) : null;
        for (int piece = 0; piece < axis.Cells.Count; piece++)
        {
            double from = axis.Breaks[piece];
            double to = axis.Breaks[piece + 1];
            int cells = axis.Cells[piece];
            points[next++] = from;
            if (axis.Interfaces.Count > 0 && axis.Interfaces.Contains(from))
                points[next++] = from;
            for (int i = 1; i < cells; i++)
                points[next++] = axis.Cluster is { } cluster ? Clustered(cluster, from, to, (double)i / cells)
                    : grading is not null ? grading.Place(from, to, (double)i / cells)
                    : from + (to - from) * i / cells;
        }
        points[next] = axis.Breaks[^1];
        return points;
    }

    // Equal steps in asinh((x - at)/width): even within a width of the point, and growing geometrically beyond.
    private static double Clustered(Cluster cluster, double from, double to, double fraction)
    {
        double first = Math.Asinh((from - cluster.At) / cluster.Width);
        double last = Math.Asinh((to - cluster.At) / cluster.Width);
        return cluster.At + cluster.Width * Math.Sinh(first + fraction * (last - first));
    }
}
