using Adrift.Problems;
using Adrift.Solving.Accuracy;

namespace Adrift;

/// <summary>Solves problems. Any number of solves may run at once, of one problem or of several.</summary>
public static class Solver
{
    /// <summary>Solves a problem from its start, or from a checkpoint, to its end or its steady state.</summary>
    /// <remarks>
    /// If it asks for an accuracy, trial solves first choose its settings. Observers see only the solve that is kept.
    /// </remarks>
    /// <param name="problem">What to solve.</param>
    /// <param name="options">Threads, observers, progress and checkpoints.</param>
    /// <param name="cancellationToken">Stops the solve between steps, after a checkpoint if there is a path for one.</param>
    /// <exception cref="ProblemException">The problem, its method or its checkpoint is refused.</exception>
    /// <exception cref="SolveException">The solve has failed. It holds the outputs up to then.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    /// <exception cref="IOException">A checkpoint could not be written.</exception>
    public static Solution Solve(Problem problem, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new();
        return problem.Model.Time.RunsBackward
            ? Backward(() => Forward(problem, TimeMirror.AtZero.Of(options), cancellationToken))
            : Forward(problem, options, cancellationToken);
    }

    /// <summary>Gives the true times to the result, or the failure, of a model that runs backward.</summary>
    internal static Solution Backward(Func<Solution> solve)
    {
        try
        {
            return TimeMirror.AtZero.Of(solve());
        }
        catch (SolveException failure)
        {
            throw TimeMirror.AtZero.Of(failure);
        }
    }

    /// <summary>The same for a variant of a problem that has no text of its own, and so no checkpoint.</summary>
    internal static Solution SolveModel(
        Model model, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Complete(new Simulation(model, options), cancellationToken);

    internal static Solution Complete(Simulation simulation, CancellationToken cancellationToken)
    {
        using (simulation)
        {
            simulation.AdvanceTo(double.PositiveInfinity, cancellationToken);
            return simulation.ToSolution();
        }
    }

    private static Solution Forward(Problem problem, SolveOptions options, CancellationToken cancellationToken) =>
        problem.Model.Solver.Accuracy is not null
            ? AccuracySearch.Solve(problem, options, cancellationToken)
            : Complete(new Simulation(problem.Model, options, problem), cancellationToken);
}
