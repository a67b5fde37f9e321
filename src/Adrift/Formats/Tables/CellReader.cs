using System.Globalization;
using Adrift.Expressions.Syntax;
using Adrift.Messages;

namespace Adrift.Formats;

/// <summary>
/// Reads a table's numbers. Unless the decimal mark is stated, a point or a comma is taken as one, and the table is refused
/// if it has both, or if every mark in it might as well be grouping thousands.
/// </summary>
/// <param name="statedMark">The decimal mark, if it is known. The other mark then groups thousands.</param>
/// <param name="separator">What separates the cells.</param>
/// <param name="mayGroup">Whether the format lets a mark group thousands.</param>
internal sealed class CellReader(char? statedMark, char separator, bool mayGroup = true)
{
    public const string InTables = "Add decimal = \".\" or decimal = \",\" to the table's entry in [tables].";
    private const int LongestNumber = 400;

    private readonly char[] plain = new char[LongestNumber];

    /// <summary>The first point or comma in the table, which is taken as its decimal mark.</summary>
    private (char Mark, string Cell, SourceLocation Where)? first;
    private bool markIsCertain;

    /// <summary>The remedy for a mark that is in doubt.</summary>
    public string StateTheMark { get; init; } = InTables;

    public static bool LooksNumeric(ReadOnlySpan<char> cell)
    {
        foreach (char c in cell)
        {
            if (!char.IsAsciiDigit(c) && !Glyphs.IsMinus(c) && !IsGrouping(c)
                && c is not ('+' or '.' or ',' or 'e' or 'E' or 'd' or 'D'))
                return false;
        }
        return cell.ContainsAnyInRange('0', '9');
    }

    /// <summary>Whether a cell says that there is no value, in the words of NumPy, R, a database or a spreadsheet.</summary>
    public static bool IsGap(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty || char.IsAsciiDigit(cell[^1]))
            return cell.IsEmpty;
        foreach (string word in (ReadOnlySpan<string>)["nan", "-nan", "na", "n/a", "#n/a", "null", "none", "nodata", "-", "--"])
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return false;
    }

    /// <summary>The decimal mark of a number such as 1,234.5, which leaves no doubt.</summary>
    public static char? MarkShownBy(ReadOnlySpan<char> cell) =>
        cell.Contains('.') && cell.Contains(',') && LooksNumeric(cell) ? cell[cell.LastIndexOfAny('.', ',')] : null;

    public double Read(ReadOnlySpan<char> cell, LineReader line)
    {
        if (cell.Length > LongestNumber)
            throw NotANumber(cell, line);
        int length = 0;
        for (int i = 0; i < cell.Length; i++)
        {
            char c = cell[i];
            if (char.IsAsciiDigit(c))
                plain[length++] = c;
            else if (!IsThousandsSeparator(c))
                plain[length++] = c is '.' or ',' ? Mark(cell, i, line) : PlainForm(c);
            else if (!GroupsThousands(cell, i))
                throw NotANumber(cell, line);
        }
        ReadOnlySpan<char> number = plain.AsSpan(0, length);
        bool parsed = double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return parsed && double.IsFinite(value) ? value : throw NotANumber(cell, line);
    }

    /// <summary>Refuses the table if all its numbers have left the mark in doubt.</summary>
    public void Finish()
    {
        if (markIsCertain || first is null)
            return;

        // A file with semicolons between its cells usually has decimal commas, and any other file decimal points.
        char usualMark = separator == ';' ? ',' : '.';
        (char mark, string cell, SourceLocation where) = first.Value;
        if (mark != usualMark)
        {
            throw new ProblemException(where,
                $"'{cell}' is ambiguous: '{mark}' may be its decimal mark, or may group thousands, and no other number tells.",
                StateTheMark);
        }
    }

    private static bool IsGrouping(char c) => Glyphs.IsSpace(c) || c is '\'' or '’';

    // Fortran writes the exponent of a double with a d.
    private static char PlainForm(char c) => c switch
    {
        'd' or 'D' => 'e',
        _ => Glyphs.IsMinus(c) ? '-' : c,
    };

    private bool IsThousandsSeparator(char c) => c is '.' or ',' ? statedMark is not null && c != statedMark : IsGrouping(c);

    /// <summary>Whether the character stands between one to three digits and exactly three.</summary>
    private static bool GroupsThousands(ReadOnlySpan<char> cell, int at)
    {
        int digitsBefore = at - 1 - cell[..at].LastIndexOfAnyExceptInRange('0', '9');
        int digitsAfter = cell[(at + 1)..].IndexOfAnyExceptInRange('0', '9');
        if (digitsAfter < 0)
            digitsAfter = cell.Length - at - 1;
        if (digitsAfter != 3)
            return false;
        bool isFirstGroup = !cell[..(at - digitsBefore)].ContainsAnyInRange('0', '9');
        return isFirstGroup ? digitsBefore is >= 1 and <= 3 && cell[at - digitsBefore] != '0' : digitsBefore == 3;
    }

    private char Mark(ReadOnlySpan<char> cell, int at, LineReader line)
    {
        if (statedMark is not null)
            return '.';
        first ??= (cell[at], cell.ToString(), line.Where);
        if (first.Value.Mark != cell[at])
        {
            throw new ProblemException(line.Where,
                $"The table has both points and commas: {Spelling.Quote(cell)} here, and {Spelling.Quote(first.Value.Cell)}.",
                $"Use one decimal mark throughout. If the other groups thousands: {StateTheMark}");
        }
        markIsCertain = markIsCertain || !mayGroup || !GroupsThousands(cell, at) || cell.ContainsAny('e', 'E');
        return '.';
    }

    private static ProblemException NotANumber(ReadOnlySpan<char> cell, LineReader line) => new(line.Where,
        cell.IsEmpty ? "This row has an empty cell where a number is needed." : $"{Spelling.Quote(cell)} is not a number.",
        "Give a plain number with no unit, remove the row, or start it with #.");
}
