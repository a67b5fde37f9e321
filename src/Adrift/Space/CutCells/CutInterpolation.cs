using Adrift.Expressions;
using Adrift.Grids;
using Adrift.LinearAlgebra;
using Adrift.Messages;

namespace Adrift.Space;

/// <summary>
/// The weights that give a value at a point near an edge, where some of the usual nodes are missing or moved. They are those of
/// a quadratic that is fitted to the unknowns which the point can see, the nearest counting most.
/// </summary>
internal sealed class CutInterpolation(Grid grid, Interpolation[] byAxis)
{
    // In cells: a point may lie this far outside, as one does whose coordinates were rounded.
    private const double Slack = 0.02;

    // Where the nodes cannot tell a slope or a curvature, these make it zero.
    private const double SlopePenalty = 1e-12, CurvaturePenalty = 1e-6;

    // The threads of a pass all ask about the same point.
    private volatile Fit? last;

    private Grid Grid => grid;

    private CutNodes Nodes => grid.Measures.CutNodes!;

    private Fingerprint Id => byAxis.Aggregate(Fingerprint.Of("near an edge"), (id, along) => id.With(along.Id));

    public static string Outside(Grid grid, ReadOnlySpan<double> point)
    {
        double[] place = point.ToArray();
        IEnumerable<string> words = grid.Axes.Select((axis, number) => $"{axis.Name} = {Wording.Number(place[number])}");
        return $"the point of at(…), {string.Join(", ", words)}, is outside the domain's shape";
    }

    /// <summary>Whether a point lies in the domain or next to it.</summary>
    public static bool Covers(Grid grid, ReadOnlySpan<double> point)
    {
        EdgeFinder finder = grid.Measures.CutNodes!.Finder;
        Point place = PointOf(point);
        Point width = Widths(grid, finder.InBox(place));
        return Array.Exists(grid.Around, step =>
            finder.Contains(place + Slack * new Point(step.X * width.X, step.Y * width.Y, step.Z * width.Z)));
    }

    /// <summary>Whether a point needs these weights.</summary>
    public Expr IsNearEdge(Expr[] point) => Array.TrueForAll(point, place => place is Constant)
        ? new IsNear(this).Evaluate(Array.ConvertAll(point, place => ((Constant)place).Value))
        : new ExternalCall(new IsNear(this), point);

    /// <summary>Each node's weight.</summary>
    public Expr Weight(Expr[] point) => new ExternalCall(
        new Weights(this, term: 0), [.. point, .. Enumerable.Range(0, point.Length).Select(axis => new NodeIndex(axis))]);

    private static Point PointOf(ReadOnlySpan<double> point) =>
        new(point[0], point.Length > 1 ? point[1] : 0, point.Length > 2 ? point[2] : 0);

