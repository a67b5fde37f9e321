using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>
/// Holds the boundary conditions against the terms: refuses one that is missing, has no effect or is not supported.
/// Whether a field that is only advected flows in or out takes the initial state to tell, and is checked later.
/// </summary>
internal sealed class ConditionCheck(Model model, IReadOnlyList<Equation> equations, Side[] sides, Side? centre)
{
    public static ProblemException Missing(Model model, int field, Side side, string reason) =>
        Missing(model, field, model.NameOf(side), reason);

    public static ProblemException Missing(Model model, int field, string key, string reason)
    {
        string name = model.Fields[field].Name;
        return new ProblemException(
            model.PlaceOf("boundary") ?? model.Fields[field].Where,
            $"{name} has no boundary condition on {key}, and needs one because {reason}.",
            $"Add one under [boundary], such as {key} = \"{name} = 0\", \"{name}_n = 0\", "
            + $"\"flux({name}) = 0\" or \"outflow({name})\".");
    }

    /// <summary>Whether all transport along an axis is a difference of fluxes, through faces of one kind.</summary>
    public static bool IsInFluxForm(Equation equation, int axis, bool mayHaveNone)
    {
        List<Term> along = equation.Terms.FindAll(term => Derivatives.Order(term.Value, axis) > 0);
        List<Term> fluxes = along.FindAll(term => term.Axis == axis && term.Flux is not null);
        return (fluxes.Count > 0 || mayHaveNone) && fluxes.TrueForAll(term => term.RadialPower == fluxes[0].RadialPower)
            && along.TrueForAll(term => term.Flux is not null);
    }

    public static ProblemException NoFluxForm(Model model, Equation equation, Side side, SourceLocation? where, string otherwise)
    {
        string name = equation.Stated.Name;
        string axis = model.Axes[side.Axis].Name;
        return new ProblemException(
            where,
            $"flux({name}) has no meaning on {model.NameOf(side)}, "
            + $"because the transport of {name} along {axis} is not in conservation form.",
            $"Write it as a divergence, such as div(v*{name}) for v*{name}_{axis}, or {otherwise}.");
    }

    /// <summary>Whether a third or fourth derivative meets a wall that is not a mirror.</summary>
    public bool NeedsClosures => equations.Any(equation => equation.Order > 2 && equation.Terms.Exists(term =>
        Derivatives.Order(term.Value) > 2 && Array.Exists(sides, side => NeedsClosure(equation, term, side))));

    private int[][] Orders => field ??= DerivativeOrders();

    /// <summary>The most times that any equation differentiates a field across a side.</summary>
    public int OrderAcross(int field, Side side) => Orders[side.Axis][field];

    /// <summary>The conditions by field and side, without those from <c>all</c> that have no use on a side.</summary>
    public Condition?[][] Apply()
    {
        var kept = new Condition?[equations.Count][];
        foreach (Equation equation in equations)
        {
            int field = equation.Field;
            kept[field] = new Condition?[6];
            foreach (Side side in sides)
                kept[field][side.Index] = side == centre || !model.Reaches(side) ? null : Check(equation, side);

            Condition? unused = equation.Stated.Conditions.FirstOrDefault(given => given is { FromAll: true });
            if (unused is not null && model.Shapes.Count == 0 && !Array.Exists(kept[field], UsesAll))
                throw NoEffect(unused, equation, "toward any side that this condition covers");
        }
        return kept;

        static bool UsesAll(Condition? condition) =>
            condition is not null && (condition.FromAll || UsesAll(condition.Otherwise));
    }

    private static ProblemException NoEffect(Condition condition, Equation equation, string direction) => new(
        condition.Where,
        $"The condition on {equation.Stated.Name} has no effect, because {equation.Stated.Name} does not move {direction}.",
        "Remove the condition, or add the missing transport term to the equation.");

