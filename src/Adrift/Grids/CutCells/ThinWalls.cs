using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>
/// A wall thinner than a cell may cut a cell in two, and one unknown for both parts would let the fields through. The node keeps
/// the part on its own side. The other part goes, with its edge, to the neighbour behind the wall, and the faces to there close.
/// </summary>
internal sealed class ThinWalls(Grid grid, CutNodes nodes, NodePieces pieces)
{
    // Normals whose product is below this face each other.
    private const double Opposed = -0.5;

    // Points along each axis at which a cell or a face is sampled for what lies behind the wall.
    private const int Samples = 12;
    private readonly Dictionary<CutNode, Wall> walls = [];

    public void Separate()
    {
        foreach (CutNode node in nodes.All)
        {
            if (WallIn(node) is { } wall)
                walls[node] = wall;
        }
        foreach ((CutNode node, Wall wall) in walls)
            wall.Behind = NeighbourBehind(node, wall);
        foreach ((CutNode node, Wall wall) in walls)
        {
            foreach (Side side in Sides)
                Part(node, wall, side);
        }
        foreach ((CutNode node, Wall wall) in walls)
            HandOver(node, wall);
    }

    private IEnumerable<Side> Sides => Enumerable.Range(0, 2 * grid.Dimensions).Select(Side.FromIndex);

    private static Wall? WallIn(CutNode node)
    {
        foreach (NodePiece near in node.Pieces)
        {
            NodePiece? far = node.Pieces.Find(other => other.Normal.Dot(near.Normal) < Opposed
                && (other.Centre - near.Centre).Dot(near.Normal - other.Normal) > 0);
            if (far is null)
                continue;
            var wall = new Wall(near, far);
            return wall.IsBehind(node.Place) ? new Wall(far, near) : wall;
        }
        return null;
    }

    private bool AreApart(CutNode node, Wall wall, CutNode next, Side side)
    {
        if (walls.TryGetValue(next, out Wall? other) && Math.Abs(other.Near.Normal.Dot(wall.Near.Normal)) > -Opposed)
            return other.Near.Normal.Dot(wall.Near.Normal) < 0;
        return wall.IsBehind(next.Place - nodes.Turn(node, next, side));
    }

    private Side? NeighbourBehind(CutNode node, Wall wall) => Sides
        .Where(side => nodes.Through(node, side) is { } next && AreApart(node, wall, next, side))
        .OrderByDescending(side => node.Apertures[side.Index] * side.Outward * wall.Near.Normal[side.Axis])
        .Cast<Side?>().FirstOrDefault();

    /// <summary>Closes a face that leads behind the wall. One that the wall runs through is shared out like the cell.</summary>
    private void Part(CutNode node, Wall wall, Side side)
    {
        if (nodes.Through(node, side) is not { } next)
            return;
        if (AreApart(node, wall, next, side))
        {
            Open(node, next, side, -node.Apertures[side.Index]);
            return;
        }
        if (!side.IsMax || wall.Behind is not { } behind || behind.Axis == side.Axis
            || walls.GetValueOrDefault(next)?.Behind != behind)
            return;
        double far = Math.Min(FarPart(node, wall, side), 0.99 * node.Apertures[side.Index]);
        CutNode first = nodes.At(grid.Neighbour(node.Node, behind.Axis, behind.Outward)!.Value)!;
        Open(node, next, side, -far);
        if (nodes.Through(first, side) is { } second)
            Open(first, second, side, far * Ratio(node, first, behind.Axis));
    }

    private static void Open(CutNode node, CutNode next, Side side, double more)
    {
        node.Apertures[side.Index] += more;
        next.Apertures[side.Index ^ 1] = node.Apertures[side.Index];
    }

    private void HandOver(CutNode node, Wall wall)
    {
        if (wall.Behind is not { } side)
            return;
        CutNode heir = nodes.At(grid.Neighbour(node.Node, side.Axis, side.Outward)!.Value)!;
        double ratio = Ratio(node, heir, side.Axis);
        double far = Math.Min(FarPart(node, wall, face: null), 0.99 * node.Share);
        node.Share -= far;
        heir.Share += far * ratio;
        node.Pieces.Remove(wall.Far);

        NodePiece piece = wall.Far;
        NodePiece seen = pieces.Seen(heir, piece.Shape, piece.Normal, piece.Centre + nodes.Turn(node, heir, side));
        int slot = heir.SlotLike(seen);
        if (slot < 0)
        {
            slot = heir.Pieces.Count;
            heir.Pieces.Add(seen with { Holds = false, Facets = piece.Facets });
        }
        NodePiece own = heir.Pieces[slot];
        NodePiece joined = own with
        {
            Area = own.Area + ratio * piece.Area,
            Projection = own.Projection + ratio * piece.Projection,
        };
        heir.Pieces[slot] = joined;
        if (walls.TryGetValue(heir, out Wall? other) && other.Far == own)
            other.Far = joined;
    }

    private double Ratio(CutNode node, CutNode other, int axis) =>
        grid.Axes[axis].Volume(node.Node[axis]) / grid.Axes[axis].Volume(other.Node[axis]);

    /// <summary>The part of a whole cell, or of one of its faces, that lies beyond the wall's far surface.</summary>
    private double FarPart(CutNode node, Wall wall, Side? face)
    {
        DualCell box = DualCell.Of(grid, node.Node);
        Point normal = wall.Far.Normal;
        int across = wall.Behind!.Value.Axis;
        int first = (across + 1) % 3, second = (across + 2) % 3;
        double sum = 0;
        for (int i = 0; i < Samples * Samples; i++)
        {
            Point place = box.Low.With(first, box.Low[first] + (i % Samples + 0.5) / Samples * box.Width[first]);
            place = place.With(second, box.Low[second] + (i / Samples + 0.5) / Samples * box.Width[second]);
            if (face is { } side)
                place = place.With(side.Axis, box.PlaceOf(side));
            double crossing = (wall.Far.Centre - place).Dot(normal) / (normal[across] * box.Width[across]);
            double below = double.IsNaN(crossing) ? 0 : Math.Clamp(crossing, 0, 1);
            sum += normal[across] > 0 ? below : 1 - below;
        }
        return sum / (Samples * Samples);
    }

    /// <summary>The two surfaces of a wall in one cell: that on the node's side, and the other.</summary>
    private sealed class Wall(NodePiece near, NodePiece far)
    {
        public NodePiece Near => near;

        public NodePiece Far { get; set; } = far;

        /// <summary>Toward the neighbour that takes the far part; null if there is none.</summary>
        public Side? Behind { get; set; }

        public bool IsBehind(Point place) => (place - 0.5 * (near.Centre + Far.Centre)).Dot(near.Normal - Far.Normal) > 0;
    }
}
