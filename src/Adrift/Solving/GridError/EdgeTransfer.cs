using Adrift.Expressions;
using Adrift.Grids;
using Adrift.LinearAlgebra;

namespace Adrift.Solving;

/// <summary>
/// Carries a field to the nodes of another grid that lie so near a shape's edge that a polynomial along the axes would reach
/// outside. Each takes the nearest node's value, and the rest from a quadratic that is fitted to the nodes joined to that one.
/// </summary>
internal sealed class EdgeTransfer
{
    // In cells: how far the nearest node may be, as from the tip of a wedge, and how far from that the fit reaches.
    private const int Furthest = 6, Reach = 2;

    // Where the nodes cannot tell a slope or a curvature, these make it zero.
    private const double SlopePenalty = 1e-9, CurvaturePenalty = 1e-5;
    private readonly Axis[] from;
    private readonly double[][] joints;
    private readonly bool[] isKnown;
    private readonly Dictionary<Patch, Fit> fits = [];

    /// <param name="from">The grid of the values.</param>
    /// <param name="joints">For each axis, the rising places at which the values may have a kink, with both of its ends.</param>
    /// <param name="values">A field that is NaN outside the domain.</param>
    public EdgeTransfer(Axis[] from, double[][] joints, ReadOnlySpan<double> values)
    {
        this.from = from;
        this.joints = joints;
        isKnown = new bool[values.Length];
        for (int node = 0; node < values.Length; node++)
            isKnown[node] = !double.IsNaN(values[node]);
    }

    private int TermCount => from.Length * (from.Length + 3) / 2;

    /// <summary>Gives a value to each node that lacks one and is in the domain, unless no value is near.</summary>
    /// <param name="to">The other grid.</param>
    /// <param name="carried">What interpolation along the axes made of the first field.</param>
    /// <param name="isInside">Tells by a node's number and place whether it is in the domain.</param>
    public void Aim(Axis[] to, ReadOnlySpan<double> carried, Func<int, Point, bool> isInside)
    {
        for (int node = 0; node < carried.Length; node++)
        {
            if (!double.IsNaN(carried[node]))
                continue;
            Point place = default;
            for (int axis = 0, rest = node; axis < to.Length; rest /= to[axis++].Count)
                place = place.With(axis, to[axis].Node(rest % to[axis].Count));
            if (isInside(node, place))
                Add(node, place);
        }
    }

    public void Apply(ReadOnlySpan<double> values, Span<double> carried)
    {
        Span<double> terms = stackalloc double[TermCount];
        Span<double> factors = stackalloc double[TermCount];
        foreach (Fit fit in fits.Values)
        {
            double own = values[NumberOf(fit.Centre)];
            factors.Clear();
            foreach (Offset node in fit.Nodes)
            {
                Monomials(PlaceOf(node), fit.Centre, terms);
                double rise = Closeness(node, fit.Centre) * (values[NumberOf(node)] - own);
                for (int term = 0; term < terms.Length; term++)
                    factors[term] += rise * terms[term];
            }
            fit.Normal.Solve(factors);
            foreach ((int node, Point place) in fit.Targets)
            {
                Monomials(place, fit.Centre, terms);
                carried[node] = own;
                for (int term = 0; term < terms.Length; term++)
                    carried[node] += factors[term] * terms[term];
            }
        }
    }

    private static double Closeness(Offset node, Offset centre)
    {
        double square = 0;
        for (int axis = 0; axis < 3; axis++)
            square += (node[axis] - centre[axis]) * (node[axis] - centre[axis]);
        return 1 / (square * square);
    }

    private static int NodeAtOrBelow(Axis axis, double place)
    {
        int found = axis.Nodes.BinarySearch(place + axis.Hair);
        return place + axis.Hair >= axis.To ? axis.Cells : Math.Max(0, found >= 0 ? found : ~found - 1);
    }

    private void Add(int target, Point place)
    {
        Offset cell = default, first = default, last = default;
        for (int axis = 0; axis < from.Length; axis++)
        {
            cell = cell.Moved(axis, Math.Min(NodeAtOrBelow(from[axis], place[axis]), from[axis].Cells - 1));
            (int low, int high) = PieceOf(axis, place[axis]);
            first = first.Moved(axis, low);
            last = last.Moved(axis, high);
        }

        // A place on a joint has a piece on either side, and one of them may be all outside.
        Patch? patch = Nearest(new Patch(cell, first, last), place, 1) ?? Nearest(Whole(cell), place, Furthest);
        if (patch is not { } found)
            return;
        if (!fits.TryGetValue(found, out Fit? fit))
            fits[found] = fit = NewFit(found);
        fit.Targets.Add((target, place));
    }

