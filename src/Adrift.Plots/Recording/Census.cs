using Adrift.Output;
using Adrift.Plots.Drawing;
using Adrift.Results;

namespace Adrift.Plots.Recording;

/// <summary>Each field's range and total in a snapshot, which a running solve reports and a saved one does not hold.</summary>
internal sealed class Census(Coordinates coordinates)
{
    private readonly double[][] volumes = NodeVolumes.Of(coordinates);

    public FieldStatistics[] Of(Snapshot snapshot) => [.. snapshot.FieldNames.Select((name, field) =>
    {
        if (coordinates.Outline is { } outline)
            return InsideStatistics.Of(snapshot, outline, field);
        Interval range = Interval.Of(snapshot[field]);
        return new FieldStatistics(name, range.Min, range.Max, Total(snapshot, field));
    })];

    public double Total(StateView state, int field)
    {
        if (coordinates.Outline is { } outline)
            return InsideStatistics.Of(state, outline, field).Total;
        double total = 0;
        for (int row = 0; row < volumes[1].Length * volumes[2].Length; row++)
        {
            (int z, int y) = Math.DivRem(row, volumes[1].Length);
            ReadOnlySpan<double> values = state.Row(field, y, z);
            double sum = 0;
            for (int x = 0; x < values.Length; x++)
                sum += volumes[0][x] * values[x];
            total += volumes[1][y] * volumes[2][z] * sum;
        }
        return total;
    }
}
