using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Messages;

namespace Adrift.Space;

/// <summary>
/// The weights that give a value between the nodes of an axis: Lagrange's, from the nearest nodes on the point's own side of any
/// seam, or on a Fourier axis those of the trigonometric polynomial.
/// </summary>
internal sealed class Interpolation
{
    // A place that is this near a node or an end, in cells, is taken to be on it.
    private const double Slack = 1e-9;

    // A moving point may pass a wall by this share of a cell, so that a step can cross an event that stops it there.
    private const double Overrun = 1e-2;
    private readonly Axis along;
    private readonly int axis, width, skipped;
    private readonly Seam[] seams;

    /// <param name="grid">The grid.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="width">How many nodes to use where there is room; null for the trigonometric polynomial.</param>
    /// <param name="seams">Where the values may not be smooth.</param>
    /// <param name="skipsWalls">Whether the values on the walls are too inexact to be used.</param>
    public Interpolation(Grid grid, int axis, int? width, List<Seam> seams, bool skipsWalls = false)
    {
        along = grid.Axes[axis];
        this.axis = axis;
        skipped = skipsWalls ? 1 : 0;
        IsTrigonometric = width is null;
        this.width = Math.Min(width ?? along.Count, along.Count);
        this.seams = [.. seams.SelectMany(Images).OrderBy(seam => seam.From)];
        Id = Fingerprint.Of("interpolation").With(axis).With(width ?? 0).With(skipped);
        foreach (Seam seam in seams)
            Id = Id.With(seam.From).With(seam.To).With(seam.SpoilsNeighbours ? 1 : 0);
    }

    public Fingerprint Id { get; }

    private bool IsTrigonometric { get; }

    /// <summary>Whether a place lies in the domain, give or take rounding.</summary>
    public static bool Covers(Axis along, double place) => along.Periodic
        ? double.IsFinite(place)
        : place >= along.From - Near(along, 0) && place <= along.To + Near(along, along.Cells - 1);

    /// <summary>Whether a point that moves still has a value at a place.</summary>
    public static bool Reaches(Axis along, double place) => Covers(along, place)
        || (place >= along.From - Overrun * along.Spacing(0) && place <= along.To + Overrun * along.Spacing(along.Cells - 1));

    public static bool IsOnEnd(Axis along, double place, bool isMax) =>
        Math.Abs(place - (isMax ? along.To : along.From)) <= Near(along, isMax ? along.Cells - 1 : 0);

    /// <summary>Says that a place is not covered, as a clause.</summary>
    public static string Outside(Axis along, double place) =>
        $"the point of at(…) has {along.Name} = {Wording.Number(place)}, outside the domain, "
        + $"where {along.Name} runs from {Wording.Number(along.From)} to {Wording.Number(along.To)}";

    /// <summary>Each node's weight for a place. It has no value if the place is outside the domain.</summary>
    public Expr Weight(Expr place) => place is Constant { Value: var known } && NodesOfFixed(known).Count == 1
        ? Expr.One
        : new ExternalCall(new Weights(this, derivative: 0), place, new NodeIndex(axis));

    /// <summary>Whether a place may lie beyond the nodes that are read for it, as it does beside a jump.</summary>
    public bool MayExtrapolate(Expr place)
    {
        if (place is not Constant { Value: var known })
            return seams.Length > 0 || skipped > 0;
        known = Inside(known);
        NodeRange window = Window(known);
        return known < Node(window.First) || known > Node(window.First + window.Count - 1);
    }

    /// <summary>Whether a node is among those that are read for a place.</summary>
    public Expr Reads(Expr place) => new ExternalCall(new Members(this), place, new NodeIndex(axis));

    /// <summary>The nodes that are read for a place. Those for a place outside the domain are the nearest.</summary>
    public NodeRange NodesAround(double place) => Wrapped(Window(Inside(place)));

    /// <summary>The same for a place that never moves, which needs no neighbours if it is on a node.</summary>
    public NodeRange NodesOfFixed(double place)
    {
        place = Inside(place);
        NodeRange window = Window(place);
        for (int i = window.First; i < window.First + window.Count; i++)
        {
            if (Math.Abs(place - Node(i)) <= 1e-3 * Near(along, i))
                return Wrapped(new NodeRange(i, 1));
        }
        return Wrapped(window);
    }

    private static double Near(Axis along, int cell) =>
        Slack * along.Spacing(cell) + 4e-16 * Math.Max(Math.Abs(along.From), Math.Abs(along.To));

    private IEnumerable<Seam> Images(Seam seam) =>
        along.Periodic ? [seam.Moved(-along.Length), seam, seam.Moved(along.Length)] : [seam];

    private double Inside(double place)
    {
        if (!double.IsFinite(place))
            return along.From;
        if (along.Periodic)
            place -= along.Length * Math.Floor((place - along.From) / along.Length);
        return Math.Clamp(place, along.From, along.To);
    }

