using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Takes the means of a fixed formula that holds maps, in the supports where nothing else is rough.</summary>
internal sealed class MapMeans
{
    // In cells.
    private const int WidestCommonZone = 16;

    private readonly Expr formula;
    private readonly Support support;
    private readonly Evaluator sampler;
    private readonly MapQuadrature quadrature;
    private readonly List<MapCall> maps;
    private readonly Func<double[], double> function;

    // The breaks that the rule cannot be trusted with.
    private readonly int[] foreignBreaks;

    private MapMeans(Expr formula, List<MapCall> maps, Datum datum, Grid grid, Support support)
    {
        this.formula = formula;
        this.maps = maps;
        this.support = support;
        sampler = new Evaluator(formula);
        List<MapInput> inputs = [.. maps.SelectMany(map => map.Inputs)];
        bool isAligned = inputs.TrueForAll(input => input.Axis >= 0);
        bool isMultilinear = formula is ExternalCall { Function: GridTable } && maps.Count == 1
            && inputs.DistinctBy(input => input.Axis).Count() == inputs.Count;

        // A bare map needs no evaluator, which would take most of the time.
        double[] positions = new double[inputs.Count];
        bool isBare = isAligned && isMultilinear && inputs.Count == formula.Operands.Length;
        function = isBare ? point => maps[0].ValueAt(point, positions) : ValueAt;
        quadrature = new MapQuadrature(inputs, function, isAligned && (isMultilinear || IsOfZonesAlone(formula)), grid);
        Break[] breaks = datum.Breaks;
        foreignBreaks = [.. Enumerable.Range(0, breaks.Length).Where(i => breaks[i].Jumps && !Knows(breaks[i].Level))];
        HasZonesEverywhere = isAligned && !HasForeignJumps && inputs.TrueForAll(input => input.Input.IsZoned)
            && IsOfZonesAlone(formula) && Enumerable.Range(0, grid.Dimensions).All(axis => inputs.Exists(input =>
                input.Axis == axis && input.Reach.Width * WidestCommonZone >= grid.Axes[axis].Cells));
    }

    /// <summary>Whether it is of zones alone, which are so small along every axis that many supports hold an edge.</summary>
    public bool HasZonesEverywhere { get; }

    /// <summary>Whether a map in it is finer than the grid, so that all supports take their means.</summary>
    public bool HasDetail => maps.Exists(map => map.HasDetail);

    /// <summary>Whether it has jumps that must be searched for.</summary>
    public bool HasForeignJumps => foreignBreaks.Length > 0;

    /// <summary>Whether the samples of the last support differed.</summary>
    public bool Varied => quadrature.Varied;

    /// <summary>Null if the formula has no maps.</summary>
    public static MapMeans? Of(Expr formula, Datum datum, Grid grid, Support support)
    {
        formula = Datum.WithValues(formula);
        List<MapCall> maps =
            [.. formula.Find<ExternalCall>().Select(call => MapCall.Of(call, grid, _ => true)).OfType<MapCall>()];
        return maps.Count > 0 ? new MapMeans(formula, maps, datum, grid, support) : null;
    }

    /// <summary>Whether it can take the mean over the box that the datum was last bounded on.</summary>
    public bool Serves(Datum datum) => Array.TrueForAll(foreignBreaks, index => double.IsNaN(datum.Threshold(index)));

    public double At(double[] point) => function(point);

    public double Mean(Interval[] box)
    {
        quadrature.SetBox(box, formula.Depends & Dependence.Space, support);
        return quadrature.Mean();
    }

    /// <summary>The fault, if the last mean had no value because a table has none.</summary>
    public ProblemException? Gap()
    {
        if (quadrature.Undefined is not { } point)
            return null;
        ValueAt(point);
        if (sampler.Culprit() is not (ExternalCall call, double[] operands)
            || call.Function.ExplainMissing(operands) is not { } sentences)
            return null;
        GridTable table = maps.Find(map => map.Table == call.Function || map.Table.Inputs.Contains(call.Function))?.Table
            ?? maps[0].Table;
        int end = sentences.LastIndexOf(". ", StringComparison.Ordinal) + 1;
        return new ProblemException(table.Where, sentences[..end], sentences[(end + 1)..]);
    }

    private static bool IsZoneEdge(Expr node) =>
        node is Call { Function: Function.Floor, Operands: [ExternalCall { Function: TableInput }] };

    private static bool IsOfZonesAlone(Expr formula) =>
        !Traversal.Nodes([formula], node => !IsZoneEdge(node)).Exists(node => node is Coordinate);

    /// <summary>
    /// Whether a level jumps only on the cuts, or within the pieces of a map that is finer than the grid, where the samples
    /// place it as well as the data do.
    /// </summary>
    private bool Knows(Expr level)
    {
        if (level is ExternalCall { Function: TableInput edges })
            return maps.SelectMany(map => map.Inputs).All(input => input.Input != edges || input.Axis >= 0 || input.IsFiner);
        return IsOfZonesAlone(level)
            || level.Find<ExternalCall>().Any(call => maps.Exists(map => map.Table == call.Function && map.IsFiner));
    }

    private double ValueAt(double[] point)
    {
        foreach (Evaluator.Input input in sampler.Inputs)
            sampler.Set(input, point[((Coordinate)input.Symbol).Axis]);
        return sampler.Run();
    }
}
