using Adrift.Analysis;
using Adrift.Plots.Drawing;
using ScottPlot;

namespace Adrift.Plots.Charts;

/// <summary>A sweep's figures: against its one parameter, or as maps over two.</summary>
internal static class SweepChart
{
    private const int MostPanels = 6, MostMarked = 40, MostKeys = 12, Width = 400, Height = 280;

    // With no more values of the second parameter, a curve for each reads better than a map.
    private const int MostCurves = 3;

    /// <summary>The parameters that take several values.</summary>
    /// <exception cref="ProblemException">They are not one or two.</exception>
    public static int[] Varied(SweepCases cases)
    {
        int[] varied = [.. Enumerable.Range(0, cases.Names.Count).Where(parameter => ValuesOf(cases, parameter).Length > 1)];
        return varied.Length is 1 or 2 ? varied : throw new ProblemException(null,
            $"A picture of a sweep shows one or two parameters, and here {varied.Length} vary.", "Write it as .csv or .nc.");
    }

    public static Figure Of(string title, SweepResult sweep)
    {
        int[] varied = Varied(sweep.Cases);
        List<SweepColumn> leading = SweepColumn.Leading(sweep.Columns);
        SweepColumn[] columns = [.. leading.Take(MostPanels)];
        int failed = sweep.Runs.Count(run => run.Failure is not null);
        List<string> notes = failed > 0 ? [$"{failed} of the {sweep.Runs.Count} runs failed, and are left out."] : [];
        if (leading.Count > MostPanels)
            notes.Add($"The first {MostPanels} of {leading.Count} figures are shown.");
        if (varied.Length == 1)
            return AgainstOne(title, sweep, varied[0], columns, notes);

        int[] counts = Array.ConvertAll(varied, parameter => ValuesOf(sweep.Cases, parameter).Length);
        if (counts.Min() > MostCurves)
            return new Figure(title, [.. columns.Select(column => Map(sweep, varied[0], varied[1], column))], 2, notes: notes);
        (int across, int among) = counts[0] >= counts[1] ? (varied[0], varied[1]) : (varied[1], varied[0]);
        IEnumerable<Key> keys = ValuesOf(sweep.Cases, among)
            .Select((value, i) => new Key($"{sweep.Cases.Names[among]} = {Numerals.Short(value)}", Series.PenOf(i)));
        return new Figure(title, [.. columns.Select(column => Curves(sweep, across, among, column))], 2, keys, notes);
    }

    private static double[] ValuesOf(SweepCases cases, int parameter) =>
        [.. Enumerable.Range(0, cases.Count).Select(run => cases[run][parameter]).Distinct().Order()];

    private static Quantity QuantityOf(SweepColumn column) => Quantity.Typed(column.Name, column.Unit);

    // Logarithmic where the values are spaced more evenly so.
    private static Scale ScaleOf(string name, double[] values, double margin)
    {
        static double Unevenness(double[] places) => places.Zip(places.Skip(1), (a, b) => b - a).Max() / (places[^1] - places[0]);
        bool isLogarithmic = values[0] > 0 && values[^1] >= 10 * values[0]
            && Unevenness(Array.ConvertAll(values, Math.Log)) < 0.8 * Unevenness(values);
        Interval range = Interval.Of(values);
        return isLogarithmic ? Scale.Logarithmic(name, range, margin) : Scale.Linear(name, range.Padded(margin));
    }

