using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>Makes cut cells of drafts: neighbours agree on their face to the bit, and each cell's surface is closed.</summary>
internal sealed class CellFinisher(Grid grid, EdgeSurvey survey, Func<Side, bool> isReached)
{
    private const double Rounding = 1e-13;

    public CutCell Finish(CellDraft draft)
    {
        var faces = new CutFace[2 * grid.Dimensions];
        for (int index = 0; index < faces.Length; index++)
            faces[index] = Face(draft, Side.FromIndex(index));
        double whole = draft.Box.Whole.Measure;
        double volume = Math.Min(draft.Volume.Measure, whole);
        return new CutCell
        {
            Node = draft.Node,
            Place = survey.Places[grid.NumberOf(draft.Node)],
            Volume = volume,
            Fraction = volume / whole,
            Centroid = Centroid(draft, draft.Volume),
            Faces = faces,
            Pieces = Pieces(draft, faces),
            Facets = draft.Facets,
        };
    }

    private CutFace Face(CellDraft draft, Side side)
    {
        Moments whole = draft.Box.Face(side);
        Moments open = draft.Faces[side.Index];
        double area = open.Measure;
        if (grid.Neighbour(draft.Node, side.Axis, side.Outward) is not { } node)
            area = isReached(side) ? area : 0;
        else if (!survey.Drafts.TryGetValue(grid.NumberOf(node), out CellDraft? next))
            area = survey.Places[grid.NumberOf(node)] == NodePlace.Inside ? whole.Measure : 0;
        else if (!side.IsMax)
            area = next.Faces[side.Index + 1].Measure;

        Point middle = Centroid(draft, whole).With(side.Axis, draft.Box.PlaceOf(side));
        if (area <= Rounding * whole.Measure || whole.Measure == 0)
            return new CutFace(0, 0, middle);
        if (area >= (1 - Rounding) * whole.Measure)
            return new CutFace(whole.Measure, 1, middle);
        return new CutFace(area, area / whole.Measure, Centroid(draft, open).With(side.Axis, middle[side.Axis]));
    }

    private EdgePiece[] Pieces(CellDraft draft, CutFace[] faces)
    {
        var stretches = new List<Stretch>(2);
        foreach (Facet facet in draft.Facets)
        {
            PolygonMeasures measures = draft.Measure(facet.Corners);
            Stretch? stretch = stretches.Find(other => other.Continues(facet, measures));
            if (stretch is null)
                stretches.Add(stretch = new Stretch(facet));
            stretch.Surface += measures.Surface;
            stretch.Vector += measures.AreaVector;
        }

        // What rounding and the agreement on faces have left open goes to the largest piece. Along r the faces do not balance.
        Stretch largest = stretches.MaxBy(stretch => stretch.Surface.Measure)!;
        Point direction = largest.Vector;
        for (int axis = draft.Box.Power > 0 ? 1 : 0; axis < grid.Dimensions; axis++)
        {
            double gap = faces[2 * axis + 1].Area - faces[2 * axis].Area;
            foreach (Stretch stretch in stretches)
                gap += stretch.Vector[axis];
            largest.Vector -= Point.Along(axis, gap);
        }
        return [.. stretches.Select(stretch => PieceOf(draft, stretch, stretch == largest ? direction : stretch.Vector))];
    }

    private EdgePiece PieceOf(CellDraft draft, Stretch stretch, Point direction)
    {
        Point normal = direction.Within(grid.Dimensions);
        return new EdgePiece(stretch.First.Shape, stretch.Surface.Measure, Centroid(draft, stretch.Surface),
            normal.Length > 0 ? normal / normal.Length : normal, stretch.Vector.Within(grid.Dimensions));
    }

    // Rounding may put the centroid of a sliver anywhere.
    private Point Centroid(CellDraft draft, Moments moments)
    {
        Point centroid = moments.Centroid(draft.Box.Node);
        for (int axis = 0; axis < grid.Dimensions; axis++)
            centroid = centroid.With(axis, Math.Clamp(centroid[axis], draft.Box.Low[axis], draft.Box.High[axis]));
        return centroid.Within(grid.Dimensions);
    }

    private sealed class Stretch(Facet first)
    {
        public Facet First => first;

        public Moments Surface { get; set; }

        public Point Vector { get; set; }

        public bool Continues(Facet facet, PolygonMeasures measures) =>
            facet.Shape == first.Shape && facet.Surface == first.Surface && Vector.Dot(measures.AreaVector) > 0;
    }
}
