using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

internal enum NodePlace : byte { Inside, OnEdge, Outside }

/// <summary>The open part of a face of a node's volume.</summary>
internal readonly record struct CutFace(double Area, double Fraction, Point Centroid);

/// <summary>A smooth stretch of a shape's edge within a node's volume.</summary>
/// <param name="Shape">Its place in <see cref="Model.Shapes"/>.</param>
/// <param name="Area">Its area.</param>
/// <param name="Centroid">Its centroid.</param>
/// <param name="Normal">The mean direction that leaves the domain, of length one.</param>
/// <param name="AreaVector">The integral of the outward normal over it.</param>
internal readonly record struct EdgePiece(int Shape, double Area, Point Centroid, Point Normal, Point AreaVector);

/// <summary>Where an edge crosses the line from a node to the next.</summary>
internal readonly record struct Crossing(double Distance, int Shape);

/// <summary>
/// A polygon of an edge, anticlockwise from outside the domain. It reaches from 0 to 1 along the axes that the grid lacks.
/// </summary>
/// <param name="Shape">Its place in <see cref="Model.Shapes"/>.</param>
/// <param name="Surface">The number of the inequality on whose edge it lies.</param>
/// <param name="Corners">Its corners.</param>
internal readonly record struct Facet(int Shape, int Surface, Point[] Corners);

/// <summary>
/// The part of a node's volume that lies in the domain, where an edge bounds it. Measures have the weight r^m and no solid
/// angle, and places go on past the ends of a periodic axis.
/// </summary>
internal sealed class CutCell
{
    public required Offset Node { get; init; }

    public required NodePlace Place { get; init; }

    public required double Volume { get; init; }

    /// <summary>Its volume over that of the whole cell.</summary>
    public required double Fraction { get; init; }

    public required Point Centroid { get; init; }

    /// <summary>By <see cref="Side.Index"/>.</summary>
    public required IReadOnlyList<CutFace> Faces { get; init; }

    public required IReadOnlyList<EdgePiece> Pieces { get; init; }

    public required IReadOnlyList<Facet> Facets { get; init; }

    public CutFace Face(int axis, int direction) => Faces[new Side(axis, direction > 0).Index];
}
