using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;

namespace Adrift.Systems;

/// <summary>
/// Solves F(u) = 0 where a limiter's kinks defeat Newton's method. Corrections come from the Jacobian of first-order upwinding,
/// and each new state is the mixture of the earlier ones whose correction would be least.
/// </summary>
/// <remarks>The mixing is D. G. Anderson's, "Iterative procedures for nonlinear integral equations", J. ACM 12 (1965).</remarks>
internal sealed class DefectCorrection(SemiDiscreteSystem system, Machine machine, Corrections corrections)
{
    private const int Depth = 10;

    // A limiter may double upwinding's differences, so a correction that is not mixed must be halved.
    private const double Relaxation = 0.5;

    // It keeps the mixture's weights bounded when the corrections are nearly dependent.
    private const double Regularisation = 1e-8;
    private readonly State?[] changes = new State[Depth], images = new State[Depth];
    private readonly double[,] products = new double[Depth, Depth];
    private readonly double[] weights = new double[Depth], noShifts = new double[system.Model.Fields.Count];
    private readonly DenseMatrix gram = new(Depth);

    /// <summary>The last correction of the last cycle, as a share of the unknowns' scales.</summary>
    public double Change { get; private set; }

    /// <summary>Does a cycle of corrections with one matrix. False if it fails, which leaves the state as it was.</summary>
    /// <param name="t">The time.</param>
    /// <param name="u">The state.</param>
    /// <param name="mixes">False for plain corrections, which get past a kink at which mixing stagnates.</param>
    public bool Cycle(double t, State u, bool mixes)
    {
        State trial = corrections.Trial;
        if (!corrections.Solver.Factor(t, u, noShifts))
            return false;
        system.Set(trial, u);
        for (int k = 0; k < Depth; k++)
        {
            State change = changes[k] ??= machine.NewState(u.Fields);
            if (!double.IsFinite(corrections.Evaluate(change, t, trial)) || !corrections.Solver.SolveRoughly(change))
                return false;
            if (k == 0)
                corrections.Weigh(t, u, change);
            Change = corrections.Largest(change);
            if (Change == 0)
                break;
            if (!mixes)
                corrections.Try(t, trial + Relaxation * change);
            else if (!Mix(t, latest: k))
                return false;
        }
        if (!double.IsFinite(corrections.Evaluate(corrections.First, t, trial)))
            return false;
        system.Set(u, trial);
        return true;
    }

    private bool Mix(double t, int latest)
    {
        State change = changes[latest]!;
        system.Set(images[latest] ??= machine.NewState(change.Fields), corrections.Trial + change);
        int count = latest + 1;
        for (int k = 0; k < count; k++)
            products[latest, k] = products[k, latest] = corrections.Dot(change, changes[k]!);
        for (int row = 0; row < Depth; row++)
        {
            for (int column = 0; column < Depth; column++)
                gram[row, column] = row < count && column < count ? products[row, column] : 0;
            gram[row, row] = row < count ? (1 + Regularisation) * products[row, row] : 1;
            weights[row] = row < count ? products[0, 0] : 0;
        }
        if (!gram.Factor())
            return false;
        gram.Solve(weights);
        double total = weights.Sum();
        Combination mixture = default;
        for (int k = 0; k < count; k++)
            mixture.Add(weights[k] / total, images[k]!);
        corrections.Try(t, mixture);
        return true;
    }
}
