using Adrift.Equations;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>M - shift J with the constraints in it, which is solved as -shift (J - M/shift).</summary>
internal sealed class MassFactor : IFactor
{
    // Newton's method takes at least two corrections, and so leaves about the square of this.
    private const double RoughTolerance = 3e-4;
    private readonly GridSystem system;
    private readonly Subspace space;
    private readonly CoupledSolver solver;
    private readonly State compact;
    private double shift;

    public MassFactor(GridSystem system, GridConstraints constraints, Terms terms)
    {
        this.system = system;
        EquationSet equations = constraints.Terms.Coupled(terms);
        space = equations.Space;
        solver = new CoupledSolver(system, equations);
        compact = space.NewState();
    }

    public void Linearize(double t, State u, State? second = null)
    {
        system.Work.Jacobians++;
        solver.Linearize(system.InWindow(t), u);
    }

    public bool Factor(double shift)
    {
        this.shift = shift;
        long before = solver.Factorizations;
        bool trusted = solver.Factor(1 / shift);
        system.Work.Factorizations += solver.Factorizations - before;
        return trusted;
    }

    public bool Solve(State x) => Solve(x, ExactFactor.ToleranceFor(system.Settings));

    public bool SolveRoughly(State x) => Solve(x, RoughTolerance);

    private bool Solve(State x, double tolerance)
    {
        system.Work.Solves++;
        system.BeforeSolve(x);
        space.Gather(x, compact, -1 / shift);
        if (!solver.Solve(compact, tolerance))
            return false;
        space.Scatter(compact, x);
        return true;
    }
}
