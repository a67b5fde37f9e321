using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>
/// The events' readings through one step: sampled from its interpolant, and fitted by a quartic over a part of it, so that a
/// search in time costs no pass over the grid.
/// </summary>
internal sealed class ReadingCurves(Run run, List<Expr> readings)
{
    // A reading this near its value at the step's start has not moved. So a switch stays exactly 1, and the rounding about a
    // threshold that has just been crossed does not cross it again.
    private const double Rounding = 1e-13;
    private readonly INumbers numbers = run.System.Numbers(readings);
    private readonly Quartic[] curves = new Quartic[readings.Count];
    private readonly double[] samples = new double[Quartic.Count * readings.Count];
    private readonly double[] noise = new double[readings.Count], values = new double[readings.Count];
    private readonly Interval[] ranges = new Interval[readings.Count];
    private AcceptedStep step;
    private string? outsideAtEnd;
    private double stepEnd, fitStart, fitEnd;

    public double[] AtStart { get; } = new double[readings.Count];

    public double[] AtEnd { get; } = new double[readings.Count];

    /// <summary>The state that was last interpolated.</summary>
    public State Within => field ??= run.System.NewState();

    /// <summary>Takes the readings at the end from a state that no step has led to.</summary>
    public void Restart(double t, State u)
    {
        numbers.At(t, u).CopyTo(AtEnd);
        outsideAtEnd = numbers.PointOutside;
        AtEnd.CopyTo(AtStart, 0);
    }

    /// <summary>Turns to a step, which ends at a time, and reads its end.</summary>
    public void Begin(in AcceptedStep taken, double end)
    {
        // Only now is it known that the run went on from there, and that no event cut the last step short.
        LostPoint.Refuse(outsideAtEnd, "An event's condition", taken.T);
        step = taken;
        stepEnd = end;
        AtEnd.CopyTo(AtStart, 0);
        for (int i = 0; i < noise.Length; i++)
            noise[i] = double.IsFinite(AtStart[i]) ? Rounding * Math.Abs(AtStart[i]) : 0;
        Read(end, step.Next).CopyTo(AtEnd);
        outsideAtEnd = numbers.PointOutside;
    }

    /// <summary>The readings at a time in the step. The span holds until the next call.</summary>
    public ReadOnlySpan<double> Sample(double t)
    {
        if (t <= step.T || t >= stepEnd)
            return t <= step.T ? AtStart : AtEnd;
        run.Scheme.Interpolate(step, t, Within);
        run.Constraints?.Complete(t, Within);
        return Read(t, Within);
    }

    public void Fit(double from, double to)
    {
        fitStart = from;
        fitEnd = to;
        for (int point = 0; point < Quartic.Count; point++)
        {
            double t = point == Quartic.Count - 1 ? to : from + (to - from) * (1 + Quartic.Points[point]) / 2;
            ReadOnlySpan<double> sampled = Sample(t);
            for (int i = 0; i < curves.Length; i++)
                samples[Quartic.Count * i + point] = sampled[i];
        }
        for (int i = 0; i < curves.Length; i++)
        {
            curves[i] = new Quartic(SamplesOf(i));
            double size = curves[i].Between(-1, 1).Magnitude;
            if (double.IsFinite(size))
                noise[i] = Math.Max(noise[i], Rounding * size);
        }
    }

    /// <summary>Whether every curve is within a share of its range, or has no value anywhere.</summary>
    public bool FitsWithin(double share)
    {
        for (int i = 0; i < curves.Length; i++)
        {
            bool fits = curves[i].Misfit <= share * curves[i].Between(-1, 1).Width + noise[i];
            if (!fits && HasValue(SamplesOf(i)))
                return false;
        }
        return true;
    }

    /// <summary>The curves' values. The span holds until the next call.</summary>
    public ReadOnlySpan<double> Fitted(double t)
    {
        for (int i = 0; i < curves.Length; i++)
        {
            double value = t <= fitStart ? SamplesOf(i)[0] : t >= fitEnd ? SamplesOf(i)[^1] : curves[i].At(Scaled(t));
            values[i] = Steadied(i, value);
        }
        return values;
    }

    /// <summary>Bounds on the curves between two times; with their misfit, bounds on the readings themselves.</summary>
    public ReadOnlySpan<Interval> Bounds(double from, double to, bool withMisfit)
    {
        for (int i = 0; i < curves.Length; i++)
        {
            (double low, double high) = curves[i].Between(Scaled(from), Scaled(to));
            double margin = withMisfit ? curves[i].Misfit : 0;
            ranges[i] = withMisfit && double.IsNaN(low + high)
                ? Interval.Entire
                : new Interval(Steadied(i, low - margin), Steadied(i, high + margin));
        }
        return ranges;
    }

    private static bool HasValue(ReadOnlySpan<double> sampled)
    {
        foreach (double value in sampled)
        {
            if (double.IsFinite(value))
                return true;
        }
        return false;
    }

    private ReadOnlySpan<double> SamplesOf(int reading) => samples.AsSpan(Quartic.Count * reading, Quartic.Count);

    private double Scaled(double t) => 2 * (t - fitStart) / (fitEnd - fitStart) - 1;

    private double Steadied(int reading, double value) =>
        Math.Abs(value - AtStart[reading]) <= noise[reading] ? AtStart[reading] : value;

    private ReadOnlySpan<double> Read(double t, State u)
    {
        ReadOnlySpan<double> read = numbers.At(t, u);
        for (int i = 0; i < values.Length; i++)
            values[i] = Steadied(i, read[i]);
        return values;
    }
}
