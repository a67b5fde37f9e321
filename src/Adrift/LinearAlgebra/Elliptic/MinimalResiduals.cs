using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// MINRES, for one field whose matrix is symmetric by volume but need not be definite, with a definite cycle as its
/// preconditioner. Unlike GMRES it never restarts, and so does not stall where many eigenvalues have changed sign.
/// </summary>
internal sealed unsafe class MinimalResiduals(EllipticSystem system, EllipticSpace space, IInverse cycle)
{
    private const int MostIterations = 3000;

    // Lanczos's vectors, their images under the cycle, and the directions of the steps: the newest and the one before.
    private readonly State basis = system.NewState(), oldBasis = system.NewState();
    private readonly State image = system.NewState(), oldImage = system.NewState();
    private readonly State direction = system.NewState(), oldDirection = system.NewState();
    private readonly State work = system.NewState();

    /// <summary>Reduces the residual by a factor, or as far as rounding lets it. Returns the cycles that it took.</summary>
    public int Solve(State x, State b, double reduction)
    {
        Axpby axpby = space.Axpby;
        foreach (State state in (ReadOnlySpan<State>)[x, oldBasis, direction, oldDirection])
            space.Passes.Clear(state.Data);
        axpby.Set(basis, 1, b);
        cycle.Apply(image, basis, reduction: 1);
        double square = Dot(basis, image), sign = square < 0 ? -1 : 1, length = Math.Sqrt(sign * square), oldLength = 1;
        double cosine = 1, oldCosine = 1, sine = 0, oldSine = 0;

        // The recurrence measures the residual in the cycle's norm. Where that meets its goal, the true one is looked at.
        double estimate = length, goal = reduction * length, norm = space.Norm(b), wanted = reduction * norm;
        int cycles = 1;
        for (; cycles < MostIterations && length > 0; cycles++)
        {
            axpby.Set(oldImage, 1 / length, image);
            space.Product.Multiply(work, oldImage);
            double diagonal = sign * Dot(work, oldImage);
            axpby.Set(oldBasis, 1, work, -length / oldLength, oldBasis);
            axpby.Add(oldBasis, -diagonal / length, basis);
            basis.Swap(oldBasis);
            cycle.Apply(image, basis, reduction: 1);
            oldLength = length;
            length = Math.Sqrt(Math.Max(0, sign * Dot(basis, image)));

            double rotated = cosine * diagonal - oldCosine * sine * oldLength, pivot = double.Hypot(rotated, length);
            axpby.Set(oldDirection, 1 / pivot, oldImage, -oldSine * oldLength / pivot, oldDirection);
            axpby.Add(oldDirection, -(sine * diagonal + oldCosine * cosine * oldLength) / pivot, direction);
            direction.Swap(oldDirection);
            oldCosine = cosine;
            oldSine = sine;
            cosine = rotated / pivot;
            sine = length / pivot;
            axpby.Add(x, cosine * estimate, direction);
            estimate *= -sine;
            if (Math.Abs(estimate) > goal)
                continue;

            double before = norm;
            space.Product.Residual(work, b, x);
            norm = space.Norm(work);
            if (norm <= wanted || !(norm < 0.9 * before))
                return cycles + 1;
            goal = 0.5 * Math.Abs(estimate) * wanted / norm;
        }
        return cycles;
    }

    private double Dot(State a, State b) => space.Passes.Dot(a.Data, b.Data, system.Volumes.Data);
}
