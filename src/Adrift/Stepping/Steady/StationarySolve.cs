using Adrift.Messages;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>
/// Solves a problem without time. Each iteration of the search is a step of the run, so it can be watched, interrupted and
/// resumed like any other. The clock stands still.
/// </summary>
internal sealed class StationarySolve(Run run) : ISteadyGoal
{
    private const double NegligibleFlicker = 1e-7;
    private readonly SemiDiscreteSystem system = run.System;
    private readonly SteadyEquations equations = run.System.SteadyEquations();

    public bool ReadsEveryStep => true;

    public bool HasSettled => Search.Status == RootStatus.Found;

    public NewtonReport Newton => new(Search.NewtonIterations, Search.PseudoSteps, HasSettled ? Search.Residual : double.NaN);

    private SteadySearch Search => equations.Search;

    private double Now => run.Clock.Time;

    public void Begin()
    {
        if (system.Settings.Method != "auto" || system.Settings.IsFixedStep)
            run.Warnings.Add("No equation has a rate, so the method and the step for stepping in time were not used.");
        Search.Begin(Now, system.Solution, isStatedGuess: true);
    }

    public Taken? TakeStep(double stop)
    {
        Search.Advance(Now, system.Solution);
        if (Search.Failure is { } fault)
            throw Failure(fault);
        if (HasSettled && equations.Jacobian.Centre(Now, system.Solution, run.Warnings.Add) is { } excess)
            throw new SolveException(Now, system.Model.Fields[excess.Unknown].Name, excess.Place, excess.Cause, excess.Remedy);
        if (HasSettled && Search.Flicker > NegligibleFlicker)
        {
            run.Warnings.Add("The advection's limiter keeps switching, so the state is uncertain by about "
                + $"{Wording.Number(Search.Flicker, 1)} of its range. For a smooth one, use solver.advection = \"upwind3\".");
        }

        // The guess and the iterates are no part of the answer, so they count in no range.
        system.Scales.Forget();
        system.Scales.Accept(system.Solution);
        system.Set(run.Next, system.Solution);
        return new Taken(Size: 0, Error: 0, Search.Rejected, Arrived: false);
    }

    public void AfterStep(in AcceptedStep step, long number)
    {
    }

    /// <summary>A program has set the state, which is a new guess.</summary>
    public void AfterJump() => Search.Begin(Now, system.Solution, isStatedGuess: false);

    public void Persist(IArchive archive)
    {
        double[] history = Search.History;
        archive.Keep("search/history", history);
        archive.Keep("search/guess", Search.Guess);
        if (archive.IsReading)
            Search.History = history;
    }

    private SolveException Failure(Fault fault)
    {
        string name = system.Model.Fields[fault.Field].Name;
        const string Guess = "If there is one, give a guess near it in [initial]";
        string remedy = Search.Status switch
        {
            RootStatus.BlownUp when system.Model.HasDomain =>
                "The sources may be too strong for any steady state, as past the point of ignition. "
                + $"{Guess}, or start from the result of a milder case with --initial.",
            RootStatus.Endless => $"Check that what flows in or is made can also leave or decay, to balance it. {Guess}.",
            RootStatus.Singular => $"Check that the equations are independent, and that the conditions fix {name}. {Guess}.",
            _ => $"{Guess}, or give the equations rates and march to it with time.end = \"steady\".",
        };
        return new SolveException(Now, name, system.PlaceOf(fault.Field, fault.Node),
            $"There seems to be no solution: {fault.Cause}.", remedy);
    }
}
