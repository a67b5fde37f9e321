using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>
/// The unknowns near the edges of the whole grid. Every node whose cell has volume is an unknown. One that lies outside is
/// moved onto the edge, and holds the value there.
/// </summary>
internal sealed class CutNodes
{
    private readonly Grid grid;
    private readonly CutGrid cut;
    private readonly Dictionary<long, CutNode> byNumber = [];
    private readonly List<CutNode> all = [];

    public CutNodes(Grid grid, CutGrid cut)
    {
        this.grid = grid;
        this.cut = cut;
        Finder = new EdgeFinder(grid, cut.Shapes);
        var pieces = new NodePieces(grid, Finder);
        foreach (CutCell cell in cut.Cells)
            pieces.Describe(Add(cell.Node));
        foreach (CutNode node in all.FindAll(node => !node.IsInside))
            JoinToNeighbours(node, pieces);

        var arms = new NodeArms(grid, this, Finder);
        foreach (CutNode node in all)
        {
            arms.Find(node);
            if (node.Pieces.Count > 0 && arms.IsPinched(node))
                node.Pieces[0] = node.Pieces[0] with { Holds = true };
        }
        new VolumeLending(grid, this).Run();
        foreach (CutNode node in all)
        {
            arms.Weigh(node);
            for (int index = 0; index < 2 * grid.Dimensions; index++)
                node.IsNear[index / 2] |= IsIrregular(node, Side.FromIndex(index));
            Slots = Math.Max(Slots, node.Pieces.Count);
        }
        Count = grid.Nodes - cut.Places.Count(NodePlace.Outside) + cut.Cells.Count(cell => cell.Place == NodePlace.Outside);
        First = grid.NodeAt(cut.Places.IndexOfAnyExcept(NodePlace.Outside));
    }

    public IReadOnlyList<CutNode> All => all;

    public EdgeFinder Finder { get; }

    /// <summary>The most pieces that a node has.</summary>
    public int Slots { get; }

    /// <summary>How many nodes of the grid are unknowns.</summary>
    public long Count { get; }

    /// <summary>The first node of the grid that is in the domain.</summary>
    public Offset First { get; }

    /// <summary>Null for a node that is like all others inside, or is no unknown.</summary>
    public CutNode? At(Offset node) => byNumber.GetValueOrDefault(grid.NumberOf(node));

    public bool IsUnknown(Offset node) => cut.PlaceOf(node) != NodePlace.Outside || At(node) is not null;

    /// <summary>A node's volume over its whole cell's.</summary>
    public double ShareAt(Offset node) => At(node)?.Share ?? (cut.PlaceOf(node) == NodePlace.Outside ? 0 : 1);

    /// <summary>Turns whole cells' volumes into the unknowns' own, in each field of a state.</summary>
    public void Weigh(State volumes)
    {
        foreach (CutNode node in all)
        {
            for (int field = 0; field < volumes.Fields && volumes.Layout.Find(node.Node) is { } own; field++)
                volumes[field, own] *= node.Share;
        }
    }

    /// <summary>The node behind an open face, which is listed from now on; null if the face is closed or on the box.</summary>
    public CutNode? Through(CutNode node, Side side) =>
        node.Apertures[side.Index] > 0 && grid.Neighbour(node.Node, side.Axis, side.Outward) is { } next && IsUnknown(next)
            ? At(next) ?? Add(next)
            : null;

    private bool IsIrregular(CutNode node, Side side) => node.Apertures[side.Index] == 0 || IsMoved(node)
        || (grid.Neighbour(node.Node, side.Axis, side.Outward) is { } next && IsMoved(At(next)));

    private static bool IsMoved(CutNode? node) => node?.Cell?.Place == NodePlace.Outside;

    private CutNode Add(Offset place)
    {
        var node = new CutNode(grid, place, cut.CellAt(place));
        byNumber[grid.NumberOf(place)] = node;
        all.Add(node);
        return node;
    }

    /// <summary>The slopes toward a node that was moved need the condition as its neighbours see it.</summary>
    private void JoinToNeighbours(CutNode moved, NodePieces pieces)
    {
        for (int index = 0; index < 2 * grid.Dimensions; index++)
        {
            Side side = Side.FromIndex(index);
            if (Through(moved, side) is not { } next || moved.Piece(0) is not { } piece)
                continue;
            if (side.IsMax)
                moved.Overhangs[side.Axis] = next.Beyond - moved.Beyond;
            else
                next.Overhangs[side.Axis] = moved.Beyond - next.Beyond;
            if (next.Cell is not null)
                continue;

            // Across the seam of a periodic axis, the two nodes count their places from different ends.
            double spacing = grid.Axes[side.Axis].Spacing(moved.Node[side.Axis] - (side.IsMax ? 0 : 1));
            Point turn = next.Home - moved.Home - Point.Along(side.Axis, side.Outward * spacing);
            NodePiece seen = pieces.Seen(next, piece.Shape, piece.Normal, piece.Foot + turn) with { Holds = false };
            if (next.Piece(0)?.Depth <= seen.Depth)
                continue;
            next.Pieces.Clear();
            next.Pieces.Add(seen);
        }
    }
}
