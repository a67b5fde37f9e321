using Adrift.Messages;

namespace Adrift;

/// <summary>A scalar unknown or an observed number through a run. It never changes, and outlives its solve.</summary>
public sealed class ObservedSeries
{
    private readonly double[] times, values;

    internal ObservedSeries(string name, string unit, double[] times, double[] values, Extremes extremes, double final)
    {
        Name = name;
        Unit = unit;
        this.times = times;
        this.values = values;
        Extremes = extremes;
        Final = final;
    }

    /// <summary>The number's name.</summary>
    public string Name { get; }

    /// <summary>Its label in <c>[units]</c>; empty if it has none.</summary>
    public string Unit { get; }

    /// <summary>
    /// The times of the samples, which all series of a run share. They never turn back: at a jump one time comes twice, with
    /// the value before it and then the value after it.
    /// </summary>
    public ReadOnlySpan<double> Times => times;

    /// <summary>The value at each of the <see cref="Times"/>. Where the formula has none it is infinite or NaN.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>The value at the time that the run reached.</summary>
    public double Final { get; }

    /// <summary>For a scalar with an exact solution, the distance of <see cref="Final"/> from it; otherwise null.</summary>
    public double? FinalError { get; internal set; }

    /// <summary>The least finite value at any time, between samples too; NaN if there is none.</summary>
    public double Min => Extremes.Min;

    /// <summary>The greatest finite value at any time, between samples too; NaN if there is none.</summary>
    public double Max => Extremes.Max;

    /// <summary>When <see cref="Min"/> was first reached.</summary>
    public double TimeOfMin => Extremes.TimeOfMin;

    /// <summary>When <see cref="Max"/> was first reached.</summary>
    public double TimeOfMax => Extremes.TimeOfMax;

    internal Extremes Extremes { get; }

    private static Comparer<double> Falling => Comparer<double>.Create((a, b) => b.CompareTo(a));

    /// <summary>The value at a time, linear between samples. At a jump it is the value after it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The time lies before the first sample or after the last.</exception>
    public double At(double time)
    {
        if (times.Length == 0)
            throw new ArgumentOutOfRangeException(nameof(time), $"{Name} has no samples.");

        // An end that was computed in another way may be off by rounding.
        double slack = 1e-12 * Math.Max(Math.Abs(times[0]), Math.Abs(times[^1]));
        (double first, double last) = (Math.Min(times[0], times[^1]), Math.Max(times[0], times[^1]));
        if (!(time >= first - slack && time <= last + slack))
        {
            throw new ArgumentOutOfRangeException(nameof(time), $"t = {Wording.Number(time)} is outside the samples of {Name}, "
                + $"{Wording.Number(times[0])} to {Wording.Number(times[^1])}.");
        }
        time = Math.Clamp(time, first, last);
        int found = Array.BinarySearch(times, time, TimeOrder.DirectionOf(times) > 0 ? null : Falling);
        if (found >= 0)
        {
            while (found + 1 < times.Length && times[found + 1] == time)
                found++;
            return values[found];
        }
        int above = ~found;
        double fraction = (time - times[above - 1]) / (times[above] - times[above - 1]);
        return values[above - 1] + fraction * (values[above] - values[above - 1]);
    }
}
