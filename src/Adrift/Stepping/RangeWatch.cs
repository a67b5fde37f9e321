using Adrift.Equations;
using Adrift.Grids;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>Ends a run in which a conserved quantity leaves its field's range, as in a soil that saturates.</summary>
internal sealed class RangeWatch(Run run) : IStepWatch
{
    // Adaptive steps do not cross the bound, but shrink before it. They also shrink at a kink or a jump, but soon grow again.
    private const double Short = 1e-7;
    private const int StepsBetweenLooks = 64;

    // Far enough to pass a bound that the steps have closed in on, and not so far as to mistake a stiff field's course.
    private const double StepsAhead = 8;

    public bool ReadsEveryStep => false;

    public void AfterStep(in AcceptedStep step, long number)
    {
        if (number % StepsBetweenLooks != 0 || step.K >= Short * run.Elapsed || run.System.Settings.IsFixedStep)
            return;
        SemiDiscreteSystem system = run.System;
        double t = run.Clock.Time;
        system.Set(run.Spare, system.Solution + StepsAhead * step.K * system.Operator(Part.All).At(t, system.Solution));
        Check(run.Spare);
    }

    /// <exception cref="SolveException">The fields have no values in this state.</exception>
    public void Check(State state)
    {
        SemiDiscreteSystem system = run.System;
        if (system.FindUndetermined(run.Clock.Time, state) is not { } fault)
            return;
        throw new SolveException(run.Clock.Time, system.Model.Fields[fault.Field].Name, system.PlaceOf(fault.Field, fault.Node),
            $"What stands under _t cannot go on changing: {fault.Cause}.",
            "Extend its table if it has one. Where the capacity comes to be zero, as in a full soil, leave the method to auto.");
    }
}
