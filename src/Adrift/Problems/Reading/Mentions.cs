using Adrift.Expressions.Syntax;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>Why a name in an equation may be an unknown, from the weakest reason to the strongest.</summary>
internal enum Evidence { None, UnderDerivative, Listed, Differentiated, Alone }

/// <param name="Name">A name that is no parameter, without its subscripts.</param>
/// <param name="Evidence">What its place says of it.</param>
/// <param name="TimeOrder">How many derivatives in time it stands under.</param>
/// <param name="SpaceOrder">How many in space.</param>
/// <param name="Offset">Where it stands in the equation; 0 if it comes through a parameter.</param>
internal sealed record Mention(string Name, Evidence Evidence, int TimeOrder, int SpaceOrder, int Offset);

/// <summary>Lists the names that an equation uses, also through its parameters, before any of them has a meaning.</summary>
/// <param name="formulas">The problem's formulas, with its parameters declared.</param>
/// <param name="parameters">The table of parameters.</param>
/// <param name="listed">The names in <c>scalars</c> and <c>[initial]</c>.</param>
internal sealed class Mentions(Formulas formulas, Entry? parameters, IReadOnlyList<string> listed)
{
    // Parameters may refer to one another in a circle, which is refused only later.
    private const int HighestTimeOrder = 3, HighestSpaceOrder = 5;
    private readonly Scope scope = formulas.Scope;

    public IReadOnlyList<string> Listed => listed;

    public List<Mention> In(EquationSyntax equation)
    {
        List<Mention> mentions = [];
        var met = new HashSet<(Entry, Place)>();
        var pending = new Queue<(IReadOnlyList<Instruction> Code, Place Whole, bool IsOwn)>();
        pending.Enqueue((equation.Left, new Place(equation.Left.Count == 1 ? Evidence.Alone : Evidence.None, 0), true));
        pending.Enqueue((equation.Right ?? [], new Place(Evidence.None, 0), true));
        while (pending.TryDequeue(out var formula))
        {
            Place[] places = Places(formula.Code, formula.Whole);
            for (int i = 0; i < places.Length; i++)
            {
                Token word = formula.Code[i].Token;
                bool isSide = i + 1 < places.Length && NumberCalls.TakesBoundary(formula.Code[i + 1], scope);
                if (formula.Code[i].Operation != Operation.Name || isSide)
                    continue;
                string name = StemOf(word.Text);
                Place place = name == word.Text ? places[i] : Under(word.Text[name.Length..], places[i]);
                if (parameters?[name] is { } parameter)
                {
                    place = place.Evidence == Evidence.Alone ? place with { Evidence = Evidence.None } : place;
                    if (met.Add((parameter, place)))
                        pending.Enqueue(([.. formulas.Instructions(parameter)], place, false));
                }
                else if (!scope.IsDeclared(name))
                {
                    bool isOnlyListed = place.Evidence < Evidence.Listed && listed.Contains(name);
                    Evidence evidence = isOnlyListed ? Evidence.Listed : place.Evidence;
                    mentions.Add(new Mention(name, evidence, place.TimeOrder, place.SpaceOrder, formula.IsOwn ? word.Offset : 0));
                }
            }
        }
        return mentions;
    }

    private static Place Under(int inTime, int inSpace, Place outer) => new(Evidence.Differentiated,
        Math.Min(outer.TimeOrder + inTime, HighestTimeOrder), Math.Min(outer.SpaceOrder + inSpace, HighestSpaceOrder));

    private Place Under(string subscript, Place outer)
    {
        string letters = string.Concat(subscript.Split('_').Select(part => scope.Vocabulary.LettersOf(part)));
        return Under(letters.Count('t'), letters.Length - letters.Count('t'), outer);
    }

    private Place[] Places(IReadOnlyList<Instruction> code, Place whole)
    {
        var places = new Place[code.Count];

        // Backwards, an operation comes before its operands.
        var operands = new Stack<Place>([whole]);
        for (int i = code.Count - 1; i >= 0; i--)
        {
            Place place = places[i] = operands.Pop();
            Place inner = code[i] switch
            {
                { Operation: Operation.Subscript } => Under(code[i].Token.Text, place),
                { Operation: Operation.Call, Token.Text: "grad" } => Under(0, 1, place),
                { Operation: Operation.Call, Token.Text: "laplace" } => Under(0, 2, place),
                { Operation: Operation.Call, Token.Text: "div" } =>
                    Under(0, 1, place) with { Evidence = Evidence.UnderDerivative },
                _ => place.Evidence == Evidence.None ? place : place with { Evidence = Evidence.UnderDerivative },
            };
            for (int operand = 0; operand < code[i].Count; operand++)
                operands.Push(inner);
        }
        return places;
    }

    /// <summary>A word without its derivatives. u_t is a derivative even if [initial] lists it beside u.</summary>
    private string StemOf(string word)
    {
        if (word is [.. var field, '_', 't'] && listed.Contains(field) && !scope.IsDeclared(word))
            return field;
        while (!scope.IsDeclared(word) && !listed.Contains(word))
        {
            int bar = word.LastIndexOf('_');
            if (bar < 1 || !scope.IsSubscript(word.AsSpan(bar + 1)))
                break;
            word = word[..bar];
        }
        return word;
    }

    private sealed record Place(Evidence Evidence, int TimeOrder, int SpaceOrder = 0);
}
