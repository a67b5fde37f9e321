using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>Joins the nodes that were moved onto an edge to their neighbours, for the slopes between them.</summary>
internal sealed class MovedNodes(Grid grid, CutNodes nodes, NodePieces pieces)
{
    // In cells squared: nodes that lie all but on the edge tell nothing of the slope across it.
    private const double LeastDepthSquared = 0.01;

    public void Join(List<CutNode> moved)
    {
        foreach (CutNode node in moved)
        {
            for (int index = 0; index < 2 * grid.Dimensions; index++)
            {
                if (nodes.Through(node, Side.FromIndex(index)) is { } next && node.Pieces.Count > 0)
                    Join(node, next, Side.FromIndex(index));
            }
        }
        foreach (CutNode node in moved)
        {
            for (int axis = 0; axis < grid.Dimensions; axis++)
                Lean(node, axis);
        }
    }

    /// <summary>The face's slope needs the inner node's view of the piece that the outer one overhangs.</summary>
    private void Join(CutNode outer, CutNode inner, Side side)
    {
        Point apart = outer.Home - outer.Place - (inner.Home - inner.Place);
        NodePiece piece = outer.Pieces.Where(each => each.Holds).MaxBy(each => each.Normal.Dot(apart)) ?? outer.Pieces[0];

        // In a corner a node is moved along several normals.
        bool isCorner = IsInCorner(outer) || IsInCorner(inner);
        double overhang = isCorner ? piece.Normal.Dot(apart) : outer.Beyond - inner.Beyond;
        CutNode lower = side.IsMax ? outer : inner;
        if (overhang < 0 || overhang < Math.Abs(lower.Overhangs[side.Axis]))
            return;

        NodePiece seen = pieces.Seen(inner, piece.Shape, piece.Normal, piece.Foot + nodes.Turn(outer, inner, side));
        int slot = inner.SlotLike(seen);
        if (slot < 0 && inner.Pieces.Count < NodePieces.MostPieces)
        {
            slot = inner.Pieces.Count;
            inner.Pieces.Add(seen with { Holds = false });
        }
        else if (slot >= 0 && inner.Pieces[slot] is { Area: 0 } known && seen.Depth < known.Depth)
        {
            inner.Pieces[slot] = seen with { Holds = false };
        }
        lower.Overhangs[side.Axis] = side.IsMax ? -overhang : overhang;
        lower.OverhangSlots[side.Axis] = Math.Max(slot, 0);
    }

    private static bool IsInCorner(CutNode node) => node.Pieces.Count(piece => piece.Holds) > 1;

    /// <summary>
    /// Where the value is given, a moved node's normal slope is that of the nodes inside, fitted through their depths.
    /// For the faces along an axis it leans on the neighbours along the others.
    /// </summary>
    private void Lean(CutNode node, int axis)
    {
        if (node.Piece(0) is not { } piece)
            return;
        double[] depths = node.Leanings[axis] = new double[6];
        for (int index = 0; index < 2 * grid.Dimensions; index++)
        {
            if (index / 2 != axis && nodes.Through(node, Side.FromIndex(index)) is { IsInside: true } next)
                depths[index] = next.Piece(0)?.Depth ?? 0;
        }
        double width = pieces.Width(node, piece.Normal);
        double squares = Math.Max(depths.Sum(depth => depth * depth), LeastDepthSquared * width * width);
        for (int index = 0; index < depths.Length; index++)
            depths[index] /= squares;
    }
}
