using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>Names what a grid cannot hold of the shapes: parts narrower than a cell, or that fall between its nodes.</summary>
internal sealed class LostFeatures(Grid grid, CutGrid cut)
{
    // The cosine of the angle between two normals from which their edges count as the two sides of something: 26° from opposite.
    private const double Opposed = -0.9;
    private const int HalvingsOfCell = 10;
    private const int FewBoxes = 128, ManyBoxes = 2_000;
    private const int BoxesInAll = 200_000;

    private readonly Dictionary<(int Shape, Feature Kind), Point> found = [];

    private enum Feature { ThinWall, ThinGap, MissedHole, MissedIsland }

    /// <summary>A place in each feature that was found, but for gaps: any sharp tip is one, on every grid.</summary>
    public Point[] Places =>
        [.. found.Where(each => each.Key.Kind != Feature.ThinGap).OrderBy(each => each.Key).Select(each => each.Value)];

    public static ProblemException NoNodeInside(Grid grid, Model model)
    {
        Clause[] shapes = ClauseBuilder.Of(model.Shapes);
        Interval[] box = Array.ConvertAll(grid.Axes, axis => new Interval(axis.From, axis.To));
        if (Search(Clause.And(shapes)) is { } place)
        {
            return new ProblemException(model.Shapes[0].Where,
                $"The domain lies near {Describe(grid, place)}, and is so small that no node of the grid is in it.",
                "Fit the axes to it, or use more cells.");
        }
        int empty = Array.FindIndex(shapes, shape => Search(shape) is null);
        string ranges = Wording.List(grid.Axes.Select(axis =>
            $"{axis.Name} from {Wording.Number(axis.From)} to {Wording.Number(axis.To)}"));
        return empty >= 0
            ? new ProblemException(model.Shapes[empty].Where,
                $"The shape {model.Shapes[empty].Name} holds nowhere in the box, which has {ranges}, so the domain is empty.",
                "A shape says where the domain is. Check the direction of its inequalities, and its units.")
            : new ProblemException(model.Shapes[^1].Where,
                $"The shapes {Wording.List(model.Shapes.Select(shape => shape.Name))} have no place in common, "
                + "so the domain is empty.",
                "The domain is where all of them hold. Write a hole with > or not, and join parts in one shape with or.");

        Point? Search(Clause clause)
        {
            int budget = BoxesInAll;
            return PointOf(ShapeSearch.Find(clause, box, 30, ref budget));
        }
    }

    public List<string> Find(EdgeSurvey survey)
    {
        foreach (CutCell cell in cut.Cells)
            FindNarrows(cell);

        // Along a jump in a formula no bounds decide, so every cell gets a short search before any gets a long one.
        FindMissed(survey, FewBoxes);
        FindMissed(survey, ManyBoxes);
        FindHolesWithoutNodes();
        List<string> warnings = [.. found.OrderBy(each => each.Key).Select(each => Warning(each.Key, each.Value))];
        for (int shape = 0; shape < cut.Shapes.Count; shape++)
        {
            bool hasEdge = cut.Cells.Any(cell => cell.Pieces.Any(piece => piece.Shape == shape));
            if (!hasEdge && !found.Keys.Any(key => key.Shape == shape))
            {
                warnings.Add($"The shape {cut.Shapes[shape].Name} cuts nothing from the domain, so it has no edge and its "
                    + "conditions have no effect. Check its size and place against the axes and the other shapes.");
            }
        }
        return warnings;
    }

    /// <summary>Two pieces of edge that face each other, or away from each other, with less than a cell between them.</summary>
    private void FindNarrows(CutCell cell)
    {
        DualCell box = DualCell.Of(grid, cell.Node);

        // Half of the steps, since the other cell of a pair takes the opposite one.
        foreach (Offset step in grid.Around.AsSpan(grid.Around.Length / 2))
        {
            if (grid.Neighbour(cell.Node, step) is not { } node || cut.CellAt(node) is not { } next)
                continue;
            for (int i = 0; i < cell.Pieces.Count; i++)
            {
                for (int j = 0; j < next.Pieces.Count; j++)
                {
                    if (cell.Pieces[i].Normal.Dot(next.Pieces[j].Normal) < Opposed)
                        Compare(cell.Pieces[i], next.Pieces[j], box);
                }
            }
        }
    }

