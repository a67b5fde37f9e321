using Adrift.Expressions;

namespace Adrift.Solving.Accuracy;

/// <summary>
/// What <c>maximum</c> and <c>minimum</c> miss between the nodes. Two grids can miss the same, so no comparison shows it: it is
/// taken from the parabola through a field's extreme and its neighbours.
/// </summary>
/// <param name="Field">A field that such a number reads.</param>
/// <param name="Sign">1 for its highest value, and -1 for its lowest.</param>
internal sealed record PeakSampling(int Field, int Sign)
{
    /// <summary>The extremes that some formulas read. That of a formula is taken to lie at either of its fields'.</summary>
    public static PeakSampling[] In(IEnumerable<Expr> nodes, int fields) =>
    [
        .. (from number in nodes.OfType<Integral>()
            where number.Statistic is Statistic.Maximum or Statistic.Minimum
            from value in number.Integrand.Find<FieldValue>()
            where value.Field < fields
            from sign in (int[])[1, -1]
            where number.Integrand is not FieldValue || sign > 0 == (number.Statistic == Statistic.Maximum)
            select new PeakSampling(value.Field, sign)).Distinct(),
    ];

    public Gap Of(Course run)
    {
        SmoothPieces[] axes = [.. run.Coordinates.Axes.Select((axis, number) => new SmoothPieces(run.Model.Axes[number], axis))];
        Peak[] peaks = [.. run.Outputs.Skip(1).Select(output => PeakIn(output, axes))];

        // A peak that moves is halfway between two nodes at some time.
        bool moves = peaks.Any(peak => peak.Missed > 1e-3 * peak.Most) && peaks.DistinctBy(peak => peak.Node).Count() > 1;
        double Missed(Peak peak) => moves ? peak.Most : peak.Missed;
        Peak? worst = peaks.MaxBy(Missed);
        return new Gap($"the {(Sign > 0 ? "maximum" : "minimum")} of {run.Outputs[^1].FieldNames[Field]}", GapKind.Peak,
            worst is null ? 0 : Missed(worst), run.Ranges[Field], worst?.Time ?? run.Summary.Time);
    }

    private Peak PeakIn(Snapshot output, SmoothPieces[] axes)
    {
        ReadOnlySpan<double> values = output[Field];
        int top = 0;
        for (int node = 1; node < values.Length; node++)
            top = Sign * values[node] > Sign * values[top] || double.IsNaN(values[top]) ? node : top;
        double missed = 0, most = 0;
        int stride = 1;
        foreach (SmoothPieces axis in axes)
        {
            // At a wall or a break the extreme is the node's own value.
            int at = top / stride % axis.Axis.Count;
            if (axis.Around(at, at - 1, 3) == (at - 1, 3))
            {
                double before = axis.Place(at) - axis.Place(at - 1);
                double after = axis.Place(at + 1) - axis.Place(at);
                double rise = Sign * (values[top] - values[top + (axis.Node(at - 1) - at) * stride]) / before;
                double fall = Sign * (values[top] - values[top + (axis.Node(at + 1) - at) * stride]) / after;
                double bend = (rise + fall) / (before + after);
                missed += bend > 0 ? Math.Pow(rise - bend * before, 2) / (4 * bend) : 0;
                most += bend > 0 ? bend * before * after / 4 : 0;
            }
            stride *= axis.Axis.Count;
        }
        return new Peak(top, output.Time, missed, most);
    }

    private sealed record Peak(int Node, double Time, double Missed, double Most);
}
