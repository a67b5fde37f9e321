using System.Globalization;
using System.Text;

namespace Adrift.Output;

/// <summary>A small table as a CSV file, which replaces any other whole or not at all.</summary>
internal static class CsvTable
{
    /// <summary>A number's cell, which is empty if there is no number.</summary>
    public static string Cell(double value) => double.IsNaN(value) ? "" : value.ToString(CultureInfo.InvariantCulture);

    public static string Cell(string text) => CsvText.AsText(text.ReplaceLineEndings(" "));

    public static void Write(string path, IEnumerable<string> heading, IEnumerable<IEnumerable<string>> rows)
    {
        using var draft = new DraftFile(path);
        CsvText.WriteHeading(draft.Output, heading);
        foreach (IEnumerable<string> row in rows)
            draft.Output.Write(Encoding.UTF8.GetBytes(string.Join(',', row) + "\n"));
        draft.Publish();
    }
}