    private void Compare(EdgePiece piece, EdgePiece other, DualCell box)
    {
        Point apart = other.Centroid - piece.Centroid;
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            if (grid.IsPeriodic(axis))
                apart = apart.With(axis, Math.IEEERemainder(apart[axis], grid.Axes[axis].Length));
        }
        Point width = box.Width;
        Point normal = piece.Normal;
        double across = apart.Dot(normal);
        double cell = new Point(normal.X * width.X, normal.Y * width.Y, normal.Z * width.Z).Length;

        // Pieces side by side, as at a step in a wall, bound nothing between them.
        Point aside = apart - across * normal;
        bool areAligned = new Point(aside.X / width.X, aside.Y / width.Y, aside.Z / width.Z).Length < 0.75;
        if (areAligned && Math.Abs(across) < 0.999 * cell)
            found.TryAdd((piece.Shape, across > 0 ? Feature.ThinWall : Feature.ThinGap), piece.Centroid + 0.5 * apart);
    }

    /// <summary>A hole may cut a cell and yet lie between the grid's lines, where a value given on it is not felt.</summary>
    private void FindHolesWithoutNodes()
    {
        for (int shape = 0; shape < cut.Shapes.Count; shape++)
        {
            List<CutCell> cells = [.. cut.Cells.Where(cell => cell.Pieces.Any(piece => piece.Shape == shape))];
            if (cells.Count > 0 && !found.Keys.Any(key => key.Shape == shape) && !cells.Exists(IsBesideOutside))
                found[(shape, Feature.MissedHole)] = cells[0].Pieces.First(piece => piece.Shape == shape).Centroid;
        }

        bool IsBesideOutside(CutCell cell) =>
            grid.Around.Any(step => grid.Neighbour(cell.Node, step) is { } next && cut.PlaceOf(next) != NodePlace.Inside);
    }

    /// <summary>Looks within cells that seemed whole or empty, except beside a cut cell, whose edge may bulge.</summary>
    private void FindMissed(EdgeSurvey survey, int boxesOfCell)
    {
        int budget = BoxesInAll;
        for (int i = 0; i < survey.Doubtful.Count && budget > 0; i++)
        {
            (Offset node, Clause[] shapes) = survey.Doubtful[i];
            if (grid.Around.Any(step => grid.Neighbour(node, step) is { } next && cut.CellAt(next) is not null))
                continue;
            DualCell cell = DualCell.Of(grid, node);
            Interval[] box =
                [.. grid.Axes.Select((along, axis) => new Interval(Math.Max(cell.Low[axis], along.From), cell.High[axis]))];
            bool isWhole = cut.PlaceOf(node) == NodePlace.Inside;
            for (int shape = 0; shape < shapes.Length; shape++)
            {
                (int, Feature) key = (shape, isWhole ? Feature.MissedHole : Feature.MissedIsland);
                if (shapes[shape].IsDecided || found.ContainsKey(key))
                    continue;
                int left = boxesOfCell;
                Clause sought = isWhole ? Clause.Not(shapes[shape]) : Clause.And(shapes);
                if (PointOf(ShapeSearch.Find(sought, box, HalvingsOfCell, ref left)) is { } place)
                    found[key] = place;
                budget -= boxesOfCell - left;
            }
        }
    }

    private string Warning((int Shape, Feature Kind) feature, Point place)
    {
        (string what, string effect) = feature.Kind switch
        {
            Feature.ThinWall => ("a wall or hole that is thinner than a cell", "so what passes round it is inaccurate"),
            Feature.ThinGap => ("a gap or strip that is narrower than a cell", "so what passes along it is inaccurate"),
            Feature.MissedHole => ("a wall or hole that falls between the nodes", "and it is left out"),
            _ => ("a strip or island that falls between the nodes", "and it is left out"),
        };
        return $"Near {Describe(grid, place)} the shape {cut.Shapes[feature.Shape].Name} has {what}, {effect}. "
            + "Use more cells there, with cells, breaks or cluster, or make it wider.";
    }

    private static Point? PointOf(double[]? place) => place is null
        ? null
        : new Point(place[0], place.ElementAtOrDefault(1), place.ElementAtOrDefault(2));

    private static string Describe(Grid grid, Point place) =>
        string.Join(", ", grid.Axes.Select((axis, number) => $"{axis.Name} = {Wording.Number(place[number], 4)}"));
}
