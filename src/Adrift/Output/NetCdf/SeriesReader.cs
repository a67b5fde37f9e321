using Adrift.Formats.NetCdf;
using static Adrift.Formats.NetCdf.UnsuitableFileException;

namespace Adrift.Output.NetCdf;

/// <summary>
/// Reads the series and the events of a result: the reverse of <see cref="StoredSeries"/>. Another program may have dropped or
/// changed any of their variables.
/// </summary>
internal sealed class SeriesReader(InputFile file, Header header)
{
    /// <summary>The names of the events that could fire.</summary>
    public string[] EventNames => Kinds is { } kinds ? Header.Lines(kinds.Attributes, StoredSeries.EventNamesKey) : [];

    private Variable? Kinds => Array.Find(header.Variables,
        variable => IsColumn(variable) && Header.Find(variable.Attributes, StoredSeries.EventNamesKey) is string);

    public EventRecord[] Events()
    {
        if (Kinds is not { } kinds || TimesOf(kinds) is not { } times)
            return [];
        string[] names = EventNames;
        double[] numbers = Read(kinds);
        return [.. ReadTimes(times).Select((time, i) => new EventRecord(NameOf(numbers[i]), time))];

        string NameOf(double kind) => kind >= 0 && kind < names.Length ? names[(int)kind] : throw Altered("an event has no name");
    }

    /// <param name="numbers">The numbers' variables over the saved times.</param>
    /// <param name="names">Their names and units.</param>
    /// <param name="saved">The saved times, with the numbers at each. They stand in for samples that are gone.</param>
    /// <param name="summary">How the run went.</param>
    public ObservedSeries[] Series(Variable[] numbers, ResultNames names, SampleRows saved, SolveSummary summary)
    {
        Variable?[] columns = Array.ConvertAll(numbers, number => Column(Header.Text(number.Attributes, StoredSeries.SeriesKey)));
        Variable? clock = columns is [{ } first, ..] ? TimesOf(first) : null;
        bool hasSamples = clock is not null && Array.TrueForAll(columns, column => column?.Shape[0] == clock.Shape[0]);
        double[] times = hasSamples ? ReadTimes(clock!) : saved.Column(0);
        double[] savedTimes = saved.Column(0);
        var series = new ObservedSeries[numbers.Length];
        for (int i = 0; i < series.Length; i++)
        {
            double[] atOutputs = saved.Column(1 + i);
            double[] values = hasSamples ? Read(columns[i]!)[..times.Length] : atOutputs;
            (Extremes extremes, double final) = StatedOf(numbers[i], savedTimes, atOutputs, summary)
                ?? FoundIn(times, values, savedTimes, atOutputs);
            series[i] = new(names.Numbers[i], names.UnitOf(names.Numbers[i]), times, values, extremes, final);
        }
        return series;
    }

    // Null if the run was killed before it stated them, or if another program has changed the values.
    private static (Extremes, double)? StatedOf(Variable number, double[] times, double[] values, SolveSummary summary)
    {
        if (summary.Status == SolveStatus.Running
            || Header.Numbers(number.Attributes, StoredSeries.ExtremesKey) is not [var final, var min, var low, var max, var high]
            || (times.Length > 0 && times[^1] == summary.Time && !values[^1].Equals(final)))
        {
            return null;
        }
        return (new Extremes(min, low, max, high), final);
    }

    private static (Extremes, double) FoundIn(double[] times, double[] values, double[] savedTimes, double[] atOutputs)
    {
        Extremes extremes = Extremes.None;
        for (int i = 0; i < times.Length; i++)
            extremes = extremes.With(times[i], values[i]);
        for (int i = 0; i < savedTimes.Length; i++)
            extremes = extremes.With(savedTimes[i], atOutputs[i]);
        int direction = Math.Min(TimeOrder.DirectionOf(savedTimes), TimeOrder.DirectionOf(times));
        bool outputIsLast = savedTimes.Length > 0 && (times.Length == 0 || direction * (savedTimes[^1] - times[^1]) >= 0);
        double[] latest = outputIsLast ? atOutputs : values;
        return (extremes, latest.Length > 0 ? latest[^1] : double.NaN);
    }

    private bool IsColumn(Variable variable) =>
        variable is { Shape.Length: 1, Type: not DataType.Char } && !header.HasRecords(variable);

    private Variable? Column(string name) =>
        Array.Find(header.Variables, variable => variable.Name == name && IsColumn(variable));

    private Variable? TimesOf(Variable column) => Header.Text(column.Attributes, StoredSeries.TimesKey).Split(' ')
        .Select(Column).FirstOrDefault(times => times?.Shape[0] == column.Shape[0]);

    private double[] Read(Variable column)
    {
        double[] values = new double[checked((int)header.Dimensions[column.Shape[0]].Length)];
        new VariableReader(file, column).Read(0, 0, values);
        return values;
    }

    private double[] ReadTimes(Variable column)
    {
        double[] times = Read(column);
        if (times is [double.NaN])
            return [];
        return TimeOrder.Holds(times) ? times : throw Altered($"the times in {column.Name} do not rise");
    }
}
