using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Solving.Accuracy;

/// <summary>Keeps a run's outputs and its fields' ranges, for its <see cref="Course"/>.</summary>
internal sealed class CourseWatch(Model model, Recording? recording) : ISolveObserver
{
    // The values that a run may keep: 256 MB.
    private const double MostValues = 1 << 25;
    private readonly List<Snapshot> outputs = [];
    private readonly int spacing = SpacingFor(model);
    private double[] lowest = [], highest = [];
    private int seen;

    /// <summary>One output in so many is kept. It is a power of two, so that a coarser run keeps them too.</summary>
    public static int SpacingFor(Model model)
    {
        double values = model.Fields.Count + model.Observed.Sum(quantity => quantity.Components.Count);
        foreach (AxisModel axis in model.Axes)
            values *= axis.NodeCount;
        int spacing = 1;
        while (spacing < model.Time.Outputs.Count && values * model.Time.Outputs.Count > MostValues * spacing)
            spacing *= 2;
        return spacing;
    }

    public void OnStart(RunInfo run)
    {
        lowest = [.. run.FieldNames.Select(_ => double.PositiveInfinity)];
        highest = [.. run.FieldNames.Select(_ => double.NegativeInfinity)];
    }

    public void OnOutput(StateView state, IReadOnlyList<FieldStatistics> fields)
    {
        for (int field = 0; field < fields.Count; field++)
            Note(field, fields[field].Min, fields[field].Max);
        if (seen++ % spacing != 0)
            return;
        outputs.Add(state.ToSnapshot());
        recording?.AddOutput(outputs[^1], fields);
    }

    /// <summary>Counts what the fields reach between the outputs too.</summary>
    public void NoteExtremes(SemiDiscreteSystem system)
    {
        for (int field = 0; field < model.FieldCount() && system.HoldsFields && !model.Time.IsStationary; field++)
            Note(field, system.Scales.Variations[field].Lowest, system.Scales.Variations[field].Highest);
    }

    public Course CourseOf(Simulation finished)
    {
        if ((seen - 1) % spacing != 0)
            outputs.Add(finished.State.ToSnapshot());
        return new Course(model, finished.Summary, outputs, [.. highest.Zip(lowest, (high, low) => Math.Max(0, high - low))]);
    }

    private void Note(int field, double low, double high)
    {
        if (double.IsFinite(low))
            lowest[field] = Math.Min(lowest[field], low);
        if (double.IsFinite(high))
            highest[field] = Math.Max(highest[field], high);
    }
}
