using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>
/// Says on which side of an edge a place lies, and where an edge crosses a line. The side is read a hair's breadth from the
/// place, in one skew direction, so that no place lies on an edge and all cells agree. A crossing is then put where it truly
/// is, so a wall through nodes or along faces is exact, and strict and loose inequalities are alike.
/// </summary>
internal sealed class Prober
{
    private const double HairOfCell = 1e-9;
    private const int SecantSteps = 16;
    private static readonly Point Skew = new(1, 0.7548776662, 0.5698402910);

    private readonly Axis[] axes;
    private readonly Point hair;

    public Prober(Grid grid)
    {
        axes = grid.Axes;
        for (int axis = 0; axis < axes.Length; axis++)
            hair = hair.With(axis, Skew[axis] * Math.Max(HairOfCell * axes[axis].SmallestSpacing, 4 * axes[axis].Hair));
    }

    public bool Holds(Inequality inequality, Point place)
    {
        Point beside = place + hair;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            if (!axes[axis].Periodic && beside[axis] > axes[axis].To)
                beside = beside.With(axis, place[axis] - hair[axis]);
        }
        return LevelAt(inequality, beside) < 0;
    }

    /// <summary>The ranges of the coordinates at which the places in a box are probed.</summary>
    public Interval[] Ranges(Point low, Point high)
    {
        var ranges = new Interval[axes.Length];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            Axis along = axes[axis];
            ranges[axis] = along.Periodic && low[axis] < along.From
                ? new(along.From, along.To)
                : new(Math.Max(low[axis] - 2 * hair[axis], along.From), Math.Min(high[axis] + 2 * hair[axis], along.To));
        }
        return ranges;
    }

    /// <summary>The edge's place on the line from a place where an inequality holds to one where it does not.</summary>
    public Point Crossing(Inequality inequality, Point holds, Point fails)
    {
        double below = LevelAt(inequality, holds);
        double above = LevelAt(inequality, fails);
        if (!(below < 0))
            return holds;
        if (above < 0)
            return fails;

        // An edge that only touches the line at its end is otherwise found at the square root of the rounding from it.
        if (inequality.IsSmooth && double.IsFinite(above - below) && Math.Min(-below, above) <= 1e-10 * (above - below))
            return -below < above ? holds : fails;
        Point found = holds + Root(inequality, holds, fails - holds, below, above) * (fails - holds);
        if (IsBeside(found, holds))
            return holds;
        return IsBeside(found, fails) ? fails : found;
    }

    /// <summary>By false position with Anderson and Björck's weights, and by halving where the level jumps or is flat.</summary>
    private double Root(Inequality inequality, Point start, Point line, double below, double above)
    {
        double negligible = double.IsFinite(above - below) ? 1e-13 * (above - below) : 0;
        double low = 0;
        double high = 1;
        bool? lastHeld = null;
        for (int step = 0; high - low > 1e-15; step++)
        {
            double at = low + (high - low) * below / (below - above);
            if (step >= SecantSteps || !(at > low && at < high))
                at = 0.5 * (low + high);
            double level = LevelAt(inequality, start + at * line);
            if (inequality.IsSmooth && Math.Abs(level) <= negligible)
                return at;
            bool held = level < 0;
            double weight = held != lastHeld ? 1 : 1 - level / (held ? below : above);
            weight = weight > 0 ? weight : 0.5;
            if (held)
            {
                low = at;
                below = level;
                above *= weight;
            }
            else
            {
                high = at;
                above = level;
                below *= weight;
            }
            lastHeld = held;
        }
        return 0.5 * (low + high);
    }

    private bool IsBeside(Point a, Point b) =>
        Math.Abs(a.X - b.X) <= 0.25 * hair.X && Math.Abs(a.Y - b.Y) <= 0.25 * hair.Y && Math.Abs(a.Z - b.Z) <= 0.25 * hair.Z;

    private double LevelAt(Inequality inequality, Point place)
    {
        Span<double> coordinates = [place.X, place.Y, place.Z];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            if (axes[axis].Periodic && coordinates[axis] < axes[axis].From)
                coordinates[axis] += axes[axis].Length;
        }
        return inequality.LevelAt(coordinates);
    }
}
