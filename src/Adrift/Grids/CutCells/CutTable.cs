using Adrift.Expressions;

namespace Adrift.Grids;

/// <summary>
/// A number that differs from a constant, or from a coordinate, only near the edges. Kernels store it for the vectors there, and
/// are compiled without it for the rest.
/// </summary>
internal sealed class CutTable : Symbol
{
    private readonly Fingerprint name;
    private readonly Func<CutNode, double> read;
    private readonly double whole, empty;
    private readonly int? coordinate;

    private CutTable(Fingerprint name, Func<CutNode, double> read, double whole, double empty, int? coordinate, Offset at)
        : base(name, Dependence.Space | Dependence.Cut, at)
    {
        this.name = name;
        this.read = read;
        this.whole = whole;
        this.empty = empty;
        this.coordinate = coordinate;
        At = at;
    }

    /// <summary>The node that it is taken at, counted from the one in hand.</summary>
    public Offset At { get; }

    /// <summary>What it is far inside.</summary>
    public Expr Inner => coordinate is { } axis ? new Metric(Measure.Node, axis, At[axis]) : whole;

    /// <summary>What it is far outside.</summary>
    public Expr Outer => coordinate is null ? empty : Inner;

    /// <param name="name">Tells it from all others.</param>
    /// <param name="read">Its value near an edge.</param>
    /// <param name="whole">Its value at the other unknowns.</param>
    /// <param name="empty">Its value at nodes that are no unknowns, and beyond the box.</param>
    public static CutTable Of(Fingerprint name, Func<CutNode, double> read, double whole = 0, double empty = 0) =>
        new(name, read, whole, empty, coordinate: null, default);

    /// <summary>One coordinate of a point, which away from the edges is the node.</summary>
    public static CutTable OfPoint(Fingerprint name, int axis, Func<CutNode, Point?> read) =>
        new(name.With(axis), node => (read(node) ?? node.Place)[axis], 0, 0, axis, default);

    public CutTable Moved(Offset by) => by == default ? this : new(name, read, whole, empty, coordinate, At + by);

    public double ValueAt(Grid grid, Offset node) =>
        grid.Neighbour(node, At) is { } target && grid.Measures.CutNodes!.At(target) is { } near
            ? ValueAt(grid, near)
            : PlainValueAt(grid, node);

    /// <summary>Its value where it reads a node near an edge.</summary>
    public double ValueAt(Grid grid, CutNode near)
    {
        double value = read(near);
        if (coordinate is not { } axis)
            return value;
        Axis along = grid.Axes[axis];
        return along.Periodic
            ? value - along.Length * Math.Floor((value - along.From) / along.Length)
            : Math.Clamp(value, along.From, along.To);
    }

    /// <summary>Its value at a node from which it reads any other.</summary>
    public double PlainValueAt(Grid grid, Offset node)
    {
        if (coordinate is { } axis)
            return grid.Axes[axis].Node(node[axis] + At[axis]);
        if (whole == empty)
            return whole;
        return grid.Neighbour(node, At) is { } target && grid.Cut!.PlaceOf(target) != NodePlace.Outside ? whole : empty;
    }
}
