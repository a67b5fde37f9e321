using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;
using static Adrift.Expressions.Call;
using static Adrift.Space.Limiters;

namespace Adrift.Space;

/// <summary>
/// The flux of drift and diffusion through a face. Where diffusion holds the drift back, it is Scharfetter and Gummel's, which
/// is zero in Boltzmann's equilibrium. That flux is plain upwinding in a strong drift, so where the field is simply carried it
/// gives way to the usual one. Both keep a field positive and are of second order, and so is their blend.
/// </summary>
/// <remarks>
/// Scharfetter and Gummel, "Large-signal analysis of a silicon Read diode oscillator", IEEE Trans. Electron Devices 16 (1969).
/// </remarks>
internal sealed class FittedDrift(Stencils stencils, Drift drift, int field, Stencil upwind, Offset at)
{
    // The shares of the drift that diffusion takes back, between which the usual flux gives way.
    private const double Carried = 0.2, HeldBack = 0.7;

    // Below the first Péclet number Bernoulli's function is taken from its series. Beyond the second it is nothing.
    private const double Small = 0.1, Huge = 300;

    // The four-point Gauss-Legendre rule, about the middle of a cell.
    private static readonly double[] Places = [-0.4305681557970263, -0.1699905217924281, 0.1699905217924281, 0.4305681557970263];
    private static readonly double[] Weights = [0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269];

    /// <summary>The flows of other fields that carry this one; null if there are none.</summary>
    public FlowFaces? Flows { get; init; }

    private int Axis => drift.Diffusion.Axis;

    private Expr Below => new FieldValue(@field, at);

    private Expr Above => new FieldValue(@field, at.Moved(Axis, 1));

    /// <summary>
    /// A term's part of the flux. If both parts are wanted, diffusion takes it whole, since in a steep potential they are vastly
    /// larger than their sum.
    /// </summary>
    /// <param name="term">One of the drift's terms.</param>
    /// <param name="parts">The parts that are wanted.</param>
    public Expr FluxOf(Term term, Part parts)
    {
        Term bearer = drift.Carrying[^1];
        bool isWhole = parts.HasFlag(drift.Diffusion.Part) && parts.HasFlag(bearer.Part);
        if (term != drift.Diffusion && (isWhole || term != bearer))
            return Expr.Zero;
        Expr diffusivity = stencils.AtFace(drift.Diffusivity, Axis, at);
        Expr conductance = diffusivity / stencils.Spacing(Axis, at[Axis]);
        Expr diffusive = conductance * Difference(Above, Below);
        if (term == drift.Diffusion && !isWhole)
            return diffusive;
        Expr flux = Flux(PullAtFace(diffusivity), conductance, diffusive);
        return isWhole ? flux : Difference(flux, diffusive);
    }

    /// <summary>z/(exp(z) - 1), for z from 0.</summary>
    private static Expr Bernoulli(Expr z)
    {
        Expr square = z * z;
        Expr series = 1 - 0.5 * z + square * (1.0 / 12 - square * (1.0 / 720 - square * (1.0 / 30240 - square / 1209600)));
        Expr decay = Of(Function.Exp, -z);
        return If(Less(z, Small), series, z * decay / (1 - decay));
    }

    private Expr Flux(Expr pull, Expr conductance, Expr diffusive)
    {
        // One test picks all the sides, so that the Jacobian is right at no drift too.
        Expr rises = Less(pull, 0);
        Expr speed = If(rises, -pull, pull);
        Expr upstream = If(rises, Below, Above);
        Expr downstream = If(rises, Above, Below);
        Expr usual = diffusive + pull * CarriedValue(rises, speed, conductance);
        Expr back = conductance * Bernoulli(Least(speed / conductance, Huge));
        Expr fitted = If(rises, -1, 1) * (speed * upstream - back * Difference(downstream, upstream));

        Expr brought = speed * Abs(upstream);
        Expr returned = back * Difference(Abs(downstream), Abs(upstream));
        Expr ramp = (returned / (brought + Negligible) - Carried) / (HeldBack - Carried);
        Expr between = usual + ramp * ramp * (3 - 2 * ramp) * Difference(fitted, usual);
        Expr blended = If(Less(ramp, 1), If(Less(0, ramp), between, usual), fitted);
        return If(Less(0, conductance), blended, usual);
    }

    /// <summary>The face's value as in <see cref="Advection"/>, but for this very speed, or the blend would jump.</summary>
    private Expr CarriedValue(Expr rises, Expr speed, Expr conductance)
    {
        Expr mean = 0.5 * (Below + Above);
        if (upwind == Stencil.Central)
            return mean;
        Expr spread = 2 * Greatest(conductance, 0);
        Expr upstream = new Reconstruction(stencils, upwind, field, Axis).Upstream(at, rises);
        return If(Less(spread + Negligible, speed), upstream + spread / speed * Difference(mean, upstream), mean);
    }

    private Expr PullAtFace(Expr diffusivity)
    {
        if (Flows is not null && Derivatives.FactorOf(drift.Carrying[0].Carriage!.Flux, new FieldValue(field)) is { } carried)
            return Flows.AtFace(stencils.AtFace(carried, Axis, at), at);
        return Sum.Of(Derivatives.Expand(drift.Pull).Select(piece => PullAtFace(piece, diffusivity)));
    }

    /// <summary>A given pull takes the value that gives the potential's true drop across the cell.</summary>
    private Expr PullAtFace(Expr pull, Expr diffusivity)
    {
        const Dependence Discrete = Dependence.State | Dependence.Derivative | Dependence.Nonlocal;
        Expr slope = pull / drift.Diffusivity;
        if (slope.Has(Discrete) || !slope.Has(Expr.OnAxis(Axis)) || slope.Find<NodeIndex>().Any())
            return stencils.AtFace(pull, Axis, at);
        if (stencils.Means.IsRough(slope))
            return diffusivity * stencils.InCell(slope, Axis, at);
        var placeholder = new Argument(-1);
        Expr sampled = Stencils.Sample(slope.Replace(new Coordinate(Axis), placeholder), at);
        Expr At(double place) =>
            sampled.Replace(placeholder, new Metric(Measure.Face, Axis, at[Axis]) + place * stencils.Spacing(Axis, at[Axis]));

        // A sum would order these differently for the two nodes beside the face, and their roundings would leak.
        Expr mean = Expr.Zero;
        for (int i = 0; i < Places.Length; i++)
            mean = Difference(mean, -Weights[i] * At(Places[i]));
        return diffusivity * mean;
    }
}