    private static Point Widths(Grid grid, Point place)
    {
        Point widths = default;
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            int found = grid.Axes[axis].Nodes.BinarySearch(place[axis]);
            widths = widths.With(axis, grid.Axes[axis].Spacing(found >= 0 ? found : ~found - 1));
        }
        return widths;
    }

    private Fit FitAt(ReadOnlySpan<double> point)
    {
        Point place = PointOf(point);
        if (last is { } known && known.Place == place)
            return known;

        // The shapes' formulas are evaluated by one thread at a time.
        lock (Nodes.Finder)
            return last = double.IsFinite(place.Length) && Covers(grid, point) ? NewFit(place) : new Fit(place, true, null);
    }

    private List<Offset> Window(Point place)
    {
        List<Offset> nodes = [default];
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            NodeRange range = byAxis[axis].NodesAround(place[axis]);
            int along = axis;
            nodes = [.. Enumerable.Range(range.First, range.Count)
                .SelectMany(i => nodes.Select(node => node.Moved(along, grid.Axes[along].Number(i))))];
        }
        return nodes;
    }

    private Fit NewFit(Point asked)
    {
        Point place = Nodes.Finder.InBox(asked);
        List<Offset> window = Window(place);
        if (window.TrueForAll(node => Nodes.IsUnknown(node) && Nodes.At(node)?.Cell is null))
            return new Fit(asked, IsNear: false, []);
        window.RemoveAll(node => !Nodes.IsUnknown(node));
        Point widths = Widths(grid, place);
        List<Offset> seen = window.FindAll(node => Sees(place, node, widths));
        if (seen.Count > 0)
            window = seen;
        double[][] rows = [.. window.Select(node => Monomials(Apart(node, place), widths))];
        double[] closeness = Array.ConvertAll(rows, row => 1 / Math.Pow(0.05 + row[1..(1 + grid.Dimensions)].Sum(x => x * x), 2));
        double[][] solved = LeastSquares(rows, closeness);
        var weights = new Dictionary<Offset, double[]>();
        for (int i = 0; i < window.Count; i++)
        {
            for (int axis = 0; axis < grid.Dimensions; axis++)
                solved[i][1 + axis] /= widths[axis];
            weights[window[i]] = solved[i];
        }
        return new Fit(asked, IsNear: true, window.Count == 0 ? null : weights);
    }

    /// <summary>From a point to a node's place, the short way round a periodic axis.</summary>
    private Point Apart(Offset node, Point place)
    {
        Point apart = (Nodes.At(node)?.Place ?? DualCell.Of(grid, node).Node.Within(grid.Dimensions)) - place;
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            if (grid.IsPeriodic(axis))
                apart = apart.With(axis, Math.IEEERemainder(apart[axis], grid.Axes[axis].Length));
        }
        return apart;
    }

    /// <summary>Whether no wall lies between. The way to a node on a round edge may dip into that, so it aims inside.</summary>
    private bool Sees(Point place, Offset node, Point widths)
    {
        Point end = place + Apart(node, place);
        if (Nodes.At(node)?.Piece(0) is not { Normal: var normal })
            return Nodes.Finder.IsClear(place + 2 * Slack * (end - place), end);
        Point inward = -0.25 * new Point(normal.X * widths.X, normal.Y * widths.Y, normal.Z * widths.Z);
        return Nodes.Finder.IsClear(place + 2 * Slack * (end + inward - place), end + inward);
    }

    private double[] Monomials(Point apart, Point widths)
    {
        List<double> row = [1];
        for (int axis = 0; axis < grid.Dimensions; axis++)
            row.Add(apart[axis] / widths[axis]);
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            for (int other = 0; other <= axis; other++)
                row.Add(row[1 + axis] * row[1 + other]);
        }
        return [.. row];
    }

    /// <summary>For each node, what its value adds to each coefficient of the polynomial.</summary>
    private double[][] LeastSquares(double[][] rows, double[] closeness)
    {
        int terms = rows.Length == 0 ? 0 : rows[0].Length;
        var normal = new DenseMatrix(terms);
        for (int a = 0; a < terms; a++)
        {
            for (int b = 0; b < terms; b++)
                normal[a, b] = rows.Select((row, i) => closeness[i] * row[a] * row[b]).Sum();
            if (a > 0)
                normal[a, a] += a <= grid.Dimensions ? SlopePenalty : CurvaturePenalty;
        }
        normal.Factor();
        double[][] solved = [.. rows.Select((row, i) => Array.ConvertAll(row, value => closeness[i] * value))];
        foreach (double[] column in solved)
            normal.Solve(column);
        return solved;
    }

    /// <summary>By node, the weights for the value and then for its slopes; null if the point is outside.</summary>
    private sealed record Fit(Point Place, bool IsNear, Dictionary<Offset, double[]>? Weights);

    private sealed class IsNear(CutInterpolation owner) : ExternalFunction
    {
        public override string Name => "near";

        public override Fingerprint Contents => owner.Id;

        public override double Evaluate(ReadOnlySpan<double> arguments) => owner.FitAt(arguments).IsNear ? 1 : 0;

        public override ExternalFunction? Partial(int argument) => null;
    }

    private sealed class Weights(CutInterpolation owner, int term) : ExternalFunction
    {
        public override string Name => "at";

        public override Fingerprint Contents => owner.Id.With(1 + term);

        private int Dimensions => owner.Grid.Dimensions;

        public override double Evaluate(ReadOnlySpan<double> arguments)
        {
            Point node = PointOf(arguments[Dimensions..]);
            if (owner.FitAt(arguments[..Dimensions]).Weights is not { } weights)
                return double.NaN;
            return weights.GetValueOrDefault(new Offset((int)node.X, (int)node.Y, (int)node.Z))?[term] ?? 0;
        }

        public override ExternalFunction? Partial(int argument) =>
            term == 0 && argument < Dimensions ? new Weights(owner, 1 + argument) : null;

        public override string ExplainMissing(ReadOnlySpan<double> arguments) => Outside(owner.Grid, arguments[..Dimensions]);
    }
}
