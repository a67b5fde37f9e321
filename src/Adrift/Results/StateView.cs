using Adrift.Grids;
using Adrift.Messages;
using Adrift.Results;

namespace Adrift;

/// <summary>
/// The fields at one time, over a box of the grid, read row by row. A view of a running solve copies nothing, and so holds
/// only until the next step: <see cref="ToSnapshot"/> keeps it.
/// </summary>
public abstract class StateView
{
    private protected StateView(Coordinates coordinates, IReadOnlyList<string> fieldNames)
        : this(coordinates, new ResultNames(fieldNames))
    {
    }

    private protected StateView(Coordinates coordinates, ResultNames names)
    {
        Coordinates = coordinates;
        Names = names;
    }

    /// <summary>The time.</summary>
    public abstract double Time { get; }

    /// <summary>The whole grid.</summary>
    public Coordinates Coordinates { get; }

    /// <summary>The fields in the order of their equations, and then the observed fields.</summary>
    public IReadOnlyList<string> FieldNames => Names.Fields;

    /// <summary>The scalar unknowns, and then the observed numbers.</summary>
    public IReadOnlyList<string> ObservedNames => Names.Numbers;

    /// <summary>The value of each of the <see cref="ObservedNames"/>.</summary>
    public virtual ReadOnlySpan<double> Observed => [];

    internal ResultNames Names { get; }

    /// <summary>With a shape, each field's range and total as the run reported them, where they have been kept.</summary>
    internal virtual IReadOnlyList<FieldStatistics?>? RunStatistics => null;

    /// <summary>The value of a scalar unknown or an observed number.</summary>
    /// <exception cref="ArgumentException">There is no such number.</exception>
    public double Number(string name) => Observed[Names.IndexOfNumber(name)];

    /// <summary>
    /// The index in the whole grid of the box's first node along an axis. It is 0 unless processes share the grid.
    /// </summary>
    public virtual int Origin(int axis) => 0;

    /// <summary>The box's number of nodes along axis 0, 1 or 2.</summary>
    public virtual int Count(int axis) => Coordinates.Count(axis);

    /// <summary>A field's values along the first axis. They are NaN at nodes outside the domain's shape.</summary>
    /// <param name="field">The field's place in <see cref="FieldNames"/>.</param>
    /// <param name="y">The index along the second axis, counted from the box's origin.</param>
    /// <param name="z">The same along the third.</param>
    public ReadOnlySpan<double> Row(int field, int y = 0, int z = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)field, (uint)FieldNames.Count, nameof(field));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Count(1), nameof(y));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)z, (uint)Count(2), nameof(z));
        return RowAt(field, y, z);
    }

    /// <summary>A field's place in <see cref="FieldNames"/>.</summary>
    /// <exception cref="ArgumentException">There is no such field.</exception>
    public int IndexOf(string field)
    {
        for (int i = 0; i < FieldNames.Count; i++)
        {
            if (FieldNames[i] == field)
                return i;
        }
        string known = FieldNames.Count == 0 ? "The problem has none." : $"The fields are {Wording.List(FieldNames)}.";
        if (ObservedNames.Contains(field))
            known = $"It is a number: ask for {nameof(Number)}(\"{field}\").";
        throw new ArgumentException($"There is no field '{field}'. {known}", nameof(field));
    }

    /// <summary>A field's value at a point, linear between nodes along each axis. A periodic axis takes any coordinate.</summary>
    /// <remarks>With a shape it holds right up to the edge, and is NaN beyond it.</remarks>
    /// <param name="field">The field's name.</param>
    /// <param name="point">One coordinate for each axis.</param>
    /// <exception cref="ArgumentOutOfRangeException">The point is outside the axes' box.</exception>
    public double At(string field, params ReadOnlySpan<double> point)
    {
        if (point.Length != Coordinates.Axes.Count)
            throw new ArgumentException($"Give {Coordinates.Axes.Count} coordinates, not {point.Length}.", nameof(point));
        return Coordinates.Outline is { } outline
            ? InterpolateWithin(outline, IndexOf(field), point)
            : Interpolate(IndexOf(field), point, point.Length - 1, 0, 0);
    }

    /// <summary>A copy that lasts.</summary>
    /// <exception cref="InvalidOperationException">The view covers only a part of the grid.</exception>
    public virtual Snapshot ToSnapshot() => SnapshotWith(RunStatistics);

    internal Snapshot SnapshotWith(IReadOnlyList<FieldStatistics?>? statistics)
    {
        if ((long)Count(0) * Count(1) * Count(2) != Coordinates.NodeCount)
            throw new InvalidOperationException("This process holds only a part of the grid. Read it row by row.");
        var fields = new double[FieldNames.Count][];
        for (int field = 0; field < fields.Length; field++)
        {
            fields[field] = new double[Coordinates.NodeCount];
            for (int row = 0; row < Count(1) * Count(2); row++)
                RowAt(field, row % Count(1), row / Count(1)).CopyTo(fields[field].AsSpan(row * Count(0)));
        }
        return new Snapshot(Time, Coordinates, Names, fields, Observed.ToArray(), statistics);
    }

    private protected abstract ReadOnlySpan<double> RowAt(int field, int y, int z);

    private double InterpolateWithin(Outline outline, int field, ReadOnlySpan<double> point)
    {
        Point place = default;
        for (int axis = 0; axis < point.Length; axis++)
            place = place.With(axis, Coordinates.Axes[axis].Within(point[axis]));
        return EdgeFit.Interpolate(outline, place,
            node => Row(field, node.Y - Origin(1), node.Z - Origin(2))[node.X - Origin(0)]);
    }

    // Interpolates along this axis and those before it, with the indices along the later ones fixed.
    private double Interpolate(int field, ReadOnlySpan<double> point, int axis, int y, int z)
    {
        (int below, int above, double fraction) = Coordinates.Axes[axis].Locate(point[axis]);
        double first = Value(below - Origin(axis), point);
        return fraction == 0 ? first : first + fraction * (Value(above - Origin(axis), point) - first);

        double Value(int index, ReadOnlySpan<double> point) => axis switch
        {
            0 => Row(field, y, z)[index],
            1 => Interpolate(field, point, 0, index, z),
            _ => Interpolate(field, point, 1, y, index),
        };
    }
}
