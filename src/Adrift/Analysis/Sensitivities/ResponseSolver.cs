using Adrift.Messages;
using Adrift.Problems;
using Adrift.Solving.Accuracy;
using Adrift.Stepping;

namespace Adrift.Analysis;

/// <summary>A problem's numbers as a smooth function of some parameters, with its derivatives.</summary>
internal sealed class ResponseSolver : IDisposable
{
    // Unless the problem states one. Derivatives have larger errors than the numbers themselves.
    private const double UsualTolerance = 1e-6;

    // Differences that are less certain than this get a warning.
    private const double LargeDoubt = 2e-3;

    private readonly IReadOnlyList<string> names;
    private readonly ForwardSolver? forward;
    private readonly SolverPool pool;
    private readonly CancellationToken cancellation;
    private int solves;

    /// <exception cref="ProblemException">The problem asks for an accuracy, and a parameter moves its grid.</exception>
    public ResponseSolver(Problem problem, IReadOnlyList<string> names, StudyOptions options, CancellationToken cancellation)
    {
        this.names = names;
        this.cancellation = cancellation;
        Problem = Settled(problem, names, options, cancellation);
        pool = new SolverPool(Problem, names, options, names.Count);
        if (!options.UsesDifferences)
            forward = ForwardSolver.Of(Problem, names, SolverPool.Solving(Problem.Model, options, workers: 1));
    }

    /// <summary>The problem with the grid and the tolerance that it is solved with.</summary>
    public Problem Problem { get; }

    /// <summary>The times of a response's samples.</summary>
    public IReadOnlyList<double> Times => Problem.Model.Time.Samples ?? [];

    public int Solves => solves + (forward?.Solves ?? 0);

    /// <summary>Reasons to doubt the last derivatives, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <exception cref="ProblemException">The problem is refused with these values.</exception>
    /// <exception cref="SolveException">The solve has failed.</exception>
    public TapedRun Solve(double[] values)
    {
        if (forward is not null)
            return forward.Solve(values, cancellation);
        solves++;
        return pool.First.Solve(values, new StepTape(), cancellation);
    }

    public Response ResponseOf(TapedRun run) => Response.Of(run.Summary, Times);

    /// <summary>The derivative of a run's response by each parameter: the one that it has carried, or differences.</summary>
    public Response[] Derivatives(TapedRun run, IReadOnlyList<ParameterRange> ranges)
    {
        var derivatives = new Response?[names.Count];
        run.Slopes.CopyTo(derivatives, 0);
        int[] lacking = [.. Enumerable.Range(0, names.Count).Where(parameter => derivatives[parameter] is null)];
        var doubts = new double[names.Count];
        pool.ForEach(lacking.Length, (problem, job) =>
        {
            int parameter = lacking[job];
            var differences = new FrozenDifferences(problem, Times, cancellation);
            Quotient quotient = differences.Derivative(run, parameter, ranges[parameter]);
            derivatives[parameter] = quotient.Slope;
            doubts[parameter] = quotient.Doubt(quotient.Size);
            Interlocked.Add(ref solves, differences.Solves);
        });
        string rough = Wording.List(names.Where((_, parameter) => doubts[parameter] > LargeDoubt));
        Warnings = rough == "" ? [] :
        [
            $"The numbers do not vary smoothly with {rough}, so some of those derivatives may be off by about "
            + $"{Wording.Number(100 * doubts.Max(), 1)}% of the largest. A tighter tolerance or more cells may help, unless the "
            + "numbers have a kink or a jump there.",
        ];
        return derivatives!;
    }

    public void Dispose()
    {
        forward?.Dispose();
        pool.Dispose();
    }

    // An accuracy is sought once, since answers on changing grids would not vary smoothly.
    private static Problem Settled(
        Problem problem, IReadOnlyList<string> names, StudyOptions options, CancellationToken cancellation)
    {
        Model model = problem.Model;
        if (model.Solver.Accuracy is null)
        {
            bool isStated = model.Solver.IsFixedStep || model.PlaceOf("solver.tolerance") is not null;
            return isStated ? problem : problem.With("solver.tolerance", UsualTolerance);
        }
        if (names.FirstOrDefault(name => MovesGrid(problem, name)) is { } moving)
        {
            throw new ProblemException(model.PlaceOf("domain"),
                $"The domain depends on {moving}, and the grid that an accuracy chooses would not follow it.",
                "Give cells, and leave out the accuracy.");
        }
        var solving = new SolveOptions { Threads = options.Threads, TimeLimit = options.TimeLimit };
        return AccuracySearch.Settled(problem, solving, cancellation);
    }

    private static bool MovesGrid(Problem problem, string name)
    {
        const double Nudge = 1e-6;
        double value = ParameterValues.Find(problem, name)!.Value;
        Problem moved = problem.With(name, value + Nudge * (value == 0 ? 1 : value));
        return !BreaksOf(moved).SequenceEqual(BreaksOf(problem));

        static IEnumerable<double> BreaksOf(Problem problem) => problem.Model.Axes.SelectMany(axis => axis.Breaks);
    }
}
