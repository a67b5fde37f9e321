using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>The names that a problem's formulas may use.</summary>
internal sealed class Scope
{
    // Longer runs of letters after a name cannot be a derivative, and looking at them all would take quadratic time.
    private const int LongestSubscript = 100;

    private readonly Dictionary<string, Quantity?> values = [];
    private readonly List<string> fields = [];
    private readonly HashSet<int> secondOrder = [];

    public Scope(Geometry geometry, IReadOnlyList<string> axes, bool runsBackward = false)
    {
        Geometry = geometry;
        Axes = axes;
        Vocabulary = new Vocabulary(axes);
        RunsBackward = runsBackward;
        values["t"] = runsBackward ? -Time.Now : Time.Now;
        values["pi"] = values["π"] = (Expr)Math.PI;
        for (int axis = 0; axis < axes.Count; axis++)
            values[axes[axis]] = new Coordinate(axis);
    }

    public Geometry Geometry { get; }

    public IReadOnlyList<string> Axes { get; }

    /// <inheritdoc cref="TimeModel.RunsBackward"/>
    public bool RunsBackward { get; }

    /// <summary>The names of the domain's shapes.</summary>
    public IReadOnlyList<string> Shapes { get; init; } = [];

    public IReadOnlyList<string> Fields => fields;

    public List<SplitEquation> SplitEquations { get; } = [];

    /// <summary>Each interface's name, or null.</summary>
    public List<string?> Interfaces { get; } = [];

    /// <summary>The tables, and the functions given in code.</summary>
    public Dictionary<string, UserFunction> Functions { get; } = [];

    /// <summary>The parameters that the file gives as plain numbers.</summary>
    public HashSet<string> Numbers { get; } = [];

    public IEnumerable<string> Names => values.Keys;

    /// <summary>Every name that the problem gives a value, known before any formula is parsed.</summary>
    public Vocabulary Vocabulary { get; }

    public Budget Budget { get; } = new();

    public HeldScalars Held { get; } = new();

    /// <summary>The fields of which some formula takes the flux.</summary>
    public HashSet<int> FieldsWithFlux { get; } = [];

    public Cumulatives Cumulatives => field ??= new Cumulatives(this);

    /// <summary>A name's value; null for an unknown name, and for a parameter that is not bound yet.</summary>
    public Quantity? this[string name]
    {
        get => values.GetValueOrDefault(name);
        set => values[name] = value;
    }

    public bool IsDeclared(string name) => values.ContainsKey(name);

    /// <summary>The index of a field or a scalar, or -1.</summary>
    public int FieldOf(string name)
    {
        int index = this[name]?.OnlyPart switch
        {
            FieldValue value => value.Field,
            ScalarValue scalar => scalar.Field,
            _ => -1,
        };
        return index >= 0 && index < fields.Count && fields[index] == name ? index : -1;
    }

    public bool IsScalar(int field) => this[fields[field]]?.OnlyPart is ScalarValue;

    /// <summary>The field that an entry's key or text names.</summary>
    public int RequireField(string name, SourceLocation where)
    {
        int field = FieldOf(name);
        if (field >= 0)
            return field;
        if (name is [.. var stem, '_', 't'] && FieldOf(stem) >= 0)
        {
            throw new ProblemException(where, $"{name} is not an unknown, because no equation has {stem}_tt.",
                $"Remove it: the equation for {stem} gives its rate.");
        }
        throw new ProblemException(where, $"{Spelling.Quote(name)} is not a field: no equation is for it.",
            Spelling.Suggest(name, fields));
    }

    /// <summary>The axis that one of <see cref="Vocabulary.LettersOf"/> stands for, or -1.</summary>
    public int AxisOf(char letter)
    {
        for (int axis = 0; axis < Axes.Count; axis++)
        {
            if (Vocabulary.LetterOf(axis) == letter)
                return axis;
        }
        return -1;
    }

    /// <summary>Whether a text is a subscript of the time, the normal and the axes that the domain has.</summary>
    public bool IsSubscript(ReadOnlySpan<char> text) =>
        Vocabulary.LettersOf(text)?.All(letter => letter is 't' or 'n' || AxisOf(letter) >= 0) == true;

    /// <summary>Reserves a name for a parameter or a table.</summary>
    public void Declare(Entry entry, bool isFunction)
    {
        string name = entry.Name;
        if (isFunction && Array.IndexOf(Builtins.Reserved, name) >= 0)
            throw entry.KeyFault($"'{name}' is a built-in function.", "Choose another name.");
        if (!Glyphs.IsName(name) || name is "and" or "or" or "not")
            throw entry.KeyFault($"{Spelling.Quote(name)} cannot be a name.", "Use letters, digits and _, with a letter first.");
        if (name == "t" || Axes.Contains(name))
        {
            throw entry.KeyFault($"'{name}' already stands for {(name == "t" ? "the time" : "a coordinate")}.",
                "Choose another name.");
        }
        if (IsDeclared(name) && name is not ("pi" or "π"))
            throw entry.KeyFault($"'{name}' is both a parameter and a table.", "Rename one of them.");
        values[name] = null;
    }

    public void AddField(string name, bool isScalar = false)
    {
        Expr value = isScalar ? new ScalarValue(fields.Count) : new FieldValue(fields.Count);
        values[name] = value;
        fields.Add(name);
    }

    /// <summary>Makes the rate of the last unknown an unknown too, as u_tt and u_xxt need.</summary>
    public void AddRate()
    {
        secondOrder.Add(fields.Count - 1);
        AddField(fields[^1] + "_t", IsScalar(fields.Count - 1));
    }

    /// <summary>The unknown that is another's rate; -1 if that one's equation is not of second order in time.</summary>
    public int RateOf(int unknown) => secondOrder.Contains(unknown) ? unknown + 1 : -1;

    /// <summary>Parts a word into the longest declared name that starts it and the derivative letters after that.</summary>
    public (string Name, string Letters)? Split(string word)
    {
        string letters = "";
        while (!IsDeclared(word))
        {
            int bar = word.LastIndexOf('_');
            if (bar < 1 || Vocabulary.LettersOf(word.AsSpan(bar + 1)) is null || letters.Length > LongestSubscript)
                return null;
            letters = word[(bar + 1)..] + letters;
            word = word[..bar];
        }
        return (word, letters);
    }
}

/// <summary>A function that a problem brings with it, and the number of its arguments.</summary>
internal sealed record UserFunction(ExternalFunction Function, int Arity);
