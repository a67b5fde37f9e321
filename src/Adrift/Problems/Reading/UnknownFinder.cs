using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Finds the unknowns that have no rate, from the text of the equations that have none.</summary>
/// <param name="formulas">The problem's formulas, with its parameters declared.</param>
/// <param name="parameters">The table of parameters, through which an equation may hold an unknown.</param>
/// <param name="listed">The names in <c>scalars</c> and <c>[initial]</c>.</param>
/// <param name="taken">The unknowns that have a rate.</param>
internal sealed class UnknownFinder(
    Formulas formulas, Entry? parameters, IReadOnlyList<string> listed, IReadOnlyCollection<string> taken)
{
    private readonly Scope scope = formulas.Scope;

    /// <summary>Why a name in an equation may be an unknown, from the weakest reason to the strongest.</summary>
    private enum Evidence { None, UnderDerivative, Listed, Differentiated, Alone }

    /// <summary>An unknown for each equation. Which is whose is a first guess, which <see cref="Pairing"/> settles.</summary>
    public string[] Find(IReadOnlyList<Entry> entries, IReadOnlyList<EquationSyntax> equations)
    {
        List<Mention>[] mentions = [.. equations.Select(MentionsIn)];
        List<string> unknowns = NamesWith(mentions, evidence => evidence >= Evidence.Listed);
        RefuseMistypedRates(entries, mentions, unknowns);
        if (unknowns.Count > equations.Count)
            throw TooManyUnknowns(entries, mentions, unknowns);

        // These may well be something else, so they count only where an equation would be left without an unknown.
        IEnumerable<string> spare = listed.Where(IsFree)
            .Concat(NamesWith(mentions, evidence => evidence == Evidence.UnderDerivative));
        unknowns.AddRange([.. spare.Except(unknowns).Take(equations.Count - unknowns.Count)]);

        var names = new string?[equations.Count];
        for (Evidence least = Evidence.Alone; least > Evidence.None; least--)
        {
            for (int i = 0; i < names.Length; i++)
                names[i] ??= Take(mentions[i].Where(mention => mention.Evidence >= least).Select(mention => mention.Name));
        }
        for (int i = 0; i < names.Length; i++)
            names[i] ??= Take(unknowns) ?? throw NoUnknown(entries[i], mentions[i]);
        return names!;

        string? Take(IEnumerable<string> wanted)
        {
            string? name = wanted.FirstOrDefault(unknowns.Contains);
            if (name is not null)
                unknowns.Remove(name);
            return name;
        }
    }

    private bool IsFree(string name) => !scope.IsDeclared(name) && !taken.Contains(name);

    private List<string> NamesWith(List<Mention>[] mentions, Func<Evidence, bool> suffices) =>
    [
        .. mentions.SelectMany(all => all).Where(mention => IsFree(mention.Name) && suffices(mention.Evidence))
            .Select(mention => mention.Name).Distinct(),
    ];

    /// <summary>The names in an equation and in its parameters that are not themselves parameters.</summary>
    private List<Mention> MentionsIn(EquationSyntax equation)
    {
        List<Mention> mentions = [];
        var met = new HashSet<(Entry, Evidence)>();
        var pending = new Queue<(IReadOnlyList<Instruction> Code, Evidence Outer, bool IsOwn)>();
        pending.Enqueue((equation.Left, equation.Left.Count == 1 ? Evidence.Alone : Evidence.None, true));
        pending.Enqueue((equation.Right ?? [], Evidence.None, true));
        while (pending.TryDequeue(out var formula))
        {
            Evidence[] places = Places(formula.Code, formula.Outer);
            for (int i = 0; i < places.Length; i++)
            {
                Token word = formula.Code[i].Token;
                bool isSide = i + 1 < places.Length && NumberCalls.TakesBoundary(formula.Code[i + 1], scope);
                if (formula.Code[i].Operation != Operation.Name || isSide)
                    continue;
                string name = StemOf(word.Text);
                Evidence evidence = name == word.Text ? places[i] : Evidence.Differentiated;
                if (parameters?[name] is { } parameter)
                {
                    evidence = evidence == Evidence.Alone ? Evidence.None : evidence;
                    if (met.Add((parameter, evidence)))
                        pending.Enqueue(([.. formulas.Instructions(parameter)], evidence, false));
                }
                else if (!scope.IsDeclared(name))
                {
                    bool isListed = evidence < Evidence.Listed && listed.Contains(name);
                    mentions.Add(new Mention(name, isListed ? Evidence.Listed : evidence, formula.IsOwn ? word.Offset : 0));
                }
            }
        }
        return mentions;
    }

    /// <summary>What its place says of each instruction, given what is known of the whole formula.</summary>
    private static Evidence[] Places(IReadOnlyList<Instruction> code, Evidence whole)
    {
        var places = new Evidence[code.Count];

        // Backwards, an operation comes before its operands.
        var operands = new Stack<Evidence>([whole]);
        for (int i = code.Count - 1; i >= 0; i--)
        {
            places[i] = operands.TryPop(out Evidence place) ? place : Evidence.None;
            bool differentiates = code[i] is { Operation: Operation.Subscript }
                or { Operation: Operation.Call, Token.Text: "grad" or "laplace" };
            bool isWithin = places[i] != Evidence.None || code[i] is { Operation: Operation.Call, Token.Text: "div" };
            for (int operand = 0; operand < code[i].Count; operand++)
                operands.Push(differentiates ? Evidence.Differentiated : isWithin ? Evidence.UnderDerivative : Evidence.None);
        }
        return places;
    }

    /// <summary>A word without its derivatives.</summary>
    private string StemOf(string word)
    {
        while (!scope.IsDeclared(word) && !taken.Contains(word) && !listed.Contains(word))
        {
            int bar = word.LastIndexOf('_');
            if (bar < 1 || bar == word.Length - 1 || !word[(bar + 1)..].All(IsDerivative))
                break;
            word = word[..bar];
        }
        return word;

        bool IsDerivative(char letter) => letter is 't' or 'n' || scope.AxisOf(letter) >= 0;
    }

    // In ut = u_xx, ut stands alone on the left, but there is then one equation for two unknowns.
    private void RefuseMistypedRates(IReadOnlyList<Entry> entries, List<Mention>[] mentions, List<string> unknowns)
    {
        for (int i = 0; i < mentions.Length; i++)
        {
            foreach (Mention mention in mentions[i])
            {
                bool isAccountedFor = !IsFree(mention.Name) || listed.Contains(mention.Name)
                    || (unknowns.Contains(mention.Name) && unknowns.Count <= entries.Count);
                if (isAccountedFor)
                    continue;
                var word = new Token(TokenKind.Name, mention.Offset, mention.Name);
                if (NameAdvice.MistypedRate(word, name => unknowns.Contains(name) || listed.Contains(name)) is { } advice)
                    throw entries[i].Fault(advice);
            }
        }
    }

    private ProblemException TooManyUnknowns(IReadOnlyList<Entry> entries, List<Mention>[] mentions, List<string> unknowns)
    {
        string surplus = unknowns.FindLast(name => !listed.Contains(name)) ?? unknowns[^1];
        int place = Array.FindIndex(mentions, all => all.Exists(mention => mention.Name == surplus));
        string count = entries.Count == 1 ? "is one such equation" : $"are {Wording.Number(entries.Count)} such equations";
        string remedy = Spelling.Nearest(surplus, [.. scope.Names, .. taken, .. unknowns.Except([surplus])]) is { } near
            ? $"Did you mean '{near}' for '{surplus}'? Otherwise give each unknown an equation."
            : "Give each unknown an equation, and define what is known in [parameters].";
        return entries[place].Fault(
            $"The equations without a time derivative have the unknowns {Spelling.Some(unknowns)}, but there {count}.", remedy);
    }

    private ProblemException NoUnknown(Entry entry, List<Mention> mentions)
    {
        List<string> names = [.. mentions.Select(mention => mention.Name).Distinct()];
        if (names.Find(name => IsFree(name) && !mentions.Exists(other => other.Name == name && other.Evidence > 0)) is { } free)
        {
            return entry.Fault("This equation has no time derivative, and nothing says which name is its unknown.",
                $"If that is {free}, give it a first guess under [initial], or list it in scalars if it is one number.");
        }
        if (names.Count > 0)
            return Pairing.Overdetermined(entry, names, areEvolving: names.TrueForAll(taken.Contains));
        return entry.Fault("This equation has no time derivative and no unknown.",
            "Write it as in u_t = u_xx or laplace(u) = 1. A name in [parameters] cannot be an unknown too.");
    }

    private sealed record Mention(string Name, Evidence Evidence, int Offset);
}
