using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Stencils that keep to each layer: no flux passes between an interface's two nodes, and slopes there are one-sided.
/// <see cref="Interfaces"/> adds what does pass.
/// </summary>
internal sealed class InterfaceStencils(Stencils plain, IReadOnlyList<InterfaceLaws> laws) : Stencils(plain)
{
    public override Expr Divergence(int axis, int power, Offset at, Func<Offset, Expr> face, Func<Side, Expr?> wall) =>
        base.Divergence(axis, power, at, node => WhereOpen(face(node), axis, node), wall);

    public override Expr WhereOpen(Expr value, int axis, Offset at) =>
        InterfaceNodes.AtLower(Grid, axis, at[axis], () => 0, value);

    /// <summary>The slope that a limiter sees some cells from a face, where an interface may lie on the way.</summary>
    /// <param name="field">The field.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="face">The node below the face.</param>
    /// <param name="cells">How many cells away it looks.</param>
    /// <param name="slope">The slope so many cells away.</param>
    /// <param name="isLimited">Whether the field must get no new extremes.</param>
    public Expr SlopeAcross(int field, int axis, Offset face, int cells, Func<int, Expr> slope, bool isLimited)
    {
        int direction = Math.Sign(cells);
        Expr result = slope(cells);
        foreach (InterfaceLaws each in laws.Where(each => each.Plane.Axis == axis))
        {
            int node = Grid.Axes[axis].NodeBelow(each.Plane.Place);
            for (int away = cells; away != 0; away -= direction)
            {
                Expr beyond = each.IsContinuous(field) ? slope(cells + direction) : isLimited ? 0 : slope(away - direction);
                result = Call.If(InterfaceNodes.Is(Grid, axis, node, face[axis] + away), beyond, result);
            }
        }
        return result;
    }

    protected override Stencils WithoutConditions() => new InterfaceStencils(this, laws) { UsesConditions = false };

    protected override Expr NodeDerivative(Derivative derivative, Offset at)
    {
        int axis = derivative.Axis;
        int power = derivative.RadialPower;
        Expr operand = derivative.Operand;
        Expr inner = base.NodeDerivative(derivative, at);
        bool isBalance = power > 0 || Derivatives.Order(operand, axis) > 0;
        Expr below = InterfaceNodes.AtLower(Grid, axis, at[axis], () => Toward(new Side(axis, IsMax: true)), inner);
        return InterfaceNodes.AtLower(Grid, axis, at[axis] - 1, () => Toward(new Side(axis, IsMax: false)), below);

        // To a layer, the interface is the side at its end.
        Expr Toward(Side end)
        {
            if (!isBalance)
                return OneSidedSlope(operand, end, at);
            Expr area = Call.Pow(new Metric(Measure.Node, axis, at[axis]), power);
            return inner + end.Outward * area * AtNode(operand, at) / Grid.Measures.Extent(axis, at[axis], power, onWall: false);
        }
    }
}
