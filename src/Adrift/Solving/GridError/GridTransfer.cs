using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Solving;

/// <summary>Carries a field to a coarser grid. It reads each row at most once and in order, as a gathered state needs.</summary>
internal sealed class GridTransfer
{
    private readonly AxisTransfer alongX;
    private readonly List<AxisTransfer.Share>?[] alongY, alongZ;
    private readonly int rows, planes;
    private readonly double[] line;

    private GridTransfer(int dimensions, Func<int, AxisTransfer> along)
    {
        alongX = along(0);
        AxisTransfer y = dimensions > 1 ? along(1) : AxisTransfer.Absent;
        AxisTransfer z = dimensions > 2 ? along(2) : AxisTransfer.Absent;
        alongY = y.Shares();
        alongZ = z.Shares();
        rows = y.TargetCount;
        planes = z.TargetCount;
        line = new double[alongX.TargetCount];
    }

    public delegate ReadOnlySpan<double> Rows(int y, int z);

    private Shaped? Shape { get; init; }

    /// <summary>Two orders better than a run's differences, from its own grid or a coarser one.</summary>
    public static GridTransfer Interpolating(Model model, Grid fine, Axis[] from, Axis[] to)
    {
        double[][] joints = CoarseGrid.Joints(model, fine.Axes);
        return new(from.Length, axis => AxisTransfer.Interpolating(from[axis], to[axis], fine.SpaceOrder + 2, joints[axis]))
        {
            Shape = model.Shapes.Count == 0 ? null : new Shaped(new EdgeFinder(fine, model.Shapes), from, to, joints),
        };
    }

    public static GridTransfer Averaging(Axis[] from, Axis[] to) =>
        new(from.Length, axis => AxisTransfer.Averaging(from[axis], to[axis]));

    /// <summary>Values are in z, y, x order. The result goes into an array of the right length, or a new one.</summary>
    public double[] Apply(double[] values, double[]? into = null)
    {
        double[] result = AlongAxes(RowsOf(values), into);
        Shape?.Complete(values, result);
        return result;
    }

    public double[] Apply(Rows source) => Shape is null ? AlongAxes(source, null) : Apply(Gathered(source));

    /// <summary>The means of the values that are not NaN, as they are outside a shape.</summary>
    public double[] ApplyToKnown(Rows source)
    {
        double[] values = Gathered(source);
        double[] weights = Apply(Array.ConvertAll(values, value => double.IsNaN(value) ? 0.0 : 1.0));
        double[] sums = Apply(Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value));
        for (int node = 0; node < sums.Length; node++)
            sums[node] = weights[node] > 0 ? sums[node] / weights[node] : double.NaN;
        return sums;
    }

    public Rows RowsOf(double[] values) =>
        (y, z) => values.AsSpan((z * alongY.Length + y) * alongX.SourceCount, alongX.SourceCount);

    private double[] Gathered(Rows source)
    {
        var values = new double[checked(alongX.SourceCount * alongY.Length * alongZ.Length)];
        for (int row = 0; row < alongY.Length * alongZ.Length; row++)
            source(row % alongY.Length, row / alongY.Length).CopyTo(values.AsSpan(row * alongX.SourceCount));
        return values;
    }

    private double[] AlongAxes(Rows source, double[]? into)
    {
        if (into is not null)
            Array.Clear(into);
        double[] result = into ?? new double[checked(line.Length * rows * planes)];
        for (int z = 0; z < alongZ.Length; z++)
        {
            for (int y = 0; y < alongY.Length; y++)
            {
                if (alongZ[z] is not { } toPlanes || alongY[y] is not { } toRows)
                    continue;
                alongX.Apply(source(y, z), line);
                foreach (AxisTransfer.Share plane in toPlanes)
                {
                    foreach (AxisTransfer.Share row in toRows)
                        AddLine(result.AsSpan((plane.Target * rows + row.Target) * line.Length), plane.Weight * row.Weight);
                }
            }
        }
        return result;
    }

    private void AddLine(Span<double> target, double weight)
    {
        for (int x = 0; x < line.Length; x++)
            target[x] += weight * line[x];
    }

    /// <summary>What a shape adds. The first field that is carried shows which nodes are outside.</summary>
    private sealed class Shaped(EdgeFinder finder, Axis[] from, Axis[] to, double[][] joints)
    {
        private EdgeTransfer? edges;

        public void Complete(double[] values, double[] carried)
        {
            if (edges is null)
            {
                edges = new EdgeTransfer(from, joints, values);
                edges.Aim(to, carried, (_, place) => IsInside(place));
            }
            edges.Apply(values, carried);
        }

        // A node on the edge counts, so the points a hair from it are asked.
        private bool IsInside(Point place)
        {
            for (int corner = 0; corner < 1 << to.Length; corner++)
            {
                Point near = place;
                for (int axis = 0; axis < to.Length; axis++)
                    near += Point.Along(axis, ((corner >> axis & 1) - 0.5) * 1e-6 * to[axis].SmallestSpacing);
                if (finder.Contains(near))
                    return true;
            }
            return false;
        }
    }
}
