using Adrift.Formats.NetCdf;
using Adrift.Problems;

namespace Adrift.Output.NetCdf;

/// <summary>
/// How a run is laid out in NetCDF: the axes, any series and events, then in each record the time, the fields and the observed
/// numbers. All else is in attributes, so that a selection of variables keeps the account of the run.
/// </summary>
internal static class ResultHeader
{
    public const int Version = 2;

    public const string VersionKey = "adrift_format", TitleKey = "title", ProblemKey = "problem", OverridesKey = "overrides",
        GeometryKey = "geometry", IdentityKey = "problem_digests", PlannedKey = "planned_outputs",
        PeriodicEndKey = "periodic_end", PeriodicNodesKey = "periodic_nodes", FieldKey = "long_name",
        FinalKey = "final_statistics", VectorKey = "vector", AxisNumberKey = "axis_number";

    // By the values of Geometry and of SolveStatus. Enum.ToString would load reflection.
    public static readonly string[] Geometries = ["cartesian", "cylindrical", "spherical"];
    public static readonly string[] Statuses = ["running", "finished", "steady", "interrupted", "failed", "stopped"];

    /// <summary>The header with no records. Its size does not depend on how far the run has come.</summary>
    /// <param name="run">The run.</param>
    /// <param name="summary">The attributes of its <see cref="StoredSummary"/>.</param>
    /// <param name="final">Each field at the time reached; none before the end.</param>
    /// <param name="largestCdf2Variable">The size of a field past which CDF-5 is taken.</param>
    /// <param name="tables">Its samples and its events, if it has any.</param>
    /// <param name="series">Each number as far as the time reached; none before the end.</param>
    public static Header Of(RunInfo run, Property[] summary, IReadOnlyList<FieldStatistics> final,
        long largestCdf2Variable = Header.LargestCdf2Variable, SideTable[]? tables = null,
        IReadOnlyList<ObservedSeries>? series = null)
    {
        tables ??= [];
        IReadOnlyList<GridAxis> axes = run.Coordinates.Axes;
        var dimensions = new List<Dimension> { new(StoredNames.Time, 0) };
        var variables = new List<Variable>();
        foreach (GridAxis axis in axes)
        {
            variables.Add(new(axis.Name, [dimensions.Count], AttributesOf(axis, run)));
            dimensions.Add(new(axis.Name, axis.Count));
        }
        Outline? outline = run.Coordinates.Outline;
        var names = new StoredNames(run);
        if (outline is not null)
            dimensions.Add(new(names.Outline, outline.Points(0).Length));
        foreach (SideTable table in tables)
        {
            foreach (Variable column in table.Columns)
                variables.Add(column with { Shape = [dimensions.Count] });
            dimensions.Add(new(table.Dimension, table.Room));
        }
        if (outline is not null)
            variables.AddRange(StoredOutline.FixedVariables(outline, names));
        int firstOfRecords = variables.Count;
        variables.Add(new(StoredNames.Time, [0], [new("axis", "T"), .. UnitOf(ResultNames.Time, run)]));
        AddFields(variables, run, names, final);
        if (outline is not null)
            variables.AddRange(StoredOutline.RecordVariables(names));
        AddNumbers(variables, run, names, series ?? []);

        Variant variant = run.Coordinates.NodeCount * sizeof(double) > largestCdf2Variable ? Variant.Cdf5 : Variant.Cdf2;
        Property[] attributes = [.. Attributes(run), .. summary, .. StoredDescription.Attributes(run.Description)];
        var header = new Header(variant, 0, dimensions.ToArray(), attributes, variables.ToArray());
        header = header.WithDataAt(HeaderEncoder.Encode(header).Length);

        // The data are placed for the tables' room, and readers see only their rows.
        for (int i = 0; i < tables.Length; i++)
            header.Dimensions[^(tables.Length - i)] = new(tables[i].Dimension, tables[i].Length);

        // They are listed last, since viewers take the first variables for the main ones.
        Variable[] placed = header.Variables;
        if (firstOfRecords > axes.Count)
            placed = [.. placed[..axes.Count], .. placed[firstOfRecords..], .. placed[axes.Count..firstOfRecords]];
        return header with { Variables = placed };
    }

