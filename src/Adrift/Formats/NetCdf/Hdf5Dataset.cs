using System.Buffers.Binary;
using System.Numerics;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using static System.FormattableString;

namespace Adrift.Formats.NetCdf;

/// <summary>The root group of a NetCDF-4 file, which is HDF5. Only this type loads PureHDF.</summary>
internal sealed class Hdf5Dataset : Dataset
{
    private const int MaxChunks = 1_000_000;
    private const string BareDimension = "This is a netCDF dimension but not a netCDF variable";

    // Others may be of any type, and are of no use here.
    private static readonly string[] WantedAttributes =
    [
        "_FillValue", "missing_value", "scale_factor", "add_offset", "_Unsigned", "NAME", "long_name", "periodic_end",
        "periodic_nodes", "geometry", "adrift_format", "shape_role", Extension.MarkKey,
    ];

    private readonly NativeFile file;
    private readonly SourceLocation where;
    private readonly Dictionary<NativeObjectReference1, string> scaleNames = [];

    public Hdf5Dataset(string path)
    {
        where = new SourceLocation(path);
        CheckLength(path);
        file = Guarded(() => H5File.Open(new BoundedReads(path)));
        try
        {
            Attributes = Guarded(() => AttributesOf(file));
            Variables = Guarded(ReadVariables);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public override Property[] Attributes { get; }

    public override DataVariable[] Variables { get; }

    public override void Dispose() => file.Dispose();

    protected override void Read(DataVariable variable, DataType type, long first, Span<double> values)
    {
        int count = values.Length;
        Guarded(() => ReadNumbers(variable, type, first, count)).CopyTo(values);
    }

    /// <summary>Refuses a file that ends before its superblock says, whichever part of it is wanted.</summary>
    private static void CheckLength(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        Span<byte> start = stackalloc byte[64];
        bool isWhole = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == start.Length;
        (int addressSize, int firstAddress) = start[8] switch { 0 => (start[13], 24), 1 => (start[13], 28), _ => (start[9], 12) };
        long end = addressSize == 8 ? BinaryPrimitives.ReadInt64LittleEndian(start[(firstAddress + 16)..]) : 0;
        if (!isWhole || end > stream.Length)
            throw new InvalidDataException("it is cut short");
    }

    /// <summary>The library throws plain exceptions of every kind, for damage and for what it does not support.</summary>
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not ProblemException)
        {
            throw new InvalidDataException(error.Message.Contains("filter", StringComparison.OrdinalIgnoreCase)
                ? "its data are damaged, or compressed with something other than zlib"
                : "it is damaged or cut short, or uses a part of HDF5 that NetCDF-4 does not");
        }
    }

