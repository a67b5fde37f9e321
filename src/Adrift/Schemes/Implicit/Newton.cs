using Adrift.Equations;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Schemes.Implicit;

/// <summary>
/// Solves an implicit stage, M (v - known) = shift F(t, v), by the simplified Newton iteration. The Jacobian is kept for as long
/// as it converges well.
/// </summary>
internal sealed class Newton
{
    /// <summary>The fastest contraction that a first correction is ever credited with.</summary>
    private const double LeastExpectedRate = 0.005;

    /// <summary>A rate this poor with a new Jacobian suggests that the iteration cycles about a limiter's kink.</summary>
    private const double CyclingRate = 0.8;

    private readonly SemiDiscreteSystem system;
    private readonly Operator f;
    private readonly IFactor factor;
    private readonly State change;
    private readonly bool isLinear;

    // The state and time at which the Jacobian was taken. The state is kept only if a checkpoint needs it.
    private readonly State? point;
    private double pointTime;

    private double expectedRate = 1;
    private bool linearized;

    /// <param name="system">The problem.</param>
    /// <param name="terms">The terms of F.</param>
    /// <param name="acrossSteps">Whether a Jacobian outlives its step, so that a checkpoint must hold where it was taken.</param>
    public Newton(SemiDiscreteSystem system, Terms terms, bool acrossSteps = false) : this(system, system.Implicit(terms))
    {
        point = acrossSteps ? system.NewState() : null;
    }

    public Newton(SemiDiscreteSystem system, ImplicitTerms terms)
    {
        this.system = system;
        (f, factor, isLinear) = terms;
        change = system.NewState();
    }

    /// <summary>Makes the next solve take a new Jacobian, at its guess.</summary>
    public void Refresh()
    {
        linearized = false;
        expectedRate = 1;
    }

    /// <summary>
    /// Improves the guess in v until it solves the stage. The known part must not refer to v. The second state is for terms that
    /// read one.
    /// </summary>
    public StepFailure Solve(double t, double shift, in Combination known, State v, State? second = null)
    {
        if (f.IsZero || shift == 0)
        {
            system.Set(v, known);
            return StepFailure.None;
        }
        StepFailure failure = Iterate(t, shift, known, v, second);
        if (failure != StepFailure.None)
            Refresh();
        return failure;
    }

    public void Persist(IArchive archive)
    {
        if (point is null)
            return;
        archive.Keep("expected-rate", ref expectedRate);
        archive.Keep("linearized", ref linearized);
        if (!linearized)
            return;
        archive.Keep("time", ref pointTime);
        archive.Keep("point", point);
        if (!archive.IsReading)
            return;

        // The Jacobian may date from before a kink in the forcing, and so from outside the present window.
        (double From, double To) window = system.Window;
        system.Window = (pointTime, pointTime);
        factor.Linearize(pointTime, point);
        system.Window = window;
    }

    private StepFailure Iterate(double t, double shift, in Combination known, State v, State? second)
    {
        var convergence = new Convergence(system.Settings, expectedRate);

        // The norm does not see the algebraic unknowns, whose first correction shows in the others' second at the latest.
        bool mustGoOn = system.Constraints is { Move: true };
        while (true)
        {
            bool fresh = !linearized;
            if (fresh)
                Linearize(t, v, second);
            if (!factor.Factor(shift))
                return StepFailure.Singular;
            system.Set(change, system.Mass(known - v) + shift * f.At(t, v, second));
            if (!factor.SolveRoughly(change))
                return StepFailure.LinearSolverStalled;
            system.Set(v, v + change);
            if (isLinear && (fresh || f.IsAutonomous))
                return StepFailure.None;
            if (mustGoOn)
            {
                mustGoOn = false;
                continue;
            }
            if (convergence.IsReached(system.Norm.Of(change, v)))
            {
                // If one correction sufficed, no rate was measured. Doubling the old one makes sure that one soon is.
                double rate = convergence.Rate > 0 ? convergence.Rate : expectedRate;
                expectedRate = Math.Clamp(2 * rate, LeastExpectedRate, 1);
                return StepFailure.None;
            }
            if (convergence.IsHopeless)
                return StepFailure.NewtonDiverged;

            // Half a correction breaks a cycle. A correction that diverged with an old Jacobian is taken back whole.
            if (fresh && convergence.Rate > CyclingRate)
                system.Set(v, v - 0.5 * change);
            else if (!fresh && convergence.Rate > 1)
                system.Set(v, v - change);
            linearized = !convergence.IsSlow;
        }
    }

    private void Linearize(double t, State v, State? second)
    {
        if (point is not null)
            system.Set(point, v);
        factor.Linearize(t, point ?? v, second);
        pointTime = system.InWindow(t);
        linearized = true;
    }
}
