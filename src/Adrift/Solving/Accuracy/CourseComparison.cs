using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Solving.Accuracy;

/// <summary>
/// Compares two runs of one problem, on any two grids. The runs' ends stand for the same state though they may stop or settle at
/// different times. Series are compared if the problem lists <c>time.samples</c>.
/// </summary>
internal sealed class CourseComparison
{
    // As shares of a field's magnitude: a difference that is only rounding, and a range that is no more than that added up.
    private const double Rounding = 2e-15, Flat = 1e-11;
    private readonly Course rough, better;
    private readonly List<(Snapshot Rough, Snapshot Better)> outputs = [];

    private CourseComparison(Course rough, Course better)
    {
        this.rough = rough;
        this.better = better;
        Dictionary<double, Snapshot> byTime = [];
        foreach (Snapshot output in rough.Outputs.SkipLast(1))
            byTime[output.Time] = output;
        foreach (Snapshot output in better.Outputs.SkipLast(1))
        {
            if (IsComparable(output.Time) && byTime.TryGetValue(output.Time, out Snapshot? other))
                outputs.Add((other, output));
        }
        outputs.Add((rough.Outputs[^1], better.Outputs[^1]));
    }

    private TimeModel Time => better.Model.Time;

    /// <summary>A gap for each field and then each number of the results, and a last one if there are events.</summary>
    public static Gap[] Of(Course rough, Course better)
    {
        var comparison = new CourseComparison(rough, better);
        List<Gap> gaps = comparison.OfFields();
        for (int number = 0; number < better.Summary.Observed.Count; number++)
            gaps.Add(comparison.OfNumber(number));
        if (better.Model.Events.Count > 0)
            gaps.Add(comparison.OfEvents());
        return [.. gaps];
    }

    /// <summary>A value that is not finite counts only if the other run has a finite one.</summary>
    private static double Distance(double a, double b)
    {
        double distance = Math.Abs(a - b);
        if (distance < double.PositiveInfinity)
            return distance;
        return double.IsFinite(a) || double.IsFinite(b) ? double.PositiveInfinity : 0;
    }

    private static string PlaceOf(Coordinates grid, int node)
    {
        var parts = new List<string>();
        foreach (GridAxis axis in grid.Axes)
        {
            parts.Add($"{axis.Name} = {Wording.Number(axis.Nodes[node % axis.Count], 4)}");
            node /= axis.Count;
        }
        return string.Join(", ", parts);
    }

    private static int EventsUpTo(Course run, double time)
    {
        IReadOnlyList<EventRecord> events = run.Summary.Events;
        int low = 0;
        for (int high = events.Count; low < high;)
        {
            int middle = (low + high) / 2;
            if (events[middle].Time <= time)
                low = middle + 1;
            else
                high = middle;
        }
        return low;
    }

    // A time at which an event has fired in one run and not yet in the other would show its jump as an error.
    private bool IsComparable(double time) => time > Time.Start && EventsUpTo(rough, time) == EventsUpTo(better, time);

    private List<Gap> OfFields()
    {
        // Between its nodes a coarse grid may hide a layer, so it is carried to the fine one. A Fourier series would show that in
        // its tail, and is interpolated well only where it is resolved.
        bool toRough = better.Model.Solver.IsSpectral && better.Coordinates.Axes.All(axis => axis.Periodic);
        (Course source, Course target) = toRough ? (better, rough) : (rough, better);
        Resampling resampling = Resampling.Between(source, target);

        // An unknown is NaN only outside a shape, where the other grid's values may reach across a small hole.
        ReadOnlySpan<double> unknown = better.Ranges.Count > 0 ? target.Outputs[^1][0] : [];
        var gaps = new List<Gap>();
        for (int field = 0; field < better.Ranges.Count; field++)
        {
            double largest = -1, magnitude = 0, time = 0;
            int where = 0;
            foreach ((Snapshot one, Snapshot other) in outputs)
            {
                ReadOnlySpan<double> carried = resampling.Of((toRough ? other : one)[field]);
                ReadOnlySpan<double> own = (toRough ? one : other)[field];
                for (int node = 0; node < own.Length; node++)
                {
                    if (double.IsNaN(unknown[node]))
                        continue;
                    double size = Math.Abs(own[node]);
                    if (size > magnitude && size < double.PositiveInfinity)
                        magnitude = size;
                    double distance = Distance(carried[node], own[node]);
                    if (distance <= largest)
                        continue;
                    largest = distance;
                    where = node;
                    time = other.Time;
                }
            }
            double scale = better.Ranges[field] > Flat * magnitude ? better.Ranges[field] : magnitude;
            gaps.Add(new Gap(better.Outputs[^1].FieldNames[field], GapKind.Field, Math.Max(0, largest - Rounding * magnitude),
                scale, time, PlaceOf(target.Coordinates, where)));
        }
        return gaps;
    }

