using ScottPlot;

namespace Adrift.Plots.Drawing;

/// <summary>Rising nodes along a line. Each owns the stretch halfway to its neighbours, as in the solver.</summary>
/// <param name="Quantity">The coordinate.</param>
/// <param name="Places">The nodes' coordinates.</param>
/// <param name="End">The last node's place, or beyond it where a periodic line is at its first node again.</param>
internal sealed record Nodes(Quantity Quantity, double[] Places, double End)
{
    public Nodes(Quantity quantity, double[] places) : this(quantity, places, places[^1])
    {
    }

    /// <summary>The stretch that is shown. After a zoom, the outermost nodes may lie beyond it.</summary>
    public Interval Range { get; init; } = new(Places[0], End);

    public bool Wraps => End > Places[^1];

    public Scale Scale => Scale.Linear(Quantity, Range);

    /// <summary>The places, and that of the first node again at the end of a periodic line.</summary>
    public double[] Closed => Wraps ? [.. Places, End] : Places;

    /// <summary>The node below a point, and how far the point lies towards the next.</summary>
    public (int Below, double Fraction) Locate(double point)
    {
        int found = Array.BinarySearch(Places, point);
        int below = Math.Max(0, found >= 0 ? found : ~found - 1);
        double above = below + 1 < Places.Length ? Places[below + 1] : End;
        return (below, above > Places[below] ? Math.Clamp((point - Places[below]) / (above - Places[below]), 0, 1) : 0);
    }

    public int Nearest(double point)
    {
        (int below, double fraction) = Locate(point);
        return fraction <= 0.5 ? below : (below + 1) % Places.Length;
    }

    /// <summary>The nodes whose cells hold some points, rising, and for each point the position of its node among them.</summary>
    public (int[] Nodes, int[] Positions) Under(double[] points)
    {
        int[] nearest = Array.ConvertAll(points, Nearest);
        int[] nodes = [.. nearest.Distinct().Order()];
        return (nodes, Array.ConvertAll(nearest, node => Array.BinarySearch(nodes, node)));
    }
}

/// <summary>Values on a plane of nodes, running fastest along <paramref name="Across"/>.</summary>
internal sealed record Mesh(Nodes Across, Nodes Up, double[] Values)
{
    /// <summary>
    /// Each node's cell in one colour, so that a picture shows no more than the grid holds. Where several cells share a
    /// pixel, a peak among them colours it.
    /// </summary>
    public Shader Cells(ColourScale colours) => (columns, rows) =>
    {
        (int[] xs, int[] xOfColumn) = Across.Under(columns);
        (int[] ys, int[] yOfRow) = Up.Under(rows);
        int width = Across.Places.Length;
        var alongX = new Decimation(xs, width);
        var alongY = new Decimation(ys, Up.Places.Length);
        double[] shown = alongY.OfLayers(y => alongX.OfLine(Values.AsSpan(y * width, width)), xs.Length);
        Color[] cells = Array.ConvertAll(shown, value => colours[value]);
        return (column, row) => cells[yOfRow[row] * xs.Length + xOfColumn[column]];
    };

    /// <summary>Colours by the value that is linear between the nodes.</summary>
    public Shader Smooth(Func<double, Color> colourOf) => (columns, rows) =>
    {
        (int Below, double Fraction)[] xs = Array.ConvertAll(columns, Across.Locate);
        (int Below, double Fraction)[] ys = Array.ConvertAll(rows, Up.Locate);
        return (column, row) => colourOf(Between(xs[column], ys[row]));
    };

    /// <summary>The same with its finite values kept to a range.</summary>
    public Mesh Within(Interval range) => range.IsEmpty ? this : this with
    {
        Values = Array.ConvertAll(Values, value => double.IsFinite(value) ? Math.Clamp(value, range.Min, range.Max) : value),
    };

    /// <summary>The value at a point, linear between the nodes.</summary>
    public double At(double x, double y) => Between(Across.Locate(x), Up.Locate(y));

    private static double Blend(double from, double to, double fraction) =>
        fraction == 0 ? from : (1 - fraction) * from + fraction * to;

    private double Between((int Below, double Fraction) x, (int Below, double Fraction) y) =>
        Blend(Along(x, y.Below), Along(x, y.Below + 1), y.Fraction);

    private double Along((int Below, double Fraction) at, int row)
    {
        int width = Across.Places.Length;
        int start = row % Up.Places.Length * width;
        return Blend(Values[start + at.Below], Values[start + (at.Below + 1) % width], at.Fraction);
    }
}
