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

    public double ValueAt(Grid grid, Offset node)
    {
        Offset? target = grid.Neighbour(node, At);
        CutNode? near = target is null ? null : grid.Measures.CutNodes!.At(target.Value);
        if (coordinate is { } axis)
        {
            Axis along = grid.Axes[axis];
            if (near is null)
                return along.Node(node[axis] + At[axis]);
            double place = read(near);
            return along.Periodic
                ? place - along.Length * Math.Floor((place - along.From) / along.Length)
                : Math.Clamp(place, along.From, along.To);
        }
        if (near is not null)
            return read(near);
        return target is not null && grid.Cut!.PlaceOf(target.Value) != NodePlace.Outside ? whole : empty;
    }
}
