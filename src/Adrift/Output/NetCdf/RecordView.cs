using Adrift.Results;

namespace Adrift.Output.NetCdf;

/// <summary>One saved time, read from its file a few rows at a time as they are asked for.</summary>
internal sealed class RecordView(StoredRun stored, int record) : StateView(stored.Run.Coordinates, stored.Run.Names)
{
    private const int BlockValues = 1 << 13;

    private readonly Block?[] blocks = new Block?[stored.Run.FieldNames.Count];

    public override double Time => stored.Times[record];

    public override ReadOnlySpan<double> Observed => ObservedNames.Count == 0 ? [] : stored.Numbers.Values(record);

    internal override IReadOnlyList<FieldStatistics?>? RunStatistics =>
        Coordinates.Outline is null ? null : field ??= stored.StatisticsAt(record);

    /// <summary>Each field's range and total, as the run reported them up to rounding.</summary>
    public FieldStatistics[] Statistics(double[][] volumes)
    {
        if (Coordinates.Outline is { } outline)
            return [.. FieldNames.Select((_, field) => InsideStatistics.Of(this, outline, field))];
        var all = new FieldStatistics[FieldNames.Count];
        for (int field = 0; field < all.Length; field++)
        {
            double min = double.PositiveInfinity;
            double max = double.NegativeInfinity;
            double total = 0;
            for (long row = 0; row < (long)Count(1) * Count(2); row++)
            {
                int y = (int)(row % Count(1));
                int z = (int)(row / Count(1));
                ReadOnlySpan<double> values = Row(field, y, z);
                double sum = 0;
                for (int x = 0; x < values.Length; x++)
                {
                    min = Math.Min(min, values[x]);
                    max = Math.Max(max, values[x]);
                    sum += volumes[0][x] * values[x];
                }
                total += sum * volumes[1][y] * volumes[2][z];
            }
            all[field] = new(FieldNames[field], min, max, total);
        }
        return all;
    }

    private protected override ReadOnlySpan<double> RowAt(int field, int y, int z)
    {
        int width = Count(0);
        int rows = Math.Max(1, BlockValues / width);
        long row = (long)z * Count(1) + y;
        long first = row - row % rows;
        Block? block = blocks[field];
        if (block is null || block.FirstRow != first)
        {
            // A new array, since the caller may still hold a row of the old one.
            long rowsLeft = (long)Count(1) * Count(2) - first;
            block = new Block(first, new double[Math.Min(rows, rowsLeft) * width]);
            blocks[field] = block;
            stored.Read(record, field, first * width, block.Values);
        }
        return block.Values.AsSpan((int)(row - first) * width, width);
    }

    private sealed record Block(long FirstRow, double[] Values);
}
