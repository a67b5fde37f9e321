namespace Adrift.Tests.Steady;

/// <summary>Problems without time, on the unit interval or square.</summary>
internal static class Stationary
{
    public const string Line = "domain.x = { from = 0, to = 1, cells = 100 }";
    public const string Square = "domain = { x = { from = 0, to = 1, cells = 24 }, y = { from = 0, to = 1, cells = 20 } }";
    public const string Grounded = "boundary.all = 'u = 0'", Closed = "boundary.all = 'u_n = 0'";

    public static Problem Bratu { get; } = Of("equations = 'u_xx + L*exp(u) = 0'", "parameters = { L = 2, A = 0 }", Line,
        Grounded, "initial.u = 'A*sin(pi*x)'", "observe.middle = 'at(u, 0.5)'");

    public static Problem Membrane { get; } = Of("equations = ['laplace(u) + k*u = 0', 'integral(u^2) = 1']", "scalars = ['k']",
        Square, Grounded, "initial = { u = '16*x*(1 - x)*y*(1 - y)', k = 15 }");

    /// <summary>Its solution is exact without diffusion, and has smooth extremes at which a limiter switches.</summary>
    public static Problem Current { get; } = Of("equations = 'u_x + 0.5*u_y = -u'", Square,
        "boundary = { x_min = 'u = sin(4*y)', y_min = 'u = -exp(-x)*sin(2*x)' }", "exact.u = 'exp(-x)*sin(4*y - 2*x)'");

    public static Problem Of(params string[] lines) => Problem.Parse(string.Join('\n', lines));

    /// <summary>
    /// The middle of Bratu's solution for L = 2. It is 2 log cosh(a), where cosh(a) = 2a, which has a root below 1 and one above.
    /// </summary>
    public static double BratuMiddle(bool isUpper)
    {
        double a = isUpper ? 2 : 0.5;
        for (int i = 0; i < 50; i++)
            a -= (Math.Cosh(a) - 2 * a) / (Math.Sinh(a) - 2);
        return 2 * Math.Log(Math.Cosh(a));
    }

    public static Solution Settle(this Problem problem, SolveOptions options = null)
    {
        Solution solution = Solver.Solve(problem, options);
        Assert.Equal(SolveStatus.Steady, solution.Summary.Status);
        return solution;
    }

    public static double Number(this Solution solution, string name) =>
        solution.Summary.Observed.Single(number => number.Name == name).Final;

    public static double Error(this Solution solution) => solution.Summary.Fields[0].ErrorMax.Value;
}
