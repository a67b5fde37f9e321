using System.Globalization;

namespace Adrift.Cli.Parsing;

/// <summary>Reads "k=1,4,100", "D=0.1:1:10" and "D=1e-3:1:4:log". Values and ranges may be mixed.</summary>
internal static class ValueList
{
    private const int MostValues = 1_000_000;
    private const string Forms = "NAME=1,4,100, NAME=FROM:TO:COUNT or NAME=FROM:TO:COUNT:log";

    public static (string Name, IEnumerable<double> Values) Read(Option option, string setting) =>
        setting.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } values]
            ? (name, [.. values.Split(',', StringSplitOptions.TrimEntries).SelectMany(item => ValuesIn(option, item))])
            : throw Arguments.Invalid(option, setting, Forms);

    private static IEnumerable<double> ValuesIn(Option option, string item)
    {
        string[] parts = item.Split(':', StringSplitOptions.TrimEntries);
        if (parts.Length == 1)
            return [Arguments.Number(option, item)];
        if (parts is not ([_, _, _] or [_, _, _, "log"]))
            throw Arguments.Invalid(option, item, Forms);
        double from = Arguments.Number(option, parts[0]);
        double to = Arguments.Number(option, parts[1]);
        if (!int.TryParse(parts[2], CultureInfo.InvariantCulture, out int count) || count is < 2 or > MostValues)
            throw Arguments.Invalid(option, item, "FROM:TO:COUNT, with a count of values from 2 to a million, and no step");
        bool isGeometric = parts.Length == 4;
        if (isGeometric && (from == 0 || Math.Sign(from) != Math.Sign(to)))
            throw Arguments.Invalid(option, item, "ends of one sign, and not zero, in a range with :log");
        return Enumerable.Range(0, count - 1).Select(i => i == 0 ? from : Between((double)i / (count - 1))).Append(to);

        double Between(double share) => isGeometric
            ? Tidy(from * Math.Pow(to / from, share))
            : Tidy(WithoutRounding(double.Lerp(from, to, share), Math.Abs(to - from)));
    }

    private static double WithoutRounding(double value, double width) => Math.Abs(value) < 1e-14 * width ? 0 : value;

    // So that the third of 0.1:1:10 is 0.3, as it would be typed.
    private static double Tidy(double value) =>
        double.Parse(value.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
