using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Reactions of a field that runs out. Kinetics of an order below one, as in sqrt(c) or if(c > 0, k, 0), have no slope at zero,
/// and steps would chatter about it. Below a trace they are made first order, which also draws an undershoot back.
/// </summary>
internal sealed class Depletion(Model model)
{
    private readonly double[] traces = new double[model.Fields.Count];
    private readonly bool[] staysPositive = new bool[model.Fields.Count];

    /// <summary>A reaction as it is evaluated. Outside these ramps, a nonnegative field counts as at least zero.</summary>
    public Expr Apply(Expr reaction) => reaction.Replace(node => node switch
    {
        FieldValue value when model.Fields[value.Field].Nonnegative => Call.Max(node, 0),
        Product product when Product.FactorsOf(product).Exists(IsRamped) =>
            Product.Of(Product.FactorsOf(product).ConvertAll(Ramped).ToArray()),
        Call { Function: Function.If, Operands: [var test, var yes, var no] } when Presence(test) is { } on =>
            on * Apply(yes) + (1 - on) * Apply(no),
        _ => Presence(node),
    });

    /// <summary>Whether a comparison is one that is eased here.</summary>
    public bool Eases(Expr test) => Presence(test) is not null;

    /// <summary>Finds the fields that their own reactions use up in this way. False if there are none.</summary>
    /// <param name="discretizer">The equations and their conditions.</param>
    /// <param name="largest">The largest value of an expression in the initial state.</param>
    public bool Resolve(Discretizer discretizer, Func<Expr, double> largest)
    {
        foreach (Equation equation in discretizer.Equations)
        {
            Expr own = equation.Unknown, reaction = equation.Reaction;
            if (!Traversal.Nodes([reaction]).Exists(node => IsAbrupt(node, own)))
                continue;
            double initial = largest(own);
            double size = initial > 0 ? initial : largest(Supply(discretizer, equation));
            double floor = equation.Stated.AbsoluteTolerance ?? 0;
            double trace = floor > 0 ? floor : Math.Min(1e-2 * model.Solver.Tolerance, 1e-7) * size;
            // The reaction at a value of this field, with at least a trace of every other.
            Expr At(double value) => discretizer.Stencils.AtPoint(
                reaction.Replace(node => node.Equals(own) ? value : node is FieldValue ? Call.Abs(node) + trace : null));
            bool Never(Expr excess) => largest(Call.Max(excess, 0)) == 0;
            if (!double.IsNormal(trace) || !Never(At(trace) - At(0)) || !Never(-At(0)) || !Never(-own))
                continue;
            traces[equation.Field] = trace;
            staysPositive[equation.Field] = equation.Stated.Nonnegative
                || (model.Events.Count == 0 && !CanBeDrained(equation, discretizer.Stencils.Walls));
        }
        return Array.Exists(traces, trace => trace > 0);
    }

    /// <summary>Whether the present initial state would give the same ramps, within a factor of ten.</summary>
    public bool StillHolds(Discretizer discretizer, Func<Expr, double> largest)
    {
        var afresh = new Depletion(model);
        afresh.Resolve(discretizer, largest);
        return traces.Zip(afresh.traces).All(pair => pair.First <= 10 * pair.Second && pair.Second <= 10 * pair.First);
    }

    // A size for a field that starts at zero: what builds up in a cell before transport takes it on, now or later in the run.
    private Expr Supply(Discretizer discretizer, Equation equation)
    {
        Expr rate = discretizer.Rates(Part.All)[equation.Field];
        Expr crossing = 0, supply = 0;
        for (int axis = 0; axis < model.Axes.Count; axis++)
        {
            Expr width = discretizer.Stencils.Spacing(axis, 0);
            crossing += discretizer.Stencils.AtNode(discretizer.Waves.Diffusivity(equation.Field, axis)) / (width * width)
                + discretizer.Stencils.AtNode(discretizer.Waves.Speed(equation.Field, axis)) / width;
        }
        double start = model.Time.Start, span = (model.Time.End ?? start) - start;
        for (double part = 0; part < 1; part += 0.23)
            supply = Call.Max(supply, rate.Replace(Time.Now, start + part * span));
        return Call.If(Call.Less(0, crossing), supply / crossing, 0);
    }

    private static bool IsAbrupt(Expr node, Expr own) => own.Equals(Tested(node)?.Field)
        || (node is Product && Product.FactorsOf(node).Exists(factor => IsRoot(factor) && factor.Base.Equals(own)));

    private static bool IsRoot(Factor factor) => factor is { Base: FieldValue, Exponent: > 0 and < 1 };

    private static (FieldValue Field, bool IsPresent)? Tested(Expr node) => node switch
    {
        Call { Function: Function.Less, Operands: [{ IsZero: true }, FieldValue value] } => (value, true),
        Call { Function: Function.LessOrEqual, Operands: [FieldValue value, { IsZero: true }] } => (value, false),
        _ => null,
    };

    // Whether transport or a wall might take the field below zero.
    private static bool CanBeDrained(Equation equation, Walls walls) => equation.Order > 2
        || equation.Terms.Exists(term => term.Kind != TermKind.Reaction && !term.Value.Replace(equation.Unknown, 0).IsZero)
        || Array.Exists(walls.Sides, side => MayDrain(walls[equation.Field, side], side, equation.Unknown))
        || walls.OnShapes?.Of(equation.Field).Any(piece => MayDrain(piece, EdgeConditions.Outward, equation.Unknown)) == true;

    private static bool MayDrain(Condition? condition, Side side, Expr own)
    {
        if (condition is null or { Kind: ConditionKind.Outflow })
            return false;
        return condition.Value.Replace(own, 0) is not Constant given || given.Value * Walls.Inward(condition, side) < 0;
    }

    private bool IsRamped(Factor factor) => IsRoot(factor) && traces[((FieldValue)factor.Base).Field] > 0;

    private Factor Ramped(Factor factor)
    {
        if (!IsRamped(factor))
            return factor with { Base = Apply(factor.Base) };
        double trace = traces[((FieldValue)factor.Base).Field];
        Expr ramp = Math.Pow(trace, factor.Exponent - 1) * factor.Base;
        return new(Call.If(Call.Less(factor.Base, trace), ramp, Call.Pow(factor.Base, factor.Exponent)), 1);
    }

    private Expr? Presence(Expr test)
    {
        if (Tested(test) is not var (value, isPresent) || !staysPositive[value.Field])
            return null;
        Expr ramp = Call.Min(value / traces[value.Field], 1);
        return isPresent ? ramp : 1 - ramp;
    }
}
