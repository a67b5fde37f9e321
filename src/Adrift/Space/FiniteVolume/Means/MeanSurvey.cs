using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>Finds the supports in which a formula jumps or is narrow, and takes its mean over each of them.</summary>
internal sealed class MeanSurvey
{
    // Around a narrow part all supports take their means, out to between one and two tiles of this width. Means beside point
    // values add up to the integral only where the two have come to agree.
    private const int Tile = 4;
    private const long SpareEvaluations = 20_000_000;
    private readonly Grid grid;
    private readonly Support support;
    private readonly IReadOnlyList<NarrowPart> narrow;
    private readonly Datum datum;
    private readonly Block whole;
    private readonly Dependence varying;
    private readonly MapMeans? maps;
    private ProblemException? gap;

    public MeanSurvey(Expr formula, IReadOnlyList<NarrowPart> narrow, Grid grid, Support support)
    {
        this.grid = grid;
        this.support = support;
        this.narrow = narrow;
        datum = new Datum(formula, [.. narrow.Select(part => part.Function), .. Shapes(formula)]);
        whole = Block.Whole(grid, support, datum);
        varying = formula.Depends & Dependence.Space;
        maps = MapMeans.Of(formula, datum, grid, support);
    }

    /// <summary>The fault, if the means have come upon a gap in a table. They are NaN there.</summary>
    public ProblemException? Gap => gap;

    /// <summary>The number of the support at some indices. The two halves of a volume on a seam have the same.</summary>
    public static long KeyOf(Grid grid, Offset index) =>
        grid.NumberOf(new Offset(index.X % grid.Count(0), index.Y % grid.Count(1), index.Z % grid.Count(2)));

    /// <summary>The means by <see cref="KeyOf"/>; null if the formula has too much detail to be averaged in good time.</summary>
    /// <param name="jumpsOnly">Whether to pass over the detail of maps.</param>
    public SupportMeans? Means(bool jumpsOnly = false)
    {
        if (narrow.Count == 0 && maps is { HasZonesEverywhere: true } && MeansOfZones() is { } dense)
            return dense;
        bool isEverywhere = !jumpsOnly && maps is { HasDetail: true };
        HashSet<long> besideNarrow = BesideNarrowParts();
        HashSet<long> keys = [.. besideNarrow];
        foreach (Block cut in whole.Where(block => isEverywhere || (!datum.Over(block.Box()).IsPoint && datum.MayJump())))
            keys.Add(KeyOf(grid, cut.First));

        long eachMayTake = Enumerable.Range(0, 3).Count(datum.VariesAlong) switch { 1 => 200, 2 => 1000, _ => 10_000 };
        var quadrature = new CellQuadrature(datum, narrow, datum.Evaluations + SpareEvaluations + keys.Count * eachMayTake);
        var means = new Dictionary<long, double>();
        foreach (long key in keys)
        {
            double mean = MeanOver(grid.NodeAt(key), quadrature, besideNarrow.Contains(key), out bool jumps);
            if (quadrature.IsSpent)
                return null;
            if (double.IsNaN(mean) ? gap is not null : jumps || isEverywhere || besideNarrow.Contains(key))
                means[key] = mean;
        }
        return new SupportMeans(means);
    }

    /// <summary>The means of all supports in turn, where a search would rule out few. Null if a table has a gap.</summary>
    private SupportMeans? MeansOfZones()
    {
        double[] means = new double[(long)grid.Count(0) * grid.Count(1) * grid.Count(2)];
        Array.Fill(means, double.NaN);
        var quadrature = new CellQuadrature(datum, narrow, long.MaxValue);
        var box = new Interval[3];
        double[] centre = new double[3];
        for (int key = 0; key < means.Length; key++)
        {
            Offset index = grid.NodeAt(key);
            if (index.X >= whole.Count.X || index.Y >= whole.Count.Y || index.Z >= whole.Count.Z)
                continue;
            double mean;
            bool jumps;

            // Only those at the start of an axis may lie on a seam, or be a wall's.
            if (index.X == 0 || (index.Y == 0 && grid.Dimensions > 1) || (index.Z == 0 && grid.Dimensions > 2))
            {
                mean = MeanOver(index, quadrature, isBesideNarrow: false, out jumps);
            }
            else
            {
                for (int axis = 0; axis < grid.Dimensions; axis++)
                {
                    box[axis] = support.Extent(grid, axis, index[axis]);
                    centre[axis] = support.Centre(grid, axis, index[axis]);
                }
                mean = maps!.Mean(box);
                jumps = maps.Varied || Differ(mean, maps.At(centre));
            }
            if (double.IsNaN(mean))
                return null;
            if (jumps)
                means[key] = mean;
        }
        return new SupportMeans(means);
    }