    private static DataType? TypeOf(IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 4) => DataType.Float,
        (H5DataTypeClass.FloatingPoint, 8) => DataType.Double,
        (H5DataTypeClass.FixedPoint, 1) => type.FixedPoint.IsSigned ? DataType.Byte : DataType.UByte,
        (H5DataTypeClass.FixedPoint, 2) => type.FixedPoint.IsSigned ? DataType.Short : DataType.UShort,
        (H5DataTypeClass.FixedPoint, 4) => type.FixedPoint.IsSigned ? DataType.Int : DataType.UInt,
        (H5DataTypeClass.FixedPoint, 8) => type.FixedPoint.IsSigned ? DataType.Int64 : DataType.UInt64,
        _ => null,
    };

    private static double[] Numbers(DataType type, Source source) => type switch
    {
        DataType.Byte => source.Read<sbyte>(),
        DataType.UByte => source.Read<byte>(),
        DataType.Short => source.Read<short>(),
        DataType.UShort => source.Read<ushort>(),
        DataType.Int => source.Read<int>(),
        DataType.UInt => source.Read<uint>(),
        DataType.Int64 => source.Read<long>(),
        DataType.UInt64 => source.Read<ulong>(),
        DataType.Float => source.Read<float>(),
        _ => source.Read<double>(),
    };

    private static Property[] AttributesOf(IH5Object owner) =>
    [
        .. owner.Attributes().Where(attribute => WantedAttributes.Contains(attribute.Name))
            .Select(attribute => new Property(attribute.Name, ValueOf(attribute))),
    ];

    private static object? ValueOf(IH5Attribute attribute)
    {
        if (attribute.Space.Type == H5DataspaceType.Null || attribute.Space.Dimensions.Any(length => length is 0 or > 1000))
            return null;
        if (TypeOf(attribute.Type) is { } type)
            return Numbers(type, new Source(attribute));
        bool isText = attribute.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength;
        return isText ? attribute.Read<string[]>()[0] : null;
    }

    private DataVariable[] ReadVariables()
    {
        var variables = new List<DataVariable>();
        foreach (NativeDataset dataset in file.Children().OfType<NativeDataset>())
        {
            Property[] attributes = AttributesOf(dataset);
            bool isBare = Header.Text(attributes, "NAME").StartsWith(BareDimension, StringComparison.Ordinal);
            if (!isBare && TypeOf(dataset.Type) is { } type)
                variables.Add(new DataVariable(dataset.Name, DimensionsOf(dataset), type, attributes));
        }
        return [.. variables];
    }

    private Dimension[] DimensionsOf(NativeDataset dataset)
    {
        ulong[] lengths = dataset.Space.Dimensions;
        NativeObjectReference1[][] scales = dataset.AttributeExists("DIMENSION_LIST")
            ? dataset.Attribute("DIMENSION_LIST").Read<NativeObjectReference1[][]>()
            : [];
        bool isScale = lengths.Length == 1 && dataset.AttributeExists("CLASS");
        var dimensions = new Dimension[lengths.Length];
        for (int i = 0; i < dimensions.Length; i++)
        {
            string? name = i < scales.Length && scales[i] is [var scale, ..] ? NameOf(scale) : null;
            dimensions[i] = new Dimension(name ?? (isScale ? dataset.Name : $"dim_{i}"), checked((long)lengths[i]));
        }
        return dimensions;
    }

    // The library searches the file for each reference.
    private string NameOf(NativeObjectReference1 scale) =>
        scaleNames.TryGetValue(scale, out string? name) ? name : scaleNames[scale] = file.Get(scale).Name;

    private double[] ReadNumbers(DataVariable variable, DataType type, long first, int count)
    {
        IH5Dataset dataset = file.Dataset(variable.Name);
        if (dataset.Layout.Class == H5DataLayoutClass.Chunked)
            CheckChunks(dataset.Space.Dimensions, dataset.Layout.Chunks);
        HyperslabSelection? selection = null;
        if (first > 0)
        {
            ulong[] starts = new ulong[variable.Dimensions.Length];
            ulong[] blocks = [.. dataset.Space.Dimensions];
            starts[0] = (ulong)first;
            blocks[0] -= starts[0];
            selection = new HyperslabSelection(starts.Length, starts, blocks);
        }
        double[] values = Numbers(type, new Source(null, dataset, selection));
        return values.Length == count ? values : throw new InvalidDataException();
    }

    // A chunk is inflated whole, however little of it is wanted. Each takes time, even if it was never written.
    private void CheckChunks(ulong[] lengths, ulong[] chunk)
    {
        Raster.CheckSize(chunk.Aggregate(1.0, (size, length) => size * length), where);
        double count = lengths.Zip(chunk, (whole, part) => Math.Ceiling((double)whole / part)).Aggregate(1.0, (a, b) => a * b);
        if (count > MaxChunks)
        {
            throw new ProblemException(where, Invariant($"A variable has {count:N0} chunks, and the limit is {MaxChunks:N0}."),
                "Save it with larger chunks, or with none.");
        }
    }

    /// <summary>An attribute, or a part of a dataset.</summary>
    private sealed record Source(IH5Attribute? Attribute, IH5Dataset? Dataset = null, Selection? Selection = null)
    {
        public double[] Read<T>() where T : INumber<T>
        {
            T[] stored = Attribute is null ? Dataset!.Read<T[]>(Selection) : Attribute.Read<T[]>();
            return stored as double[] ?? Array.ConvertAll(stored, double.CreateTruncating);
        }
    }
}
