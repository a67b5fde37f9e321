using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Systems;
using static Adrift.Messages.Wording;

namespace Adrift.Stepping;

/// <summary>Works out why a run cannot go on, and in which field and place.</summary>
internal sealed class Diagnosis(Run run)
{
    // No quantity grows by such a factor, or to such a size, and then stops.
    private const double Runaway = 1e30;

    // Factors of unbroken growth that suggest a blow-up: where adaptive steps collapse, and where a fixed step fails.
    private const double GrowthAtCollapse = 2, GrowthAtFixedStep = 10;

    // Shares of the time run so far: one too short to resolve, and the least to look ahead for a value that is not finite.
    private const double Instant = 1e-12, LeastLookAhead = 1e-9;

    // Each look ahead goes this many times as far as the last.
    private const double LookGrowth = 16;
    private const string CheckSigns = "Check the signs and sizes of the source terms, or end the run before this time.";
    private readonly SemiDiscreteSystem system = run.System;

    /// <summary>Adaptive steps have shrunk to nothing.</summary>
    public SolveException OfCollapse(double k, StepResult result) => WithFirstCause(Collapse(k, result));

    public SolveException OfStall(double k, double needed, bool chatters) => WithFirstCause(Stall(k, needed, chatters));

    public SolveException OfFixedStep(double k, StepFailure failure) => WithFirstCause(FixedStep(k, failure));

    public SolveException OfRunaway(int field) => WithFirstCause(Unbounded(field));

    public SolveException OfEvent()
    {
        int field = system.Scales.NonFiniteField;
        return At(field, system.Inspector.NodeOfLargest(run.Next, field),
            "An event gives it a value that is not finite.", $"Check the event's formula{Here(field)}.");
    }

    public SolveException OfInflow(int field, Side side)
    {
        string name = system.Model.Fields[field].Name;
        string wall = system.Model.NameOf(side);
        return new SolveException(run.Clock.Time, name, wall,
            $"The flow has turned, and {name} now enters through {wall}, where it has no condition.",
            $"Give it one there, or write outflow({name}) to keep the equation itself.");
    }

    /// <summary>A failure at the place where a field is largest.</summary>
    public SolveException At(int field, string cause, string remedy) =>
        At(field, system.Inspector.NodeOfLargest(system.Solution, field), cause, remedy);

    /// <summary>A failure at the place where a field changes fastest.</summary>
    public SolveException AtBusiest(int field, string cause, string remedy) => At(field, Busiest(field), cause, remedy);

    /// <summary>Puts a concentration that went negative before the failure that followed from it.</summary>
    private SolveException WithFirstCause(SolveException failure)
    {
        int failed = system.Model.Fields.Select(model => model.Name).ToList().IndexOf(failure.Field!);
        if (run.Signs.CauseOfFailureIn(failed) is not var (field, time, place))
            return failure;
        string name = system.Model.Fields[field].Name;
        string then = $"Then {failure.Field} failed{(failure.Place is null ? "" : $", at {failure.Place}")}. {failure.Cause}";
        string otherwise = $"Otherwise: {char.ToLowerInvariant(failure.Remedy[0])}{failure.Remedy[1..]}";
        string lowest = Number(system.Scales.Variations[field].Lowest, 3);
        if (system.Model.IsScalar(field))
        {
            return new SolveException(failure.Time, name, null,
                $"{name} went negative by t = {run.Text(time)}, and is now down to {lowest}. {then}",
                $"If {name} must not be negative, check that its sinks vanish with it. {otherwise}");
        }
        return new SolveException(failure.Time, name, place,
            $"{name} went negative there by t = {run.Text(time)}, and is now down to {lowest}. {then}",
            $"If {name} must not be negative, check that its sinks and the fluxes out of its walls vanish with it, or refine the "
            + $"grid there. {otherwise}");
    }

    private SolveException Collapse(double k, StepResult result)
    {
        int field = system.Norm.WorstField, fastest = FastestGrowing();
        if (HasRunAway(fastest))
            return Unbounded(fastest);
        if (result.Failed && system.MixedForm is { Field: int full })
        {
            return AtBusiest(full, $"The step has shrunk to {Number(k, 2)}, and still {Trouble(result)}.",
                "Where its capacity is zero nothing can be stored: check that what enters has a way out. "
                + "Otherwise smooth the coefficients where the capacity ends.");
        }
        double farthest = double.IsFinite(result.Error) ? k : Math.Max(k, LeastLookAhead * run.Elapsed);
        if (Undefined(k, farthest) is { } undefined)
            return undefined;

        // At a blow-up the field is still growing by a good part of its size within a time too short to resolve.
        if (result.Failed || !double.IsFinite(result.Error))
            field = fastest;
        Offset node = Busiest(field);
        double slope = system.Summarize(run.Next)[field].Magnitude;
        if (run.Growth.Of(field) > GrowthAtCollapse && Instant * run.Elapsed * slope > run.Growth.Size(field))
            return Unbounded(field);
        return At(field, node, $"The step has shrunk to {Number(k, 2)}, and still {Trouble(result)}.",
            system.Model.IsScalar(field)
                ? "The solution or a coefficient seems to be singular at this time. Check the equation."
                : "The solution or a coefficient seems to be singular here. "
                    + "Check the equation at this place, or refine the grid.");
    }

