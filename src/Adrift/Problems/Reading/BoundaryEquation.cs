using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>A boundary condition as written, before it is known which side it is on and which field it is for.</summary>
/// <param name="Entry">Its text and place.</param>
/// <param name="Residual">Left side less right side; for <c>outflow(u)</c>, the field.</param>
/// <param name="IsOutflow">Whether it is <c>outflow(u)</c>.</param>
/// <param name="Mentioned">The names in it, from left to right.</param>
/// <param name="Applies">What follows its <c>where</c>; null if it has none.</param>
internal sealed record BoundaryEquation(Entry Entry, Expr Residual, bool IsOutflow, List<string> Mentioned, Expr? Applies)
{
    private const string Keyword = "where";

    public static BoundaryEquation Read(Entry entry, Formulas formulas)
    {
        Scope scope = formulas.Scope;
        string text = entry.AsText($"{scope.Fields[0]} = 0");
        int keyword = Formulas.At(entry, () => FindKeyword(text));
        text = keyword < 0 ? text : text[..keyword];
        EquationSyntax syntax = Formulas.At(entry, () => Parser.Equation(text, scope.Vocabulary));
        Expr? applies = keyword < 0 ? null : ReadWhere(entry, keyword, formulas);
        if (syntax is { Right: null, Left: [var name, { Operation: Operation.Call, Token.Text: "outflow" }] })
        {
            int field = scope.RequireField(name.Token.Text, entry.Inside(name.Token.Offset));
            return new(entry, new FieldValue(field), true, [], applies);
        }
        if (syntax.Right is null
            && text.Trim().ToLowerInvariant() is "periodic" or "outflow" or "neumann" or "dirichlet" or "insulated")
        {
            throw entry.Fault($"'{text.Trim()}' is not a condition.",
                $"Write an equation such as \"{scope.Fields[0]} = 0\" or "
                + $"\"{scope.Fields[0]}_n = 0\", or \"outflow({scope.Fields[0]})\". An axis is made periodic in [domain].");
        }

        Expr residual = formulas.Check(entry, formulas.Expand(entry, formulas.Residual(entry, syntax)), ~Dependence.None);
        var mentioned = new List<string>();
        foreach (Instruction step in syntax.Left.Concat(syntax.Right!))
        {
            if (step.Operation == Operation.Name && scope.Split(step.Token.Text) is var (word, _) && scope.FieldOf(word) >= 0)
                mentioned.Add(word);
        }
        return new(entry, residual, false, mentioned, applies);
    }

    /// <summary>The condition on one side, with the fields that it could be solved for, the likeliest first.</summary>
    public Claim On(BoundarySide side, Scope scope)
    {
        if (IsOutflow)
            return new Claim(Entry, ConditionKind.Outflow, Residual, [Residual], Applies);
        Expr? residual = side.Box is { } box ? OnBox(box) : OnEdge(scope.Axes.Count);
        if (residual is null)
            return new Claim(Entry, ConditionKind.Gradient, Residual, [], Applies);
        List<Expr> nodes = Traversal.Nodes([residual], node => node is not Derivative);
        Formulas.At(Entry, () => scope.Budget.Spend(nodes.Count));
        int order = 1;
        foreach (Expr node in nodes)
            order = Math.Max(order, side.OrderAcross(node));
        ConditionKind kind = residual.Has(Dependence.Rate) ? ConditionKind.Dynamic
            : nodes.Exists(node => node is OutwardFlux) ? ConditionKind.Flux
            : !residual.Has(Dependence.Derivative) ? ConditionKind.Value
            : order == 1 ? ConditionKind.Gradient
            : order == 2 ? ConditionKind.SecondDerivative
            : ConditionKind.ThirdDerivative;
        List<Expr> unknowns = nodes.FindAll(node => kind switch
        {
            ConditionKind.Dynamic => node is FieldRate,
            ConditionKind.Flux => node is OutwardFlux,
            ConditionKind.Value => node is FieldValue,
            _ => side.OrderAcross(node) == order,
        });
        if (unknowns.Count > 1)
            unknowns = [.. unknowns.OrderBy(unknown => (uint)Mentioned.IndexOf(scope.Fields[Claim.FieldOf(unknown)]))];
        return new Claim(Entry, kind, residual, unknowns, Applies);
    }

    // No formula has a name straight after a value, so a parameter may still be called where.
    private static int FindKeyword(string text)
    {
        if (!text.Contains(Keyword, StringComparison.Ordinal))
            return -1;
        List<Token> tokens = Lexer.Read(text);
        for (int i = 1; i < tokens.Count; i++)
        {
            if (tokens[i].Text == Keyword && tokens[i - 1].Kind
                is TokenKind.Number or TokenKind.Name or TokenKind.Subscript or TokenKind.Close or TokenKind.CloseVector)
            {
                return tokens[i].Offset;
            }
        }
        return -1;
    }

    private static Expr ReadWhere(Entry entry, int keyword, Formulas formulas)
    {
        int start = keyword + Keyword.Length;
        string text = entry.Text[start..];
        const string Remedy = "Write a comparison, as in where t < 1.";
        if (string.IsNullOrWhiteSpace(text))
            throw new ProblemException(entry.Inside(keyword), "Nothing follows this 'where'.", Remedy);

        // The blanks keep a fault's place in the line.
        Entry test = entry with { Text = new string(' ', start) + text };
        Expr applies = formulas.Scalar(test, Formulas.Pointwise | Dependence.Nonlocal | Dependence.Derivative).Value;
        if (applies is Call call && call.Function.IsCondition())
            return applies;
        if (applies.Has(Dependence.Varying) && applies is not Call { Function: Function.If })
        {
            throw new ProblemException(entry.Inside(keyword),
                $"{Spelling.Quote(text.Trim())} is a number, not a condition.", Remedy);
        }
        return Call.Of(Function.And, 1, applies);
    }

    private Expr OnBox(Side side) => Residual.Replace(node => node switch
    {
        Normal normal => normal.Axis == side.Axis ? side.Outward : Expr.Zero,
        _ => node.Has(Dependence.Edge) ? null : node,
    });

    /// <summary>The residual with a derivative along the first axis for each normal one; null if it has any other.</summary>
    private Expr? OnEdge(int dimensions)
    {
        if (Residual.Find<Derivative>().Any(derivative => derivative.Operand is not FieldValue))
            return null;

        // The normal derivative may be put down to any one axis, and only if nothing else is used does that make no difference.
        Expr? residual = null;
        for (int axis = 0; axis < dimensions; axis++)
        {
            Expr next = Residual.Replace(node => node is not Derivative slope ? null
                : slope.Axis == axis ? Derivative.Of(0, slope.Operand) / new Normal(axis)
                : Expr.Zero);
            if (residual is not null && !next.Equals(residual))
                return null;
            residual = next;
        }
        return residual;
    }
}

/// <summary>A condition on one side: an equation, the quantities of one kind that it might fix, and its <c>where</c>.</summary>
internal sealed record Claim(Entry Entry, ConditionKind Kind, Expr Residual, List<Expr> Unknowns, Expr? Applies)
{
    /// <summary>The fields whose conditions of the same kind must be solved together with it.</summary>
    public List<int> Fields { get; } = Unknowns.ConvertAll(FieldOf);

    public static int FieldOf(Expr unknown) => unknown switch
    {
        FieldValue value => value.Field,
        FieldRate rate => rate.Field,
        OutwardFlux flux => flux.Field,
        _ => FieldOf(unknown.Operands[0]),
    };
}
