using Adrift.Grids;
using Adrift.Results;

namespace Adrift;

/// <summary>Where the nodes of a whole grid lie.</summary>
public sealed class Coordinates
{
    internal Coordinates(Geometry geometry, GridAxis[] axes)
    {
        Geometry = geometry;
        Axes = axes;
    }

    internal Coordinates(Grid grid) : this(grid.Geometry, Array.ConvertAll(grid.Axes, Described))
    {
        if (grid.Cut is not null)
            Outline = OutlineTracer.Of(grid, new Coordinates(Geometry, [.. Axes]));
    }

    /// <summary>The coordinate system.</summary>
    public Geometry Geometry { get; }

    /// <summary>Up to three axes: none if all unknowns are scalars. A field's values run fastest along the first.</summary>
    public IReadOnlyList<GridAxis> Axes { get; }

    /// <summary>What the problem's shapes keep of the axes' box; null if the domain is all of it.</summary>
    public Outline? Outline { get; internal init; }

    /// <summary>The number of nodes in the grid.</summary>
    public long NodeCount => (long)Count(0) * Count(1) * Count(2);

    /// <summary>The number of nodes along axis 0, 1 or 2; 1 along an axis that the grid does not have.</summary>
    public int Count(int axis) => axis < Axes.Count ? Axes[axis].Count : 1;

    /// <summary>The grid with these nodes, and with the weights that it was solved with.</summary>
    internal Grid ToGrid()
    {
        static double[] Points(GridAxis axis) => axis.Periodic ? [.. axis.Nodes, axis.To] : [.. axis.Nodes];
        var grid = new Grid([.. Axes.Select(axis => Regridding.Listed(axis.Name, Points(axis), axis.Periodic))], Geometry);
        for (int axis = 0; axis < Axes.Count; axis++)
        {
            if (Axes[axis].Order > 2)
                grid.Axes[axis].Weigh(Axes[axis].Order, Axes[axis].Joints);
        }
        return grid;
    }

    /// <summary>Each node's share of each of three axes. The product of its shares is the volume of its whole cell.</summary>
    internal double[][] NodeVolumes()
    {
        if (Axes.Count == 0)
            return [[1], [1], [1]];
        Measures measures = ToGrid().Measures;
        double[][] volumes = [measures.Weights(0), measures.Weights(1), measures.Weights(2)];
        for (int i = 0; i < volumes[0].Length; i++)
            volumes[0][i] *= measures.SolidAngle;
        return volumes;
    }

    private static GridAxis Described(Axis axis) => new(axis.Name, axis.Nodes.ToArray(), axis.Periodic ? axis.To : null)
    {
        Order = axis.Weights?.Order ?? 2,
        Joints = axis.Weights?.Joints ?? [],
    };
}
