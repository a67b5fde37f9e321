using Adrift.Expressions.Syntax;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>
/// An equation of fourth order that is written as two of second order, with both of a side's conditions on one field: a stream
/// function and its vorticity between walls that hold the fluid, or a clamped beam and its moment.
/// </summary>
/// <param name="Potential">The field that has two conditions.</param>
/// <param name="Source">The field that its second derivatives define.</param>
/// <param name="Place">Where the equation that does so stands in the list.</param>
/// <param name="TakesRate">Whether the source has a rate, which passes to the potential.</param>
internal sealed record SplitEquation(string Potential, string Source, int Place, bool TakesRate)
{
    /// <summary>Finds them from the text, since a potential that takes a rate needs an unknown for it.</summary>
    public static List<SplitEquation> Find(IReadOnlyList<EquationSyntax> equations, Entry boundary, Mentions text, Scope scope)
    {
        List<SplitEquation> found = [];
        List<Mention>[]? mentions = null;
        foreach (Entry side in boundary.Items.Where(side => side.Kind == EntryKind.List))
        {
            string[][] conditions = [.. side.Items.Select(condition => NamesIn(condition, text, scope))];
            foreach (var same in conditions.Where(names => names.Length == 1).CountBy(names => names[0]))
            {
                if (same.Value != 2 || found.Exists(split => split.Potential == same.Key))
                    continue;
                mentions ??= [.. equations.Select(text.In)];
                if (Of(same.Key, mentions, [.. conditions.SelectMany(names => names)]) is { } split)
                    found.Add(split);
            }
        }
        return found;
    }

    private static SplitEquation? Of(string potential, List<Mention>[] mentions, string[] conditioned)
    {
        List<Mention> all = [.. mentions.SelectMany(each => each)];
        if (SpaceOrder(all, potential) != 2)
            return null;
        for (int place = 0; place < mentions.Length; place++)
        {
            List<Mention> own = mentions[place];
            if (SpaceOrder(own, potential) != 2 || own.Exists(mention => mention.TimeOrder > 0))
                continue;
            string? source = own.Select(mention => mention.Name).Except(conditioned)
                .FirstOrDefault(name => SpaceOrder(own, name) == 0 && SpaceOrder(all, name) == 2);
            if (source is not null && !(HasRate(source) && HasRate(potential)))
                return new SplitEquation(potential, source, place, HasRate(source));
        }
        return null;

        bool HasRate(string name) => all.Exists(mention => mention.Name == name && mention.TimeOrder > 0);
    }

    private static int SpaceOrder(List<Mention> mentions, string name) =>
        mentions.Where(mention => mention.Name == name).Select(mention => mention.SpaceOrder).DefaultIfEmpty().Max();

    /// <summary>None for a piece or a rate. A fault in the text is reported when the conditions are read.</summary>
    private static string[] NamesIn(Entry condition, Mentions text, Scope scope)
    {
        try
        {
            List<Mention> mentions = text.In(Parser.Equation(condition.Text, scope.Vocabulary));
            return mentions.Exists(mention => mention.TimeOrder > 0) ? [] : [.. mentions.Select(each => each.Name).Distinct()];
        }
        catch (SyntaxException)
        {
            return [];
        }
    }
}
