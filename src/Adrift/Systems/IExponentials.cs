using Adrift.Equations;

namespace Adrift.Systems;

/// <summary>What exponential integrators ask of a discretisation.</summary>
internal interface IExponentials
{
    /// <summary>Splits some terms as F = L u + N(u).</summary>
    SemilinearSplit Split(Terms terms);

    /// <summary>The φ functions of the Jacobian of affine terms, if a fast transform diagonalises it.</summary>
    IPhiFunctions? Diagonalized(Terms terms);

    /// <summary>
    /// exp(b k) u / k with the weight k, if the reaction is b u in each field for a b that varies in space at most.
    /// </summary>
    Operator? ExactDecay();

    /// <summary>Whether all axes are periodic and differentiated by transforms, and any constraints suit them.</summary>
    bool HasFourierSpace { get; }

    /// <summary>The system in Fourier space, if it has one.</summary>
    /// <param name="mostWeights">The most weights, and the highest φ function, that will be asked for.</param>
    IFourierSpace InFourierSpace(int mostWeights);
}

/// <param name="Linear">L.</param>
/// <param name="Diagonalized">Its φ functions, if a fast transform diagonalises it.</param>
/// <param name="ExplicitParts">The parts of which L holds nothing, and which therefore limit the step.</param>
/// <param name="IsAffine">Whether N is free of the state.</param>
internal sealed record SemilinearSplit(Operator Linear, IPhiFunctions? Diagonalized, Part ExplicitParts, bool IsAffine);
