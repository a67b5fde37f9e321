using Adrift.Grids;

namespace Adrift.Systems;

/// <summary>The linear solves that Newton's method needs for F(u) = 0, whose Jacobian is J.</summary>
internal interface IJacobianSolver
{
    /// <summary>Whether F holds limited advection.</summary>
    bool HasLimiter => false;

    /// <summary>Whether F would be linear with first-order upwinding in place of its limiter.</summary>
    bool IsLinearButForLimiter => false;

    /// <summary>Prepares S - J at a state, where S is a number for each unknown. False if that is singular.</summary>
    bool Factor(double t, State u, ReadOnlySpan<double> shifts);

    /// <summary>Replaces a right side by the solution, which is zero wherever nothing is solved for. False if it fails.</summary>
    /// <param name="x">The right side.</param>
    /// <param name="accuracy">The share of it that an iteration may leave.</param>
    bool Solve(State x, double accuracy);

    /// <summary>The same for little work, and with first-order upwinding in place of any limiter.</summary>
    bool SolveRoughly(State x) => Solve(x, accuracy: 3e-2);

    /// <summary>Takes from a residual what no correction can remove, since an unknown is fixed only up to a constant.</summary>
    void Balance(State residual);
}
