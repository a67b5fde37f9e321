using System.Globalization;
using System.Text;

namespace Adrift.Output;

/// <summary>The cells of a CSV file. Numbers have the fewest digits that read back to the same bits, in any locale.</summary>
internal static class CsvText
{
    public const int LongestCell = 32;

    public static void WriteHeading(OutputFile file, IEnumerable<string> names)
    {
        string heading = string.Join(',', names.Select(AsText)) + "\n";

        // Without a byte-order mark Excel reads the machine's code page. ASCII needs none, and some readers trip on one.
        if (!Ascii.IsValid(heading))
            file.Write(Encoding.UTF8.Preamble);
        file.Write(Encoding.UTF8.GetBytes(heading));
    }

    /// <summary>Writes a comma and the number, and returns their length.</summary>
    public static int Format(double value, Span<byte> cell)
    {
        cell[0] = (byte)',';
        value.TryFormat(cell[1..], out int length, default, CultureInfo.InvariantCulture);
        return 1 + length;
    }

    /// <summary>A cell of text. A spreadsheet runs one that starts like a formula, unless an apostrophe comes first.</summary>
    public static string AsText(string name)
    {
        if (name.TrimStart() is ['=' or '+' or '-' or '@', ..])
            name = "'" + name;
        return name.AsSpan().ContainsAny(",;\"") ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : name;
    }
}
