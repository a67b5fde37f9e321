using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using static Adrift.Space.Limiters;

namespace Adrift.Space;

/// <summary>What central advection of high order needs to be stable, for one field along one axis. It keeps the order.</summary>
/// <param name="discretizer">The discretisation.</param>
/// <param name="stencils">Its differences of high order.</param>
/// <param name="equation">The field's equation.</param>
/// <param name="axis">The axis.</param>
internal sealed class Upwinding(Discretizer discretizer, HighOrderStencils stencils, Equation equation, int axis)
{
    private readonly List<Term> carriers = CarriersOf(equation, axis);
    private readonly Waves waves = discretizer.Waves;

    // These are good enough for a wave speed.
    private readonly Stencils plain = stencils.Plain;

    private AxisBands Bands => stencils.BandsAlong(axis);

    private int Order => Bands.Weights.Order;

    /// <summary>What it adds to the terms of some parts. It belongs to the part of the terms that it steadies.</summary>
    public Expr Terms(Part parts)
    {
        if (stencils.IsFourier(axis) || carriers is not [var first, ..] || !parts.HasFlag(first.Part))
            return Expr.Zero;
        Expr sum = discretizer.Choice.Of(equation.Field, axis) == Stencil.Auto ? Damping() : Expr.Zero;
        foreach (Side side in stencils.Walls.Sides.Where(side => side.Axis == axis))
            sum += Call.If(new Edge(side), Inflow(side), 0);
        return sum;
    }

    /// <summary>What it adds to the flux down the axis at a side.</summary>
    public Expr WallFlux(Side side)
    {
        int power = stencils.Grid.Axes[axis].RadialPower;
        Expr gain = carriers.Count == 0 ? Expr.Zero : Inflow(side);
        return side.Outward * gain * stencils.WallExtent(side, power) / stencils.Grid.Measures.WallArea(side, power);
    }

    /// <summary>
    /// A difference of twice the order, in conservation form. It damps the waves that are too short for the grid, with the part
    /// of the speed that diffusion does not match, and so vanishes below a cell Péclet number of 2.
    /// </summary>
    private Expr Damping()
    {
        // A factor before the fluxes' divergence is a weight in the total that they keep.
        Term? bearer = carriers.Find(term => term.Flux is not null);
        Expr weight = bearer is { Outer: not Constant } ? Call.Abs(bearer.Outer) : Expr.One;
        int power = bearer?.RadialPower ?? 0;
        Expr speed = Call.Abs(equation.Capacity) * waves.Speed(equation.Field, axis);
        Expr spread = Call.Abs(equation.Capacity) * Greatest(waves.Diffusivity(equation.Field, axis), 0);
        Expr Strength(int start)
        {
            Offset middle = Offset.Along(axis, start + Order / 2);
            Expr width = Greatest(stencils.Spacing(axis, start), stencils.Spacing(axis, start + Order - 1));
            Expr excess = Greatest(plain.AtNode(speed, middle) - 2 * plain.AtNode(spread, middle) / width, 0);
            return weight is Constant ? excess : Call.If(excess, excess / plain.AtNode(weight, middle), 0);
        }

        if (!Strength(0).Has(Expr.OnAxis(axis) | Dependence.State))
        {
            Expr damped = stencils.OfRises(Bands.EvenDamping(power), equation.Unknown, axis, default);
            return plain.AtNode(weight) * Strength(0) * damped;
        }
        Band band = Bands.Damping(power);
        Expr[] differences = HighestDifferences();
        return plain.AtNode(weight) * Sum.Of(band.At(0).Select(tap =>
            tap.Weight * band.WhereUsed(tap.Offset, 0, Strength(tap.Offset) * differences[tap.Offset + Order])));
    }

    /// <summary>
    /// Where waves enter through a wall with given slopes, they carry those in. The one-sided slope would be taken from
    /// downstream. This is what the wall's node gains by the change.
    /// </summary>
    private Expr Inflow(Side side)
    {
        Walls walls = stencils.Walls;
        int own = equation.Field;
        int[] system = [.. Enumerable.Range(0, discretizer.Equations.Count).Where(IsInSystem)];
        bool IsInSystem(int field) => waves.AreInOneSystem(own, field, axis);

        // A wall that holds one field of a system reflects its waves.
        bool reflects = Array.Exists(system, field => walls.ReplacesEquation(field, side));
        if (reflects || walls[own, side]?.Kind != ConditionKind.Gradient)
            return Expr.Zero;
        Expr gain = Expr.Zero;
        foreach (int field in system)
        {
            if (walls[field, side]?.Kind != ConditionKind.Gradient)
                continue;
            Expr entering = equation.Carrying(axis, field);
            if (field == own)
                entering -= side.Outward * (system.Length > 1 ? equation.Capacity * waves.Speed(own, axis) : Call.Abs(entering));
            Expr oneSided = stencils.OneSided.AtNode(Derivative.Of(axis, new FieldValue(field)));
            gain += 0.5 * stencils.AtWall(entering, side, default) * (oneSided - stencils.GivenSlope(field, side, default)!);
        }
        return gain;
    }

    /// <summary>The upwinded terms that move the field along the axis, the likeliest first.</summary>
    private static List<Term> CarriersOf(Equation equation, int axis) =>
    [
        .. equation.Terms.Where(term => term.IsUpwinded && (term.Axis == axis || term.Flux is null))
            .OrderBy(term => term.Axis == axis ? 0 : 1).ThenBy(term => term.Kind),
    ];

    /// <summary>Those that start at the nodes from the order below this one up to this one.</summary>
    private Expr[] HighestDifferences()
    {
        IEnumerable<int> offsets = Enumerable.Range(-Order, 2 * Order + 1);
        Expr[] values = [.. offsets.Select(offset => new FieldValue(equation.Field, Offset.Along(axis, offset)))];
        for (int pass = 0; pass < Order; pass++)
            values = [.. values.Zip(values.Skip(1), (lower, upper) => Call.Difference(upper, lower))];
        return values;
    }
}
