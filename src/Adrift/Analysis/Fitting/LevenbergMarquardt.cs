namespace Adrift.Analysis;

/// <summary>Some values of the parameters, with their prediction and its weighted residuals, model less data.</summary>
internal sealed record FitPoint(double[] Values, Prediction Prediction, double[] Residuals)
{
    public double SumOfSquares { get; } = Residuals.Sum(residual => residual * residual);
}

/// <summary>
/// Minimises a sum of squares within bounds, with a trust region (Moré, 1978). A parameter that a bound holds is left out of a
/// step. The solves are right only to their tolerance, so near the minimum the derivatives are trusted, not the sums.
/// </summary>
internal sealed class LevenbergMarquardt(Predictor predictor, Measurement[] data, FitVariable[] variables)
{
    private const int MostIterations = 200;

    // In the variables, where 1 is a factor of e.
    private const double FirstRadius = 1, LargestRadius = 3, SmallestRadius = 1e-8;

    // The step that is left, in standard errors, at which the search ends (Bates and Watts's relative offset).
    private const double Offset = 1e-4;

    // Among the noise, the search goes on only while each step leaves less than this share of what was left to remove.
    private const double Contraction = 0.8;

    // A step is kept if it gains this share of what was expected.
    private const double LeastAgreement = 1e-4;

    private double radius = FirstRadius;

    public int Iterations { get; private set; }

    /// <summary>The derivatives of the weighted residuals at the point that was found, for each parameter.</summary>
    public double[][] Jacobian { get; private set; } = [];

    /// <summary>Why the search ended before it came to a minimum; null if it came to one.</summary>
    public string? Shortfall { get; private set; }

    /// <param name="guess">Where to start. A failure there is thrown.</param>
    /// <param name="report">Told of each point that is accepted.</param>
    public FitPoint Minimize(double[] guess, Action<FitPoint> report)
    {
        FitPoint point = At(guess);
        double earlier = double.PositiveInfinity;
        for (; ; Iterations++)
        {
            Shortfall = null;
            report(point);
            Differentiate(point);
            double[][] columns = FreeColumns(point);
            var model = new LinearModel(columns);
            double removable = model.Removable(point.Residuals);
            double noise = NoiseOf(point);
            bool isAmongNoise = removable * removable <= noise;
            if (removable <= Offset * Math.Sqrt(point.SumOfSquares / data.Length)
                || (isAmongNoise && removable > Contraction * earlier))
                return point;
            earlier = removable;
            if (Iterations == MostIterations)
            {
                Shortfall = $"It was still moving after {MostIterations} iterations.";
                return point;
            }
            if (Improve(point, model, columns, noise) is not { } better)
            {
                Shortfall = isAmongNoise ? null : Shortfall ?? "No step gains what the derivatives promise.";
                return point;
            }
            point = better;
        }
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private FitPoint At(double[] values)
    {
        Prediction prediction = predictor.At(values);
        return new(values, prediction, [.. data.Zip(prediction.Values, (datum, value) => (value - datum.Value) * datum.Weight)]);
    }

    private void Differentiate(FitPoint point)
    {
        double[][] slopes = predictor.Derivatives(point.Prediction, Array.ConvertAll(variables, variable => variable.Range));
        Jacobian = Array.ConvertAll(slopes, column =>
            column.Zip(data, (slope, datum) => double.IsFinite(slope) ? slope * datum.Weight : 0).ToArray());
        for (int i = 0; i < variables.Length; i++)
            variables[i].Suggest(Math.Sqrt(point.SumOfSquares / Dot(Jacobian[i], Jacobian[i])));
    }

    /// <summary>The Jacobian in the variables, with zeros for those that are held.</summary>
    private double[][] FreeColumns(FitPoint point)
    {
        double[][] columns = [.. Jacobian.Select((column, i) =>
            Array.ConvertAll(column, slope => slope * variables[i].Slope(point.Values[i])))];
        Hold(i => -Dot(columns[i], point.Residuals));

        // The others may pull a parameter against its bound although its own gradient does not.
        double[] step = new LinearModel(columns).Step(point.Residuals, radius);
        Hold(i => step[i]);
        return columns;

        void Hold(Func<int, double> direction)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                if (variables[i].IsHeld(point.Values[i], direction(i)))
                    Array.Clear(columns[i]);
            }
        }
    }

    // How far the errors of the solves can move the sum of squares.
    private double NoiseOf(FitPoint point)
    {
        double size = Math.Sqrt(data.Zip(point.Prediction.Values, (datum, value) => Math.Pow(value * datum.Weight, 2)).Sum());
        double error = predictor.Tolerance * size;
        return error * (2 * Math.Sqrt(point.SumOfSquares) + error);
    }

    /// <summary>Shortens the step until it gains. A trial that fails is a step that was too long.</summary>
    private FitPoint? Improve(FitPoint point, LinearModel model, double[][] columns, double noise)
    {
        while (radius >= SmallestRadius)
        {
            double[] step = model.Step(point.Residuals, radius);
            double length = Math.Sqrt(Dot(step, step));
            double[] values = [.. variables.Select((variable, i) => variable.Moved(point.Values[i], step[i]))];
            double expected = ExpectedGain(point, columns, values);
            if (expected > 0 && TryAt(values) is { } trial)
            {
                double gain = point.SumOfSquares - trial.SumOfSquares;
                if (expected <= noise && gain >= -noise && length < radius / 2)
                    return trial;
                if (gain > LeastAgreement * expected)
                {
                    radius = NextRadius(gain / expected, length);
                    return trial;
                }
            }
            radius = Math.Min(radius, length) / 4;
        }
        return null;
    }

    private double NextRadius(double agreement, double length) => agreement switch
    {
        < 0.25 => length / 2,
        > 0.75 => Math.Clamp(2 * length, radius, LargestRadius),
        _ => radius,
    };

    private double ExpectedGain(FitPoint point, double[][] columns, double[] values)
    {
        var change = new double[data.Length];
        for (int i = 0; i < variables.Length; i++)
        {
            double step = variables[i].Step(point.Values[i], values[i]);
            for (int row = 0; row < change.Length; row++)
                change[row] += columns[i][row] * step;
        }
        return -2 * Dot(point.Residuals, change) - Dot(change, change);
    }

    private FitPoint? TryAt(double[] values)
    {
        try
        {
            return At(values);
        }
        catch (Exception error) when (error is ProblemException or SolveException)
        {
            Shortfall = $"The solves beyond these values fail. {error.Message}";
            return null;
        }
    }
}
