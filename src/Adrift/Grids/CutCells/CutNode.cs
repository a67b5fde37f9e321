using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>A smooth stretch of an edge, as a node sees it.</summary>
/// <param name="Shape">Its place in <see cref="Model.Shapes"/>.</param>
/// <param name="Normal">The direction that leaves the domain.</param>
/// <param name="Centre">Its middle, where the terms' coefficients are taken.</param>
/// <param name="Foot">The point of the edge across from the node's place, where conditions are taken.</param>
/// <param name="Depth">The distance from the node's place to the foot.</param>
internal sealed record NodePiece(int Shape, Point Normal, Point Centre, Point Foot, double Depth)
{
    /// <summary>Its area within the node's cell, over the whole cell's volume. It is zero if it lies in a neighbour's.</summary>
    public double Area { get; init; }

    /// <summary>The integral of the normal over it, in the same measure.</summary>
    public Point Projection { get; init; }

    /// <summary>Whether a value that is given on it is the node's own.</summary>
    public bool Holds { get; init; }

    public IReadOnlyList<Facet> Facets { get; init; } = [];
}

/// <summary>The line from a node along an axis, where it meets an edge before the next node.</summary>
/// <param name="Length">How far it goes.</param>
/// <param name="Shape">What it meets.</param>
/// <param name="End">Where.</param>
/// <param name="Witness">Where its condition is chosen: at the next node if that is an unknown, or else at its end.</param>
internal sealed record Arm(double Length, int Shape, Point End, Point Witness)
{
    /// <summary>The share of its own slope in the slope at the edge. The rest is the slope on the node's other side.</summary>
    public double Weight { get; init; } = 1;
}

/// <summary>An unknown near an edge, whose cell or stencil differs from those inside.</summary>
internal sealed class CutNode
{
    public CutNode(Grid grid, Offset node, CutCell? cell)
    {
        Node = node;
        Cell = cell;
        Home = DualCell.Of(grid, node).Node.Within(grid.Dimensions);
        Place = Home;
        Share = cell?.Fraction ?? 1;
        for (int side = 0; side < Apertures.Length; side++)
            Apertures[side] = cell is null || side >= 2 * grid.Dimensions ? 1 : cell.Faces[side].Fraction;
        Array.Fill(FacePlaces, Home);
    }

    public Offset Node { get; }

    /// <summary>Null if its cell is whole.</summary>
    public CutCell? Cell { get; }

    /// <summary>Where the grid has the node.</summary>
    public Point Home { get; }

    /// <summary>Where its value belongs: at home, or on the edge if its home is outside.</summary>
    public Point Place { get; set; }

    /// <summary>How far outside its home is, along the normal.</summary>
    public double Beyond { get; set; }

    public bool IsInside => Cell is null || Cell.Place == NodePlace.Inside;

    /// <summary>Its volume over the whole cell's, with what it has lent or borrowed.</summary>
    public double Share { get; set; }

    /// <summary>The open part of each face, by <see cref="Side.Index"/>.</summary>
    public double[] Apertures { get; } = new double[6];

    /// <summary>By axis, the middle of the open part of the face above it.</summary>
    public Point[] FacePlaces { get; } = new Point[3];

    /// <summary>By axis, how much further outside the next node is.</summary>
    public double[] Overhangs { get; } = new double[3];

    /// <summary>By axis, the piece of the node further in that the other overhangs.</summary>
    public int[] OverhangSlots { get; } = new int[3];

    /// <summary>By axis and side, what the rise from a neighbour to the edge adds to this node's normal slope.</summary>
    public double[]?[] Leanings { get; } = new double[3][];

    /// <summary>By axis, whether it or a neighbour was moved, or a face between them is closed.</summary>
    public bool[] IsNear { get; } = new bool[3];

    /// <summary>The nearest comes first.</summary>
    public List<NodePiece> Pieces { get; } = [];

    /// <summary>By <see cref="Side.Index"/>.</summary>
    public Arm?[] Arms { get; } = new Arm?[6];

    public NodePiece? Piece(int slot) => slot < Pieces.Count ? Pieces[slot] : null;

    /// <summary>The slot of its piece that another goes on from; negative if it has none.</summary>
    public int SlotLike(NodePiece other) =>
        Pieces.FindIndex(piece => piece.Shape == other.Shape && piece.Normal.Dot(other.Normal) > 0.5);
}