    // Beside each number's figure stands its course in each run, if the runs have kept that.
    private static Figure AgainstOne(string title, SweepResult sweep, int parameter, SweepColumn[] columns, List<string> notes)
    {
        SweepRun[] runs = [.. sweep.Runs.Where(run => run.Failure is null).OrderBy(run => run.Values[parameter])];
        bool hasCourses = runs.Length > 0 && sweep.Problem.Model.Time is { End: not null, IsStationary: false }
            && runs[0].Observed is [{ Times.Length: > 1 }, ..];
        if (!hasCourses)
            return new Figure(title, [.. columns.Select(column => Curves(sweep, parameter, null, column))], 2, notes: notes);

        var panels = new List<Panel>();
        foreach (SweepColumn column in columns.OrderBy(column => column.Number is null))
        {
            if (column.Number is { } number)
                panels.Add(Courses(sweep, runs, number));
            panels.Add(Curves(sweep, parameter, null, column.Kind == SweepColumnKind.Final ? AtEnd(column) : column));
        }
        int stride = (runs.Length + MostKeys - 1) / MostKeys;
        IEnumerable<Key> keys = runs.Index().Where(run => run.Index % stride == 0 || run.Index == runs.Length - 1).Select(run =>
            new Key($"{sweep.Cases.Names[parameter]} = {Numerals.Short(run.Item.Values[parameter], 3)}", PenOf(run.Index, runs)));
        return new Figure(title, panels, 2, keys, notes);

        static SweepColumn AtEnd(SweepColumn column) => column with { Name = $"{column.Name} at the end" };
    }

    private static Pen PenOf(int index, SweepRun[] runs) => new(Colours.Progression(index, runs.Length));

    private static Panel Courses(SweepResult sweep, SweepRun[] runs, int number)
    {
        ObservedSeries[] all = Array.ConvertAll(runs, run => run.Observed[number]);
        Quantity quantity = Quantity.Typed(all[0].Name, all[0].Unit);
        Quantity time = Quantity.Typed(ResultNames.Time, sweep.Names.Units.GetValueOrDefault(ResultNames.Time, ""));
        var panel = new Panel(
            Scale.Linear(time, Interval.Union(all.Select(series => Interval.Of(series.Times)))),
            Scale.Linear(quantity, Interval.Union(all.Select(series => Interval.Of(series.Values))).Padded(0.05)), Width, Height);
        for (int i = 0; i < all.Length; i++)
            panel.Line(all[i].Times, all[i].Values, PenOf(i, runs));
        return panel;
    }

    private static Panel Curves(SweepResult sweep, int across, int? among, SweepColumn column)
    {
        SweepCases cases = sweep.Cases;
        var panel = new Panel(ScaleOf(cases.Names[across], ValuesOf(cases, across), 0.04),
            Scale.Linear(QuantityOf(column), Interval.Of(column.Values).Padded(0.06)), Width, Height);
        IEnumerable<int[]> curves = Enumerable.Range(0, cases.Count).OrderBy(run => cases[run][across])
            .GroupBy(run => among is { } other ? cases[run][other] : 0)
            .OrderBy(curve => curve.Key)
            .Select(curve => curve.ToArray());
        foreach ((int index, int[] runs) in curves.Index())
        {
            Pen pen = runs.Length > MostMarked ? Series.PenOf(index) with { Marker = MarkerShape.None } : Series.PenOf(index);
            panel.Line([.. runs.Select(run => cases[run][across])], [.. runs.Select(run => column.Values[run])], pen);
        }
        return panel;
    }

    private static Panel Map(SweepResult sweep, int across, int up, SweepColumn column)
    {
        SweepCases cases = sweep.Cases;
        double[] xs = ValuesOf(cases, across);
        double[] ys = ValuesOf(cases, up);
        Scale x = ScaleOf(cases.Names[across], xs, 0.5 / (xs.Length - 1));
        Scale y = ScaleOf(cases.Names[up], ys, 0.5 / (ys.Length - 1));
        var colours = new ColourScale(QuantityOf(column), Interval.Of(column.Values));
        var byPlace = new Dictionary<(double, double), double>();
        for (int run = 0; run < cases.Count; run++)
            byPlace[(cases[run][across], cases[run][up])] = column.Values[run];

        return new Panel(x, y, Width - 60, Height)
        {
            Bar = colours,
            Background = (columns, rows) =>
            {
                double[] nearX = Nearest(xs, columns, x);
                double[] nearY = Nearest(ys, rows, y);
                return (i, j) => colours[byPlace.GetValueOrDefault((nearX[i], nearY[j]), double.NaN)];
            },
        };
    }

    private static double[] Nearest(double[] values, double[] pixels, Scale scale) =>
        Array.ConvertAll(pixels, pixel => values.MinBy(value => Math.Abs(scale.Fraction(value) - scale.Fraction(pixel))));
}
