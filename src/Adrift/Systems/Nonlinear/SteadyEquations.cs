using Adrift.Grids;

namespace Adrift.Systems;

/// <summary>All of a system's equations without their rates, F(u) = 0, and the means to solve them together.</summary>
internal sealed record SteadyEquations(SteadySearch Search, ISteadyJacobian Jacobian, RootInspection Inspection);

internal interface ISteadyJacobian : IJacobianSolver
{
    /// <summary>Gives a mean of zero to each field of a root that is fixed only up to a constant.</summary>
    /// <returns>The field whose sources do not balance, so that this is no root after all; null if there is none.</returns>
    ConstraintFault? Centre(double t, State u, Action<string> warn);
}
