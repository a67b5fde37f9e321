namespace Adrift.Results;

/// <summary>A field's range and total in a domain with a shape.</summary>
internal static class InsideStatistics
{
    /// <summary>Those that the run reported, if the view has them and its values bear them out; or else the nodes'.</summary>
    /// <remarks>A run also counts values on the edge, which a result lacks. Only with those is a total conserved.</remarks>
    public static FieldStatistics Of(StateView state, Outline outline, int field)
    {
        double min = double.PositiveInfinity;
        double max = double.NegativeInfinity;
        double total = 0;
        for (int z = 0; z < state.Count(2); z++)
        {
            for (int y = 0; y < state.Count(1); y++)
            {
                ReadOnlySpan<double> values = state.Row(field, y, z);
                ReadOnlySpan<bool> inside = outline.Row(y, z);
                for (int x = 0; x < values.Length; x++)
                {
                    if (!inside[x])
                        continue;
                    min = Math.Min(min, values[x]);
                    max = Math.Max(max, values[x]);
                    total += outline.Weight(x, y, z) * values[x];
                }
            }
        }
        if (outline.IsWhole && state.RunStatistics?[field] is { } run && run.Min <= min && run.Max >= max)
        {
            double allowed = outline.RimVolume * (run.Max - run.Min) + 1e-9 * outline.Volume * Math.Max(-run.Min, run.Max);
            if (Math.Abs(run.Total - total) <= allowed)
                return new FieldStatistics(state.FieldNames[field], run.Min, run.Max, run.Total);
        }
        return new FieldStatistics(state.FieldNames[field], min, max, total);
    }
}
