using Adrift.Problems;
using Adrift.Solving;
using static System.FormattableString;

namespace Adrift.Analysis;

/// <summary>The gauges that share their parameters, and the problem that is rewritten to observe them all.</summary>
internal sealed class Experiment
{
    private const int MostPlaces = 2000;

    private readonly Gauge[] gauges;
    private readonly TimeModel clock;
    private readonly string label;

    // For each gauge, its place among the problem's numbers and among its samples; -1 for the end of the run.
    private readonly int[] numbers, samples;

    /// <param name="stated">The problem.</param>
    /// <param name="parameters">The names of the gauges' setting.</param>
    /// <param name="gauges">Some with one setting, and all with a time or all without.</param>
    public Experiment(Problem stated, string[] parameters, Gauge[] gauges)
    {
        this.gauges = gauges;
        clock = stated.Model.Time;
        label = ParameterValues.Describe(parameters, gauges[0].Setting);
        List<KeyValuePair<string, string>> changes =
            [.. parameters.Zip(gauges[0].Setting, (name, value) => KeyValuePair.Create(name, ParameterValues.Exact(value)))];
        string[] observed = NamesOfNumbers(stated, changes);
        double[] times = [.. gauges.Select(gauge => gauge.Time).Where(double.IsFinite).Distinct().OrderBy(clock.Shown)];
        if (times.Length > 0)
        {
            // The run need go no further than the data, and no step need stop on an output.
            if (clock.Shown(times[^1]) > clock.Start)
                changes.AddRange([new("time.end", ParameterValues.Exact(times[^1])), new("time.outputs", "1")]);
            changes.Add(new("time.samples", $"[{string.Join(", ", times.Select(ParameterValues.Exact))}]"));
        }
        Problem = stated.With(changes);
        List<string> known = [.. new Reported(Problem.Model).Names.Numbers];
        numbers = Array.ConvertAll(observed, known.IndexOf);
        double[] listed = [.. Problem.Model.Time.Samples ?? []];
        samples = Array.ConvertAll(gauges, gauge => double.IsNaN(gauge.Time) ? -1 : Nearest(listed, clock.Shown(gauge.Time)));
    }

    public Problem Problem { get; }

    /// <summary>What a response, or its derivative, gives for each gauge.</summary>
    public double[] Read(Response response) =>
        [.. numbers.Zip(samples, (number, sample) => sample < 0 ? response.Finals[number] : response.Samples[number][sample])];

    /// <summary>A run's warnings, and one for the gauges that it did not reach.</summary>
    public IEnumerable<string> WarningsOf(SolveSummary run)
    {
        int late = run.Status == SolveStatus.Stopped ? gauges.Count(gauge => clock.Shown(gauge.Time) > run.Time) : 0;
        IEnumerable<string> all = late == 0 ? run.Warnings : run.Warnings.Append(
            $"The run stops at t = {clock.Text(run.Time)}. The {late} later measurements are compared with its last values.");
        return label == "" ? all : all.Select(warning => $"With {label}: {warning}");
    }

    // The reader merges times that differ only by rounding.
    private static int Nearest(double[] times, double time)
    {
        int above = Array.BinarySearch(times, time);
        if (above >= 0)
            return above;
        above = Math.Min(~above, times.Length - 1);
        return above > 0 && time - times[above - 1] < times[above] - time ? above - 1 : above;
    }

    /// <summary>The number that answers each gauge. A field at a place becomes a new one.</summary>
    private string[] NamesOfNumbers(Problem stated, List<KeyValuePair<string, string>> changes)
    {
        string prefix = "measured";
        while (stated.Text.Contains(prefix, StringComparison.Ordinal))
            prefix += "X";
        var added = new Dictionary<string, string>();
        string[] names = Array.ConvertAll(gauges, gauge =>
        {
            if (gauge.Place.Length == 0)
                return gauge.Quantity;
            string formula = $"at({gauge.Quantity}, {string.Join(", ", gauge.Place.Select(ParameterValues.Exact))})";
            added.TryAdd(formula, Invariant($"{prefix}{added.Count}"));
            return added[formula];
        });
        if (added.Count > MostPlaces)
        {
            throw new ProblemException(null,
                Invariant($"Fields are measured at {added.Count:N0} places, and the limit is {MostPlaces:N0} in an experiment."),
                "Average neighbouring measurements.");
        }
        changes.AddRange(added.Select(number => KeyValuePair.Create($"observe.{number.Value}", number.Key)));
        return names;
    }
}
