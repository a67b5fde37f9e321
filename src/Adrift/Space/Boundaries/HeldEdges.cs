using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Puts the edge of a side's held part where it was stated. A field grows as the root of the distance from such an edge, and the
/// plain stencil sees the edge a fixed share of a cell beyond the last held node, so all the field would be of first order.
/// Another conductance for the one link that crosses the edge moves it to its place.
/// </summary>
/// <remarks>
/// With conductances a along the wall and b across it, the Wiener-Hopf factor of the half lattice is sqrt((1 - z)(1 - q z)),
/// where sqrt(q) = sqrt(1 + b/a) - sqrt(b/a). It puts the edge sqrt(1 + a/b)/4 cells out, and gives the first free node a
/// resistance of 2 sqrt(q)/a. To move the edge by s cells, the link's conductance a/2 is multiplied by 1 + s/((1 - s) sqrt(q)).
/// </remarks>
internal sealed class HeldEdges(Walls walls)
{
    private readonly Dictionary<(WallPieces, int), Expr> crossings = [];

    /// <summary>The factor of a term's flux through the face above a node. It is 1 unless that crosses an edge.</summary>
    public Expr Conductance(Equation equation, Term term, Offset at)
    {
        Expr factor = Expr.One;
        int axis = term.Axis;
        foreach (Side side in walls.Sides)
        {
            if (side.Axis == axis || term.Kind != TermKind.Diffusion || walls.PiecesOf(equation.Field, side) is not { } pieces
                || !pieces.HeldRegion.Has(Expr.OnAxis(axis)) || Anisotropy(equation, side, at, axis) is not { } ratio)
                continue;
            if (!crossings.TryGetValue((pieces, axis), out Expr? table))
                crossings[(pieces, axis)] = table = pieces.Crossing(axis);
            Expr crossing = Stencils.Sample(table, at);
            Expr here = Stencils.Sample(pieces.Held!.Applies, at);
            Expr next = Stencils.Sample(pieces.Held.Applies, at.Moved(axis, 1));
            Expr shift = Call.If(here, crossing, 1 - crossing) - 0.25 * Call.Sqrt(1 + ratio);
            Expr rootOfQ = Call.Sqrt(ratio) / (1 + Call.Sqrt(1 + ratio));
            Expr crosses = Call.If(Call.Of(Function.Equal, here, next), 0, Call.LessOrEqual(0, crossing));
            Expr onSide = Call.If(crosses, 1 + shift / ((1 - shift) * rootOfQ), factor);
            factor = Call.If(new Edge(side, at[side.Axis]), onSide, factor);
        }
        return factor;
    }

    /// <summary>The a/b of the remarks; null if the field does not diffuse both ways.</summary>
    private Expr? Anisotropy(Equation equation, Side side, Offset at, int axis)
    {
        Expr along = equation.FactorOf(axis, axis);
        Expr across = equation.FactorOf(side.Axis, side.Axis);
        if (along.IsZero || across.IsZero)
            return null;
        Expr ratio = along / across;
        if (ratio.Has(Dependence.State | Dependence.Derivative | Dependence.Nonlocal | Dependence.Space))
            ratio = Expr.One;
        Axis normal = walls.Grid.Axes[side.Axis];
        Expr aspect = normal.Spacing(side.IsMax ? normal.Cells - 1 : 0) / walls.Grid.Measures.Spacing(axis, at[axis]);
        return Call.Max(ratio * aspect * aspect, 1e-12);
    }
}
