using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Solving;
using Adrift.Space;

namespace Adrift.Analysis;

/// <summary>
/// Solves a problem together with its forward sensitivities, by those of some parameters that its formulas can be differentiated
/// by. The others are numbers to it, so it is built again when one of them changes.
/// </summary>
internal sealed class ForwardSolver : IDisposable
{
    // A second run may take so many times the first one's steps, and so many more, before differences are the cheaper way.
    private const long MostStepRatio = 10, SpareSteps = 5000;

    private readonly Problem problem;
    private readonly IReadOnlyList<string> names;
    private readonly int[] followed, others;
    private readonly SolveOptions options;
    private PreparedProblem? prepared;
    private double[] preparedFor = [];
    private TangentRun? tangents;

    private ForwardSolver(Problem problem, IReadOnlyList<string> names, int[] followed, SolveOptions options)
    {
        this.problem = problem;
        this.names = names;
        this.followed = followed;
        this.options = options with { KeepOutputs = false };
        others = [.. Enumerable.Range(0, names.Count).Except(followed)];
    }

    public int Solves { get; private set; }

    /// <summary>Null if there is no parameter that it could follow.</summary>
    public static ForwardSolver? Of(Problem problem, IReadOnlyList<string> names, SolveOptions options)
    {
        int[] followed = Smooth(problem, names) ?? [.. Enumerable.Range(0, names.Count).Where(IsSmoothAlone)];
        return followed.Length == 0 ? null : new ForwardSolver(problem, names, followed, options);

        bool IsSmoothAlone(int parameter) => Smooth(problem, [names[parameter]]) is { Length: 1 };
    }

    /// <summary>The run, whose steps and bits are those of an ordinary one, with the slopes that could be followed.</summary>
    /// <exception cref="ProblemException">The problem is refused with these values.</exception>
    /// <exception cref="SolveException">The solve has failed.</exception>
    public TapedRun Solve(double[] values, CancellationToken cancellation)
    {
        TapedRun run = Solve(values, mostSteps: null, cancellation);
        Response?[] found = tangents is { NeedsShorterSteps: true } ? WithShorterSteps(run, cancellation) : run.Slopes;
        var slopes = new Response?[names.Count];
        for (int i = 0; i < found.Length; i++)
            slopes[followed[i]] = found[i];
        return run with { Slopes = slopes };
    }

    public void Dispose() => prepared?.Dispose();

    /// <summary>The places of the smooth ones; null if some place in the file needs a number, and cannot take a symbol.</summary>
    private static int[]? Smooth(Problem problem, IReadOnlyList<string> names)
    {
        Parameter[] symbols = [.. names.Select(name => new Parameter(name, double.NaN))];
        try
        {
            var smoothness = new Smoothness(problem.ModelWith(symbols));
            return [.. Enumerable.Range(0, symbols.Length).Where(parameter => smoothness.Allows(symbols[parameter]))];
        }
        catch (ProblemException)
        {
            return null;
        }
    }

    private Response?[] WithShorterSteps(TapedRun first, CancellationToken cancellation)
    {
        try
        {
            TapedRun second = Solve(first.Values, MostStepRatio * first.Summary.Steps + SpareSteps, cancellation);
            return second.Summary.Events.Count == first.Summary.Events.Count ? second.Slopes : [];
        }
        catch (SolveException)
        {
            return [];
        }
    }

    private TapedRun Solve(double[] values, long? mostSteps, CancellationToken cancellation)
    {
        Solves++;
        PreparedProblem ready = PreparedFor(values);
        GridSystem system = ready.Restart([.. followed.Select(parameter => values[parameter])]);
        Model model = ready.Model;
        if (!ready.HoldsSymbols())
        {
            tangents = null;
            using var simulation = new Simulation(model, options, prepared: system);
            return TapedRun.Complete(simulation, values, new(), cancellation);
        }
        if (tangents?.Grid != system)
            tangents = new TangentRun(system, ready.Parameters);
        return tangents.Solve(model, values, options, mostSteps, cancellation);
    }

    private PreparedProblem PreparedFor(double[] values)
    {
        double[] numbers = [.. others.Select(parameter => values[parameter])];
        if (prepared is not null && numbers.SequenceEqual(preparedFor))
            return prepared;
        prepared?.Dispose();
        prepared = null;
        Problem own = others.Length == 0 ? problem : ParameterValues.Apply(problem, others.Select(i => names[i]), numbers);
        preparedFor = numbers;
        return prepared = new PreparedProblem(own, followed.Select(parameter => names[parameter]), options.Threads);
    }
}
