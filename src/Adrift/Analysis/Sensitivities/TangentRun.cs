using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Solving;
using Adrift.Space;
using Adrift.Stepping;

namespace Adrift.Analysis;

/// <summary>Solves a prepared system with its tangents, any number of times, and reads the response's derivatives.</summary>
internal sealed class TangentRun : IStepWatch
{
    private readonly TangentSystem system;
    private readonly TangentErrors errors;
    private readonly MovingEvents events;
    private readonly TangentNumbers numbers;
    private readonly int count;
    private TangentSamples samples = null!;
    private SteadyTangents? steady;

    public TangentRun(GridSystem grid, IReadOnlyList<Parameter> parameters)
    {
        system = new TangentSystem(grid, parameters);
        errors = new TangentErrors(system);
        events = new MovingEvents(system);
        List<Expr> formulas = new Reported(grid.Model).Numbers;
        numbers = TangentNumbers.Of(system, formulas);
        count = formulas.Count;
    }

    public GridSystem Grid => system.Inner;

    public bool ReadsEveryStep => false;

    /// <summary>Whether the last run's steps were too long for some tangent, so that a second must be held to them.</summary>
    public bool NeedsShorterSteps { get; private set; }

    /// <summary>Solves from the initial state. Its slopes are null for the parameters whose tangents were lost.</summary>
    /// <param name="model">The problem.</param>
    /// <param name="values">The values to note in the result.</param>
    /// <param name="options">How to solve.</param>
    /// <param name="mostSteps">If given, the tangents' errors count, and they are given up after so many steps.</param>
    /// <param name="cancellation">Stops it between steps.</param>
    public TapedRun Solve(Model model, double[] values, SolveOptions options, long? mostSteps, CancellationToken cancellation)
    {
        // The way to a steady state matters only if an event may end it.
        bool followsPath = model.Time.End is not null && !model.Time.IsStationary;
        followsPath |= model.Events.Any(happening => happening.Stops);
        system.Reset();
        errors.Begin(isSecond: mostSteps is not null);
        if (followsPath)
            system.Start();
        using var simulation = new Simulation(model, options, prepared: Grid, stepped: followsPath ? system : null);
        Driver driver = simulation.Driver;
        var tape = new StepTape();
        driver.Run.Tape = tape;
        samples = new TangentSamples(system, driver.Run, numbers, count);
        events.Begin(driver);
        if (followsPath)
            Follow(simulation, mostSteps ?? long.MaxValue, cancellation);
        else
            simulation.AdvanceTo(double.PositiveInfinity, cancellation);

        var run = new TapedRun(values, simulation.Summary, tape);
        bool isSteady = !followsPath || run.Summary.Status == SolveStatus.Steady;
        if (isSteady)
            SolveSteady(driver);
        else if (run.Summary.Status == SolveStatus.Running || driver.Newton is not null)
            system.LoseAll();
        Response response = Response.Of(run.Summary, model.Time.Samples ?? []);
        Response?[] slopes = Array.ConvertAll(system.ByParameter, tangent => SlopeOf(tangent, driver, response));
        NeedsShorterSteps = !isSteady && Array.Exists(system.ByParameter, each => !each.IsLost && errors.AreTooLarge(each));
        return run with { Slopes = slopes };
    }

    public void AfterStep(in AcceptedStep step, long number)
    {
        events.AfterStep();
        samples.AfterStep(step);

        // The other watches come after this one.
        system.IsCarrying = false;
    }

    public void AfterJump()
    {
        events.AfterJump();
        samples.Forget();
    }

    private void Follow(Simulation simulation, long mostSteps, CancellationToken cancellation)
    {
        Driver driver = simulation.Driver;
        if (driver.Run.Scheme is PseudoTransient or { Deferred: not null })
            system.LoseAll();
        if (!Array.TrueForAll(system.ByParameter, tangent => tangent.IsLost))
            driver.Watch(this);
        system.BeforeChange = events.CatchUp;
        system.Norm.Companion = errors;
        try
        {
            while (simulation.Status == SolveStatus.Running && driver.Steps < mostSteps)
            {
                cancellation.ThrowIfCancellationRequested();
                system.IsCarrying = true;
                simulation.Step(double.PositiveInfinity);
                events.CatchUp();
            }
        }
        finally
        {
            system.Norm.Companion = null;
        }
    }

    private void SolveSteady(Driver driver)
    {
        Model model = system.Model;
        system.Reset();
        if (model.Time.Samples is { Count: > 0 } || driver.Events.Count > 0 || driver.Status != SolveStatus.Steady)
            system.LoseAll();
        else
            (steady ??= new SteadyTangents(system)).Solve(driver.Time, isExact: model.Time.IsStationary);
    }

    private Response? SlopeOf(Tangent tangent, Driver driver, Response response)
    {
        if (tangent.IsLost)
            return null;
        double[] finals = [.. numbers.At(tangent, driver.Time, system.Solution)];
        if (driver.Status == SolveStatus.Stopped && events.Latest is { } moves)
        {
            system.TakeRate(driver.Time);
            ReadOnlySpan<double> rates = numbers.At(system.ByTime, driver.Time, system.Solution);
            for (int number = 0; number < count; number++)
                finals[number] += rates[number] * moves[tangent.Index];
            if (system.ByTime.IsLost)
                tangent.Lose();
        }
        var slope = new Response(
            [.. finals.Select((final, number) => samples.SeriesOf(tangent, number, final))], finals,
            [.. events.Moves.Select(each => each[tangent.Index])]);
        if (!slope.IsFiniteWhere(response))
            tangent.Lose();
        return tangent.IsLost ? null : slope;
    }
}
