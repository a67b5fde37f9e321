namespace Adrift.Results;

/// <summary>Gives a running solve's rows with NaN at the nodes outside, and keeps each field's last one.</summary>
internal sealed class BlankedRows(Outline outline, StateView view)
{
    private readonly Kept?[] kept = new Kept?[view.FieldNames.Count];

    /// <param name="row">The row as the state holds it.</param>
    /// <param name="field">Its field.</param>
    /// <param name="y">Its index in the view.</param>
    /// <param name="z">The same along the third axis.</param>
    /// <param name="version">A number that changes whenever the state does.</param>
    public ReadOnlySpan<double> Of(ReadOnlySpan<double> row, int field, int y, int z, long version)
    {
        if (kept[field] is { } last && last.Y == y && last.Z == z && last.Version == version)
            return last.Values;
        ReadOnlySpan<bool> inside = outline.Row(view.Origin(1) + y, view.Origin(2) + z).Slice(view.Origin(0), row.Length);
        if (!inside.Contains(false))
            return row;

        // A new array, since the caller may still hold the last.
        var values = new double[row.Length];
        for (int x = 0; x < values.Length; x++)
            values[x] = inside[x] ? row[x] : double.NaN;
        kept[field] = new Kept(y, z, version, values);
        return values;
    }

    private sealed record Kept(int Y, int Z, long Version, double[] Values);
}
