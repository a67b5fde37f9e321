using Adrift.Analysis;
using Adrift.Output;

namespace Adrift;

/// <summary>A parameter to fit, and the values that it may take.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Lower">Its least value.</param>
/// <param name="Upper">Its greatest value.</param>
public sealed record FreeParameter(string Name, double Lower = double.NegativeInfinity, double Upper = double.PositiveInfinity)
{
    /// <summary>A parameter with no bounds.</summary>
    public static implicit operator FreeParameter(string name) => new(name);
}

/// <summary>A parameter's fitted value, and how well the data determine it.</summary>
public sealed record FittedParameter
{
    internal FittedParameter(string name, double guess, double value)
    {
        Name = name;
        Guess = guess;
        Value = value;
    }

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>The value that the search started from.</summary>
    public double Guess { get; }

    /// <summary>The value that it found.</summary>
    public double Value { get; }

    /// <summary>Infinite if the data do not determine it; NaN if there are too few of them to show their scatter.</summary>
    public double StandardError { get; internal init; }

    /// <summary>The 95% confidence interval, cut off at the bounds.</summary>
    public (double Low, double High) Interval { get; internal init; }

    /// <summary>Whether the value lies on one of its bounds.</summary>
    public bool IsAtBound { get; internal init; }
}

/// <summary>The outcome of a fit.</summary>
public sealed class FitResult
{
    internal FitResult(Problem problem, DataSet data, double[] predicted)
    {
        Problem = problem;
        Data = data;
        Predicted = predicted;
    }

    /// <summary>The problem with the fitted values.</summary>
    public Problem Problem { get; }

    /// <summary>The parameters, in the order in which they were named.</summary>
    public IReadOnlyList<FittedParameter> Parameters { get; internal init; } = [];

    /// <summary>Whether the search came to a minimum. If it did not, a warning says why.</summary>
    public bool Converged { get; internal init; }

    /// <summary>Of the residuals, each over its standard deviation where the data give one.</summary>
    public double SumOfSquares { get; internal init; }

    /// <summary>The measurements, less the combinations of parameters that they determine.</summary>
    public int DegreesOfFreedom { get; internal init; }

    /// <summary>The correlation of each parameter's error with each other's; NaN for one that is not determined.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Correlation { get; internal init; } = [];

    /// <summary>The problem's value for each measurement, row by row and within a row from the left.</summary>
    public IReadOnlyList<double> Predicted { get; }

    /// <summary>Each measurement less its prediction.</summary>
    public IReadOnlyList<double> Residuals => field ??= [.. Data.All.Zip(Predicted, (datum, value) => datum.Value - value)];

    /// <summary>The steps of the search.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The solves of the search.</summary>
    public int Solves { get; internal init; }

    /// <summary>Reasons to doubt the fit, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The problem file with the fitted values in their places, and all its comments and layout.</summary>
    public string FittedText => FittedFile.TextOf(Problem);

    internal DataSet Data { get; }

    internal StudyOptions Options { get; init; } = new();

    /// <summary>The data as curves to draw. The first use solves again, for values between the measurements.</summary>
    internal IReadOnlyList<FitPanel> Panels => field ??= FitPanel.Of(this);

    /// <summary>A fitted parameter.</summary>
    /// <exception cref="ArgumentException">None has this name.</exception>
    public FittedParameter this[string name] => Parameters.FirstOrDefault(parameter => parameter.Name == name)
        ?? throw new ArgumentException($"'{name}' was not fitted.", nameof(name));

    /// <summary>Writes a row for each measurement, with its prediction and its residual.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void SaveCsv(string path)
    {
        string[] axes = [.. Problem.Model.Axes.Take(Data.All.Max(datum => datum.Gauge.Place.Length)).Select(axis => axis.Name)];
        string[] heading = ["quantity", "time", .. axes, .. Data.Parameters, "measured", "error", "fitted", "residual"];
        CsvTable.Write(path, heading, Data.All.Select((datum, i) =>
        {
            Gauge gauge = datum.Gauge;
            double[] numbers =
            [
                gauge.Time, .. gauge.Place.Length > 0 ? gauge.Place : axes.Select(_ => double.NaN), .. gauge.Setting,
                datum.Value, datum.Deviation, Predicted[i], Residuals[i],
            ];
            return numbers.Select(CsvTable.Cell).Prepend(CsvTable.Cell(gauge.Quantity));
        }));
    }
}
