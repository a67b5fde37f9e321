using Adrift.Grids;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Stepping;

namespace Adrift.Solving.Accuracy;

/// <summary>Measures a run's <see cref="Detail"/> at its outputs and every few steps.</summary>
internal sealed class DetailWatch : IStepWatch
{
    // One-sided stencils make this many times the error of central ones.
    private const double AtEnds = 4;
    private readonly Model model;
    private readonly StateView state;
    private readonly int order;
    private readonly Window[][] windows;

    // By field, axis and node.
    private readonly double[][][] found;

    // The same by the node of another axis: of y for the detail along x, and otherwise of x.
    private readonly double[][][] across;
    private readonly double[] values, sums;
    private double lastJump;
    private long nextLook;
    private int nextOutput;

    public DetailWatch(Model model, StateView state, int order)
    {
        this.model = model;
        this.state = state;
        this.order = order;
        lastJump = model.Time.Start;
        IReadOnlyList<GridAxis> axes = state.Coordinates.Axes;
        windows = [.. axes.Select((axis, number) => WindowsOf(new SmoothPieces(model.Axes[number], axis)))];
        found = [.. Enumerable.Range(0, model.FieldCount()).Select(_ => axes.Select(axis => new double[axis.Count]).ToArray())];
        across = [.. found.Select(_ => axes.Select((_, axis) => new double[state.Count(axis == 0 ? 1 : 0)]).ToArray())];
        values = new double[state.Coordinates.NodeCount];
        sums = new double[state.Count(0)];
    }

    public bool ReadsEveryStep => false;

    public void AfterStep(in AcceptedStep step, long number)
    {
    }

    public void AfterJump() => lastJump = state.Time;

    /// <summary>Looks at the state after a step, if a look is due.</summary>
    public void AfterStep(long number, bool isAtOutput)
    {
        if (number < nextLook && !isAtOutput)
            return;

        // A front moves by about a cell in a step, and must leave no gaps that are wider than it is.
        nextLook = number + Math.Clamp(number / 16, 2, windows.Length == 1 ? 4 : 12);
        if (Weight(isAtOutput) is > 0 and var weight)
            Look(weight);
    }

    public Detail Result(IReadOnlyList<double> ranges)
    {
        double[][] levels = [.. state.Coordinates.Axes.Select(axis => new double[axis.Count])];
        double[] breadths = [.. levels.Select(_ => 1.0)];
        for (int field = 0; field < found.Length; field++)
        {
            double magnitude = 0;
            foreach (double value in state.Row(field))
                Raise(ref magnitude, Math.Abs(value));

            // Rounding in a field that is all but constant is no detail.
            double scale = Math.Max(ranges[field], 1e-7 * magnitude);
            for (int axis = 0; axis < levels.Length && scale > 0; axis++)
            {
                if (levels.Length > 1 && found[field][axis].Max() / scale > levels[axis].Max())
                    breadths[axis] = Breadth(across[field][axis], state.Coordinates.Axes[axis == 0 ? 1 : 0]);
                for (int node = 0; node < levels[axis].Length; node++)
                    levels[axis][node] = Math.Max(levels[axis][node], found[field][axis][node] / scale);
            }
        }
        return new Detail(state.Coordinates.Axes, levels, order) { Breadths = breadths };
    }

    private static double Breadth(double[] detail, GridAxis axis)
    {
        const double Near = 0.2;
        double least = Near * detail.Max();
        double length = 0;
        for (int node = 1; node < axis.Count; node++)
            length += Math.Max(detail[node - 1], detail[node]) >= least ? axis.Nodes[node] - axis.Nodes[node - 1] : 0;
        return length / (axis.To - axis.From);
    }

    private static void Raise(ref double largest, double value)
    {
        if (value > largest)
            largest = value;
    }

    // After a jump, a layer starts as thin as one likes. Diffusion shrinks the error made in it in proportion to its age, so that
    // is what it counts for by the time that somebody looks.
    private double Weight(bool isAtOutput)
    {
        if (model.Time.IsStationary)
            return isAtOutput ? 1 : 0;
        double now = state.Time;
        if (isAtOutput)
            return now > lastJump ? 1 : 0;
        IReadOnlyList<double> outputs = model.Time.Outputs;
        while (nextOutput < outputs.Count && outputs[nextOutput] < now)
            nextOutput++;
        double seen = nextOutput < outputs.Count ? outputs[nextOutput] : double.PositiveInfinity;
        return seen > lastJump ? (now - lastJump) / (seen - lastJump) : 0;
    }

    private void Look(double weight)
    {
        int width = state.Count(0);
        for (int field = 0; field < found.Length; field++)
        {
            for (int row = 0; row < state.Count(1) * state.Count(2); row++)
                state.Row(field, row % state.Count(1), row / state.Count(1)).CopyTo(values.AsSpan(row * width));
            for (int row = 0; row < values.Length / width; row++)
                AlongRow(values.AsSpan(row * width, width), found[field][0], ref across[field][0][row % state.Count(1)], weight);
            for (int axis = 1; axis < windows.Length; axis++)
                AcrossRows(axis, found[field][axis], across[field][axis], weight);
        }
    }

    private void AlongRow(ReadOnlySpan<double> row, double[] largest, ref double ofRow, double weight)
    {
        for (int node = 0; node < row.Length; node++)
        {
            (int[] nodes, double[] weights) = windows[0][node];
            double sum = 0;
            for (int tap = 0; tap < nodes.Length; tap++)
                sum += weights[tap] * row[nodes[tap]];
            Raise(ref largest[node], weight * Math.Abs(sum));
            Raise(ref ofRow, weight * Math.Abs(sum));
        }
    }

    private void AcrossRows(int axis, double[] largest, double[] byX, double weight)
    {
        int width = state.Count(0);
        int stride = axis == 1 ? width : width * state.Count(1);
        for (int start = 0; start < values.Length; start += width)
        {
            int node = start / stride % largest.Length;
            (int[] nodes, double[] weights) = windows[axis][node];
            Array.Clear(sums);
            for (int tap = 0; tap < nodes.Length; tap++)
            {
                ReadOnlySpan<double> row = values.AsSpan(start + (nodes[tap] - node) * stride, width);
                for (int x = 0; x < row.Length; x++)
                    sums[x] += weights[tap] * row[x];
            }
            for (int x = 0; x < sums.Length; x++)
            {
                Raise(ref largest[node], weight * Math.Abs(sums[x]));
                Raise(ref byX[x], weight * Math.Abs(sums[x]));
            }
        }
    }

    private Window[] WindowsOf(SmoothPieces pieces)
    {
        // At a high order this is the amplitude of the shortest wave, and at second order the error of a central difference.
        double scale = order == 2 ? 1.0 / 12 : Math.Pow(2, -order);
        var all = new Window[pieces.Axis.Count];
        for (int node = 0; node < all.Length; node++)
        {
            (int first, int count) = pieces.Around(node, node - order / 2, order + 1);
            double spacing = (pieces.Place(first + count - 1) - pieces.Place(first)) / (count - 1);
            int[] run = [.. Enumerable.Range(first, count)];
            double[] offsets = Array.ConvertAll(run, each => (pieces.Place(each) - pieces.Place(node)) / spacing);
            double own = first == node - order / 2 ? scale : AtEnds * scale;
            all[node] = new Window(Array.ConvertAll(run, pieces.Node),
                Array.ConvertAll(Lagrange.Weights(offsets, 0, order), weight => own * weight));
        }
        return all;
    }

    private sealed record Window(int[] Nodes, double[] Weights);
}
