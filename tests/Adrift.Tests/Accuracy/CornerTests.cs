namespace Adrift.Tests.Accuracy;

public class CornerTests
{
    // The solution goes as the distance to the power 2/3.
    private const string Notched = """
        equations = "laplace(u) = 0"
        parameters.w = "(x^2 + y^2)^(1/3)*sin(2/3*(atan2(x - y, -x - y) + 3*pi/4))"
        domain = { x = { from = -1, to = 1 }, y = { from = -1, to = 1 }, shape.notch = "x < 0 or y < 0" }
        boundary.all = "u = w"
        exact.u = "w"
        solver.accuracy = 3e-3
        """;

    // The real part of sqrt(x + i y).
    private const string HalfHeld = """
        equations = "laplace(u) = 0"
        parameters.w = "sqrt((sqrt(x^2 + y^2) + x)/2)"
        domain = { x = { from = -1, to = 1 }, y = { from = 0, to = 1 } }
        boundary = { all = "u = w", y_min = ["u = 0 where x <= 0", "u_n = 0"] }
        exact.u = "w"
        solver.accuracy = 1e-3
        """;

    private const string Disc = """
        equations = "u_t = laplace(u)"
        domain = { x = { from = -1, to = 1, cells = 45 }, y = { from = -1, to = 1, cells = 45 }, shape.rim = "x^2 + y^2 < 0.9" }
        time = { end = 0.1, outputs = 1 }

        """;

    [Theory]
    [InlineData(Notched)]
    [InlineData(HalfHeld)]
    public void A_singular_corner_is_refined_until_the_accuracy_is_met(string text)
    {
        Solution solution = Asked.Solve(text);

        Assert.True(solution.Summary.Accuracy.Met);
        Assert.InRange(ShapedProblem.ErrorOf(solution), 0, solution.Summary.Accuracy.Estimate);
    }

    [Fact]
    public void A_random_start_on_a_shape_has_an_estimate()
    {
        GridErrorEstimate estimate = EstimateOf(Disc + "initial.u = 'random(1)'\nboundary.rim = 'u_n = 0'");

        Assert.InRange(Assert.Single(estimate.Fields).Share, 0, GridErrorEstimate.WarningShare);
    }

    [Fact]
    public void Two_values_that_meet_on_an_edge_are_judged_in_the_mean()
    {
        GridErrorEstimate estimate = EstimateOf(Disc + "initial.u = 0\nboundary.rim = ['u = 1 where y > 0.1', 'u = 0']");

        Assert.Equal(EstimateKind.Mean, Assert.Single(estimate.Fields).Kind);
    }

    private static GridErrorEstimate EstimateOf(string text) =>
        Solver.Solve(Problem.Parse(text), Asked.Options with { EstimateGridError = true }).Summary.GridError;
}
