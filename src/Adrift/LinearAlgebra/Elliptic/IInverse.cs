using Adrift.Grids;

namespace Adrift.LinearAlgebra;

internal enum EllipticMethod
{
    None,
    Lines,
    Band,
    Transforms,
    ConjugateGradients,
    MinimalResiduals,
    MultigridByFields,
    CollectiveMultigrid,
}

/// <summary>One way to solve an <see cref="EllipticSystem"/>, exactly or roughly.</summary>
internal interface IInverse
{
    /// <summary>What it does with the values of the last Prepare.</summary>
    EllipticMethod Method { get; }

    /// <summary>Takes the present values. False, on every rank, if it cannot serve.</summary>
    bool Prepare();

    /// <summary>
    /// Solves for a right side that is zero at the held nodes, and that balances where a field floats. Returns its iterations.
    /// </summary>
    /// <param name="into">The solution.</param>
    /// <param name="b">The right side.</param>
    /// <param name="reduction">What an iteration should reduce the residual by; 1 for a single cycle.</param>
    int Apply(State into, State b, double reduction);
}
