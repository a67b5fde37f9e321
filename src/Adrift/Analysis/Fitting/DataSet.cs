using Adrift.Formats;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Analysis;

/// <summary>What was measured, when, where and in which experiment.</summary>
/// <param name="Quantity">A number or a field.</param>
/// <param name="Time">NaN for the end of the run.</param>
/// <param name="Place">For a field, a coordinate for each axis.</param>
/// <param name="Setting">The values of the parameters that the data set.</param>
internal sealed record Gauge(string Quantity, double Time, double[] Place, double[] Setting);

/// <summary>A measured value. Its deviation is NaN if none is given.</summary>
internal sealed record Measurement(Gauge Gauge, double Value, double Deviation)
{
    public double Weight => double.IsNaN(Deviation) ? 1 : 1 / Deviation;
}

/// <summary>A table of measurements, read against a problem.</summary>
internal sealed class DataSet
{
    private readonly Model model;
    private readonly ColumnMatch match;
    private readonly SourceLocation where;
    private readonly List<ColumnMeaning> columns = [];
    private readonly List<string> warnings = [];
    private readonly NumberRows rows;

    /// <exception cref="ProblemException">The table does not suit the problem.</exception>
    public DataSet(Problem problem, Measurements measurements)
    {
        model = problem.Model;
        match = new ColumnMatch(problem);
        Measurements.IColumns table = measurements.Open(name => match.Of(name) is not null);
        where = table.Where;
        rows = table.Read(Choose(table.Headings));
        Parameters = [.. columns.Where(column => column.Role == ColumnRole.Parameter).Select(column => column.Name)];
        All = [.. Enumerable.Range(0, rows.Count).SelectMany(MeasurementsIn)];
        if (All.Length == 0)
            throw new ProblemException(where, "The table has no measurement.", "Give a row of numbers for each.");
    }

    /// <summary>The parameters that have columns.</summary>
    public string[] Parameters { get; }

    /// <summary>Row by row, and within a row from the left.</summary>
    public Measurement[] All { get; }

    public IReadOnlyList<string> Warnings => warnings;

    public string UnitOf(string name) => match.UnitOf(name);

    private bool Has(ColumnRole role) => columns.Exists(column => column.Role == role);

    private int[] Choose(IReadOnlyList<Heading> headings)
    {
        ColumnMeaning?[] meanings = [.. headings.Select(heading => match.Of(heading.Name))];
        columns.AddRange(meanings.OfType<ColumnMeaning>());
        Heading[] strays = [.. headings.Where((heading, i) => meanings[i] is null && heading.Text != "")];
        RequireEssentials(strays, meanings);
        foreach (Heading stray in strays)
        {
            warnings.Add($"The column {Spelling.Quote(stray.Text)} matches nothing in the problem, and is left out. "
                + (match.Suggestion(stray, meanings) ?? $"The problem has {Spelling.Some(match.Measurable)} to compare with."));
        }
        int[] chosen = [.. Enumerable.Range(0, headings.Count).Where(i => meanings[i] is not null)];
        foreach (int i in chosen)
            CheckColumn(headings[i], meanings[i]!);
        return chosen;
    }

    private void RequireEssentials(Heading[] strays, ColumnMeaning?[] meanings)
    {
        string unmatched = Spelling.Some([.. strays.Select(stray => Spelling.Quote(stray.Text))]);
        unmatched = strays.Length == 0 ? "" : $": {unmatched} {(strays.Length == 1 ? "matches" : "match")} nothing";
        string? suggestion = strays.Select(stray => match.Suggestion(stray, meanings)).FirstOrDefault(text => text is not null);
        if (!Has(ColumnRole.Number) && !Has(ColumnRole.Field))
        {
            throw new ProblemException(where, $"No column is named as an observed number or a field{unmatched}.",
                suggestion ?? $"Name it {Spelling.Some(match.Measurable, "or")}, or add its formula under [observe].");
        }

        // A column of times under another name must not turn a series into repeated measurements of the end.
        bool mayBeOfEnd = strays.Length == 0 && (Has(ColumnRole.Coordinate) || Has(ColumnRole.Parameter));
        if (!Has(ColumnRole.Time) && model.Time is { End: not null, IsStationary: false } && !mayBeOfEnd)
            throw new ProblemException(where, $"No column is named 'time'{unmatched}.", suggestion ?? "Add or rename one.");

        string? lacking = model.Axes.Select(axis => axis.Name)
            .FirstOrDefault(axis => !columns.Contains(new(ColumnRole.Coordinate, axis)));
        if (lacking is not null && columns.Find(column => column.Role == ColumnRole.Field) is { } field)
        {
            throw new ProblemException(where, $"{field.Name} is a field, and no column gives {lacking}{unmatched}.",
                $"Add that column, or observe a number, as in probe = \"at({field.Name}, …)\", and name the column after it.");
        }
    }

