using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>
/// The nodes of one axis and the finite volumes around them. Any index is allowed: past an end, a periodic axis
/// wraps and any other is reflected. An interface has two nodes, with a cell of no volume between them.
/// </summary>
internal sealed class Axis
{
    // One more than there are cells, so a periodic axis has its first node again at the end.
    private readonly double[] points;

    public Axis(AxisModel model, int radialPower = 0)
    {
        Name = model.Name;
        Periodic = model.Periodic;
        RadialPower = radialPower;
        Count = checked((int)model.NodeCount);
        points = NodeSpacing.Points(model);
        double mean = Length / Cells;
        double largest = 0;
        SmallestSpacing = double.PositiveInfinity;
        Interfaces = model.Interfaces.Count == 0 ? [] : [.. model.Interfaces.Select(NodeBelow)];
        for (int i = 0; i < Cells; i++)
        {
            if (IsInterface(i))
                continue;
            SmallestSpacing = Math.Min(SmallestSpacing, points[i + 1] - points[i]);
            largest = Math.Max(largest, points[i + 1] - points[i]);
        }
        IsUniform = model is { Cells.Count: 1, Cluster: null, Grading.Count: 0 } || largest - SmallestSpacing <= 1e-12 * mean;
        IsUniform &= Interfaces.Length == 0;
        if (IsUniform)
            SmallestSpacing = mean;
    }

    public string Name { get; }

    public bool Periodic { get; }

    /// <summary>The power of the coordinate in a face's area.</summary>
    public int RadialPower { get; }

    public int Count { get; }

    /// <summary>The lower node of each interface.</summary>
    public int[] Interfaces { get; }

    public int Cells => points.Length - 1;

    public bool IsUniform { get; }

    public double SmallestSpacing { get; }

    public double From => points[0];

    public double To => points[^1];

    public double Length => To - From;

    /// <summary>Whether the axis starts at r = 0, where there is no wall.</summary>
    public bool StartsAtCentre => RadialPower > 0 && From == 0;

    /// <summary>The weights of fourth or sixth order; null where differences are of second order.</summary>
    public AxisWeights? Weights { get; private set; }

    /// <summary>A distance that is nothing to a smooth function, and yet more than the rounding of a place.</summary>
    public double Hair => 4e-15 * Math.Max(Math.Abs(From), Math.Abs(To));

    public ReadOnlySpan<double> Nodes => points.AsSpan(0, Count);

    /// <summary>The real node that an index stands for.</summary>
    public int Number(int i) => Periodic ? Wrap(i, Cells) : Cells - Math.Abs(Wrap(i, 2 * Cells) - Cells);

    /// <summary>The real cell between nodes i and i + 1.</summary>
    public int Cell(int i) => Periodic ? Wrap(i, Cells) : Math.Min(Wrap(i, 2 * Cells), 2 * Cells - 1 - Wrap(i, 2 * Cells));

    /// <summary>Whether a cell is the one between an interface's two nodes.</summary>
    public bool IsInterface(int cell) => Interfaces.Length > 0 && Array.IndexOf(Interfaces, cell) >= 0;

    /// <summary>The lower node of the interface at a place.</summary>
    public int NodeBelow(double place) => Array.IndexOf(points, place);

    /// <summary>The cell that holds a place, given one that touches it. A place on an interface counts as below it.</summary>
    public int CellOf(double place, int touching)
    {
        foreach (int node in Interfaces)
        {
            if (Math.Abs(place - points[node]) <= Hair)
                return node - 1;
        }
        return touching;
    }

    /// <summary>The first and the last node of a cell's layer. Where no interface ends it, they are beyond any node.</summary>
    public (int First, int Last) LayerOf(int cell)
    {
        int first = int.MinValue;
        int last = int.MaxValue;
        foreach (int node in Interfaces)
        {
            if (node < cell)
                first = node + 1;
            else
                last = Math.Min(last, node);
        }
        return (first, last);
    }

    /// <summary>A node's place. An interface's lie a hair within their layers, where data have that side's value.</summary>
    public double Node(int i)
    {
        i = Number(i);
        return IsInterface(i) ? points[i] - Hair : IsInterface(i - 1) ? points[i] + Hair : points[i];
    }

    /// <summary>A node's place, where a periodic axis goes on past its ends.</summary>
    public double Unrolled(int i) => (uint)i <= (uint)Cells ? points[i] : Node(i) + Length * ((i - Number(i)) / Cells);

    /// <summary>Gives the axis weights of high order. It is a step in making a grid, before anything has used that.</summary>
    public void Weigh(int order, IReadOnlyList<int> joints) => Weights = new AxisWeights(this, order, joints);

    /// <summary>A node's weight in an integral, which at second order is its volume.</summary>
    public double Weight(int i) => Weights?.Quadrature[Number(i)] ?? Volume(i);

    /// <summary>The distance from node i to node i + 1. So that none is zero, an interface has the lesser beside it.</summary>
    public double Spacing(int i)
    {
        if (IsUniform)
            return SmallestSpacing;
        int cell = Cell(i);
        return IsInterface(cell) ? Math.Min(Spacing(cell - 1), Spacing(cell + 1)) : points[cell + 1] - points[cell];
    }

    /// <summary>The place halfway from node i to node i + 1.</summary>
    public double Face(int i) => 0.5 * (points[Cell(i)] + points[Cell(i) + 1]);

    public double Volume(int i) => Volume(i, RadialPower);

    /// <summary>The integral of r^power over node i's share of the axis.</summary>
    public double Volume(int i, int power)
    {
        double below = !Periodic && i == 0 ? 0 : HalfVolume(i, -1, power);
        double above = !Periodic && i == Cells ? 0 : HalfVolume(i, 1, power);
        return below + above;
    }

    /// <summary>The same from node i to its face below (direction -1) or above (1).</summary>
    public double HalfVolume(int i, int direction, int power)
    {
        int cell = direction < 0 ? i - 1 : i;
        double width = IsInterface(cell) ? 0 : 0.5 * Spacing(cell);
        double a = points[Number(i)];
        double b = a + direction * width;
        return width * power switch { 0 => 1, 1 => 0.5 * (a + b), _ => (a * a + a * b + b * b) / 3 };
    }

    private static int Wrap(int i, int period) => (uint)i < (uint)period ? i : ((i % period) + period) % period;
}