    /// <summary>A node's place, with a periodic axis unrolled. Beyond a wall it is the wall's.</summary>
    private double Node(int i) => along.Periodic
        ? along.Node(i) + along.Length * Math.Floor((double)i / along.Cells)
        : along.Node(Math.Clamp(i, 0, along.Cells));

    private NodeRange Wrapped(NodeRange range) => range with { First = along.Number(range.First) };

    private NodeRange Window(double place)
    {
        if (IsTrigonometric)
            return new NodeRange(0, width);
        int found = along.Nodes.BinarySearch(place);
        int cell = along.CellOf(place, Math.Min(found >= 0 ? found : ~found - 1, along.Cells - 1));
        int lowest = along.Periodic ? cell - width : Math.Max(skipped, cell - width);
        int highest = along.Periodic ? cell + 1 + width : Math.Min(along.Cells - skipped, cell + 1 + width);
        lowest = Math.Max(lowest, along.LayerOf(cell).First);
        highest = Math.Min(highest, along.LayerOf(cell).Last);
        double near = Near(along, cell);
        foreach (Seam seam in seams)
        {
            int margin = seam.SpoilsNeighbours ? 1 : 0;
            if (seam.To <= place + near)
            {
                while (lowest <= highest && Node(lowest - margin) < seam.To - near)
                    lowest++;
            }
            else if (seam.From >= place - near)
            {
                while (highest >= lowest && Node(highest + margin) > seam.From + near)
                    highest--;
            }
            else
            {
                return new NodeRange(cell, 2);
            }
        }

        // In a layer that is too thin for more, the line between the two nearest nodes is the best that is known.
        int count = Math.Min(width, highest - lowest + 1);
        if (count < 2)
            return new NodeRange(cell, 2);
        return new NodeRange(Math.Clamp(cell + 1 - count / 2, lowest, highest + 1 - count), count);
    }

    /// <summary>A node's number within a window; -1 if it is not in it.</summary>
    private int Find(double node, NodeRange window)
    {
        if (!(node >= 0 && node < along.Count))
            return -1;
        int steps = (int)node - window.First;
        if (along.Periodic)
            steps = along.Number(steps);
        return steps >= 0 && steps < window.Count ? steps : -1;
    }

    private double WeightOf(double place, double node, int derivative)
    {
        if (!Reaches(along, place))
            return double.NaN;
        NodeRange window = Window(Inside(place));
        if (along.Periodic)
            place = Inside(place);
        int member = Find(node, window);
        if (member < 0)
            return 0;
        return IsTrigonometric ? Trigonometric(place - Node(member), derivative) : Lagrange(place, window, member, derivative);
    }

    /// <summary>Multiplies the factors out as a Taylor series about the place.</summary>
    private double Lagrange(double place, NodeRange window, int member, int derivative)
    {
        Span<double> derivatives = stackalloc double[derivative + 1];
        derivatives[0] = 1;
        double own = Node(window.First + member);
        for (int other = 0; other < window.Count; other++)
        {
            if (other == member)
                continue;
            double root = Node(window.First + other);
            for (int k = derivative; k >= 0; k--)
                derivatives[k] = (derivatives[k] * (place - root) + (k > 0 ? k * derivatives[k - 1] : 0)) / (own - root);
        }
        return derivatives[derivative];
    }

    /// <summary>The periodic sinc function (Trefethen, Spectral Methods in MATLAB, 2000, chapter 3), or its series.</summary>
    private double Trigonometric(double distance, int derivative)
    {
        int count = along.Count;
        double unit = 2 * Math.PI / along.Length;
        double angle = Math.IEEERemainder(unit * distance, 2 * Math.PI);
        if (derivative == 0)
        {
            double divisor = count * (count % 2 == 0 ? Math.Tan(angle / 2) : Math.Sin(angle / 2));
            return divisor == 0 ? 1 : Math.Sin(count * angle / 2) / divisor;
        }
        double sum = 0;
        for (int wave = 1; 2 * wave <= count; wave++)
        {
            double term = Math.Pow(wave * unit, derivative) * Math.Cos(wave * angle + derivative * Math.PI / 2);
            sum += 2 * wave == count ? term : 2 * term;
        }
        return sum / count;
    }

    private sealed class Weights(Interpolation owner, int derivative) : ExternalFunction
    {
        public override string Name => "at";

        public override Fingerprint Contents => owner.Id.With(derivative);

        public override double Evaluate(ReadOnlySpan<double> arguments) => owner.WeightOf(arguments[0], arguments[1], derivative);

        public override ExternalFunction? Partial(int argument) => argument == 0 ? new Weights(owner, derivative + 1) : null;

        public override string ExplainMissing(ReadOnlySpan<double> arguments) => Outside(owner.along, arguments[0]);
    }

    private sealed class Members(Interpolation owner) : ExternalFunction
    {
        public override string Name => "near";

        public override Fingerprint Contents => owner.Id;

        public override double Evaluate(ReadOnlySpan<double> arguments) =>
            owner.Find(arguments[1], owner.Window(owner.Inside(arguments[0]))) < 0 ? 0 : 1;

        public override ExternalFunction? Partial(int argument) => null;
    }
}
