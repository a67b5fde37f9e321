using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Switches that the solution can slide along, such as a thermostat's. Each side drives the state back to the other, and steps
/// would chatter between them. Such a switch becomes a ramp narrower than the tolerance, on which the state settles with the
/// mix of both sides that Filippov's solution has (Differential Equations with Discontinuous Righthand Sides, 1988).
/// </summary>
internal sealed class Sliding(Model model, Depletion depletion)
{
    private const double PartOfTolerance = 0.25;

    // The least distance from a threshold that is taken as a scale, and the least width that rounding leaves intact.
    private const double LeastGap = 1e-4, LeastWidth = 1e-12;
    private readonly List<Ramp> ramps = [];

    /// <summary>A reaction or a wall's value, with its sliding switches eased.</summary>
    public Expr Apply(Expr formula) => ramps.Count == 0 ? formula : formula.Replace(node => node switch
    {
        Call { Function: Function.If, Operands: [var test, var yes, var no] } when Share(test) is { } share =>
            Mix(share, Apply(yes), Apply(no)),
        Call { Function: Function.Sign, Operands: [var value] } when Share(Call.Less(0, value)) is { } above =>
            above - (Share(Call.Less(value, 0)) ?? Call.Less(value, 0)),
        _ => Share(node),
    });

    /// <summary>Finds the switches, and scales their ramps by the initial state. False if there are none.</summary>
    /// <param name="discretizer">The equations and their conditions.</param>
    /// <param name="largest">The largest value of an expression in the initial state.</param>
    public bool Resolve(Discretizer discretizer, Func<Expr, double> largest)
    {
        // A fixed step cannot shorten itself to the ramp's stiffness, and its chatter is no larger than its error.
        if (model.Solver.IsFixedStep)
            return false;
        List<Supply> supplies = Supplies(discretizer);
        foreach (Expr node in Traversal.Nodes(supplies.ConvertAll(supply => supply.Formula)))
        {
            if (node is not Call { Function: Function.Less or Function.LessOrEqual } test || depletion.Eases(test))
                continue;
            Expr pull = Pull(test, supplies);
            if (pull is Constant { Value: >= 0 } || pull.Has(Dependence.Derivative) || test.Has(Dependence.Derivative))
                continue;
            double width = Width(Margin(test), pull, formula => largest(Call.Abs(discretizer.Stencils.AtPoint(formula))));
            if (double.IsNormal(width))
                ramps.Add(new Ramp(test, pull, width));
        }
        return ramps.Count > 0;
    }

    /// <summary>Whether it has eased a switch.</summary>
    public bool IsInUse => ramps.Count > 0;

    // How far a comparison is from turning false.
    private static Expr Margin(Call test) => test.Operands[1] - test.Operands[0];

    // Outside the ramp only one side is read, since the other may have no value there.
    private static Expr Mix(Expr share, Expr yes, Expr no) =>
        Call.If(Call.Less(0, share), Call.If(Call.Less(share, 1), no + share * (yes - no), yes), no);

    private static List<Supply> Supplies(Discretizer discretizer)
    {
        var supplies = new List<Supply>();
        Walls walls = discretizer.Stencils.Walls;
        foreach (Equation equation in discretizer.Equations)
        {
            Add(equation.Field, equation.Reaction, 1 / equation.Capacity);
            foreach (Side side in walls.Sides)
            {
                if (walls[equation.Field, side] is { Kind: not (ConditionKind.Value or ConditionKind.Outflow) } condition)
                    Add(equation.Field, condition.Value, Walls.Inward(condition, side));
            }
            foreach (Condition piece in walls.OnShapes?.Supplies(equation.Field) ?? [])
                Add(equation.Field, piece.Value, Walls.Inward(piece, EdgeConditions.Outward));
        }
        return supplies;

        void Add(int field, Expr formula, Expr effect)
        {
            if (Traversal.Nodes([formula]).Exists(IsSwitchOfState))
                supplies.Add(new Supply(field, WithoutSigns(formula), effect));
        }
    }

