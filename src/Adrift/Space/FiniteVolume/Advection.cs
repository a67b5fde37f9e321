using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using static Adrift.Expressions.Call;
using static Adrift.Space.Limiters;

namespace Adrift.Space;

/// <summary>The advection of one field along one axis, upwinded by the local wave speed.</summary>
/// <param name="stencils">The central differences that it builds on.</param>
/// <param name="waves">The wave speeds.</param>
/// <param name="equation">The field's equation.</param>
/// <param name="axis">The axis.</param>
/// <param name="stencil">The upwind reconstruction, or central.</param>
/// <param name="blends">Whether to keep as much of the central difference as the field's diffusion makes monotone.</param>
internal sealed class Advection(Stencils stencils, Waves waves, Equation equation, int axis, Stencil stencil, bool blends)
{
    // Where a flux that is not convex is sampled between two values: unevenly, so that no periodic flux can hide.
    private static readonly double[] Fractions = [0.11, 0.29, 0.5, 0.71, 0.89];

    // The share of the entering wave's speed from which one that runs against it counts as a shock.
    private const double FullyOpposed = 0.25;

    private readonly Reconstruction faces = new(stencils, stencil, equation.Field, axis)
    {
        MayInflect = waves.MayInflect(equation.Field, axis),
    };

    private readonly Fluid? fluid =
        stencil is Stencil.Upwind || stencil.IsNonlinear() ? waves.FluidOf(equation.Field, axis) : null;

    /// <summary>The flows of other fields that carry this one; null if there are none.</summary>
    public FlowFaces? Flows { get; init; }

    private int Field => equation.Field;

    private FluidFaces? FluidFaces => fluid is null ? null : new(stencils, stencil, waves, fluid, axis);

    private bool IsOneSided => stencil is Stencil.Forward or Stencil.Backward;

    /// <summary>
    /// The speed of the fastest wave at a node. If the flux is not convex, that may belong to a value between it and the next.
    /// </summary>
    public static Expr FastestWave(Stencils stencils, Waves waves, int field, int axis)
    {
        Expr speed = waves.Speed(field, axis);
        Expr atNode = stencils.AtNode(speed);
        if (!waves.MayInflect(field, axis))
            return atNode;
        var here = new FieldValue(field);
        Expr rise = Difference(new FieldValue(field, Offset.Along(axis, 1)), here);
        Expr Between(double fraction) =>
            stencils.AtFace(speed, axis, default, other => other == field ? here + fraction * rise : null);
        Expr fastest = Fractions.Select(Between).Aggregate(atNode, Greatest);
        return stencils.OrAtWalls(fastest, axis, default, side => side.IsMax ? atNode : null);
    }

    /// <summary>A term's flux through the face above a node.</summary>
    public Expr FaceFlux(Term term, Offset at) => Blend(
        CentralShareAtFace(at),
        () => WithFlows(stencils.AtFace(FluxOf(term), axis, at), at),
        () => WithFlows(UpwindFlux(term, at), at));

    /// <summary>A term's flux through a wall that does not have a flux condition.</summary>
    public Expr WallFlux(Term term, Side side)
    {
        // With this mean of the node and its mirrored neighbours, a central difference sees exactly the given gradient.
        Offset inner = Offset.Along(axis, -side.Outward);
        Expr width = stencils.Spacing(axis, side.IsMax ? -1 : 0);
        Expr? Mirrored(int field) => stencils.GivenSlope(field, side, default) is { } slope
            ? 0.5 * (new FieldValue(field) + new FieldValue(field, inner)) + 0.5 * side.Outward * width * slope
            : null;
        Expr flux = Blend(
            CentralShareAtFace(side.IsMax ? inner : default),
            () => stencils.AtWall(FluxOf(term), side, default, Mirrored),
            () => stencils.AtWall(FluxOf(term), side, default, field => FluidFaces?.AtWall(field, side)));
        return Flows?.AtWall(flux, side) ?? flux;
    }

