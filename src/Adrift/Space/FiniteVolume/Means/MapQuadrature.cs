using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>
/// The mean of a function of maps over a box. The maps say where their pieces lie, so the box is cut there and each piece gets a
/// Gauss rule. Searching for those places, as <see cref="CellQuadrature"/> does, would take a hundred times as long.
/// </summary>
/// <param name="inputs">The inputs of all the maps.</param>
/// <param name="function">The function, of a point.</param>
/// <param name="isPlain">Whether its middle gives its mean over a piece.</param>
/// <param name="grid">The grid.</param>
internal sealed class MapQuadrature(IReadOnlyList<MapInput> inputs, Func<double[], double> function, bool isPlain, Grid grid)
{
    private const int MostEvenPieces = 64, DeepestHalving = 24;

    // Two Gauss points give a resistance to 1e-4 if the conductivities at them differ by no more than this.
    private const double WidestRatio = 1.25;

    // A film conducts less than what lies on both sides of it by at least this. Less of a contrast is common in a random medium.
    private const double FilmContrast = 10;
    private static readonly double Abscissa = 0.5 / Math.Sqrt(3);

    private readonly double[] point = new double[3];
    private readonly List<double>[] cuts = [[], [], []];

    // A row of boxes has the same stretches as the last.
    private readonly Dictionary<Interval, List<double>>[] knownCuts = [[], [], []];
    private readonly bool hasZonesOnly = inputs.All(input => input.Input.IsZoned && input.Axis >= 0);
    private readonly List<int> axes = [];
    private int radialPower;
    private Interval[] cell = [];
    private bool isPath, inSeries;
    private Interval values;

    /// <summary>The first point of the last mean at which the function had no value.</summary>
    public double[]? Undefined { get; private set; }

    /// <summary>Whether the samples of the last box differed.</summary>
    public bool Varied => !values.IsPoint;

    /// <summary>Prepares for the means over a box.</summary>
    /// <param name="box">It is a point along the axes that are not integrated.</param>
    /// <param name="varying">The axes along which the function varies.</param>
    /// <param name="support">What the box is.</param>
    public void SetBox(Interval[] box, Dependence varying, Support support)
    {
        cell = box;
        isPath = support.Cover == Cover.Series && varying.HasFlag(Expr.OnAxis(support.Axis));
        radialPower = support.Along(0) is Cover.Volume or Cover.Cell ? grid.Axes[0].RadialPower : 0;
        axes.Clear();
        if (isPath)
            axes.Add(support.Axis);
        for (int axis = 0; axis < 3; axis++)
        {
            point[axis] = box[axis].Low;
            if (axis < grid.Dimensions && (varying & Expr.OnAxis(axis)) != 0 && !box[axis].IsPoint && !axes.Contains(axis))
                axes.Add(axis);
        }
        foreach (int axis in axes)
        {
            if (!knownCuts[axis].TryGetValue(box[axis], out List<double>? places))
                knownCuts[axis][box[axis]] = places = Cut(axis, box[axis]);
            cuts[axis] = places;
        }
    }

    public double Mean()
    {
        inSeries = isPath;
        values = double.NaN;
        Undefined = null;
        double mean = MeanAlong(axes.Count - 1);
        if (inSeries && values.Low < 0 && values.High > 0)
        {
            inSeries = false;
            return MeanAlong(axes.Count - 1);
        }
        bool mayHoldFilm = inSeries && values.Low >= 0 && values.High > FilmContrast * values.Low && HasLinesThatDiffer();
        return mayHoldFilm ? ThroughFilm(cell) ?? mean : mean;
    }

    private bool HasLinesThatDiffer()
    {
        for (int level = 1; level < axes.Count; level++)
        {
            if (!(isPlain && hasZonesOnly) || cuts[axes[level]].Count > 2)
                return true;
        }
        return false;
    }

    private List<double> Cut(int axis, Interval stretch)
    {
        List<double> places = [];
        int even = 1;
        foreach (MapInput input in inputs)
        {
            if (input.Axis == axis)
                input.AddCuts(stretch, places);
            else
                even = Math.Max(even, (int)Math.Min(Math.Ceiling(input.PiecesAlong(axis)), MostEvenPieces));
        }
        for (int i = 1; i < even; i++)
            places.Add(stretch.Low + stretch.Width * i / even);

        // A sliver comes of rounding, and may lie in a gap beyond the domain.
        double sliver = 1e-6 * stretch.Width;
        places.RemoveAll(place => place < stretch.Low + sliver || place > stretch.High - sliver);
        places.AddRange([stretch.Low, stretch.High]);
        places.Sort();
        return places;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MeanAlong(int level)
    {
        if (level < 0)
            return Sample();
        int axis = axes[level];
        List<double> places = cuts[axis];
        int power = axis == 0 ? radialPower : 0;
        double total = 0;
        double weights = 0;
        for (int i = 1; i < places.Count; i++)
        {
            double width = places[i] - places[i - 1];
            if (width == 0)
                continue;
            if (inSeries && level == 0)
            {
                total += Resistance(axis, places[i - 1], places[i], depth: 0);
                weights += width;
                continue;
            }
            int samples = isPlain && power == 0 ? 1 : 2;
            for (int sample = 0; sample < samples; sample++)
            {
                double place = places[i - 1] + width * (samples == 1 ? 0.5 : sample == 0 ? 0.5 - Abscissa : 0.5 + Abscissa);
                double weight = width / samples * (power == 0 ? 1 : power == 1 ? place : place * place);
                point[axis] = place;
                total += weight * MeanAlong(level - 1);
                weights += weight;
            }
        }
        if (!inSeries || level > 0)
            return total / weights;
        return total > 1e150 * weights ? 0 : (values.High > 0 ? 1 : -1) * weights / total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Resistance(int axis, double from, double to, int depth)
    {
        double middle = 0.5 * (from + to);
        if (isPlain && hasZonesOnly)
            return (to - from) / Conductivity(axis, middle);
        double a = Conductivity(axis, middle - Abscissa * (to - from));
        double b = Conductivity(axis, middle + Abscissa * (to - from));
        if (depth < DeepestHalving && Math.Max(a, b) > WidestRatio * Math.Min(a, b) && !(values.Low < 0 && values.High > 0))
            return Resistance(axis, from, middle, depth + 1) + Resistance(axis, middle, to, depth + 1);
        return 0.5 * (to - from) * (1 / a + 1 / b);
    }

    private double Conductivity(int axis, double place)
    {
        point[axis] = place;
        return Math.Max(Math.Abs(Sample()), 1e-200);
    }

    private double Sample()
    {
        double value = function(point);
        if (double.IsNaN(value))
            Undefined ??= [.. point];
        else if (!(value >= values.Low && value <= values.High))
            values = values.Hull(value);
        return value;
    }

    /// <summary>The conductivity along the middle line, if a thin film parts its ends. Other lines may miss it.</summary>
    private double? ThroughFilm(Interval[] box)
    {
        foreach (int across in axes.Skip(1))
            point[across] = 0.5 * (box[across].Low + box[across].High);
        double alongLine = MeanAlong(0);
        int axis = axes[0];
        (double from, double to) = box[axis];
        double before = double.MaxNumber(Beside(from), Beside(2 * from - to));
        double after = double.MaxNumber(Beside(to), Beside(2 * to - from));
        return Math.Min(before, after) > FilmContrast * alongLine ? alongLine : null;

        double Beside(double place)
        {
            point[axis] = Math.Clamp(place, grid.Axes[axis].From, grid.Axes[axis].To);
            return function(point);
        }
    }
}
