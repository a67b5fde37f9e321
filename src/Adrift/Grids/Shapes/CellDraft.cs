using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>What is measured of a cell before it is made to agree with its neighbours. Moments are about its node.</summary>
internal sealed class CellDraft(Offset node, DualCell box)
{
    // Less than these parts of a cell cannot be told from rounding.
    private const double LeastVolume = 1e-13;
    private const double LeastArea = 1e-11;

    // How near two facets must be, in parts of a cell, to be the two sides of a wall with no thickness.
    private const double Coincident = 1e-8;

    public Offset Node => node;

    public DualCell Box => box;

    public bool NodeIsInside { get; set; }

    public Moments Volume { get; set; }

    /// <summary>The open parts, by <see cref="Side.Index"/>.</summary>
    public Moments[] Faces { get; } = new Moments[6];

    public List<Facet> Facets { get; } = [];

    public bool IsEmpty => !(Volume.Measure > LeastVolume * box.Whole.Measure);

    public static CellDraft Whole(Offset node, DualCell box)
    {
        var draft = new CellDraft(node, box) { NodeIsInside = true, Volume = box.Whole };
        for (int index = 0; index < 6; index++)
            draft.Faces[index] = box.Face(Side.FromIndex(index));
        return draft;
    }

    public PolygonMeasures Measure(ReadOnlySpan<Point> corners) => PolygonMeasures.Of(corners, box.Node, box.Power);

    /// <summary>Whether a polygon is no more than a line or a point.</summary>
    public bool IsNegligible(PolygonMeasures polygon)
    {
        Point width = box.Width;
        Point area = polygon.PlainVector;
        return new Point(area.X * width.X, area.Y * width.Y, area.Z * width.Z).Length <= LeastArea * width.X * width.Y * width.Z;
    }

    /// <summary>Removes pairs of facets that lie back to back, as where two parts of a union meet.</summary>
    public void RemoveSeams()
    {
        List<PolygonMeasures> measures = Facets.ConvertAll(facet => Measure(facet.Corners));
        for (int i = Facets.Count - 1; i > 0; i--)
        {
            PolygonMeasures last = measures[i];
            int twin = measures.FindIndex(0, i, other => AreBackToBack(last, other));
            if (twin < 0)
                continue;
            foreach (int place in (int[])[i, twin])
            {
                Facets.RemoveAt(place);
                measures.RemoveAt(place);
            }
            i--;
        }
    }

    /// <summary>The face on which a facet lies with the domain beyond it, so that it bounds the next cell; or null.</summary>
    public Side? FaceBehind(Facet facet)
    {
        for (int index = 0; index < 6; index++)
        {
            Side side = Side.FromIndex(index);
            double place = box.PlaceOf(side);
            int onFace = 0;
            while (onFace < facet.Corners.Length && facet.Corners[onFace][side.Axis] == place)
                onFace++;
            if (onFace == facet.Corners.Length && Measure(facet.Corners).PlainVector[side.Axis] * side.Outward < 0)
                return side;
        }
        return null;
    }

    /// <summary>Closes the part of a face on which a facet lies.</summary>
    public void Close(Side side, Facet facet) => Faces[side.Index] += -1 * Measure(facet.Corners).Surface;

    private bool AreBackToBack(PolygonMeasures a, PolygonMeasures b)
    {
        if ((a.PlainVector + b.PlainVector).Length > 100 * Coincident * a.PlainVector.Length)
            return false;
        Point apart = a.Surface.Centroid(default) - b.Surface.Centroid(default);
        Point width = box.Width;
        return new Point(apart.X / width.X, apart.Y / width.Y, apart.Z / width.Z).Length <= Coincident;
    }
}
