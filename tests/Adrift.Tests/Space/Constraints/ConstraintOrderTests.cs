using System.Globalization;
using Adrift.Schemes;
using Adrift.Tests.Schemes;
using Adrift.Tests.Support;

namespace Adrift.Tests.Space.Constraints;

/// <summary>The order in time of every method that takes constraints, in the algebraic unknowns too.</summary>
public class ConstraintOrderTests
{
    // A nonlinear elliptic equation with a moving wall, a formula and a scalar's equation, all of which change in time.
    private const string Coupled = """
        equations = [
          "u_t + 0.3*p_x*u_x = 0.02*u_xx - 0.5*u*p + cos(6*t^2) + q - 0.2*s",
          "0 = p_xx - p^3 + u*(1 + t)",
          "q = 0.3*sin(u + t)",
          "s^3 + s = average(u*p) + t",
        ]
        scalars = ["s"]
        domain.x = { from = 0, to = 1, cells = 8 }
        initial.u = "1 + 0.2*cos(pi*x)"
        boundary.all = ["u_n = 0", "p = sin(5*t^2)*x"]
        solver.advection = "central"
        time = { end = 1, outputs = 4 }
        """;

    public static TheoryData<string> Takers => [.. Taking.Select(method => method.Name)];

    public static TheoryData<string> Others => [.. Catalogue.Listed.Except(Taking).Select(method => method.Name)];

    private static IEnumerable<Method> Taking => Catalogue.Listed.Where(method => method.TakesConstraints);

    [Theory]
    [MemberData(nameof(Takers))]
    public void A_method_keeps_its_order_as_the_docs_say(string name)
    {
        Method method = Catalogue.Find(name);
        int steps = method.Order < 5 ? 64 : 320;
        Problem problem = Problem.Parse(Coupled).With("solver.method", name);
        double[][] coarse = Unknowns(problem, steps), middle = Unknowns(problem, 2 * steps), fine = Unknowns(problem, 4 * steps);

        double[] orders = [.. coarse.Select((_, i) => Math.Log2(Rig.Gap(coarse[i], middle[i]) / Rig.Gap(middle[i], fine[i])))];

        Assert.All(orders, order => Assert.Equal(method.Order, order, 0.15));
        string row = File.ReadLines(Repository.PathOf("docs/verification.md"))
            .Single(line => line.StartsWith($"| `{name}` | {method.Order} | {steps} |", StringComparison.Ordinal));
        double[] stated = [.. row.Split('|')[4..^1].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        Assert.Equal(stated, orders, (a, b) => Math.Abs(a - b) < 0.05);
    }

    [Theory]
    [MemberData(nameof(Others))]
    public void Any_other_refuses_by_name(string name)
    {
        Problem problem = Problem.Parse(Coupled).With("solver.method", name).With("solver.steps", 10);

        Assert.StartsWith(name, Assert.Throws<ProblemException>(() => Solver.Solve(problem)).Cause);
    }

    private static double[][] Unknowns(Problem problem, int steps)
    {
        // Leapfrog is unstable with any diffusion, but too slowly to show here.
        Solution solution = Solver.Solve(problem.With("solver.steps", steps), new SolveOptions { AllowUnstable = true });
        return [Values("u"), Values("p"), Values("q"), [.. solution.Snapshots.Select(output => output.Observed[0])]];

        double[] Values(string field) => [.. solution.Snapshots.SelectMany(output => output[field].ToArray())];
    }
}
