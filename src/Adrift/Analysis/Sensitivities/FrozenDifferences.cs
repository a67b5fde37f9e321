using Adrift.Stepping;

namespace Adrift.Analysis;

/// <summary>
/// A derivative as the difference of two runs that take the same steps: Bock's internal numerical differentiation. Their
/// errors are then nearly equal and drop out, so the parameter can be moved by far less than the tolerance.
/// </summary>
internal sealed class FrozenDifferences(VariedProblem problem, IReadOnlyList<double> times, CancellationToken cancellation)
{
    // Of the parameter's size. The quotient's own error is of this order, and rounding's is some thousand times less.
    private const double SmallMove = 3e-6;

    // Where the steps cannot be repeated, the move must stand well above the tolerance.
    private const double LargeMove = 5e-3;

    // A parameter that is zero has no size, so its move is rescaled until the numbers change by about the usual share.
    private const double FirstSize = 1e-3, Growth = 1e4;
    private const int MostRescalings = 6;

    public int Solves { get; private set; }

    /// <summary>Whether the last derivative came from runs that chose their own steps, and so has some three digits.</summary>
    public bool WasRough { get; private set; }

    /// <param name="run">The run at which to differentiate.</param>
    /// <param name="parameter">Which of its values to move.</param>
    /// <param name="range">Its size, and the values that it may take.</param>
    public Response Derivative(TapedRun run, int parameter, ParameterRange range)
    {
        double value = run.Values[parameter];
        double size = Math.Max(Math.Abs(value), range.Size);
        if (size == 0)
            size = SizeOfZero(run, parameter, range);
        WasRough = false;
        foreach (double move in (double[])[SmallMove * size, -SmallMove * size])
        {
            if (range.Allows(value + move) && TryFrozen(run, Moved(run, parameter, move), parameter) is { } slope)
                return slope;
        }
        WasRough = true;
        TapedRun below = TryFree(run, parameter, -LargeMove * size, range) ?? run;
        TapedRun above = TryFree(run, parameter, LargeMove * size, range) ?? run;

        // With neither side to be had, the failure is the answer.
        return Slope(below, below == above ? Solve(Moved(run, parameter, SmallMove * size), new()) : above, parameter);
    }

    private static double[] Moved(TapedRun run, int parameter, double move)
    {
        double[] values = [.. run.Values];
        values[parameter] += move;
        return values;
    }

    private Response? TryFrozen(TapedRun run, double[] values, int parameter)
    {
        if (TrySolve(values, run.Tape.Replay()) is not { } moved)
            return null;
        if (moved.Repeats(run))
            return Slope(run, moved, parameter);

        // The move may set going what was at rest, and then only its own steps are short enough.
        return TrySolve(values, new()) is { } leader && TrySolve(run.Values, leader.Tape.Replay()) is { } follower
            && follower.Tape.IsComplete && follower.Summary.Events.Count == leader.Summary.Events.Count
            && (follower.Repeats(leader) || IsAtRest(follower))
            ? Slope(follower, leader, parameter)
            : null;
    }

    // Such a run has no error, whatever its steps choose.
    private static bool IsAtRest(TapedRun run) => run.Summary.Observed.All(series => series.Min == series.Max);

    private TapedRun? TryFree(TapedRun run, int parameter, double move, ParameterRange range) =>
        range.Allows(run.Values[parameter] + move) ? TrySolve(Moved(run, parameter, move), new()) : null;

    private double SizeOfZero(TapedRun run, int parameter, ParameterRange range)
    {
        double size = FirstSize;
        double sign = range.Allows(double.Epsilon) ? 1 : -1;
        for (int tries = 0; tries < MostRescalings; tries++)
        {
            TapedRun? moved = TrySolve(Moved(run, parameter, sign * SmallMove * size), run.Tape.Replay());
            double share = moved is null ? double.PositiveInfinity : ResponseOf(run).RelativeChange(ResponseOf(moved)) / SmallMove;
            if (share is > 0.1 and < 10 || (share == 0 && IsAtRest(run)))
                break;
            size /= Math.Clamp(share, 1 / Growth, Growth);
        }
        return size;
    }

    private Response Slope(TapedRun from, TapedRun to, int parameter) =>
        Response.Slope(ResponseOf(from), ResponseOf(to), to.Values[parameter] - from.Values[parameter]);

    private Response ResponseOf(TapedRun run) => Response.Of(run.Summary, times);

    private TapedRun? TrySolve(double[] values, StepTape tape)
    {
        try
        {
            return Solve(values, tape);
        }
        catch (Exception error) when (error is ProblemException or SolveException)
        {
            return null;
        }
    }

    private TapedRun Solve(double[] values, StepTape tape)
    {
        Solves++;
        return problem.Solve(values, tape, cancellation);
    }
}

/// <summary>The values that a parameter may take, and the size below which it counts as near zero.</summary>
internal sealed record ParameterRange(
    double Size = 0, double Lower = double.NegativeInfinity, double Upper = double.PositiveInfinity)
{
    public bool Allows(double value) => value >= Lower && value <= Upper;
}
