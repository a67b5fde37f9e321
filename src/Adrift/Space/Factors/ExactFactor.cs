using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>M - shift J with every coupling of some rates' stencil.</summary>
internal sealed class ExactFactor : IFactor
{
    private readonly GridSystem system;
    private readonly MatrixFactor whole;
    private readonly FieldsOnly? fields;
    private AxisPreconditioner? preconditioner;

    /// <param name="system">The problem.</param>
    /// <param name="terms">The terms that a preconditioner takes.</param>
    /// <param name="entries">J.</param>
    /// <param name="states">The states that the entries may read: one or two.</param>
    public ExactFactor(GridSystem system, Terms terms, List<JacobianEntry> entries, int states = 1)
    {
        this.system = system;
        fields = FieldsOnly.Of(system, entries);
        VectorSpace space = fields?.Space ?? system.Vectors;
        var jacobian = new Linearization(system.Machine, space.Sizes.Length, entries, states);
        SolverWarmUp.Start(system.Machine, [jacobian.Matrix]);
        IShiftedSolver solver = LinearSolvers.For(
            system.Machine, space, jacobian.Matrix, system.Settings.LinearSolver,
            () => preconditioner = new AxisPreconditioner(system, terms));

        if (solver is IIterativeSolver iterative)
            SetTolerance(iterative, system.Settings);
        whole = new MatrixFactor(jacobian, solver);
    }

    /// <summary>
    /// A step's increment is at most about the field's size, so this keeps the solver's error well below the step's.
    /// </summary>
    public static void SetTolerance(IIterativeSolver solver, SolverSettings settings)
    {
        if (!settings.IsFixedStep)
            solver.Tolerance = ToleranceFor(settings);
    }

    public static double ToleranceFor(SolverSettings settings) =>
        settings.IsFixedStep ? 1e-10 : Math.Clamp(1e-2 * settings.Tolerance, 1e-12, 1e-6);

    public void Linearize(double t, State u, State? second = null)
    {
        system.Work.Jacobians++;
        whole.Linearize(system.InWindow(t), u, second);
        preconditioner?.Linearize(t, u);
    }

    public bool Factor(double shift)
    {
        long before = whole.Factorizations;
        bool trusted = whole.Factor(shift);
        system.Work.Factorizations += whole.Factorizations - before;
        return trusted;
    }

    public bool Solve(State x)
    {
        system.Work.Solves++;
        system.BeforeSolve(x);
        return whole.Solve(fields?.In(x) ?? x);
    }
}
