using Adrift.Grids;

namespace Adrift.Systems;

/// <summary>The matrix M - shift J, or an approximation to it, to solve with.</summary>
internal interface IFactor
{
    /// <summary>Takes J at a state, and at the second state if its operator reads one. Free if J is constant.</summary>
    void Linearize(double t, State u, State? second = null);

    /// <summary>False if a pivot is too small to trust. Free if neither J nor the shift has changed.</summary>
    bool Factor(double shift);

    /// <summary>Replaces a right side by the solution. False if an iteration did not converge.</summary>
    bool Solve(State x);

    /// <summary>The same for a correction that another will follow, so that an iteration may stop early.</summary>
    bool SolveRoughly(State x) => Solve(x);
}

/// <summary>The G of an implicit stage, M (v - known) = shift G(t, v), and its matrix.</summary>
/// <param name="Rates">G.</param>
/// <param name="Factor">M - shift G'.</param>
/// <param name="IsLinear">Whether one correction solves the stage: G is affine in v, and its solver direct.</param>
internal sealed record ImplicitTerms(Operator Rates, IFactor Factor, bool IsLinear);