    private void CheckColumn(Heading heading, ColumnMeaning meaning)
    {
        bool mayRepeat = meaning.Role is ColumnRole.Number or ColumnRole.Field
            && !columns.Contains(meaning with { Role = ColumnRole.Deviation });
        if (columns.Count(meaning.Equals) > 1 && !mayRepeat)
            throw new ProblemException(where, $"Two columns are named {Spelling.Quote(heading.Name)}.", "Keep one of them.");
        bool hasOwner = columns.Exists(other => other.Name == meaning.Name && other.Role != ColumnRole.Deviation);
        if (meaning.Role == ColumnRole.Deviation && !hasOwner)
            warnings.Add($"The column {Spelling.Quote(heading.Text)} is left out, since there is none of {meaning.Name}.");
        string unit = match.UnitOf(meaning.Name);
        if (unit != "" && heading.Unit != "" && Bare(unit) != Bare(heading.Unit))
        {
            warnings.Add($"The data give {heading.Name} in {Spelling.Quote(heading.Unit)}, and the problem in "
                + $"{Spelling.Quote(unit)}. Nothing is converted.");
        }

        static string Bare(string unit) =>
            string.Concat(unit.Where(c => c is not (' ' or '^' or '*' or '·'))).Replace('²', '2').Replace('³', '3');
    }

    private IEnumerable<Measurement> MeasurementsIn(int row)
    {
        for (int column = 0; column < columns.Count; column++)
        {
            (ColumnRole role, string name) = columns[column];
            double value = rows.Columns[column][row];
            if (role is not (ColumnRole.Number or ColumnRole.Field) || double.IsNaN(value))
                continue;
            double[] place = role == ColumnRole.Field ? [.. model.Axes.Select(axis => CoordinateIn(row, axis))] : [];
            double[] setting = Array.ConvertAll(Parameters, parameter => Required(row, new(ColumnRole.Parameter, parameter)));
            yield return new Measurement(new Gauge(name, TimeIn(row), place, setting), value, DeviationIn(row, name));
        }
    }

    private double TimeIn(int row)
    {
        if (!Has(ColumnRole.Time) || model.Time.IsStationary)
            return double.NaN;
        double time = Required(row, new(ColumnRole.Time, ResultNames.Time));
        if (model.Time.Shown(time) >= model.Time.Start)
            return time;
        throw new ProblemException(rows.PlaceOf(row),
            $"The time {Wording.Number(time)} is before the problem's start, {model.Time.Text(model.Time.Start)}.",
            "Remove the row, or set time.start.");
    }

    // A parameter of the row may change the domain, and then the problem's reader judges the place.
    private double CoordinateIn(int row, AxisModel axis)
    {
        double place = Required(row, new(ColumnRole.Coordinate, axis.Name));
        if (axis.Periodic || Parameters.Length > 0 || (place >= axis.Breaks[0] && place <= axis.Breaks[^1]))
            return place;
        throw new ProblemException(rows.PlaceOf(row),
            $"{axis.Name} = {Wording.Number(place)} lies outside the domain, {Wording.Number(axis.Breaks[0])} to "
            + $"{Wording.Number(axis.Breaks[^1])}.", "Give the coordinates in the problem's units, or remove the row.");
    }

    private double DeviationIn(int row, string name)
    {
        if (!columns.Contains(new(ColumnRole.Deviation, name)))
            return double.NaN;
        double deviation = Required(row, new(ColumnRole.Deviation, name));
        if (deviation > 0)
            return deviation;
        throw new ProblemException(rows.PlaceOf(row), $"The standard deviation of {name} is {Wording.Number(deviation)}.",
            "Give a positive one, or remove the measurement.");
    }

    private double Required(int row, ColumnMeaning meaning)
    {
        double value = rows.Columns[columns.IndexOf(meaning)][row];
        if (!double.IsNaN(value))
            return value;
        string what = meaning.Role switch
        {
            ColumnRole.Time => "time",
            ColumnRole.Deviation => $"standard deviation of {meaning.Name}",
            _ => $"value of {meaning.Name}",
        };
        throw new ProblemException(rows.PlaceOf(row), $"This row has a measurement, but no {what}.", "Fill in the cell.");
    }
}