    private static bool Differ(double mean, double atCentre) => !(Math.Abs(mean - atCentre) <= 1e-12 * Math.Abs(mean));

    /// <summary>
    /// The piecewise constant parts with several comparisons. A small polygon can lie between sample lines that cross all its
    /// sides.
    /// </summary>
    private static List<Expr> Shapes(Expr formula)
    {
        bool IsStepwise(Expr node) => node.Has(Dependence.JumpInSpace) && Roughness.IsPiecewiseConstant(node);
        return Traversal.Nodes([formula], node => node.Has(Dependence.JumpInSpace) && !IsStepwise(node))
            .FindAll(node => IsStepwise(node) && node.Find<Call>().Count(call => call.Function.Jumps()) > 1);
    }

    private HashSet<long> BesideNarrowParts()
    {
        var tiles = new HashSet<long>();
        if (narrow.Count == 0)
            return tiles;
        foreach (Block steep in whole.Where(block => NarrowPartChanges(block, 0.2)))
            tiles.Add(KeyOf(grid, new Offset(steep.First.X / Tile, steep.First.Y / Tile, steep.First.Z / Tile)));

        var keys = new HashSet<long>();
        var near = new HashSet<long>();
        foreach (long tile in tiles)
        {
            for (int neighbour = 0; neighbour < 27; neighbour++)
            {
                Offset index = grid.NodeAt(tile) + new Offset(neighbour % 3 - 1, neighbour / 3 % 3 - 1, neighbour / 9 - 1);
                if (TileAt(index) is not { } block || !near.Add(KeyOf(grid, index)))
                    continue;
                foreach (Block single in block.Where(part => NarrowPartChanges(part, CellQuadrature.Negligible)))
                    keys.Add(KeyOf(grid, single.First));
            }
        }
        return keys;
    }

    private Block? TileAt(Offset index)
    {
        var first = new Offset(Tile * index.X, Tile * index.Y, Tile * index.Z);
        Offset count = default;
        for (int axis = 0; axis < 3; axis++)
        {
            if (first[axis] < 0 || first[axis] >= whole.Count[axis])
                return null;
            count = count.Moved(axis, Math.Min(Tile, whole.Count[axis] - first[axis]));
        }
        return new Block(grid, support, first, count);
    }

    private bool NarrowPartChanges(Block block, double partOfRange)
    {
        if (datum.Over(block.Box()).IsPoint)
            return false;
        for (int i = 0; i < narrow.Count; i++)
        {
            if (datum.WatchedBounds(i).Width > partOfRange * narrow[i].Range)
                return true;
        }
        return false;
    }

    private double MeanOver(Offset index, CellQuadrature quadrature, bool isBesideNarrow, out bool jumps)
    {
        double atCentre = datum.At(Block.Single(grid, support, index).Centre());
        double total = 0;
        double size = 0;
        ProblemException? earlierGap = gap;
        jumps = false;
        foreach ((Block piece, double share) in Block.Pieces(grid, support, index, varying))
        {
            double mean = !isBesideNarrow && MapsServe(piece)
                ? MeanOfMaps(piece, atCentre, out bool jumpsHere)
                : SearchedMean(piece, atCentre, quadrature, out jumpsHere);
            jumps |= jumpsHere;
            total += share * mean;
            size += share;
        }

        // Data may have gaps outside a shape, as a result on it does.
        if (gap != earlierGap && grid.Cut is { } cut && grid.Neighbour(index, default) is { } node && cut.FractionOf(node) < 1)
        {
            gap = earlierGap;
            jumps = false;
            return atCentre;
        }
        return total / size;
    }

    private bool MapsServe(Block piece)
    {
        if (maps is not { HasForeignJumps: true })
            return maps is not null;
        datum.Over(piece.Box());
        return maps.Serves(datum);
    }

