using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Solving.Accuracy;
using Adrift.Space;

namespace Adrift.Solving;

/// <summary>
/// A problem that is discretised and compiled once, with some parameters left as symbols, and then solved for many of their
/// values. Its stencils are chosen at the stated values, and serve for as long as they are sound, so that its answers vary
/// smoothly. No answer depends on the solves before it. It serves one thread at a time.
/// </summary>
internal sealed class PreparedProblem : IDisposable
{
    private readonly Parameter[] parameters;
    private readonly Model model;
    private readonly int threads;

    // The first is built at the stated values, and the second for the latest values that the first does not suit.
    private GridSystem? usual, special;
    private bool triedUsual;

    /// <exception cref="ProblemException">A name is no parameter, or one on which the grid or the settings depend.</exception>
    public PreparedProblem(Problem problem, IEnumerable<string> names, int? threads = null)
    {
        parameters = [.. names.Select(name => new Parameter(name, double.NaN))];

        // An accuracy is sought once, at the stated values, since answers on changing grids would not vary smoothly.
        model = AccuracySearch.Settled(problem, new SolveOptions { Threads = threads }).ModelWith(parameters);
        this.threads = threads ?? Simulation.DefaultThreads(model, Ranks.Alone);
        StatedValues = Array.ConvertAll(parameters, parameter => parameter.Value);
    }

    /// <summary>The parameters' values in the problem as it was given.</summary>
    public IReadOnlyList<double> StatedValues { get; }

    /// <summary>The problem, with the parameters as symbols.</summary>
    public Model Model => model;

    public IReadOnlyList<Parameter> Parameters => parameters;

    /// <summary>How often a system has been built.</summary>
    public int Builds { get; private set; }

    /// <summary>The native memory that it holds.</summary>
    public long Bytes => (usual?.Machine.Storage.Bytes ?? 0) + (special?.Machine.Storage.Bytes ?? 0);

    /// <summary>Solves for some values of the parameters, in the order of their names.</summary>
    public Solution Solve(
        ReadOnlySpan<double> values, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        double[] copy = values.ToArray();
        return model.Time.RunsBackward ? Solver.Backward(Solve) : Solve();

        Solution Solve() => Solver.Complete(Start(copy, options), cancellationToken);
    }

    /// <summary>The same solve at its start. It must be disposed before the next is started.</summary>
    public Simulation Start(ReadOnlySpan<double> values, SolveOptions? options = null)
    {
        if (options is { Ranks.Count: > 1 } or { CheckpointPath: not null })
            throw new ArgumentException("A prepared problem is solved on one rank, without checkpoints.", nameof(options));
        return new Simulation(model, options, prepared: Restart(values));
    }

    /// <summary>A system in its initial state for some values of the parameters. It holds until the next is asked for.</summary>
    public GridSystem Restart(ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, parameters.Length);
        special?.Dispose();
        special = null;
        if (!triedUsual)
            BuildUsual();
        for (int i = 0; i < values.Length; i++)
            parameters[i].Value = values[i];
        if (usual?.TryRestart() != true)
            special = Build();
        return special ?? usual!;
    }

    /// <summary>
    /// Whether that system depends on the parameters through their symbols alone, and has no table or choice that holds only for
    /// their very values. It is left in its initial state.
    /// </summary>
    public bool HoldsSymbols() => special?.TryRestart() ?? true;

    public void Dispose()
    {
        usual?.Dispose();
        special?.Dispose();
        usual = null;
        special = null;
    }

    private void BuildUsual()
    {
        triedUsual = true;
        try
        {
            usual = Build();
        }
        catch (Exception error) when (error is ProblemException or SolveException)
        {
            // The stated values need not be among those that are asked for.
        }
    }

    private GridSystem Build()
    {
        Builds++;
        return new GridSystem(model, threads);
    }
}
