using System.Globalization;

namespace Adrift.Expressions.Syntax;

/// <summary>The characters that come along when a formula is pasted from a typeset page.</summary>
internal static class Glyphs
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    /// <summary>Any kind of space, with the marks that have no width.</summary>
    public static bool IsSpace(char c) => char.IsWhiteSpace(c) || c is '\u200B' or '\u200E' or '\u200F' or '\u2060' or '\uFEFF';

    public static bool IsMinus(char c) => c is '-' or '−' or '–' or '—' or '‐' or '‑' or '‒' or '﹣' or '－';

    public static bool IsCurlyQuote(char c) => c is '“' or '”' or '„' or '‘' or '’' or '«' or '»';

    public static bool StartsName(char c) => char.IsLetter(c) || c == '∆';

    public static bool ContinuesName(char c) =>
        StartsName(c) || char.IsAsciiDigit(c) || c is '_' or (>= '₀' and <= '₉')
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    /// <summary>The digit that a superscript shows, or -1.</summary>
    public static int Superscript(char c) => Superscripts.IndexOf(c, StringComparison.Ordinal);

    public static bool IsName(string text)
    {
        foreach (char c in text)
        {
            if (!ContinuesName(c))
                return false;
        }
        return text.Length > 0 && StartsName(text[0]);
    }

    /// <summary>One spelling for letters that look the same, whether their accents are composed or not.</summary>
    public static string Canonical(string name) => Nfc.Of(WithGreekLetters(name));

    /// <summary>With Greek letters for the signs of micro, ohm and increment.</summary>
    public static string WithGreekLetters(string name) =>
        name.Replace('\u00B5', '\u03BC').Replace('\u2126', '\u03A9').Replace('\u2206', '\u0394');

    /// <summary>A character as a message shows it, with its code if it might be mistaken or not be seen.</summary>
    public static string Describe(char c)
    {
        string code = "U+" + ((int)c).ToString("X4", CultureInfo.InvariantCulture);
        if (char.IsControl(c) || char.IsSurrogate(c))
            return code;
        return char.IsAscii(c) ? $"'{c}'" : $"'{c}' ({code})";
    }
}
