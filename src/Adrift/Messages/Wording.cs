using System.Globalization;

namespace Adrift.Messages;

/// <summary>Pieces of messages, the same in any locale.</summary>
internal static class Wording
{
    public static string Number(double value, int digits = 6)
    {
        string text = value.ToString("G" + digits.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

        // 120 reads better than 1.2e2.
        if (Math.Abs(value) is >= 1 and < 1000 && text.Contains('E', StringComparison.Ordinal))
            return double.Parse(text, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture);
        return text.Replace("E+0", "e", StringComparison.Ordinal).Replace("E-0", "e-", StringComparison.Ordinal)
            .Replace("E+", "e", StringComparison.Ordinal).Replace('E', 'e');
    }

    /// <summary>"a, b and c".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and")
    {
        string[] all = [.. items];
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }
}
