using Adrift.Tests.Mpi;
using Adrift.Tests.Schemes;
using Adrift.Tests.Support;

namespace Adrift.Tests.Space.Constraints;

/// <summary>Problems with constraints against other ways of solving them.</summary>
public class ConstraintAccuracyTests
{
    private const string CahnHilliard = """
        equations = ["c_t = laplace(mu)", "mu = c^3 - c - 3e-3*laplace(c)"]
        domain.x = { from = 0, to = 1, cells = 24, periodic = true }
        domain.y = { from = 0, to = 1, cells = 24, periodic = true }
        initial.c = "0.3*cos(4*pi*x)*sin(2*pi*y) + 0.1*sin(2*pi*(x + y))"
        time = { end = 0.02, outputs = 1 }
        """;

    // Rossby waves: psi acts on w linearly too, and its equation has a source that is the same everywhere.
    private const string BetaPlane = """
        equations = ["w_t + psi_y*w_x - psi_x*w_y + 2*psi_x = 0.2*laplace(w)", "laplace(psi) - psi = 0.5 - w"]
        domain.x = { from = 0, to = "2*pi", cells = 24, periodic = true }
        domain.y = { from = 0, to = "2*pi", cells = 20, periodic = true }
        initial.w = "sin(x)*sin(y) + cos(2*x + 1)"
        solver = { space_order = "spectral", tolerance = 1e-8 }
        time = { end = 1, outputs = 2 }
        """;

    [Theory]
    [InlineData("rock4", "2")]
    [InlineData("amf3", "2")]
    [InlineData("exp-adams", "spectral")]
    public void A_formula_gives_what_one_equation_does_in_about_as_many_steps(string method, string order)
    {
        Problem two = Problem.Parse(CahnHilliard).With("solver.method", method).With("solver.space_order", order);
        Solution reference = Solver.Solve(two.With("equations", "c_t = laplace(c^3 - c - 3e-3*laplace(c))"));

        Solution solution = Solver.Solve(two);

        Assert.InRange(Rig.Gap(reference.Final["c"].ToArray(), solution.Final["c"].ToArray()), 0, 1e-4);
        Assert.InRange(solution.Summary.Steps, 1, 3 * reference.Summary.Steps);
    }

    // The second derivative in mu magnifies the error in c, most of all in the short waves that these methods damp least.
    [Theory]
    [InlineData("rock4")]
    [InlineData("amf3")]
    public void The_error_in_an_algebraic_field_is_controlled(string method)
    {
        Problem problem = Problem.Parse(CahnHilliard).With("solver.method", method);
        Problem tight = problem.With("solver.method", "rock4").With("solver.tolerance", 1e-9);
        double[] exact = Solver.Solve(tight).Final["mu"].ToArray();

        double[] found = Solver.Solve(problem.With("solver.tolerance", 1e-5)).Final["mu"].ToArray();

        Assert.InRange(Rig.Gap(exact, found), 0, 3e-5 * (exact.Max() - exact.Min()));
    }

    [Fact]
    public void Fourier_space_agrees_with_explicit_steps_and_resumes_to_the_bit()
    {
        using var scratch = new Scratch();
        Problem problem = Problem.Parse(BetaPlane);
        var options = new SolveOptions { Threads = 1, CheckpointPath = scratch["run.checkpoint"] };
        using (var simulation = new Simulation(problem, options))
        {
            simulation.AdvanceTo(0.5);
            Assert.Throws<OperationCanceledException>(() => simulation.AdvanceTo(1, new CancellationToken(canceled: true)));
        }

        Solution whole = Solver.Solve(problem, new SolveOptions { Threads = 3 });

        Assert.Equal("exp-adams", whole.Summary.Method);
        SharedProblems.AssertSame([Solver.Solve(problem.With("solver.method", "rk")).Final], [whole.Final], "rk", bound: 1e-7);
        Snapshot resumed = Solver.Solve(problem, options with { Resume = true }).Final;
        SharedProblems.AssertSame([whole.Final], [resumed], "resume", bound: 0);
    }

    [Fact]
    public void A_nonlinear_potential_leaves_Fourier_space_to_the_other_methods()
    {
        Problem problem = Problem.Parse(BetaPlane.Replace("- psi =", "- sinh(psi) =")).With("time.end", 0.1);

        Assert.NotEqual("exp-adams", Solver.Solve(problem).Summary.Method);
    }
}
