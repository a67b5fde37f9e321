using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// With a fourth derivative, a side may give both a field's value and its flux, as at a film's pinned edge. The held node has no
/// balance for that flux to enter, so its half cell is joined to the next node's, and the total is kept to rounding.
/// </summary>
internal sealed class HeldHalfCells(Discretizer discretizer)
{
    private Stencils Stencils => discretizer.Stencils;

    /// <summary>Adds to the rates beside such sides what the held half cells receive and do not store.</summary>
    /// <param name="rates">Each field's rate.</param>
    /// <param name="parts">The parts that they consist of.</param>
    /// <param name="unheld">The rate that a held field would have at a wall.</param>
    public Expr[] Join(Expr[] rates, Part parts, Func<Equation, Expr> unheld)
    {
        Expr[] joined = [.. rates];
        foreach (Equation equation in discretizer.Equations)
        {
            foreach (Side side in Stencils.Walls.Sides)
            {
                if (Stencils.Walls.DerivativesOf(equation.Field, side) is not { JoinsHalfCell: true })
                    continue;
                Expr stored = parts.HasFlag(Terms.DiffusionAlong(side.Axis)) ? Stored(equation, side) : Expr.Zero;
                Expr excess = ForNeighbour(equation, side, unheld(equation) - stored);
                joined[equation.Field] += Call.If(new Edge(side, side.Outward), excess, 0);
            }
        }
        return joined;
    }

    private Expr Stored(Equation equation, Side side)
    {
        Expr given = discretizer.Values.ValueOf(equation.Field, side)!;
        Expr amount = discretizer.Ties.Amount(equation).Replace(equation.Unknown, given);
        return equation.Stated.IsAlgebraic ? Expr.Zero : Stencils.AtPoint(amount.Partial(Time.Now));
    }

    /// <summary>A rate of the wall's node as the rate of the next node that carries the same amount.</summary>
    private Expr ForNeighbour(Equation equation, Side side, Expr rate)
    {
        Grid grid = Stencils.Grid;
        Axis along = grid.Axes[side.Axis];
        int wall = side.IsMax ? along.Cells : 0;
        Expr capacity = new WeightedMeans(equation, Stencils).Mean(equation.Divisor);
        Expr gain = (capacity * rate).Replace(node => node switch
        {
            Edge edge when edge.Side.Axis == side.Axis => edge.NodeOn(grid) == wall ? Expr.One : Expr.Zero,
            Nonlocal => node,
            _ => null,
        });
        int power = equation.Terms.Find(term => term.Axis == side.Axis && term.Flux is not null)?.RadialPower ?? 0;
        double share = along.Volume(wall, power) / along.Volume(wall - side.Outward, power);
        return share * new NodeRates(discretizer, Part.All).Moved(gain, Offset.Along(side.Axis, side.Outward)) / capacity;
    }
}
