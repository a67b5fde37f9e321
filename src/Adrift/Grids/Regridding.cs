using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>Makes axes of listed nodes, and refined ones that keep a high order.</summary>
internal static class Regridding
{
    /// <summary>An axis with each cell cut in some parts. Equal parts would leave a kink in the map at every old node.</summary>
    public static AxisModel Refined(Axis axis, int factor)
    {
        var nodes = new List<double>();
        for (int cell = 0; cell < axis.Cells; cell++)
        {
            (int first, int count) = Window(axis, cell);
            double start = axis.Unrolled(cell);
            nodes.Add(start);
            for (int i = 1; i < factor; i++)
            {
                Row row = Row.Polynomial(first, count, cell + (double)i / factor, derivative: 0);
                nodes.Add(start + row.Dot(node => axis.Unrolled(node) - start));
            }
        }
        return Listed(axis.Name, [.. nodes, axis.To], axis.Periodic);
    }

    /// <summary>The axis with these nodes. A periodic one ends with its first again, and an interface has two.</summary>
    public static AxisModel Listed(string name, double[] nodes, bool periodic)
    {
        List<double> breaks = [nodes[0]];
        List<double> interfaces = [];
        for (int i = 1; i < nodes.Length; i++)
            (nodes[i] == nodes[i - 1] ? interfaces : breaks).Add(nodes[i]);
        return new(name, breaks, [.. Enumerable.Repeat(1, breaks.Count - 1)], periodic) { Interfaces = interfaces };
    }

    /// <summary>The nodes from which a cell is interpolated.</summary>
    private static (int First, int Count) Window(Axis axis, int cell)
    {
        int count = (axis.Weights?.Order ?? 2) + 2;
        Piece? piece = axis.Weights?.PieceOf(cell);
        if (axis.Periodic && piece is not { HasEnds: true })
            return (cell + 1 - count / 2, count);
        int lowest = piece?.First ?? 0;
        int highest = piece?.Last ?? axis.Cells;
        count = Math.Min(count, highest - lowest + 1);
        return (Math.Clamp(cell + 1 - count / 2, lowest, highest + 1 - count), count);
    }
}
