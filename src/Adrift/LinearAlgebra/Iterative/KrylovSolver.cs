using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Restarted GMRES, preconditioned on the right, in the flexible form that keeps the preconditioned directions.
/// </summary>
internal sealed class KrylovSolver : IterativeSolver
{
    private const int Restart = 50, MostIterations = 6 * Restart;

    // Memory for so many iterations is required from the start, and for the others only when they come.
    private const int UsualIterations = 8;
    private readonly IShiftedSolver preconditioner;
    private readonly Storage storage;
    private readonly State[] basis = new State[Restart + 1], directions = new State[Restart];
    private readonly Hessenberg hessenberg = new(Restart);
    private double lastResidual;
    private int charged = UsualIterations;

    public KrylovSolver(
        Machine machine, VectorSpace space, StencilMatrix matrix, IShiftedSolver preconditioner, IShiftedProduct? product = null)
        : base(machine, space, matrix, product)
    {
        (this.preconditioner, storage, basis[0]) = (preconditioner, machine.Storage, Residual);
        for (int k = 0; k < Restart; k++)
        {
            directions[k] = new State(storage, machine.Layout, matrix.Fields, spare: k >= charged);
            basis[k + 1] = new State(storage, machine.Layout, matrix.Fields, spare: k >= charged);
        }
    }

    public override bool Factor(double shift) => base.Factor(shift) && preconditioner.Factor(shift);

    protected override bool Improve(State x, double residual, double goal)
    {
        if (Iterations >= MostIterations || (Iterations > 0 && residual > 0.8 * lastResidual))
            return false;
        lastResidual = residual;
        hessenberg.Begin(residual);
        double length = residual;
        int count = 0;
        // Aiming a little low saves a round when the true residual differs from the recurrence's.
        for (; count < Restart && hessenberg.Residual(count) > 0.9 * goal; count++, Iterations++)
        {
            for (; charged <= count; charged++)
                storage.Charge(directions[count].Length + basis[count + 1].Length);
            Axpby.Set(basis[count], 1 / length, basis[count]);
            Axpby.Set(directions[count], 1, basis[count]);
            if (!preconditioner.Solve(directions[count]))
                return false;
            Product.Multiply(basis[count + 1], directions[count]);
            length = Orthogonalize(count);
            hessenberg.Rotate(count, length);
        }
        ReadOnlySpan<double> weights = hessenberg.Solve(count);
        for (int k = count - 1; k >= 0; k--)
            Axpby.Add(x, weights[k], directions[k]);
        return true;
    }

    /// <summary>Makes the next vector orthogonal to the basis, which fills a column, and returns its length.</summary>
    private double Orthogonalize(int k)
    {
        Span<double> column = hessenberg.Column(k);
        for (int j = 0; j <= k; j++)
        {
            column[j] = Dot(basis[j], basis[k + 1]);
            Axpby.Add(basis[k + 1], -column[j], basis[j]);
        }
        return Norm(basis[k + 1]);
    }
}
