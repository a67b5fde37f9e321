using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Messages;
using static Adrift.Problems.Arithmetic;

namespace Adrift.Problems;

/// <summary>Gives a parsed formula its meaning: runs its instructions on a stack, with the names of a scope.</summary>
internal sealed class Binder
{
    private readonly Builtins builtins;

    public Binder(Scope scope)
    {
        Scope = scope;
        Differentiator = new Differentiator(scope);
        builtins = new Builtins(scope, Differentiator);
    }

    public Scope Scope { get; }

    public Differentiator Differentiator { get; }

    /// <summary>
    /// Binds a formula. With <paramref name="withSpacing"/>, h is the grid's spacing whatever else has that name.
    /// </summary>
    public Quantity Bind(IReadOnlyList<Instruction> code, bool withSpacing = false)
    {
        var stack = new Stack<Quantity>();
        for (int next = 1; next <= code.Count; next++)
        {
            Instruction step = code[next - 1];
            Quantity[] operands = step.Count == 0 ? [] : new Quantity[step.Count];
            for (int i = operands.Length - 1; i >= 0; i--)
                operands[i] = stack.Pop();
            if (withSpacing && step is { Operation: Operation.Name, Token.Text: "h" })
                stack.Push(SolverSettings.Spacing);
            else if (step.Operation == Operation.Name && next < code.Count && NumberCalls.TakesBoundary(code[next], Scope))
                stack.Push(new BoundaryName(step.Token));
            else
                stack.Push(Accumulation.Of(step, operands, Scope.Budget) ?? RunWithinBudget(step, operands));
        }
        return stack.Pop();
    }

    private Quantity RunWithinBudget(Instruction step, Quantity[] operands)
    {
        foreach (Quantity operand in operands)
        {
            Scope.Budget.Spend(operand.Parts.Length - 1, step.Token.Offset);
            foreach (Expr part in operand.Parts)
                Scope.Budget.Spend(Accumulation.Copies(step, part), step.Token.Offset);
        }
        Quantity result = Run(step, operands);
        foreach (Expr part in result is Accumulation ? [] : result.Parts)
            Budget.CheckSize(part, step.Token.Offset);
        return result;
    }

    private Quantity Run(Instruction step, Quantity[] operands) => step.Operation switch
    {
        Operation.Number => (Expr)step.Token.Value,
        Operation.Name => Lookup(step.Token),
        Operation.Call => builtins.Apply(step.Token, operands),
        Operation.Vector => Vector(operands, step.Token),
        Operation.Subscript => Differentiate(operands[0], step.Token.Text.Replace("_", "", StringComparison.Ordinal), step.Token),
        Operation.Label => new NamedArgument(step.Token, operands[0]),
        Operation.Negate => operands[0].Map(part => -part),
        Operation.Not => Call.Of(Function.Not, Scalar(operands[0], step.Token)),
        Operation.Power => Reduce(Function.Pow, operands, step.Token),
        Operation.Sum => Add(operands, step.Between!),
        Operation.Product => Multiply(operands, step.Between!),
        Operation.Comparison => Compare(operands, step.Between!, Scope.Held),
        _ => Reduce(step.Operation == Operation.And ? Function.And : Function.Or, operands, step.Token),
    };

    private Quantity Lookup(Token word)
    {
        (string name, string letters) = Scope.Split(word.Text) ?? throw NameAdvice.UnknownName(Scope, word);
        Quantity value = Scope[name] ?? throw new SyntaxException(word.Offset, $"'{name}' is a table, and needs an argument.",
            $"Write it as in {name}({(Scope.Axes is [var first, ..] ? first : "t")}).");
        if (letters.Length == 0)
            return value;

        // A forgotten k_r beside a constant k would otherwise be read, quietly, as zero.
        return Scope.Numbers.Contains(name)
            ? throw new SyntaxException(word.Offset,
                $"The name '{word.Text}' is not known, and as a derivative of the number {name} it would be zero.",
                $"Define {word.Text} in [parameters], or write ({name})_{letters} if the derivative is meant.")
            : Differentiate(value, letters, word);
    }

    private Expr WithSignOf(string letters, Expr derivative) =>
        Scope.RunsBackward && letters.AsSpan().Count('t') % 2 == 1 ? -derivative : derivative;

    private Quantity Differentiate(Quantity operand, string subscript, Token token) =>
        Scope.Vocabulary.LettersOf(subscript) is { } letters
            ? operand.Map(part => WithSignOf(letters, Differentiator.By(letters, part, token.Offset)))
            : throw new SyntaxException(token.Offset, $"{Spelling.Quote(token.Text)} is not a derivative.",
                $"A subscript is made of the letters {Wording.List([.. Scope.Axes, "t", "n"])}.");
}
