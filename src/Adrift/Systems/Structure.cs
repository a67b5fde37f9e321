using Adrift.Equations;
using Adrift.Problems;

namespace Adrift.Systems;

/// <summary>What the terms and conditions are like.</summary>
internal sealed record Structure
{
    /// <summary>The parts that are not zero.</summary>
    public Part Parts { get; init; }

    /// <summary>The highest order of derivative in space.</summary>
    public int Order { get; init; }

    /// <summary>The order of accuracy of the differences.</summary>
    public int SpaceOrder { get; init; } = 2;

    /// <summary>
    /// Whether advection may be limited anywhere, so that only a strong-stability-preserving step keeps its bounds.
    /// </summary>
    public bool Limited { get; init; }

    /// <summary>Whether some unknown has no rate, so that the mass matrix is singular.</summary>
    public bool HasConstraints { get; init; }

    /// <summary>Whether F reads more than each node's neighbours: an integral, a scalar or a Fourier derivative.</summary>
    public bool IsNonlocal { get; init; }

    /// <summary>Whether F holds a convolution of the unknowns, so that the Jacobian is not sparse.</summary>
    public bool Convolves { get; init; }

    /// <summary>Whether some derivatives are taken by transforms, so that the Jacobian is not sparse.</summary>
    public bool IsSpectral { get; init; }

    /// <summary>The advection stencils with which fluxes through the walls are reported.</summary>
    public IReadOnlyList<Stencil> FluxStencils { get; init; } = [];

    /// <summary>Whether shapes cut the grid's cells.</summary>
    public bool HasShapes { get; init; }

    public bool HasValueConditions { get; init; }

    /// <summary>Whether a value condition changes with time or with another field.</summary>
    public bool HasMovingValues { get; init; }

    /// <summary>Whether a value condition depends on another field, and so is not known ahead of a step.</summary>
    public bool HasTiedValues { get; init; }

    /// <summary>Whether a splitting should give its intermediate states boundary values, worked out from the data.</summary>
    public bool CorrectsWalls { get; init; }
}