    /// <summary>
    /// What upwinding adds to the central difference of a term that is not in conservation form, for its dependence on
    /// the field's slope along this axis.
    /// </summary>
    public Expr Correction(Expr term)
    {
        Expr slope = Derivative.Of(axis, equation.Unknown);
        if (stencil == Stencil.Central || !Derivatives.Uses(term, slope) || (waves.IsInSystem(Field, axis) && !IsOneSided))
            return Expr.Zero;
        return Blend(
            CentralShare(waves.Speed(Field, axis), -1, 0, (expr, _) => stencils.AtNode(expr)),
            () => Expr.Zero,
            () => Upwinded(term, slope) - stencils.AtNode(term));
    }

    /// <summary>The flux of Rusanov's dissipation, which stands in for upwinding where waves run both ways.</summary>
    /// <remarks>
    /// Rusanov, "The calculation of the interaction of non-stationary shock waves and obstacles", USSR Comput. Math. Math.
    /// Phys. 1 (1962).
    /// </remarks>
    public Expr Dissipation(Offset at)
    {
        if (stencil == Stencil.Central || IsOneSided || !waves.IsInSystem(Field, axis))
            return Expr.Zero;
        Expr strength = equation.Capacity * waves.Speed(Field, axis);
        Expr Viscosity() => 0.5 * Greatest(stencils.AtNode(strength, at), stencils.AtNode(strength, at.Moved(axis, 1)));
        Expr Jump() => InSystem(Field, at, below: false) - InSystem(Field, at, below: true);
        return Blend(CentralShareAtFace(at), () => Expr.Zero, () => Viscosity() * Jump());
    }

    /// <summary>A share of the central form and the rest of the upwind one. A form that has no share is not built.</summary>
    private static Expr Blend(Expr share, Func<Expr> central, Func<Expr> upwind)
    {
        if (share is Constant { Value: 0 or 1 })
            return share.IsZero ? upwind() : central();
        Expr plain = central();
        return If(Less(share, 1), plain + (1 - share) * Difference(upwind(), plain), plain);
    }

    private Expr FluxOf(Term term) => Flows is null ? term.Flux! : term.Carriage!.Flux;

    private Expr WithFlows(Expr expr, Offset at) => Flows?.AtFace(expr, at) ?? expr;

    private Expr CentralShareAtFace(Offset at)
    {
        Expr Evaluate(Expr expr, int node) =>
            stencils.AtFace(expr, axis, at, field => field == Field && node != 0 ? Own(at, (node + 1) / 2) : null);
        Expr speed = Flows is null ? waves.Speed(Field, axis) : waves.SpeedInFlows(Field, axis);
        return WithFlows(CentralShare(speed, at[axis], at[axis], Evaluate), at);
    }

    /// <summary>
    /// 2 over the cell Péclet number, at most 1. Being continuous, it does not disturb implicit steps as a switch would.
    /// </summary>
    /// <param name="speed">The wave speed.</param>
    /// <param name="firstCell">The first of the cells that the difference spans.</param>
    /// <param name="lastCell">The last.</param>
    /// <param name="evaluate">Evaluates with the field's own value from below (-1), here (0) or above (1).</param>
    private Expr CentralShare(Expr speed, int firstCell, int lastCell, Func<Expr, int, Expr> evaluate)
    {
        if (stencil == Stencil.Central)
            return 1;
        Expr diffusivity = waves.Diffusivity(Field, axis);
        if (!blends || diffusivity.IsZero)
            return 0;
        Expr width = Greatest(stencils.Spacing(axis, firstCell), stencils.Spacing(axis, lastCell));
        Expr carried = width * Greatest(evaluate(speed, -1), evaluate(speed, 1));
        Expr spread = 2 * Greatest(evaluate(diffusivity, 0), 0);
        return If(Less(spread + Negligible, carried), spread / carried, 1);
    }

