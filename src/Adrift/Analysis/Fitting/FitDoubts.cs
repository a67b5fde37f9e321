using Adrift.Messages;
using MathNet.Numerics.Distributions;
using static Adrift.Messages.Wording;

namespace Adrift.Analysis;

/// <summary>The reasons to doubt a fit, as sentences.</summary>
internal sealed class FitDoubts(Measurement[] data, FitPoint point, Uncertainty uncertainty, FittedParameter[] fitted)
{
    private const double StrongCorrelation = 0.999;

    // Residuals that chance gives less often than this are not what the statistics assume.
    private const double Unlikely = 1e-4;

    // Quantities whose residuals differ more than this should not be weighed alike.
    private const double UnequalScatter = 10;

    // The solves' error may be this share of the residuals, and may move a parameter by this share of its standard error.
    private const double SmallError = 0.25, SmallShift = 0.5;

    // Data without noise leave residuals that no grid can beat. A shift below this share of a value is then no matter.
    private const double Shown = 1e-5;

    private IEnumerable<int> All => Enumerable.Range(0, fitted.Length);

    public IEnumerable<string> OfParameters()
    {
        int[] idle = [.. All.Where(i => Array.TrueForAll(uncertainty.Jacobian[i], slope => slope == 0))];
        if (idle.Length > 0)
        {
            yield return $"The data do not determine {NamesOf(idle)}: near the values found, no measurement depends on "
                + $"{(idle.Length == 1 ? "it" : "them")}. Start from other values, or measure something that does.";
        }
        int[] tied = [.. All.Except(idle).Where(i => !uncertainty.Model.Determines(i))];
        if (tied.Length > 0)
        {
            int spare = uncertainty.Model.NullDirections.Count - idle.Length;
            yield return $"The data cannot tell {NamesOf(tied)} apart{(idle.Length + spare == 1 ? Example(tied) : "")}. "
                + $"The values found are one choice among many. Fix {spare} of them, or measure something else.";
        }
        foreach (int i in All.Except(idle).Except(tied))
        {
            FittedParameter own = fitted[i];
            if (own.IsAtBound)
                yield return $"{own.Name} has ended on its bound, {Number(own.Value)}, so the standard errors are only a guide.";
            else if (own.StandardError > Math.Abs(own.Value))
                yield return $"The data hardly determine {own.Name}: its standard error is larger than its value.";
            foreach (int j in All.Where(j => j > i && Math.Abs(uncertainty.Correlation(i, j)) > StrongCorrelation))
            {
                yield return $"The data can hardly tell {NamesOf([i, j])} apart: their errors have a correlation of "
                    + $"{Number(uncertainty.Correlation(i, j), 5)}.";
            }
        }
    }

    public IEnumerable<string> OfResiduals()
    {
        int freedom = uncertainty.DegreesOfFreedom;
        if (freedom == 0 && !uncertainty.IsScatterGiven)
            yield return "There are no more measurements than parameters, so their scatter and the standard errors are unknown.";
        if (freedom > 0 && uncertainty.IsScatterGiven && 1 - ChiSquared.CDF(freedom, point.SumOfSquares) < Unlikely)
        {
            yield return $"The residuals are {Number(Math.Sqrt(point.SumOfSquares / freedom), 2)} times the stated standard "
                + "deviations. Either the model does not fit, or those and the standard errors are too small by as much.";
        }
        (string Name, double Size)[] scatter =
        [
            .. data.Zip(point.Residuals).GroupBy(pair => pair.First.Gauge.Quantity)
                .Select(own => (own.Key, Size: RootMeanSquare(own.Select(pair => pair.Second)))).OrderBy(own => own.Size),
        ];
        double ratio = scatter[^1].Size / scatter[0].Size;
        if (!uncertainty.IsScatterGiven && ratio > UnequalScatter && double.IsFinite(ratio))
        {
            yield return $"The residuals of {scatter[^1].Name} are {Number(ratio, 2)} times those of {scatter[0].Name}, which "
                + "therefore hardly counts. Give each a column of standard deviations, NAME_error.";
        }
    }

    public string[] OfDiscretization(Predictor predictor)
    {
        double[] errors;
        try
        {
            errors = [.. predictor.ErrorsOf(point.Prediction).Zip(data, (error, datum) => error * datum.Weight)];
        }
        catch (Exception error) when (error is ProblemException or SolveException)
        {
            return [$"The grid's error is not known, since there is no solve with twice the cells. {error.Message}"];
        }
        double share = RootMeanSquare(errors) / RootMeanSquare(point.Residuals);
        double[] shifts = Array.ConvertAll(uncertainty.Model.Solve(errors), Math.Abs);
        int[] moved = [.. All.Where(i => uncertainty.Model.Determines(i) && shifts[i] > Shown * Math.Abs(fitted[i].Value))];
        bool isSmall = share < SmallError && !moved.Any(i => shifts[i] > SmallShift * fitted[i].StandardError);
        if (moved.Length == 0 || isSmall)
            return [];
        int worst = moved.MaxBy(i => shifts[i] / fitted[i].StandardError);
        return
        [
            $"The error of the grid and the steps is not small: it is {Number(share, 2)} times the residuals, and moves "
            + $"{fitted[worst].Name} by about {Number(shifts[worst], 2)}, where its standard error is "
            + $"{Number(fitted[worst].StandardError, 2)}. Use more cells or a tighter tolerance, or ask for an --accuracy.",
        ];
    }

    private static double RootMeanSquare(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    private string NamesOf(IEnumerable<int> parameters) => Wording.List(parameters.Select(i => fitted[i].Name));

    /// <summary>The one null direction, as changes of up to a percent.</summary>
    private string Example(int[] tied)
    {
        double[] direction = uncertainty.Model.NullDirections[0];
        double[] shares = Array.ConvertAll(tied, i => direction[i] / uncertainty.Model.Length(i) / fitted[i].Value);
        double largest = shares.MaxBy(Math.Abs);
        if (!double.IsFinite(largest))
            return "";
        string changes = Wording.List(tied.Zip(shares, (i, share) => $"{fitted[i].Name} by {Number(share / largest, 2)}%"));
        return $": changing {changes} together changes nothing";
    }
}
