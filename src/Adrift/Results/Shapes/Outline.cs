using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Results;

namespace Adrift;

/// <summary>The part of a grid's box that a problem's shapes keep. Results are NaN at the nodes outside it.</summary>
public sealed class Outline
{
    private readonly bool[] inside;
    private readonly Lazy<double[][]> points;
    private readonly Lazy<Dictionary<long, double>> shares;
    private readonly Lazy<EdgeMesh> mesh;

    /// <param name="box">The grid, without an outline.</param>
    /// <param name="inside">For each node, whether it is in the domain or on its edge.</param>
    /// <param name="points">Gives the <see cref="Points"/> along each axis.</param>
    /// <param name="shares">Gives the weight over the whole cell's volume, by node, where that is neither 0 nor 1.</param>
    internal Outline(Coordinates box, bool[] inside, Func<double[][]> points, Func<Dictionary<long, double>> shares)
    {
        Box = box;
        this.inside = inside;
        this.points = new(points);
        this.shares = new(shares);
        mesh = new(() => new EdgeMesh(this));
        Ends = [.. box.Axes.Select(axis => (axis.From, axis.To))];
    }

    /// <summary>The domain's length, area or volume, with 2π or 4π in a curved geometry.</summary>
    public double Volume { get; internal init; }

    /// <summary>Each shape's name, and the area of its edge; in a plane that is a length.</summary>
    public IReadOnlyList<(string Name, double Area)> Edges { get; internal init; } = [];

    /// <summary>The number of nodes that are in the domain or on its edge.</summary>
    public long NodesInside => inside.AsSpan().Count(true);

    internal Coordinates Box { get; }

    /// <summary>The box that was solved in, of which another program may have kept a part.</summary>
    internal (double From, double To)[] Ends { get; init; }

    /// <summary>False if another program has left out nodes, so that the run's totals are not those of the rest.</summary>
    internal bool IsWhole { get; init; } = true;

    internal EdgeMesh Mesh => mesh.Value;

    /// <summary>The volume of the whole cells of the nodes whose weights an edge has changed.</summary>
    internal double RimVolume => shares.Value.Keys.Sum(number => WholeVolume(NodeAt(number)));

    private double[][] Volumes => field ??= Box.NodeVolumes();

    private long[] CutNumbers => field ??= [.. shares.Value.Keys.Order()];

    /// <summary>Whether a node is in the domain or on its edge, by its indices in the whole grid.</summary>
    public bool IsInside(int x, int y = 0, int z = 0) => Row(y, z)[x];

    /// <summary>
    /// A node's weight in an integral over the domain. It is zero outside, and nodes beside an edge carry the volume up to it.
    /// </summary>
    public double Weight(int x, int y = 0, int z = 0) => IsInside(x, y, z)
        ? WholeVolume(new Offset(x, y, z)) * shares.Value.GetValueOrDefault(NumberOf(new Offset(x, y, z)), 1)
        : 0;

    /// <summary>
    /// One coordinate of the points of the edges, with NaN after each run of them. In 1D a run is a stretch of the domain. In 2D
    /// it is a line with the domain on its left. In 3D it is a polygon, anticlockwise as seen from outside the domain.
    /// </summary>
    public ReadOnlySpan<double> Points(int axis) => points.Value[axis];

    internal ReadOnlySpan<bool> Row(int y, int z)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Box.Count(1), nameof(y));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)z, (uint)Box.Count(2), nameof(z));
        return inside.AsSpan((int)NumberOf(new Offset(0, y, z)), Box.Count(0));
    }

    /// <summary>The same for any indices: a periodic axis goes on past its ends, and beyond a wall nothing is inside.</summary>
    internal bool Has(Offset node) => Real(node) is { } real && inside[NumberOf(real)];

    /// <summary>The node that some indices stand for; null beyond a wall.</summary>
    internal Offset? Real(Offset node)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            int count = Box.Count(axis);
            if ((uint)node[axis] < (uint)count)
                continue;
            if (axis >= Box.Axes.Count || !Box.Axes[axis].Periodic)
                return null;
            node = node.Moved(axis, ((node[axis] % count) + count) % count - node[axis]);
        }
        return node;
    }

    /// <summary>A node's place, where a periodic axis goes on past its ends.</summary>
    internal Point PlaceOf(Offset node)
    {
        Offset real = Real(node)!.Value;
        Point place = default;
        for (int axis = 0; axis < Box.Axes.Count; axis++)
        {
            GridAxis along = Box.Axes[axis];
            int turns = (node[axis] - real[axis]) / along.Count;
            place = place.With(axis, along.Nodes[real[axis]] + turns * (along.To - along.From));
        }
        return place;
    }

    /// <summary>The runs of <see cref="Points"/>.</summary>
    internal IEnumerable<Point[]> Runs()
    {
        double[][] all = points.Value;
        var run = new List<Point>();
        for (int i = 0; i < all[0].Length; i++)
        {
            var point = new Point(all[0][i], all.Length > 1 ? all[1][i] : 0, all.Length > 2 ? all[2][i] : 0);
            if (double.IsFinite(point.X + point.Y + point.Z))
            {
                run.Add(point);
                continue;
            }
            if (run.Count > 1)
                yield return run.ToArray();
            run.Clear();
        }
    }

    /// <summary>The <see cref="Weight"/> of each node along a row.</summary>
    internal void WeighRow(int y, int z, Span<double> weights)
    {
        ReadOnlySpan<bool> row = Row(y, z);
        double[] widths = Volumes[0];
        double depth = Volumes[1][y], height = Volumes[2][z];
        for (int x = 0; x < row.Length; x++)
            weights[x] = row[x] ? widths[x] * depth * height : 0;
        long first = NumberOf(new Offset(0, y, z));
        int found = Array.BinarySearch(CutNumbers, first);
        for (int i = found < 0 ? ~found : found; i < CutNumbers.Length && CutNumbers[i] < first + row.Length; i++)
            weights[(int)(CutNumbers[i] - first)] *= shares.Value[CutNumbers[i]];
    }

    private long NumberOf(Offset node) => node.X + Box.Count(0) * (node.Y + (long)Box.Count(1) * node.Z);

    private Offset NodeAt(long number)
    {
        (long row, long x) = Math.DivRem(number, Box.Count(0));
        return new((int)x, (int)(row % Box.Count(1)), (int)(row / Box.Count(1)));
    }

    private double WholeVolume(Offset node) => Volumes[0][node.X] * Volumes[1][node.Y] * Volumes[2][node.Z];
}
