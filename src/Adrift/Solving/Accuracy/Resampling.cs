using System.Numerics;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Solving.Accuracy;

/// <summary>Carries fields to another grid of the same domain, by polynomials that reach across no break of an axis.</summary>
internal sealed class Resampling
{
    // On a Fourier axis, so many points carry a wave of four cells to within 1e-5.
    private const int FourierPoints = 32;
    private readonly Coordinates from;
    private readonly Taps[]?[] taps;
    private EdgeTransfer? edges;

    /// <param name="model">The problem on the first grid.</param>
    /// <param name="from">That grid.</param>
    /// <param name="to">The other.</param>
    public Resampling(Model model, Coordinates from, Coordinates to)
    {
        this.from = from;
        taps = new Taps[]?[from.Axes.Count];
        for (int axis = 0; axis < taps.Length; axis++)
        {
            GridAxis source = from.Axes[axis];
            if (source.Nodes.SequenceEqual(to.Axes[axis].Nodes))
                continue;
            int points = model.Solver.IsSpectral && source.Periodic ? FourierPoints : source.Order + 2;
            var pieces = new SmoothPieces(model.Axes[axis], source);
            double[] places = to.Axes[axis].Nodes.ToArray();

            // Both grids have an interface's node twice, and a place stands for the first.
            taps[axis] = [.. places.Select((place, i) => i > 0 && place == places[i - 1]
                ? new Taps([source.Locate(place).Below + 1], [1])
                : TapsAt(pieces, points, place))];
        }
    }

    /// <summary>The same between two runs, up to the edges of their shapes.</summary>
    public static Resampling Between(Course source, Course target)
    {
        var resampling = new Resampling(source.Model, source.Coordinates, target.Coordinates);
        if (source.Model.Shapes.Count == 0 || Array.TrueForAll(resampling.taps, rows => rows is null))
            return resampling;
        Axis[] from = new Grid(source.Model.Axes).Axes;
        ReadOnlySpan<double> values = source.Outputs[^1][0];
        double[] wanted = target.Outputs[^1][0].ToArray();
        var edges = new EdgeTransfer(from, CoarseGrid.Joints(source.Model, from), values);
        edges.Aim(new Grid(target.Model.Axes).Axes, resampling.Of(values), (node, _) => !double.IsNaN(wanted[node]));
        resampling.edges = edges;
        return resampling;
    }

    /// <summary>A field's values on the other grid, with x fastest.</summary>
    public ReadOnlySpan<double> Of(ReadOnlySpan<double> values)
    {
        if (edges is null)
            return AlongAxes(values);
        double[] carried = AlongAxes(values).ToArray();
        edges.Apply(values, carried);
        return carried;
    }

    private ReadOnlySpan<double> AlongAxes(ReadOnlySpan<double> values)
    {
        // The last axis comes first, since its rows are long and may leave fewer for the others.
        for (int axis = taps.Length - 1; axis >= 0; axis--)
        {
            int stride = axis == 0 ? 1 : from.Count(0) * (axis == 2 ? from.Count(1) : 1);
            if (taps[axis] is { } rows)
                values = Along(values, from.Count(axis), stride, rows);
        }
        return values;
    }

    private static Taps TapsAt(SmoothPieces pieces, int points, double place)
    {
        (int cell, int above, _) = pieces.Axis.Locate(place);
        if (cell == above)
            return new Taps([cell], [1]);
        (int first, int count) = pieces.Around(cell, cell + 1 - points / 2, points);

        // In units of the cell, so that long products stay in range.
        double width = pieces.Place(cell + 1) - pieces.Place(cell);
        var nodes = new int[count];
        var offsets = new double[count];
        for (int i = 0; i < count; i++)
        {
            nodes[i] = pieces.Node(first + i);
            offsets[i] = (pieces.Place(first + i) - place) / width;
        }
        return new Taps(nodes, Lagrange.Weights(offsets, 0, derivative: 0));
    }

    private static double[] Along(ReadOnlySpan<double> values, int count, int stride, Taps[] rows)
    {
        int lines = values.Length / (count * stride);
        var result = new double[lines * rows.Length * stride];
        for (int line = 0; line < lines; line++)
        {
            ReadOnlySpan<double> source = values.Slice(line * count * stride, count * stride);
            for (int node = 0; node < rows.Length; node++)
                rows[node].Apply(source, result.AsSpan((line * rows.Length + node) * stride, stride));
        }
        return result;
    }

    private sealed record Taps(int[] Nodes, double[] Weights)
    {
        /// <summary>Sets a row to the weighted sum of some of the source's rows.</summary>
        public void Apply(ReadOnlySpan<double> source, Span<double> target)
        {
            int i = 0;
            for (; i + Vector<double>.Count <= target.Length; i += Vector<double>.Count)
            {
                Vector<double> sum = Vector<double>.Zero;
                for (int tap = 0; tap < Nodes.Length; tap++)
                    sum += Weights[tap] * new Vector<double>(source[(Nodes[tap] * target.Length + i)..]);
                sum.CopyTo(target[i..]);
            }
            for (; i < target.Length; i++)
            {
                double sum = 0;
                for (int tap = 0; tap < Nodes.Length; tap++)
                    sum += Weights[tap] * source[Nodes[tap] * target.Length + i];
                target[i] = sum;
            }
        }
    }
}
