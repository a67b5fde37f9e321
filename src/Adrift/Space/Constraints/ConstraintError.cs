using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// Measures the error that a step leaves in the algebraic unknowns, by solving for them again with its error taken out of the
/// others. Each is held to the tolerance times its range over the run.
/// </summary>
internal sealed class ConstraintError(GridSystem system, BlockSequence constraints)
{
    // The second solve may leave this share of the tolerance.
    private const double Accuracy = 0.03;
    private const int ResultsForUnknown = FieldScales.ResultsForField + 2;
    private readonly State corrected = system.Vectors.NewState();
    private Kernel? kernel;

    private int[] Unknowns => constraints.Space.Unknowns;

    /// <param name="error">The step's estimate.</param>
    /// <param name="t">Its end.</param>
    /// <param name="consistent">Its result, with the constraints solved.</param>
    public double Of(in Combination error, double t, State consistent)
    {
        system.Set(corrected, consistent - system.Mass(error));
        system.Impose(t, corrected);
        if (!constraints.Solve(t, corrected, Accuracy * system.Settings.Tolerance))
            return double.PositiveInfinity;
        Span<double> weights = stackalloc double[Unknowns.Length];
        for (int i = 0; i < weights.Length; i++)
            weights[i] = system.Scales.IsUnborn(Unknowns[i]) ? 0 : 1 / system.Scales.Variations[Unknowns[i]].Span;
        kernel ??= Compile();
        kernel.Run(0, [consistent, corrected], weights);
        double worst = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            // One that has been flat so far has no range to be measured by, and is left to the others for this step.
            if (weights[i] > 0)
                worst = Math.Max(worst, InTolerances(Unknowns[i], weights[i], kernel.Results[(ResultsForUnknown * i)..]));
        }
        return worst;
    }

    // As in the error norm, it is the geometric mean of the largest and the root-mean-square change.
    private double InTolerances(int unknown, double weight, ReadOnlySpan<double> found)
    {
        double highest = found[0], lowest = -found[1], largest = found[3];
        double change = Math.Sqrt(largest * Math.Sqrt(found[4] / system.Grid.Nodes)) / weight;
        double magnitude = Math.Max(highest, -lowest);
        Variation variation = system.Scales.Variations[unknown];
        double range = Math.Max(variation.Span, variation.SizeUpTo(lowest, highest));
        double allowed = system.Model.Fields[unknown].AbsoluteTolerance is { } floor
            ? floor + system.Settings.Tolerance * Math.Min(magnitude, range)
            : system.Settings.Tolerance * range;
        return change / Math.Max(allowed, system.Scales.Rounding(magnitude));
    }

    private Kernel Compile()
    {
        var outputs = new List<KernelOutput>();
        for (int i = 0; i < Unknowns.Length; i++)
        {
            Expr change = new Argument(i) * Call.Difference(new FieldValue(Unknowns[i]), new FieldValue(Unknowns[i], slot: 1));
            outputs.AddRange(FieldScales.Extremes(Unknowns[i]));
            outputs.Add(new KernelOutput.Largest(Call.Abs(change)));
            outputs.Add(new KernelOutput.Total(change * change));
        }
        return new Kernel(system.Machine, 2, outputs);
    }
}
