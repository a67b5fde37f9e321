using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using Adrift.Space;

namespace Adrift.Solving.Accuracy;

/// <summary>
/// What a problem's formulas say of its grid before any solve: the planes at which they jump or have a kink, and the narrow
/// features that every coarse grid would miss alike.
/// </summary>
internal sealed class DataSurvey
{
    // More kinks than this are a measured curve, which pieces would not help. More jumps would take too many cells.
    private const int MostKinks = 12, MostJumps = 64, MostBoxes = 40_000;

    // The parts of the run at which data that move are looked at. They are uneven, so as not to keep time with a period.
    private static readonly double[] Moments = [0.013, 0.137, 0.26, 0.382, 0.5, 0.618, 0.755, 0.891, 1];
    private readonly Model model;
    private readonly List<Expr> nodes;
    private readonly List<Expr> mayBeNarrow;

    public DataSurvey(Model model)
    {
        this.model = model;
        nodes = Traversal.Nodes(Integral.WithIntegrands(Formulas()));
        mayBeNarrow =
        [
            .. nodes.Where(node => IsDatum(node) && node.Has(Dependence.Space)).SelectMany(NarrowSearch.Candidates)
                .Where(function => function.Has(Dependence.Space) && !Roughness.IsPiecewiseConstant(function))
                .SelectMany(AtMoments).Where(function => function.Has(Dependence.Space) && function is not Symbol).Distinct(),
        ];
        Peaks = PeakSampling.In(nodes, model.HasDomain ? model.FieldCount() : 0);
        Breaks = [.. model.Axes.Select((_, axis) => BreaksAlong(axis))];
        MayHaveCorners = model.Shapes.Count > 0 || (model.Axes.Count > 1 && model.Fields.Any(field => field.Conditions.Any(
            condition => condition is { Kind: ConditionKind.Where } && condition.Value.Has(Dependence.Space))));
        JumpsOffPlanes |= model.Interfaces.Count > 0 || MayHaveCorners;
        JumpsOffPlanes |= nodes.Exists(node => IsDatum(node) && Array.Exists(Break.Of(node), each => each.Jumps
            && each.Level.Has(Dependence.Space) && AxisOf(each.Level) < 0 && MayPass(each)));
    }

    /// <summary>For each axis, its ends and the places between at which the data are not smooth.</summary>
    public double[][] Breaks { get; }

    /// <summary>The fields' extremes that the problem reads.</summary>
    public PeakSampling[] Peaks { get; }

    /// <summary>Whether data jump along a curve, in a moving place or at an interface, so that the order can only be 2.</summary>
    public bool JumpsOffPlanes { get; private set; }

    /// <summary>Whether there is a shape or a side in pieces, at whose corners a solution may go as a root.</summary>
    public bool MayHaveCorners { get; }

    /// <summary>Whether some data are given by a program, and so cannot be searched for narrow features.</summary>
    public bool HasDelegates => nodes.Exists(node => node is ExternalCall { Function: DelegateFunction });

    /// <summary>The name of data that give each node a value of its own; null if there are none.</summary>
    public string? TiedToNodes => nodes.OfType<ExternalCall>()
        .FirstOrDefault(call => call.Function is NodeValues || (call.Function is RandomNumbers && call.Find<NodeIndex>().Any()))
        ?.Function.Name;

    /// <summary>Whether every field that is transported also diffuses or disperses, and so cannot keep a jump.</summary>
    public bool IsDiffusive => model.Fields.All(unknown => Derivatives.Order(unknown.Terms) != 1);

    /// <summary>A function that is narrower than a cell of a grid; null if there is none.</summary>
    /// <param name="axes">The grid.</param>
    /// <param name="demands">Gains, for each axis, the stretches in which any such function needs finer cells.</param>
    public Expr? FindNarrow(AxisModel[] axes, List<Demand>[] demands)
    {
        if (mayBeNarrow.Count == 0)
            return null;
        var grid = new Grid(axes, model.Geometry);
        Expr? found = null;
        foreach (Expr function in mayBeNarrow)
        {
            if (NarrowSearch.Of(function, grid) is not { } part)
                continue;
            for (int axis = 0; axis < axes.Length; axis++)
            {
                if (function.Has(Expr.OnAxis(axis)) && Mark(part, grid.Axes[axis], axis, demands[axis]))
                    found = function;
            }
        }
        return found;
    }

    private static bool IsDatum(Expr node) =>
        (node.Depends & (Dependence.State | Dependence.Derivative | Dependence.Nonlocal | Dependence.Rate)) == Dependence.None
        && Traversal.Nodes([node]).TrueForAll(part => part is not Symbol || part is Coordinate or Time);

    /// <summary>The one axis along which something fixed varies; -1 if there is no such axis.</summary>
    private static int AxisOf(Expr level) => Enumerable.Range(0, 3)
        .FirstOrDefault(axis => (level.Depends & (Dependence.Space | Dependence.Time)) == Expr.OnAxis(axis), -1);