    /// <summary>What a field's variable says of it at the time reached; null if nothing.</summary>
    public static FieldStatistics? FinalOf(Variable variable, string name)
    {
        if (Header.Numbers(variable.Attributes, FinalKey) is not [var min, var max, var total, var l2, var largest]
            || (double.IsNaN(min) && double.IsNaN(max) && double.IsNaN(total)))
        {
            return null;
        }
        return new(name, min, max, total)
        {
            ErrorL2 = double.IsNaN(l2) ? null : l2,
            ErrorMax = double.IsNaN(largest) ? null : largest,
        };
    }

    private static Property[] UnitOf(string name, RunInfo run) => StoredUnits.Attributes(run.Names.UnitOf(name));

    // No "axis" here: VTK would take X and Y for longitude and latitude, and wrap the grid around a globe.
    private static Property[] AttributesOf(GridAxis axis, RunInfo run)
    {
        Property[] period = axis.Periodic ? [new(PeriodicEndKey, axis.To), new(PeriodicNodesKey, axis.Count)] : [];

        // The usual names tell their own order.
        IReadOnlyList<GridAxis> axes = run.Coordinates.Axes;
        Property[] number =
            axes.All(each => AxisNames.IsUsual(each.Name)) ? [] : [new(AxisNumberKey, axes.ToList().IndexOf(axis))];
        return [.. period, .. number, .. StoredWeights.Attributes(axis), .. UnitOf(axis.Name, run)];
    }

    private static void AddFields(List<Variable> variables, RunInfo run, StoredNames names, IReadOnlyList<FieldStatistics> final)
    {
        string[] stored = names.Fields;
        int[] shape = new int[1 + run.Coordinates.Axes.Count];
        for (int i = 1; i < shape.Length; i++)
            shape[i] = shape.Length - i;
        for (int field = 0; field < stored.Length; field++)
        {
            string name = run.FieldNames[field];
            double[] statistics = NumbersOf(final.Count == stored.Length ? final[field] : null);
            var attributes = new List<Property> { new(FieldKey, name), new(FinalKey, statistics) };
            attributes.AddRange(UnitOf(name, run));
            if (run.Coordinates.Outline is not null)
                attributes.Add(new(StoredOutline.StatisticsKey, string.Join('\n', names.Statistics, 3 * field, 3)));
            foreach (ObservedVector vector in run.Vectors)
            {
                if (vector.Components.Contains(name))
                    attributes.Add(new(VectorKey, vector.Name));
            }
            variables.Add(new(stored[field], shape, attributes.ToArray()));
        }
    }

    private static void AddNumbers(List<Variable> variables, RunInfo run, StoredNames stored, IReadOnlyList<ObservedSeries> final)
    {
        string[] numbers = stored.Numbers;
        string[] series = stored.Series;
        for (int i = 0; i < numbers.Length; i++)
        {
            string name = run.ObservedNames[i];
            Property statistics = StoredSeries.Statistics(final.Count == numbers.Length ? final[i] : null);
            variables.Add(new(numbers[i], [0],
                [new(FieldKey, name), .. UnitOf(name, run), new(StoredSeries.SeriesKey, series[i]), statistics]));
        }
    }

    private static double[] NumbersOf(FieldStatistics? field) => field is null
        ? [double.NaN, double.NaN, double.NaN, double.NaN, double.NaN]
        : [field.Min, field.Max, field.Total, field.ErrorL2 ?? double.NaN, field.ErrorMax ?? double.NaN];

    private static Property[] Attributes(RunInfo run) =>
    [
        new(VersionKey, Version),
        new(TitleKey, run.Title),
        new(GeometryKey, Geometries[(int)run.Coordinates.Geometry]),
        new(ProblemKey, run.ProblemText),
        new(OverridesKey, string.Join('\n', run.Overrides)),
        new(IdentityKey, string.Join('\n', run.Identities)),
        new(PlannedKey, run.PlannedOutputs),
        .. StoredAccuracy.Attributes(run.Accuracy),
    ];
}
