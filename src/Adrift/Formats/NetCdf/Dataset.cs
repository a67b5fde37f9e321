using System.Globalization;
using System.Runtime.CompilerServices;

namespace Adrift.Formats.NetCdf;

/// <summary>A numeric variable of a <see cref="Dataset"/>.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Dimensions">The slowest first, each with its true length.</param>
/// <param name="Type">The type in which it is stored.</param>
/// <param name="Attributes">Its attributes.</param>
internal sealed record DataVariable(string Name, Dimension[] Dimensions, DataType Type, Property[] Attributes)
{
    public bool IsCoordinate => Dimensions is [var only] && only.Name == Name;
}

/// <summary>Any program's NetCDF file, classic or version 4, as named arrays.</summary>
internal abstract class Dataset : IDisposable
{
    public abstract Property[] Attributes { get; }

    public abstract DataVariable[] Variables { get; }

    /// <summary>Opens a file for <paramref name="read"/>, and turns its faults into messages.</summary>
    public static T Read<T>(string path, DataFormat format, Func<Dataset, T> read)
    {
        try
        {
            using Dataset file = format == DataFormat.NetCdf4 ? OpenVersion4(path) : new ClassicDataset(path);
            return read(file);
        }
        catch (Exception error) when (error is InvalidDataException or OverflowException)
        {
            string reason = error is OverflowException ? "it is damaged: its sizes are impossible" : error.Message;
            throw new ProblemException(new SourceLocation(path), $"The file cannot be read: {reason}.",
                "Copy or save it again. From xarray, to_netcdf's defaults serve, with or without zlib.");
        }
    }

    /// <summary>A variable with its coordinates, the fastest dimension first.</summary>
    /// <param name="variable">The variable.</param>
    /// <param name="where">The place to blame if it is too large.</param>
    /// <param name="lastOnly">Whether to take only the end of its slowest dimension, and drop that.</param>
    public Raster RasterOf(DataVariable variable, SourceLocation where, bool lastOnly = false)
    {
        Dimension[] dimensions = variable.Dimensions[(lastOnly ? 1 : 0)..];
        if (Array.Find(variable.Dimensions, dimension => dimension.Length == 0) is { } empty)
            throw new InvalidDataException($"{variable.Name} has no values, since {empty.Name} has the length 0");
        double size = dimensions.Aggregate(1.0, (product, dimension) => product * dimension.Length);
        Raster.CheckSize(size, where);
        double[] values = ValuesOf(variable, lastOnly ? variable.Dimensions[0].Length - 1 : 0, (int)size);
        var raster = new Raster([.. Enumerable.Reverse(dimensions).Select(AxisOf)], values);

        // Values up to a shape's edge lie between nodes inside and outside it.
        return Header.Find(variable.Attributes, Extension.MarkKey) is null ? raster : Extension.Of(raster);
    }

    public abstract void Dispose();

    /// <summary>Reads stored numbers as a type, from an index of the slowest dimension on.</summary>
    protected abstract void Read(DataVariable variable, DataType type, long first, Span<double> values);

    // Kept out of line, so that the library is loaded only for a file that needs it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Hdf5Dataset OpenVersion4(string path) => new(path);

    /// <summary>What the NetCDF library leaves where nothing was written, unless the variable names another mark.</summary>
    private static double DefaultFill(DataType type) => type switch
    {
        DataType.Short => -32767,
        DataType.UShort => 65535,
        DataType.Int => -2147483647,
        DataType.UInt => 4294967295,
        DataType.Int64 => -9223372036854775806,
        DataType.Float or DataType.Double => 9.9692099683868690e36,
        _ => double.NaN,
    };

    private double[] ValuesOf(DataVariable variable, long first, int count)
    {
        var packing = new Packing(variable.Type, variable.Attributes);
        double[] values = new double[count];
        Read(variable, packing.Type, first, values);

        // Packed integers use their whole range.
        if (Header.Find(variable.Attributes, "_FillValue") is null && !packing.IsScaled && packing.Type == variable.Type)
            values.AsSpan().Replace(DefaultFill(variable.Type), double.NaN);
        packing.Unpack(values);
        foreach (ref double value in values.AsSpan())
            value = double.IsFinite(value) ? value : double.NaN;
        return values;
    }

    private RasterAxis AxisOf(Dimension dimension)
    {
        var axis = new RasterAxis(dimension.Name, (int)dimension.Length);
        if (Array.Find(Variables, variable => variable.IsCoordinate && variable.Dimensions[0] == dimension) is not { } coordinate)
            return axis;
        double[] places = ValuesOf(coordinate, 0, axis.Count);
        if (coordinate.Type == DataType.Float)
        {
            // The float nearest to 0.7 was meant as 0.7.
            IFormatProvider culture = CultureInfo.InvariantCulture;
            places = Array.ConvertAll(places, place => double.Parse(((float)place).ToString("R", culture), culture));
            axis = axis with { Precision = 1e-7 };
        }

        // A part of a result's periodic axis is not periodic.
        bool isWhole = (Header.Number(coordinate.Attributes, "periodic_nodes") ?? axis.Count) == axis.Count;
        double? end = isWhole ? Header.Number(coordinate.Attributes, "periodic_end") : null;
        return axis with { Places = places, PeriodicEnd = end > places[^1] && places[^1] > places[0] ? end : null };
    }
}
