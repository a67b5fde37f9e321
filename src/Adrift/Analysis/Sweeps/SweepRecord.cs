namespace Adrift.Analysis;

/// <summary>A sweep's run as bytes, for its checkpoint and the ranks. A change needs a new version of the checkpoint.</summary>
internal static class SweepRecord
{
    public static void Write(BinaryWriter to, SweepRun run)
    {
        Write(to, run.Values, to.Write);
        to.Write((int)run.Status);
        to.Write(run.Time);
        to.Write(run.Steps);
        Write(to, run.Observed, series => Write(to, series));
        Write(to, run.Fields, field =>
        {
            to.Write(field.Name);
            to.Write(field.Min);
            to.Write(field.Max);
            to.Write(field.Total);
        });
        Write(to, run.Events, fired =>
        {
            to.Write(fired.Name);
            to.Write(fired.Time);
        });
        Write(to, run.Warnings, to.Write);
        to.Write(run.Failure ?? "");
    }

    public static SweepRun Read(BinaryReader from) => new(Read(from, from.ReadDouble))
    {
        Status = (SolveStatus)from.ReadInt32(),
        Time = from.ReadDouble(),
        Steps = from.ReadInt64(),
        Observed = Read(from, () => ReadSeries(from)),
        Fields = Read(
            from, () => new FieldStatistics(from.ReadString(), from.ReadDouble(), from.ReadDouble(), from.ReadDouble())),
        Events = Read(from, () => new EventRecord(from.ReadString(), from.ReadDouble())),
        Warnings = Read(from, from.ReadString),
        Failure = from.ReadString() is { Length: > 0 } failure ? failure : null,
    };

    private static void Write(BinaryWriter to, ObservedSeries series)
    {
        to.Write(series.Name);
        to.Write(series.Unit);
        Write(to, series.Times.ToArray(), to.Write);
        Write(to, series.Values.ToArray(), to.Write);
        foreach (double value in (double[])[series.Min, series.TimeOfMin, series.Max, series.TimeOfMax, series.Final])
            to.Write(value);
    }

    private static ObservedSeries ReadSeries(BinaryReader from) => new(
        from.ReadString(), from.ReadString(), Read(from, from.ReadDouble), Read(from, from.ReadDouble),
        new Extremes(from.ReadDouble(), from.ReadDouble(), from.ReadDouble(), from.ReadDouble()), from.ReadDouble());

    private static void Write<T>(BinaryWriter to, IReadOnlyList<T> items, Action<T> write)
    {
        to.Write(items.Count);
        foreach (T item in items)
            write(item);
    }

    private static T[] Read<T>(BinaryReader from, Func<T> read) => [.. Enumerable.Range(0, from.ReadInt32()).Select(_ => read())];
}
