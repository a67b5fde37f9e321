namespace Adrift.Analysis;

/// <summary>A response's derivative from five evenly spaced runs, with the probable error of each of its entries.</summary>
/// <param name="Value">The response itself.</param>
/// <param name="Slope">The derivative. It is NaN for an event that some of the runs lack.</param>
/// <param name="Error">How far each entry of that may be off.</param>
internal sealed record Quotient(Response Value, Response Slope, Response Error)
{
    // One side alone is used if it bends this much less than the whole: a jump or a kink then lies on the other.
    private const double Straighter = 0.02;

    // Of the third difference, which is mostly no error at all.
    private const double ShareOfThird = 0.05;

    // A number that changes by less than this share of the parameter's change counts as changing by that much.
    private const double LeastElasticity = 0.01;

    // Two quotients agree if they differ by no more than so many of the first one's errors.
    private const double Agreement = 4;

    /// <summary>The parameter's size.</summary>
    public double Size { get; init; }

    /// <summary>From the runs at -2, -1, 0, 1 and 2 moves.</summary>
    public static Quotient Central(Response[] points, double move) => new(
        points[2], Response.Combine(points, points[2], f => Central(f).Change / move),
        Response.Combine(points, points[2], f => Central(f).Error / move));

    /// <summary>From the runs at 0 to 4 moves, which may be negative.</summary>
    public static Quotient OneSided(Response[] points, double move) => new(
        points[0], Response.Combine(points, points[0], f => OneSidedChange(f) / move),
        Response.Combine(points, points[0], f => Math.Abs(Fourth(f) / move)));

    /// <summary>The largest error, as a share of the largest derivative of the same number.</summary>
    public double Doubt(double size)
    {
        double doubt = 0;
        for (int row = 0; row < Value.RowCount; row++)
        {
            double scale = Math.Max(Largest(Slope.Row(row)), LeastElasticity * Largest(Value.Row(row)) / size);
            if (scale > 0)
                doubt = Math.Max(doubt, Largest(Error.Row(row)) / scale);
        }
        return doubt;
    }

    /// <summary>
    /// Takes those entries of another that are more certain. They must agree with its own, since runs that are moved too little
    /// to pass a switch within a step differ smoothly, and wrongly.
    /// </summary>
    public Quotient ImprovedBy(Quotient other)
    {
        Response[] both = [Slope, Error, other.Slope, other.Error];
        return this with
        {
            Slope = Response.Combine(both, Value, f => IsBetter(f) ? f[2] : f[0]),
            Error = Response.Combine(both, Value, f => IsBetter(f) ? f[3] : f[1]),
        };

        static bool IsBetter(double[] f) => double.IsNaN(f[0]) || (f[3] < f[1] && Math.Abs(f[2] - f[0]) <= Agreement * f[1]);
    }

    private static (double Change, double Error) Central(double[] f)
    {
        double fourth = Math.Abs(Fourth(f));
        double below = f[0] - 2 * f[1] + f[2];
        double above = f[2] - 2 * f[3] + f[4];
        bool isStraightBelow = Math.Abs(below) < Straighter * fourth;
        bool isStraightAbove = Math.Abs(above) < Straighter * fourth;
        if (isStraightBelow && !isStraightAbove)
            return (f[2] - f[1] + below / 2, ShareOfThird * Math.Abs(below));
        if (isStraightAbove && !isStraightBelow)
            return (f[3] - f[2] - above / 2, ShareOfThird * Math.Abs(above));

        // Noise in the runs comes to about eight times as much in the fourth difference as in the derivative.
        return ((8 * (f[3] - f[1]) - (f[4] - f[0])) / 12, fourth / 4 + ShareOfThird * Math.Abs(above - below));
    }

    private static double OneSidedChange(double[] f) =>
        (48 * (f[1] - f[0]) - 36 * (f[2] - f[0]) + 16 * (f[3] - f[0]) - 3 * (f[4] - f[0])) / 12;

    private static double Fourth(double[] f) => f[0] - f[2] + (f[4] - f[2]) - 4 * (f[1] - f[2] + (f[3] - f[2]));

    private static double Largest(IEnumerable<double> values) =>
        values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
}
