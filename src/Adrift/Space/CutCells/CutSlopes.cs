using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>The slopes along the grid's lines near an edge. Each is exact for a linear field that meets its conditions.</summary>
internal sealed class CutSlopes(CutStencils stencils, IReadOnlyList<Equation> equations)
{
    private EdgeConditions Conditions => stencils.Conditions;

    /// <summary>Across the open face above a node.</summary>
    public Expr AcrossFace(Expr operand, int axis, Offset at)
    {
        Expr slope = Between(operand, axis, at);
        Offset next = at.Moved(axis, 1);

        // An arm passes through an open face only toward a node that is held.
        bool isUnheld = operand.Find<FieldValue>().All(value => value.Field == stencils.Unheld);
        if (!(isUnheld && at == default))
            slope = AlongArm(operand, new Side(axis, false), next, slope);
        if (!(isUnheld && next == default))
            slope = AlongArm(operand, new Side(axis, true), at, slope);
        return slope;
    }

    /// <summary>The mean of the slopes on a node's two sides, or the only one that it has.</summary>
    public Expr AtNode(Expr operand, int axis, Offset at)
    {
        Expr sum = Expr.Zero, count = Expr.Zero;
        foreach (Side side in SidesOf(axis))
        {
            Offset face = FaceOn(side, at);
            Expr isOpen = CutStencils.IsOpen(axis, face);
            sum += AlongArm(operand, side, at, Call.If(isOpen, FromNeighbour(operand, side, at), 0));
            count += Call.Of(Function.Or, isOpen, IsHeld(operand, side, at));
        }
        return sum / Call.Max(count, 1);
    }

    /// <summary>At the edge within the node's own cell: along the arm if there is one that is held.</summary>
    public Expr AtEdge(Expr operand, int axis) =>
        stencils.Once(nameof(AtEdge), operand.Id.With(axis), default, () => NewAtEdge(operand, axis));

    /// <summary>A field's slope on one side of the node, toward a value that is there, so that it makes no new extreme.</summary>
    public Expr Upstream(int field, Side side)
    {
        var value = new FieldValue(field);
        Offset face = FaceOn(side, default);
        Expr plain = Call.If(CutStencils.IsOpen(side.Axis, face), stencils.RawSlope(value, side.Axis, face), 0);
        Expr length = CutTables.ArmLength(side);
        Expr share = Call.Min(1, 2 * length / stencils.Spacing(side.Axis, face[side.Axis]));
        return Call.If(IsHeld(value, side, default), share * ToEnd(value, side, default), plain);
    }

    private Expr NewAtEdge(Expr operand, int axis)
    {
        var down = new Side(axis, false);
        var up = new Side(axis, true);
        Expr plain = Mean(axis, default, side => FromNeighbour(operand, side, default));

        // With two arms, the edge closes the side that is less open.
        Expr facesUp = Call.Less(CutTables.Aperture(up), CutTables.Aperture(down));
        Expr upFirst = AlongArm(operand, up, default, AlongArm(operand, down, default, plain));
        return Call.If(facesUp, upFirst, AlongArm(operand, down, default, AlongArm(operand, up, default, plain)));
    }

    private static Side[] SidesOf(int axis) => [new(axis, false), new(axis, true)];

    private static Offset FaceOn(Side side, Offset at) => side.IsMax ? at : at.Moved(side.Axis, -1);

    /// <summary>Across a node's open face, where the node has no arm there. The neighbour may have one.</summary>
    private Expr FromNeighbour(Expr operand, Side side, Offset at)
    {
        Expr slope = Between(operand, side.Axis, FaceOn(side, at));
        var back = new Side(side.Axis, !side.IsMax);

        // An arm passes through an open face only toward a node that is held.
        bool isUnheld = at == default && operand.Find<FieldValue>().All(value => value.Field == stencils.Unheld);
        return isUnheld ? slope : AlongArm(operand, back, at.Moved(side.Axis, side.Outward), slope);
    }

    /// <summary>The mean of the slopes across a node's open faces along an axis.</summary>
    private static Expr Mean(int axis, Offset at, Func<Side, Expr> slope)
    {
        Expr sum = Expr.Zero, count = Expr.Zero;
        foreach (Side side in SidesOf(axis))
        {
            Expr isOpen = CutStencils.IsOpen(axis, FaceOn(side, at));
            sum += Call.If(isOpen, slope(side), 0);
            count += isOpen;
        }
        return sum / Call.Max(count, 1);
    }

    /// <summary>
    /// The slope between a node's value and the next one's. Where one was moved further onto the edge than the other, the normal
    /// slope makes up the difference. It is that of the node further in, which keeps the matrix an M-matrix at any Biot number.
    /// </summary>
    private Expr Between(Expr operand, int axis, Offset at) =>
        stencils.Once(nameof(Between), operand.Id.With(axis), at, () => NewBetween(operand, axis, at));

