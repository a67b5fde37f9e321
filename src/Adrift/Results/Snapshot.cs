namespace Adrift;

/// <summary>The fields at one time, over the whole grid. It never changes, and outlives its solve.</summary>
public sealed class Snapshot : StateView
{
    private readonly double[][] fields;
    private readonly double[] numbers;

    internal Snapshot(double time, Coordinates coordinates, IReadOnlyList<string> fieldNames, double[][] fields)
        : this(time, coordinates, new ResultNames(fieldNames), fields, [])
    {
    }

    internal Snapshot(double time, Coordinates coordinates, ResultNames names, double[][] fields, double[] numbers,
        IReadOnlyList<FieldStatistics?>? statistics = null) : base(coordinates, names)
    {
        Time = time;
        this.fields = fields;
        this.numbers = numbers;
        RunStatistics = statistics;
    }

    /// <inheritdoc/>
    public override double Time { get; }

    /// <inheritdoc/>
    public override ReadOnlySpan<double> Observed => numbers;

    internal override IReadOnlyList<FieldStatistics?>? RunStatistics { get; }

    /// <summary>A field's values in z, y, x order: x runs fastest.</summary>
    /// <exception cref="ArgumentException">There is no such field.</exception>
    public ReadOnlySpan<double> this[string field] => fields[IndexOf(field)];

    /// <summary>The same by the field's place in <see cref="StateView.FieldNames"/>.</summary>
    public ReadOnlySpan<double> this[int field] => fields[field];

    /// <inheritdoc/>
    public override Snapshot ToSnapshot() => this;

    internal Snapshot WithTime(double time) => new(time, Coordinates, Names, fields, numbers, RunStatistics);

    private protected override ReadOnlySpan<double> RowAt(int field, int y, int z) =>
        fields[field].AsSpan((z * Count(1) + y) * Count(0), Count(0));
}
