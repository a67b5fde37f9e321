namespace Adrift.Formats;

/// <summary>Extends values on a grid a little way into its blanks, so that they can be interpolated up to an edge.</summary>
internal static class Extension
{
    /// <summary>The attribute by which a result's field is known to be blank outside a shape.</summary>
    public const string MarkKey = "shape_statistics";

    // The far corner of a cell that an edge cuts is this many steps from a node inside.
    private const int Layers = 3;

    /// <summary>A field that is to be computed with. One that has a single sign keeps it.</summary>
    public static Raster Of(Raster field)
    {
        if (Array.Exists(field.Axes, axis => axis.Places is null))
            return field;
        double least = Array.Exists(field.Values, value => value < 0) ? double.NegativeInfinity : 0;
        double most = Array.Exists(field.Values, value => value > 0) ? double.PositiveInfinity : 0;
        return field with { Values = Array.ConvertAll(Of(field.Values, field.Axes), value => Math.Clamp(value, least, most)) };
    }

    /// <summary>A copy in which NaN near a value is replaced by linear extrapolation along the axes.</summary>
    /// <param name="values">The values, the first axis fastest.</param>
    /// <param name="axes">The nodes along each axis.</param>
    public static double[] Of(double[] values, IReadOnlyList<RasterAxis> axes)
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
    private static double Estimate(double[] values, IReadOnlyList<RasterAxis> axes, int node)
    {
        double sloped = 0, level = 0;
        int slopes = 0, levels = 0;
        for (int axis = 0, stride = 1; axis < axes.Count; stride *= axes[axis++].Count)
        {
            RasterAxis along = axes[axis];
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
                sloped += near + (near - far) * (along.Places![index] - nearPlace) / (nearPlace - farPlace);
                slopes++;
            }
        }
        return slopes > 0 ? sloped / slopes : level / levels;
    }

    private static (double Value, double Place) At(ReadOnlySpan<double> line, int stride, RasterAxis axis, int index)
    {
        int turns = (int)Math.Floor((double)index / axis.Count);
        if (turns != 0 && axis.PeriodicEnd is null)
            return (double.NaN, 0);
        index -= turns * axis.Count;
        return (line[index * stride], axis.Places![index] + turns * (axis.PeriodicEnd - axis.Places[0] ?? 0));
    }
}
