using Adrift.Expressions;

namespace Adrift.Equations;

internal enum TermKind
{
    Advection,

    /// <summary>A field carried by another's gradient, as in chemotaxis: upwinded like advection, stiff like diffusion.</summary>
    Drift,
    Diffusion,

    /// <summary>A third derivative along one axis.</summary>
    Dispersion,

    /// <summary>A fourth derivative along one axis.</summary>
    Hyperdiffusion,
    Mixed,
    Reaction,
}

/// <summary>One term on the right side of an equation.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Axis">The axis that it acts along.</param>
/// <param name="Outer">The factor before the derivative of the flux; the whole term if it has no flux.</param>
/// <param name="Flux">What is differenced between faces, with the sign that it has on the right side.</param>
/// <param name="RadialPower">The power of r in the faces' areas.</param>
internal sealed record Term(TermKind Kind, int Axis, Expr Outer, Expr? Flux = null, int RadialPower = 0)
{
    /// <summary>The flux in terms of the flows of other fields; null if it has none.</summary>
    public Carriage? Carriage { get; init; }

    public Expr Value => Flux is null ? Outer
        : Carriage?.Slope is { } slope ? Outer * Flux / slope.Operand * slope
        : Outer * Derivative.Of(Axis, Flux, RadialPower);

    public Part Part => Kind switch
    {
        TermKind.Advection => Terms.AdvectionAlong(Axis),
        TermKind.Mixed => Part.Mixed,
        TermKind.Reaction => Part.Reaction,
        _ => Terms.DiffusionAlong(Axis),
    };

    public bool IsUpwinded => Kind is TermKind.Advection or TermKind.Drift;

    /// <summary>Whether both have fluxes, which can be added.</summary>
    public bool HasFormOf(Term other) =>
        Flux is not null && other.Flux is not null && Outer.Equals(other.Outer) && RadialPower == other.RadialPower;
}
