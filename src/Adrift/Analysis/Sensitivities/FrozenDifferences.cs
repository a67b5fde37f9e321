namespace Adrift.Analysis;

/// <summary>
/// A derivative from differences of runs that take the same steps: Bock's internal numerical differentiation. Their errors are
/// then nearly equal and drop out. What is left, such as rounding that a method has amplified, is measured with the derivative.
/// A run that cannot keep to the steps goes on with its own.
/// </summary>
internal sealed class FrozenDifferences(VariedProblem problem, IReadOnlyList<double> times, CancellationToken cancellation)
{
    // Of the parameter's size. The first stands well above the tolerance, so that the steps must follow what it changes. The
    // second is for numbers that bend sharply, and the third for noisy ones.
    private const double UsualMove = 2e-3, SmallMove = 2e-4, LargeMove = 1e-2;

    // No other move is tried once the doubt is below this.
    private const double SmallDoubt = 2e-4;

    // A parameter that is zero has no size, so its move is rescaled until the numbers change by about the usual share.
    private const double FirstSize = 1e-3, Growth = 1e4;
    private const int MostRescalings = 6;

    // In moves: on both sides of the run if the parameter may go there, and otherwise on one.
    private static readonly int[][] Stencils = [[-2, -1, 0, 1, 2], [0, 1, 2, 3, 4], [0, -1, -2, -3, -4]];

    private Exception? failure;

    public int Solves { get; private set; }

    /// <param name="run">The run at which to differentiate.</param>
    /// <param name="parameter">Which of its values to move.</param>
    /// <param name="range">Its size, and the values that it may take.</param>
    public Quotient Derivative(TapedRun run, int parameter, ParameterRange range)
    {
        double size = Math.Max(Math.Abs(run.Values[parameter]), range.Size);
        if (size == 0)
            size = SizeOfZero(run, parameter, range);
        size = Math.Min(size, (range.Upper - range.Lower) / (8 * LargeMove));
        Quotient? best = null;
        foreach (double share in (double[])[UsualMove, SmallMove, LargeMove])
        {
            if (TryQuotient(run, parameter, share * size, range) is { } found)
                best = best?.ImprovedBy(found) ?? found;
            if (best?.Doubt(size) <= SmallDoubt)
                break;
        }

        // With neither side to be had, the failure is the answer.
        return (best ?? throw failure!) with { Size = size };
    }

    private Quotient? TryQuotient(TapedRun run, int parameter, double move, ParameterRange range)
    {
        var known = new Dictionary<int, Response?> { [0] = ResponseOf(run) };
        foreach (int[] stencil in Stencils)
        {
            if (!stencil.All(moves => range.Allows(run.Values[parameter] + moves * move)) || !stencil.All(IsSolved))
                continue;
            Response[] points = [.. stencil.Select(moves => known[moves]!)];
            return stencil[0] < 0 ? Quotient.Central(points, move) : Quotient.OneSided(points, stencil[1] * move);
        }
        return null;

        bool IsSolved(int moves)
        {
            if (!known.TryGetValue(moves, out Response? response))
                known[moves] = response = TrySolve(run, parameter, moves * move);
            return response is not null;
        }
    }

    private double SizeOfZero(TapedRun run, int parameter, ParameterRange range)
    {
        double size = FirstSize;
        double sign = range.Allows(double.Epsilon) ? 1 : -1;
        bool isAtRest = run.Summary.Observed.All(series => series.Min == series.Max);
        for (int tries = 0; tries < MostRescalings; tries++)
        {
            Response? moved = TrySolve(run, parameter, sign * UsualMove * size);
            double share = moved is null ? double.PositiveInfinity : ResponseOf(run).RelativeChange(moved) / UsualMove;
            if (share is > 0.1 and < 10 || (share == 0 && isAtRest))
                break;
            size /= Math.Clamp(share, 1 / Growth, Growth);
        }
        return size;
    }

    private Response ResponseOf(TapedRun run) => Response.Of(run.Summary, times);

    private Response? TrySolve(TapedRun run, int parameter, double move)
    {
        double[] values = [.. run.Values];
        values[parameter] += move;
        Solves++;
        try
        {
            return ResponseOf(problem.Solve(values, run.Tape.Replay(), cancellation));
        }
        catch (Exception error) when (error is ProblemException or SolveException)
        {
            failure = error;
            return null;
        }
    }
}

/// <summary>The values that a parameter may take, and the size below which it counts as near zero.</summary>
internal sealed record ParameterRange(
    double Size = 0, double Lower = double.NegativeInfinity, double Upper = double.PositiveInfinity)
{
    public bool Allows(double value) => value >= Lower && value <= Upper;
}
