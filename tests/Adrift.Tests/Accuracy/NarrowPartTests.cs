namespace Adrift.Tests.Accuracy;

public class NarrowPartTests
{
    // The potential of a thin wire is the logarithm of the distance from it.
    private const string Wire = """
        equations = "laplace(u) = 0"
        parameters = { rho = "sqrt((x - 0.113)^2 + (y - 0.071)^2)", a = 0.002 }
        domain = { x = { from = -1, to = 1 }, y = { from = -1, to = 1 }, shape.wire = "rho > a" }
        boundary = { all = "u = log(rho)/log(a)", wire = "u = 1" }
        exact.u = "log(rho)/log(a)"
        """;

    [Fact]
    public void A_hole_that_cuts_a_cell_and_holds_no_node_is_named()
    {
        Solution solution = Solver.Solve(Problem.Parse(Wire).With("domain.cells", 215), Asked.Options);

        Assert.Contains("falls between the nodes", Assert.Single(solution.Summary.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void The_search_finds_a_wire_that_coarse_grids_miss()
    {
        Solution solution = Solver.Solve(Problem.Parse(Wire).With("solver.accuracy", 1e-2), Asked.Options);

        Assert.True(solution.Summary.Accuracy.Met);
        Assert.InRange(ShapedProblem.ErrorOf(solution), 0, 1e-2);
    }

    [Fact]
    public void Auto_takes_few_steps_at_a_disc_electrode()
    {
        const string Electrode = """
            equations = "c_t = laplace(c)"
            domain.geometry = "cylindrical"
            domain.r = { from = 0, to = 40, cells = 120, cluster = { at = 1, width = 0.005 } }
            domain.z = { from = 0, to = 40, cells = 80, cluster = { at = 0, width = 0.005 } }
            domain.shape.far = "r^2 + z^2 < 1600"
            initial.c = 1
            boundary = { z_min = ["c = 0 where r < 1", "flux(c) = 0"], far = "c_n = (1 - c)/40" }
            time = { end = 4000, outputs = [0.04, 0.4, 4, 40, 400] }
            solver.tolerance = 1e-4
            observe.current = "integral(flux(c), z_min)"
            """;

        SolveSummary summary = Asked.Solve(Electrode).Summary;

        // The current falls steadily to Saito's 4 D c a.
        Assert.InRange(summary.Steps + summary.RejectedSteps, 1, 500);
        Assert.InRange(summary.Observed[0].Min, 3.99, 4.02);
    }
}
