using Adrift.Equations;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// The factors by axes, which hold z still, followed by one more for all that comes through the constraints. Their product then
/// agrees with I - shift J to second order in the shift, as it must for the methods to keep their order.
/// </summary>
internal sealed class CouplingFactor : IFactor
{
    // The factors' own error is far larger than this.
    private const double AdaptiveTolerance = 3e-2, FixedTolerance = 1e-7, TightestTolerance = 1e-11;
    private readonly GridSystem system;
    private readonly GridConstraints constraints;
    private readonly IFactor byAxes;
    private readonly ConstraintCoupling coupling;
    private readonly KrylovIteration krylov;
    private readonly State change;
    private double shift, tolerance;
    private bool isTrusted;

    public CouplingFactor(GridSystem system, GridConstraints constraints, Terms terms, IFactor byAxes)
    {
        this.system = system;
        this.constraints = constraints;
        this.byAxes = byAxes;
        coupling = new ConstraintCoupling(system, constraints, terms, skips: constraints.Inlined.Has);
        krylov = new KrylovIteration(system.Vectors, Multiply);
        change = system.Vectors.NewState();
    }

    private double Tolerance => system.Settings.IsFixedStep ? FixedTolerance : AdaptiveTolerance;

    public void Linearize(double t, State u, State? second = null)
    {
        byAxes.Linearize(t, u);
        isTrusted = coupling.IsZero || coupling.Linearize(system.InWindow(t), u);
    }

    public bool Factor(double shift)
    {
        this.shift = shift;
        return isTrusted && byAxes.Factor(shift);
    }

    // It solves for what this factor adds, so that the tolerance is relative to that.
    public bool Solve(State x)
    {
        if (!byAxes.Solve(x))
            return false;
        if (coupling.IsZero)
            return true;
        double stiffness = Math.Max(1, shift * constraints.CouplingRadius);
        tolerance = Math.Max(Tolerance / stiffness, TightestTolerance);
        if (!coupling.Multiply(change, x, KrylovIteration.InnerShare * tolerance) || !krylov.Solve(change, tolerance))
            return false;
        system.Set(x, x + shift * change);
        return true;
    }

    private bool Multiply(State into, State x)
    {
        if (!coupling.Multiply(into, x, KrylovIteration.InnerShare * tolerance))
            return false;
        system.Set(into, x - shift * into);
        return true;
    }
}
