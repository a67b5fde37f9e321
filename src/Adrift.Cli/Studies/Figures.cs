using System.Globalization;

namespace Adrift.Cli.Studies;

/// <summary>What the studies' tables and documents have in common.</summary>
internal static class Figures
{
    public static string Heading(string title) => title == "" ? "" : TextTable.Harmless(title) + "\n";

    public static string Lines(IEnumerable<string> sentences) =>
        string.Concat(sentences.Select(line => TextTable.Harmless(line) + "\n"));

    /// <summary>Always with an exponent, so that a column lines up.</summary>
    public static string Error(double value) => value.ToString("0.00e+00", CultureInfo.InvariantCulture);

    public static string Order(double? order) => order?.ToString("0.00", CultureInfo.InvariantCulture) ?? "-";

    public static string Short(double? value) => value switch
    {
        null => "-",
        double.PositiveInfinity => "infinite",
        _ => Wording.Number(value.Value, 3),
    };

    public static Json OrNull(double? value) => value ?? double.NaN;

    public static Json Numbers(IEnumerable<double> values) =>
        new($"[{string.Join(", ", values.Select(value => ((Json)value).Text))}]");

    public static Json ByName(IEnumerable<string> names, IEnumerable<double> values) =>
        Json.Object([.. names.Zip(values, (name, value) => (name, (Json?)value))]);

    public static Json ByField(IEnumerable<FieldError> errors, bool withOrders = false) =>
        Json.Object([.. errors.Select(error => (error.Name, (Json?)Document(error, withOrders)))]);

    private static Json Document(FieldError error, bool withOrders) => Json.Object(
        ("error_l2", error.L2),
        ("error_max", error.Max),
        ("order_l2", withOrders ? OrNull(error.OrderL2) : null),
        ("order_max", withOrders ? OrNull(error.OrderMax) : null));
}
