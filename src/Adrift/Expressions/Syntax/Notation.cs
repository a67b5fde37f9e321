namespace Adrift.Expressions.Syntax;

/// <summary>A derivative as a book prints it, found among a formula's tokens.</summary>
/// <param name="End">The token after it.</param>
internal abstract record Printed(int End);

/// <summary>du/dx: the word u_x, or the word u and a step that differentiates it.</summary>
internal sealed record PrintedWord(Token Word, Instruction? Step, int End) : Printed(End);

/// <summary>∂(k*u)/∂x, whose operand starts at a token inside it.</summary>
internal sealed record PrintedQuotient(int Operand, Instruction Step, int End) : Printed(End);

/// <summary>d/dx, ∂_x or ∇, which acts on what follows.</summary>
/// <param name="Steps">What to do to the operand.</param>
/// <param name="MayTakeProduct">Whether books let it act on a whole product, as in ∇·D∇u.</param>
/// <param name="End">The first token of the operand.</param>
internal sealed record PrintedOperator(Instruction[] Steps, bool MayTakeProduct, int End) : Printed(End);

/// <summary>Recognises Leibniz's derivatives and ∇. Where a problem defines du and dt, du/dt stays their quotient.</summary>
internal sealed class Notation(List<Token> tokens, Vocabulary names)
{
    /// <summary>The derivative that starts at a token, if one does.</summary>
    public Printed? At(int start) => tokens[start] switch
    {
        { Kind: TokenKind.Nabla } => Nabla(start),
        { Kind: TokenKind.Partial } => Subscripted(start) ?? Leibniz(start) ?? throw StrayPartial(tokens[start]),
        { Kind: TokenKind.Name, Text: ['d', ..] } => Leibniz(start),
        { Kind: TokenKind.Open } when tokens[start + 1] is { Kind: TokenKind.Partial } or { Text: "d" or "d2" } =>
            Leibniz(start + 1, isBracketed: true),
        _ => null,
    };

    private static SyntaxException StrayPartial(Token partial) => new(partial.Offset,
        "This ∂ does not start a derivative.", "Write it as in ∂u/∂x, ∂²u/∂x∂y, ∂/∂x(k*∂u/∂x) or u_x.");

    private Instruction Subscript(Token place, string letters) =>
        new(Operation.Subscript, new Token(TokenKind.Subscript, place.Offset, "_" + names.Spell(letters)), 1);

    private static bool IsOrder(Token number) => number.Kind == TokenKind.Number && number.Value is >= 1 and <= 9
        && double.IsInteger(number.Value);

    private bool Is(int at, TokenKind kind) => at < tokens.Count && tokens[at].Kind == kind;

    private bool StartsOperand(int at) =>
        tokens[at].Kind is TokenKind.Name or TokenKind.Open or TokenKind.OpenVector or TokenKind.Partial or TokenKind.Nabla;

    /// <summary>The ² after a d, a ∂ or a ∇. Text that is copied from a PDF has it as a plain digit.</summary>
    private int Order(ref int at)
    {
        int number = Is(at, TokenKind.Power) ? at + 1 : at;
        if (!IsOrder(tokens[number]))
            return 1;
        at = number + 1;
        return (int)tokens[number].Value;
    }

    private PrintedOperator Nabla(int start)
    {
        Token nabla = tokens[start];
        int at = start + 1;
        int order = Order(ref at);
        bool isDivergence = order == 1 && Is(at, TokenKind.Dot);
        if (isDivergence)
            at++;
        if (order is not (1 or 2 or 4) || !StartsOperand(at))
        {
            throw new SyntaxException(nabla.Offset, "This ∇ is not a gradient, a divergence or a Laplacian of what follows it.",
                Is(at, TokenKind.Close)
                    ? "Write (v·∇)u as v·∇u, or as dot(v, grad(u))."
                    : "Write it as in ∇u, ∇·(D∇u), ∇²u or ∇⁴u.");
        }
        string function = order == 1 ? "grad" : "laplace";
        if (isDivergence)
            function = "div";
        var step = new Instruction(Operation.Call, new Token(TokenKind.Name, nabla.Offset, function), 1);
        return new(order == 4 ? [step, step] : [step], isDivergence, at);
    }

    /// <summary>∂_x, ∂_xx or ∂_x².</summary>
    private PrintedOperator? Subscripted(int start)
    {
        if (!Is(start + 1, TokenKind.Subscript))
            return null;
        if (names.LettersOf(tokens[start + 1].Text.AsSpan(1)) is not { } letters)
            return null;
        int at = start + 2;
        if (letters.Length == 1 && Is(at, TokenKind.Power))
            letters = new string(letters[0], Order(ref at));
        return StartsOperand(at) ? new([Subscript(tokens[start], letters)], true, at) : null;
    }

    /// <summary>A quotient of differentials. Only an operator may be in brackets, as in (d/dx)(k*u).</summary>
    private Printed? Leibniz(int start, bool isBracketed = false)
    {
        if (NumeratorAt(start) is not { } above || !Is(above.End, TokenKind.Over))
            return null;
        if (DenominatorAt(above.End + 1, above.Order) is not { } below)
            return null;
        bool isOperator = above.Name is null && above.Operand is null;
        if (isBracketed && !(isOperator && Is(below.End, TokenKind.Close)))
            return null;
        int end = isBracketed ? below.End + 1 : below.End;
        if ((isOperator && !StartsOperand(end)) || !IsDerivative(tokens[start], above, below))
            return null;

        Token first = tokens[start];
        if (below.Letters.Length != above.Order || Is(below.End, TokenKind.Power))
        {
            throw new SyntaxException(first.Offset, "The orders above and below the line of this derivative differ.",
                "Write d^2u/dx^2 for a second derivative, and (du/dx)^2 for the square of a first.");
        }
        Instruction step = Subscript(first, below.Letters);
        if (isOperator)
            return new PrintedOperator([step], true, end);
        if (above.Name is null)
            return new PrintedQuotient(above.Operand!.Value, step, below.End);

        // A parameter may have taken the name u_x, and then this must be (u)_x.
        string word = above.Name + step.Token.Text;
        return names.HasExactly(word)
            ? new PrintedWord(new Token(TokenKind.Name, first.Offset, above.Name), step, below.End)
            : new PrintedWord(new Token(TokenKind.Name, first.Offset, word), null, below.End);
    }

