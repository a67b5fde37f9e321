namespace Adrift.Problems;

/// <summary>An axis as stated. Its nodes are not laid out until the grid is known to fit in memory.</summary>
/// <param name="Name">x, y, z or r.</param>
/// <param name="Breaks">The rising ends of its pieces: two for a plain axis, every node for a listed one.</param>
/// <param name="Cells">The number of equal cells in each piece.</param>
/// <param name="Periodic">Whether the last break is the first again.</param>
/// <param name="Cluster">A smooth refinement of a single piece.</param>
internal sealed record AxisModel(
    string Name, IReadOnlyList<double> Breaks, IReadOnlyList<int> Cells, bool Periodic = false, Cluster? Cluster = null)
{
    /// <summary>Clusters over the whole axis, which the cells of each piece follow in place of being equal.</summary>
    public IReadOnlyList<Focus> Grading { get; init; } = [];

    /// <summary>The rising breaks that have their node twice.</summary>
    public IReadOnlyList<double> Interfaces { get; init; } = [];

    public long CellCount
    {
        get
        {
            long count = 0;
            for (int piece = 0; piece < Cells.Count; piece++)
                count += Cells[piece];
            return count;
        }
    }

    public long NodeCount => CellCount + Interfaces.Count + (Periodic ? 0 : 1);

    /// <summary>Whether every node is a break, so that the breaks say nothing of layers.</summary>
    public bool IsListed => Cells.Count > 1 && CellCount == Cells.Count;

    /// <summary>The rising nodes at which one piece meets the next. An interface has two.</summary>
    public List<int> InnerEnds()
    {
        var ends = new List<int>();
        for (int piece = 1, node = 0; piece < Cells.Count; piece++)
        {
            node += Cells[piece - 1];
            if (Interfaces.Contains(Breaks[piece]))
                ends.AddRange([node, ++node]);
            else if (!IsListed)
                ends.Add(node);
        }
        return ends;
    }

    /// <summary>The nodes that it had before it was refined by a factor.</summary>
    public int[] NodesBefore(int factor)
    {
        List<int> ends = InnerEnds();
        var nodes = new List<int>();
        for (int node = 0; node < NodeCount; node += IsLower(node) ? 1 : factor)
            nodes.Add(node);
        return [.. nodes];

        bool IsLower(int node) => Interfaces.Count > 0 && ends.Contains(node) && ends.Contains(node + 1);
    }

    /// <summary>The axis with each cell cut in <paramref name="factor"/>, so that every node stays a node.</summary>
    public AxisModel Refined(int factor) => this with { Cells = [.. Cells.Select(cells => checked(cells * factor))] };
}

internal sealed record Cluster(double At, double Width);

/// <summary>A cluster that takes a share of an axis's cells.</summary>
internal sealed record Focus(double At, double Width, double Share);
