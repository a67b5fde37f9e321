using Adrift.Formats;

namespace Adrift;

/// <summary>
/// A table of measurements. A fit matches its columns by name: <c>time</c>, observed numbers, fields with the coordinates beside
/// them, <c>NAME_error</c> for standard deviations, and parameters that differ among experiments. NaN is no measurement.
/// </summary>
public sealed class Measurements
{
    private readonly Func<Func<string, bool>, IColumns> open;

    private Measurements(Func<Func<string, bool>, IColumns> open) => this.open = open;

    /// <summary>Columns of which only those that are asked for need be numbers.</summary>
    internal interface IColumns
    {
        IReadOnlyList<Heading> Headings { get; }

        SourceLocation Where { get; }

        NumberRows Read(int[] columns);
    }

    /// <summary>Names a file, as a spreadsheet or an instrument has saved it. The fit reads it.</summary>
    /// <param name="path">The file.</param>
    /// <param name="decimalMark">A point or a comma; by default it is found from the numbers.</param>
    public static Measurements FromFile(string path, char? decimalMark = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(isExpected => new FileColumns(Sheet.Open(path, isExpected), decimalMark));
    }

    /// <summary>Takes columns of equal length. They are copied.</summary>
    /// <exception cref="ArgumentException">Their lengths differ, or a value is infinite.</exception>
    public static Measurements FromColumns(params (string Name, IEnumerable<double> Values)[] columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        double[][] values = Array.ConvertAll(columns, column => column.Values.ToArray());
        if (values.Length == 0 || values.Any(column => column.Length != values[0].Length || column.Any(double.IsInfinity)))
            throw new ArgumentException("There must be columns of one length, with no infinite value.", nameof(columns));
        var given = new GivenColumns([.. columns.Select(column => Heading.Of(column.Name))], values);
        return new(_ => given);
    }

    internal IColumns Open(Func<string, bool> isExpected) => open(isExpected);

    private sealed record FileColumns(Sheet Sheet, char? DecimalMark) : IColumns
    {
        public IReadOnlyList<Heading> Headings => Sheet.Headings;

        public SourceLocation Where => Sheet.Where;

        public NumberRows Read(int[] columns) => Sheet.Read(columns, DecimalMark);
    }

    private sealed record GivenColumns(IReadOnlyList<Heading> Headings, double[][] Values) : IColumns
    {
        public SourceLocation Where => new("the data");

        public NumberRows Read(int[] columns) =>
            new(Array.ConvertAll(columns, column => Values[column]), row => new SourceLocation("the data", row + 1, 1));
    }
}
