using System.Buffers.Binary;
using System.Security;
using System.Text;
using static System.FormattableString;

namespace Adrift.Output;

/// <summary>One time as a VTK XML rectilinear grid (.vtr): tags, then each array's size in bytes and raw values.</summary>
/// <remarks>VTK has no periodic axes, so the first node is repeated at the end of one. That closes its last cell.</remarks>
internal static class RectilinearGrid
{
    // VTK's flag for a cell that is not to be drawn.
    private const byte HiddenCell = 32;

    /// <param name="path">The file.</param>
    /// <param name="state">The fields.</param>
    /// <param name="isShown">With a shape, whether each cell is drawn.</param>
    public static void Write(string path, StateView state, List<bool>? isShown = null)
    {
        Coordinates grid = state.Coordinates;
        using var file = new OutputFile(path);
        file.Write(Encoding.UTF8.GetBytes(Tags(state, hidesCells: isShown is not null)));
        for (int field = 0; field < state.FieldNames.Count; field++)
            WriteField(file, state, field);
        foreach (ObservedVector vector in state.Names.Vectors)
            WriteVector(file, state, vector);
        for (int axis = 0; axis < 3; axis++)
        {
            WriteSize(file, Points(grid, axis));
            file.WriteBigEndian(axis < grid.Axes.Count ? grid.Axes[axis].Nodes : [0]);
            if (IsPeriodic(grid, axis))
                file.WriteBigEndian([grid.Axes[axis].To]);
        }
        if (isShown is not null)
        {
            WriteSize(file, isShown.Count, sizeof(byte));
            file.Write([.. isShown.Select(shown => shown ? (byte)0 : HiddenCell)]);
        }
        file.Write("\n  </AppendedData>\n</VTKFile>\n"u8);
        file.CutAt(file.Position);
    }

    private static bool IsPeriodic(Coordinates grid, int axis) => axis < grid.Axes.Count && grid.Axes[axis].Periodic;

    private static int Points(Coordinates grid, int axis) => grid.Count(axis) + (IsPeriodic(grid, axis) ? 1 : 0);

    private static long Points(Coordinates grid) => (long)Points(grid, 0) * Points(grid, 1) * Points(grid, 2);

    private static void WriteField(OutputFile file, StateView state, int field)
    {
        Coordinates grid = state.Coordinates;
        WriteSize(file, Points(grid));
        for (int z = 0; z < Points(grid, 2); z++)
        {
            for (int y = 0; y < Points(grid, 1); y++)
            {
                ReadOnlySpan<double> row = state.Row(field, y % grid.Count(1), z % grid.Count(2));
                file.WriteBigEndian(row);
                if (IsPeriodic(grid, 0))
                    file.WriteBigEndian(row[..1]);
            }
        }
    }

    // Glyphs and streamlines want three components at each point.
    private static void WriteVector(OutputFile file, StateView state, ObservedVector vector)
    {
        Coordinates grid = state.Coordinates;
        int[] fields = [.. vector.Components.Select(state.IndexOf)];
        double[] line = new double[3 * Points(grid, 0)];
        WriteSize(file, 3 * Points(grid));
        for (int z = 0; z < Points(grid, 2); z++)
        {
            for (int y = 0; y < Points(grid, 1); y++)
            {
                for (int component = 0; component < fields.Length; component++)
                {
                    ReadOnlySpan<double> row = state.Row(fields[component], y % grid.Count(1), z % grid.Count(2));
                    for (int x = 0; x < Points(grid, 0); x++)
                        line[3 * x + component] = row[x % row.Length];
                }
                file.WriteBigEndian(line);
            }
        }
    }

    private static string NumberTags(StateView state)
    {
        string tags = "";
        for (int i = 0; i < state.ObservedNames.Count; i++)
        {
            // VTK reads "nan" and "inf".
            double number = state.Observed[i];
            string value = double.IsInfinity(number) ? (number > 0 ? "inf" : "-inf") : Invariant($"{number}").ToLowerInvariant();
            string name = state.ObservedNames[i];
            tags += $"\n      <DataArray type=\"Float64\" Name=\"{SecurityElement.Escape(name)}\" NumberOfTuples=\"1\" "
                + $"format=\"ascii\">{value}{UnitTag(state, name)}</DataArray>";
        }
        return tags;
    }

    private static string UnitTag(StateView state, string name) => state.Names.UnitOf(name) is { Length: > 0 } unit
        ? $"<InformationKey name=\"UNITS_LABEL\" location=\"vtkDataArray\">{SecurityElement.Escape(unit)}</InformationKey>"
        : "";

    private static void WriteSize(OutputFile file, long count, int bytesEach = sizeof(double))
    {
        Span<byte> size = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(size, count * bytesEach);
        file.Write(size);
    }

    private static string Tags(StateView state, bool hidesCells)
    {
        Coordinates grid = state.Coordinates;
        long offset = 0;
        string extent = $"0 {Points(grid, 0) - 1} 0 {Points(grid, 1) - 1} 0 {Points(grid, 2) - 1}";
        string fields = "";
        string axes = "";
        foreach (string name in state.FieldNames)
            fields += ArrayTag(name, Points(grid));
        foreach (ObservedVector vector in state.Names.Vectors)
            fields += ArrayTag(vector.Name, Points(grid), components: 3);
        for (int axis = 0; axis < 3; axis++)
            axes += ArrayTag(axis < grid.Axes.Count ? grid.Axes[axis].Name : "none", Points(grid, axis));
        string hidden = !hidesCells ? "" : "\n      <CellData><DataArray type=\"UInt8\" Name=\"vtkGhostType\" "
            + Invariant($"format=\"appended\" offset=\"{offset}\"/></CellData>");
        string numbers = NumberTags(state);
        return Invariant($"""
            <?xml version="1.0"?>
            <VTKFile type="RectilinearGrid" version="1.0" byte_order="BigEndian" header_type="UInt64">
              <RectilinearGrid WholeExtent="{extent}">
                <FieldData>
                  <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{state.Time}</DataArray>{numbers}
                </FieldData>
                <Piece Extent="{extent}">
                  <PointData Scalars="{SecurityElement.Escape(state.FieldNames[0])}">{fields}
                  </PointData>{hidden}
                  <Coordinates>{axes}
                  </Coordinates>
                </Piece>
              </RectilinearGrid>
              <AppendedData encoding="raw">
                _
            """);

        string ArrayTag(string name, long count, int components = 1)
        {
            string shape = components == 1 ? "" : $"NumberOfComponents=\"{components}\" ";
            string place = $"{shape}format=\"appended\" offset=\"{offset}\"";
            string end = UnitTag(state, name) is { Length: > 0 } unit ? $">{unit}</DataArray>" : "/>";
            offset += sizeof(long) + count * components * sizeof(double);
            return $"\n        <DataArray type=\"Float64\" Name=\"{SecurityElement.Escape(name)}\" {place}{end}";
        }
    }
}
