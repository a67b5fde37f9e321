using Adrift.Problems;

namespace Adrift.Analysis;

/// <summary>What a trial saved after its start, at the nodes that it shares with the study's coarsest grid.</summary>
internal sealed class TrialCourse
{
    // The values that a trial may keep: 128 MB.
    private const double MostValues = 1 << 24;
    private readonly int[][] nodes;
    private int outputs;

    public TrialCourse(Model model, Model coarsest)
    {
        nodes = model.NodesBefore((int)(model.Axes[0].CellCount / coarsest.Axes[0].CellCount));
        double values = coarsest.Fields.Count + coarsest.Observed.Sum(quantity => quantity.Components.Count);
        foreach (AxisModel axis in coarsest.Axes)
            values *= axis.NodeCount;
        Spacing = (int)Math.Clamp(Math.Ceiling(values * coarsest.Time.Outputs.Count / MostValues), 1, int.MaxValue);
    }

    /// <summary>One output in so many is kept: all of them, unless they would take too much memory.</summary>
    public int Spacing { get; }

    public List<Saved> Outputs { get; } = [];

    /// <param name="state">An output after the start.</param>
    /// <param name="fields">Its statistics with any errors, which are asked for only if it is kept.</param>
    public void Add(StateView state, Func<IReadOnlyList<FieldStatistics>> fields)
    {
        if (outputs++ % Spacing == 0)
            Keep(state, fields);
    }

    /// <summary>Makes sure that the outputs end with the state in which the run did.</summary>
    public void End(StateView state, Func<IReadOnlyList<FieldStatistics>> fields)
    {
        if (Outputs.Count == 0 || Outputs[^1].Time != state.Time)
            Keep(state, fields);
    }

    private void Keep(StateView state, Func<IReadOnlyList<FieldStatistics>> fields)
    {
        double[][] values = [.. state.FieldNames.Select((_, field) => Coarsened(state, field))];
        Outputs.Add(new Saved(state.Time, values, state.Observed.ToArray(), [.. fields().Select(field => field.ErrorMax)]));
    }

    private double[] Coarsened(StateView state, int field)
    {
        var values = new List<double>();
        foreach (int z in nodes[2])
        {
            foreach (int y in nodes[1])
            {
                ReadOnlySpan<double> row = state.Row(field, y, z);
                foreach (int x in nodes[0])
                    values.Add(state.Coordinates.Outline?.IsInside(x, y, z) == false ? 0 : row[x]);
            }
        }
        return [.. values];
    }

    /// <param name="Time">The output's time.</param>
    /// <param name="Fields">Each field's values.</param>
    /// <param name="Numbers">The observed numbers.</param>
    /// <param name="Errors">Each field's largest error; null if it has no exact solution.</param>
    internal sealed record Saved(double Time, double[][] Fields, double[] Numbers, double?[] Errors);
}
