using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using static System.FormattableString;

namespace Adrift.Space;

/// <summary>Refuses what pieces and the walls of higher derivatives cannot be combined with.</summary>
internal static class WallLimits
{
    // The closures reach three cells from a wall.
    private const int FewestCells = 4;

    /// <summary>What keeps a problem's walls at second order, in words that go on from the order; null if nothing does.</summary>
    private static Condition? LimitsOrder(Model model, out string cause)
    {
        foreach (FieldModel field in model.Fields)
        {
            for (int index = 0; index < 2 * model.Axes.Count && field.Conditions.Count > ConditionList.BoxSides; index++)
            {
                Side side = Side.FromIndex(index);
                if (field.On(side)?.Folded() is not { } condition)
                    continue;
                cause = $"cannot take two conditions on {field.Name}, as {model.NameOf(side)} has.";
                if (condition.Also is not null)
                    return condition;
                cause = $"cannot take a condition that changes its kind along {model.NameOf(side)}.";
                if (condition.Otherwise is not null && condition.Pieces.Any(piece => piece.Applies.Has(Dependence.Space)))
                    return condition;
            }
        }
        cause = "";
        return null;
    }

    public static void CheckOrder(Model model, bool hasClosures)
    {
        if (model.Solver.SpaceOrder == 2 && !model.Solver.IsSpectral)
            return;
        Condition? limiting = LimitsOrder(model, out string cause);
        if (limiting is null && !hasClosures)
            return;
        string order = model.Solver.IsSpectral ? "\"spectral\"" : Invariant($"{model.Solver.SpaceOrder}");
        throw new ProblemException(limiting?.Where ?? model.PlaceOf("solver.space_order"),
            $"space_order = {order} {(limiting is null ? "takes only mirror walls with third or fourth derivatives." : cause)}",
            "Leave out solver.space_order.");
    }

    public static void CheckClosures(Model model, Walls walls, Equation equation)
    {
        foreach (Side side in walls.Sides)
        {
            Axis along = walls.Grid.Axes[side.Axis];
            if (along.Cells < FewestCells)
            {
                throw new ProblemException(model.PlaceOf("domain." + along.Name),
                    Invariant($"With third or fourth derivatives, {along.Name} needs {FewestCells} cells between its walls."),
                    "Use more cells.");
            }
            foreach (Side other in walls.Sides)
            {
                if (other.Axis != side.Axis && IsOpenCorner(walls, equation.Field, side, other))
                {
                    throw new ProblemException(walls.AsStated(equation.Field, side)!.Where,
                        $"{equation.Stated.Name} has a given second derivative on {model.NameOf(side)}, and is held "
                        + $"neither there nor on {model.NameOf(other)}. Their corner would need a condition of its own.",
                        $"Give {equation.Stated.Name} a value or a constant slope on one of the two, or make both free.");
                }
            }
        }
    }

    /// <summary>Fields that share what stands under _t are recovered together, so the same nodes must be held.</summary>
    public static void CheckConserved(Model model, Walls walls, Equation equation, Side side)
    {
        if (equation.Stated.Conserved is not { } form || walls.PiecesOf(equation.Field, side) is not { } pieces)
            return;
        string name = equation.Stated.Name;
        if (pieces.Dynamic is { } dynamic)
        {
            throw new ProblemException(dynamic.Where,
                $"The equation for {name} conserves a function of it, so {name}_t cannot be given on only a piece of a side.",
                "Give it on all of the side, or give a flux.");
        }
        foreach (int other in form.Quantity.Find<FieldValue>().Select(value => value.Field))
        {
            bool isJoint = model.Fields[other].Conserved?.Quantity.Contains(equation.Unknown) == true;
            if (isJoint && pieces.Held is { } held && !pieces.HeldRegion.Equals(walls.PiecesOf(other, side)?.HeldRegion))
            {
                throw new ProblemException(held.Where,
                    $"{name} and {model.Fields[other].Name} share what stands under _t, but are held on different pieces of "
                    + $"{model.NameOf(side)}.", "Give them the same kinds of condition, with the same where.");
            }
        }
    }

    /// <summary>Whether a constraint fixes its field's level is found at the start, so a switch must not change that.</summary>
    public static void CheckLevel(Model model, Walls walls, Equation equation)
    {
        int field = equation.Field;
        Side[] switched =
            Array.FindAll(walls.Sides, side => walls.PiecesOf(field, side)?.HeldRegion.Has(Dependence.Time) == true);
        if (switched.Length == 0)
            return;
        bool Anchors(Expr formula) => Derivatives.Uses(formula, equation.Unknown);
        bool isAnchored = Anchors(equation.Reaction) || equation.Stated.Conditions.OfType<Condition>().Any(condition =>
            condition.Kind is ConditionKind.Gradient or ConditionKind.Flux ? Anchors(condition.Value)
            : condition.SideIndex >= ConditionList.BoxSides && condition.Kind == ConditionKind.Value);
        if (isAnchored || Array.Exists(walls.Sides, side => walls.ReplacesEquation(field, side)))
            return;
        Expr isLoose = Expr.One;
        foreach (Side side in walls.Sides)
        {
            Expr region = walls.PiecesOf(field, side)?.HeldRegion ?? Expr.Zero;
            Expr anywhere = region.Replace(node => node.Has(Dependence.Space) && !node.Has(Dependence.Time) ? Expr.One : null);
            isLoose = Call.Of(Function.And, isLoose, Call.Of(Function.Not, anywhere));
        }
        if (new ConditionPieces(model, field, switched[0]).Find(isLoose) is { } time)
        {
            string name = equation.Stated.Name;
            throw new ProblemException(walls.Held(field, switched[0])!.Where,
                $"{name} has no rate and is held for only part of the time. At {time} nothing fixes its level.",
                $"Hold it somewhere at all times, or give it a leak, as in {name}_n = -1e-6*{name}.");
        }
    }

    private static bool IsOpenCorner(Walls walls, int field, Side side, Side other) =>
        walls.DerivativesOf(field, side) is { Order: 4, IsReplaced: false } own && own[2] is not null
        && walls.DerivativesOf(field, other) is { Order: 4, IsReplaced: false } next && !(own.IsFree && next.IsFree)
        && walls.GradientOf(field, other) is not Constant;
}
