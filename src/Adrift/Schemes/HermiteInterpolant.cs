using Adrift.Equations;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Schemes;

/// <summary>
/// The cubic through a step's ends with the slopes F there, whose error is of order k⁴. It serves every scheme that has no
/// interpolant of its own.
/// </summary>
/// <remarks>
/// After a stiff step, F holds the step's error times the stiffness. So the slopes are first filtered with I - γ k J, and one
/// Newton step on the cubic's defect then puts the stiff components back on their slow solution. Neither costs order.
/// </remarks>
internal sealed class HermiteInterpolant(SemiDiscreteSystem system, Terms terms)
{
    // A step is stiff once it is this many times the fastest time scale.
    private const double StiffFrom = 2;
    private const double Gamma = 0.25;
    private readonly Operator f = system.Operator(terms);

    // k F at each end, less the step's whole change.
    private readonly State startExcess = system.NewState(), endExcess = system.NewState();
    private readonly State scratch = system.NewState();
    private IFactor? filter;
    private AcceptedStep prepared;
    private long preparedAt = -1;
    private bool isFiltered;

    public void Evaluate(in AcceptedStep step, double t, State into)
    {
        if (step != prepared || system.Scales.Accepted != preparedAt)
            Prepare(step);
        double s = (t - step.T) / step.K;
        system.Set(into,
            (1 - s) * step.U + s * step.Next + s * (1 - s) * (1 - s) * startExcess - s * s * (1 - s) * endExcess);
        system.Impose(t, into);
        if (!isFiltered)
            return;

        Combination slope = step.Next - step.U + (1 - s) * (1 - 3 * s) * startExcess - s * (2 - 3 * s) * endExcess;
        system.Set(scratch, Gamma * (step.K * f.At(t, into) - slope));
        if (filter!.Solve(scratch))
            system.Set(into, into + scratch);
        system.Impose(t, into);
    }

    private void Prepare(in AcceptedStep step)
    {
        prepared = step;
        preparedAt = system.Scales.Accepted;
        (double t, double k, State u, State next) = step;
        system.Set(startExcess, k * f.At(t, u) + u - next);
        system.Set(endExcess, k * f.At(t + k, next) + u - next);
        isFiltered = false;
        if (k * system.Rates(t, u).StabilityRadius <= StiffFrom)
            return;

        bool factorsByAxis = system.Structure is { IsSpectral: false, Convolves: false } && system.Constraints?.Move != true;
        filter ??= factorsByAxis ? system.AxisFactors(terms) : system.Factor(terms);
        filter.Linearize(t, u);
        isFiltered = filter.Factor(Gamma * k) && Filter(startExcess) && Filter(endExcess);
    }

    /// <summary>
    /// Multiplies by 2P - P², for P the inverse of I - γ k J. That is 1 to second order in k J, and 0 at infinity.
    /// </summary>
    private bool Filter(State excess)
    {
        if (!filter!.Solve(excess))
            return false;
        system.Set(scratch, excess);
        if (!filter.Solve(scratch))
            return false;
        system.Set(excess, 2 * excess - scratch);
        return true;
    }
}
