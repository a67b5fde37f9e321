using Adrift.Messages;

namespace Adrift;

/// <summary>The nodes along one axis of a grid.</summary>
public sealed class GridAxis
{
    private readonly double[] nodes;

    /// <param name="name">x, y, z or r.</param>
    /// <param name="nodes">In rising order.</param>
    /// <param name="periodicEnd">Where a periodic axis is at its first node again; null for any other.</param>
    internal GridAxis(string name, double[] nodes, double? periodicEnd = null)
    {
        Name = name;
        this.nodes = nodes;
        Periodic = periodicEnd is not null;
        To = periodicEnd ?? nodes[^1];
    }

    /// <summary>x, y, z or r.</summary>
    public string Name { get; }

    /// <summary>The nodes' coordinates, rising.</summary>
    public ReadOnlySpan<double> Nodes => nodes;

    /// <summary>The number of nodes.</summary>
    public int Count => nodes.Length;

    /// <summary>Whether <see cref="To"/> is <see cref="From"/> again, and so has no node of its own.</summary>
    public bool Periodic { get; }

    /// <summary>The lower end.</summary>
    public double From => nodes[0];

    /// <summary>The upper end.</summary>
    public double To { get; }

    /// <summary>The order of the differences along it, which with <see cref="Joints"/> decides the weights of a total.</summary>
    internal int Order { get; init; } = 2;

    /// <summary>At a high order, the nodes between its smooth pieces.</summary>
    internal IReadOnlyList<int> Joints { get; init; } = [];

    /// <summary>The nodes on either side of a coordinate, and how far it lies from the first towards the second.</summary>
    internal (int Below, int Above, double Fraction) Locate(double point)
    {
        point = Within(point);
        int found = Array.BinarySearch(nodes, point);
        if (found > 0 && nodes[found - 1] == point)
            found--;
        if (found >= 0)
            return (found, found, 0);
        int below = ~found - 1;
        double upper = below + 1 < Count ? nodes[below + 1] : To;
        return (below, (below + 1) % Count, (point - nodes[below]) / (upper - nodes[below]));
    }

    /// <summary>The coordinate between the ends that one stands for.</summary>
    internal double Within(double point)
    {
        double length = To - From;

        // An end that was computed in another way may be off by rounding.
        double slack = 1e-12 * length;
        if (!double.IsFinite(point) || (!Periodic && (point < From - slack || point > To + slack)))
        {
            throw new ArgumentOutOfRangeException(nameof(point),
                $"{Name} = {Wording.Number(point)} is outside the domain, {Wording.Number(From)} to {Wording.Number(To)}.");
        }
        if (Periodic && (point < From || point >= To))
            point -= length * Math.Floor((point - From) / length);
        return Math.Clamp(point, From, To);
    }
}
