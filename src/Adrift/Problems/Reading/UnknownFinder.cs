using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Finds the unknowns that have no rate, from the text of the equations that have none.</summary>
/// <param name="scope">The problem's names, with its parameters declared.</param>
/// <param name="text">What lists an equation's names.</param>
/// <param name="taken">The unknowns that have a rate, and their equations.</param>
internal sealed class UnknownFinder(Scope scope, Mentions text, IReadOnlyDictionary<string, Entry> taken)
{
    private readonly IReadOnlyList<string> listed = text.Listed;

    /// <summary>The equations with rates too.</summary>
    public required IReadOnlyList<EquationSyntax> AllEquations { get; init; }

    /// <summary>An unknown for each equation. Which is whose is a first guess, which <see cref="Pairing"/> settles.</summary>
    public string[] Find(IReadOnlyList<Entry> entries, IReadOnlyList<EquationSyntax> equations)
    {
        List<Mention>[] mentions = [.. equations.Select(text.In)];
        List<string> unknowns = NamesWith(mentions, evidence => evidence >= Evidence.Listed);
        RefuseMistypedRates(entries, mentions, unknowns);
        if (unknowns.Count > equations.Count)
            throw TooManyUnknowns(entries, mentions, unknowns);

        // These may well be something else, so they count only where an equation would be left without an unknown.
        IEnumerable<string> spare = NamesWith(mentions, evidence => evidence == Evidence.UnderDerivative)
            .Concat(NamesWith(mentions, _ => true).Where(IsDifferentiatedElsewhere)).Concat(listed.Where(IsFree));
        unknowns.AddRange([.. spare.Except(unknowns).Take(equations.Count - unknowns.Count)]);

        var names = new string?[equations.Count];
        for (Evidence least = Evidence.Alone; least >= Evidence.None; least--)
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

    private bool IsFree(string name) => !scope.IsDeclared(name) && !taken.ContainsKey(name);

    // As T is in H_t = T_xx with H = f(T).
    private bool IsDifferentiatedElsewhere(string name) =>
        AllEquations.SelectMany(text.In).Any(mention => mention.Name == name && mention.SpaceOrder > 0);

    private List<string> NamesWith(List<Mention>[] mentions, Func<Evidence, bool> suffices) =>
    [
        .. mentions.SelectMany(all => all).Where(mention => IsFree(mention.Name) && suffices(mention.Evidence))
            .Select(mention => mention.Name).Distinct(),
    ];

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
        string remedy = Spelling.Nearest(surplus, [.. scope.Names, .. taken.Keys, .. unknowns.Except([surplus])]) is { } near
            ? $"Did you mean '{near}' for '{surplus}'? Otherwise give each unknown an equation."
            : "Give each unknown an equation, and define what is known in [parameters].";
        return entries[place].Fault(
            $"The equations without a time derivative have the unknowns {Spelling.Some(unknowns)}, but there {count}.", remedy);
    }

    private ProblemException NoUnknown(Entry entry, List<Mention> mentions)
    {
        List<string> names = [.. mentions.Select(mention => mention.Name).Distinct()];
        if (mentions.Find(mention => mention.TimeOrder > 0 && taken.ContainsKey(mention.Name)) is { Name: var second })
            return Pairing.Repeated(entry, second, taken[second]);
        if (names.Find(name => IsFree(name) && !mentions.Exists(other => other.Name == name && other.Evidence > 0)) is { } free)
        {
            return entry.Fault("This equation has no time derivative, and nothing says which name is its unknown.",
                $"If that is {free}, give it a first guess under [initial], or list it in scalars if it is one number.");
        }
        if (names.Count > 0)
            return Pairing.Overdetermined(entry, names, areEvolving: names.TrueForAll(taken.ContainsKey));
        return entry.Fault("This equation has no time derivative and no unknown.",
            "Write it as in u_t = u_xx or laplace(u) = 1. A name in [parameters] cannot be an unknown too.");
    }
}
