using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Conditions that tie a free field's flux to that of a field whose value is held, as a_x + b_x = 0 does beside a = K*b. Whatever
/// the held field's half cell gains must have come through the wall, and the free field bears its share, so that the sum is kept.
/// </summary>
internal sealed class WallTies(Discretizer discretizer)
{
    private Walls Walls => discretizer.Stencils.Walls;

    /// <summary>
    /// Gauss-Jordan elimination. It needs no pivoting, since a field's own tie only adds to the 1 on the diagonal.
    /// </summary>
    public static Expr[] Solve(Expr[][] matrix, Expr[] right)
    {
        for (int pivot = 0; pivot < right.Length; pivot++)
        {
            for (int row = 0; row < right.Length; row++)
            {
                if (row == pivot)
                    continue;
                Expr multiple = matrix[row][pivot] / matrix[pivot][pivot];
                right[row] -= multiple * right[pivot];
                for (int column = pivot + 1; column < right.Length; column++)
                    matrix[row][column] -= multiple * matrix[pivot][column];
            }
        }
        return [.. right.Select((value, row) => value / matrix[row][row])];
    }

    /// <summary>The ties of a free field on a side.</summary>
    public List<Tie> Of(Equation free, Side side)
    {
        var ties = new List<Tie>();
        if (Walls[free.Field, side] is not { Kind: not (ConditionKind.Value or ConditionKind.Outflow) } condition
            || !condition.Value.Has(Dependence.Derivative) || free.Stated.IsAlgebraic)
        {
            return ties;
        }
        foreach (Equation held in discretizer.Equations)
        {
            if (held == free || discretizer.Values.GivenOn(held.Field, side) is not { } given || held.Stated.IsAlgebraic)
                continue;

            // A store on the wall that merely collects a flux starts at its stated value.
            if (condition.Kind == ConditionKind.Dynamic && !given.Contains(free.Unknown))
                continue;
            if (CrossDiffuses(held, side, other => Walls.GradientOf(other, side) is not null)
                || (condition.Kind == ConditionKind.Gradient && CrossDiffuses(free, side, other => other == held.Field)))
            {
                continue;
            }
            Expr ratio = Ratio(free, held, condition, side);
            if (!ratio.IsZero && !ratio.Has(Dependence.Derivative))
            {
                Expr amount = Amount(held);
                Expr isHeld = Stencils.Sample(Walls.Held(held.Field, side)!.Applies, default);
                ratio = Call.If(isHeld, discretizer.Stencils.AtWall(ratio, side, default), 0);
                ties.Add(new Tie(held, ratio, amount.Replace(held.Unknown, given)));
            }
        }
        return ties;
    }

    /// <summary>What stands under _t in a field's equation, or on a side where a condition replaces that.</summary>
    public Expr Amount(Equation equation, Side? side = null) =>
        side is { } wall && Walls[equation.Field, wall]?.Kind == ConditionKind.Dynamic
            ? equation.Unknown
            : discretizer.Variables.QuantityOf(equation.Field) ?? equation.Unknown;

    /// <summary>Corrects the free fields' rates at the walls for what the held fields' half cells store.</summary>
    /// <param name="rates">Each field's rate.</param>
    /// <param name="parts">The parts that they consist of.</param>
    /// <param name="unheld">
    /// The rate that a held field would have at a wall, with the flux that the conditions read there.
    /// </param>
    public Expr[] Balance(Expr[] rates, Part parts, Func<Equation, Expr> unheld)
    {
        Expr[] balanced = Walls.HaveClosures ? new HeldHalfCells(discretizer).Join(rates, parts, unheld) : [.. rates];
        foreach (Side side in Walls.Sides)
        {
            var free = new List<Equation>();
            foreach (Equation equation in discretizer.Equations)
            {
                if (Of(equation, side).Count > 0)
                    free.Add(equation);
            }
            if (free.Count == 0)
                continue;
            Expr[] solved = Balanced(free, side, rates, parts.HasFlag(Terms.DiffusionAlong(side.Axis)), unheld);
            for (int i = 0; i < solved.Length; i++)
            {
                // An amount such as c^0.7 has no slope at zero, where it stores nothing yet.
                int field = free[i].Field;
                Expr isUndefined = discretizer.Variables.AreFields ? 0 : Probe.IsNotFinite(solved[i]);
                Expr rate = Call.If(isUndefined, rates[field], solved[i]);
                balanced[field] = Call.If(new Edge(side), rate, balanced[field]);
            }
        }
        return balanced;
    }

