using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>A step that was kept.</summary>
internal readonly record struct Taken(double Size, double Error, int Rejected, bool Arrived);

/// <summary>Chooses the size of each step, and takes it.</summary>
internal abstract class Stepper(Run run)
{
    /// <summary>A step this much over a limit is at the limit, but for rounding.</summary>
    protected const double Rounding = 1 + 1e-9;

    protected const string NoStableStepRemedy = "Use another method, or pass --allow-unstable to see it go wrong.";

    /// <summary>The tries thrown away since the last step that was kept.</summary>
    public int Rejected { get; protected set; }

    /// <summary>About the size of the next step.</summary>
    public abstract double Size { get; }

    /// <summary>The longest step that the problem allows; infinite if it sets none.</summary>
    public abstract double Longest { get; }

    /// <summary>A limit that a watch sets on adaptive steps for a while.</summary>
    public double Ceiling { get; set; } = double.PositiveInfinity;

    /// <summary>Another, below which the steps stir up no noise.</summary>
    public double QuietCeiling { get; set; } = double.PositiveInfinity;

    /// <summary>Whether the steps are being held back for a growing mode that has yet to show.</summary>
    public virtual bool IsFollowingGrowth => false;

    protected Run Run => run;

    protected SemiDiscreteSystem System => run.System;

    /// <summary>Throws a ProblemException if the method cannot be stable from the initial state.</summary>
    public abstract void CheckStability();

    /// <summary>Moves the solution and the clock on by one step, landing exactly on the stop if it gets that far.</summary>
    public abstract Taken Advance(double stop);

    /// <summary>The solution or the equations have jumped.</summary>
    public virtual void Restart() => run.Scheme.Restart();

    /// <summary>Completes any work that the scheme has left for its next step, in a way that changes no later step.</summary>
    public virtual StepFailure Reveal() => StepFailure.None;

    public virtual void Persist(IArchive checkpoint)
    {
        PersistVariations(System.Scales.Variations, checkpoint);
        if (checkpoint.Holds("signs"))
            run.Signs.Persist(checkpoint.Section("signs"));
    }

    /// <summary>If a checkpoint lacks them, they start again from the initial state and the restored one.</summary>
    public static void PersistVariations(Variation[] variations, IArchive checkpoint)
    {
        if (!checkpoint.Holds("norm/variations"))
            return;
        for (int field = 0; field < variations.Length; field++)
        {
            double[] history = variations[field].History;
            checkpoint.Keep($"norm/variations/{field}", history);
            variations[field].History = history;
        }
    }

    /// <summary>Solves the constraints in the result of a step of size k, if it is good enough to keep.</summary>
    protected StepResult Settle(StepResult result, double k) =>
        System.Constraints is { Move: true } constraints && result.Error <= 1 && !constraints.Settle(run.Clock.Time + k, run.Next)
            ? StepFailure.ConstraintUnsolved
            : result;

    /// <summary>Makes the step's result the solution, unless it is not finite.</summary>
    protected bool Keep(double k)
    {
        if (!System.Scales.Accept(run.Next, k))
            return false;
        run.Scheme.Accept();
        System.Solution.Swap(run.Next);
        run.Growth.Note();
        run.Signs.Note(run.Clock.Time + k);
        return true;
    }
}
