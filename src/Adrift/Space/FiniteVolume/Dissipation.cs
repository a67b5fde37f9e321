using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Sufficient conditions for a problem to settle on one state, whatever the errors on the way there.</summary>
internal static class Dissipation
{
    /// <summary>
    /// Holds while there is no <see cref="Feedback"/>. Linear fields that act on each other one way only keep their conserved
    /// totals under any implicit step. One nonlinear field has a maximum principle, and a given value pins it down.
    /// </summary>
    public static bool ForgetsPath(Discretizer discretizer)
    {
        IReadOnlyList<Equation> equations = discretizer.Equations;
        if (!equations.All(equation => Diffuses(discretizer, equation) && !MayPileUp(discretizer.Stencils.Walls, equation)))
            return false;
        Expr[] rates = discretizer.Rates(Part.All);
        if (equations.Count == 1)
            return discretizer.Values.Exist || Jacobian.IsFixed(rates);
        int[] groups =
            Coupling.Groups(rates.Length, (row, column) => rates[row].Find<FieldValue>().Any(value => value.Field == column));
        return groups.Distinct().Count() == groups.Length && Jacobian.IsFixed(rates);
    }

    /// <summary>The rate at which a field's reaction makes it grow on itself; without bound where a wall does.</summary>
    public static Expr Feedback(Discretizer discretizer)
    {
        var gains = new List<Expr> { WallFeedback(discretizer) };
        foreach (Equation equation in discretizer.Equations)
        {
            Expr gain = equation.Reaction.Partial(equation.Unknown) / equation.Capacity;
            gains.Add(Call.Max(discretizer.Stencils.AtNode(gain), 0));
        }
        return Sum.Of(gains);
    }

    /// <summary>Without bound where a wall supplies more of a field the more there is, and elsewhere zero.</summary>
    public static Expr WallFeedback(Discretizer discretizer)
    {
        Stencils stencils = discretizer.Stencils;
        var gains = new List<Expr>();
        foreach (Equation equation in discretizer.Equations)
        {
            foreach (Side side in stencils.Walls.Sides)
            {
                Condition? condition = stencils.Walls[equation.Field, side];
                if (condition?.Kind is not (ConditionKind.Gradient or ConditionKind.Flux))
                    continue;
                Expr supply = (condition.Kind == ConditionKind.Flux ? -1 : side.Outward) * condition.Value;
                Expr feeds = Call.Less(0, stencils.AtWall(supply.Partial(equation.Unknown), side, default));
                gains.Add(Call.If(new Edge(side), Call.If(feeds, double.MaxValue, 0), 0));
            }
            if (stencils is CutStencils cut)
                gains.Add(Call.If(cut.FeedsItself(equation), double.MaxValue, 0));
        }
        return Sum.Of(gains);
    }

    // A diffusivity that switches off, as below a yield stress, leaves the field wherever the path has put it.
    private static bool Diffuses(Discretizer discretizer, Equation equation) =>
        equation.Order == 2 && Enumerable.Range(0, discretizer.Model.Axes.Count).All(axis =>
            discretizer.Waves.Diffusivity(equation.Field, axis) is { IsZero: false } diffusivity
            && !diffusivity.Has(Dependence.Derivative)
            && !Traversal.Nodes([diffusivity]).Exists(node => node.Has(Dependence.State) && IsSwitch(node)));

    private static bool IsSwitch(Expr node) =>
        node is ExternalCall || (node is Call call && (call.Function is Function.Min or Function.Max || call.Function.Jumps()));

    // A converging flow can feed a field through an open wall, and a dynamic wall has a life of its own.
    private static bool MayPileUp(Walls walls, Equation equation)
    {
        bool converges = equation.Terms.Exists(term => term is { IsUpwinded: true, Flux: { } flux }
            && (flux.Has(Expr.OnAxis(term.Axis)) || term.RadialPower > 0));
        if (converges && walls.OnShapes?.Of(equation.Field).Any(IsOpen) == true)
            return true;
        return Array.Exists(walls.Sides, side => side != walls.Centre && walls[equation.Field, side]?.Kind switch
        {
            ConditionKind.Value or ConditionKind.Flux => false,
            ConditionKind.Dynamic => true,
            _ => converges,
        });

        static bool IsOpen(Condition piece) => piece.Kind is ConditionKind.Gradient or ConditionKind.Outflow;
    }
}
