using Adrift.Problems;

namespace Adrift.Analysis;

/// <summary>Measurements that differ only along a panel's axis, with the fitted curve through them.</summary>
/// <param name="Label">What sets them apart from the panel's others; empty if there are none.</param>
/// <param name="X">Their places along the axis, rising.</param>
/// <param name="Data">The measurements.</param>
/// <param name="Fitted">The prediction of each.</param>
internal sealed record FitCurve(string Label, double[] X, Measurement[] Data, double[] Fitted)
{
    /// <summary>The curve, finely enough to draw.</summary>
    public (double[] X, double[] Y) Line { get; init; } = (X, Fitted);
}

/// <summary>A measured quantity against what varies most among its measurements: the time, a coordinate or a parameter.</summary>
internal sealed record FitPanel(string Quantity, string Unit, string Across, string AcrossUnit, FitCurve[] Curves)
{
    // A curve along a parameter takes a solve for each point.
    private const int PointsInTime = 300, PointsInSpace = 100, PointsInParameter = 30, MostSmoothCurves = 12;

    public static FitPanel[] Of(FitResult fit) =>
        [.. fit.Data.All.Zip(fit.Predicted).GroupBy(pair => pair.First.Gauge.Quantity).Select(own => Of(fit, [.. own]))];

    private static FitPanel Of(FitResult fit, (Measurement Datum, double Fitted)[] points)
    {
        Gauge first = points[0].Datum.Gauge;
        IEnumerable<string> axes = fit.Problem.Model.Axes.Take(first.Place.Length).Select(axis => axis.Name);
        string[] names = [ResultNames.Time, .. axes, .. fit.Data.Parameters];
        int[] counts = [.. names.Select((_, i) => points.Select(point => Inputs(point.Datum.Gauge)[i]).Distinct().Count())];
        int across = Array.IndexOf(counts, counts.Max());
        int[] others = [.. Enumerable.Range(0, names.Length).Where(i => i != across && counts[i] > 1)];
        FitCurve[] curves =
        [
            .. points.GroupBy(point => LabelOf(point.Datum)).Select(own => own.OrderBy(point => Along(point.Datum)).ToArray())
                .Select(own => new FitCurve(LabelOf(own[0].Datum), [.. own.Select(point => Along(point.Datum))],
                    [.. own.Select(point => point.Datum)], [.. own.Select(point => point.Fitted)])),
        ];
        if (curves.Length <= MostSmoothCurves && counts[across] > 1)
            curves = Smoothed(fit, curves, across);
        return new(first.Quantity, fit.Data.UnitOf(first.Quantity), names[across], fit.Data.UnitOf(names[across]), curves);

        double Along(Measurement datum) => double.IsNaN(Inputs(datum.Gauge)[across]) ? 0 : Inputs(datum.Gauge)[across];

        string LabelOf(Measurement datum) =>
            ParameterValues.Describe(others.Select(i => names[i]), others.Select(i => Inputs(datum.Gauge)[i]));
    }

    private static double[] Inputs(Gauge gauge) => [gauge.Time, .. gauge.Place, .. gauge.Setting];

    private static Gauge Moved(Gauge gauge, int input, double value)
    {
        double[] inputs = Inputs(gauge);
        inputs[input] = value;
        return new(gauge.Quantity, inputs[0], inputs[1..(1 + gauge.Place.Length)], inputs[(1 + gauge.Place.Length)..]);
    }

    private static FitCurve[] Smoothed(FitResult fit, FitCurve[] curves, int across)
    {
        TimeModel time = fit.Problem.Model.Time;
        double[] ends = [.. curves.SelectMany(curve => curve.X), across == 0 ? time.Shown(time.Start) : curves[0].X[0]];
        double from = ends.Min();
        double to = ends.Max();
        bool isInSpace = across <= curves[0].Data[0].Gauge.Place.Length;
        int count = across == 0 ? PointsInTime : isInSpace ? PointsInSpace : PointsInParameter;

        // The measurements' own places keep the curve true where they crowd.
        IEnumerable<double> even = Enumerable.Range(0, count).Select(i => double.Lerp(from, to, (double)i / count)).Append(to);
        double[] places = [.. even.Union(curves.SelectMany(curve => curve.X).Distinct().Take(count)).Order()];
        Gauge[] gauges = [.. curves.SelectMany(curve => places.Select(place => Moved(curve.Data[0].Gauge, across, place)))];
        try
        {
            string[] names = [.. fit.Parameters.Select(parameter => parameter.Name)];
            using var predictor = new Predictor(fit.Problem, fit.Data.Parameters, gauges, names, fit.Options, default);
            double[] values = predictor.At([.. fit.Parameters.Select(parameter => parameter.Value)]).Values;
            return [.. curves.Zip(values.Chunk(places.Length), (curve, line) => curve with { Line = (places, line) })];
        }
        catch (Exception error) when (error is ProblemException or SolveException)
        {
            // A number may have no value at the start, or a place between two measurements may lie in a hole.
            return curves;
        }
    }
}
