using Adrift.Expressions;

namespace Adrift.Space;

/// <summary>
/// The mean of a datum over a box, one axis within another. Each axis is cut at the breaks on the box's edges, and its pieces are
/// halved until a pair of rules agrees and the samples have met all that the interval bounds allow for.
/// </summary>
/// <remarks>A level is an axis's place in that nest, with 0 the innermost.</remarks>
internal sealed class CellQuadrature
{
    /// <summary>The part of a narrow function's range below which its change is of no account.</summary>
    public const double Negligible = 1e-8;

    // A piece may keep this much of its parent's allowance, so that halving comes to an end at a kink too.
    private const double Inherited = 0.85;

    // The boxes that one search for a hidden part may look at.
    private const int MostLooks = 600;

    // Where a coordinate stands twice in a formula, the bounds are too wide by an amount that shrinks with the piece, but always
    // dwarfs what the samples meet on a flat stretch. A peak between the samples keeps its height.
    private const int TrialHalvings = 4;
    private const double KeptByAPeak = 0.25;

    // Lobatto's rule of five points on [-1, 1], checked by Simpson's. With its ends, it sees a corner however near to them.
    private static readonly Rule Lobatto = new(
        [-1, -Math.Sqrt(3.0 / 7), 0, Math.Sqrt(3.0 / 7), 1],
        [0.1, 49.0 / 90, 32.0 / 45, 49.0 / 90, 0.1],
        [1.0 / 3, 0, 4.0 / 3, 0, 1.0 / 3]);

    // Kronrod's rule of seven points, checked by Gauss's of three. Its higher order pays on a smooth peak.
    private static readonly Rule Kronrod = new(
        [
            -0.9604912687080203, -0.7745966692414834, -0.4342437493468026, 0,
            0.4342437493468026, 0.7745966692414834, 0.9604912687080203,
        ],
        [
            0.1046562260264673, 0.2684880898683334, 0.4013974147759622, 0.4509165386584741,
            0.4013974147759622, 0.2684880898683334, 0.1046562260264673,
        ],
        [0, 5.0 / 9, 0, 8.0 / 9, 0, 5.0 / 9, 0]);

    private readonly Datum datum;
    private readonly IReadOnlyList<NarrowPart> narrow;
    private readonly BreakFinder finder;
    private readonly Rule rule;
    private readonly double[] point = new double[3];
    private readonly double[] hairs = new double[3];
    private readonly Interval[] box = new Interval[3];
    private readonly List<double>[] cuts = [[], [], []];

    // By level, what the samples of its present piece have met: a bit for each break, and the values of each watched part.
    private readonly ulong[] breaksMet = new ulong[3];
    private readonly Interval[][] watchedMet;
    private Interval[] cell = [];
    private int[] axes = [];
    private int radialPower;
    private bool inSeries;

    /// <param name="datum">It watches the narrow parts first, and then any others that could hide between samples.</param>
    /// <param name="narrow">The narrow parts.</param>
    /// <param name="budget">The datum's count of evaluations at which to give up.</param>
    public CellQuadrature(Datum datum, IReadOnlyList<NarrowPart> narrow, long budget)
    {
        this.datum = datum;
        this.narrow = narrow;
        finder = new BreakFinder(datum) { Budget = budget };
        rule = narrow.Count > 0 ? Kronrod : Lobatto;
        watchedMet = [new Interval[datum.WatchedCount], new Interval[datum.WatchedCount], new Interval[datum.WatchedCount]];
    }

    /// <summary>Whether the evaluations have run out. The means are then not to be trusted.</summary>
    public bool IsSpent => datum.Evaluations > finder.Budget;

    /// <summary>The values met in the last box.</summary>
    public Interval Values { get; private set; }

    /// <summary>The greatest jump met in the last box.</summary>
    public double LargestJump => finder.LargestJump;

    // It bounds the error of the coarse rule. That of the fine one, which is the one used, is far smaller.
    // A conductivity that varies across its face is only of first order, however well it is averaged.
    private double Tolerance => axes.Length switch
    {
        1 => 1e-8,
        _ when inSeries => 1e-2,
        2 => 1e-5,
        _ => 3e-4,
    };

    private bool ChangesSign => Values.Low < 0 && Values.High > 0;

