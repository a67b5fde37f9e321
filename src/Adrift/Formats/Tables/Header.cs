using Adrift.Expressions.Syntax;
using Adrift.Messages;

namespace Adrift.Formats;

/// <summary>The row that names a table's columns. Finding the wanted names in it also shows the separator.</summary>
/// <param name="Line">Its line, from 1.</param>
/// <param name="Separator">What separates the cells.</param>
/// <param name="Width">The number of columns, up to the last that has a name.</param>
/// <param name="Columns">The inputs' columns, and then the output's.</param>
internal sealed record Header(int Line, char Separator, int Width, int[] Columns)
{
    public const string Separators = "\t;,| ";
    private const int LinesSearched = 1000, CharactersSearched = 1 << 20;

    /// <summary>The lines among which a header is looked for.</summary>
    public static List<string> FirstLines(LineReader reader)
    {
        var lines = new List<string>();
        int size = 0;
        while (lines.Count < LinesSearched && size < CharactersSearched && reader.Read(out ReadOnlySpan<char> line))
        {
            lines.Add(line.ToString());
            size += line.Length;
        }
        return lines;
    }

    public static Header Find(LineReader reader, Entry[] wanted)
    {
        List<string> lines = FirstLines(reader);

        // Spaces come last, since a title such as "diffusivity by depth" has both names too.
        Header? found = null;
        foreach (char separator in Separators)
        {
            if (separator == ' ' && found is not null)
                break;
            Header? header = LastBeforeData(lines, separator, wanted);
            if (header is not null && (found is null || header.Line > found.Line))
                found = header;
        }
        return found ?? throw Missing(lines, wanted);
    }

    /// <summary>Finds the wanted cells of a row. Returns the number of its cells, up to the last that is not empty.</summary>
    public int Pick(ReadOnlySpan<char> row, Span<Range> cells)
    {
        cells.Clear();
        int column = 0;
        int width = 0;
        foreach (ReadOnlySpan<char> cell in new Cells(row, Separator))
        {
            if (Array.IndexOf(Columns, column) is int wanted and >= 0 && row.Overlaps(cell, out int start))
                cells[wanted] = start..(start + cell.Length);
            column++;
            if (!cell.IsEmpty)
                width = column;
        }
        return width;
    }

    /// <summary>Whether a row has numbers, and is not one of units or a rule under the names.</summary>
    public bool StartsData(ReadOnlySpan<char> row)
    {
        Span<Range> cells = stackalloc Range[Columns.Length];
        Pick(row, cells);
        foreach (Range cell in cells)
        {
            if (CellReader.LooksNumeric(row[cell]))
                return true;
        }
        return row[cells[0]].TrimStart("+-−.") is [>= '0' and <= '9', ..];
    }

    private static Header? LastBeforeData(List<string> lines, char separator, Entry[] wanted)
    {
        Header? header = null;
        for (int line = 0; line < lines.Count && header?.StartsData(lines[line]) != true; line++)
        {
            List<string> names = NamesIn(lines[line], separator);
            if (Array.TrueForAll(wanted, entry => names.Exists(name => Matches(name, entry))))
            {
                int width = names.FindLastIndex(name => name.Length > 0) + 1;
                header = new Header(line + 1, separator, width, Array.ConvertAll(wanted, entry => ColumnOf(names, entry)));
            }
        }
        return header;
    }

    public static List<string> NamesIn(string line, char separator)
    {
        var names = new List<string>();

        // NumPy and gnuplot write the header as a comment.
        bool isComment = line is ['#' or '%', not (',' or ';' or '\t' or '|'), ..];
        foreach (ReadOnlySpan<char> cell in new Cells(line.AsSpan(isComment ? 1 : 0), separator))
            names.Add(Tidy(cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal)));
        return names;
    }

    private static string Tidy(string name) =>
        Glyphs.Canonical(string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)));

    private static bool Matches(string name, Entry wanted) => name.Equals(Tidy(wanted.Text), StringComparison.OrdinalIgnoreCase);

    // Letter case is ignored unless it is all that tells two columns apart, as with t and T.
    private static int ColumnOf(List<string> names, Entry wanted)
    {
        string exact = Tidy(wanted.Text);
        Predicate<string> test = names.Contains(exact) ? name => name == exact : name => Matches(name, wanted);
        int column = names.FindIndex(test);
        if (column != names.FindLastIndex(test))
        {
            throw wanted.Fault($"The table has more than one column named {Spelling.Quote(wanted.Text)}.",
                "Give its columns different names.");
        }
        return column;
    }

    private static ProblemException Missing(List<string> lines, Entry[] wanted)
    {
        int data = lines.FindIndex(line => CellReader.LooksNumeric(line.Split(Separators.ToCharArray())[0].Trim('"')));
        string? likely = (data < 0 ? lines : lines[..data]).FindLast(line => line.Any(char.IsLetter));
        if (likely is null)
        {
            return wanted[0].Fault("The table's file has no row of column names.",
                $"Start it with a row that names {Wording.List(wanted.Select(entry => Spelling.Quote(entry.Text)))}.");
        }
        List<string> names = NamesIn(likely, Separators.FirstOrDefault(likely.Contains, ','));
        Entry absent = Array.Find(wanted, entry => !names.Exists(name => Matches(name, entry))) ?? wanted[^1];
        string? near = Spelling.Nearest(absent.Text, names)
            ?? names.Find(name => name.StartsWith(absent.Text, StringComparison.OrdinalIgnoreCase));
        string howMany = wanted.Length == 2 ? "two" : "some";
        return absent.Fault(
            $"The table has no column {Spelling.Quote(absent.Text)}: its header reads {Spelling.Quote(likely, 120)}.",
            near is null ? $"Name {howMany} of those columns as input and output." : $"Did you mean {Spelling.Quote(near)}?");
    }
}
