using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Space;

namespace Adrift.Analysis;

/// <summary>A problem with another grid, step, tolerance or method.</summary>
internal static class Variants
{
    /// <summary>Much below this, rounding in an error estimate makes the steps collapse.</summary>
    public const double TightestTolerance = 1e-13;

    public static Model Refined(this Model model, int factor) =>
        model with { Axes = HighOrderGrid.Refined(model, factor) };

    /// <summary>Along each of three axes, the nodes that a model had before it was refined by a factor.</summary>
    public static int[][] NodesBefore(this Model model, int factor) => [.. Enumerable.Range(0, 3).Select(axis =>
        model.HasDomain && axis < model.Axes.Count ? model.Axes[axis].NodesBefore(factor) : [0])];

    public static Model WithMethod(this Model model, string method) =>
        model with { Solver = model.Solver with { Method = method } };

    public static Model WithStep(this Model model, double step)
    {
        SourceLocation where = model.Solver.Step?.Where ?? model.PlaceOf("solver.steps") ?? new SourceLocation("the study");
        return model with { Solver = model.Solver with { Step = new Formula(step, where), Steps = null, Doubling = false } };
    }

    /// <summary>With adaptive steps at a tolerance. Absolute tolerances keep their proportion to it.</summary>
    public static Model WithTolerance(this Model model, double tolerance)
    {
        // Through a decimal, so that a tenth of 1e-5 is 1e-6 to the last digit.
        tolerance = (double)(decimal)Math.Max(tolerance, Math.Min(TightestTolerance, model.Solver.Tolerance));
        double factor = tolerance / model.Solver.Tolerance;
        return model with
        {
            Solver = model.Solver with { Tolerance = tolerance, Step = null, Steps = null },
            Fields = [.. model.Fields.Select(field => field with { AbsoluteTolerance = field.AbsoluteTolerance * factor })],
        };
    }

    /// <summary>Whether the fixed step is a formula in the spacing.</summary>
    public static bool HasTiedStep(this Model model) => model.Solver.Step?.Value.Contains(SolverSettings.Spacing) ?? false;

    public static string Describe(Model model, bool withStep)
    {
        string cells = string.Join(" x ", model.Axes.Select(axis => axis.CellCount));
        string grid = model.HasDomain ? $"{model.Solver.Method}, {cells} cells" : model.Solver.Method;
        if (!withStep)
            return grid;
        if (model.Solver.Step is { Value: Constant step })
            return $"{grid}, step {Wording.Number(step.Value, 3)}";
        return model.Solver.IsFixedStep ? grid : $"{grid}, tolerance {Wording.Number(model.Solver.Tolerance, 3)}";
    }
}
