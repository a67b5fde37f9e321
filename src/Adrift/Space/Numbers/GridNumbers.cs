using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Takes the reductions that some numbers read, and works out the rest once, away from the grid.</summary>
internal sealed class GridNumbers : INumbers
{
    private readonly GridSystem system;
    private readonly int count;
    private readonly List<MovingCoordinate> moving = [];

    // The numbers, followed by the coordinates that move.
    private readonly UniformValues values;

    public GridNumbers(GridSystem system, IReadOnlyList<Expr> formulas)
    {
        this.system = system;
        count = formulas.Count;
        List<Expr> wanted = [.. formulas];
        for (int number = 0; number < count; number++)
        {
            foreach (Integral probe in Traversal.Nodes(Integral.WithIntegrands([formulas[number]])).OfType<Integral>())
            {
                for (int axis = 0; axis < probe.Region.Point.Length; axis++)
                {
                    if (probe.Region.Point[axis] is Constant)
                        continue;
                    moving.Add(new MovingCoordinate(number, system.Grid.Axes[axis], wanted.Count));
                    wanted.Add(probe.Region.Point[axis]);
                }
            }
        }
        values = new UniformValues(system.Machine, states: 1, Placed(system.Discretizer, wanted));
    }

    public string? PointOutside { get; private set; }

    /// <summary>Continuous formulas as expressions of reductions over a state.</summary>
    public static Expr[] Placed(Discretizer discretizer, IEnumerable<Expr> formulas)
    {
        List<Expr> reported = [.. formulas.Select(StiffWalls.AsReported)];
        return discretizer.Variables.AreFields
            ? [.. reported.Select(formula => discretizer.Stencils.AtNode(formula))]
            : new PhaseShares(discretizer).OfState(reported);
    }

    public ReadOnlySpan<double> At(double t, State u)
    {
        ReadOnlySpan<double> found = values.Run(system.InWindow(t), [u]);
        PointOutside = null;
        foreach ((int number, Axis along, int result) in moving)
        {
            if (double.IsNaN(found[number]) && double.IsFinite(found[result]) && !Interpolation.Reaches(along, found[result]))
                PointOutside ??= Interpolation.Outside(along, found[result]);
        }
        return found[..count];
    }

    private sealed record MovingCoordinate(int Number, Axis Along, int Result);
}
