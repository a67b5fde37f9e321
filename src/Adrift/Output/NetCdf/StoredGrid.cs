using Adrift.Formats.NetCdf;
using static Adrift.Formats.NetCdf.UnsuitableFileException;

namespace Adrift.Output.NetCdf;

/// <summary>Reads the grid of a result.</summary>
internal static class StoredGrid
{
    /// <param name="file">The file.</param>
    /// <param name="header">Its header.</param>
    /// <param name="dimensions">Those of a field after the time, the slowest first.</param>
    public static Coordinates Read(InputFile file, Header header, int[] dimensions)
    {
        int geometry = Array.IndexOf(ResultHeader.Geometries, Header.Text(header.Attributes, ResultHeader.GeometryKey));
        if (geometry < 0)
            throw Altered("its geometry is unknown");
        GridAxis[] axes = [.. Enumerable.Reverse(dimensions).Select(index => ReadAxis(file, header, index))];
        // What is left of a cylinder at one radius is a straight line.
        bool hasRadius = NumberOf(header, axes[0].Name) is { } number ? number == 0 : axes[0].Name == "r";
        var box = new Coordinates(hasRadius ? (Geometry)geometry : Geometry.Cartesian, axes);
        return new Coordinates(box.Geometry, axes) { Outline = StoredOutline.Read(file, header, box, dimensions) };
    }

    /// <summary>The place among the axes of one whose problem has names of its own; null for any other variable.</summary>
    public static double? NumberOf(Variable variable) => Header.Number(variable.Attributes, ResultHeader.AxisNumberKey);

    public static double? NumberOf(Header header, string name) =>
        Array.Find(header.Variables, variable => variable.Name == name) is { } found ? NumberOf(found) : null;

    private static GridAxis ReadAxis(InputFile file, Header header, int index)
    {
        (string name, long length) = header.Dimensions[index];
        Variable variable = Array.Find(header.Variables, found => found.Name == name && found.Shape.SequenceEqual([index]))
            ?? throw Altered($"the axis {name} has no coordinates");
        if (length == 0 || length > Array.MaxLength)
            throw Altered($"the axis {name} is unlimited");
        double[] nodes = new double[length];
        new VariableReader(file, variable).Read(0, 0, nodes);

        // A part of a periodic axis is not periodic.
        bool isWhole = (Header.Number(variable.Attributes, ResultHeader.PeriodicNodesKey) ?? length) == length;
        double? end = isWhole ? Header.Number(variable.Attributes, ResultHeader.PeriodicEndKey) : null;
        if (end is null && length == 1)
            throw new UnsuitableFileException($"the axis {name} has only one node", "Drop it, as xarray's squeeze does.");
        bool rising = double.IsFinite((end ?? nodes[^1]) - nodes[0]) && (end is null || end > nodes[^1]);

        // An interface has its node twice.
        for (int i = 1; i < nodes.Length; i++)
            rising &= nodes[i] > nodes[i - 1] || (nodes[i] == nodes[i - 1] && i > 1 && i < length - 1 && nodes[i] > nodes[i - 2]);
        if (!rising)
            throw Altered($"the coordinates of {name} do not rise");
        (int order, int[] joints) = StoredWeights.Read(variable.Attributes, nodes.Length, isPeriodic: end is not null);
        return new(name, nodes, end) { Order = order, Joints = joints };
    }
}