    private static bool IsSwitchOfState(Expr node) =>
        node is Call { Function: Function.Less or Function.LessOrEqual or Function.Sign }
        && node.Has(Dependence.State | Dependence.Nonlocal);

    private static Expr WithoutSigns(Expr formula) => formula.Replace(node =>
        node is Call { Function: Function.Sign, Operands: [var value] } ? Call.Less(0, value) - Call.Less(value, 0) : null);

    // The change in the margin's rate when the comparison turns true. The switch attracts where that is negative.
    private static Expr Pull(Call test, List<Supply> supplies)
    {
        if (!IsSwitchOfState(test))
            return 0;
        Expr margin = Localized(Margin(test)), pull = 0;
        foreach (Supply supply in supplies)
        {
            var own = new FieldValue(supply.Field);
            Expr slope = margin.Partial(own);
            if (slope.IsZero)
                continue;
            Expr jump = supply.Formula.Replace(test, 1) - supply.Formula.Replace(test, 0);

            // Two sides that meet at the threshold make a kink, along which nothing slides.
            bool isKink = slope is Constant && !test.Has(Dependence.Nonlocal) && jump.Replace(own, own - margin / slope).IsZero;
            if (!isKink)
                pull += slope * supply.Effect * jump;
        }
        return pull;
    }

    // A sensor that reads a mean moves as the values under it do.
    private static Expr Localized(Expr formula) => formula.Replace(node => node switch
    {
        Integral integral => Localized(integral.StandIn),
        ScalarValue scalar => new FieldValue(scalar.Field),
        _ => null,
    });

    private double Width(Expr margin, Expr pull, Func<Expr, double> magnitude)
    {
        double gap = magnitude(margin);
        double threshold = magnitude(Localized(margin).Replace(node => node is FieldValue ? Expr.Zero : null));
        double fraction = PartOfTolerance * model.Solver.Tolerance;
        if (double.IsNormal(threshold))
            return threshold * Math.Max(LeastWidth, fraction * Math.Clamp(gap / threshold, LeastGap, 1));

        // With a threshold of zero and a start on it, only the switch's own strength gives a scale.
        double span = (model.Time.End ?? model.Time.Start) - model.Time.Start;
        return fraction * (gap > 0 ? 1e-2 * gap : LeastGap * magnitude(pull) * span);
    }

    // The share of the time for which a condition holds; null if it has no ramp.
    private Expr? Share(Expr test)
    {
        if (test is not Call call || !call.Function.IsCondition())
            return null;
        if (call.Function is not (Function.And or Function.Or or Function.Not))
            return ramps.Find(ramp => ramp.Test.Equals(test))?.Share;
        Expr?[] shares = Array.ConvertAll(call.Operands, Share);
        if (Array.TrueForAll(shares, share => share is null))
            return null;
        Expr first = shares[0] ?? Call.If(call.Operands[0], 1, 0), last = shares[^1] ?? Call.If(call.Operands[^1], 1, 0);
        return call.Function switch
        {
            Function.And => first * last,
            Function.Or => 1 - (1 - first) * (1 - last),
            _ => 1 - first,
        };
    }

    /// <summary>A formula that adds to a field's rate, times a factor of which only the sign need be right.</summary>
    private sealed record Supply(int Field, Expr Formula, Expr Effect);

    private sealed record Ramp(Call Test, Expr Pull, double Width)
    {
        // It lies to one side, so that the comparison keeps its value on the threshold itself.
        public Expr Share
        {
            get
            {
                Expr rise = Margin(Test) / Width + (Test.Function == Function.LessOrEqual ? 1 : 0);
                return Call.If(Call.Less(Pull, 0), Call.Min(Call.Max(rise, 0), 1), Test);
            }
        }
    }
}