    /// <summary>By axis and field, the most times that any equation differentiates the field along the axis.</summary>
    private int[][] DerivativeOrders()
    {
        int[][] orders = [new int[equations.Count], new int[equations.Count], new int[equations.Count]];
        foreach (Equation equation in equations)
        {
            foreach (Term term in equation.Terms)
                Visit(term.Value, default);
        }

        // With u_tt, the conditions on u hold for u_t too.
        for (int field = 0; field < equations.Count; field++)
        {
            for (int axis = 0; axis < 3 && model.IsRate(field); axis++)
                orders[axis][field] = Math.Max(orders[axis][field], orders[axis][field - 1]);
        }
        return orders;

        void Visit(Expr expr, Offset taken)
        {
            foreach (Expr node in Traversal.Nodes([expr], node => node is not Derivative && node.Has(Dependence.State)))
            {
                if (node is Derivative derivative)
                    Visit(derivative.Operand, taken.Moved(derivative.Axis, 1));
                if (node is not FieldValue value)
                    continue;
                for (int axis = 0; axis < 3; axis++)
                    orders[axis][value.Field] = Math.Max(orders[axis][value.Field], taken[axis]);
            }
        }
    }

    private Condition? Check(Equation equation, Side side)
    {
        int order = OrderAcross(equation.Field, side);
        Condition? implied = ImpliedByRate(equation, side);
        Condition? condition = equation.Stated.On(side) ?? implied;
        if (condition is null && (order < 2 || WhyNeeded(equation, side) is null))
            return null;
        if (order > 2)
            return Together(equation, side, new ConditionCount(model, equation, side, order).Check(condition));
        if (condition is null)
            throw Missing(model, equation.Field, side, WhyNeeded(equation, side)!);
        if (implied is not null && (ReferenceEquals(condition, implied) || order == 0))
            return Together(equation, side, condition);
        if (condition is { IsWhole: true, Also: null })
            return OfSecondOrder(equation, side, condition, order);
        List<Condition> pieces =
            [.. condition.Pieces.Select(piece => OfSecondOrder(equation, side, piece, order)).OfType<Condition>()];
        return pieces.Count == 0 ? null : new ConditionPieces(model, equation.Field, side).Checked(pieces);
    }

    /// <summary>What a beam's conditions imply for its velocity, whose own equation may not hold at the wall.</summary>
    private Condition? ImpliedByRate(Equation equation, Side side)
    {
        for (int other = 0; other < equations.Count && equation.Order > 2; other++)
        {
            bool valueOnly = OrderAcross(equation.Field, side) == 0;
            if (other != equation.Field && OrderAcross(other, side) > 2 && equations[other].Stated.On(side) is { } condition
                && ConditionCount.OfRate(equations[other], condition, equation.Field, valueOnly) is { } implied)
                return implied;
        }
        return null;
    }

    private Condition Together(Equation equation, Side side, Condition condition) => Resolved(equation, side, condition) with
    {
        Also = condition.Also is null ? null : Together(equation, side, condition.Also),
    };

    private Condition? OfSecondOrder(Equation equation, Side side, Condition condition, int order)
    {
        string name = equation.Stated.Name;
        string axis = model.Axes[side.Axis].Name;
        if (condition.Also is { } second)
        {
            throw new ProblemException(second.Where,
                $"{name} already has a condition on {model.NameOf(side)}, at {condition.Where}.",
                $"Give each field one condition on a side. For pieces, say where the first holds: \"{name} = 0 where t < 1\".");
        }
        if (condition.Kind is ConditionKind.SecondDerivative or ConditionKind.ThirdDerivative
            || (condition.Kind != ConditionKind.Dynamic && Derivatives.Order(condition.Value, side.Axis) > 1))
        {
            throw new ProblemException(condition.Where,
                $"A condition cannot use {name}_{axis}{axis} or a higher derivative across {model.NameOf(side)}, "
                + "unless the equations have third or fourth derivatives.", $"For an open side write outflow({name}).");
        }
        bool moves = equation.Terms.Exists(term => Derivatives.Order(term.Value, side.Axis) > 0);
        bool replacesTransport = condition.Kind == ConditionKind.Flux
            || (condition.Kind == ConditionKind.Value && equation.Stated.IsAlgebraic);
        if (order == 0 && condition.Kind != ConditionKind.Dynamic && !(replacesTransport && moves) && !IsShared(condition, side))
            return condition.FromAll ? null : throw NoEffect(condition, equation, $"along {axis}");
        condition = Resolved(equation, side, condition);
        if (Derivatives.Order(condition.Value) > Math.Max(2, equation.Order - 1))
        {
            throw new ProblemException(
                condition.Where,
                "A boundary condition with a third or higher derivative is not supported.",
                "Use first or second derivatives.");
        }
        return condition;
    }