    // The held amounts move with the free ones, so the free fields' rates are the unknowns of a small linear system.
    private Expr[] Balanced(List<Equation> free, Side side, Expr[] rates, bool withTime, Func<Equation, Expr> unheld)
    {
        Expr[] unknowns = [.. free.Select(equation => new FieldRate(equation.Field))];
        var residuals = new Expr[free.Count];
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] = unknowns[i] - rates[free[i].Field];
            foreach (Tie tie in Of(free[i], side))
                residuals[i] -= tie.Ratio * (RateOf(tie.GivenAmount) - unheld(tie.Held));
        }
        Expr[][] matrix = [.. residuals.Select(residual => Array.ConvertAll(unknowns, residual.Partial))];
        Expr[] known = Traversal.Replace(residuals, node => node is FieldRate ? Expr.Zero : null);
        return Solve(matrix, Array.ConvertAll(known, residual => -residual));

        Expr ByTime(Expr formula) => withTime ? discretizer.Stencils.AtPoint(formula.Partial(Time.Now) + ByNumbers(formula)) : 0;

        Expr ByNumbers(Expr formula) => Sum.Of(Traversal.Nodes([formula]).Where(node => node is Integral or ScalarValue)
            .Select(number => formula.Partial(number) * new NumberRate(number)));

        Expr RateOf(Expr formula) => ByTime(formula) + Sum.Of(formula.Find<FieldValue>().Select(value =>
        {
            Equation equation = discretizer.Equations[value.Field];
            Expr amount = Amount(equation, side);
            Expr rate = free.Contains(equation) ? new FieldRate(value.Field) : rates[value.Field];
            return discretizer.Stencils.AtPoint(formula.Partial(value) / amount.Partial(value)) * (rate - ByTime(amount));
        }));
    }

    // Then one slope no longer sets each flux. The one-sided slope is kept, with which the sum holds to second order.
    private static bool CrossDiffuses(Equation equation, Side side, Func<int, bool> isOther) =>
        equation.FluxAlong(side.Axis).Find<Derivative>().SelectMany(slope => slope.Find<FieldValue>())
            .Any(value => value.Field != equation.Field && isOther(value.Field));

    private Expr Ratio(Equation free, Equation held, Condition condition, Side side)
    {
        Expr bySlope = condition.Value.Partial(Derivative.Of(side.Axis, held.Unknown));
        Expr conductivity = held.FactorOf(side.Axis, side.Axis);
        if (bySlope.IsZero || conductivity.IsZero)
            return Expr.Zero;

        // The held field's slope, integrated over an instant, for each unit of its change and of the half cell's depth.
        Expr impulse = side.Outward * held.Divisor / conductivity;
        if (condition.Kind == ConditionKind.Dynamic)
        {
            Grid grid = discretizer.Stencils.Grid;
            Axis along = grid.Axes[side.Axis];
            double depth = along.Weight(side.IsMax ? along.Cells : 0) / grid.Measures.WallArea(side, along.RadialPower);
            return bySlope * impulse * depth;
        }
        Expr inflow = condition.Kind == ConditionKind.Flux ? -1 : side.Outward * free.FactorOf(side.Axis, side.Axis);
        return inflow * bySlope * impulse / free.Divisor;
    }
}

/// <param name="Held">The field whose value is given.</param>
/// <param name="Ratio">What the free field's amount gains at the wall's node for each unit that the held one's gains.</param>
/// <param name="GivenAmount">The held field's amount at its given value, as a formula.</param>
internal sealed record Tie(Equation Held, Expr Ratio, Expr GivenAmount);
