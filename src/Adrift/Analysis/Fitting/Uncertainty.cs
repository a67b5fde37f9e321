using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Adrift.Analysis;

/// <summary>
/// The errors of fitted parameters, from the model linearised at the minimum. Where every measurement has a standard deviation
/// those are taken as true; otherwise the scatter is estimated from the residuals, and the intervals are Student's.
/// </summary>
internal sealed class Uncertainty
{
    private const double Quantile = 0.975;

    private readonly double[] values;
    private readonly Matrix<double> unitCovariance;
    private readonly double variance, width;

    public Uncertainty(Measurement[] data, FitPoint point, double[][] jacobian)
    {
        values = point.Values;
        Model = new LinearModel(jacobian);
        Jacobian = jacobian;
        DegreesOfFreedom = data.Length - Model.Rank;
        IsScatterGiven = data.All(datum => !double.IsNaN(datum.Deviation));
        unitCovariance = Model.Covariance();
        if (IsScatterGiven)
        {
            variance = 1;
            width = Normal.InvCDF(0, 1, Quantile);
        }
        else
        {
            variance = DegreesOfFreedom > 0 ? point.SumOfSquares / DegreesOfFreedom : double.NaN;
            width = StudentT.InvCDF(0, 1, Math.Max(1, DegreesOfFreedom), Quantile);
        }
    }

    public LinearModel Model { get; }

    public double[][] Jacobian { get; }

    public int DegreesOfFreedom { get; }

    public bool IsScatterGiven { get; }

    public FittedParameter Describe(int index, FreeParameter parameter, double guess)
    {
        double value = values[index];
        double error = Model.Determines(index) ? Math.Sqrt(variance * unitCovariance[index, index]) : double.PositiveInfinity;
        return new FittedParameter(parameter.Name, guess, value)
        {
            StandardError = error,
            Interval = (Math.Max(parameter.Lower, value - width * error), Math.Min(parameter.Upper, value + width * error)),
            IsAtBound = value == parameter.Lower || value == parameter.Upper,
        };
    }

    public double[][] Correlation() => [.. values.Select((_, i) => values.Select((_, j) => Correlation(i, j)).ToArray())];

    public double Correlation(int i, int j)
    {
        if (!Model.Determines(i) || !Model.Determines(j))
            return double.NaN;
        return i == j ? 1 : unitCovariance[i, j] / (Math.Sqrt(unitCovariance[i, i]) * Math.Sqrt(unitCovariance[j, j]));
    }
}
