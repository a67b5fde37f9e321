using Adrift.Expressions;

namespace Adrift.Space;

/// <summary>The equations of some unknowns, in the order of a compact state.</summary>
/// <param name="Space">The unknowns.</param>
/// <param name="Rows">Their equations, as expressions of a whole state.</param>
/// <param name="Sparse">The same with narrow stencils, if these are too wide to store or have none; otherwise null.</param>
internal sealed record EquationSet(Subspace Space, Expr[] Rows, Expr[]? Sparse)
{
    /// <summary>The diagonal of M; null if it is zero.</summary>
    public Expr[]? Masses { get; init; }

    /// <summary>Whether an unknown is fixed only up to a constant, if that is known.</summary>
    public Func<int, bool> IsFree { get; init; } = _ => false;

    /// <summary>Whether it is the first of several that share such a constant.</summary>
    public Func<int, bool> IsShared { get; init; } = _ => false;
}
