using Adrift.Grids;
using Adrift.Problems;
using Adrift.Stepping;

namespace Adrift.Solving;

/// <summary>A run's outputs on the finest grid that it may be compared with, and each field's range.</summary>
/// <param name="model">The run's problem.</param>
/// <param name="driver">The run.</param>
/// <param name="grid">Where the outputs are kept; null if only the ranges are needed.</param>
/// <param name="keepsNoise">Whether the start is also kept as local means.</param>
internal sealed class KeptOutputs(Model model, Driver driver, CoarseGrid? grid, bool keepsNoise) : ISolveObserver
{
    // 32 MB. A grid too large for that still keeps a few outputs, which then take about as much as one of its states.
    private const double MostValues = 1 << 22, FewestOutputs = 3;
    private GridTransfer? transfer;
    private double[] lowest = [], highest = [];
    private int number;

    public CoarseGrid Grid => grid ?? throw new InvalidOperationException("No outputs are kept.");

    public ResultNames Names { get; private set; } = new([]);

    /// <summary>Null if the run was resumed without its earlier outputs.</summary>
    public KeptOutput? Start { get; private set; }

    public double[][]? AveragedStart { get; private set; }

    /// <summary>Those after the start.</summary>
    public List<KeptOutput> Outputs { get; } = [];

    /// <summary>The first output after the start is kept, then one in so many, and the last.</summary>
    public int Spacing { get; private set; } = 1;

    /// <summary>Whether memory ran out, which must not end the run.</summary>
    public bool IsLost { get; private set; }

    public double Range(int field) => highest[field] >= lowest[field] ? highest[field] - lowest[field] : 0;

    public double Magnitude(int field) => highest[field] >= lowest[field] ? Math.Max(highest[field], -lowest[field]) : 0;

    public void OnStart(RunInfo run)
    {
        Names = run.Names;

        // A problem without time saves no start.
        number = model.Time.IsStationary ? 1 : run.SavedOutputs;
        lowest = new double[run.FieldNames.Count];
        highest = new double[run.FieldNames.Count];
        Array.Fill(lowest, double.PositiveInfinity);
        Array.Fill(highest, double.NegativeInfinity);
        double room = Math.Max(FewestOutputs, MostValues / ((double)(grid?.Nodes ?? 1) * lowest.Length));
        Spacing = (int)Math.Max(1, Math.Ceiling(model.Time.Outputs.Count / room));
    }

    public void OnOutput(StateView state, IReadOnlyList<FieldStatistics> fields)
    {
        for (int field = 0; field < lowest.Length; field++)
        {
            if (double.IsFinite(fields[field].Min))
                lowest[field] = Math.Min(lowest[field], fields[field].Min);
            if (double.IsFinite(fields[field].Max))
                highest[field] = Math.Max(highest[field], fields[field].Max);
        }
        bool isLast = driver.Status != SolveStatus.Running && state.Time == driver.Time;
        if (grid is not null && !IsLost && (number == 0 || (number - 1) % Spacing == 0 || isLast))
            Keep(state, grid);
        number++;
    }

    /// <summary>The largest change of a field across one cell along an axis, as a share of its range.</summary>
    /// <param name="output">One of the outputs.</param>
    /// <param name="field">The field.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="wall">If given, only the nodes on this side of another axis count.</param>
    public double Steepest(KeptOutput output, int field, int axis, Side? wall = null)
    {
        double[] values = output.Fields[field];
        int stride = StrideOf(axis), count = Grid.Axes[axis].Count;
        int across = StrideOf(wall?.Axis ?? 0), layers = Grid.Axes[wall?.Axis ?? 0].Count;
        int layer = wall is { IsMax: true } ? layers - 1 : 0;
        double steepest = 0;
        for (int block = 0; block < values.Length; block += stride * count)
        {
            for (int node = block + stride; node < block + stride * count; node++)
            {
                double change = Math.Abs(values[node] - values[node - stride]);
                if (change > steepest && (wall is null || node / across % layers == layer))
                    steepest = change;
            }
        }
        return Range(field) > 0 ? steepest / Range(field) : 0;
    }

    private int StrideOf(int axis) => axis == 0 ? 1 : Grid.Axes[axis - 1].Count * StrideOf(axis - 1);

    private void Keep(StateView state, CoarseGrid coarse)
    {
        Grid fine = driver.Run.System.Grid;
        try
        {
            transfer ??= GridTransfer.Interpolating(model, fine, fine.Axes, coarse.Axes);
            var output = new KeptOutput(state.Time, Carry(state, transfer.Apply), state.Observed.ToArray());
            if (number > 0)
                Outputs.Add(output);
            else
                Start = output;
            if (number == 0 && keepsNoise)
            {
                GridTransfer means = GridTransfer.Averaging(fine.Axes, coarse.Axes);
                AveragedStart = Carry(state, model.Shapes.Count == 0 ? means.Apply : means.ApplyToKnown);
            }
        }
        catch (Exception error) when (error is OutOfMemoryException or OverflowException)
        {
            IsLost = true;
            Outputs.Clear();
        }
    }

    private static double[][] Carry(StateView state, Func<GridTransfer.Rows, double[]> by)
    {
        var fields = new double[state.FieldNames.Count][];
        for (int i = 0; i < fields.Length; i++)
        {
            int field = i;
            fields[field] = by((y, z) => state.Row(field, y, z));
        }
        return fields;
    }
}

internal sealed record KeptOutput(double Time, double[][] Fields, double[] Numbers);
