using System.Text.RegularExpressions;
using Adrift.Expressions.Syntax;

namespace Adrift.Formats;

/// <summary>A column's name, with the unit that its heading or a row below gives it.</summary>
/// <param name="Text">The heading as it stands in the file.</param>
/// <param name="Name">The same without a unit.</param>
/// <param name="Unit">Empty if there is none.</param>
internal sealed partial record Heading(string Text, string Name, string Unit)
{
    /// <summary>Reads "c", "c (mg/L)", "c [mg/L]" and "c / mg/L".</summary>
    public static Heading Of(string text)
    {
        Match match = WithUnit().Match(text);
        return match.Success ? new(text, match.Groups["name"].Value, match.Groups["unit"].Value.Trim()) : new(text, text, "");
    }

    [GeneratedRegex(@"^(?<name>[^(\[/]+?)\s*(\((?<unit>.*)\)|\[(?<unit>.*)\]|/(?<unit>.+))$")]
    private static partial Regex WithUnit();
}

/// <summary>A table in a file whose columns are not known beforehand, as a spreadsheet or an instrument has saved it.</summary>
internal sealed class Sheet
{
    private const string StateTheMark = "Say which is the decimal mark, with --decimal point or --decimal comma.";

    private readonly string path;
    private readonly Header header;

    private Sheet(string path, Header header, Heading[] headings)
    {
        this.path = path;
        this.header = header;
        Headings = headings;
    }

    /// <summary>Its columns. One that the header leaves unnamed has empty texts.</summary>
    public IReadOnlyList<Heading> Headings { get; }

    public SourceLocation Where => new(path, header.Line, 1);

    /// <summary>Finds the row of names, which is the one above the numbers with the most names that are expected.</summary>
    /// <exception cref="ProblemException">The file cannot be read, or has no such row.</exception>
    public static Sheet Open(string path, Func<string, bool> isExpected) => TextFile.Read(path, null, stream =>
    {
        using var reader = new LineReader(stream, path);
        List<string> lines = Header.FirstLines(reader);
        Sheet? best = null;
        (int Expected, int Fits, int Line) bestScore = default;
        foreach (char separator in Header.Separators)
        {
            foreach ((Sheet sheet, bool fits) in Candidates(path, lines, separator))
            {
                // A title such as "port against time" has the names too, and is parted by spaces.
                int expected = sheet.Headings.Count(heading => isExpected(heading.Name));
                (int, int, int) score = (fits || separator != ' ' ? expected : 0, fits ? 1 : 0, sheet.header.Line);
                if (best is not null && score.CompareTo(bestScore) <= 0)
                    continue;
                best = sheet;
                bestScore = score;
            }
        }
        return best ?? throw new ProblemException(new SourceLocation(path), "The file has no row of column names above numbers.",
            "Start it with a row that names the columns, and save it as CSV.");
    });

    /// <summary>Reads some columns. An empty cell, or one that says that it is, is NaN.</summary>
    /// <exception cref="ProblemException">A cell is no number, or a row does not fit the header.</exception>
    public NumberRows Read(IEnumerable<int> columns, char? decimalMark) => TextFile.Read(path, null, stream =>
        TableFile.ReadRows(stream, path, header with { Columns = [.. columns] }, decimalMark, firstWithGaps: 0, StateTheMark));

    private static IEnumerable<(Sheet Sheet, bool Fits)> Candidates(string path, List<string> lines, char separator)
    {
        List<List<string>> rows = lines.ConvertAll(line => Header.NamesIn(line, separator));
        for (int line = 0; line < rows.Count; line++)
        {
            if (!rows[line].Exists(cell => cell.Any(char.IsLetter)) || rows[line].Exists(cell => CellReader.LooksNumeric(cell)))
                continue;
            int data = line + 1;
            while (data < rows.Count && (lines[data] is ['#', ..] || !rows[data].Exists(cell => CellReader.LooksNumeric(cell))))
                data++;
            if (data == rows.Count)
                yield break;
            Heading[] headings = [.. WithUnitsJoined(rows[line], separator).Select(Heading.Of)];
            if (data > line + 1 && rows[line + 1].Count == headings.Length && lines[line + 1] is not ['#', ..])
                headings = [.. headings.Zip(rows[line + 1], WithUnitFromRow)];
            int width = Array.FindLastIndex(headings, heading => heading.Text.Length > 0) + 1;
            var sheet = new Sheet(path, new Header(line + 1, separator, width, []), headings[..width]);
            yield return (sheet, width == rows[data].FindLastIndex(cell => cell.Length > 0) + 1);
        }
    }

    // Where spaces part the cells, the unit in "time (s)" is no column.
    private static List<string> WithUnitsJoined(List<string> cells, char separator)
    {
        var joined = new List<string>();
        foreach (string cell in cells)
        {
            if (separator == ' ' && joined.Count > 0 && cell is ['(', .., ')'] or ['[', .., ']'])
                joined[^1] += " " + cell;
            else
                joined.Add(cell);
        }
        return joined;
    }

    private static Heading WithUnitFromRow(Heading heading, string cell) =>
        heading.Unit.Length > 0 || cell.All(c => Glyphs.IsMinus(c) || c is '=' or ':') ? heading
        : heading with { Unit = cell.Trim('(', ')', '[', ']') };
}
