using Adrift.Analysis;
using Adrift.Formats;
using Adrift.Messages;
using static System.FormattableString;

namespace Adrift;

/// <summary>The values of some parameters in each run of a sweep. A name may also be a dotted key, as <c>time.end</c>.</summary>
public sealed class SweepCases
{
    private const int MostRuns = 1_000_000;
    private static readonly string[] Labels = ["", "name", "case", "run", "label", "note", "notes", "comment"];

    private readonly double[][] rows;

    private SweepCases(string[] names, double[][] rows, double[][]? axes)
    {
        ArgumentOutOfRangeException.ThrowIfZero(names.Length, nameof(names));
        ParameterValues.RequireDistinct(names);
        if (rows.Length == 0 || !rows.All(row => row.Length == names.Length && row.All(double.IsFinite)))
            throw new ArgumentException("There must be some runs, each with a finite value for each name.", nameof(rows));
        Names = names;
        this.rows = rows;
        Axes = axes;
    }

    /// <summary>The parameters.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The number of runs.</summary>
    public int Count => rows.Length;

    /// <summary>Each parameter's values, if the runs are all their combinations; otherwise null.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? Axes { get; }

    /// <summary>A run's values, in the order of the names.</summary>
    public IReadOnlyList<double> this[int run] => rows[run];

    /// <summary>Every combination of some values. The last parameter changes fastest.</summary>
    /// <exception cref="ProblemException">A name or a value comes twice, or there are over a million combinations.</exception>
    public static SweepCases Combinations(params (string Name, IEnumerable<double> Values)[] parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        string[] names = Array.ConvertAll(parameters, parameter => parameter.Name);
        double[][] axes = Array.ConvertAll(parameters, parameter => parameter.Values.ToArray());
        RequireFew(axes.Aggregate(1.0, (count, axis) => count * axis.Length));
        IEnumerable<double[]> rows = [[]];
        foreach ((string name, double[] axis) in names.Zip(axes))
        {
            if (axis.Distinct().Count() < axis.Length)
                throw new ProblemException(null, $"A value of {Spelling.Quote(name)} is given twice.", "Give each once.");
            rows = rows.SelectMany(row => axis.Select(value => (double[])[.. row, value]));
        }
        return new(names, [.. rows], axes);
    }

    /// <summary>A run for each row.</summary>
    /// <exception cref="ProblemException">A name comes twice, or there are over a million rows.</exception>
    public static SweepCases Rows(IEnumerable<string> names, IEnumerable<IEnumerable<double>> rows)
    {
        double[][] all = [.. rows.Select(row => row.ToArray())];
        RequireFew(all.Length);
        return new([.. names], all, axes: null);
    }

    /// <summary>Reads a table with a row for each run. An empty cell leaves a parameter as the problem has it.</summary>
    /// <param name="path">A CSV file, as a spreadsheet saves it.</param>
    /// <param name="problem">The problem, whose parameters name the columns.</param>
    /// <param name="decimalMark">A point or a comma; by default it is found from the numbers.</param>
    /// <exception cref="ProblemException">The file cannot be read, or a column names no parameter.</exception>
    public static SweepCases Load(string path, Problem problem, char? decimalMark = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var sheet = Sheet.Open(path, IsKey);
        int[] columns = [.. Enumerable.Range(0, sheet.Headings.Count).Where(column => !IsLabel(sheet.Headings[column].Name))];
        string[] names = Array.ConvertAll(columns, column => sheet.Headings[column].Name);
        if (Array.Find(names, name => !IsKey(name)) is { } stray)
        {
            throw new ProblemException(sheet.Where, $"The column {Spelling.Quote(stray)} names no parameter.",
                $"{Spelling.Suggest(stray, [.. problem.Parameters.Keys])} A column of labels may be called name or note.");
        }
        NumberRows? table = names.Length > 0 ? sheet.Read(columns, decimalMark) : null;
        if (table is not { Count: > 0 })
            throw new ProblemException(sheet.Where, "The table has no values of parameters.", "Give a row for each run.");
        return Rows(names, Enumerable.Range(0, table.Count).Select(row => names.Select((name, column) =>
            double.IsNaN(table.Columns[column][row]) ? Stated(name, row) : table.Columns[column][row])));

        bool IsKey(string name) => ParameterValues.Find(problem, name) is not null || ParameterValues.IsDotted(name);

        bool IsLabel(string name) => !IsKey(name) && Labels.Contains(name, StringComparer.OrdinalIgnoreCase);

        double Stated(string name, int row) => ParameterValues.Find(problem, name)
            ?? throw new ProblemException(table.PlaceOf(row), $"This row has no value of {name}.", "Fill in the cell.");
    }

    internal double[] ValuesOf(int run) => rows[run];

    private static void RequireFew(double runs)
    {
        if (runs > MostRuns)
        {
            throw new ProblemException(
                null, Invariant($"The sweep has {runs:N0} runs, and the limit is {MostRuns:N0}."), "Give fewer values.");
        }
    }
}
