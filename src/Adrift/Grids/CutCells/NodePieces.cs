namespace Adrift.Grids;

/// <summary>Gives each node of a cut cell its place and its pieces of edge.</summary>
internal sealed class NodePieces(Grid grid, EdgeFinder finder)
{
    /// <summary>Each piece that a node may have costs code at all nodes near an edge. Three make a corner of a box.</summary>
    public const int MostPieces = 3;

    // In cells: a node that is this near an edge lies on it.
    private const double Touching = 1e-7;

    /// <summary>A cell's width along a direction.</summary>
    public double Width(CutNode node, Point direction)
    {
        double width = 0;
        for (int axis = 0; axis < grid.Dimensions; axis++)
            width += Math.Abs(direction[axis]) * grid.Axes[axis].Spacing(node.Node[axis]);
        return width;
    }

    public void Describe(CutNode node)
    {
        CutCell cell = node.Cell!;
        Point inner = cell.Centroid.Within(grid.Dimensions);
        List<EdgePiece> pieces = Fewer(cell.Pieces);
        if (cell.Place == NodePlace.Outside)
            node.Place = NearestOnEdge(node, pieces) ?? finder.Toward(Corner(node, pieces), inner);
        else if (cell.Place == NodePlace.OnEdge)
            node.Place = finder.Toward(node.Home, inner);

        double whole = cell.Volume / cell.Fraction;
        IEnumerable<NodePiece> all = pieces.Select(piece =>
        {
            Point centre = piece.Centroid.Within(grid.Dimensions);
            centre = finder.Across(centre, piece.Normal, Width(node, piece.Normal)) ?? finder.Toward(centre, inner);
            return Seen(node, piece.Shape, piece.Normal, centre) with
            {
                Area = piece.Area / whole,
                Projection = piece.AreaVector / whole,
                Facets = [.. cell.Facets.Where(facet => OwnerOf(facet, pieces) == piece)],
            };
        });
        node.Pieces.AddRange(all.OrderBy(piece => piece.Holds ? 0 : piece.Depth).ThenByDescending(piece => piece.Area));
        if (cell.Place == NodePlace.Outside && node.Pieces.Count > 0)
        {
            node.Beyond = Math.Max(0, (node.Home - node.Place).Dot(node.Pieces[0].Normal));
            node.Pieces[0] = node.Pieces[0] with { Foot = node.Place, Depth = 0, Holds = true };
        }
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            if (cell.Face(axis, 1) is { Fraction: > 0 and < 1 } face)
                node.FacePlaces[axis] = finder.Toward(face.Centroid.Within(grid.Dimensions), inner);
        }
    }

    /// <summary>A stretch of edge that passes through a point, as a node sees it.</summary>
    public NodePiece Seen(CutNode node, int shape, Point normal, Point centre)
    {
        double width = Width(node, normal);
        double depth = (centre - node.Place).Dot(normal);
        Point? foot = finder.Across(node.Place + depth * normal, normal, width);
        depth = foot is { } found ? (found - node.Place).Dot(normal) : Math.Abs(depth);
        bool touches = depth < Touching * width;
        return new NodePiece(shape, normal, centre, touches ? node.Place : foot ?? centre, touches ? 0 : depth)
        {
            Holds = touches,
        };
    }

    private static EdgePiece OwnerOf(Facet facet, List<EdgePiece> pieces)
    {
        Point[] corners = facet.Corners;
        Point outward = default;
        for (int i = 2; i < corners.Length && pieces.Count > 1; i++)
            outward += (corners[i - 1] - corners[0]).Cross(corners[i] - corners[0]);
        return pieces.MaxBy(piece => piece.Shape == facet.Shape ? piece.Normal.Dot(outward) : double.NegativeInfinity);
    }

    /// <summary>Joins the smallest pieces to others of their shapes.</summary>
    private static List<EdgePiece> Fewer(IReadOnlyList<EdgePiece> all)
    {
        List<EdgePiece> pieces = [.. all.OrderByDescending(piece => piece.Area)];
        for (int i = pieces.Count - 1; i > 0 && pieces.Count > MostPieces; i--)
        {
            EdgePiece small = pieces[i];
            List<int> alike = [.. Enumerable.Range(0, i).Where(other => pieces[other].Shape == small.Shape)];
            if (alike.Count == 0)
                continue;
            int nearest = alike.MaxBy(other => pieces[other].Normal.Dot(small.Normal));
            EdgePiece large = pieces[nearest];
            pieces[nearest] = large with { Area = large.Area + small.Area, AreaVector = large.AreaVector + small.AreaVector };
            pieces.RemoveAt(i);
        }
        return pieces;
    }

    /// <summary>Where the pieces' planes meet, for a node that lies beyond several of them.</summary>
    private static Point Corner(CutNode node, List<EdgePiece> pieces)
    {
        const int Rounds = 20;
        Point place = node.Home;
        for (int round = 0; round < Rounds; round++)
        {
            foreach (EdgePiece piece in pieces)
                place -= Math.Max(0, (place - piece.Centroid).Dot(piece.Normal)) * piece.Normal;
        }
        return place;
    }

    private Point? NearestOnEdge(CutNode node, List<EdgePiece> pieces)
    {
        Point? nearest = null;
        double least = double.PositiveInfinity;
        foreach (EdgePiece piece in pieces)
        {
            double beyond = (node.Home - piece.Centroid).Dot(piece.Normal);
            if (finder.Across(node.Home - beyond * piece.Normal, piece.Normal, Width(node, piece.Normal)) is not { } foot)
                continue;
            double distance = (node.Home - foot).Length;
            if (distance < least)
            {
                least = distance;
                nearest = foot;
            }
        }
        return nearest;
    }
}
