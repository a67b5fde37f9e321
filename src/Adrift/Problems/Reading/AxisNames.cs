using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Finds the axes among the keys of <c>[domain]</c>, and checks their names.</summary>
internal static class AxisNames
{
    private const int Longest = 24;
    private static readonly string[] Usual = ["r", "x", "y", "z"];
    private static readonly string[] Angles = ["theta", "phi", "θ", "ϑ", "φ", "ϕ", "angle"];

    public static bool IsUsual(string name) => Array.IndexOf(Usual, name) >= 0;

    /// <summary>Some names in the axes' order: r, x, y, z, or as they are written if any is the user's own.</summary>
    public static string[] Ordered(string[] names) =>
        Array.TrueForAll(names, IsUsual) ? Array.FindAll(Usual, usual => Array.IndexOf(names, usual) >= 0) : names;

    /// <exception cref="ProblemException">A key can be no axis, or the axes do not suit the geometry.</exception>
    public static string[] Read(Entry domain, Geometry geometry)
    {
        var written = new List<string>();
        foreach (Entry entry in domain.Items)
        {
            if (entry.Name is "geometry" or "shape")
                continue;
            if (!IsUsual(entry.Name))
                CheckOwn(entry, domain);
            written.Add(entry.Name);
        }
        string[] names = Ordered([.. written]);
        for (int axis = 0; axis < names.Length; axis++)
            CheckPlace(domain, geometry, names, axis);
        return names;
    }

    private static void CheckOwn(Entry axis, Entry domain)
    {
        string name = axis.Name;
        if (axis.Kind != EntryKind.Table || !axis.Items.Any(key => Keys.Axis.Contains(key.Name)))
            throw Keys.Unknown(axis, Keys.Domain);
        if (!Glyphs.IsName(name) || name.Contains('_', StringComparison.Ordinal) || name.Length > Longest)
            throw axis.KeyFault($"{Spelling.Quote(name)} cannot name an axis.", "Use a few letters and digits, with no _.");

        // In u_nx, an axis nx could not be told from the normal and x.
        var others = new Vocabulary([.. domain.Items.Where(other => other != axis).Select(other => other.Name)]);
        if (name is "time" or "pi" or "π" or "all" or "and" or "or" or "not" or "where" || others.LettersOf(name) is not null)
        {
            throw axis.KeyFault($"'{name}' cannot name an axis, since it means something else in a formula or a subscript.",
                "Choose another name. The time is t, and is set under [time].");
        }
    }

    private static void CheckPlace(Entry domain, Geometry geometry, string[] names, int axis)
    {
        string name = names[axis];
        string kind = domain["geometry"]?.Text ?? "cartesian";
        bool isCurved = geometry != Geometry.Cartesian;
        string? remedy = null;
        if (!isCurved && name == "r" && (domain["geometry"] is null || Array.TrueForAll(names, IsUsual)))
            remedy = "Add geometry = \"cylindrical\" or \"spherical\", or name the axis x.";
        else if (isCurved && (name is "x" or "y" || Angles.Contains(name) || (name == "z" && geometry == Geometry.Spherical)))
            remedy = geometry == Geometry.Spherical ? "Use r." : "Use r and z.";
        if (remedy is not null)
            throw domain[name]!.KeyFault($"A {kind} domain has no axis {name}.", remedy);
        if (axis == 3 - (int)geometry)
            throw domain[name]!.KeyFault($"{name} is one axis too many for a {kind} domain.", "Remove one.");
        if (isCurved && axis > 0 && name == "r")
            throw domain[name]!.KeyFault("The first axis of a curved domain is its radius.", "Put r first.");
    }
}
