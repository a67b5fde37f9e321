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
        new ThinWalls(grid, this, pieces).Separate();
        new MovedNodes(grid, this, pieces).Join(all.FindAll(node => !node.IsInside));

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
        foreach (CutNode node in all.Where(IsPlain))
            byNumber.Remove(grid.NumberOf(node.Node));
        all.RemoveAll(IsPlain);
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

    /// <summary>What turns a place as one node counts it into its neighbour's, which differ across a periodic seam.</summary>
    public Point Turn(CutNode node, CutNode next, Side side)
    {
        Axis along = grid.Axes[side.Axis];
        bool crossesSeam = next.Node[side.Axis] != node.Node[side.Axis] + side.Outward;
        return Point.Along(side.Axis, crossesSeam ? -side.Outward * along.Length : 0);
    }

    // Lending looks at nodes that it then leaves as they are.
    private static bool IsPlain(CutNode node) => node is { Cell: null, Share: 1, Pieces.Count: 0 }
        && !node.IsNear.Contains(true) && Array.TrueForAll(node.Apertures, aperture => aperture == 1);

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
}
