using System.Globalization;
using static System.FormattableString;

namespace Adrift.Tests.Accuracy;

/// <summary>
/// On shapes, neither the search nor an ordinary run's estimate flatters. ADRIFT_SHAPES=1-60 asks for other seeds, and prints a
/// line for each.
/// </summary>
public class ShapeSeriesTests
{
    private static readonly string Long = Environment.GetEnvironmentVariable("ADRIFT_SHAPES");

    public static TheoryData<int> Seeds
    {
        get
        {
            if (string.IsNullOrEmpty(Long))
                return [1, 12, 18];
            int[] ends = Array.ConvertAll(Long.Split('-'), end => int.Parse(end, CultureInfo.InvariantCulture));
            return [.. Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)];
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_accuracy_is_met_and_truly_so(int seed)
    {
        ShapedProblem known = ShapedProblem.Of(seed);

        Solution solution = Solver.Solve(Problem.Parse(known.Text).With("solver.accuracy", known.Accuracy), Asked.Options);

        AccuracyReport report = solution.Summary.Accuracy;
        double error = ShapedProblem.ErrorOf(solution);
        string line = Print(Invariant($"seed {seed}, {known.Kind}, {known.Accuracy:0e0}: met {report.Met}, error {error:0.0e0}, ")
            + Invariant($"estimate {report.Estimate:0.0e0}, {string.Join('x', report.Cells)} cells, {report.Solves} solves ")
            + string.Join(' ', solution.Summary.Warnings));
        Assert.True(report.Met && error <= known.Accuracy && solution.Summary.Warnings.Count == 0, line);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_ordinary_estimate_is_near_the_error(int seed)
    {
        ShapedProblem known = ShapedProblem.Of(seed);
        string text = known.Text + (known.Text.Contains("time =", StringComparison.Ordinal) ? "\nsolver.tolerance = 1e-6" : "");
        Problem problem = Problem.Parse(text).With("domain.cells", known.Cells);

        Solution solution = Solver.Solve(problem, Asked.Options with { EstimateGridError = true });

        GridErrorEstimate estimate = solution.Summary.GridError;
        double ratio = estimate.Fields.Count == 0 ? 0 : estimate.Fields[0].Share / ShapedProblem.ErrorOf(solution);
        string line = Print(Invariant($"seed {seed}, {known.Kind}, {known.Cells} cells: {ratio:0.00} of the error, from ")
            + $"{string.Join('x', estimate.ComparedCells)} {string.Join(' ', estimate.Notes.Concat(solution.Summary.Warnings))}");
        Assert.True(ratio is > 0.5 and < 10 && solution.Summary.Warnings.Count == 0, line);
    }

    private static string Print(string line)
    {
        if (!string.IsNullOrEmpty(Long))
            Console.WriteLine(line);
        return line;
    }
}
