using System.Buffers;
using System.Globalization;
using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Analysis;

/// <summary>Writes the overrides of a problem's parameters into its text, and changes nothing else.</summary>
internal static class FittedFile
{
    // More than any data determine, and few enough to read.
    private const int Digits = 9;
    private static readonly SearchValues<char> ValueEnds = SearchValues.Create(" \t\n,}#");

    public static string TextOf(Problem problem)
    {
        string text = problem.Text;
        Entry? parameters = TomlReader.Read(new Document("the problem", text))["parameters"];
        Dictionary<string, string> values = [];
        foreach ((string key, string value) in problem.Overrides)
            values[NameIn(key)] = value;

        // From the end, so that the earlier entries keep their offsets.
        foreach (Entry entry in (parameters?.Items ?? []).OrderByDescending(entry => entry.Offset))
        {
            if (values.TryGetValue(entry.Name, out string? value) && entry.Kind is EntryKind.Number or EntryKind.Text)
                text = text[..entry.Offset] + Written(value) + text[EndOf(entry, text)..];
        }
        return text;
    }

    /// <summary>The changes to a problem that its fitted text does not hold.</summary>
    public static string[] LeftOut(Problem problem) =>
    [
        .. problem.Changes.Select(change => change.Key).Distinct()
            .Where(key => ParameterValues.Find(problem, NameIn(key)) is null),
    ];

    private static string NameIn(string key) => Glyphs.Canonical(key).Replace("parameters.", "", StringComparison.Ordinal);

    private static string Written(string value)
    {
        if (double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return Wording.Number(number, Digits);
        return value is ['"' or '\'', ..] ? value : TomlString.Encode(value);
    }

    private static int EndOf(Entry entry, string text)
    {
        if (entry.Kind == EntryKind.Text)
            return TomlString.OffsetOf(entry.Source, entry.Offset, entry.Text.Length) + TomlString.QuotesOf(text, entry.Offset);
        int length = text.AsSpan(entry.Offset).IndexOfAny(ValueEnds);
        return length < 0 ? text.Length : entry.Offset + length;
    }
}
