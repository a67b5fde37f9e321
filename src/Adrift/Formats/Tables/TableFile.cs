using static System.FormattableString;

namespace Adrift.Formats;

/// <summary>Reads named columns from a file as a spreadsheet, an instrument or a person has saved it.</summary>
internal static class TableFile
{
    public const int MaxRows = 10_000_000;

    public static Columns Read(Stream stream, string name, Entry input, Entry output, char? decimalMark)
    {
        NumberRows rows = ReadRows(stream, name, [input, output], decimalMark, allowsGaps: false);
        return Columns.Ordered(rows.Columns[0], rows.Columns[1], rows.PlaceOf);
    }

    /// <param name="stream">The file.</param>
    /// <param name="name">Its name, for messages.</param>
    /// <param name="wanted">The names of the inputs' columns, and then of the output's.</param>
    /// <param name="decimalMark">The decimal mark, if it is stated.</param>
    /// <param name="allowsGaps">Whether an output may be missing, and is then NaN.</param>
    public static NumberRows ReadRows(Stream stream, string name, Entry[] wanted, char? decimalMark, bool allowsGaps)
    {
        Header header;
        using (var top = new LineReader(stream, name))
            header = Header.Find(top, wanted);
        if (header.Columns.AsSpan(..^1).Contains(header.Columns[^1]))
            throw wanted[^1].Fault("The input and the output are the same column.", "Name two different columns.");
        if (header.Columns.Distinct().Count() < wanted.Length)
            throw wanted[0].Fault("Two inputs are the same column.", "Name each column once.");
        return ReadRows(stream, name, header, decimalMark, firstWithGaps: wanted.Length - (allowsGaps ? 1 : 0));
    }

    /// <param name="stream">The file.</param>
    /// <param name="name">Its name, for messages.</param>
    /// <param name="header">Its header, with the wanted columns.</param>
    /// <param name="decimalMark">The decimal mark, if it is stated.</param>
    /// <param name="firstWithGaps">From this one of the wanted columns on, a value may be missing, and is then NaN.</param>
    /// <param name="markRemedy">How to state the decimal mark.</param>
    public static NumberRows ReadRows(
        Stream stream, string name, Header header, char? decimalMark, int firstWithGaps, string markRemedy = CellReader.InTables)
    {
        int most = Survey(stream, name, header, ref decimalMark);
        int rows = 0;
        double[][] columns = Array.ConvertAll(header.Columns, _ => new double[most]);
        int[] lines = new int[most];
        Span<Range> cells = stackalloc Range[header.Columns.Length];
        var numbers = new CellReader(decimalMark, header.Separator) { StateTheMark = markRemedy };
        using var reader = new LineReader(stream, name);
        while (reader.ReadRow(header, out ReadOnlySpan<char> row))
        {
            if (reader.Number <= header.Line || IsComment(row, header, reader) || (rows == 0 && !header.StartsData(row)))
                continue;
            int width = header.Pick(row, cells);
            if (width == 0 || (!cells.ContainsAnyExcept(default(Range)) && header.Separator != ' '))
                continue;
            if (width > header.Width || (width < header.Width && header.Separator == ' '))
                throw Ragged(reader, header, width);
            for (int i = 0; i < cells.Length; i++)
            {
                bool isGap = i >= firstWithGaps && CellReader.IsGap(row[cells[i]]);
                double number = isGap ? double.NaN : numbers.Read(row[cells[i]], reader);
                if (rows < most)
                    columns[i][rows] = number;
            }
            if (rows == most)
                throw new ProblemException(reader.Where, "The file grew while it was read.", "Try again when it is complete.");
            lines[rows++] = reader.Number;
        }
        numbers.Finish();
        for (int i = 0; i < columns.Length; i++)
            Array.Resize(ref columns[i], rows);
        return new NumberRows(columns, row => new SourceLocation(name, row < rows ? lines[row] : header.Line, 1));
    }

    /// <summary>Whether a row starts with a bad cell such as #N/A or #REF!, which is no comment.</summary>
    public static bool IsSpreadsheetError(ReadOnlySpan<char> row)
    {
        int capitals = row[1..].IndexOfAnyExceptInRange('A', 'Z');
        return capitals > 0 && row[capitals + 1] is '!' or '?' or '/';
    }

    private static bool IsComment(ReadOnlySpan<char> row, Header header, LineReader reader)
    {
        row = row.TrimStart(' ');
        if (row is not ['#', ..] || IsSpreadsheetError(row))
            return false;
        Span<Range> cells = stackalloc Range[header.Columns.Length];
        if (!header.Columns.Contains(0) && header.Pick(row, cells) <= header.Width && header.StartsData(row))
        {
            throw new ProblemException(reader.Where, "This row starts with #, which may be a comment or a label.",
                "Remove the row, or put its first cell in quotes.");
        }
        return true;
    }

    private static char? MarkShownBy(ReadOnlySpan<char> row, Header header)
    {
        if (!row.Contains('.') || !row.Contains(header.Separator == ',' ? '"' : ','))
            return null;
        Span<Range> cells = stackalloc Range[header.Columns.Length];
        header.Pick(row, cells);
        char? mark = null;
        foreach (Range cell in cells)
            mark ??= CellReader.MarkShownBy(row[cell]);
        return mark;
    }

    /// <summary>Counts the rows without parsing them, so that too many are refused at once, and looks for the mark.</summary>
    private static int Survey(Stream stream, string name, Header header, ref char? decimalMark)
    {
        const int MostCounted = 2 * MaxRows;
        using var reader = new LineReader(stream, name);
        int rows = 0;
        while (rows < MostCounted && reader.ReadRow(header, out ReadOnlySpan<char> row))
        {
            if (reader.Number <= header.Line || !row.ContainsAnyInRange('0', '9') || IsComment(row, header, reader))
                continue;
            rows++;
            decimalMark ??= MarkShownBy(row, header);
        }
        if (rows <= MaxRows)
            return rows;
        throw new ProblemException(new SourceLocation(name),
            Invariant($"The table has {(rows == MostCounted ? "at least " : "")}{rows:N0} rows, and the limit is {MaxRows:N0}."),
            "Keep every tenth row, or average them.");
    }

    private static ProblemException Ragged(LineReader reader, Header header, int width) => new(reader.Where,
        Invariant($"This row has {width} cells, but the header on line {header.Line} names {header.Width} columns."),
        header.Separator switch
        {
            ',' => "Commas as both separators and decimal marks are ambiguous: save it with semicolons, or with decimal points.",
            ' ' => "Spaces part these cells, so fill every cell, and put quotes around text that has spaces.",
            _ => "Give every column a name, and every row the same columns.",
        });
}