    /// <param name="over">The box. It is a point along the axes that are not integrated.</param>
    /// <param name="nest">The axes to integrate along, the innermost first.</param>
    /// <param name="power">The power of the first coordinate that weights the mean.</param>
    /// <param name="series">Whether the innermost mean is harmonic. It is not where the datum changes sign.</param>
    public double Mean(Interval[] over, int[] nest, int power, bool series)
    {
        cell = over;
        axes = nest;
        radialPower = power;
        inSeries = series;
        Values = double.NaN;
        finder.LargestJump = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            point[axis] = over[axis].Low;
            hairs[axis] = Support.Hair(over[axis]);
        }
        double mean = MeanAlong(nest.Length - 1);
        return series && ChangesSign ? Mean(over, nest, power, series: false) : mean;
    }

    private double MeanAlong(int level)
    {
        if (level < 0)
            return Sample();
        int axis = axes[level];
        (double from, double to) = cell[axis];
        Interval bounds = Bound(level, from, to);
        ulong open = OpenBreaks();
        for (int outer = level + 1; outer < axes.Length; outer++)
            breaksMet[outer] |= open;
        if (bounds.IsPoint)
            return MeetConstant(bounds.Low);

        List<double> places = cuts[level];
        places.Clear();
        if (open != 0)
            FindBreaksOnEdges(level, places);
        places.Add(to);
        places.Sort();
        double total = 0;
        double start = from;
        foreach (double end in places)
        {
            if (end - start <= 2 * hairs[axis] && (end < to || start > from))
                continue;
            total += Integral(level, start, end, allowance: 0);
            start = end;
        }
        double mean = total / Weight(axis, from, start);
        if (level > 0 || !inSeries)
            return mean;
        return mean > 1e150 ? 0 : (Values.High > 0 ? 1 : -1) / mean;
    }

    // Between the places at which a break crosses an edge, the integral over the inner axes is smooth as a rule.
    private void FindBreaksOnEdges(int level, List<double> places)
    {
        for (int corner = 0; corner < 1 << level; corner++)
        {
            for (int inner = 0; inner < level; inner++)
            {
                int across = axes[inner];
                bool isHigh = (corner >> inner & 1) == 1;
                point[across] = isHigh ? cell[across].High - hairs[across] : cell[across].Low + hairs[across];
            }
            finder.Find(point, axes[level], cell[axes[level]], hairs[axes[level]], places);
        }
    }

    private double Integral(int level, double from, double to, double allowance)
    {
        int axis = axes[level];
        Interval bounds = Bound(level, from, to);
        if (bounds.IsPoint)
            return Integrand(level, MeetConstant(bounds.Low)) * Weight(axis, from, to);
        ulong open = level == 0 ? 0 : OpenBreaks();
        Span<double> possible = stackalloc double[datum.WatchedCount];
        for (int i = 0; i < possible.Length; i++)
        {
            possible[i] = datum.WatchedBounds(i).Width;
            watchedMet[level][i] = double.NaN;
        }
        breaksMet[level] = 0;

        double half = 0.5 * (to - from);
        double fine = 0;
        double coarse = 0;
        Interval samples = double.NaN;
        for (int i = 0; i < rule.Places.Length; i++)
        {
            double place = from + half * (1 + rule.Places[i]);
            point[axis] = Math.Min(Math.Max(place, from + 2 * hairs[axis]), to - 2 * hairs[axis]);
            double value = Integrand(level, MeanAlong(level - 1));
            samples = samples.Hull(value);
            double weighted = half * value * Density(axis, place);
            fine += rule.Fine[i] * weighted;
            coarse += rule.Coarse[i] * weighted;
        }

        double size = Math.Max(samples.Width, 0.03 * samples.Magnitude) * Weight(axis, from, to);
        double error = Math.Abs(fine - coarse);
        allowance *= Inherited;

        // One sample that hits a speck by chance tells nothing of the integral's size.
        if (error <= 0.1 * Math.Abs(fine) || error <= Tolerance * size)
            allowance = Math.Max(allowance, Tolerance * size);
        bool isInexact = error > allowance && (open != 0 || error * Importance(possible) > Tolerance * size);
        bool hidesBreak = (open & ~breaksMet[level]) != 0 && to - from > 1e-7 * cell[axis].Width;
        bool canHalve = to - from > 16 * hairs[axis] && !IsSpent && !(inSeries && ChangesSign);
        if (!canHalve || !(isInexact || hidesBreak || HidesWatchedPart(level, from, to, possible)))
            return fine;
        return Integral(level, from, from + half, allowance) + Integral(level, from + half, to, allowance);
    }

    /// <summary>Less than 1 in the tails of the narrow parts, which need not be known to as many digits as their peaks.</summary>
    private double Importance(ReadOnlySpan<double> possible)
    {
        if (narrow.Count == 0 || inSeries)
            return 1;
        double importance = 0;
        for (int i = 0; i < narrow.Count; i++)
            importance = Math.Max(importance, 10 * possible[i] / narrow[i].Range);
        return Math.Min(importance, 1);
    }

    /// <summary>Whether a watched part goes far beyond what the samples of a piece have met of it.</summary>
    private bool HidesWatchedPart(int level, double from, double to, ReadOnlySpan<double> possible)
    {
        for (int i = 0; i < possible.Length; i++)
        {
            Interval met = watchedMet[level][i];
            double floor = i < narrow.Count ? Math.Max(Negligible, 0.01 * Tolerance) * narrow[i].Range : 0;
            if (!(possible[i] > Math.Max(10 * met.Width, floor)))
                continue;

            // Over the whole of the inner axes the bounds may be far too wide, and halving this piece would never mend that.
            double margin = Math.Max(4 * met.Width, 0.4 * floor);
            bool isOnLine = level == 0 && double.IsFinite(possible[i]);
            bool hides = isOnLine
                ? i < narrow.Count && StaysWide(i, KeptByAPeak * possible[i], from, to, TrialHalvings)
                : Leaves(i, met + new Interval(-margin, margin), level, from, to);
            if (hides)
                return true;
        }
        return false;
    }

    /// <summary>Whether a part's bounds exceed a width in some piece of a line, after so many halvings.</summary>
    private bool StaysWide(int part, double width, double from, double to, int halvings)
    {
        Bound(level: 0, from, to);
        if (datum.WatchedBounds(part).Width <= width)
            return false;
        double middle = 0.5 * (from + to);
        return halvings == 0
            || StaysWide(part, width, from, middle, halvings - 1) || StaysWide(part, width, middle, to, halvings - 1);
    }

    /// <summary>
    /// Searches a piece for a point at which a watched part leaves a range, by halving the boxes in which it may.
    /// </summary>
    private bool Leaves(int part, Interval range, int level, double from, double to)
    {
        Bound(level, from, to);
        var pending = new Queue<Interval[]>();
        pending.Enqueue([.. box]);
        for (int looks = 0; looks < MostLooks && pending.TryDequeue(out Interval[]? suspect); looks++)
        {
            if (datum.Over(suspect).IsPoint || range.Hull(datum.WatchedBounds(part)) == range)
                continue;
            double[] middle = Array.ConvertAll(suspect, side => 0.5 * (side.Low + side.High));
            datum.At(middle);
            if (range.Hull(datum.Watched(part)) != range)
                return true;
            int widest = axes[0];
            foreach (int axis in axes)
                widest = suspect[axis].Width / cell[axis].Width > suspect[widest].Width / cell[widest].Width ? axis : widest;
            Interval[] upper = [.. suspect];
            upper[widest] = new(middle[widest], suspect[widest].High);
            suspect[widest] = new(suspect[widest].Low, middle[widest]);
            pending.Enqueue(suspect);
            pending.Enqueue(upper);
        }
        return false;
    }

    /// <summary>
    /// Bounds over a piece of a level's axis, the whole of the inner axes, and the present point on the others.
    /// </summary>
    private Interval Bound(int level, double from, double to)
    {
        for (int axis = 0; axis < 3; axis++)
            box[axis] = point[axis];
        for (int inner = 0; inner <= level; inner++)
        {
            int axis = axes[inner];
            Interval whole = inner == level ? new(from, to) : cell[axis];
            box[axis] = Interval.Between(whole.Low + hairs[axis], whole.High - hairs[axis]);
        }
        return datum.Over(box);
    }

    private ulong OpenBreaks()
    {
        ulong open = 0;
        for (int i = 0; i < datum.Breaks.Length; i++)
        {
            if (!double.IsNaN(datum.Threshold(i)))
                open |= 1UL << (i % 64);
        }
        return open;
    }

    private double Sample()
    {
        double value = datum.At(point);
        Values = Values.Hull(value);
        for (int i = 0; i < datum.WatchedCount; i++)
            MeetWatched(i, datum.Watched(i));
        return value;
    }

    // Where the datum is constant over the last box, nothing can hide in it.
    private double MeetConstant(double value)
    {
        Values = Values.Hull(value);
        for (int i = 0; i < datum.WatchedCount; i++)
            MeetWatched(i, datum.WatchedBounds(i));
        return value;
    }

    private void MeetWatched(int part, Interval values)
    {
        for (int level = 0; level < axes.Length; level++)
            watchedMet[level][part] = watchedMet[level][part].Hull(values);
    }

    private double Integrand(int level, double value) => inSeries && level == 0 ? 1 / Math.Max(Math.Abs(value), 1e-200) : value;

    private double Density(int axis, double place) => (axis == 0 ? radialPower : 0) switch
    {
        0 => 1,
        1 => place,
        _ => place * place,
    };

    /// <summary>The integral of the density.</summary>
    private double Weight(int axis, double from, double to) =>
        (to - from) * (Density(axis, from) + 4 * Density(axis, 0.5 * (from + to)) + Density(axis, to)) / 6;

    private sealed record Rule(double[] Places, double[] Fine, double[] Coarse);
}
