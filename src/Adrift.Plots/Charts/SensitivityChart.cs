using Adrift.Plots.Drawing;

namespace Adrift.Plots.Charts;

/// <summary>Each number through time, and beside it what each parameter does to it.</summary>
internal static class SensitivityChart
{
    private const int MostNumbers = 6, Width = 400, Height = 260;

    /// <exception cref="ProblemException">The study has no series.</exception>
    public static Figure Of(string title, SensitivityStudy study)
    {
        if (study.Times.Count < 2)
        {
            throw new ProblemException(null, "A steady state has no derivatives through time to draw.",
                "Give an end time or time.samples, or draw a sweep of the parameter.");
        }
        double[] times = [.. study.Times];
        Scale time = Scale.Linear(Quantity.Typed(ResultNames.Time, study.TimeUnit), Interval.Of(times));

        // Times the parameter, all are in the number's own unit, and so can share an axis.
        double[] sizes = [.. study.Values.Select(value => value == 0 ? 1 : value)];
        var panels = new List<Panel>();
        foreach ((ObservedSeries series, NumberSensitivity number) in study.Run.Observed.Zip(study.Numbers).Take(MostNumbers))
        {
            panels.Add(Lines(Quantity.Typed(series.Name, series.Unit), [[.. number.Values]], _ => new Pen(Colours.Ink)));
            double[][] scaled = [.. number.Series.Zip(sizes, (slopes, size) => slopes.Select(slope => slope * size).ToArray())];
            panels.Add(Lines(Quantity.Typed($"p ∂{series.Name}/∂p", series.Unit), scaled, PenOf));
        }
        IEnumerable<Key> keys = study.Parameters.Select((name, i) =>
            new Key(study.Values[i] == 0 ? $"p = {name} (zero, so drawn without the factor p)" : $"p = {name}", PenOf(i)));
        return new Figure(title, panels, 2, keys,
            study.Numbers.Count > MostNumbers ? [$"The first {MostNumbers} of {study.Numbers.Count} numbers are shown."] : []);

        Panel Lines(Quantity quantity, double[][] curves, Func<int, Pen> pen)
        {
            Interval range = Interval.Union(curves.Select(curve => Interval.Of(curve)));
            var panel = new Panel(time, Scale.Linear(quantity, range.Padded(0.05)), Width, Height);
            for (int i = 0; i < curves.Length; i++)
                panel.Line(times, curves[i], pen(i));
            return panel;
        }
    }

    private static Pen PenOf(int parameter) => new(Colours.Series(parameter));
}
