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

    private readonly IReadOnlyList<string> names;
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
    }

    /// <summary>The problem with the grid and the tolerance that it is solved with.</summary>
    public Problem Problem { get; }

    /// <summary>The times of a response's samples.</summary>
    public IReadOnlyList<double> Times => Problem.Model.Time.Samples ?? [];

    public int Solves => solves;

    /// <summary>Reasons to doubt the last derivatives, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    /// <exception cref="ProblemException">The problem is refused with these values.</exception>
    /// <exception cref="SolveException">The solve has failed.</exception>
    public TapedRun Solve(double[] values)
    {
        solves++;
        return pool.First.Solve(values, new StepTape(), cancellation);
    }

    public Response ResponseOf(TapedRun run) => Response.Of(run.Summary, Times);

    /// <summary>The derivative of a run's response with respect to each parameter.</summary>
    public Response[] Derivatives(TapedRun run, IReadOnlyList<ParameterRange> ranges)
    {
        var derivatives = new Response[names.Count];
        var areRough = new bool[names.Count];
        pool.ForEach(names.Count, (problem, parameter) =>
        {
            var differences = new FrozenDifferences(problem, Times, cancellation);
            derivatives[parameter] = differences.Derivative(run, parameter, ranges[parameter]);
            areRough[parameter] = differences.WasRough;
            Interlocked.Add(ref solves, differences.Solves);
        });
        string rough = Wording.List(names.Where((_, parameter) => areRough[parameter]));
        Warnings = rough == "" ? [] :
        [
            $"The slightest change of {rough} changes the solver's steps, so the derivatives are differences over 1%, and may "
            + "have only two or three right digits. A tighter tolerance gives more, unless the solution has a kink there.",
        ];
        return derivatives;
    }

    public void Dispose() => pool.Dispose();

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
        return !moved.Model.Axes.SelectMany(axis => axis.Breaks).SequenceEqual(problem.Model.Axes.SelectMany(axis => axis.Breaks));
    }
}
