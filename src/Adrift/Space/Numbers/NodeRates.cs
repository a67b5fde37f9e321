using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>How fast things truly change at a node, also where a scheme only imposes a given value.</summary>
internal sealed class NodeRates(Discretizer discretizer, Terms terms)
{
    private readonly Stencils stencils = discretizer.StencilsFor(terms);
    private readonly Dictionary<(int Field, int Depth), Expr> known = [];

    /// <summary>The rates of what a state holds, before the value conditions have their say.</summary>
    public Expr[] Free => field ??= discretizer.OfValues(terms, _ => true, dynamicWalls: true);

    // In a corner, a given value may read a field that another side holds.
    private int Deepest => stencils.Grid.Dimensions;

    private StateVariables Variables => discretizer.Variables;

    /// <summary>The rate of what stands under _t in a field's equation.</summary>
    public Expr OfAmount(int field)
    {
        if (Variables.IsMixed(field))
            return Call.If(IsReplaced(field), Variables.FactorOf(field) * DerivativeOf(Variables.Amount(field)), Free[field]);
        return Variables.QuantityOf(field) is { } quantity
            ? Call.If(IsReplaced(field), DerivativeOf(stencils.AtNode(quantity)), Free[field])
            : OfValue(field, Deepest);
    }

    /// <summary>The derivative in time of an expression of node values and numbers.</summary>
    public Expr DerivativeOf(Expr value) => DerivativeOf(value, field => AsRead(OfValue(field, Deepest)));

    /// <summary>Reads the walls and the scalars as the rates do, and not from copies that may be out of date.</summary>
    public Expr AsRead(Expr value) => ScalarReads.Once([discretizer.Values.AsRead(value)], discretizer.Model, stencils)[0];

    private Expr DerivativeOf(Expr value, Func<int, Expr> rateOf) => value.Differentiate(node => node switch
    {
        Time => Expr.One,
        FieldValue read => Moved(rateOf(read.Field), read.Offset),
        Integral number => new NumberRate(number),
        _ => node.Has(Dependence.Time | Dependence.State) ? null : Expr.Zero,
    });

    /// <summary>An expression of node values, as another node has it.</summary>
    public Expr Moved(Expr value, Offset by) => by == default ? value : value.Replace(node => node switch
    {
        FieldValue read => new FieldValue(read.Field, read.Offset + by, read.Slot),
        Metric metric => metric.Moved(by[metric.Axis]),
        CutTable table => table.Moved(by),
        NodeTable table => table.Moved(stencils.Grid, by[table.Axis]),
        Edge { Side: var side } edge =>
            new Edge(side, new Edge(side).NodeOn(stencils.Grid) - edge.NodeOn(stencils.Grid) + by[side.Axis]),
        NodeIndex index => index + by[index.Axis],
        GridConvolution convolution => convolution.Moved(by),
        Reduction => node,
        _ => null,
    });

    /// <summary>Whether a condition takes the place of a field's equation at the node.</summary>
    public Expr IsReplaced(int field) =>
        Sum.Of(stencils.Walls.Sides.Select(side => stencils.Walls.Replaced(field, side)))
        + stencils.AtPoint(stencils.Walls.OnShapes?.HoldsNode(field) ?? Expr.Zero);

    private Expr OfValue(int field, int depth)
    {
        if (!known.TryGetValue((field, depth), out Expr? rate))
            known[(field, depth)] = rate = Variables.IsConserved(field) ? OfConservedValue(field, depth) : AsGiven(field, depth);
        return rate;
    }

    /// <summary>The equation's rate, and that of the given value on the walls that have one.</summary>
    private Expr AsGiven(int field, int depth)
    {
        Expr rate = Free[field];
        if (depth > 0 && stencils.Walls.OnShapes?.NodeValue(field) is { } onEdge)
        {
            Expr following = DerivativeOf(stencils.AtPoint(onEdge), other => OfValue(other, depth - 1));
            rate = Call.If(stencils.AtPoint(stencils.Walls.OnShapes.HoldsNode(field)), following, rate);
        }
        foreach (Side side in depth > 0 ? stencils.Walls.Sides : [])
        {
            if (discretizer.Values.GivenOn(field, side) is not { } value)
                continue;
            Expr placed = stencils.AtPoint(value);
            Expr isHeld = stencils.Walls.Nodes(stencils.Walls.Held(field, side), side);
            rate = Call.If(isHeld, DerivativeOf(placed, other => OfValue(other, depth - 1)), rate);
        }
        return rate;
    }

    /// <summary>Solves the chain rule for the rates of the fields that stand together under _t.</summary>
    private Expr OfConservedValue(int field, int depth)
    {
        List<int> group = [field];
        for (int i = 0; i < group.Count; i++)
        {
            IEnumerable<int> read = Variables.QuantityOf(group[i])!.Find<FieldValue>().Select(value => value.Field);
            group.AddRange([.. read.Where(Variables.IsConserved).Except(group)]);
        }
        Expr[] unknowns = [.. group.Select(member => new FieldRate(member))];
        Expr[] residuals = [.. group.Select(member =>
        {
            Expr amount = stencils.AtNode(Variables.QuantityOf(member)!);
            Expr byChainRule = DerivativeOf(amount, RateOf);
            return Call.If(IsReplaced(member), new FieldRate(member) - AsGiven(member, depth), byChainRule - Free[member]);
        })];
        Expr[][] matrix = Array.ConvertAll(residuals, residual => Array.ConvertAll(unknowns, residual.Partial));
        Expr[] rest = Traversal.Replace(residuals, node => node is FieldRate ? Expr.Zero : null);
        return -WallTies.Solve(matrix, rest)[0];

        Expr RateOf(int other) => group.Contains(other) ? new FieldRate(other) : OfValue(other, depth);
    }
}
