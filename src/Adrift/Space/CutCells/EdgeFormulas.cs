using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Evaluates formulas of the fields and their slopes on one of the pieces of edge that the node in hand has.</summary>
/// <param name="Stencils">The stencils.</param>
/// <param name="Slot">The piece.</param>
internal sealed record EdgeFormulas(CutStencils Stencils, int Slot)
{
    /// <summary>Whether slopes along the edge count. They cancel from the flux of an isotropic medium.</summary>
    public bool HasTangents { get; init; } = true;

    /// <summary>Whether the slopes that conditions give across the edge count.</summary>
    public bool HasNormals { get; init; } = true;

    /// <summary>By field, what is added to the outward slope that the node alone tells.</summary>
    public Func<int, Expr> ExtraSlope { get; init; } = _ => Expr.Zero;

    /// <summary>By field, what is added to the outward slope along the arms, where the value is given.</summary>
    public Func<int, Expr> ExtraHeldSlope { get; init; } = _ => Expr.Zero;

    /// <summary>A field's value in place of the edge's, as an expression of node values; null to keep that.</summary>
    public Func<int, Expr?> Replacement { get; init; } = _ => null;

    public Func<int, Expr>? Flux { get; init; }

    private EdgeState State => Stencils.StateAt(Slot);

    private int Dimensions => Stencils.Grid.Dimensions;

    public Expr Normal(int axis) => CutTables.Normal(Slot, axis);

    /// <summary>Linearised about the node's values, so that it is never taken where the fields have not been.</summary>
    public Expr At(EdgeSpot spot, Expr formula)
    {
        Expr value = Placed(spot, formula);
        foreach (FieldValue read in Traversal.Nodes([formula], node => node is not Derivative).OfType<FieldValue>())
        {
            if (Replacement(read.Field) is null && Change(read.Field) is { IsZero: false } change)
                value += Call.If(change, Placed(spot, formula.Partial(read)) * change, 0);
        }
        return value;
    }

    /// <summary>From the node's value to the edge's. A given value changes with the fields that it is tied to.</summary>
    private Expr Change(int field)
    {
        Expr value = State.Value(field);
        return Sum.Of(value.Find<FieldValue>().Select(read =>
            Stencils.Put(value.Partial(read)) * (Gain(read.Field) + State.Depth * LocalSlope(read.Field))));
    }

    /// <summary>A node that was moved onto the edge holds what the local slope makes of the value at its home.</summary>
    private Expr Gain(int field) => (State.Depth - CutTables.Beyond) * ExtraSlope(field);

    private Expr LocalSlope(int field)
    {
        Expr after = State.SlopesAfterGains[field];
        if (after.Find<FieldRate>().All(gain => Gain(gain.Field).IsZero))
            return Stencils.Put(State.Slope(field));
        return Stencils.Put(after).Replace(node => node is FieldRate gain ? Gain(gain.Field) : null);
    }

    private Expr Placed(EdgeSpot spot, Expr formula)
    {
        return formula.Replace(node => node switch
        {
            Derivative slope => Slope(spot, slope),
            OutwardFlux flux => Flux!(flux.Field),
            FieldValue value => Replacement(value.Field) ?? Stencils.Put(State.Value(value.Field)),
            Symbol => Stencils.Put(spot.Put(node)),
            _ => PointMass.Is(node) ? Stencils.Put(node) : null,
        });
    }

    private Expr Slope(EdgeSpot spot, Derivative derivative)
    {
        int axis = derivative.Axis;
        Expr operand = derivative.Operand;
        if (operand.Has(Dependence.Derivative) || derivative.RadialPower > 0)
            return Stencils.AtNode(derivative);
        Expr isHeld = Expr.Zero;
        foreach (FieldValue value in operand.Find<FieldValue>())
            isHeld = Call.Of(Function.Or, isHeld, Stencils.Put(State.IsHeld(value.Field)));
        Expr held = isHeld.IsZero ? isHeld : Stencils.Slopes.AtEdge(operand, axis) + ByChainRule(HeldSlope);
        if (isHeld is Constant { Value: 1 })
            return held;
        Expr free = At(spot, operand.Partial(new Coordinate(axis))) + ByChainRule(FreeSlope);
        foreach (ExternalCall array in operand.Find<ExternalCall>().Where(call => call.Find<NodeIndex>().Any()))
            free += Placed(spot, operand.Partial(array)) * Stencils.Slopes.AtEdge(array, axis);
        return Call.If(isHeld, held, free);

        Expr ByChainRule(Func<int, Expr> slopeOf) =>
            Sum.Of(operand.Find<FieldValue>().Select(value => At(spot, operand.Partial(value)) * slopeOf(value.Field)));

        Expr HeldSlope(int field) => HasNormals ? Normal(axis) * ExtraHeldSlope(field) : Expr.Zero;

        Expr FreeSlope(int field)
        {
            Expr isGiven = Stencils.Put(Stencils.Conditions.Choose(field, State.Foot, condition =>
                condition?.Kind is ConditionKind.Gradient or ConditionKind.Flux ? Expr.One : Expr.Zero));
            Expr given = HasNormals ? Normal(axis) * (LocalSlope(field) + ExtraSlope(field)) : Expr.Zero;
            if (HasTangents)
                given += Estimate(field, axis) - Normal(axis) * NormalEstimate(field);
            return isGiven is Constant { Value: 1 } ? given : Call.If(isGiven, given, Estimate(field, axis));
        }
    }

    private Expr Estimate(int field, int axis) => Stencils.Slopes.AtEdge(new FieldValue(field), axis);

    private Expr NormalEstimate(int field) =>
        Sum.Of(Enumerable.Range(0, Dimensions).Select(axis => Normal(axis) * Estimate(field, axis)));
}
