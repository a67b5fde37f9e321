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

    /// <summary>The conditions by field and side, without those from <c>all</c> that have no use on a side.</summary>
    public Condition?[][] Apply()
    {
        int[][] orders = DerivativeOrders();
        var kept = new Condition?[equations.Count][];
        foreach (Equation equation in equations)
        {
            CheckHighOrder(equation);
            int field = equation.Field;
            kept[field] = new Condition?[6];
            foreach (Side side in sides)
                kept[field][side.Index] = side == centre ? null : Check(equation, side, orders[side.Axis][field]);

            Condition? unused = equation.Stated.Conditions.FirstOrDefault(given => given is { FromAll: true });
            if (unused is not null && !Array.Exists(kept[field], condition => condition is { FromAll: true }))
                throw NoEffect(unused, equation, "toward any side that this condition covers");
        }
        return kept;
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

    private Condition? Check(Equation equation, Side side, int order)
    {
        Condition? condition = equation.Stated.On(side)?.Folded();
        if (condition is null)
        {
            if (order >= 2 && WhyNeeded(equation, side.Axis) is { } reason)
                throw Missing(model, equation.Field, side, reason);
            return null;
        }
        string name = equation.Stated.Name;
        string key = model.NameOf(side);
        if (!condition.IsWhole)
        {
            throw new ProblemException(condition.Where, $"Pieces of different kinds are not supported on {key}.",
                "Give all pieces one kind of condition, and the last no where.");
        }
        if (condition.Also is { } second)
        {
            throw new ProblemException(second.Where, $"{name} already has a condition on {key}, at {condition.Where}.",
                "Give each field one condition on a side.");
        }
        if (condition.Kind > ConditionKind.Outflow
            || (condition.Kind != ConditionKind.Dynamic && Derivatives.Order(condition.Value, side.Axis) > 1))
        {
            string axis = model.Axes[side.Axis].Name;
            throw new ProblemException(condition.Where,
                $"A condition cannot use {name}_{axis}{axis} or a higher derivative across {key}.",
                $"For an open side write outflow({name}). With fourth derivatives, {name}_n = 0 alone makes a mirror wall.");
        }

        List<Term> along = equation.Terms.FindAll(term => Derivatives.Order(term.Value, side.Axis) > 0);
        bool replacesTransport = condition.Kind == ConditionKind.Flux
            || (condition.Kind == ConditionKind.Value && equation.Stated.IsAlgebraic);
        if (order == 0 && condition.Kind != ConditionKind.Dynamic && !(replacesTransport && along.Count > 0))
            return condition.FromAll ? null : throw NoEffect(condition, equation, $"along {model.Axes[side.Axis].Name}");
        if (condition.Kind != ConditionKind.Value)
            condition = condition with { Value = model.WithScalars(condition.Value) };
        if (condition.Kind == ConditionKind.Flux)
        {
            CheckFluxForm(equation, side, condition);
            Condition given = condition;
            Expr? Resolved(Expr node) => node is OutwardFlux other ? FluxOut(equations[other.Field], side, given) : null;
            condition = given with { Value = given.Value.Replace(Resolved) };
        }
        if (Derivatives.Order(condition.Value) > 2)
        {
            throw new ProblemException(
                condition.Where,
                "A boundary condition with a third or higher derivative is not supported.",
                "Use first or second derivatives.");
        }
        return condition;
    }

    /// <summary>Why a field of which a second derivative is taken needs conditions along an axis; null if it does not.</summary>
    private string? WhyNeeded(Equation equation, int axis)
    {
        if (OrderIn(equation, equation.Field, axis) >= 2)
            return "it diffuses toward that side";

        // A field that only steers another, as a bed or a potential does, has a slope at the wall that the grid can tell.
        // One that is driven by the other in turn, as in a wave, makes with it an equation of second order.
        List<int> drivers = DriversOf(equation);
        foreach (Equation other in equations)
        {
            if (OrderIn(other, equation.Field, axis) < 2 || !drivers.Contains(other.Field))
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

    private void CheckHighOrder(Equation equation)
    {
        string name = equation.Stated.Name;
        foreach (Term term in equation.Terms)
        {
            int order = Derivatives.Order(term.Value);
            foreach (Side side in sides)
            {
                if (order <= 2 || Derivatives.Order(term.Value, side.Axis) == 0)
                    continue;
                string axis = model.Axes[side.Axis].Name;
                if (order == 3)
                {
                    throw new ProblemException(
                        equation.Stated.Where,
                        $"The equation for {name} has a third derivative, which is supported on periodic axes only.",
                        $"Set periodic = true on {axis}, with a domain wide enough that the ends do not matter.");
                }
                if (side != centre)
                    CheckMirror(equation, term, side);
            }
        }
    }

    private void CheckMirror(Equation equation, Term term, Side side)
    {
        foreach (FieldValue value in term.Value.Find<FieldValue>())
        {
            FieldModel field = model.Fields[value.Field];
            Condition? condition = field.Conditions[side.Index];
            if (condition is { Kind: ConditionKind.Gradient, Value.IsZero: true }
                || (condition is null && value.Field != equation.Field))
                continue;
            throw new ProblemException(
                condition?.Where ?? equation.Stated.Where,
                $"The equation for {equation.Stated.Name} has a fourth derivative, "
                + "which is supported on periodic axes and at mirror walls only.",
                $"Give {model.NameOf(side)} = \"{field.Name}_n = 0\", or set periodic = true on {model.Axes[side.Axis].Name}.");
        }
    }
}
