namespace Adrift.Expressions.Syntax;

/// <summary>The names that a problem defines, which tell a quotient du/dt from a derivative, and warnings about them.</summary>
/// <param name="axes">The axes' names, which may stand in subscripts.</param>
internal sealed class Vocabulary(IReadOnlyList<string>? axes = null)
{
    private readonly HashSet<string> names = [];
    private readonly List<string> warnings = [];

    public IReadOnlyList<string> Warnings => warnings;

    public void Add(string name) => names.Add(name);

    public bool HasExactly(string word) => names.Contains(word);

    /// <summary>Whether a word is a name, with or without subscripts after it.</summary>
    public bool Has(string word)
    {
        while (!names.Contains(word))
        {
            int underscore = word.LastIndexOf('_');
            if (underscore < 1 || LettersOf(word.AsSpan(underscore + 1)) is null)
                return false;
            word = word[..underscore];
        }
        return true;
    }

    /// <summary>
    /// The letter that stands for an axis in <see cref="LettersOf"/>: its name, or its number if that is longer.
    /// </summary>
    public char LetterOf(int axis) => axes![axis] is [char only] ? only : (char)('0' + axis);

    /// <summary>One letter for each derivative that a subscript names; null if it is no subscript.</summary>
    public string? LettersOf(ReadOnlySpan<char> subscript)
    {
        string letters = "";
        while (FirstLetter(ref subscript) is { } letter)
            letters += letter;
        return subscript.IsEmpty && letters.Length > 0 ? letters : null;
    }

    /// <summary>The subscript that some letters stand for.</summary>
    public string Spell(string letters)
    {
        string subscript = "";
        foreach (char letter in letters)
            subscript += char.IsAsciiDigit(letter) ? axes![letter - '0'] : letter;
        return subscript;
    }

    /// <summary>
    /// Takes the longest variable's name from the start of a text. x, y, z and r count even where they are no axes.
    /// </summary>
    public char? FirstLetter(ref ReadOnlySpan<char> text)
    {
        int length = text is ['x' or 'y' or 'z' or 'r' or 't' or 'n', ..] ? 1 : 0;
        char? letter = length > 0 ? text[0] : null;
        for (int axis = 0; axis < axes?.Count; axis++)
        {
            if (axes[axis].Length <= length || !text.StartsWith(axes[axis], StringComparison.Ordinal))
                continue;
            length = axes[axis].Length;
            letter = LetterOf(axis);
        }
        text = text[length..];
        return letter;
    }

    public void Warn(string sentence)
    {
        const int Most = 20;
        if (warnings.Count < Most && !warnings.Contains(sentence))
            warnings.Add(sentence);
    }
}
