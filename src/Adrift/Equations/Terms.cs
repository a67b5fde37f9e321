using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>The parts that each equation's right side is sorted into. They add up to the whole.</summary>
[Flags]
internal enum Part
{
    None = 0,
    AdvectionX = 1,
    AdvectionY = 2,
    AdvectionZ = 4,
    Advection = AdvectionX | AdvectionY | AdvectionZ,

    /// <summary>Second and higher derivatives along x, cross-diffusion among them, and the fluxes through the x walls.</summary>
    DiffusionX = 8,
    DiffusionY = 16,
    DiffusionZ = 32,
    Mixed = 64,
    Diffusion = DiffusionX | DiffusionY | DiffusionZ | Mixed,
    Transport = Advection | Diffusion,

    /// <summary>What has no derivative: reactions, sources, and dynamic boundary conditions.</summary>
    Reaction = 128,

    /// <summary>
    /// With the boundary correction, nodes with a value condition are unknowns that follow g'(t), and this part is
    /// that rate; the others are zero there. Without the correction it is empty, and every part reads g(t) in their place.
    /// </summary>
    Boundary = 256,
    All = Transport | Reaction | Boundary,
}

/// <summary>What is let through the interfaces.</summary>
internal enum Passage
{
    All,

    /// <summary>
    /// Only the fluxes that conditions give. A condition on values makes two nodes one, which adds no faster mode, so this is
    /// enough for bounds on the rates. It leaves a reaction at its node.
    /// </summary>
    Given,
    None,
}

/// <summary>A choice of parts, and of how they are discretised.</summary>
/// <param name="Parts">The parts.</param>
/// <param name="Advection">A scheme's own stencil; null for <c>solver.advection</c>.</param>
/// <param name="OnWalls">
/// Whether the parts also act on nodes with a value condition, wherever they need nothing from beyond the wall:
/// reaction, and transport along the wall. Splitting methods need this to keep their order there.
/// </param>
/// <param name="Unlimited">Whether first-order upwinding stands in for a limiter, whose Jacobian can lean downwind.</param>
/// <param name="UndoesReaction">
/// Whether the boundary part is g'(t) less the reaction, as it must be for transport that is split from the reaction.
/// </param>
/// <param name="Differenced">Whether second-order differences stand in for all others, to give a narrow Jacobian.</param>
internal readonly record struct Terms(
    Part Parts, Stencil? Advection = null, bool OnWalls = false, bool Unlimited = false, bool UndoesReaction = false,
    bool Differenced = false)
{
    public Passage Passage { get; init; }

    /// <summary>
    /// Tells it from all others. A dictionary keyed by the struct itself would have to be compiled at start-up.
    /// </summary>
    public int Key => (Unlimited ? 1 : 0)
        | (OnWalls ? 2 : 0)
        | (Advection is { } own ? (int)own + 1 : 0) << 2
        | (int)Parts << 8
        | (UndoesReaction ? 1 << 24 : 0)
        | (Differenced ? 1 << 25 : 0)
        | (int)Passage << 28;

    public static implicit operator Terms(Part parts) => new(parts);

    /// <summary>Those of them that lie in some parts.</summary>
    public Terms Only(Part parts) => this with { Parts = Parts & parts };

    public static Part AdvectionAlong(int axis) => (Part)((int)Part.AdvectionX << axis);

    public static Part DiffusionAlong(int axis) => (Part)((int)Part.DiffusionX << axis);

    /// <summary>The transport along one axis.</summary>
    public static Part Along(int axis) => AdvectionAlong(axis) | DiffusionAlong(axis);
}
