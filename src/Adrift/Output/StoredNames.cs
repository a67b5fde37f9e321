using Adrift.Expressions.Syntax;

namespace Adrift.Output;

/// <summary>
/// The names that fields and numbers go by where they stand beside the time and the axes: NetCDF variables and CSV columns.
/// </summary>
internal sealed class StoredNames
{
    public const string Time = "time";

    // NetCDF allows 256 bytes, and a character takes up to three.
    private const int Longest = 80;

    // Where two want one name, the earlier in this list gets it.
    private readonly string[] all;
    private readonly string[] ofShape;
    private readonly int fields, numbers;

    public StoredNames(RunInfo run)
    {
        fields = run.FieldNames.Count;
        numbers = run.ObservedNames.Count;
        var wanted = new List<string>(run.FieldNames);
        wanted.AddRange(run.ObservedNames);
        foreach (string number in run.ObservedNames)
            wanted.Add(number + "_series");
        wanted.AddRange(["sample", "sample_time", "event", "event_time", "event_kind"]);
        int usual = wanted.Count;
        if (run.Coordinates.Outline is not null)
        {
            wanted.AddRange(["weight", "outline", "outline_x", "outline_y", "outline_z"]);
            foreach ((int axis, GridAxis along) in run.Coordinates.Axes.Index())
                wanted[usual + 2 + axis] = "outline_" + along.Name;
            foreach (string field in run.FieldNames)
                wanted.AddRange([field + "_min", field + "_max", field + "_total"]);
        }
        string[] given = OfFields(run.Coordinates, wanted);
        all = given[..usual];
        ofShape = given[usual..];
    }

    public string[] Fields => all[..fields];

    /// <summary>The numbers at the saved times.</summary>
    public string[] Numbers => all[fields..(fields + numbers)];

    /// <summary>The numbers at their samples.</summary>
    public string[] Series => all[(fields + numbers)..^5];

    public string Sample => all[^5];

    public string SampleTime => all[^4];

    public string Event => all[^3];

    public string EventTime => all[^2];

    public string EventKind => all[^1];

    /// <summary>This and the rest are only for a domain with a shape.</summary>
    public string Weight => ofShape[0];

    public string Outline => ofShape[1];

    public string[] OutlinePoints => ofShape[2..5];

    /// <summary>The least value, the greatest and the total of each field in turn.</summary>
    public string[] Statistics => field ??= ofShape[5..];

    /// <summary>Each field's own name if that is free and allowed; otherwise the nearest that is, numbered.</summary>
    public static string[] OfFields(RunInfo run) => new StoredNames(run).Fields;

    /// <inheritdoc cref="OfFields(RunInfo)"/>
    public static string[] OfFields(Coordinates grid, IReadOnlyList<string> fields)
    {
        var taken = new HashSet<string> { Time };
        foreach (GridAxis axis in grid.Axes)
            taken.Add(axis.Name);
        string[] names = new string[fields.Count];

        // Fields that can keep their own names come first, so that no changed name takes one of theirs.
        for (int field = 0; field < names.Length; field++)
        {
            string name = fields[field];
            names[field] = name == Allowed(name) && taken.Add(name) ? name : "";
        }
        for (int field = 0; field < names.Length; field++)
        {
            for (int number = 0; names[field] == ""; number++)
            {
                string name = Allowed(fields[field]) + (number == 0 ? "" : $"_{number}");
                names[field] = taken.Add(name) ? name : "";
            }
        }
        return names;
    }

    // NetCDF wants composed characters (NFC), and its library cannot find a variable by any other spelling.
    private static string Allowed(string name)
    {
        string composed = Nfc.Of(name);
        int length = Math.Min(composed.Length, Longest);
        bool splitsPair = length < composed.Length && char.IsLowSurrogate(composed[length]);
        return composed[..(splitsPair ? length - 1 : length)];
    }
}
