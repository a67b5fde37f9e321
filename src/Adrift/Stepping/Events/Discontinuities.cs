using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>All that changes the solution between two steps: events, and walls whose values switch.</summary>
/// <param name="run">The run.</param>
/// <param name="stepper">What takes its steps, and is restarted after each change.</param>
/// <param name="schedule">The events at given times.</param>
/// <param name="afterJump">Called once the solution has jumped.</param>
internal sealed class Discontinuities(Run run, Stepper stepper, Schedule schedule, Action afterJump)
{
    private readonly SemiDiscreteSystem system = run.System;
    private readonly StateEvents? onState = StateEvents.Of(run, stepper);
    private readonly EventLog? log = run.System.Model.Events.Count == 0 ? null : new EventLog(run.System.Model);
    private bool stopped;

    public bool HasStopped => stopped;

    /// <summary>Whether some event waits for a condition on the state.</summary>
    public bool WatchesState => onState is not null;

    /// <summary>Whether the last step ended where such a condition turned true.</summary>
    public bool AreDue => onState is { Due.Count: > 0 };

    /// <summary>The events with a name or a condition that have fired.</summary>
    public IReadOnlyList<EventRecord> Fired => log?.Records ?? [];

    private double Now => run.Clock.Time;

    /// <summary>Applies the events at the start.</summary>
    public void Begin()
    {
        FireTimed();
        onState?.Begin();
        FireDue();
    }

    /// <summary>Crosses a switch of the forcing, if the next step starts on one.</summary>
    public void BeforeStep()
    {
        if (run.Forcing is not { } forcing || !forcing.SwitchesAt(Now))
            return;
        if (forcing.Cross(Now))
        {
            system.ShareLeaps(Now, system.Solution, run.Next);
            Impose(Now, system.Solution);
            system.Scales.Accept(system.Solution);
            Restart();
            onState?.AfterSwitch();
        }
        else if (system.Structure.Parts.Has(Part.Boundary) && !run.Scheme.IsMultistep)
        {
            // Walls follow the slope of their values, which jumps at a kink, so a slope kept from the last step is stale.
            run.Scheme.Restart();
        }
    }

    /// <summary>Takes a step toward a stop, which ends early where a condition turns true.</summary>
    public Taken Advance(double stop) => onState?.Advance(stop) ?? stepper.Advance(stop);

    /// <summary>Fires all the events that turned true together, and any that they turn true in their turn.</summary>
    public void FireDue()
    {
        while (onState is { Due.Count: > 0 })
        {
            while (onState.Due.TryDequeue(out int index))
                Fire(index);
            if (!stopped)
                onState.AfterChange();
        }
    }

    /// <summary>Applies what happens at the stop that a step has reached.</summary>
    public void Arrive(double stop)
    {
        if (run.Forcing is { Next.Jumps: true } forcing && forcing.SwitchesAt(stop))
        {
            // An output or an event here sees the formulas at this very time, which belongs to neither leg.
            system.Window = (stop, stop);
            system.ShareLeaps(stop, system.Solution, run.Next);
            Impose(stop, system.Solution);
            system.Scales.Accept(system.Solution);
        }
        if (stopped || !FireTimed())
            return;
        onState?.AfterChange();
        FireDue();
    }

    /// <summary>Gives unknowns new values, as an event would.</summary>
    public void Set(Expr?[] formulas)
    {
        Change(formulas);
        onState?.AfterChange();
        FireDue();
    }

    /// <inheritdoc cref="StateEvents.Conclude"/>
    public void Conclude(bool isSteady) => onState?.Conclude(log!, isSteady);

    public void Persist(IArchive archive)
    {
        if (log is null || !archive.Holds("events"))
            return;
        archive.Keep("events/stopped", ref stopped);
        log.Persist(archive.Section("events/log"));
        onState?.Persist(archive.Section("events/conditions"));
    }

    /// <returns>Whether any was due.</returns>
    private bool FireTimed()
    {
        bool any = false;
        while (schedule.TakeEvent(Now) is { } index)
        {
            Fire(index);
            any = true;
        }
        return any;
    }

    private void Fire(int index)
    {
        EventModel happening = system.Model.Events[index];
        double toOutput = double.IsFinite(schedule.NextOutput) ? schedule.NextOutput - Now : 0;
        if (happening.Name.Length > 0)
            log!.Add(index, Now, timeScale: Math.Max(run.Elapsed, toOutput));
        stopped |= happening.Stops;
        if (happening.Values.Count > 0)
            Change(happening.FormulasFor(system.Model.Fields.Count));
        else
            stepper.Restart();
    }

    private void Change(Expr?[] formulas)
    {
        if (system.Change(run.Next, formulas, Now, system.Solution) is { } fault)
        {
            throw new SolveException(Now, system.Model.Fields[fault.Field].Name, system.PlaceOf(fault.Field, fault.Node),
                $"An event gives it a value that what stands under _t does not determine: {fault.Cause}.",
                "Check the event's formula at this place.");
        }
        Impose(Now, run.Next);
        if (!system.Scales.Accept(run.Next))
            throw new Diagnosis(run).OfEvent();
        system.Solution.Swap(run.Next);
        Restart();
    }

    private void Impose(double t, State state)
    {
        if (system.ImposeAtJump(t, state) is not { } fault)
        {
            MixedMethod.Settle(run.Scheme, system, t, state);

            // A value that is not finite has a diagnosis of its own.
            if (run.Constraints is { } constraints && system.Scales.FindSizes(state, stackalloc double[state.Fields]))
                constraints.AfterJump(t, state);
            return;
        }
        throw new SolveException(t, system.Model.Fields[fault.Field].Name, null, $"A wall's value jumps, and {fault.Cause}.",
            "Check the sign of the flux in its equation.");
    }

    private void Restart()
    {
        stepper.Restart();
        afterJump();
    }
}
