using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Results;

namespace Adrift.Output;

/// <summary>
/// The cells between the nodes that an edge cuts, with their outside corners moved onto the edge. With the cells that are
/// wholly inside, they fill the domain.
/// </summary>
internal sealed class RimCells
{
    // Two facets whose normals have a smaller product than this, in size, meet in a corner.
    private const double Sharp = 0.85;

    private readonly Outline outline;
    private readonly Dictionary<(Offset Node, Point Place), int> numbers = [];
    private readonly Dictionary<Offset, EdgePoint[]> landings = [];

    public RimCells(Outline outline)
    {
        this.outline = outline;
        Offset diagonal = outline.Mesh.Diagonal;
        Offset last = default;
        foreach ((int axis, GridAxis along) in outline.Box.Axes.Index())
            last = last.Moved(axis, along.Count - (along.Periodic ? 1 : 2));
        Offset[] steps = [.. EdgeFit.Block(default, diagonal)];
        foreach (Offset cell in EdgeFit.Block(default, last))
        {
            int inside = 0;
            foreach (Offset step in steps)
                inside += outline.Has(cell + step) ? 1 : 0;
            IsWhole.Add(inside == steps.Length);
            if (inside > 0 && inside < steps.Length)
                Add(cell, Array.ConvertAll(steps, step => cell + step));
        }
    }

    /// <summary>For every cell of the grid, x fastest, whether all its corners are inside.</summary>
    public List<bool> IsWhole { get; } = [];

    public List<Point> Places { get; } = [];

    /// <summary>The numbers of the 2, 4 or 8 corners of each cell, x fastest.</summary>
    public List<int[]> Cells { get; } = [];

    /// <summary>The nodes and the weights that give the value at each place.</summary>
    private List<(List<Offset> Nodes, double[] Weights)> Sources { get; } = [];

    /// <summary>The nodes that are read, in rows, since a gathered or stored state is slow to read in any other order.</summary>
    private IGrouping<(int Z, int Y), Offset>[] Rows => field ??=
        [.. Sources.SelectMany(source => source.Nodes).Distinct().GroupBy(node => (node.Z, node.Y)).OrderBy(row => row.Key)];

    /// <summary>A field at the <see cref="Places"/>.</summary>
    public double[] Values(StateView state, int field)
    {
        var read = new Dictionary<Offset, double>();
        foreach (IGrouping<(int Z, int Y), Offset> row in Rows)
        {
            ReadOnlySpan<double> line = state.Row(field, row.Key.Y, row.Key.Z);
            foreach (Offset node in row)
                read[node] = line[node.X];
        }
        var values = new double[Places.Count];
        for (int i = 0; i < values.Length; i++)
        {
            (List<Offset> nodes, double[] weights) = Sources[i];
            for (int j = 0; j < weights.Length; j++)
                values[i] += weights[j] * read[nodes[j]];
        }
        return values;
    }

    private void Add(Offset cell, Offset[] corners)
    {
        Point[] inside = [.. corners.Where(outline.Has).Select(outline.PlaceOf)];
        Point middle = inside.Aggregate((a, b) => a + b) / inside.Length;
        EdgeFit? fit = null;
        Cells.Add(Array.ConvertAll(corners, node =>
        {
            Point place = outline.Has(node) ? outline.PlaceOf(node) : Landing(node, middle);
            if (numbers.TryGetValue((node, place), out int known))
                return known;
            if (outline.Has(node))
            {
                Sources.Add(([outline.Real(node)!.Value], [1]));
            }
            else
            {
                fit ??= new EdgeFit(outline, cell, degree: 1);
                Sources.Add((fit.Nodes, fit.WeightsAt(place)));
            }
            Places.Add(place);
            return numbers[(node, place)] = Places.Count - 1;
        }));
    }

    /// <summary>Where an outside node goes. One within a thin wall goes to the side from which it is seen.</summary>
    private Point Landing(Offset node, Point seenFrom)
    {
        if (!landings.TryGetValue(node, out EdgePoint[]? choices))
            landings[node] = choices = Landings(node);
        Point place = outline.PlaceOf(node);
        return choices.Length == 0 ? place : choices.MaxBy(choice => (place - seenFrom).Dot(choice.Normal)).Place;
    }

    private EdgePoint[] Landings(Offset node)
    {
        Point place = outline.PlaceOf(node);
        List<EdgePoint> near = outline.Mesh.Near(place, node + outline.Mesh.Diagonals(-2), node + outline.Mesh.Diagonal);
        near = [.. near.Where((point, rank) => rank == 0 || IsBeside(point.Place, node))];
        if (near.Count == 0)
            return [];
        int opposite = near.FindIndex(point => point.Normal.Dot(near[0].Normal) < -Sharp);
        EdgePoint[] sides = opposite < 0 ? [near[0]] : [near[0], near[opposite]];
        return Array.ConvertAll(sides, side => side with { Place = IntoCorner(side, near, node) });
    }

    /// <summary>Slides a point along its facet into any corner that the edge has in the cells around a node.</summary>
    private Point IntoCorner(EdgePoint start, List<EdgePoint> near, Offset node)
    {
        Point place = start.Place;
        List<Point> held = [start.Normal];
        foreach (EdgePoint other in near)
        {
            Point free = held.Aggregate(other.Normal, (rest, normal) => rest - rest.Dot(normal) * normal);
            if (free.Dot(free) < 1 - Sharp * Sharp)
                continue;
            Point corner = place + (other.Place - place).Dot(other.Normal) / free.Dot(free) * free;
            if (!IsBeside(corner, node))
                continue;
            place = corner;
            held.Add(free / free.Length);
        }
        return place;
    }

    private bool IsBeside(Point place, Offset node)
    {
        for (int axis = 0; axis < outline.Box.Axes.Count; axis++)
        {
            double low = outline.PlaceOf(outline.Real(node.Moved(axis, -1)) is null ? node : node.Moved(axis, -1))[axis];
            double high = outline.PlaceOf(outline.Real(node.Moved(axis, 1)) is null ? node : node.Moved(axis, 1))[axis];
            double slack = 1e-9 * (high - low);
            if (place[axis] < low - slack || place[axis] > high + slack)
                return false;
        }
        return true;
    }
}
