using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.Space;

/// <summary>The derivatives of some numbers that are taken from a state.</summary>
/// <param name="system">The problem.</param>
/// <param name="placed">The numbers, as expressions of reductions over the grid.</param>
internal sealed class TangentNumbers(TangentSystem system, Expr[] placed)
{
    private readonly UniformValues?[] slopes = new UniformValues?[system.All.Length];

    /// <summary>From continuous formulas.</summary>
    public static TangentNumbers Of(TangentSystem system, IEnumerable<Expr> formulas) =>
        new(system, GridNumbers.Placed(system.Inner.Discretizer, formulas));

    /// <summary>The span holds until the next call for the same tangent.</summary>
    public ReadOnlySpan<double> At(Tangent tangent, double t, State u)
    {
        UniformValues values = slopes[tangent.Index] ??= new(system.Inner.Machine, states: 2, tangent.Differentiate(placed));
        return values.Run(system.InWindow(t), [u, tangent.Of(u)]);
    }
}
