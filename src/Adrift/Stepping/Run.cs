using Adrift.Equations;
using Adrift.Grids;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>What the parts of a run share.</summary>
internal sealed class Run(SemiDiscreteSystem system, Scheme scheme, bool allowUnstable)
{
    private State? spare;

    public SemiDiscreteSystem System => system;

    public Scheme Scheme => scheme;

    public bool AllowUnstable => allowUnstable;

    /// <summary>The name of the method in use.</summary>
    public string Method => scheme is IChoosesMethod choice ? choice.Method
        : system.Settings.Method == "auto" && system.MixedForm is not null ? MixedMethod.Name
        : system.Settings.Method;

    public Clock Clock { get; } = new(system.Model.Time.Start);

    /// <summary>Where a step puts its result. Between steps it is scratch, and starts as the state before the last.</summary>
    public State Next { get; } = system.NewState();

    /// <summary>A second scratch state, which is made only if it is needed.</summary>
    public State Spare => spare ??= system.NewState();

    /// <summary>The fields' values now. It costs a pass if the solution holds conserved quantities in their place.</summary>
    public State Values => system.ValuesOf(Clock.Time, system.Solution);

    public Forcing? Forcing { get; } = Forcing.Of(system);

    /// <summary>Null if every equation has a rate.</summary>
    public ConstraintKeeper? Constraints => system.Constraints is { } own ? field ??= new ConstraintKeeper(this, own) : null;

    public GrowthMonitor Growth { get; } = new(system.Scales, system.Model.Fields.Count);

    public Warnings Warnings { get; } = new(system.Warnings);

    public SignWatch Signs { get; } = new(system);

    /// <summary>Whether the result of every step is read, so that a scheme must leave no work for its next one.</summary>
    public bool ReadsEveryStep { get; set; }

    /// <summary>If given, adaptive steps are recorded on it, or repeated from it.</summary>
    public StepTape? Tape { get; set; }

    /// <summary>The step that the scheme took, if an event has cut the last step short.</summary>
    public AcceptedStep? Uncut { get; set; }

    /// <summary>Whether the last step ended on an output, an event, a switch or a time that was asked for.</summary>
    public bool IsAtStop { get; set; }

    /// <summary>If the last step leapt to the steady state, the time in which the way there shrinks by the factor e.</summary>
    public double? Decay { get; set; }

    public double Elapsed => -Clock.Until(system.Model.Time.Start);

    /// <inheritdoc cref="Problems.TimeModel.Text"/>
    public string Text(double time) => system.Model.Time.Text(time);

    /// <summary>The solution at a time within the last step.</summary>
    public void Interpolate(in AcceptedStep step, double t, State into)
    {
        if (Decay is { } decay)
            system.Set(into, step.Next + Math.Exp((step.T - t) / decay) * (step.U - step.Next));
        else
            scheme.Interpolate(Uncut ?? step, t, into);
        Constraints?.Complete(t, into);
    }

    /// <summary>Puts F of the solution at a time in the scratch, and gives its range for each field.</summary>
    public ReadOnlySpan<FieldSummary> Slopes(double t)
    {
        system.Set(Next, system.Operator(Part.All).At(t, system.Solution));
        return system.Summarize(Next);
    }

    /// <summary>A bound on how fast any mode of the solution can change now.</summary>
    public double FastestRate() => system.Rates(Clock.Time, system.Solution).SpectralRadius;
}
