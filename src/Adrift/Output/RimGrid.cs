using System.Security;
using System.Text;
using static System.FormattableString;

namespace Adrift.Output;

/// <summary>One time on the cells along a shape's edge, as a VTK XML unstructured grid (.vtu).</summary>
internal static class RimGrid
{
    // VTK's line, quadrilateral and hexahedron. Their corners go round, where a cell's run x fastest.
    private static readonly byte[] CellTypes = [3, 9, 12];
    private static readonly int[] CornerOrder = [0, 1, 3, 2, 4, 5, 7, 6];

    public static void Write(string path, StateView state, RimCells rim)
    {
        int count = rim.Places.Count;
        int dimensions = state.Coordinates.Axes.Count;
        int corners = 1 << dimensions;
        double[][] fields = [.. state.FieldNames.Select((_, field) => rim.Values(state, field))];
        var blocks = new List<byte[]>();
        long offset = 0;

        string values = string.Concat(state.FieldNames.Select((name, field) => Doubles(name, fields[field], 1)));
        foreach (ObservedVector vector in state.Names.Vectors)
        {
            double[][] parts = [.. vector.Components.Select(name => fields[state.IndexOf(name)])];
            values += Doubles(vector.Name, Triples(count, (point, axis) => axis < parts.Length ? parts[axis][point] : 0), 3);
        }
        string places = Doubles("places", Triples(count, (point, axis) => rim.Places[point][axis]), 3);
        string cells = Integers("connectivity", [.. rim.Cells.SelectMany(cell => CornerOrder[..corners].Select(i => cell[i]))])
            + Integers("offsets", [.. rim.Cells.Select((_, cell) => (cell + 1) * corners)])
            + Tag("UInt8", "types", 1, [.. rim.Cells.Select(_ => CellTypes[dimensions - 1])]);
        string order = BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian";

        using var file = new OutputFile(path);
        file.Write(Encoding.UTF8.GetBytes(Invariant($"""
            <?xml version="1.0"?>
            <VTKFile type="UnstructuredGrid" version="1.0" byte_order="{order}" header_type="UInt64">
              <UnstructuredGrid>
                <Piece NumberOfPoints="{count}" NumberOfCells="{rim.Cells.Count}">
                  <PointData Scalars="{SecurityElement.Escape(state.FieldNames[0])}">{values}
                  </PointData>
                  <Points>{places}
                  </Points>
                  <Cells>{cells}
                  </Cells>
                </Piece>
              </UnstructuredGrid>
              <AppendedData encoding="raw">
                _
            """)));
        foreach (byte[] block in blocks)
        {
            file.Write(BitConverter.GetBytes(block.LongLength));
            file.Write(block);
        }
        file.Write("\n  </AppendedData>\n</VTKFile>\n"u8);
        file.CutAt(file.Position);

        string Doubles(string name, double[] numbers, int components) => Tag("Float64", name, components, Bytes(numbers));

        string Integers(string name, int[] numbers) => Tag("Int32", name, 1, Bytes(numbers));

        string Tag(string type, string name, int components, byte[] bytes)
        {
            string tag = Invariant($"\n        <DataArray type=\"{type}\" Name=\"{SecurityElement.Escape(name)}\" ")
                + Invariant($"NumberOfComponents=\"{components}\" format=\"appended\" offset=\"{offset}\"/>");
            blocks.Add(bytes);
            offset += sizeof(long) + bytes.Length;
            return tag;
        }
    }

    private static double[] Triples(int count, Func<int, int, double> component) =>
        [.. Enumerable.Range(0, 3 * count).Select(i => component(i / 3, i % 3))];

    private static byte[] Bytes(Array numbers)
    {
        var bytes = new byte[Buffer.ByteLength(numbers)];
        Buffer.BlockCopy(numbers, 0, bytes, 0, bytes.Length);
        return bytes;
    }
}
