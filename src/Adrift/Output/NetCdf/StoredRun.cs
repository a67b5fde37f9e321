using Adrift.Formats.NetCdf;
using static Adrift.Formats.NetCdf.UnsuitableFileException;

namespace Adrift.Output.NetCdf;

/// <summary>
/// A NetCDF file understood as a run: the reverse of <see cref="ResultHeader"/>. It trusts nothing in the file, which another
/// program may have cut down, packed or added to. Variables that are neither its numbers nor lie on the time and all the axes are
/// passed over.
/// </summary>
internal sealed class StoredRun
{
    private readonly InputFile file;
    private readonly VariableReader time;
    private readonly VariableReader[] fields, numbers;
    private readonly long[] strides;

    /// <exception cref="InvalidDataException">With a clause on what is wrong.</exception>
    /// <exception cref="UnsuitableFileException">It is sound, but no longer a result.</exception>
    public StoredRun(InputFile file)
    {
        this.file = file;
        Header = file.ReadHeader();
        CheckVersion();
        Extent.Check(Header, file.Length);
        Variable timeVariable =
            Array.Find(Header.Variables, variable => variable is { Name: StoredNames.Time, Shape.Length: <= 1 })
            ?? throw Altered("it has no variable named time");
        time = new VariableReader(file, timeVariable);
        numbers = Array.ConvertAll(Array.FindAll(Header.Variables, IsNumber), number => new VariableReader(file, number));
        fields = Array.ConvertAll(FindFields(), field => new VariableReader(file, field));
        strides = Array.ConvertAll(fields, field => StrideOf(field.Variable));
        Times = ReadTimes();
        Summary = StoredSummary.Read(Header.Attributes, Times.Length > 0 ? Times[^1] : 0);
        Numbers = ReadNumbers();
        var series = new SeriesReader(file, Header);
        Run = ReadRun() with { EventNames = series.EventNames };
        Summary = Summary with
        {
            Observed = series.Series(VariablesOf(numbers), Run.Names, Numbers, Summary),
            Events = series.Events(),
        };
    }

    public Header Header { get; }

    public double[] Times { get; }

    /// <summary>The observed numbers at each of the times; no rows if there are no numbers.</summary>
    public SampleRows Numbers { get; }

    public RunInfo Run { get; }

    /// <summary>How the run went, without its fields.</summary>
    public SolveSummary Summary { get; }

    /// <summary>Whether the times and fields are still the doubles that the run saved.</summary>
    public bool IsExact => time.IsExact && Array.TrueForAll([.. fields, .. numbers], reader => reader.IsExact);

    /// <summary>Reads a field's values from a node on.</summary>
    public void Read(int record, int field, long node, Span<double> values) =>
        fields[field].Read(record * strides[field], node, values);

    /// <summary>With a shape, each field's range and total at a time as the run reported them, if they are still there.</summary>
    public FieldStatistics?[] StatisticsAt(int record) => [.. fields.Select((field, number) =>
    {
        if (StoredOutline.StatisticsOf(Header, field.Variable, time.Variable) is not { } variables)
            return null;
        var values = new double[variables.Length];
        for (int i = 0; i < values.Length; i++)
            new VariableReader(file, variables[i]).Read(record * StrideOf(variables[i]), 0, values.AsSpan(i, 1));
        return new FieldStatistics(Run.FieldNames[number], values[0], values[1], values[2]);
    })];

    /// <summary>The summary with its fields.</summary>
    /// <param name="last">The fields at the last saved time, as they were read.</param>
    public SolveSummary SummaryWith(FieldStatistics[] last)
    {
        bool endIsSaved = Times.Length > 0 && Summary.Time == Times[^1];
        var all = new List<FieldStatistics>();
        for (int i = 0; i < last.Length; i++)
        {
            FieldStatistics? final = ResultHeader.FinalOf(fields[i].Variable, last[i].Name);
            // If another program has changed the values, the stored statistics are stale.
            if (endIsSaved && (final?.Min != last[i].Min || final.Max != last[i].Max))
                final = last[i];
            if (final is not null)
                all.Add(final);
        }
        long nodes = fields.Length > 0 ? Run.Coordinates.NodeCount : 0;
        return Summary with { Nodes = nodes, Fields = all.Count == last.Length ? all : [] };
    }

    private static Variable[] VariablesOf(VariableReader[] readers) => Array.ConvertAll(readers, reader => reader.Variable);

    private bool IsAxis(string name) => Header.Variables.Any(variable => StoredGrid.NumberOf(variable) is not null)
        ? StoredGrid.NumberOf(Header, name) is not null
        : Problems.AxisNames.IsUsual(name);

    private bool IsNumber(Variable variable) => variable.Type != DataType.Char
        && Header.Find(variable.Attributes, StoredSeries.SeriesKey) is string
        && variable.Shape.AsSpan().SequenceEqual(time.Variable.Shape);

