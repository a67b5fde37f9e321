using Adrift.Schemes;

namespace Adrift.Stepping;

/// <summary>What ends a run that has no end in time.</summary>
internal interface ISteadyGoal : IStepWatch
{
    /// <summary>Whether the last step showed that nothing will change any more.</summary>
    bool HasSettled { get; }

    /// <summary>What Newton's method has done; null if it has had no part.</summary>
    NewtonReport? Newton { get; }

    /// <summary>Null if the run has an end.</summary>
    static ISteadyGoal? Of(Run run, Schedule schedule, Stepper stepper) => run.System.Model.Time switch
    {
        { IsStationary: true } => new StationarySolve(run),
        { End: null } => new SteadyWatch(run, schedule, stepper),
        _ => null,
    };

    void Begin();

    /// <summary>Takes the next step itself, or returns null to leave it to the method.</summary>
    /// <param name="stop">The time that the step must not pass.</param>
    Taken? TakeStep(double stop);

    void Persist(IArchive archive);
}
