using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// I - shift J for a <see cref="ReducedOperator"/>. That J is dense, but the matrix is the Schur complement of the sparse
/// M - shift J, which therefore solves with it, as do its approximate factors. The guesses in z's places pass through.
/// </summary>
internal sealed class ReducedFactor(GridSystem system, GridConstraints constraints, IFactor whole) : IFactor
{
    private readonly State solution = system.Vectors.NewState();
    private Kernel? merge;
    private bool hasPoint;

    public void Linearize(double t, State u, State? second = null)
    {
        State? consistent = constraints.ConsistentWith(t, u);
        hasPoint = consistent is not null;
        whole.Linearize(t, consistent ?? u);
    }

    public bool Factor(double shift) => hasPoint && whole.Factor(shift);

    public bool Solve(State x)
    {
        system.Set(solution, system.Mass(x));
        if (!whole.Solve(solution))
            return false;
        merge ??= new Kernel(system.Machine, 2, [.. constraints.Terms.Masses.Select((mass, unknown) => new KernelOutput.ToField(
            Call.If(mass, new FieldValue(unknown, slot: 1), new FieldValue(unknown)), Slot: 0, unknown))]);
        merge.Run(0, [x, solution]);
        return true;
    }
}