    private bool Mark(NarrowPart part, Axis along, int axis, List<Demand> demands)
    {
        const double Steep = 0.3, Refinement = 3;
        int before = demands.Count;
        var values = new Datum(part.Function);
        var slopes = new Datum(part.Function.Partial(new Coordinate(axis)));
        Interval[] box = Domain();
        for (int cell = 0; cell < along.Cells; cell++)
        {
            box[axis] = new(along.Unrolled(cell), along.Unrolled(cell + 1));
            double width = box[axis].Width;

            // A slab's values also vary along the other axes, and its slopes may have no bound.
            if (values.Over(box).Width > Steep * part.Range && !(slopes.Over(box).Magnitude * width <= Steep * part.Range))
                demands.AddRange([new(box[axis].Low, Refinement / width), new(box[axis].High, Refinement / width)]);
        }
        return demands.Count > before;
    }

    private Interval[] Domain() => [.. Enumerable.Range(0, 3).Select(axis =>
        axis < model.Axes.Count ? new Interval(model.Axes[axis].Breaks[0], model.Axes[axis].Breaks[^1]) : 0)];

    private bool MayPass(Break change) => AtMoments(change.Level).Any(level =>
        !double.IsNaN(change.ThresholdIn(new Datum(level).Over(Domain()))));

    private IEnumerable<Expr> AtMoments(Expr formula)
    {
        double start = model.Time.Start;
        double end = model.Time.End ?? (model.Time.Outputs.Count > 0 ? model.Time.Outputs[^1] : start + 1);
        return formula.Has(Dependence.Time)
            ? Moments.Select(part => formula.Replace(Time.Now, double.Lerp(start, end, part)))
            : [formula];
    }

    private IEnumerable<Expr> Formulas()
    {
        foreach (FieldModel field in model.Fields)
        {
            yield return field.Capacity;
            yield return field.Terms;
            yield return field.Kinetics;
            yield return field.Conserved?.Quantity ?? Expr.Zero;
            yield return field.Initial.Value.Replace(Time.Now, model.Time.Start);
            foreach (Condition condition in field.Conditions.OfType<Condition>())
            {
                if (condition.SideIndex >= ConditionList.BoxSides)
                {
                    yield return condition.Value;
                    continue;
                }
                Side side = Side.FromIndex(condition.SideIndex);
                IReadOnlyList<double> ends = model.Axes[side.Axis].Breaks;
                yield return condition.Value.Replace(new Coordinate(side.Axis), side.IsMax ? ends[^1] : ends[0]);
            }
        }
        foreach (Formula? value in model.Events.SelectMany(happening => happening.Values.Append(happening.When)))
            yield return value?.Value ?? Expr.Zero;
        foreach (Expr component in model.Observed.SelectMany(quantity => quantity.Components))
            yield return component;
    }

    private double[] BreaksAlong(int axis)
    {
        AxisModel stated = model.Axes[axis];
        double from = stated.Breaks[0];
        double to = stated.Breaks[^1];
        double hair = 1e-15 * Math.Max(Math.Abs(from), Math.Abs(to));
        List<double> jumps = [.. stated.Interfaces], kinks = [];

        // A shape's flat walls become lines of every grid, so that its corners are nodes and the error there falls evenly.
        foreach (Expr node in nodes.Concat(Traversal.Nodes([.. model.Shapes.Select(shape => shape.Inside)])))
        {
            if (node is ExternalCall { Function: PointMass, Operands: [NodeIndex index, Constant place] } && index.Axis == axis)
                jumps.Add(place.Value);
            foreach (Break change in Break.Of(node))
            {
                if (AxisOf(change.Level) == axis && IsDatum(change.Level))
                    (change.Jumps ? jumps : kinks).AddRange(Crossings(change, new(from, to), hair));
            }
        }

        // A program's data may jump at the breaks that it states.
        if (HasDelegates && !stated.IsListed)
            jumps.AddRange(stated.Breaks);
        List<double> breaks = Apart(jumps);
        if (breaks.Count > MostJumps)
        {
            JumpsOffPlanes = true;
            return [from, .. stated.Interfaces, to];
        }
        return [from, .. Apart(kinks).Count <= MostKinks ? Apart([.. jumps, .. kinks]) : breaks, to];

        List<double> Apart(List<double> places)
        {
            double least = Math.Max(1e-9 * (to - from), 1e4 * hair);
            var apart = new List<double>();
            foreach (double place in places.Order())
            {
                if (place - (apart.Count > 0 ? apart[^1] : from) > least && to - place > least)
                    apart.Add(place);
            }
            return apart;
        }
    }

    /// <summary>The places at which a level passes a threshold, found by halving a stretch until the bounds are sharp.</summary>
    private static List<double> Crossings(Break change, Interval whole, double hair)
    {
        var level = new Datum(change.Level);
        var places = new List<double>();
        var stretches = new Stack<Interval>([whole]);
        while (stretches.TryPop(out Interval stretch) && level.Evaluations < MostBoxes)
        {
            if (double.IsNaN(change.ThresholdIn(level.Over([stretch, stretch, stretch]))))
                continue;
            double middle = 0.5 * (stretch.Low + stretch.High);
            if (stretch.Width <= hair)
            {
                places.Add(Digits.Near(middle, hair));
                continue;
            }
            stretches.Push(new(middle, stretch.High));
            stretches.Push(new(stretch.Low, middle));
        }
        return places;
    }
}