    private Gap OfNumber(int number)
    {
        ObservedSeries one = rough.Summary.Observed[number];
        ObservedSeries other = better.Summary.Observed[number];
        double largest = -1, magnitude = 0, when = 0;
        foreach ((Snapshot first, Snapshot second) in outputs)
            Note(first.Observed[number], second.Observed[number], second.Time);
        foreach (double time in Time.Samples ?? [])
        {
            if (IsComparable(time) && Covers(one, time) && Covers(other, time))
                Note(one.At(time), other.At(time), time);
        }
        if (IsPeak(one, one.Min, one.TimeOfMin) && IsPeak(other, other.Min, other.TimeOfMin))
            Note(one.Min, other.Min, other.TimeOfMin);
        if (IsPeak(one, one.Max, one.TimeOfMax) && IsPeak(other, other.Max, other.TimeOfMax))
            Note(one.Max, other.Max, other.TimeOfMax);

        // The value at the start counts, unless it is the spike of a flux, which grows with every grid.
        if (better.Outputs[0].Time == Time.Start && rough.Outputs[0].Time == Time.Start)
        {
            double start = better.Outputs[0].Observed[number];
            if (Math.Abs(start - rough.Outputs[0].Observed[number]) <= largest + 1e-6 * Math.Abs(start))
                magnitude = Math.Max(magnitude, Math.Abs(start));
        }
        return new Gap(other.Name, GapKind.Number, Math.Max(0, largest - Rounding * magnitude), magnitude, when);

        void Note(double a, double b, double time)
        {
            magnitude = double.IsFinite(b) ? Math.Max(magnitude, Math.Abs(b)) : magnitude;
            if (Distance(a, b) <= largest)
                return;
            largest = Distance(a, b);
            when = time;
        }

        static bool Covers(ObservedSeries series, double time) => series.Times is [.., var last] && time <= last;
    }

    // An extreme counts if it stands clear of both ends. One before the first sample or output may be a flux's opening spike.
    private bool IsPeak(ObservedSeries series, double value, double time)
    {
        const double Clearance = 1e-2;
        double least = Clearance * (series.Max - series.Min);
        return series.Times.Length > 1 && time >= series.Times[1] && (Time.Samples is not null || Time.End is not null)
            && Math.Abs(value - series.Values[0]) > least && Math.Abs(value - series.Final) > least;
    }

    private Gap OfEvents()
    {
        double length = better.Summary.Time - Time.Start;
        var worst = new Gap("", GapKind.Events, 0, length, Time.Start);
        ILookup<string, double> ones = rough.Summary.Events.ToLookup(record => record.Name, record => record.Time);
        ILookup<string, double> others = better.Summary.Events.ToLookup(record => record.Name, record => record.Time);
        foreach (string name in others.Concat(ones).Select(firings => firings.Key).Distinct())
        {
            double[] first = [.. ones[name]];
            double[] second = [.. others[name]];

            // A firing that a run lacks lies at its end at the earliest.
            for (int i = 0; i < Math.Max(first.Length, second.Length); i++)
            {
                double one = i < first.Length ? first[i] : rough.Summary.Time;
                double other = i < second.Length ? second[i] : better.Summary.Time;
                if (Math.Abs(one - other) > worst.Difference)
                    worst = worst with { Name = name, Difference = Math.Abs(one - other), Time = Math.Min(one, other) };
            }
        }
        return worst;
    }
}
