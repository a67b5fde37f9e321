using Adrift.Solving;
using Adrift.Stepping;

namespace Adrift.Analysis;

/// <summary>
/// A problem that is solved for many values of some parameters. It is compiled once, unless they shape the grid, the times or
/// the settings, or an accuracy is asked for: then it is read again for each. It serves one thread at a time.
/// </summary>
internal sealed class VariedProblem : IDisposable
{
    private readonly Problem problem;
    private readonly IReadOnlyList<string> names;
    private readonly PreparedProblem? prepared;
    private readonly SolveOptions options;

    /// <param name="problem">The problem.</param>
    /// <param name="names">Parameters, or dotted keys.</param>
    /// <param name="options">How to solve.</param>
    public VariedProblem(Problem problem, IReadOnlyList<string> names, SolveOptions options)
    {
        this.problem = problem;
        this.names = names;
        this.options = options with { KeepOutputs = false };
        prepared = problem.Model.Solver.Accuracy is null ? TryPrepare(problem, names, options.Threads) : null;
    }

    /// <summary>Solves, and may estimate the grid's error.</summary>
    public SolveSummary Solve(double[] values, bool estimatesGridError, CancellationToken cancellation)
    {
        SolveOptions own = options with { EstimateGridError = estimatesGridError };
        return (prepared?.Solve(values, own, cancellation) ?? Solver.Solve(With(values), own, cancellation)).Summary;
    }

    /// <summary>Solves with the steps recorded on a tape, or repeated from one.</summary>
    public TapedRun Solve(double[] values, StepTape tape, CancellationToken cancellation)
    {
        using Simulation simulation = prepared?.Start(values, options) ?? new Simulation(With(values).Model, options);
        return TapedRun.Complete(simulation, values, tape, cancellation);
    }

    public void Dispose() => prepared?.Dispose();

    private static PreparedProblem? TryPrepare(Problem problem, IReadOnlyList<string> names, int? threads)
    {
        try
        {
            return new PreparedProblem(problem, names, threads);
        }
        catch (ProblemException)
        {
            // Some place in the file needs a number, and cannot take a symbol.
            return null;
        }
    }

    private Problem With(double[] values) => ParameterValues.Apply(problem, names, values);
}

/// <summary>A finished run, with what it takes to repeat its steps.</summary>
internal sealed record TapedRun(double[] Values, SolveSummary Summary, StepTape Tape)
{
    /// <summary>The derivatives that were carried along with it, by parameter. Any may be null, or left off the end.</summary>
    public Response?[] Slopes { get; init; } = [];

    /// <summary>Takes a simulation from its start to its end.</summary>
    public static TapedRun Complete(Simulation simulation, double[] values, StepTape tape, CancellationToken cancellation)
    {
        simulation.Driver.Run.Tape = tape;
        simulation.AdvanceTo(double.PositiveInfinity, cancellation);
        return new TapedRun(values, simulation.Summary, tape);
    }
}
