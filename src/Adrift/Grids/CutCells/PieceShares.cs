using Adrift.Expressions;

namespace Adrift.Grids;

/// <summary>The part of a piece of edge on which a test of the coordinates holds.</summary>
internal sealed class PieceShares(Grid grid, Expr test)
{
    private readonly Evaluator evaluator = new(test);
    private readonly Dictionary<NodePiece, double> known = new(ReferenceEqualityComparer.Instance);

    // Triangles that the test's border crosses are quartered so often.
    private int Depth => grid.Dimensions == 3 ? 5 : 8;

    public double Of(NodePiece piece)
    {
        if (known.TryGetValue(piece, out double share))
            return share;
        double area = 0, covered = 0;
        foreach (Facet facet in piece.Facets)
        {
            Point[] corners = facet.Corners;
            for (int i = 2; i < corners.Length; i++)
            {
                double size = (corners[i - 1] - corners[0]).Cross(corners[i] - corners[0]).Length;
                area += size;
                covered += size * OfTriangle(corners[0], corners[i - 1], corners[i], Depth);
            }
        }
        return known[piece] = area > 0 ? covered / area : At(piece.Foot);
    }

    private double OfTriangle(Point a, Point b, Point c, int depth)
    {
        double middle = At((a + b + c) / 3);
        if (depth == 0 || (At(a) == middle && At(b) == middle && At(c) == middle))
            return middle;
        Point ab = 0.5 * (a + b), bc = 0.5 * (b + c), ca = 0.5 * (c + a);
        return 0.25 * (OfTriangle(a, ab, ca, depth - 1) + OfTriangle(ab, b, bc, depth - 1)
            + OfTriangle(ca, bc, c, depth - 1) + OfTriangle(ab, bc, ca, depth - 1));
    }

    private double At(Point place)
    {
        place = grid.Measures.CutNodes!.Finder.InBox(place);
        foreach (Evaluator.Input input in evaluator.Inputs)
            evaluator.Set(input, place[((Coordinate)input.Symbol).Axis]);
        return evaluator.Run() == 0 ? 0 : 1;
    }
}
