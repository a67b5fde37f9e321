using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>A flux D*u_x + a*u along an axis whose two parts can cancel, in Boltzmann's equilibrium.</summary>
/// <param name="Diffusion">The term with D*u_x.</param>
/// <param name="Carrying">The terms that add up to a*u.</param>
/// <param name="Diffusivity">D.</param>
/// <param name="Pull">a, which is the velocity down the axis. a/D does not depend on u.</param>
internal sealed record Drift(Term Diffusion, List<Term> Carrying, Expr Diffusivity, Expr Pull)
{
    // How many places along an axis a given velocity is looked at, and what counts as nothing beside its largest value.
    private const int Samples = 64;
    private const double Nothing = 1e-6;

    /// <summary>Null if the terms have another form, or if the field just passes through.</summary>
    public static Drift? Of(Model model, Equation equation, int axis) =>
        OfForm(equation, axis) is { } drift && drift.MayRest(model, equation) ? drift : null;

    private static Drift? OfForm(Equation equation, int axis)
    {
        List<Term> along = equation.Terms.FindAll(term => term.Axis == axis && term.Kind != TermKind.Reaction);
        List<Term> carrying = along.FindAll(term => term.IsUpwinded);
        if (equation.Order != 2 || carrying.Count == 0 || along.FindAll(term => !term.IsUpwinded) is not [var diffusion]
            || !along.TrueForAll(term => term.HasFormOf(diffusion) && term.Carriage?.Slope is null))
        {
            return null;
        }
        Expr own = equation.Unknown;
        Expr slope = Derivative.Of(axis, own);
        Expr carried = Sum.Of(carrying.Select(term => term.Flux!));
        if (FactorOf(diffusion.Flux!, slope) is not { } diffusivity)
            return null;
        Expr pull = FactorOf(carried, own) ?? carried / own;
        return (pull / diffusivity).Contains(own) ? null : new Drift(diffusion, carrying, diffusivity, pull);
    }

    private static Expr? FactorOf(Expr multiple, Expr variable) =>
        Derivatives.Substitute(multiple, variable, 0).IsZero ? Derivatives.FactorOf(multiple, variable) : null;

    private static bool IsClosed(Condition? condition) => condition is { Kind: ConditionKind.Flux, Value.IsZero: true };

    private static bool IsLevel(Condition? condition) => condition is { Kind: ConditionKind.Gradient, Value.IsZero: true };

    /// <summary>
    /// A drift down a field's gradient may rest. A flow or a given velocity may if it piles the field up against a closed wall,
    /// or gathers it in a potential's wells.
    /// </summary>
    private bool MayRest(Model model, Equation equation)
    {
        Equation? potential = (Carrying[0].Carriage?.Flows[0] as PotentialFlow)?.Potential;
        bool isFlow = potential is not null && !FlowFinder.IsFedByOthers(potential);
        if (!isFlow && Pull.Has(Dependence.State))
            return Carrying.Exists(term => term.Kind == TermKind.Drift);

        int axis = Diffusion.Axis;
        bool isPeriodic = model.Axes[axis].Periodic;
        bool varies = isFlow ? !potential!.Reaction.IsZero : (Pull / Diffusivity).Has(Expr.OnAxis(axis));
        bool piles = equation.Stated.Conditions.Skip(6).Any(IsClosed) && !isFlow;
        bool isSteady = true;
        foreach (Side side in isPeriodic ? [] : (Side[])[new(axis, IsMax: false), new(axis, IsMax: true)])
        {
            Condition? condition = equation.Stated.Conditions[side.Index];
            if (condition?.Kind == ConditionKind.Value)
                isSteady &= !condition.Value.Has(Dependence.Time);
            else if (condition is null ? !IsBeyondTheField(model, side) : !IsClosed(condition) && !IsLevel(condition))
                return false;
            else if (condition is null || RunsAlong(side))
                varies &= !isFlow;
            else if (IsClosed(condition))
                piles = true;
            else
                return false;
        }
        if (!varies)
            return piles;
        bool hasSources = equation.Reaction.Replace(node => node is FieldValue ? Expr.Zero : null).Has(Dependence.Varying);
        return (piles || (isSteady && !hasSources && !(isPeriodic && (isFlow || IsTilted(model)))))
            && (isFlow || HasNoCurl(model, equation));

        bool RunsAlong(Side side)
        {
            if (isFlow)
                return potential!.Stated.Conditions[side.Index] is var wall && (IsClosed(wall) || IsLevel(wall));
            double[] pulls = varies ? Sampled(model, Pull) : [1];
            return Math.Abs(side.IsMax ? pulls[^1] : pulls[0]) <= Nothing * pulls.Max(Math.Abs);
        }
    }

    private static bool IsBeyondTheField(Model model, Side side) => model.Shapes.Count > 0
        || (side == new Side(0, IsMax: false) && model.Geometry != Geometry.Cartesian && model.Axes[0].Breaks[0] == 0);

    /// <summary>Whether the potential fails to come back to its value around a periodic axis.</summary>
    private bool IsTilted(Model model)
    {
        double[] slopes = Sampled(model, Pull / Diffusivity)[1..];
        return !(Math.Abs(slopes.Average()) <= 1e-3 * slopes.Max(Math.Abs));
    }

    private bool HasNoCurl(Model model, Equation equation)
    {
        int axis = Diffusion.Axis;
        return Enumerable.Range(0, model.Axes.Count).All(other =>
        {
            Expr across = OfForm(equation, other) is { } drift ? drift.Pull / drift.Diffusivity : Expr.Zero;
            return Identities.Agree((Pull / Diffusivity).Partial(new Coordinate(other)), across.Partial(new Coordinate(axis)));
        });
    }

    /// <summary>A formula's values from one end of the axis to the other, on a line that no symmetry singles out.</summary>
    private double[] Sampled(Model model, Expr formula)
    {
        var evaluator = new Evaluator(formula);
        return [.. Enumerable.Range(0, Samples + 1).Select(i => evaluator.Run(symbol => symbol switch
        {
            Time => model.Time.Start,
            Coordinate { Axis: int axis } => double.Lerp(
                model.Axes[axis].Breaks[0], model.Axes[axis].Breaks[^1], axis == Diffusion.Axis ? (double)i / Samples : 0.37),
            _ => 1,
        }))];
    }
}
