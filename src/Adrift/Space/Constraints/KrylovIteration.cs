using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;

namespace Adrift.Space;

/// <summary>
/// GMRES for an operator that has been preconditioned on the left. Its residuals are then in the unknowns' own units, whatever
/// those of the equations.
/// </summary>
internal sealed class KrylovIteration : IShiftedProduct, IShiftedSolver
{
    /// <summary>The solves inside a product must be this much more accurate than the iteration.</summary>
    public const double InnerShare = 0.05;

    // A product that holds a solve has about this many times the rounding of its argument.
    private const double RoundingGain = 1e4;
    private readonly VectorSpace space;
    private readonly Func<State, State, bool> multiply;
    private readonly KrylovSolver krylov;
    private bool hasFailed;

    /// <param name="space">The states' space.</param>
    /// <param name="multiply">Sets its first state to the operator times its second, and returns false if it cannot.</param>
    public KrylovIteration(VectorSpace space, Func<State, State, bool> multiply)
    {
        this.space = space;
        this.multiply = multiply;
        var noEntries = new StencilMatrix(space.Machine.Layout, space.Sizes.Length, []);
        krylov = new KrylovSolver(space.Machine, space, noEntries, preconditioner: this, product: this);
        krylov.Factor(1);
    }

    double IShiftedProduct.Shift { get; set; }

    /// <summary>Replaces a right side by the solution. False if it did not converge.</summary>
    public bool Solve(State x, double tolerance)
    {
        hasFailed = false;
        krylov.Tolerance = tolerance;
        return krylov.Solve(x) && !hasFailed;
    }

    void IShiftedProduct.Multiply(State into, State x) => Multiply(into, x);

    void IShiftedProduct.Residual(State into, State b, State x)
    {
        Multiply(into, x);
        space.Set(into, b - into);
    }

    void IShiftedProduct.Magnitudes(State into, State x) => space.Set(into, RoundingGain * x);

    bool IShiftedSolver.Factor(double shift) => true;

    bool IShiftedSolver.Solve(State x) => !hasFailed;

    private void Multiply(State into, State x) => hasFailed |= !multiply(into, x);
}
