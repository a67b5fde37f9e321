using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>One field's equation, Capacity * u_t = the sum of the terms, with a positive capacity.</summary>
/// <remarks>A constraint is sorted as if its capacity were 1, and the mass matrix takes its rate away.</remarks>
internal sealed class Equation
{
    public Equation(Model model, int field)
    {
        Field = field;
        Stated = model.Fields[field];
        Unknown = new FieldValue(field);
        double sign = Stated.Capacity is Constant { Value: > 0 } ? 1 : StartPoint.SignOf(model, Stated.Capacity);
        Expr rightSide = Stated.Conserved?.Terms ?? Stated.Terms;
        if (Stated.IsAlgebraic)
        {
            Terms = TermSorter.Sort(rightSide, field, model.Geometry);
            sign = ConstraintSign.Of(model, this);
        }
        Terms = TermSorter.Sort(sign * rightSide + Stated.Kinetics, field, model.Geometry);
        Capacity = Stated.IsAlgebraic ? Expr.One : sign * Stated.Capacity;
        Divisor = Capacity;
        if (Stated.Conserved is { MayVanish: true } mixed)
        {
            Mixed = new ConservedQuantity(model, field, mixed, sign);
            Capacity = Mixed.Scale;
            Divisor = Capacity;
        }
        else if (Stated.Conserved is { } form)
        {
            Conserved = new ConservedQuantity(model, field, form, sign);
            Divisor = Conserved.Factor;
            CapacityIsNominal = !Terms.Exists(CarriesOthers);
            Capacity = CapacityIsNominal ? Divisor : Capacity;
        }
        foreach (Term term in Terms)
            Order = Math.Max(Order, Derivatives.Order(term.Value));
        if (model.IsRate(field))
            WaveEquation.CheckSign(model, this);
    }

    public int Field { get; }

    public FieldModel Stated { get; }

    public Expr Unknown { get; }

    public Expr Capacity { get; }

    /// <summary>What the terms are divided by, to give the rate of what a state holds for the field.</summary>
    public Expr Divisor { get; }

    /// <summary>What a state holds for the field; null if that is the field itself.</summary>
    public ConservedQuantity? Conserved { get; }

    /// <summary>
    /// What is conserved, if the capacity may vanish. A state then holds the field, <see cref="Capacity"/> is a typical one, and
    /// the terms over that give the rate of the amount, not of the field.
    /// </summary>
    public ConservedQuantity? Mixed { get; }

    /// <summary>
    /// Whether the field may fill, so that it has no capacity over a range of values. Advection must then be monotone, which a
    /// limiter is not: with nothing stored, its equations may have no solution that Newton's method can find.
    /// </summary>
    public bool MayFill => Mixed?.Form.Slope(Field).Contains(Unknown) == true;

    /// <summary>Whether its speed drops from no bound to zero as a node fills. A blend by the Péclet number would jump.</summary>
    public bool HasCusp => Mixed?.Form.HasCusp == true;

    /// <summary>
    /// Whether <see cref="Capacity"/> stands in for a true one, which may be infinite. It cancels from the Péclet number and does
    /// not decide which way is upwind, so only the waves of a system need the true one.
    /// </summary>
    public bool CapacityIsNominal { get; }

    public List<Term> Terms { get; }

    public Expr Reaction => Terms.Find(term => term.Kind == TermKind.Reaction)?.Outer ?? Expr.Zero;

    /// <summary>The order of its highest derivative in space.</summary>
    public int Order { get; }

    /// <summary>The capacity times the velocity along an axis with which a field's slope acts on this one.</summary>
    public Expr Carrying(int axis, int field)
    {
        var carried = new FieldValue(field);
        return -Sum.Of(Terms.Where(term => field == Field ? term.IsUpwinded : term.Kind == TermKind.Advection).Select(term =>
            term.Flux is null ? term.Outer.Partial(Derivative.Of(axis, carried))
            : term.Axis == axis ? term.Outer * term.Flux.Partial(carried)
            : Expr.Zero));
    }

    /// <summary>All that the terms in conservation form carry down an axis.</summary>
    public Expr FluxAlong(int axis) =>
        Sum.Of(Terms.Where(term => term.Axis == axis && term.Flux is not null).Select(term => term.Outer * term.Flux!));

    /// <summary>The factor of the field's own derivative along the given axes, once the chain rule has been applied.</summary>
    public Expr FactorOf(params int[] axes) => FactorFor(Unknown, axes);

    /// <summary>The same for any field's derivative.</summary>
    public Expr FactorFor(Expr field, params int[] axes) =>
        Sum.Of(Terms.Where(term => !term.IsUpwinded).Select(term => FactorIn(term.Value, field, axes)));

    private static Expr FactorIn(Expr expr, Expr field, int[] axes)
    {
        if (axes.Length == 0)
            return expr.Partial(field);
        var factors = new List<Expr>();
        foreach (Derivative derivative in Derivatives.Outermost(expr))
        {
            int at = Array.IndexOf(axes, derivative.Axis);
            if (at >= 0)
                factors.Add(expr.Partial(derivative) * FactorIn(derivative.Operand, field, [.. axes[..at], .. axes[(at + 1)..]]));
        }
        return Sum.Of(factors);
    }

    private bool CarriesOthers(Term term) =>
        term.Kind == TermKind.Advection && term.Value.Find<FieldValue>().Any(value => value.Field != Field);
}
