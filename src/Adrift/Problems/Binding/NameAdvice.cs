using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Guesses what a name was meant to be.</summary>
internal static class NameAdvice
{
    public static SyntaxException UnknownName(Scope scope, Token name) =>
        new(name.Offset, $"The name {Spelling.Quote(name.Text)} is not known.", ForName(scope, name.Text));

    /// <summary>A field that is written with its arguments, as in u(0, t).</summary>
    public static SyntaxException FieldWithArguments(Token name) => new(name.Offset,
        $"'{name.Text}' takes no arguments: where a formula stands says where it holds.",
        $"Write {name.Text} alone: x_min = \"{name.Text} = 0\" under [boundary] is a condition on a side, "
        + $"and the values at the start go under [initial]. Its value at a point is at({name.Text}, …).");

    /// <summary>The top of a rate that is not read, as in Du/Dt, δu/δt or du(x, t)/dt.</summary>
    public static SyntaxException? OtherRate(Token word, Predicate<string> isField)
    {
        if (word.Text is not ['D' or 'd' or 'δ' or 'Δ', .. var field] || !isField(field))
            return null;
        return new(word.Offset, $"This equation has no time derivative of a field, and '{word.Text}' does not start one.",
            word.Text[0] == 'D'
                ? $"Write a material derivative out, as in {field}_t + dot(v, grad({field}))."
                : $"Write it as {field}_t or d{field}/dt.");
    }

    /// <summary>A word such as ut, u_T, dudt or udot, where u is a field.</summary>
    public static SyntaxException? MistypedRate(Token word, Predicate<string> isField)
    {
        string text = word.Text;
        string[] endings = ["t", "tt", "T", "_T", "dt", "_dt", "dot", "_dot", "_time", "_tau", "prime", "_prime"];
        foreach (string ending in endings)
        {
            string stem = text.EndsWith(ending, StringComparison.Ordinal) ? text[..^ending.Length] : "";
            string field = stem is ['d', _, ..] && !isField(stem) ? stem[1..] : stem;
            if (isField(field))
            {
                return new(word.Offset, $"This equation has no time derivative of a field, and the name '{text}' is not known.",
                    $"For a derivative, write {field}_{(ending == "tt" ? "tt" : "t")}.");
            }
        }
        return OtherRate(word, isField);
    }

    /// <summary>Warns of each name, such as u_x beside a field u, that takes the place of a derivative.</summary>
    public static void WarnOfHiddenDerivatives(Scope scope)
    {
        foreach (string name in scope.Names)
        {
            int bar = name.LastIndexOf('_');
            if (bar < 1 || scope.FieldOf(name[..bar]) < 0 || scope.RateOf(scope.FieldOf(name) - 1) >= 0)
                continue;
            string field = name[..bar];
            string letters = name[(bar + 1)..];
            if (scope.IsSubscript(letters))
            {
                scope.Vocabulary.Warn($"{name} is defined, so it is not the derivative of the field {field}. "
                    + $"Rename it, or write ({field})_{letters} where the derivative is meant.");
            }
        }
    }

    public static SyntaxException UnknownFunction(Scope scope, Token name, Quantity[] arguments)
    {
        bool isPoint = arguments.Length > 1 || arguments is [{ OnlyPart: Constant or Coordinate or Time }];
        if (isPoint && scope.Split(name.Text) is var (stem, _) && scope.FieldOf(stem) >= 0)
            return FieldWithArguments(name);
        if (scope.Split(name.Text) is not null)
        {
            return new(name.Offset, $"'{name.Text}' is not a function.",
                $"For a product, write {name.Text}*(…); for its value, write {name.Text} alone.");
        }
        string? near = Spelling.Nearest(name.Text, [.. Builtins.Names, .. scope.Functions.Keys]);
        return new(name.Offset, $"The function {Spelling.Quote(name.Text)} is not known.",
            Idioms.Equivalent(name.Text.ToLowerInvariant()) is { } equivalent ? $"Write {equivalent}."
            : near is not null ? $"Did you mean '{near}'?"
            : $"The functions are {string.Join(' ', Builtins.Names)}, and those in [tables].");
    }

    private static string ForName(Scope scope, string word)
    {
        int bar = word.LastIndexOf('_');
        if (Array.IndexOf(Builtins.Names, word) >= 0)
            return $"{word} is a function: write {word}(…).";
        if (Spelling.Nearest(word, scope.Names) is { } near)
            return $"Did you mean '{near}'?";
        if (bar > 0 && scope.IsSubscript(word.AsSpan(bar + 1)) && Spelling.Nearest(word[..bar], scope.Names) is { } stem)
            return $"Did you mean '{stem}{word[bar..]}'?";
        for (int cut = 1; cut < Math.Min(word.Length, 32); cut++)
        {
            string left = word[..cut];
            string right = word[cut..];
            if (scope.FieldOf(left) >= 0 && scope.IsSubscript(right))
                return $"For a derivative, write {left}_{right}.";
            if (scope.Split(left) is not null && scope.Split(right) is not null)
                return $"For a product, write {left}*{right}.";
            if (Array.IndexOf(Builtins.Names, left) >= 0 && scope.Split(right) is not null)
                return $"Put the argument in brackets: {left}({right}).";
        }
        return word switch
        {
            "e" => "Write exp(x) for a power of e, or define it in [parameters].",
            "h" => "Define it in [parameters]. As the grid's spacing, it can stand only in solver.step itself.",
            "x" or "y" or "z" or "r" when scope.Axes.Count == 0 => "A problem without a [domain] has no coordinates.",
            ['d', ..] when scope.Axes.Count == 0 && scope.FieldOf(word[1..]) >= 0 => $"Write the rate as {word[1..]}_t.",
            "x" or "y" or "z" or "r" => $"The domain has only {Wording.List(scope.Axes)}.",
            ['d', ..] when scope.FieldOf(word[1..]) >= 0 =>
                $"Write derivatives as {word[1..]}_t and {word[1..]}_{scope.Axes[0]}.",
            ['Δ', ..] when scope.FieldOf(word[1..]) >= 0 => $"Write laplace({word[1..]}).",
            _ => "Define it in [parameters] or, if it is a field, give it an equation.",
        };
    }
}