    private void CheckVersion()
    {
        double version = Header.Number(Header.Attributes, ResultHeader.VersionKey) ?? 0;
        if (!(version >= 1))
        {
            throw new UnsuitableFileException(
                $"it is NetCDF, but it has no {ResultHeader.VersionKey}: Adrift did not write it, or its attributes were dropped",
                "Name a result of `adrift run`. In xarray, save the whole Dataset and set keep_attrs=True.");
        }
        if (version > ResultHeader.Version)
        {
            throw new InvalidDataException(
                $"a newer Adrift wrote it, in format {version}; this one reads up to {ResultHeader.Version}");
        }
    }

    private string[] DimensionsOf(Variable variable) => Array.ConvertAll(variable.Shape, index => Header.Dimensions[index].Name);

    // The numeric variables over the time and the most axes. Where one time was selected, it is a scalar and no dimension.
    private Variable[] FindFields()
    {
        int[] timeShape = time.Variable.Shape;
        Variable[] found = Array.FindAll(Header.Variables, variable =>
            variable.Type != DataType.Char && !IsAxis(variable.Name) && !StoredOutline.Marks(variable.Attributes)
            && variable.Shape.Length > timeShape.Length && timeShape.All(variable.Shape.Contains)
            && variable.Shape.All(index => timeShape.Contains(index) || IsAxis(Header.Dimensions[index].Name)));
        if (found.Length == 0 && numbers.Length > 0)
            return [];
        if (found.Length == 0)
            throw Altered("it has no field over the time and one to three of the axes x, y, z and r");
        int rank = found.Max(variable => variable.Shape.Length);
        found = Array.FindAll(found, variable => variable.Shape.Length == rank);

        // Axes are numbered, or else are r, x, y and z, in the order of the alphabet. The first runs fastest.
        int[] shape =
        [
            .. timeShape,
            .. found[0].Shape.Except(timeShape)
                .OrderByDescending(index => StoredGrid.NumberOf(Header, Header.Dimensions[index].Name))
                .ThenByDescending(index => Header.Dimensions[index].Name, StringComparer.Ordinal),
        ];
        if (Array.Find(found, variable => !variable.Shape.AsSpan().SequenceEqual(shape)) is { } odd)
        {
            throw Altered($"{odd.Name} has the dimensions ({string.Join(", ", DimensionsOf(odd))}), "
                + $"and not ({string.Join(", ", DimensionsOf(odd with { Shape = shape }))})");
        }
        return rank - timeShape.Length <= 3 ? found : throw Altered("it has more than three axes");
    }

    /// <summary>The bytes from one time of a variable to the next.</summary>
    private long StrideOf(Variable variable)
    {
        if (Header.HasRecords(variable))
            return Header.RecordSize;
        long size = Header.SizeOf(variable.Type);
        foreach (int dimension in variable.Shape.Skip(1))
            size *= Header.Dimensions[dimension].Length;
        return size;
    }

    private long CountTimes(Variable variable)
    {
        if (variable.Shape.Length == 0)
            return 1;
        return Header.HasRecords(variable) ? Header.Records : Header.Dimensions[variable.Shape[0]].Length;
    }

    private double[] ReadTimes()
    {
        Variable variable = time.Variable;
        long count = CountTimes(variable);
        if (count > Array.MaxLength)
            throw new OverflowException();
        double[] times = new double[count];
        long stride = StrideOf(variable);
        for (int record = 0; record < times.Length; record++)
            time.Read(record * stride, 0, times.AsSpan(record, 1));
        return TimeOrder.Holds(times) ? times : throw Altered("its times do not rise");
    }

    private SampleRows ReadNumbers()
    {
        var rows = new SampleRows(numbers.Length);
        long[] distances = Array.ConvertAll(numbers, number => StrideOf(number.Variable));
        double[] values = new double[numbers.Length];
        for (int record = 0; record < Times.Length && numbers.Length > 0; record++)
        {
            for (int i = 0; i < values.Length; i++)
                numbers[i].Read(record * distances[i], 0, values.AsSpan(i, 1));
            rows.Add(Times[record], values);
        }
        return rows;
    }

    private RunInfo ReadRun()
    {
        Property[] attributes = Header.Attributes;
        Coordinates grid = fields.Length == 0
            ? new Coordinates(Geometry.Cartesian, [])
            : StoredGrid.Read(file, Header, fields[0].Variable.Shape[time.Variable.Shape.Length..]);
        bool isComplete = Summary.Status is SolveStatus.Finished or SolveStatus.Stopped;
        int planned = isComplete ? 0 : (int)(Header.Number(attributes, ResultHeader.PlannedKey) ?? 0);
        return new(grid, NameReader.Read(Header, grid, VariablesOf(fields), VariablesOf(numbers)))
        {
            Title = Header.Text(attributes, ResultHeader.TitleKey),
            ProblemText = Header.Text(attributes, ResultHeader.ProblemKey),
            Overrides = Header.Lines(attributes, ResultHeader.OverridesKey),
            Identities = Header.Lines(attributes, ResultHeader.IdentityKey),
            Description = StoredDescription.Read(attributes),
            Accuracy = StoredAccuracy.Read(attributes),
            EarlierSteps = StoredSteps.Read(attributes),
            Method = Summary.Method,
            Start = Times.Length > 0 ? Times[0] : 0,
            End = Times.Length > 0 ? Times[^1] : 0,
            PlannedOutputs = Math.Max(planned, Times.Length),
        };
    }
}
