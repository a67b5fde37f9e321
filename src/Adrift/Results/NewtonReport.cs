namespace Adrift;

/// <summary>How Newton's method came to a steady state.</summary>
public sealed record NewtonReport
{
    internal NewtonReport(int iterations, int pseudoTimeSteps, double residual)
    {
        Iterations = iterations;
        PseudoTimeSteps = pseudoTimeSteps;
        Residual = residual;
    }

    /// <summary>Its iterations, each with one Jacobian.</summary>
    public int Iterations { get; }

    /// <summary>The steps in pseudo-time that it needed to come near.</summary>
    public int PseudoTimeSteps { get; }

    /// <summary>
    /// The largest residual of any equation, as a share of the size of its terms on the grid; NaN until it has converged.
    /// </summary>
    public double Residual { get; }
}