    /// <summary>Tells a derivative that is written with a plain d from a quotient of names.</summary>
    private bool IsDerivative(Token first, Numerator above, Denominator below)
    {
        if (first.Kind == TokenKind.Partial || below.Word is null || (above.Name is not null && first.Text == "d"))
            return true;
        bool hasAbove = names.Has(first.Text);
        bool hasBelow = names.Has(below.Word);
        bool hasStem = above.Name is null || names.Has(above.Name);

        // dx/dt, as in a Courant number, would quietly be zero.
        if (!hasStem && above.Name != "n" && names.LettersOf(above.Name)?.Length == 1)
            return false;
        if (!hasAbove && !hasBelow)
            return true;
        if ((hasAbove && hasBelow) || !hasStem || below.Letters.Length != above.Order)
            return false;

        // Each equation needs its rate, and d/dx(…) is no quotient. Otherwise one of two definitions may have been forgotten.
        bool mayBeQuotient = above.Name is not null || (above.Operand is not null && hasAbove);
        if (mayBeQuotient && below.Letters != "t")
        {
            (string defined, string missing) = hasAbove ? (first.Text, below.Word) : (below.Word, first.Text);
            names.Warn($"{first.Text}{(above.Name is null ? "(…)" : "")}/{below.Word} is read as a derivative, "
                + $"although {defined} is defined. For a quotient, define {missing} too.");
        }
        return true;
    }

    private Numerator? NumeratorAt(int start)
    {
        int at = start + 1;
        if (tokens[start] is { Kind: TokenKind.Name, Text: ['d', _, ..] word })
        {
            // du, d2u, or d2 alone.
            bool hasOrder = word[1] is >= '2' and <= '9';
            string name = word[(hasOrder ? 2 : 1)..];
            int given = hasOrder ? word[1] - '0' : 1;
            if (name == "")
                return OperandAt(at, given);
            return Glyphs.IsName(name) ? new Numerator(given, name, null, at) : null;
        }
        int order = Order(ref at);
        return OperandAt(at, order);
    }

    private Numerator OperandAt(int at, int order)
    {
        if (Is(at, TokenKind.Name) && !Is(at + 1, TokenKind.Open))
            return new(order, tokens[at].Text, null, at + 1);
        int end = Is(at, TokenKind.Name) ? at + 1 : at;
        if (tokens[end].Kind is not (TokenKind.Open or TokenKind.OpenVector))
            return new(order, null, null, at);

        // The parser has checked that the brackets match.
        int depth = 0;
        do
        {
            depth += tokens[end].Kind switch
            {
                TokenKind.Open or TokenKind.OpenVector => 1,
                TokenKind.Close or TokenKind.CloseVector => -1,
                _ => 0,
            };
            end++;
        }
        while (depth > 0);
        return new(order, null, at, end);
    }

    /// <summary>dx, dx^2, dx2, dxdy, ∂x∂y or (dx*dy), read until it has as many letters as the order.</summary>
    private Denominator? DenominatorAt(int at, int order)
    {
        bool isBracketed = Is(at, TokenKind.Open);
        if (isBracketed)
            at++;
        string? word = Is(at, TokenKind.Name) ? tokens[at].Text : null;
        string letters = "";
        while (letters.Length < order && DifferentialAt(ref at) is { } more)
        {
            letters += more;
            if (isBracketed && Is(at, TokenKind.Times))
                at++;
        }
        if (letters == "" || (isBracketed && (!Is(at, TokenKind.Close) || Is(at - 1, TokenKind.Times))))
            return null;
        return new(letters, word, isBracketed ? at + 1 : at);
    }

    private string? DifferentialAt(ref int at)
    {
        int name = Is(at, TokenKind.Partial) ? at + 1 : at;
        if (!Is(name, TokenKind.Name))
            return null;
        ReadOnlySpan<char> rest = (name > at ? "d" : "") + tokens[name].Text;
        string letters = "";
        while (!rest.IsEmpty)
        {
            ReadOnlySpan<char> after = rest[1..];
            if (rest[0] != 'd' || names.FirstLetter(ref after) is not { } letter)
                return null;
            bool hasOrder = after is [>= '2' and <= '9', ..];
            letters += new string(letter, hasOrder ? after[0] - '0' : 1);
            rest = after[(hasOrder ? 1 : 0)..];
        }
        at = name + 1;
        return Is(at, TokenKind.Power) ? letters + new string(letters[^1], Order(ref at) - 1) : letters;
    }

    /// <summary>What stands above the line: with a name, with an operand at a token, or with neither, as in d/dx.</summary>
    private sealed record Numerator(int Order, string? Name, int? Operand, int End);

    /// <summary>What stands below the line: its variables, and its first word unless it starts with ∂.</summary>
    private sealed record Denominator(string Letters, string? Word, int End);
}
