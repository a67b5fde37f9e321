using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Solving;

/// <summary>A run's grid with some times fewer cells along each axis, and with the same breaks and clusters.</summary>
internal sealed class CoarseGrid
{
    // A piece of fewer cells is too short for its ratio to stand for the axis.
    private const int TellingCells = 4;
    private readonly int order;

    /// <param name="model">The run's problem. Its axes that are differentiated by transforms stay as they are.</param>
    /// <param name="fine">The run's grid.</param>
    /// <param name="ratio">The cells that become one, as nearly as their count allows.</param>
    public CoarseGrid(Model model, Grid fine, int ratio)
    {
        order = fine.SpaceOrder;
        Ratio = ratio;
        Models = new AxisModel[fine.Dimensions];
        Ratios = new double[fine.Dimensions];
        for (int axis = 0; axis < Models.Length; axis++)
        {
            AxisModel stated = model.Axes[axis];
            Models[axis] = stated;
            Ratios[axis] = ratio;
            if (!(model.Solver.IsSpectral && stated.Periodic))
                Coarsen(axis, stated, fine.Axes[axis]);
            Nodes *= Models[axis].NodeCount;
        }
    }

    public int Ratio { get; }

    /// <summary>The ratio that each axis has reached, in the piece where it is least.</summary>
    public double[] Ratios { get; }

    public AxisModel[] Models { get; }

    public Axis[] Axes => field ??= Array.ConvertAll(Models, axis => new Axis(axis));

    public long Nodes { get; } = 1;

    public int[] Cells => Array.ConvertAll(Models, axis => (int)axis.CellCount);

    /// <summary>The nodes at which an axis's smooth pieces end, from 0 to its count of cells.</summary>
    public static List<int> EndsOfPieces(AxisModel stated, Axis axis)
    {
        List<int> ends = [0, axis.Cells];
        if (axis.Weights is { } weights)
            ends.AddRange(weights.Joints);
        ends.AddRange(stated.InnerEnds());
        ends.Sort();
        for (int i = ends.Count - 1; i > 0; i--)
        {
            if (ends[i] == ends[i - 1])
                ends.RemoveAt(i);
        }
        return ends;
    }

    /// <summary>For each axis, the places of those nodes.</summary>
    public static double[][] Joints(Model model, Axis[] axes)
    {
        var joints = new double[axes.Length][];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            List<int> ends = EndsOfPieces(model.Axes[axis], axes[axis]);
            joints[axis] = new double[ends.Count];
            for (int i = 0; i < ends.Count; i++)
                joints[axis][i] = axes[axis].Unrolled(ends[i]);
        }
        return joints;
    }

    private void Coarsen(int axis, AxisModel stated, Axis fine)
    {
        List<int>? ends = stated.IsListed ? EndsOfPieces(stated, fine) : null;
        var cells = new int[ends?.Count - 1 ?? stated.Cells.Count];
        int fewest = order > 2 ? AxisWeights.FewestCells(order) : cells.Length > 2 ? 1 : stated.Periodic ? 3 : 2;
        if (stated.Interfaces.Count > 0)
            fewest = Math.Max(fewest, AxisCutting.FewestCells);
        double least = double.PositiveInfinity, total = 0;
        for (int piece = 0; piece < cells.Length; piece++)
        {
            int own = ends is null ? stated.Cells[piece] : ends[piece + 1] - ends[piece];
            cells[piece] = Math.Min(own, Math.Max(fewest, (own + (Ratio - 1) / 2) / Ratio));
            total += cells[piece];
            if (own >= TellingCells)
                least = Math.Min(least, (double)own / cells[piece]);
        }
        Ratios[axis] = Math.Min(least, (ends is null ? stated.CellCount : fine.Cells) / total);
        Models[axis] = ends is null ? stated with { Cells = cells } : Thinned(fine, ends, cells);
    }

    // The new nodes follow the listed ones' own map from index to place, so that they are spaced as smoothly.
    private AxisModel Thinned(Axis fine, List<int> ends, int[] cells)
    {
        var nodes = new List<double>();
        for (int piece = 0; piece < cells.Length; piece++)
        {
            int own = ends[piece + 1] - ends[piece];
            var indices = new double[Math.Min(order > 2 ? order + 2 : 2, own + 1)];
            for (int i = 0; i < cells[piece]; i++)
            {
                double index = ends[piece] + (double)i * own / cells[piece];
                int first = Math.Clamp((int)index + 1 - indices.Length / 2, ends[piece], ends[piece + 1] + 1 - indices.Length);
                for (int k = 0; k < indices.Length; k++)
                    indices[k] = first + k;
                double[] weights = Lagrange.Weights(indices, index, derivative: 0);
                double below = fine.Unrolled((int)index), beyond = 0;
                for (int k = 0; k < weights.Length; k++)
                    beyond += weights[k] * (fine.Unrolled(first + k) - below);
                nodes.Add(index == (int)index ? below : below + beyond);
            }
        }
        return Regridding.Listed(fine.Name, [.. nodes, fine.To], fine.Periodic);
    }
}
