namespace Adrift.Analysis;

/// <summary>What a run has to show in numbers, or the derivative of all that with respect to one parameter.</summary>
/// <param name="Samples">Each number at each of the problem's sample times. After a stop it keeps its last value.</param>
/// <param name="Finals">Each number at the end, which may itself move.</param>
/// <param name="EventTimes">The time of each event that fired, in order.</param>
internal sealed record Response(double[][] Samples, double[] Finals, double[] EventTimes)
{
    public static Response Of(SolveSummary run, IReadOnlyList<double> times) => new(
        [.. run.Observed.Select(series => times.Select(t => Reaches(series, t) ? series.At(t) : series.Final).ToArray())],
        [.. run.Observed.Select(series => series.Final)],
        [.. run.Events.Select(fired => fired.Time)]);

    /// <summary>The difference quotient. It is NaN for an event that only one of the two has.</summary>
    public static Response Slope(Response from, Response to, double step)
    {
        double[] Quotients(double[] a, double[] b) =>
            [.. a.Select((value, i) => a.Length == b.Length ? (b[i] - value) / step : double.NaN)];
        return new(
            [.. from.Samples.Zip(to.Samples, Quotients)], Quotients(from.Finals, to.Finals),
            Quotients(from.EventTimes, to.EventTimes));
    }

    /// <summary>The largest change of any number on the way to another response, as a share of that number's size.</summary>
    public double RelativeChange(Response other)
    {
        double change = 0;
        for (int number = 0; number < Finals.Length; number++)
        {
            (double First, double Second)[] pairs =
            [
                .. Samples[number].Append(Finals[number]).Zip(other.Samples[number].Append(other.Finals[number]))
                    .Where(pair => double.IsFinite(pair.First + pair.Second)),
            ];
            double size = pairs.Select(pair => Math.Abs(pair.First)).DefaultIfEmpty().Max();
            if (size > 0)
                change = Math.Max(change, pairs.Max(pair => Math.Abs(pair.Second - pair.First)) / size);
        }
        return change;
    }

    private static bool Reaches(ObservedSeries series, double time) =>
        series.Times.Length > 0 && time <= Math.Max(series.Times[0], series.Times[^1])
        && time >= Math.Min(series.Times[0], series.Times[^1]);
}
