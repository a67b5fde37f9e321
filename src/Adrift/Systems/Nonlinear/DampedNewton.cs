using Adrift.Grids;

namespace Adrift.Systems;

internal enum NewtonStatus { Running, Converged, Singular, Stalled }

/// <summary>
/// Newton's method for F(u) = 0. A step is shortened until the next correction, found with the same Jacobian, is smaller than the
/// first. That test does not depend on how the equations are scaled.
/// </summary>
/// <remarks>It is the natural monotonicity test of P. Deuflhard, "Newton Methods for Nonlinear Problems" (2004).</remarks>
internal sealed class DampedNewton(SemiDiscreteSystem system, Corrections corrections)
{
    /// <summary>A residual, as a share of the terms, that is only rounding.</summary>
    public const double Rounding = 1e-13;

    // The error that may be left, and the residual that must then confirm it.
    private const double Tolerance = 1e-12, ConfirmingResidual = 1e-6;

    // What the linear solves may leave: of a linear problem's one, of a correction, and of the one that tests it.
    private const double LinearAccuracy = 1e-12, CorrectionAccuracy = 1e-6, TestAccuracy = 1e-3;

    // Corrections that no longer shrink are rounding, which an ill-conditioned Jacobian magnifies up to the first of these. Or
    // they cycle about a kink, and both they and the residual must then be below the second.
    private const double MagnifiedRounding = 1e-3, Unremarkable = 1e-7;

    // Damping has failed below this factor, or where a step is within this share both of the correction and of the state.
    private const double LeastDamping = 1e-14, LeastProgress = 1e-3;
    private readonly double[] noShifts = new double[system.Model.Fields.Count];

    /// <summary>The share of its correction with which the next iteration starts.</summary>
    public double Damping { get; set; } = 1;

    /// <summary>If it is set, no step is shortened, and one whose contraction is worse than this ends the iteration.</summary>
    public double? WorstContraction { get; set; }

    /// <summary>The residual of the state that has converged, as a share of the terms.</summary>
    public double Residual { get; private set; }

    /// <summary>The iterations that the last <see cref="Solve"/> took.</summary>
    public int Iterations { get; private set; }

    /// <summary>The last iteration's correction, as a share of the unknowns' scales.</summary>
    public double Change { get; private set; }

    /// <summary>The correction that its last trial would have needed, over its own.</summary>
    public double Contraction { get; private set; }

    private State Step => corrections.First;

    private State Next => corrections.Second;

    /// <summary>Iterates from a guess, in place, and returns whether it has converged.</summary>
    public bool Solve(double t, State u, int mostIterations = 50)
    {
        Damping = 1;
        Array.Clear(corrections.Peaks);
        NewtonStatus status = NewtonStatus.Running;
        for (Iterations = 0; Iterations < mostIterations && status == NewtonStatus.Running; Iterations++)
            status = Iterate(t, u);
        return status == NewtonStatus.Converged;
    }

    /// <summary>Takes one step, in place. A failure leaves the state as it was.</summary>
    public NewtonStatus Iterate(double t, State u)
    {
        double size = corrections.Evaluate(Step, t, u);
        if (!double.IsFinite(size))
            return NewtonStatus.Stalled;
        bool isFactored = corrections.Solver.Factor(t, u, noShifts);
        if (size == 0 || !isFactored || !corrections.Solve(Step, corrections.IsLinear ? LinearAccuracy : CorrectionAccuracy))
            return HasResidual(t, u, Rounding) ? NewtonStatus.Converged : NewtonStatus.Singular;
        corrections.Weigh(t, u, Step);
        if (corrections.IsLinear && SolvesAtOnce(t, u, size))
            return NewtonStatus.Converged;
        double length = corrections.Norm(Step);
        if (length == 0)
            return HasResidual(t, u, Unremarkable) ? NewtonStatus.Converged : NewtonStatus.Singular;
        return Damp(t, u, length);
    }

    // A matrix that is singular but for rounding gives a huge state, beside whose terms any residual is small. So the residual
    // must also have fallen.
    private bool SolvesAtOnce(double t, State u, double before)
    {
        corrections.Try(t, u + Step);
        corrections.Evaluate(Next, t, corrections.Trial);
        corrections.Solver.Balance(Next);
        foreach (FieldSummary left in system.Summarize(Next))
        {
            if (!(left.Magnitude <= ConfirmingResidual * before))
                return false;
        }
        if (!HasResidual(t, corrections.Trial, 10 * LinearAccuracy))
            return false;
        system.Set(u, corrections.Trial);
        return true;
    }

    private NewtonStatus Damp(double t, State u, double length)
    {
        Change = corrections.Largest(Step);
        double besideState = corrections.LargestBesideState(Step);
        double damping = Change <= MagnifiedRounding ? 1 : Damping;
        while (damping >= LeastDamping && (damping >= LeastProgress || damping * besideState >= LeastProgress))
        {
            corrections.Try(t, u + damping * Step);
            bool isDefined = double.IsFinite(corrections.Evaluate(Next, t, corrections.Trial))
                && corrections.Solve(Next, TestAccuracy);
            Contraction = isDefined ? corrections.Norm(Next) / length : double.PositiveInfinity;
            if (damping == 1 && Contraction > 0.25 && HasStagnated(t, u))
                return NewtonStatus.Converged;
            if (Contraction > WorstContraction)
                break;
            if (damping == 1 && Contraction <= 0.75)
                return TakeFullStep(t, u);
            double best = isDefined ? BestDamping(damping, length) : damping / 4;
            if (Contraction <= 1 - damping / 4)
            {
                system.Set(u, corrections.Trial);
                Damping = Math.Min(1, Math.Clamp(best, 2 * damping, 10 * damping));
                return NewtonStatus.Running;
            }
            damping = Math.Clamp(best, damping / 10, damping / 2);
        }
        return NewtonStatus.Stalled;
    }

    // The trial's correction would be 1 - damping of the first if F were linear. The difference measures its curvature.
    private double BestDamping(double damping, double length)
    {
        system.Set(Next, Next - (1 - damping) * Step);
        double best = damping * damping * length / (2 * corrections.Norm(Next));
        return double.IsNaN(best) ? 0 : best;
    }

    private NewtonStatus TakeFullStep(double t, State u)
    {
        Damping = 1;
        system.Set(u, corrections.Trial);

        // The second correction is at hand, and leaves an error of about its size times twice the contraction.
        if (corrections.Largest(Next) * Math.Max(2 * Contraction, TestAccuracy) > Tolerance)
            return NewtonStatus.Running;
        corrections.Try(t, u + Next);
        if (!HasResidual(t, corrections.Trial, ConfirmingResidual))
            return NewtonStatus.Running;
        system.Set(u, corrections.Trial);
        return NewtonStatus.Converged;
    }

    private bool HasStagnated(double t, State u) =>
        Change <= MagnifiedRounding && HasResidual(t, u, Change <= Unremarkable ? Unremarkable : Rounding / 10);

    private bool HasResidual(double t, State u, double most)
    {
        Residual = corrections.Residual(t, u);
        return Residual <= most;
    }
}
