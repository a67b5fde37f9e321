using System.Globalization;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.LinearAlgebra;

/// <summary>Picks a solver from a matrix's pattern and size alone, so that a run can be repeated to the bit.</summary>
internal static class LinearSolvers
{
    // Scalar code keeps up with vectors on a short line only if its band is this narrow.
    private const int ScalarBand = 6;

    private const double LargestFallbackBytes = 2e9;

    /// <summary>A solver for the whole of I - shift J. Ranks precondition with the factorisation, not multigrid.</summary>
    public static IShiftedSolver For(
        Machine machine, VectorSpace space, StencilMatrix matrix, LinearSolverKind kind,
        Func<IShiftedSolver>? factorization = null)
    {
        if (ForLines(machine, matrix) is { } lines)
            return lines;
        if (machine.Ranks.Count > 1)
            return Shared(machine, space, matrix, kind, factorization!);
        bool isNarrow = kind == LinearSolverKind.Auto && BandSolver.IsNarrow(matrix, machine.Thresholds.DirectBand);
        if (kind == LinearSolverKind.Direct || isNarrow)
            return Direct(machine, matrix);
        if (kind == LinearSolverKind.Sor)
            return new SorSolver(machine, space, matrix);
        var krylov = new KrylovSolver(machine, space, matrix, new Multigrid(machine, matrix));
        bool canFallBack = kind == LinearSolverKind.Auto && BandSolver.Cost(matrix).Bytes <= LargestFallbackBytes;
        return canFallBack ? new DirectFallback(krylov, machine, matrix) : krylov;
    }

    /// <summary>The best solver for a matrix whose entries all lie along one axis or at the node; null for any other.</summary>
    public static IShiftedSolver? ForLines(Machine machine, StencilMatrix matrix)
    {
        IShiftedSolver? solver = AlongOneAxis(machine, matrix);
        return solver is not null && machine.Ranks.Count > 1 ? new AgreedSolver(solver, machine.Ranks) : solver;
    }

    /// <summary>Whether all entries lie along one axis or at the node.</summary>
    public static bool HasOneAxis(StencilMatrix matrix)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (matrix.Entries.All(entry => entry.Offset.IsAlong(axis)))
                return true;
        }
        return false;
    }

    /// <summary>A solver that need only come near, on one process.</summary>
    public static IShiftedSolver Preconditioner(Machine machine, StencilMatrix matrix)
    {
        if (ForLines(machine, matrix) is { } lines)
            return lines;
        return BandSolver.IsNarrow(matrix, machine.Thresholds.DirectBand)
            ? Direct(machine, matrix)
            : new Multigrid(machine, matrix);
    }

    private static KrylovSolver Shared(
        Machine machine, VectorSpace space, StencilMatrix matrix, LinearSolverKind kind, Func<IShiftedSolver> factorization) =>
        kind is LinearSolverKind.Direct or LinearSolverKind.Sor
            ? throw new ProblemException(
                null, $"The linear solver \"{kind.ToString().ToLowerInvariant()}\" cannot be shared among ranks.",
                "Set solver.linear_solver to \"krylov\" or \"auto\", or run on one rank.")
            : new KrylovSolver(machine, space, matrix, factorization());

    private static IShiftedSolver? AlongOneAxis(Machine machine, StencilMatrix matrix)
    {
        bool oneLine = matrix.Layout.Grid.Dimensions == 1 && machine.Ranks.Count == 1;
        bool isShort = matrix.Layout.Nodes * matrix.Fields <= machine.Thresholds.ScalarLineUnknowns;
        if (oneLine && isShort && BandSolver.IsNarrow(matrix, ScalarBand))
            return new BandSolver(machine, matrix);
        if (matrix.Entries.All(entry => entry.Offset == default))
            return new NodeSolver(machine, matrix);
        int widest = machine.Thresholds.SegmentedLineBand;
        if (oneLine && FieldGroup.Of(matrix).Exists(group => new Band(group, 0, false).Ends > widest))
            return new BandSolver(machine, matrix);
        for (int axis = 0; axis < 3; axis++)
        {
            if (matrix.Entries.All(entry => entry.Offset.IsAlong(axis)))
                return new LineSolver(machine, matrix, axis);
        }
        return null;
    }

    private static BandSolver Direct(Machine machine, StencilMatrix matrix)
    {
        double needed = BandSolver.Cost(matrix).Bytes;
        double free = MemoryLimit.Available - machine.Storage.Bytes;
        if (needed <= free)
            return new BandSolver(machine, matrix);
        string cause = string.Create(
            CultureInfo.InvariantCulture,
            $"A direct solve on this grid needs {needed / 1e9:0.#} GB of memory, and there are {free / 1e9:0.#} GB.");
        throw new ProblemException(null, cause, "Set solver.linear_solver to \"krylov\" or \"auto\", or use fewer cells.");
    }
}
