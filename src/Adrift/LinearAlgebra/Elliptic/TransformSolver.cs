using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Solves a separable matrix directly: sine, cosine or Hartley transforms along all axes but one leave a tridiagonal system along
/// that one for each mode.
/// </summary>
internal sealed unsafe class TransformSolver
{
    private readonly EllipticSystem system;
    private readonly FieldPasses passes;
    private readonly int field;
    private readonly List<Separation> separations = [];
    private readonly Modes?[] modes = new Modes?[3];
    private Modes? chosen;
    private State? work;

    public TransformSolver(EllipticSystem system, FieldPasses passes, int field, StencilEntry[] entries)
    {
        this.system = system;
        this.passes = passes;
        this.field = field;

        // An axis whose transform would be slow is the best one for the lines, and after it the slowest in memory.
        Grid grid = system.Layout.Grid;
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            if (Separation.MayHaveLines(system.Layout, axis))
                separations.Insert(0, new Separation(system.Machine, entries, axis));
        }
        separations = [.. separations.OrderBy(separation => LineFourier.IsFast(grid.Axes[separation.LineAxis].Cells))];
    }

    /// <summary>False if the matrix's present values are not separable.</summary>
    public bool Prepare()
    {
        foreach (Separation separation in separations)
        {
            if (!separation.Fits(system.Volumes.Field(field)))
                continue;
            work ??= system.Machine.NewState(1);
            chosen = modes[separation.LineAxis] ??= new Modes(system.Machine, separation);
            return chosen.Factor(system.EndlessShift);
        }
        return false;
    }

    public void AddSolution(double* x, double* b)
    {
        passes.Set(work!.Data, -system.EndlessShift, b);
        chosen!.Solve(work);
        passes.Add(x, 1, work.Data);
    }

    /// <summary>The transforms, and the modes' lines.</summary>
    private sealed class Modes
    {
        private readonly Machine machine;
        private readonly Separation separation;
        private readonly Coefficient diagonal;
        private readonly LineSolver lines;
        private readonly AxisTransform?[] transforms = new AxisTransform?[3];
        private readonly (Reflection Low, Reflection High)[] walls = new (Reflection, Reflection)[3];

        // For each transformed axis and each slot, what the two neighbours add up to: 2 cos θ.
        private readonly double[][] symbols = new double[3][];

        public Modes(Machine machine, Separation separation)
        {
            this.machine = machine;
            this.separation = separation;
            int along = separation.LineAxis;
            diagonal = new Coefficient(machine.Storage, machine.Layout, Dependence.Space);
            StencilEntry Side(int side) => new(0, 0, Offset.Along(along, side), separation.Neighbour(along, side));
            var matrix = new StencilMatrix(machine.Layout, 1, [Side(-1), new StencilEntry(0, 0, default, diagonal), Side(1)]);
            lines = new LineSolver(machine, matrix, along);
            for (int axis = 0; axis < 3; axis++)
                symbols[axis] = new double[machine.Layout.Count[axis]];
        }

        public bool Factor(double shift)
        {
            Layout layout = machine.Layout;
            bool isHeld = false;
            for (int axis = 0; axis < layout.Grid.Dimensions; axis++)
            {
                if (axis != separation.LineAxis)
                    isHeld |= Transform(axis);
            }
            for (int row = 0; row < layout.Count.Y * layout.Count.Z; row++)
                FillDiagonal(new Offset(0, row % layout.Count.Y, row / layout.Count.Y));

            // Tying one node of the constant mode to zero changes no solution but for a constant.
            if (!isHeld && !machine.Ranks.Any(IsAnchored()) && layout.Origin == default)
                diagonal[default] *= 2;
            return machine.Ranks.All(lines.Factor(shift));
        }

        public void Solve(State x)
        {
            foreach (AxisTransform? transform in transforms)
                transform?.Forward(x, 0);
            lines.Solve(x);
            foreach (AxisTransform? transform in transforms)
                transform?.Inverse(x, 0);
        }

        /// <summary>Sets up an axis's transform for its present walls, and returns whether one of them is held.</summary>
        private bool Transform(int axis)
        {
            Reflection low = separation.Wall(axis, -1), high = separation.Wall(axis, 1);
            if (transforms[axis] is null || walls[axis].Low != low || walls[axis].High != high)
            {
                var transform = new AxisTransform(machine, axis, low, high);
                transforms[axis] = transform;
                walls[axis] = (low, high);
                for (int slot = 0; slot < symbols[axis].Length; slot++)
                    symbols[axis][slot] = 2 * Math.Cos(transform.Angle(slot));

                // A held slot has no mode, and any line that is not singular will do for it.
                if (low == Reflection.Value)
                    symbols[axis][0] = -2;
                if (high == Reflection.Value)
                    symbols[axis][^1] = -2;
            }
            return low == Reflection.Value || high == Reflection.Value;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void FillDiagonal(Offset start)
        {
            StridedView into = diagonal.Along(start, 0), own = separation.Diagonal.Along(start, 0);
            StridedView alongX = separation.Neighbour(0, 1).Along(start, 0), alongY = separation.Neighbour(1, 1).Along(start, 0);
            StridedView alongZ = separation.Neighbour(2, 1).Along(start, 0);
            double[] symbolsX = symbols[0];
            double symbolY = symbols[1][start.Y], symbolZ = symbols[2][start.Z];
            for (int x = 0; x < symbolsX.Length; x++)
                into[x] = own[x] + symbolsX[x] * alongX[x] + symbolY * alongY[x] + symbolZ * alongZ[x];
        }

        private bool IsAnchored()
        {
            int along = separation.LineAxis;
            for (int k = 0; k < machine.Layout.Count[along]; k++)
            {
                Offset node = Offset.Along(along, k);
                double sum = diagonal[node] + separation.Neighbour(along, -1)[node] + separation.Neighbour(along, 1)[node];
                if (Math.Abs(sum) >= 2 * FreeRows.Rounding * Math.Abs(separation.Diagonal[node]))
                    return true;
            }
            return false;
        }
    }
}
