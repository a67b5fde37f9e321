using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>
/// The geometry of the finite volumes: widths, volumes and areas, as expressions for kernels and as numbers. The discretisation,
/// the totals, the multigrid and the outputs all take them from here, so that what one conserves is what the others add up.
/// </summary>
/// <remarks>A measure along an axis is the integral of r^power along it. An offset counts nodes from the one in hand.</remarks>
internal sealed class Measures(Grid grid)
{
    /// <summary>The angle that turns an integral of r^m dr into a volume.</summary>
    public double SolidAngle => grid.Geometry switch
    {
        Geometry.Cylindrical => 2 * Math.PI,
        Geometry.Spherical => 4 * Math.PI,
        _ => 1,
    };

    /// <summary>A node's weight in an integral, which at second order is its volume.</summary>
    public Expr NodeVolume => grid.Cut is null ? WholeVolume : WholeVolume * CutTables.Share;

    /// <summary>The same as if no shape cut its cell.</summary>
    public Expr WholeVolume
    {
        get
        {
            Expr volume = SolidAngle;
            for (int axis = 0; axis < grid.Dimensions; axis++)
                volume *= Weight(axis, 0);
            return volume;
        }
    }

    public double DomainVolume
    {
        get
        {
            if (grid.Cut is { } cut)
                return SolidAngle * cut.Volume;
            double volume = SolidAngle;
            for (int axis = 0; axis < grid.Dimensions; axis++)
                volume *= Extents(axis).Sum();
            return volume;
        }
    }

    /// <summary>The unknowns near the shapes' edges; null if there are no shapes.</summary>
    public CutNodes? CutNodes => field ??= grid.Cut is { } cut ? new CutNodes(grid, cut) : null;

    /// <summary>How many nodes have a volume.</summary>
    public long Unknowns => CutNodes?.Count ?? grid.Nodes;

    public bool IsUnknown(Offset node) => CutNodes?.IsUnknown(node) ?? true;

    /// <summary>Whether a node is an unknown, and the face below it is open.</summary>
    public bool IsOpenBelow(Offset node, int axis) =>
        IsUnknown(node) && CutNodes?.At(node)?.Apertures[2 * axis] is not 0 && !grid.Axes[axis].IsInterface(node[axis] - 1);

    /// <summary>The part of its whole cell's volume with which a node counts in a total.</summary>
    public double ShareAt(Offset node) => CutNodes?.ShareAt(node) ?? 1;

    /// <summary>The factor that one axis gives to <see cref="NodeVolume"/>.</summary>
    public Expr Weight(int axis, int offset) =>
        new Metric(grid.Axes[axis].Weights is null ? Measure.Volume : Measure.Weight, axis, offset, grid.Axes[axis].RadialPower);

    /// <summary>The distance from a node to the next.</summary>
    public Expr Spacing(int axis, int offset) =>
        grid.Axes[axis].IsUniform ? grid.Axes[axis].SmallestSpacing : new Metric(Measure.Spacing, axis, offset);

    /// <summary>
    /// The measure along an axis of the volume of a node that lies on a wall across it, or of one that does not.
    /// </summary>
    public Expr Extent(int axis, int offset, int power, bool onWall)
    {
        if (power != 0 || !grid.Axes[axis].IsUniform)
            return new Metric(Measure.Volume, axis, offset, power);
        return onWall ? 0.5 * Spacing(axis, offset) : Spacing(axis, offset);
    }

    /// <summary>
    /// The same for every node along an axis. A node's volume is the product of its extents and the solid angle.
    /// </summary>
    public double[] Extents(int axis)
    {
        if (axis >= grid.Dimensions)
            return [1];
        var extents = new double[grid.Count(axis)];
        for (int i = 0; i < extents.Length; i++)
            extents[i] = grid.Axes[axis].Volume(i);
        return extents;
    }

    /// <summary>The nodes' weights along an axis in an integral, which at second order are their extents.</summary>
    public double[] Weights(int axis) =>
        axis < grid.Dimensions && grid.Axes[axis].Weights is { } weights ? [.. weights.Quadrature] : Extents(axis);

    /// <summary>The area of the face above a node, over the node's extents along the other axes.</summary>
    public static Expr FaceArea(int axis, int offset, int power) => Call.Pow(new Metric(Measure.Face, axis, offset), power);

    /// <summary>The same for the faces that make up a side.</summary>
    public double WallArea(Side side, int power) =>
        Math.Pow(side.IsMax ? grid.Axes[side.Axis].To : grid.Axes[side.Axis].From, power);
}
