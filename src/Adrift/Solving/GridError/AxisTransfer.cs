using Adrift.Grids;

namespace Adrift.Solving;

/// <summary>The weights that carry values along one axis to the nodes of a coarser one.</summary>
internal sealed class AxisTransfer
{
    // A node that is this share of a cell from another differs from it only by rounding.
    private const double SamePlace = 1e-9;

    // The terms of one target after another, and where each target's begin.
    private readonly List<int> sources = [], starts = [0];
    private readonly List<double> weights = [];

    private AxisTransfer(int sourceCount) => SourceCount = sourceCount;

    /// <summary>For an axis that a grid does not have.</summary>
    public static AxisTransfer Absent
    {
        get
        {
            var transfer = new AxisTransfer(1);
            transfer.Add(0, 1);
            transfer.EndTarget();
            return transfer;
        }
    }

    public int SourceCount { get; }

    public int TargetCount => starts.Count - 1;

    /// <summary>By polynomials through some nodes, which reach across no joint.</summary>
    /// <param name="from">The finer axis.</param>
    /// <param name="to">The coarser one.</param>
    /// <param name="points">The nodes of a polynomial.</param>
    /// <param name="joints">The rising places at which the values may have a kink, with both ends of the axis.</param>
    public static AxisTransfer Interpolating(Axis from, Axis to, int points, double[] joints)
    {
        var transfer = new AxisTransfer(from.Count);
        bool isRing = from.Periodic && joints.Length == 2;
        int cell = 0, joint = 0;
        for (int node = 0; node < to.Count; node++)
        {
            double place = to.Node(node);
            while (cell + 1 < from.Cells && from.Unrolled(cell + 1) <= place)
                cell++;
            while (joint + 2 < joints.Length && joints[joint + 1] <= place)
                joint++;
            double fraction = (place - from.Unrolled(cell)) / from.Spacing(cell);
            if (fraction < SamePlace || fraction > 1 - SamePlace)
                transfer.Add(from.Number(fraction < SamePlace ? cell : cell + 1), 1);
            else if (isRing)
                transfer.AddPolynomial(from, cell + 1 - points / 2, points, place);
            else
                transfer.AddWithin(from, cell, points, place, joints[joint], joints[joint + 1]);
            transfer.EndTarget();
        }
        return transfer;
    }

    /// <summary>By means under each coarse node's hat, which keep the long waves of noise and drop the short ones.</summary>
    public static AxisTransfer Averaging(Axis from, Axis to)
    {
        var transfer = new AxisTransfer(from.Count);
        int first = from.Periodic ? -from.Cells : 0;
        for (int node = 0; node < to.Count; node++)
        {
            double place = to.Node(node);
            double low = to.Periodic || node > 0 ? to.Unrolled(node - 1) : place;
            double high = node < to.Cells ? to.Unrolled(node + 1) : place;
            while (from.Unrolled(first) < low)
                first++;
            double sum = 0;
            for (int i = first; i <= from.Cells && from.Unrolled(i) <= high; i++)
            {
                double offset = from.Unrolled(i) - place;
                double hat = offset == 0 ? 1 : 1 - offset / ((offset < 0 ? low : high) - place);
                transfer.Add(from.Number(i), hat * from.Volume(from.Number(i), 0));
                sum += transfer.weights[^1];
            }
            for (int term = transfer.starts[^1]; term < transfer.weights.Count; term++)
                transfer.weights[term] /= sum;
            transfer.EndTarget();
        }
        return transfer;
    }

    public void Apply(ReadOnlySpan<double> source, Span<double> target)
    {
        for (int node = 0, term = 0; node < target.Length; node++)
        {
            double sum = 0;
            for (int end = starts[node + 1]; term < end; term++)
                sum += weights[term] * source[sources[term]];
            target[node] = sum;
        }
    }

    /// <summary>For each source node, the targets that it adds to; null if there are none.</summary>
    public List<Share>?[] Shares()
    {
        var shares = new List<Share>?[SourceCount];
        for (int node = 0; node < TargetCount; node++)
        {
            for (int term = starts[node]; term < starts[node + 1]; term++)
                (shares[sources[term]] ??= []).Add(new Share(node, weights[term]));
        }
        return shares;
    }

    private void AddWithin(Axis from, int cell, int points, double place, double low, double high)
    {
        double slack = SamePlace * from.Spacing(cell);
        int first = cell, last = cell + 1;
        for (int tries = 0; tries < points && last - first + 1 < points; tries++)
        {
            if (first > 0 && !from.IsInterface(first - 1) && from.Unrolled(first - 1) >= low - slack)
                first--;
            if (last - first + 1 < points && last < from.Cells && !from.IsInterface(last)
                && from.Unrolled(last + 1) <= high + slack)
                last++;
        }
        AddPolynomial(from, first, last - first + 1, place);
    }

    private void AddPolynomial(Axis from, int first, int count, double place)
    {
        Span<double> places = stackalloc double[count];
        for (int i = 0; i < count; i++)
            places[i] = from.Unrolled(first + i);
        double[] factors = Lagrange.Weights(places, place, derivative: 0);
        for (int i = 0; i < count; i++)
            Add(from.Number(first + i), factors[i]);
    }

    private void Add(int source, double weight)
    {
        sources.Add(source);
        weights.Add(weight);
    }

    private void EndTarget() => starts.Add(sources.Count);

    internal sealed record Share(int Target, double Weight);
}
