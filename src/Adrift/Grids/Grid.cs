using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>The whole tensor-product grid.</summary>
internal sealed class Grid
{
    private Lazy<CutGrid>? cut;

    public Grid(IReadOnlyList<AxisModel> axes, Geometry geometry = Geometry.Cartesian)
    {
        Geometry = geometry;
        Axes = new Axis[axes.Count];
        for (int axis = 0; axis < axes.Count; axis++)
        {
            Axes[axis] = new Axis(axes[axis], axis == 0 ? (int)geometry : 0);
            Nodes *= Axes[axis].Count;
            SmallestSpacing = Math.Min(SmallestSpacing, Axes[axis].SmallestSpacing);
        }
    }

    public Geometry Geometry { get; }

    public Axis[] Axes { get; }

    public int Dimensions => Axes.Length;

    public long Nodes { get; } = 1;

    public double SmallestSpacing { get; } = double.PositiveInfinity;

    /// <summary>The order of the differences, along the axes that have any.</summary>
    public int SpaceOrder => Array.Find(Axes, axis => axis.Weights is not null)?.Weights!.Order ?? 2;

    public Measures Measures => field ??= new Measures(this);

    /// <summary>How the shapes cut the nodes' volumes, measured when first asked for; null if there are no shapes.</summary>
    public CutGrid? Cut => cut?.Value;

    /// <summary>The steps from a node to itself and to those that touch it, also at a corner.</summary>
    public Offset[] Around => field ??=
    [
        .. Enumerable.Range(0, 27).Select(step => new Offset(step % 3 - 1, step / 3 % 3 - 1, step / 9 - 1))
            .Where(step => (Dimensions > 1 || step.Y == 0) && (Dimensions > 2 || step.Z == 0)),
    ];

    /// <summary>A problem's grid at second order, with its shapes.</summary>
    public static Grid Of(Model model)
    {
        var grid = new Grid(model.Axes, model.Geometry);
        if (model.Shapes.Count > 0)
            grid.cut = new Lazy<CutGrid>(() => new CutGrid(grid, model));
        return grid;
    }

    /// <summary>The node some nodes along an axis from another; null beyond a wall.</summary>
    public Offset? Neighbour(Offset node, int axis, int nodes) => Neighbour(node, Offset.Along(axis, nodes));

    /// <summary>The next nodes along each axis.</summary>
    public IEnumerable<Offset> Neighbours(Offset node) =>
        Enumerable.Range(0, 2 * Dimensions).Select(side => Neighbour(node, side / 2, side % 2 * 2 - 1)).OfType<Offset>();

    public Offset? Neighbour(Offset node, Offset step)
    {
        Offset next = node + step;
        for (int axis = 0; axis < 3; axis++)
        {
            if ((uint)next[axis] < (uint)Count(axis))
                continue;
            if (!IsPeriodic(axis))
                return null;
            next = next.Moved(axis, Axes[axis].Number(next[axis]) - next[axis]);
        }
        return next;
    }

    /// <summary>The number of nodes along an axis; 1 along one that the grid does not have.</summary>
    public int Count(int axis) => axis < Axes.Length ? Axes[axis].Count : 1;

    public bool IsPeriodic(int axis) => axis < Axes.Length && Axes[axis].Periodic;

    /// <summary>A node's number, with x fastest.</summary>
    public long NumberOf(Offset node) => node.X + Count(0) * (node.Y + (long)Count(1) * node.Z);

    /// <summary>A node as "x = 0.5, y = 0".</summary>
    public string PlaceOf(Offset node) =>
        string.Join(", ", Axes.Select((axis, number) => $"{axis.Name} = {Wording.Number(axis.Node(node[number]))}"));

    public Offset NodeAt(long number) =>
        new((int)(number % Count(0)), (int)(number / Count(0) % Count(1)), (int)(number / Count(0) / Count(1)));
}
