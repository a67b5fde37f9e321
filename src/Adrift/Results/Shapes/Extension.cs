namespace Adrift.Results;

/// <summary>Extends values on a grid a little way into its blanks, so that they can be interpolated up to an edge.</summary>
internal static class Extension
{
    // The far corner of a cell that an edge cuts is this many steps from a node inside.
    private const int Layers = 3;

    /// <summary>A copy in which NaN near a value is replaced by linear extrapolation along the axes.</summary>
    /// <param name="values">The values, the first axis fastest.</param>
    /// <param name="axes">The nodes along each axis.</param>
    public static double[] Of(double[] values, IReadOnlyList<GridAxis> axes)
    {
        for (int layer = 0; layer < Layers; layer++)
        {
            double[] wider = [.. values];
            for (int node = 0; node < values.Length; node++)
            {
                if (double.IsNaN(values[node]))
                    wider[node] = Estimate(values, axes, node);
            }
            values = wider;
        }
        return values;
    }

    /// <summary>The mean of the lines through two nodes that lead to a node; failing those, that of its neighbours.</summary>
    private static double Estimate(double[] values, IReadOnlyList<GridAxis> axes, int node)
    {
        double sloped = 0, level = 0;
        int slopes = 0, levels = 0;
        for (int axis = 0, stride = 1; axis < axes.Count; stride *= axes[axis++].Count)
        {
            GridAxis along = axes[axis];
            int index = node / stride % along.Count;
            ReadOnlySpan<double> line = values.AsSpan(node - index * stride);
            for (int direction = -1; direction <= 1; direction += 2)
            {
                (double near, double nearPlace) = At(line, stride, along, index + direction);
                if (!double.IsFinite(near))
                    continue;
                level += near;
                levels++;
                (double far, double farPlace) = At(line, stride, along, index + 2 * direction);
                if (!double.IsFinite(far))
                    continue;
                sloped += near + (near - far) * (along.Nodes[index] - nearPlace) / (nearPlace - farPlace);
                slopes++;
            }
        }
        return slopes > 0 ? sloped / slopes : level / levels;
    }

    private static (double Value, double Place) At(ReadOnlySpan<double> line, int stride, GridAxis axis, int index)
    {
        int turns = (int)Math.Floor((double)index / axis.Count);
        if (turns != 0 && !axis.Periodic)
            return (double.NaN, 0);
        index -= turns * axis.Count;
        return (line[index * stride], axis.Nodes[index] + turns * (axis.To - axis.From));
    }
}
