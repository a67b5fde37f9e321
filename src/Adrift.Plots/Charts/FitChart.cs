using Adrift.Analysis;
using Adrift.Plots.Drawing;
using ScottPlot;

namespace Adrift.Plots.Charts;

/// <summary>Each measured quantity with its fitted curves, and below it the residuals.</summary>
internal static class FitChart
{
    private const int MostQuantities = 6, Columns = 2, MostKeys = 12, Height = 300, ResidualHeight = 110;

    public static Figure Of(string title, FitResult fit)
    {
        FitPanel[] shown = [.. fit.Panels.Take(MostQuantities)];
        int width = shown.Length == 1 ? 620 : 420;
        var panels = new List<Panel>();
        foreach (FitPanel[] row in shown.Chunk(Columns))
        {
            // The last row may be short, and then its residuals stand beside its curves.
            bool isStacked = row.Length == Math.Min(Columns, shown.Length);
            panels.AddRange(row.Select(quantity => Curves(quantity, width, isStacked)));
            panels.AddRange(row.Select(quantity => Residuals(quantity, width, isStacked ? ResidualHeight : Height)));
        }
        List<string> notes = [string.Join(";  ", fit.Parameters.Select(FitTables.Brief))];
        if (!fit.Converged)
            notes.Add("The fit has not converged.");
        if (fit.Panels.Count > shown.Length)
            notes.Add($"The first {shown.Length} of {fit.Panels.Count} quantities are shown.");
        Key[] keys = [new("measured", Dots(Colours.Series(0))), new("fitted", new Pen(Colours.Series(0)))];
        bool areAlone = Array.TrueForAll(shown, quantity => quantity.Curves.Length == 1);
        return new Figure(title, panels, Math.Min(Columns, shown.Length), areAlone ? keys : [], notes);
    }

    private static Pen Dots(Color colour) => new(colour, Width: 0, MarkerShape.FilledCircle);

    private static Scale Across(FitPanel quantity) => Scale.Linear(Quantity.Typed(quantity.Across, quantity.AcrossUnit),
        Interval.Union(quantity.Curves.Select(curve => Interval.Of(curve.Line.X))).Padded(0.03));

    private static Panel Curves(FitPanel quantity, int width, bool sharesAxis)
    {
        FitCurve[] curves = quantity.Curves;
        Interval range = Interval.Union(curves.Select(curve =>
            Interval.Of(curve.Line.Y).With(RangeOf(curve, [.. curve.Data.Select(datum => datum.Value)]))));
        IEnumerable<Key> keys = curves.Length is > 1 and <= MostKeys
            ? curves.Select((curve, i) => new Key(curve.Label, new Pen(Colours.Series(i), Marker: MarkerShape.FilledCircle)))
            : [];
        var up = Scale.Linear(Quantity.Typed(quantity.Quantity, quantity.Unit), range.Padded(0.05));
        var panel = new Panel(Across(quantity), up, width, Height) { SharesAxisBelow = sharesAxis, Legend = new(keys, width) };
        foreach ((int index, FitCurve curve) in curves.Index())
        {
            panel.Line(curve.Line.X, curve.Line.Y, new Pen(Colours.Series(index)));
            AddPoints(panel, curve, [.. curve.Data.Select(datum => datum.Value)], Colours.Series(index));
        }
        return panel;
    }

    private static Panel Residuals(FitPanel quantity, int width, int height)
    {
        double[][] residuals =
            [.. quantity.Curves.Select(curve => curve.Data.Zip(curve.Fitted, (datum, value) => datum.Value - value).ToArray())];
        double reach = Interval.Union(quantity.Curves.Zip(residuals, RangeOf)).Magnitude;
        Scale across = Across(quantity);
        var panel = new Panel(across, Scale.Linear("residual", new Interval(-reach, reach).Padded(0.08)), width, height);
        panel.Line([across.Range.Min, across.Range.Max], [0, 0], new Pen(Colours.Faint, 1));
        foreach ((int index, FitCurve curve) in quantity.Curves.Index())
            AddPoints(panel, curve, residuals[index], Colours.Series(index));
        return panel;
    }

    private static Interval RangeOf(FitCurve curve, double[] values) => Interval.Of(
        [.. values, .. curve.Data.Zip(values, (datum, value) => (double[])[value - datum.Deviation, value + datum.Deviation])
            .SelectMany(ends => ends)]);

    private static void AddPoints(Panel panel, FitCurve curve, double[] values, Color colour)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double deviation = curve.Data[i].Deviation;
            panel.Line([curve.X[i], curve.X[i]], [values[i] - deviation, values[i] + deviation], new Pen(colour, 1));
        }
        panel.Line(curve.X, values, Dots(colour));
    }
}
