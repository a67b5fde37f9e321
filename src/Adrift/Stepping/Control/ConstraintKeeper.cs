using Adrift.Equations;
using Adrift.Grids;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>Has a run's constraints solved wherever a state is read, and words their failures.</summary>
internal sealed class ConstraintKeeper(Run run, IConstraints constraints)
{
    // After steps have collapsed it looks ahead, by shares of the time run so far that grow from the first to the second.
    private const double NearestLook = 1e-10, FarthestLook = 1e-4, LookGrowth = 100;

    private SemiDiscreteSystem System => run.System;

    /// <summary>Makes a state that was interpolated consistent.</summary>
    /// <exception cref="SolveException">It cannot be.</exception>
    public void Complete(double t, State u)
    {
        if (constraints.Move && !constraints.Settle(t, u))
            ThrowIf(constraints.Search(t, u), t);
    }

    /// <summary>The same for one that has jumped, and is to be the solution.</summary>
    public void AfterJump(double t, State u) => ThrowIf(constraints.Restart(t, u), t);

    public void AfterStep(in AcceptedStep step)
    {
        if (constraints.Move)
            ThrowIf(constraints.Accept(run.Clock.Time, step.K, step.U), run.Clock.Time);
    }

    /// <summary>The constraint that has no solution just ahead, if that is why no step could be taken.</summary>
    /// <param name="step">The last step that was tried.</param>
    public SolveException? FindDeadEnd(double step)
    {
        if (!constraints.Move)
            return null;
        double t = run.Clock.Time;
        double farthest = Math.Max(step, FarthestLook * run.Elapsed);
        for (double reach = Math.Max(step, NearestLook * run.Elapsed); reach > 0 && reach <= farthest; reach *= LookGrowth)
        {
            System.Set(run.Spare, System.Operator(Part.All).At(t, System.Solution));
            System.Set(run.Spare, System.Solution + reach * System.Mass(run.Spare));
            System.Impose(t + reach, run.Spare);
            if (!System.Scales.FindSizes(run.Spare, new double[run.Spare.Fields]))
                return null;
            if (constraints.Search(t + reach, run.Spare) is { } fault)
                return Failure(fault, t);
        }
        return null;
    }

    public void Persist(IArchive archive)
    {
        foreach ((string key, State state) in constraints.KeptStates)
            archive.Keep(key, state);
        foreach ((string key, double[] values) in constraints.KeptNumbers)
            archive.Keep(key, values);
    }

    private void ThrowIf(ConstraintFault? fault, double t)
    {
        if (fault is not null)
            throw Failure(fault, t);
    }

    private SolveException Failure(ConstraintFault fault, double t) =>
        new(t, System.Model.Fields[fault.Unknown].Name, fault.Place, fault.Cause, fault.Remedy);
}
