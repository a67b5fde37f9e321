using System.Globalization;
using Adrift.Messages;

namespace Adrift.Analysis;

/// <summary>A fit's figures as rows of text, the first being the heading, for the terminal and the report alike.</summary>
internal static class FitTables
{
    public static IEnumerable<string[]> Parameters(FitResult fit) =>
        fit.Parameters.Select(Row).Prepend(["parameter", "value", "standard error", "95% interval"]);

    public static IEnumerable<string[]> Correlations(FitResult fit) => fit.Parameters
        .Zip(fit.Correlation, (parameter, row) => (string[])[parameter.Name, .. row.Select(Correlation)])
        .Prepend(["correlation", .. fit.Parameters.Select(parameter => parameter.Name)]);

    /// <summary>Such as "D = 1.953e-7 ± 7.3e-9".</summary>
    public static string Brief(FittedParameter parameter) => $"{parameter.Name} = {Shown(parameter.Value, parameter)}"
        + (double.IsFinite(parameter.StandardError) ? $" ± {Wording.Number(parameter.StandardError, 2)}" : " (not determined)");

    private static string[] Row(FittedParameter parameter)
    {
        string[] value = [parameter.Name, Wording.Number(parameter.Value, Math.Max(6, DigitsOf(parameter)))];
        if (!double.IsFinite(parameter.StandardError))
            return [.. value, double.IsNaN(parameter.StandardError) ? "unknown" : "not determined", "-"];
        (double low, double high) = parameter.Interval;
        return [.. value, Wording.Number(parameter.StandardError, 3), $"{Shown(low, parameter)} to {Shown(high, parameter)}"];
    }

    private static string Shown(double value, FittedParameter parameter) => Wording.Number(value, DigitsOf(parameter));

    // As far as the second digit of the standard error.
    private static int DigitsOf(FittedParameter parameter)
    {
        double digits = Math.Floor(Math.Log10(Math.Abs(parameter.Value))) - Math.Floor(Math.Log10(parameter.StandardError)) + 2;
        return double.IsFinite(digits) ? (int)Math.Clamp(digits, 3, 9) : 4;
    }

    private static string Correlation(double value) =>
        double.IsNaN(value) ? "-" : value.ToString("0.000", CultureInfo.InvariantCulture);
}
