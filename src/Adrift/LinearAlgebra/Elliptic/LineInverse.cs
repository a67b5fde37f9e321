using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// A matrix that lies along one axis or at the nodes, by the vector solvers of the implicit steps. They exchange no rows.
/// </summary>
internal sealed class LineInverse(EllipticSystem system) : IInverse
{
    private readonly IShiftedSolver solver = LinearSolvers.ForLines(system.Machine, system.Matrix)!;
    private readonly Axpby axpby = new(system.Machine, system.Layout, system.Fields);

    public EllipticMethod Method => EllipticMethod.Lines;

    public bool Prepare() => Array.IndexOf(system.Floats, true) < 0 && solver.Factor(system.EndlessShift);

    public int Apply(State into, State b, double reduction)
    {
        axpby.Set(into, -system.EndlessShift, b);
        solver.Solve(into);
        return 1;
    }
}
