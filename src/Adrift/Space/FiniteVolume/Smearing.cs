using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;
using Adrift.Systems;
using static Adrift.Space.Limiters;

namespace Adrift.Space;

/// <summary>
/// How fast limited advection smears each field. A third-order upwind stencil errs by |a|/h times a twelfth of the fourth
/// difference, and a limiter by more. That is large at a front, and vanishes as h³ where the field is smooth.
/// </summary>
internal sealed class Smearing : ISmearing
{
    // The ghosts that every advected field has.
    private const int Reach = 2;

    // A smeared front is about half this wide, so on a shorter axis it cannot be told from a smooth wave.
    private const int LeastCells = 16;

    private readonly GridSystem system;
    private readonly State rates;
    private readonly PassSequence measure, discount;

    public Smearing(GridSystem system)
    {
        this.system = system;
        rates = system.Vectors.NewState();
        int[] fields = [.. Enumerable.Range(0, system.Model.Fields.Count)];
        measure = new(system.Machine, 2, [.. fields.Select(field => new KernelOutput.ToField(Rate(field), 1, field))]);
        discount = new(system.Machine, 2, [.. fields.Select(field => new KernelOutput.ToField(Excess(field), 1, field))]);
    }

    private Discretizer Discretizer => system.Discretizer;

    public void Discount(State error, double duration, double t, State u)
    {
        system.Machine.Wavefront.Flush();
        system.Machine.FillGhosts(u);
        measure.Run(system.InWindow(t), [u, rates]);
        system.Machine.FillGhosts(rates);
        discount.Run(t, [rates, error], [duration]);
    }

    private Expr Rate(int field) => Sum.Of(Enumerable.Range(0, system.Grid.Dimensions).Select(axis => RateAlong(field, axis)));

    private Expr RateAlong(int field, int axis)
    {
        Stencil stencil = Discretizer.Choice.Of(field, axis);
        if ((stencil != Stencil.Auto && !stencil.IsNonlinear()) || system.Grid.Axes[axis].Cells < LeastCells)
            return Expr.Zero;
        Expr Value(int nodes) => new FieldValue(field, Offset.Along(axis, nodes));
        Expr Bend(int nodes) => Value(nodes - 1) - 2 * Value(nodes) + Value(nodes + 1);
        Expr roughness = Call.Abs(Bend(-1) - 2 * Bend(0) + Bend(1));

        // This share is near 1 at a front, and of order h² elsewhere. It suits a fifth-order stencil, and it keeps the errors of
        // sources and reactions, which the Courant limit does not bound, in sight on a smooth field.
        if (stencil == Stencil.Weno5 || system.Structure.Parts.HasFlag(Part.Reaction))
            roughness *= roughness / (Call.Abs(Bend(-1)) + 2 * Call.Abs(Bend(0)) + Call.Abs(Bend(1)) + Negligible);

        // Only what is not central is upwinded.
        if (stencil == Stencil.Auto && !Discretizer.Waves.Diffusivity(field, axis).IsZero)
            roughness *= 1 - 2 / Greatest(Discretizer.Variables.OfState(Discretizer.Choice.Peclet(field, axis)), 2);

        Expr speed = Discretizer.Variables.TrueSpeed(field, Discretizer.Stencils.AtNode(Discretizer.Waves.Speed(field, axis)));
        return ZeroNearWalls(speed / Discretizer.Stencils.Spacing(axis, 0) * roughness / 12, axis, -Reach, Reach);
    }

    // A step's stages carry a front's error some nodes beyond it, and a fourth difference has zeros inside one.
    private Expr Excess(int field)
    {
        Expr nearby = new FieldValue(field);
        for (int axis = 0; axis < system.Grid.Dimensions; axis++)
        {
            for (int nodes = -Reach; nodes <= Reach && !Discretizer.Waves.Speed(field, axis).IsZero; nodes++)
                nearby = Greatest(nearby, ZeroNearWalls(new FieldValue(field, Offset.Along(axis, nodes)), axis, nodes, nodes));
        }
        var error = new FieldValue(field, slot: 1);
        Expr allowed = new Argument(0) * nearby;
        return error - Greatest(-allowed, Least(error, allowed));
    }

    /// <summary>A value that reads a range of nodes along an axis, or zero where some of them lie beyond a layer.</summary>
    private Expr ZeroNearWalls(Expr value, int axis, int first, int last)
    {
        for (int face = Math.Min(first, 0); face < Math.Max(last, 0); face++)
            value = Discretizer.Stencils.WhereOpen(value, axis, Offset.Along(axis, face));
        foreach (Side side in Discretizer.Stencils.Walls.Sides.Where(side => side.Axis == axis))
        {
            for (int inside = 0; inside < (side.IsMax ? last : -first); inside++)
                value = Call.If(new Edge(side, side.Outward * inside), 0, value);
        }
        return value;
    }
}
