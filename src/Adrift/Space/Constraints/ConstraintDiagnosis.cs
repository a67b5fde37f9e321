using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Works out which constraint has no solution, where and why, once the search for one has failed.</summary>
/// <param name="system">The problem.</param>
/// <param name="blocks">The constraints, in order.</param>
/// <param name="scratch">A state to try them in.</param>
internal sealed class ConstraintDiagnosis(GridSystem system, BlockSolver[] blocks, State scratch)
{
    private const double Accuracy = 1e-10;

    /// <param name="ofSearch">Where the search of all blocks together ended, which may be far from the cause.</param>
    /// <param name="t">The time.</param>
    /// <param name="guess">The state that it began from.</param>
    public ConstraintFault Explain(Fault ofSearch, double t, State guess)
    {
        system.Set(scratch, guess);
        foreach (BlockSolver block in blocks)
        {
            Expr[] rows = block.Space.Spread(block.Equations.Rows);
            if (system.Probe.Diagnose(rows, t, scratch) is { } undefined)
            {
                return At(undefined.Field, undefined.Node, $"cannot be evaluated: {undefined.Cause.TrimEnd('.')}",
                    "Give a first guess in [initial] at which it has a value, or guard the term with if or max.");
            }
            Expr[] unmet = Array.ConvertAll(rows, block.UnmetIfEmpty);
            if (block.IsAffine && system.Probe.FirstWhere(unmet, t, scratch) is var (row, node))
                return Singular(row, node);
            if (block.Solve(t, scratch, Accuracy, worstRate: double.PositiveInfinity))
                continue;

            // Nodes that are solved one by one converge wherever they can, which leaves the others standing out.
            (int unknown, Offset place) = block.IsPointwise || block.Space.IndexOf(ofSearch.Field) < 0
                ? WorstResidual(rows, t)
                : (ofSearch.Field, ofSearch.Node);
            return block.IsAffine ? Singular(unknown, place) : Unsolved(unknown, place);
        }
        return Unsolved(ofSearch.Field, ofSearch.Node);
    }

    private (int Unknown, Offset Node) WorstResidual(Expr[] rows, double t)
    {
        Expr[] shares = Array.ConvertAll(rows, row =>
            Call.If(Probe.IsNotFinite(row), 1, Call.If(row, Call.Abs(row) / TermSizes.Of(row), 0)));
        double[] largest = system.Probe.Largest(shares, t, scratch);
        int unknown = Array.IndexOf(largest, largest.Max());
        State found = system.Vectors.NewState();
        new PassSequence(system.Machine, 2, [new KernelOutput.ToField(shares[unknown], 1, unknown)], KernelUse.Once)
            .Run(t, [scratch, found]);
        return (unknown, system.Inspector.NodeOfLargest(found, unknown));
    }

    private ConstraintFault Singular(int unknown, Offset node) => At(unknown, node, "is singular, and so has no solution or many",
        "Check that the factor of its unknown does not vanish, and that the conditions fix it.");

    private ConstraintFault Unsolved(int unknown, Offset node) =>
        At(unknown, node, "seems to have no solution: neither Newton's method nor pseudo-time finds one",
            "Check that it has one for these values of the other unknowns. If it does, give a nearer guess in [initial].");

    private ConstraintFault At(int unknown, Offset node, string trouble, string remedy) =>
        new(unknown, system.PlaceOf(unknown, node), $"The equation for {system.Model.Fields[unknown].Name} {trouble}.", remedy);
}