    private Expr NewBetween(Expr operand, int axis, Offset at)
    {
        Expr slope = stencils.RawSlope(operand, axis, at);
        if (operand.Has(Dependence.Derivative))
            return slope;
        Expr missed = Expr.Zero;
        foreach (int sign in (ReadOnlySpan<int>)[1, -1])
        {
            Offset node = sign > 0 ? at : at.Moved(axis, 1);
            for (int slot = 0; slot < Conditions.Slots; slot++)
            {
                Expr overhang = CutTables.Overhang(axis, sign, slot).Moved(at);
                Expr normal = Sum.Of(operand.Find<FieldValue>().Select(value => stencils.Put(operand.Partial(value), node)
                    * (NormalSlope(value.Field, slot, node, axis, at) + HeldSlope(value.Field, node, axis, at))));
                missed += Call.If(overhang, overhang * normal, 0);
            }
            for (int along = 0; along < stencils.Grid.Dimensions && operand.Has(Dependence.Space); along++)
            {
                Expr shift = CutTables.Shift(along).Moved(node);
                missed += Call.If(shift, sign * shift * stencils.Put(operand.Partial(new Coordinate(along)), node), 0);
            }
        }
        return slope + missed / stencils.Spacing(axis, at[axis]);
    }

    /// <summary>As a node has it, for use on a face. A given flux is divided by the diffusivity that will multiply it.</summary>
    private Expr NormalSlope(int field, int slot, Offset node, int axis, Offset face)
    {
        EdgeState state = stencils.StateAt(slot);
        Expr drive = stencils.Put(state.Drive(field), node);
        Expr isFlux = Conditions.Is(ConditionKind.Flux, field, state.Foot);
        Expr diffusivity = EdgeState.Diffusivity(equations[field], stencils.Grid.Dimensions);
        if (drive.IsZero || isFlux.IsZero || diffusivity.Has(Dependence.Derivative))
            return drive;
        Offset beyond = node == face ? default : Offset.Along(axis, 1);
        diffusivity = diffusivity.Replace(part => part is Normal along ? CutTables.Normal(slot, along.Axis).Moved(beyond) : null);
        return Call.If(stencils.Put(isFlux, node), EdgeState.Over(drive, stencils.OnFace(diffusivity, axis, face)), drive);
    }

    /// <summary>The same between two held nodes, from those inside. A field's own equation has no such face.</summary>
    private Expr HeldSlope(int field, Offset node, int axis, Offset face)
    {
        Offset next = face.Moved(axis, 1);
        Expr holds = Conditions.HoldsNode(field);
        if (holds.IsZero || (field == stencils.Unheld && (face == default || next == default)))
            return Expr.Zero;
        Expr slope = Expr.Zero;
        Expr rise = stencils.StateAt(0).Value(field) - new FieldValue(field);
        for (int index = 0; index < 2 * stencils.Grid.Dimensions; index++)
        {
            Side side = Side.FromIndex(index);
            Expr weight = CutTables.Leaning(axis, side).Moved(node);
            if (side.Axis != axis)
                slope += Call.If(weight, weight * stencils.Put(rise, node.Moved(side.Axis, side.Outward)), 0);
        }
        return Call.If(Call.Of(Function.And, stencils.Put(holds, face), stencils.Put(holds, next)), slope, 0);
    }

    private Expr IsHeld(Expr operand, Side side, Offset at)
    {
        if (operand.Has(Dependence.Derivative))
            return Expr.Zero;
        Expr any = Expr.Zero;
        foreach (FieldValue value in operand.Find<FieldValue>())
            any = Call.Of(Function.Or, any, Conditions.IsValue(value.Field, EdgeSpot.EndOfArm(side)));
        return stencils.Put(Call.Of(Function.And, CutTables.ArmLength(side), any), at);
    }

    /// <summary>The slope toward the edge where a node has an arm that ends in a given value, and otherwise another.</summary>
    private Expr AlongArm(Expr operand, Side side, Offset at, Expr otherwise)
    {
        Expr isHeld = IsHeld(operand, side, at);
        if (isHeld.IsZero)
            return otherwise;
        Expr slope = stencils.Once(nameof(OfArm), operand.Id.With(side.Index), at, () => OfArm(operand, side, at));
        return Call.If(isHeld, slope, otherwise);
    }

    private Expr OfArm(Expr operand, Side side, Offset at)
    {
        var back = new Side(side.Axis, !side.IsMax);
        Offset face = FaceOn(back, at);
        Expr behind = Call.If(CutStencils.IsOpen(side.Axis, face), Between(operand, side.Axis, face), 0);
        behind = Call.If(IsHeld(operand, back, at), ToEnd(operand, back, at), behind);
        Expr weight = CutTables.ArmWeight(side).Moved(at);
        return behind + weight * (ToEnd(operand, side, at) - behind);
    }

    /// <summary>The slope from a node to the end of its arm.</summary>
    private Expr ToEnd(Expr operand, Side side, Offset at)
    {
        EdgeSpot end = EdgeSpot.EndOfArm(side);
        Expr length = CutTables.ArmLength(side).Moved(at);
        Expr atEnd = Extended(end.Put(operand), field =>
            Call.If(stencils.Put(Conditions.IsValue(field, end), at), Extended(Conditions.Value(field, end), Free), Free(field)));
        return side.Outward * Call.Difference(atEnd, stencils.Put(operand, at)) / length;

        Expr Free(int field) => Conditions.IsScalar(field)
            ? new FieldValue(field, at)
            : new FieldValue(field, at) + side.Outward * length
                * Mean(side.Axis, at, each => Between(new FieldValue(field), side.Axis, FaceOn(each, at)));

        Expr Extended(Expr formula, Func<int, Expr> state) => stencils.Put(formula, at).Replace(node => node switch
        {
            FieldValue value => state(value.Field),
            Nonlocal => node,
            _ => node.Has(Dependence.State) ? null : node,
        });
    }
}
