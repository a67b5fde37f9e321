using Adrift.Plots.Drawing;

namespace Adrift.Plots.Recording;

/// <summary>Some of a grid's nodes: every combination of the chosen indices along the three axes.</summary>
internal sealed class Lattice(int[][] indices)
{
    public int[][] Indices => indices;

    public int Size => indices[0].Length * indices[1].Length * indices[2].Length;

    /// <summary>The axis that these are slices across, if they are. A slice takes no peaks from the nodes beside it.</summary>
    public int? Normal { get; init; }

    /// <summary>The grid's indices of the node that the user asked to see first, if any.</summary>
    public int[]? Through { get; init; }

    /// <summary>Every nth index and the last, at most so many. Equal cells stay equal, and clustered nodes clustered.</summary>
    public static int[] EveryNth(int count, int most)
    {
        int stride = Math.Max(1, (count + most - 3) / (most - 1));
        return [.. Enumerable.Range(0, Thinned.Count(count, stride)).Select(i => (int)Math.Min((long)i * stride, count - 1))];
    }

    /// <summary>Of the values on this lattice, those whose index along an axis is the one given.</summary>
    public double[] Slice(double[] values, int axis, int index)
    {
        int stride = indices.Take(axis).Aggregate(1, (product, earlier) => product * earlier.Length);
        var slice = new double[values.Length / indices[axis].Length];
        for (int at = 0; at < slice.Length; at += stride)
            values.AsSpan(at * indices[axis].Length + index * stride, stride).CopyTo(slice.AsSpan(at));
        return slice;
    }

    /// <summary>A field's values at these nodes, with the peaks of the nodes left out: see <see cref="Decimation"/>.</summary>
    public double[] Read(StateView state, int field)
    {
        Decimation Along(int axis) => new(indices[axis], state.Count(axis), keepsPeaks: axis != Normal)
        {
            SkipsBlanks = state is WindowView { HasBlanks: true },
        };
        Decimation alongX = Along(0);
        Decimation alongY = Along(1);
        Decimation alongZ = Along(2);

        double[] Plane(int z) => alongY.OfLayers(y => alongX.OfLine(state.Row(field, y, z)), indices[0].Length);
        return alongZ.OfLayers(Plane, indices[0].Length * indices[1].Length);
    }
}
