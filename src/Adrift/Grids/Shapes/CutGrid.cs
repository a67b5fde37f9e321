using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>How a problem's shapes cut the volumes of the whole grid. It does not change, and any thread may read it.</summary>
internal sealed class CutGrid
{
    private readonly Grid grid;
    private readonly NodePlace[] places;
    private readonly Dictionary<long, CutCell> cells = [];

    /// <exception cref="ProblemException">Nothing of the domain is left on the grid.</exception>
    public CutGrid(Grid grid, Model model)
    {
        this.grid = grid;
        Shapes = model.Shapes;
        var survey = new EdgeSurvey(grid, model.Shapes);
        places = survey.Places;
        var finisher = new CellFinisher(grid, survey, model.Reaches);
        Cells = [.. survey.Drafts.OrderBy(draft => draft.Key).Select(draft => finisher.Finish(draft.Value))];
        foreach (CutCell cell in Cells)
            cells[grid.NumberOf(cell.Node)] = cell;
        if (!places.AsSpan().ContainsAnyExcept(NodePlace.Outside))
            throw LostFeatures.NoNodeInside(grid, model);
        Volume = TotalVolume();
        var lost = new LostFeatures(grid, this);
        Warnings = lost.Find(survey);
        LostPlaces = lost.Places;
    }

    public IReadOnlyList<ShapeModel> Shapes { get; }

    /// <summary>The cells that have a volume and a piece of edge, in the order of their nodes.</summary>
    public IReadOnlyList<CutCell> Cells { get; }

    /// <summary>The places of all nodes, by their numbers.</summary>
    public ReadOnlySpan<NodePlace> Places => places;

    /// <summary>The domain's volume, without the solid angle.</summary>
    public double Volume { get; }

    /// <summary>What the grid cannot hold of the shapes, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Where the grid misses a wall, a hole or an island, or lets the two sides of a wall mix.</summary>
    public IReadOnlyList<Point> LostPlaces { get; }

    public NodePlace PlaceOf(Offset node) => places[grid.NumberOf(node)];

    /// <summary>Null where the cell is whole, with its node inside, or empty, with its node outside.</summary>
    public CutCell? CellAt(Offset node) => cells.GetValueOrDefault(grid.NumberOf(node));

    /// <summary>The part of a node's volume that lies in the domain.</summary>
    public double FractionOf(Offset node) => CellAt(node)?.Fraction ?? (PlaceOf(node) == NodePlace.Inside ? 1 : 0);

    /// <summary>The first edge on the way from a node to the next along an axis, both included; null if there is none.</summary>
    public Crossing? CrossingFrom(Offset node, int axis, int direction)
    {
        Crossing? own = FirstOnLine(node, axis, direction, 0);
        if (own is not null || grid.Neighbour(node, axis, direction) is not { } next)
            return own;
        double spacing = grid.Axes[axis].Spacing(direction > 0 ? node[axis] : node[axis] - 1);
        if (FirstOnLine(next, axis, direction, spacing) is { } beyond)
            return beyond;

        // The edge was in a part of a cell too small to keep, which lies at the face.
        bool changes = (PlaceOf(node) == NodePlace.Outside) != (PlaceOf(next) == NodePlace.Outside);
        return changes ? new Crossing(0.5 * spacing, (CellAt(node) ?? CellAt(next))?.Pieces[0].Shape ?? 0) : null;
    }

    /// <summary>Among the corners of a cell's facets, where the cell's node lies at some distance from the start.</summary>
    private Crossing? FirstOnLine(Offset node, int axis, int direction, double distance)
    {
        if (CellAt(node) is not { } cell)
            return null;
        Point centre = DualCell.Of(grid, node).Node;
        Crossing? first = null;
        foreach (Facet facet in cell.Facets)
        {
            foreach (Point corner in facet.Corners)
            {
                double ahead = direction * (corner[axis] - centre[axis]);
                bool isOnWay = corner.With(axis, centre[axis]) == centre && (distance == 0 ? ahead >= 0 : ahead <= 0);
                if (isOnWay && !(first?.Distance <= distance + ahead))
                    first = new Crossing(distance + ahead, facet.Shape);
            }
        }
        return first;
    }

    private double TotalVolume()
    {
        double[] x = grid.Measures.Extents(0);
        double[] y = grid.Measures.Extents(1);
        double[] z = grid.Measures.Extents(2);
        double volume = 0;
        for (int row = 0; row < y.Length * z.Length; row++)
        {
            ReadOnlySpan<NodePlace> line = places.AsSpan(row * x.Length, x.Length);
            double length = 0;
            for (int i = 0; i < x.Length; i++)
                length += line[i] == NodePlace.Inside ? x[i] : 0;
            volume += length * y[row % y.Length] * z[row / y.Length];
        }
        double correction = 0;
        foreach (CutCell cell in Cells)
            correction += cell.Volume - (cell.Place == NodePlace.Inside ? x[cell.Node.X] * y[cell.Node.Y] * z[cell.Node.Z] : 0);
        return volume + correction;
    }
}
