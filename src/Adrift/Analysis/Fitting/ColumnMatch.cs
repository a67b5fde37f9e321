using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;
using Adrift.Solving;

namespace Adrift.Analysis;

internal enum ColumnRole { Time, Coordinate, Parameter, Number, Field, Deviation }

/// <summary>What a column of measurements stands for in a problem.</summary>
/// <param name="Role">Its kind.</param>
/// <param name="Name">The problem's name for it; for standard deviations, for what they belong to.</param>
internal sealed record ColumnMeaning(ColumnRole Role, string Name);

/// <summary>Matches the headings of a table of measurements to a problem's names.</summary>
internal sealed class ColumnMatch
{
    private const string DeviationSuffix = "_error";

    private readonly Dictionary<string, ColumnMeaning> meanings = [];
    private readonly ResultNames names;

    public ColumnMatch(Problem problem)
    {
        names = new Reported(problem.Model).Names;
        Add(ColumnRole.Number, names.Numbers);
        Add(ColumnRole.Field, names.Fields);
        Add(ColumnRole.Coordinate, problem.Model.HasDomain ? problem.Model.Axes.Select(axis => axis.Name) : []);
        Add(ColumnRole.Parameter, problem.Parameters.Keys);
        foreach (string name in (string[])["time", "t"])
            meanings.TryAdd(name, new(ColumnRole.Time, ResultNames.Time));
        foreach (string name in Measurable)
            meanings.TryAdd(Glyphs.Canonical(name) + DeviationSuffix, new(ColumnRole.Deviation, name));
    }

    /// <summary>What can be measured.</summary>
    public string[] Measurable => [.. names.Numbers, .. names.Fields];

    /// <summary>
    /// A space may stand for _. Letter case is ignored in a word, but not in a symbol: T is no time, and C need not be c.
    /// </summary>
    public ColumnMeaning? Of(string name)
    {
        name = Glyphs.Canonical(name).Replace(' ', '_').Replace('-', '_');
        if (meanings.TryGetValue(name, out ColumnMeaning? exact))
            return exact;
        string[] alike = [.. meanings.Keys.Where(known => known.Equals(name, StringComparison.OrdinalIgnoreCase))];
        return name.Length > 2 && alike is [string only] ? meanings[only] : null;
    }

    public string UnitOf(string name) => names.Units.GetValueOrDefault(name, "");

    /// <summary>"Did you mean ...?" for a heading that matches nothing, if a name that no column has taken is near.</summary>
    public string? Suggestion(Heading heading, IReadOnlyCollection<ColumnMeaning?> taken)
    {
        string[] free = [.. meanings.Where(known => !taken.Contains(known.Value)).Select(known => known.Key)];
        string? near = Spelling.Nearest(heading.Name, free);
        near ??= Array.Find(free, known => known.Length > 2 && heading.Name.Contains(known, StringComparison.OrdinalIgnoreCase));
        near ??= Measurable.Where(known => heading.Name.StartsWith(known + "_", StringComparison.OrdinalIgnoreCase))
            .Select(known => known + DeviationSuffix).FirstOrDefault(free.Contains);
        return near is null ? null : $"Did you mean '{near}'?";
    }

    private void Add(ColumnRole role, IEnumerable<string> known)
    {
        foreach (string name in known)
            meanings.TryAdd(Glyphs.Canonical(name), new(role, name));
    }
}