    private SolveException Stall(double k, double needed, bool chatters)
    {
        int field = system.Norm.WorstField;
        return At(field, Busiest(field),
            $"The run has stalled: with steps of {Number(k, 2)}, {run.Method} would need {Number(needed, 2)} more.",
            chatters
                ? "A term that jumps with a field may be flipping back and forth: use an implicit method such as "
                    + "rosenbrock, or smooth it, with tanh for example."
                : "Try an implicit method such as rosenbrock, a looser tolerance, or an earlier end.");
    }

    private SolveException FixedStep(double k, StepFailure failure)
    {
        const string remedy = "The step may be too long: use a smaller one, or an adaptive one.";
        int field = FastestGrowing();
        if (HasRunAway(field))
        {
            return At(field, $"It grows without bound, past {Number(run.Growth.Size(field), 2)}.",
                $"{remedy} If it still does so, the equation itself blows up.");
        }
        if (Undefined(k, k, remedy) is { } undefined)
            return undefined;
        string growth = run.Growth.Of(field) > GrowthAtFixedStep
            ? $" The field has grown to {Number(run.Growth.Size(field), 2)}, and may be blowing up."
            : "";
        return At(field, Busiest(field), $"With a step of {Number(k)}, {Trouble(failure)}.{growth}", remedy);
    }

    private SolveException Unbounded(int field) => At(field,
        $"{(system.Model.Time.End is null ? "There is no steady state: it" : "It")} grows without bound, "
        + $"and has reached {Number(run.Growth.Size(field), 2)}.", CheckSigns);

    private static string Trouble(StepResult result) => result.Failure switch
    {
        StepFailure.Singular => "the implicit equations are singular",
        StepFailure.NewtonDiverged => "Newton's method does not converge",
        StepFailure.ConstraintUnsolved => "the equations without a rate cannot be solved",
        StepFailure.LinearSolverStalled => "the linear solver does not converge",
        _ when double.IsFinite(result.Error) => "the error is above the tolerance",
        _ => "the result, or a derivative of the terms, is not finite",
    };

    private string Here(int field) => system.Model.IsScalar(field) ? "" : " at this place";

    private bool HasRunAway(int field) => run.Growth.Of(field) > Runaway && run.Growth.Size(field) > Runaway;

    private int FastestGrowing()
    {
        int fastest = 0;
        for (int field = 1; field < system.Model.Fields.Count; field++)
            fastest = run.Growth.Of(field) > run.Growth.Of(fastest) ? field : fastest;
        return fastest;
    }

    // Leaves F in the scratch state.
    private Offset Busiest(int field)
    {
        _ = run.Slopes(run.Clock.Time);
        return system.Inspector.NodeOfLargest(run.Next, field);
    }

    // The last state kept is usually sound, so look a little way on from it, along its slope.
    private SolveException? Undefined(double k, double farthest, string remedy = "")
    {
        double t = run.Clock.Time;
        Fault? fault = system.Inspector.Diagnose(t, system.Solution);
        double last = LookGrowth * Math.Max(farthest, Clock.Slack(t));
        for (double reach = k; fault is null && reach > 0 && reach <= last; reach *= LookGrowth)
        {
            system.Set(run.Next, system.Solution + reach * system.Operator(Part.All).At(t, system.Solution));
            system.Impose(t + reach, run.Next);
            fault = system.Inspector.Diagnose(t + reach, run.Next);
        }
        return fault is null ? null : At(fault.Field, fault.Node,
            $"The equation cannot be evaluated: {fault.Cause.TrimEnd('.')}.",
            $"Keep the argument in range, with max or if for example. {remedy}".TrimEnd());
    }

    private SolveException At(int field, Offset node, string cause, string remedy) =>
        new(run.Clock.Time, system.Model.Fields[field].Name, system.PlaceOf(field, node), cause, remedy);
}