    private FieldValue Own(Offset at, int nodes) => new(Field, at.Moved(axis, nodes));

    private Expr UpwindFlux(Term term, Offset at)
    {
        Expr flux = FluxOf(term);
        if (IsOneSided)
            return stencils.AtNode(flux, at.Moved(axis, stencil == Stencil.Forward ? 1 : 0));
        if (waves.IsInSystem(Field, axis))
            return MeanFlux(flux, at);
        if (FluidFaces is { } carrier)
            return carrier.PassengerFlux(flux, Field, at);

        // The term is outer * flux_x on the right side, so the field moves with the flux if outer is negative.
        Expr direction = -Of(Function.Sign, stencils.AtNode(term.Outer));
        Expr slope = flux.Partial(equation.Unknown);
        if (slope.IsZero)
            return stencils.AtFace(flux, axis, at);
        bool isLinear = Derivatives.FactorOf(flux, equation.Unknown) is not null;
        if (isLinear)
            return With(flux, faces.Upstream(at, Less(0, direction * stencils.AtFace(slope, axis, at))));
        return direction * Riemann(at, value => direction * With(flux, value), value => direction * With(slope, value));

        Expr With(Expr expr, Expr value) => stencils.AtFace(expr, axis, at, field => field == Field ? value : null);
    }

    /// <summary>The mean of a system's flux from the two sides of a face. <see cref="Dissipation"/> adds the rest.</summary>
    private Expr MeanFlux(Expr flux, Offset at)
    {
        return 0.5 * (stencils.AtFace(flux, axis, at, Below) + stencils.AtFace(flux, axis, at, Above));

        Expr? Below(int field) => StateOf(field, below: true);

        Expr? Above(int field) => StateOf(field, below: false);

        Expr? StateOf(int field, bool below)
        {
            if (!waves.AreInOneSystem(Field, field, axis))
                return null;
            return fluid?.Holds(field) == true ? FluidFaces!.ValueInFlux(field, at, below) : InSystem(field, at, below);
        }
    }

    /// <summary>A field of this one's system, just below or just above the face above a node.</summary>
    private Expr InSystem(int field, Offset at, bool below) => fluid?.Holds(field) == true
        ? FluidFaces!.Value(field, at, below)
        : new Reconstruction(stencils, stencil, field, axis).Upstream(at, below ? 1 : 0);

    /// <summary>
    /// The upwind flux where the speed keeps its sign. Where it does not, Roe's flux with enough viscosity to open a fan, which
    /// for Burgers is that of Harten, Lax and van Leer without its division. A flux that is not convex may have its
    /// extremes anywhere between the two values, so it is sampled there: Godunov's flux is the least on a rise, and the greatest
    /// on a fall.
    /// </summary>
    /// <remarks>
    /// Roe, "Approximate Riemann solvers, parameter vectors, and difference schemes", J. Comput. Phys. 43 (1981). Harten, Lax
    /// and van Leer, "On upstream differencing and Godunov-type schemes for hyperbolic conservation laws", SIAM Rev. 25 (1983).
    /// </remarks>
    private Expr Riemann(Offset at, Func<Expr, Expr> flux, Func<Expr, Expr> speed)
    {
        Expr left = faces.Left(at);
        Expr right = faces.Right(at);
        Expr rise = Difference(right, left);
        Expr leftSpeed = speed(left);
        Expr rightSpeed = speed(right);
        Expr halfway = speed(0.5 * (left + right));
        Expr slow = Least(Least(leftSpeed, rightSpeed), halfway);
        Expr fast = Greatest(Greatest(leftSpeed, rightSpeed), halfway);

        // Positive only where the speed changes sign.
        Expr viscosity = Least(fast, -slow);
        Expr roe = If(Less(Difference(flux(right), flux(left)) * rise, 0), flux(right), flux(left));
        Expr upwind = If(Less(0, viscosity), roe - 0.5 * viscosity * rise, If(Less(slow, 0), flux(right), flux(left)));
        upwind = stencils.Walls.Sides.Aggregate(upwind, (inner, side) => BesideHeldWall(inner, side, at, flux, speed));
        if (!faces.MayInflect)
            return upwind;
        Expr[] samples = [flux(left), flux(right), .. Fractions.Select(fraction => flux(left + fraction * rise))];
        return If(Less(0, rise), samples.Aggregate(upwind, Least), samples.Aggregate(upwind, Greatest));
    }

