using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>A side as the reader sees it: an end of an axis, or the edge of a shape.</summary>
/// <param name="Name">Its key in <c>[boundary]</c>.</param>
/// <param name="Box">Which end of which axis it is; null for an edge.</param>
/// <param name="Place">The coordinate of that end.</param>
internal sealed record BoundarySide(string Name, Side? Box = null, double Place = 0)
{
    /// <summary>The axis across it. While an edge's conditions are solved, the first axis stands for its normal.</summary>
    public int Axis => Box?.Axis ?? 0;

    /// <summary>The subscript of a derivative across it.</summary>
    public string Across(Scope scope) => Box is null ? "n" : scope.Axes[Axis];

    /// <summary>A formula with the side's own coordinate put in.</summary>
    public Expr Restrict(Expr formula) => Box is null
        ? formula
        : formula.Replace(node => node is Coordinate place && place.Axis == Axis ? Place : node is Derivative ? node : null);

    /// <summary>How many times a field is differentiated straight across the side; 0 for any other node.</summary>
    public int OrderAcross(Expr node)
    {
        int order = 0;
        for (; node is Derivative derivative && derivative.Axis == Axis; node = derivative.Operand)
            order++;
        return node is FieldValue ? order : 0;
    }
}