    private (int First, int Last) PieceOf(int axis, double place)
    {
        double[] ends = joints[axis];
        if (ends.Length == 2)
            return Ends(from[axis]);
        int piece = Math.Clamp(Array.FindLastIndex(ends, end => end <= place), 0, ends.Length - 2);
        return (NodeAtOrBelow(from[axis], ends[piece]), NodeAtOrBelow(from[axis], ends[piece + 1]));
    }

    // A periodic axis is numbered on past its ends.
    private static (int First, int Last) Ends(Axis axis) => axis.Periodic ? (-axis.Cells, 2 * axis.Cells) : (0, axis.Cells);

    private Patch Whole(Offset centre)
    {
        Offset first = default, last = default;
        for (int axis = 0; axis < from.Length; axis++)
        {
            first = first.Moved(axis, Ends(from[axis]).First);
            last = last.Moved(axis, Ends(from[axis]).Last);
        }
        return new Patch(centre, first, last);
    }

    /// <summary>The patch around the nearest node that has a value, sought in ever wider rings around a cell.</summary>
    private Patch? Nearest(Patch cell, Point place, int rings)
    {
        for (int ring = 0; ring <= rings; ring++)
        {
            Offset? nearest = null;
            double least = double.PositiveInfinity;
            int side = 2 * ring + 2;
            for (int index = 0; index < Math.Pow(side, from.Length); index++)
            {
                Offset node = cell.Centre;
                for (int axis = 0, rest = index; axis < from.Length; axis++, rest /= side)
                    node = node.Moved(axis, rest % side - ring);
                if (!Has(cell, node) || (PlaceOf(node) - place).Length >= least)
                    continue;
                least = (PlaceOf(node) - place).Length;
                nearest = node;
            }
            if (nearest is { } centre)
                return cell with { Centre = centre };
        }
        return null;
    }

    // The nodes are gathered from one to the next, so that none lies behind a wall.
    private Fit NewFit(Patch patch)
    {
        List<Offset> nodes = [patch.Centre];
        HashSet<Offset> seen = [patch.Centre];
        for (int i = 0; i < nodes.Count; i++)
        {
            for (int side = 0; side < 2 * from.Length; side++)
            {
                int axis = side / 2;
                Offset next = nodes[i].Moved(axis, side % 2 * 2 - 1);
                if (Math.Abs(next[axis] - patch.Centre[axis]) <= Reach && Has(patch, next) && seen.Add(next))
                    nodes.Add(next);
            }
        }
        nodes.RemoveAt(0);

        var normal = new DenseMatrix(TermCount);
        Span<double> terms = stackalloc double[TermCount];
        foreach (Offset node in nodes)
        {
            Monomials(PlaceOf(node), patch.Centre, terms);
            double weight = Closeness(node, patch.Centre);
            for (int a = 0; a < terms.Length; a++)
            {
                for (int b = 0; b < terms.Length; b++)
                    normal[a, b] += weight * terms[a] * terms[b];
            }
        }
        for (int a = 0; a < terms.Length; a++)
            normal[a, a] += a < from.Length ? SlopePenalty : CurvaturePenalty;
        normal.Factor();
        return new Fit(patch.Centre, [.. nodes], normal);
    }

    private bool Has(Patch patch, Offset node)
    {
        for (int axis = 0; axis < from.Length; axis++)
        {
            if (node[axis] < patch.First[axis] || node[axis] > patch.Last[axis])
                return false;
        }
        return isKnown[NumberOf(node)];
    }

    private int NumberOf(Offset node)
    {
        int number = 0;
        for (int axis = from.Length - 1; axis >= 0; axis--)
            number = number * from[axis].Count + (from[axis].Periodic ? from[axis].Number(node[axis]) : node[axis]);
        return number;
    }

    private Point PlaceOf(Offset node) => new(from[0].Unrolled(node.X),
        from.Length > 1 ? from[1].Unrolled(node.Y) : 0, from.Length > 2 ? from[2].Unrolled(node.Z) : 0);

    /// <summary>The powers of the first and second degree of a place's distance from a node, in that node's cells.</summary>
    private void Monomials(Point place, Offset centre, Span<double> terms)
    {
        for (int axis = 0, term = from.Length; axis < from.Length; axis++)
        {
            terms[axis] = (place[axis] - from[axis].Unrolled(centre[axis])) / from[axis].Spacing(centre[axis]);
            for (int other = 0; other <= axis; other++)
                terms[term++] = terms[axis] * terms[other];
        }
    }

    /// <summary>A node, and the corners of the smooth piece in which it is taken.</summary>
    private readonly record struct Patch(Offset Centre, Offset First, Offset Last);

    private sealed record Fit(Offset Centre, Offset[] Nodes, DenseMatrix Normal)
    {
        public List<(int Node, Point Place)> Targets { get; } = [];
    }
}
