using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>The value conditions: what they set, and what becomes of the rates at the nodes that they hold.</summary>
internal sealed class WallValues
{
    private const Dependence Coupled = Dependence.State | Dependence.Nonlocal;
    private readonly Walls walls;
    private readonly CellMeans means;
    private readonly FieldNumbers numbers;
    private readonly bool areCorrected;

    public WallValues(Walls walls, CellMeans means, FieldNumbers numbers, int fields, bool areCorrected)
    {
        this.walls = walls;
        this.means = means;
        this.numbers = numbers;
        this.areCorrected = areCorrected;
        for (int field = 0; field < fields; field++)
        {
            foreach (Expr value in ValuesOf(field))
            {
                Exist = true;
                Move |= value.Has(Dependence.Time | Dependence.State);
                CoupleFields |= value.Has(Coupled);
                ReadNumbers |= value.Has(Dependence.Nonlocal);
            }
        }
    }

    public bool Exist { get; }

    public bool Move { get; }

    /// <summary>Whether a value depends on the unknowns, at its own node or through a number.</summary>
    public bool CoupleFields { get; }

    public bool ReadNumbers { get; }

    /// <summary>A field's value on a side that is held all over and at all times; null on any other.</summary>
    public Expr? ValueOf(int field, Side side) => walls.Held(field, side)?.IsWhole == true ? GivenOn(field, side) : null;

    /// <summary>A field's value at those nodes of a side that are held; null if none is.</summary>
    public Expr? GivenOn(int field, Side side) => walls.Held(field, side) is { } condition
        ? Convolutions.OnWall(means.OfWallValue(side, condition.Value), side, walls.Grid)
        : null;

    /// <summary>A field's value at an offset once the conditions are imposed.</summary>
    public Expr Imposed(int field, Offset at = default) =>
        Override(field, new FieldValue(field, at), at, (_, value) => Sample(value, at));

    /// <summary>An expression that is zero at the nodes where a field's value is given.</summary>
    public Expr Masked(int field, Expr expr) => Override(field, expr, default, (_, _) => Expr.Zero);

    /// <summary>The same for the box's sides alone.</summary>
    public Expr MaskedOnBox(int field, Expr expr) => Override(field, expr, default, (side, _) => side is null ? null : Expr.Zero);

    /// <summary>
    /// A field's change, where at the nodes with a given value it is only what the other fields' changes bring.
    /// </summary>
    public Expr Change(int field, IReadOnlyList<Expr> changes) => Override(field, changes[field], default, (_, value) =>
        Sum.Of(value.Find<FieldValue>().Select(other => Sample(value.Partial(other), default) * changes[other.Field])));

    /// <summary>Expressions that read the given values wherever the rates do, in place of the walls' own copies.</summary>
    /// <remarks>
    /// A neighbour that read a tied wall's copy would see its drift from a ratio such as Nernst's, which may be huge. Reductions
    /// are left alone, since they are made this way.
    /// </remarks>
    public Expr[] AsRead(Expr[] values) => !(areCorrected ? CoupleFields : Move) ? values : Traversal.Replace(values, node =>
        node switch
        {
            FieldValue value when !areCorrected || IsTied(value.Field) => Imposed(value.Field, value.Offset),
            Reduction => node,
            _ => null,
        });

    public Expr AsRead(Expr value) => AsRead([value])[0];

    /// <summary>With the boundary correction: the walls' nodes follow the rate of their given values.</summary>
    /// <remarks>They do not follow a number from the fields. Nothing reads their copy then, and each step imposes it.</remarks>
    public Expr[] Following(Expr[] rates, Terms terms)
    {
        if (!terms.OnWalls)
            rates = AsRead(rates);
        var result = new Expr[rates.Length];
        for (int field = 0; field < rates.Length; field++)
        {
            result[field] = Override(field, rates[field], default, (side, value) =>
            {
                Expr rate = terms.Parts.HasFlag(Part.Boundary) ? Sample(value.Partial(Time.Now), default) : Expr.Zero;
                foreach (FieldValue other in value.Find<FieldValue>())
                    rate += Sample(value.Partial(other), default) * rates[other.Field];
                return ActsOn(field, side, terms) && !value.Has(Coupled) ? null : rate;
            });
        }
        return result;
    }

    /// <summary>Without it: the walls' nodes stand still, and their neighbours see the given values in their place.</summary>
    public Expr[] Given(Expr[] rates, Terms terms)
    {
        Expr[] result = [.. terms.OnWalls ? rates : AsRead(rates)];
        for (int field = 0; field < rates.Length; field++)
            result[field] = Override(field, result[field], default, (side, _) => ActsOn(field, side, terms) ? null : Expr.Zero);
        return result;
    }

    private List<Expr> ValuesOf(int field)
    {
        var values = new List<Expr>();
        foreach (Side side in walls.Sides)
        {
            if (GivenOn(field, side) is { } value)
                values.Add(value);
        }
        if (walls.OnShapes?.NodeValue(field) is { } onEdges)
            values.Add(onEdges);
        return values;
    }

    private bool IsTied(int field) => ValuesOf(field).Exists(value => value.Has(Coupled));

    private Expr Sample(Expr value, Offset at) =>
        numbers.Resolve(Stencils.Sample(walls.OnShapes is null ? value : CutTables.AtPlaces(value), at), at);

    // No axis runs along a shape's edge.
    private bool ActsOn(int field, Side? side, Terms terms)
    {
        if (side is { } held && !walls.Held(field, held)!.IsWhole)
            return false;
        Part across = side is { } wall ? Terms.Along(wall.Axis) : Part.Transport;
        return terms.OnWalls && (terms.Parts & (across | Part.Mixed | Part.Boundary)) == Part.None;
    }

    /// <summary>The side is null on a shape's edge.</summary>
    private Expr Override(int field, Expr elsewhere, Offset at, Func<Side?, Expr, Expr?> onWall)
    {
        if (walls.OnShapes?.NodeValue(field) is { } given && onWall(null, given) is { } onEdge)
            elsewhere = Call.If(Sample(walls.OnShapes.HoldsNode(field), at), onEdge, elsewhere);
        foreach (Side side in walls.Sides)
        {
            if (GivenOn(field, side) is not { } value || onWall(side, value) is not { } result)
                continue;
            var edge = new Edge(side, at[side.Axis]);
            Condition held = walls.Held(field, side)!;
            elsewhere = held.IsWhole
                ? Call.If(CutTables.IsOn(walls.Grid, side, at), result, elsewhere)
                : OnPart(edge, CutTables.WhereTouching(walls.Grid, side, at, Stencils.Sample(held.Applies, at)), result,
                    elsewhere);
        }
        return elsewhere;
    }

    // The free nodes' branch drops the one-sided slope of the held ones, which would widen the Jacobian for nothing.
    private static Expr OnPart(Edge edge, Expr isHeld, Expr held, Expr elsewhere)
    {
        Expr Without(Expr test) => elsewhere.Replace(node => node.Equals(test) ? Expr.Zero : node is Nonlocal ? node : null);
        return Call.If(edge, Call.If(isHeld, held, Without(isHeld)), Without(edge));
    }
}
