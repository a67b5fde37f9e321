using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Reads the flux through a wall whose condition is far faster than the transport across a cell.</summary>
/// <remarks>
/// There a condition such as flux = k c multiplies a tiny c by a huge k, and so magnifies the error that a step is allowed in c.
/// The half cell's balance gives the same flux without k, as what enters it less what it stores, if the next node's rate stands
/// in for the wall's. That is of second order, and exact in a steady state. Only what is reported is read so: equations and
/// <c>cumulative</c> keep the condition's own flux, which is the one that is conserved.
/// </remarks>
internal sealed class StiffWalls(IReadOnlyList<Equation> equations, Stencils stencils, NodeRates rates)
{
    // The condition's own flux is kept up to this cell Biot number, k h/D.
    private const double StiffFrom = 2.5;

    /// <summary>A formula whose fluxes are to be read so.</summary>
    public static Expr AsReported(Expr formula) => !formula.Has(Dependence.Nonlocal | Dependence.Edge)
        ? formula
        : formula.Replace(node => node switch
        {
            OutwardFlux flux => new OutwardFlux(flux.Field, isReported: true),
            Integral number => new Integral(AsReported(number.Integrand), number.Statistic, number.Region),
            _ => null,
        });

    /// <summary>What to add to the condition's flux of a field, at a node on a side.</summary>
    public Expr Correction(Equation equation, Side side)
    {
        if (stencils.Walls[equation.Field, side] is not { Kind: ConditionKind.Flux or ConditionKind.Gradient } condition)
            return Expr.Zero;
        Expr weight = 0;
        foreach (FieldValue read in condition.Value.Find<FieldValue>())
            weight = Call.Max(weight, Weight(CellBiot(equations[read.Field], side)));
        Term? carrier = WallFluxes.FluxTerm(equation, side);
        if (weight.IsZero || carrier is null)
            return Expr.Zero;

        Expr depth = stencils.WallExtent(side, carrier.RadialPower) / stencils.Grid.Measures.WallArea(side, carrier.RadialPower);
        Expr capacity = new WeightedMeans(equation, stencils).Mean(equation.Divisor);
        Expr rate = rates.Free[equation.Field];
        Expr excess = Call.Difference(rate, rates.Moved(rate, Inward(side)));
        return Call.If(rates.IsReplaced(equation.Field), 0, Call.If(weight, weight * depth * capacity * excess, 0));
    }

    private static Offset Inward(Side side) => Offset.Along(side.Axis, -side.Outward);

    // It must come to 1 fast: a step's error spreads over many cells, where only the condition's own flux feels it.
    private static Expr Weight(Expr biot) => Call.If(Call.Less(StiffFrom, biot), 1 - Call.Pow(StiffFrom / biot, 8), 0);

    /// <summary>How many times as fast as the transport across a cell a field's own condition acts on it.</summary>
    private Expr CellBiot(Equation equation, Side side)
    {
        if (stencils.Walls[equation.Field, side] is not { Kind: ConditionKind.Flux or ConditionKind.Gradient } condition)
            return Expr.Zero;
        Expr transfer = Call.Abs(stencils.AtWall(condition.Value.Partial(equation.Unknown), side, default));
        Expr width = stencils.Spacing(side.Axis, side.IsMax ? -1 : 0);
        if (transfer.IsZero || condition.Kind == ConditionKind.Gradient)
            return transfer * width;
        Expr capacity = new WeightedMeans(equation, stencils).Mean(equation.Divisor);
        Expr rateOfNext = rates.Moved(rates.Free[equation.Field].Partial(equation.Unknown), Inward(side));
        return transfer / Call.Abs(capacity * rateOfNext * width / 2);
    }
}
