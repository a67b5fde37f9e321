using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>The sides on which an advected field has no condition. That is sound only while nothing flows in there.</summary>
internal sealed class Outflows
{
    // A speed this small beside the largest is the rounding of a zero, as in sin(pi*x) at x = 1.
    private const double Negligible = 1e-9;
    private readonly GridSystem system;
    private readonly List<Opening> openings = [];
    private readonly List<KernelOutput> speeds = [];
    private PassSequence? kernel;

    public Outflows(GridSystem system)
    {
        this.system = system;
        Discretizer discretizer = system.Discretizer;
        Walls walls = discretizer.Stencils.Walls;
        foreach (Equation equation in discretizer.Equations)
        {
            foreach (Side side in walls.Sides)
            {
                Expr speed = discretizer.Waves.Speed(equation.Field, side.Axis);
                if (side == walls.Centre || walls.AsStated(equation.Field, side) is not null || speed.IsZero
                    || !system.Model.Reaches(side))
                    continue;
                Expr carrying = equation.Carrying(side.Axis, equation.Field);
                if (ConditionDegeneracy.Holds(system.Model, equation, side))
                    carrying += ConditionDegeneracy.Carrying(equation, side);
                Expr inward = discretizer.Waves.IsInSystem(equation.Field, side.Axis)
                    ? UnmetWave(equation, side) ?? speed
                    : -side.Outward * carrying / equation.Capacity;
                inward = discretizer.Values.Masked(equation.Field, discretizer.Stencils.AtWall(inward, side, default));
                openings.Add(new Opening(equation.Field, side));
                speeds.Add(new KernelOutput.Largest(Call.If(new Edge(side), inward, 0)));
                speeds.Add(new KernelOutput.Largest(discretizer.Stencils.AtNode(speed)));
                CanTurn |= inward.Has(Dependence.Time | Dependence.State);
            }
        }
    }

    /// <summary>Whether a flow that leaves at the start might enter later.</summary>
    public bool CanTurn { get; }

    /// <summary>A field that flows in through a side on which it has no condition.</summary>
    public (int Field, Side Side)? Inflow(double t, State u)
    {
        if (openings.Count == 0)
            return null;
        kernel ??= new PassSequence(system.Machine, 1, speeds, CanTurn ? KernelUse.EveryStep : KernelUse.Once);
        system.Machine.FillGhosts(u);
        kernel.Run(system.InWindow(t), [u]);
        for (int i = 0; i < openings.Count; i++)
        {
            // Once under way, a speed that depends on the fields is known only to the tolerance.
            double noise = t == system.Model.Time.Start ? Negligible : 100 * system.Settings.Tolerance;
            if (kernel.Results[2 * i] > Math.Min(noise, 1e-2) * kernel.Results[2 * i + 1])
                return (openings[i].Field, openings[i].Side);
        }
        return null;
    }

    /// <summary>
    /// In a pair of fields, as in acoustics, a condition on the other field serves for one entering wave. This is the inward
    /// speed of the second; null for any other system.
    /// </summary>
    private Expr? UnmetWave(Equation equation, Side side)
    {
        Discretizer discretizer = system.Discretizer;
        Equation[] others = [.. discretizer.Equations.Where(other =>
            other != equation && discretizer.Waves.AreInOneSystem(equation.Field, other.Field, side.Axis))];
        if (others is not [var partner] || discretizer.Stencils.Walls[partner.Field, side]?.Kind != ConditionKind.Value)
            return null;
        Expr Inward(Equation row, Equation column) => -side.Outward * row.Carrying(side.Axis, column.Field) / row.Capacity;
        Expr a = Inward(equation, equation);
        Expr d = Inward(partner, partner);
        Expr cross = Inward(equation, partner) * Inward(partner, equation);
        return 0.5 * (a + d) - Call.Sqrt(Call.Abs(0.25 * (a - d) * (a - d) + cross));
    }

    private sealed record Opening(int Field, Side Side);
}