    /// <summary>
    /// A held wall's value reaches the first face as the mean of the cell. If a shock lies within two cells, the mean is too
    /// weak to push it out, so the wall's own value counts as waves come to run against it.
    /// </summary>
    private Expr BesideHeldWall(Expr inner, Side side, Offset at, Func<Expr, Expr> flux, Func<Expr, Expr> speed)
    {
        if (side.Axis != axis || stencil == Stencil.Upwind || !stencils.Walls.ReplacesEquation(Field, side))
            return inner;
        FieldValue wall = Own(at, side.IsMax ? 1 : 0);
        Expr entering = -side.Outward * speed(wall);
        Expr Outward(int nodes) => side.Outward * speed(Own(wall.Offset, -side.Outward * nodes));
        Expr opposing = Greatest(Outward(1), Outward(2));
        Expr share = Least(opposing / (FullyOpposed * entering), 1);
        Expr extreme = If(Less(Own(at, 0), Own(at, 1)), Least(inner, flux(wall)), Greatest(inner, flux(wall)));
        Expr pushed = If(Less(Negligible, Least(entering, opposing)), inner + share * Difference(extreme, inner), inner);
        return If(new Edge(side, wall.Offset[axis]), pushed, inner);
    }

    private Expr Upwinded(Expr term, Expr slope)
    {
        // A placeholder keeps the slope, or the field, out of the central differences until it is given a value.
        var placeholder = new Argument(-1);
        Func<Expr, Expr> Varying(Expr expr, Expr variable)
        {
            Expr discrete = stencils.AtNode(Derivatives.Substitute(expr, variable, placeholder));
            return value => discrete.Replace(placeholder, value);
        }

        if (Derivatives.FactorOf(term, slope) is not { } factor)
        {
            // The local Lax-Friedrichs Hamiltonian of Osher and Shu, "High-order essentially nonoscillatory schemes for
            // Hamilton-Jacobi equations", SIAM J. Numer. Anal. 28 (1991).
            Expr behind = faces.UpstreamSlope(1);
            Expr ahead = faces.UpstreamSlope(0);
            Func<Expr, Expr> speed = Varying(Abs(term.Partial(slope)), slope);
            Expr central = Varying(term, slope)(0.5 * (behind + ahead));
            return central + 0.5 * Greatest(speed(behind), speed(ahead)) * (ahead - behind);
        }
        if (IsOneSided || !Derivatives.Uses(factor, equation.Unknown))
            return Varying(term, slope)(faces.UpstreamSlope(Less(stencils.AtNode(factor), 0)));

        // For a(u) u_x, the integral of a from this node's value is the flux that gives shocks their speed.
        // It is taken by the three-point Gauss-Legendre rule.
        Func<Expr, Expr> velocity = Varying(-factor, equation.Unknown);
        Expr Flux(Expr value)
        {
            Expr rise = Difference(value, equation.Unknown);
            Expr At(double fraction) => velocity(equation.Unknown + fraction * rise);
            return rise * (5 * At(0.5 - Math.Sqrt(0.15)) + 8 * At(0.5) + 5 * At(0.5 + Math.Sqrt(0.15))) / 18;
        }
        return -stencils.Divergence(axis, 0, default, at => Riemann(at, Flux, velocity), _ => Expr.Zero);
    }
}
