using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>
/// Finds the cells that edges cut. Blocks of cells are halved until bounds on the shapes' formulas decide them, so the work
/// follows the edges' length and not the grid's size.
/// </summary>
internal sealed class EdgeSurvey
{
    private readonly Grid grid;
    private readonly Prober prober;
    private readonly CellCutter cutter;

    public EdgeSurvey(Grid grid, IReadOnlyList<ShapeModel> shapes)
    {
        this.grid = grid;
        prober = new Prober(grid);
        cutter = new CellCutter(grid, prober);
        Places = new NodePlace[grid.Nodes];
        Visit(new Box(default, new Offset(grid.Count(0), grid.Count(1), grid.Count(2))), ClauseBuilder.Of(shapes));
        foreach (CellDraft draft in Drafts.Values.ToArray())
            HandOverFacets(draft);
        foreach (CellDraft draft in Drafts.Values.ToArray())
            Settle(draft);
    }

    /// <summary>By the nodes' numbers.</summary>
    public NodePlace[] Places { get; }

    /// <summary>The cells that have a volume and an edge, by their nodes' numbers.</summary>
    public Dictionary<long, CellDraft> Drafts { get; } = [];

    /// <summary>The cells in which no edge was found, though the bounds allow one.</summary>
    public List<(Offset Node, Clause[] Shapes)> Doubtful { get; } = [];

    private void Visit(Box block, Clause[] shapes)
    {
        Point low = DualCell.Of(grid, block.First).Low;
        Point high = DualCell.Of(grid, block.End + new Offset(-1, -1, -1)).High;
        Interval[] ranges = prober.Ranges(low, high);
        var left = new Clause[shapes.Length];
        bool isDecided = true;
        for (int shape = 0; shape < shapes.Length; shape++)
        {
            left[shape] = shapes[shape].Within(ranges);
            if (left[shape] == Clause.False)
            {
                Exclude(block);
                return;
            }
            isDecided &= left[shape].IsDecided;
        }
        if (isDecided)
            return;
        if (block.Count == new Offset(1, 1, 1))
        {
            Cut(block.First, left);
            return;
        }
        int axis = block.Count.Y > block.Count.X ? 1 : 0;
        axis = block.Count.Z > block.Count[axis] ? 2 : axis;
        int middle = block.First[axis] + block.Count[axis] / 2;
        Visit(block.Slice(axis, block.First[axis], middle), left);
        Visit(block.Slice(axis, middle, block.End[axis]), left);
    }

    private void Exclude(Box block)
    {
        for (int z = block.First.Z; z < block.End.Z; z++)
        {
            for (int y = block.First.Y; y < block.End.Y; y++)
                Places.AsSpan((int)grid.NumberOf(new Offset(block.First.X, y, z)), block.Count.X).Fill(NodePlace.Outside);
        }
    }

    private void Cut(Offset node, Clause[] shapes)
    {
        CellDraft draft = cutter.Cut(node, shapes);
        if (draft.Facets.Count > 0)
        {
            Drafts[grid.NumberOf(node)] = draft;
            return;
        }
        Settle(draft);
        Doubtful.Add((node, shapes));
    }

    /// <summary>A wall along the face between two cells belongs to the one that it bounds.</summary>
    private void HandOverFacets(CellDraft draft)
    {
        for (int i = draft.Facets.Count - 1; i >= 0; i--)
        {
            Facet facet = draft.Facets[i];
            if (draft.FaceBehind(facet) is not { } side)
                continue;
            draft.Facets.RemoveAt(i);
            draft.Close(side, facet);
            if (grid.Neighbour(draft.Node, side.Axis, side.Outward) is not { } node || DraftAt(node) is not { } next)
                continue;
            Side opposite = side with { IsMax = !side.IsMax };
            double place = next.Box.PlaceOf(opposite);
            Facet moved = facet with { Corners = Array.ConvertAll(facet.Corners, corner => corner.With(side.Axis, place)) };
            next.Facets.Add(moved);
            next.Close(opposite, moved);
        }
    }

    private CellDraft? DraftAt(Offset node)
    {
        long number = grid.NumberOf(node);
        if (!Drafts.ContainsKey(number) && Places[number] == NodePlace.Inside)
            Drafts[number] = CellDraft.Whole(node, DualCell.Of(grid, node));
        return Drafts.GetValueOrDefault(number);
    }

    private void Settle(CellDraft draft)
    {
        long number = grid.NumberOf(draft.Node);
        if (draft.Facets.Count == 0 || draft.IsEmpty)
        {
            Places[number] = draft.Volume.Measure > 0.5 * draft.Box.Whole.Measure ? NodePlace.Inside : NodePlace.Outside;
            Drafts.Remove(number);
        }
        else if (draft.Facets.Exists(facet => Array.IndexOf(facet.Corners, draft.Box.Node) >= 0))
        {
            Places[number] = NodePlace.OnEdge;
        }
        else
        {
            Places[number] = draft.NodeIsInside ? NodePlace.Inside : NodePlace.Outside;
        }
    }
}
