using Adrift.Plots.Drawing;

namespace Adrift.Plots.Recording;

/// <summary>A state within a window, with the size of each of some vectors as a further field.</summary>
internal sealed class WindowView(StateView whole, Window window, Selection selection) : StateView(window.Grid, selection.Names)
{
    public override double Time => whole.Time;

    /// <summary>Whether NaN marks the nodes outside a shape, and nothing else: any inside it is given as infinity.</summary>
    public bool HasBlanks => whole.Coordinates.Outline is not null;

    private double[] Buffer => field ??= new double[Count(0)];

    private double[] Sizes => field ??= new double[Count(0)];

    /// <summary>The range of a field's finite values.</summary>
    public Interval RangeOf(int field) => Interval.Union(
        Enumerable.Range(0, Count(1) * Count(2)).Select(row => Interval.Of(Row(field, row % Count(1), row / Count(1)))));

    private protected override ReadOnlySpan<double> RowAt(int field, int y, int z)
    {
        ReadOnlySpan<double> row = Unmarked(field, y, z);
        if (whole.Coordinates.Outline is not { } outline)
            return row;
        ReadOnlySpan<bool> inside = outline.Row(InWhole(1, y), InWhole(2, z));
        double[] marked = row.ToArray();
        for (int x = 0; x < marked.Length; x++)
        {
            if (!inside[InWhole(0, x)])
                marked[x] = double.NaN;
            else if (double.IsNaN(marked[x]))
                marked[x] = double.PositiveInfinity;
        }
        return marked;
    }

    private ReadOnlySpan<double> Unmarked(int field, int y, int z)
    {
        if (field >= whole.FieldNames.Count)
            return SizeOf(selection.Vectors[field - whole.FieldNames.Count], y, z);
        ReadOnlySpan<double> row = whole.Row(field, InWhole(1, y), InWhole(2, z));
        ReadOnlySpan<double> rest = row[window.First(0)..];
        if (rest.Length >= Count(0))
            return rest[..Count(0)];
        rest.CopyTo(Buffer);
        Buffer[^1] = row[0];
        return Buffer;
    }

    private int InWhole(int axis, int index) => (window.First(axis) + index) % whole.Count(axis);

    private double[] SizeOf(ObservedVector vector, int y, int z)
    {
        Array.Clear(Sizes);
        foreach (string component in vector.Components)
        {
            ReadOnlySpan<double> row = Unmarked(whole.IndexOf(component), y, z);
            for (int x = 0; x < row.Length; x++)
                Sizes[x] = double.Hypot(Sizes[x], row[x]);
        }
        return Sizes;
    }
}