    private double MeanOfMaps(Block piece, double atCentre, out bool jumps)
    {
        double mean = maps!.Mean(piece.Inside());
        if (double.IsNaN(mean))
            gap ??= maps.Gap();

        // A zone's edge on a wall lies outside the box, but sways the point value.
        jumps = maps.Varied || Differ(mean, atCentre);
        return mean;
    }

    private double SearchedMean(Block piece, double atCentre, CellQuadrature quadrature, out bool jumps)
    {
        Interval[] box = piece.Inside();
        int power = support.Along(0) is Cover.Volume or Cover.Cell ? grid.Axes[0].RadialPower : 0;
        double mean = quadrature.Mean(box, Nest(box), power, support.Cover == Cover.Series);
        if (double.IsNaN(mean) && maps is not null)
            MeanOfMaps(piece, atCentre, out _);

        // A comparison makes no jump if its branches meet. One on a wall lies outside the box, but sways the point value.
        Interval values = quadrature.Values;
        double jump = double.MaxNumber(quadrature.LargestJump, Math.Abs(datum.At(JustInside(piece, box)) - atCentre));
        jumps = jump > 1e-3 * values.Width + 1e-8 * values.Magnitude || double.IsInfinity(jump);
        if (support.Cover == Cover.Series && (jumps || narrow.Count > 0))
            return ThroughFilm(piece, box, quadrature) ?? mean;
        return mean;
    }

    private static double[] JustInside(Block piece, Interval[] box)
    {
        double[] point = piece.Centre();
        for (int axis = 0; axis < 3; axis++)
        {
            double hair = box[axis].IsPoint ? 0 : Support.Hair(box[axis]);
            point[axis] = Math.Min(Math.Max(point[axis], box[axis].Low + hair), box[axis].High - hair);
        }
        return point;
    }

    /// <summary>
    /// The axes to integrate along. The innermost is that of the series, or else the one that crosses a break most squarely.
    /// </summary>
    private int[] Nest(Interval[] box)
    {
        int[] axes = [.. Enumerable.Range(0, grid.Dimensions).Where(axis => datum.VariesAlong(axis) && !box[axis].IsPoint)];
        if (axes.Length < 2)
            return axes;
        datum.Over(box);
        int open = 0;
        while (open < datum.Breaks.Length && !(datum.Breaks[open].Jumps && !double.IsNaN(datum.Threshold(open))))
            open++;
        double[] flatness = Array.ConvertAll(axes, axis =>
        {
            if (support.Along(axis) == Cover.Series)
                return double.NegativeInfinity;
            return open == datum.Breaks.Length ? 0 : -double.MaxNumber(LevelChange(open, box, axis), 0);
        });
        Array.Sort(flatness, axes);
        return axes;
    }

    private double LevelChange(int index, Interval[] box, int axis)
    {
        double[] point = [.. box.Select(side => 0.5 * (side.Low + side.High))];
        point[axis] = box[axis].Low;
        datum.At(point);
        double before = datum.Level(index);
        point[axis] = box[axis].High;
        datum.At(point);
        return Math.Min(Math.Abs(datum.Level(index) - before), double.MaxValue);
    }

    /// <summary>
    /// The conductivity along the line between two nodes, if a thin film that conducts less parts them. Where such a film lies
    /// aslant, the face has lines that miss it, and would leak. Over all the faces, the middle lines give its resistance.
    /// </summary>
    private double? ThroughFilm(Block piece, Interval[] box, CellQuadrature quadrature)
    {
        int axis = support.Axis;
        double[] point = JustInside(piece, box);
        Interval[] line = [point[0], point[1], point[2]];
        line[axis] = box[axis];
        double alongLine = quadrature.Mean(line, [axis], power: 0, series: true);
        double Conductivity(double place)
        {
            point[axis] = Math.Clamp(place, grid.Axes[axis].From, grid.Axes[axis].To);
            return Math.Abs(datum.At(point));
        }
        (double from, double to) = box[axis];
        double before = Math.Max(Conductivity(from), Conductivity(2 * from - to));
        double after = Math.Max(Conductivity(to), Conductivity(2 * to - from));
        return Math.Min(before, after) > 2 * Math.Abs(alongLine) ? alongLine : null;
    }
}
