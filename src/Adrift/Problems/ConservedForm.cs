using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>
/// An equation as Factor * ((Quantity)_t + Capacity * u_t) = Terms. What it conserves is the quantity plus the integral of the
/// capacity over u.
/// </summary>
/// <param name="Factor">What stands outside the derivative and varies with time or the fields.</param>
/// <param name="Quantity">A function of the fields, the coordinates and t. It may jump.</param>
/// <param name="Capacity">A function of the field itself and the coordinates.</param>
/// <param name="Terms">The right side.</param>
internal sealed record ConservedForm(Expr Factor, Expr Quantity, Expr Capacity, Expr Terms)
{
    /// <summary>
    /// Whether the field's own <see cref="FieldModel.Capacity"/> and <see cref="FieldModel.Terms"/> state the same equation, but
    /// for jumps. They cannot when the quantity holds another field that moves.
    /// </summary>
    public bool HasChainRuleForm { get; init; } = true;

    /// <summary>
    /// Whether the capacity may be zero, so that the quantity does not tell the field. A state then holds the field itself.
    /// </summary>
    public bool MayVanish { get; init; }

    /// <summary>Whether a coefficient has an unbounded slope where the capacity ends.</summary>
    public bool HasCusp { get; init; }

    public Fingerprint Id => Factor.Id.With(Quantity.Id).With(Capacity.Id).With(Terms.Id);

    /// <summary>The conserved quantity's derivative by the field, away from its jumps.</summary>
    public Expr Slope(int field) => Quantity.Partial(new FieldValue(field)) + Capacity;

    public ConservedForm Map(Func<Expr, Expr> change) =>
        this with { Factor = change(Factor), Quantity = change(Quantity), Capacity = change(Capacity), Terms = change(Terms) };
}
