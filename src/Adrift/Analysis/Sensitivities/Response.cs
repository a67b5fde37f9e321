namespace Adrift.Analysis;

/// <summary>What a run has to show in numbers, or the derivative of all that with respect to one parameter.</summary>
/// <param name="Samples">Each number at each of the problem's sample times. After a stop it keeps its last value.</param>
/// <param name="Finals">Each number at the end, which may itself move.</param>
/// <param name="EventTimes">The time of each event that fired, in order.</param>
internal sealed record Response(double[][] Samples, double[] Finals, double[] EventTimes)
{
    public int RowCount => Finals.Length + 1;

    public static Response Of(SolveSummary run, IReadOnlyList<double> times) => new(
        [.. run.Observed.Select(series => times.Select(t => Reaches(series, t) ? series.At(t) : series.Final).ToArray())],
        [.. run.Observed.Select(series => series.Final)],
        [.. run.Events.Select(fired => fired.Time)]);

    /// <summary>Works out each entry from the same entry of several responses.</summary>
    /// <param name="parts">The responses. One with another count of events gives NaN for their times.</param>
    /// <param name="shape">The response whose events count.</param>
    /// <param name="rule">Takes one value from each.</param>
    public static Response Combine(Response[] parts, Response shape, Func<double[], double> rule)
    {
        double[] Entries(Func<Response, double[]> of) =>
        [
            .. of(shape).Select((_, i) =>
                rule(Array.ConvertAll(parts, part => of(part).Length == of(shape).Length ? of(part)[i] : double.NaN))),
        ];
        return new(
            [.. shape.Samples.Select((_, number) => Entries(part => part.Samples[number]))], Entries(part => part.Finals),
            Entries(part => part.EventTimes));
    }

    /// <summary>The values that share a unit: all those of one number, or after the numbers the times of the events.</summary>
    public IEnumerable<double> Row(int row) => row < Finals.Length ? Samples[row].Append(Finals[row]) : EventTimes;

    /// <summary>Whether it has a finite entry wherever another has.</summary>
    public bool IsFiniteWhere(Response other) => Enumerable.Range(0, RowCount)
        .All(row => Row(row).Zip(other.Row(row)).All(pair => double.IsFinite(pair.First) || !double.IsFinite(pair.Second)));

    /// <summary>The largest change of any number on the way to another response, as a share of that number's size.</summary>
    public double RelativeChange(Response other)
    {
        double change = 0;
        for (int number = 0; number < Finals.Length; number++)
        {
            (double First, double Second)[] pairs =
            [
                .. Row(number).Zip(other.Row(number)).Where(pair => double.IsFinite(pair.First + pair.Second)),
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