    /// <summary>Whether a condition acts through another field, to which it has passed: a rate, or T in H = f(T).</summary>
    private bool IsShared(Condition condition, Side side) => equations.Any(other =>
        OrderAcross(other.Field, side) > 0 && other.Stated.On(side)?.Where == condition.Where);

    /// <summary>A condition with its scalars as numbers, and the fluxes of other fields written out.</summary>
    private Condition Resolved(Equation equation, Side side, Condition condition)
    {
        if (condition.Kind == ConditionKind.Value)
            return condition;
        condition = condition with { Value = model.WithScalars(condition.Value), Applies = model.WithScalars(condition.Applies) };
        if (condition.Kind != ConditionKind.Flux)
            return condition;
        CheckFluxForm(equation, side, condition);
        Expr? WrittenOut(Expr node) => node is OutwardFlux other ? FluxOut(equations[other.Field], side, condition) : null;
        return condition with { Value = condition.Value.Replace(WrittenOut) };
    }

    /// <summary>Why a field of which a second derivative is taken needs conditions on a side; null if it does not.</summary>
    private string? WhyNeeded(Equation equation, Side side)
    {
        int axis = side.Axis;
        if (OrderIn(equation, equation.Field, axis) >= 2 && !ConditionDegeneracy.Holds(model, equation, side))
            return "it diffuses toward that side";

        // A field that only steers another, as a bed or a potential does, has a slope at the wall that the grid can tell.
        // One that is driven by the other in turn, as in a wave, makes with it an equation of second order.
        List<int> drivers = DriversOf(equation);
        foreach (Equation other in equations)
        {
            if (OrderIn(other, equation.Field, axis) < 2 || !drivers.Contains(other.Field)
                || ConditionDegeneracy.Holds(model, other, side))
                continue;
            if (OrderIn(other, other.Field, axis) < 2 || equation.Order > 0)
                return $"the equation for {other.Stated.Name} takes its second derivative";
        }
        return null;
    }

    private static int OrderIn(Equation equation, int field, int axis) =>
        equation.Terms.Select(term => OrderOf(new FieldValue(field), term.Value, axis)).DefaultIfEmpty().Max();

    private static int OrderOf(FieldValue field, Expr expr, int axis) => Derivatives.Outermost(expr)
        .Where(derivative => derivative.Contains(field))
        .Select(derivative => OrderOf(field, derivative.Operand, axis) + (derivative.Axis == axis ? 1 : 0))
        .DefaultIfEmpty().Max();

    /// <summary>The fields on which an equation depends, directly or through others.</summary>
    private List<int> DriversOf(Equation equation)
    {
        List<int> drivers = [equation.Field];
        for (int i = 0; i < drivers.Count; i++)
        {
            IEnumerable<Expr> terms = equations[drivers[i]].Terms.Select(term => term.Value);
            drivers.AddRange([.. Traversal.Nodes(terms).OfType<FieldValue>().Select(value => value.Field).Except(drivers)]);
        }
        return drivers;
    }

    /// <summary>The flux of a field that has some other kind of condition, from the terms of its equation.</summary>
    private Expr FluxOut(Equation equation, Side side, Condition user)
    {
        CheckFluxForm(equation, side, user);
        return -side.Outward * equation.FluxAlong(side.Axis);
    }

    private void CheckFluxForm(Equation equation, Side side, Condition condition)
    {
        if (!IsInFluxForm(equation, side.Axis, mayHaveNone: false))
            throw NoFluxForm(model, equation, side, condition.Where, $"give a condition on {equation.Stated.Name}_n");
    }

    private bool NeedsClosure(Equation equation, Term term, Side side)
    {
        if (side == centre || Derivatives.Order(term.Value, side.Axis) == 0)
            return false;
        return Derivatives.Order(term.Value) == 3 || !term.Value.Find<FieldValue>().All(IsMirrored);

        bool IsMirrored(FieldValue value) => model.Fields[value.Field].On(side) is { } condition
            ? ConditionCount.IsMirror(condition)
            : value.Field != equation.Field;
    }
}
