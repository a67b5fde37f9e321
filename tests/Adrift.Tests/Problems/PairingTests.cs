using Adrift.Problems;
using Adrift.Tests.Stepping;

namespace Adrift.Tests.Problems;

/// <summary>Which equation fixes which unknown, and the systems that have no such pairing.</summary>
public class PairingTests
{
    [Theory]
    [InlineData("a_xx = b;b_xx = 1 + a", "a", "a_xx")]
    [InlineData("b = -a_xx;1 + a = b_xx", "a", "a_xx")]
    [InlineData("0 = 1 - b_xx;b - a_xx = 0", "a", "a_xx")]
    [InlineData("b = a^3 - a_xx;-b_xx = 0", "b", "b_xx")]
    public void Neither_the_order_nor_the_signs_of_equations_matter(string equations, string field, string diffusion)
    {
        CheckReport report = Study.Check(Line(equations, "boundary.all = ['a = 0', 'b = 0']"));

        FieldReport paired = report.Fields.Single(each => each.Name == field);
        Assert.True(report.IsStationary && paired.IsAlgebraic);
        Assert.Contains(("diffusion along x", diffusion), paired.Terms);
    }

    // Without diffusion, the side with the condition is upstream. The solution is x, or x - 1.
    [Theory]
    [InlineData("u_x = 1", "x_min", 0.5)]
    [InlineData("1 = u_x", "x_min", 0.5)]
    [InlineData("u_x = 1", "x_max", -0.5)]
    public void A_constraint_of_first_order_starts_from_its_condition(string equation, string side, double total) =>
        Assert.Equal(total, Solver.Solve(Line(equation, $"boundary.{side} = 'u = 0'")).Total(), 1e-3);

    [Theory]
    [InlineData("ut = u_xx", "u = 0", "write u_t")]
    [InlineData("u_T + u_x = u_xx", "u = 0", "write u_t")]
    [InlineData("dudt = u_xx", "u = 0", "write u_t")]
    [InlineData("Du/Dt = u_xx", "u = 0", "material derivative")]
    [InlineData("u_t = v;u = sin(t)", "u = 0, v = 0", "index is above 1")]
    [InlineData("u_t = p_x;u_x = 0", "u = 0", "index is above 1")]
    [InlineData("u_t = p_x;u_x = 0", "u = 0, p = 0", "index is above 1")]
    [InlineData("u_t = p;v_t = 1 - p;u = v", "u = 0, v = 0, p = 0", "index is above 1")]
    [InlineData("u_xx = 1;u = 2", "u = 0", "no unknown of its own")]
    [InlineData("u_xx = 1;u = 2", "u = 0, v = 0", "v stands in no equation")]
    [InlineData("u_xx = v_x", "u = 0", "u and v, but there is one such equation")]
    [InlineData("u_t = q;exp(q) = u", "u = 0", "If that is q")]
    [InlineData("u_t = u_xx", "u = 0, u_t = 0", "no equation has u_tt")]
    [InlineData("u_tt = u_xx", "u = 0", "u_t has no initial value")]
    [InlineData("u_ttt = u", "u = 0, u_t = 0", "third derivative in time")]
    public void A_system_without_a_pairing_is_refused_with_its_cause(string equations, string initial, string words)
    {
        var refusal = Assert.Throws<ProblemException>(() => Line(equations, $"initial = {{ {initial} }}\ntime.end = 1"));

        Assert.Contains(words, refusal.Message);
    }

    [Fact]
    public void A_higher_index_is_laid_to_the_constraint()
    {
        var refusal = Assert.Throws<ProblemException>(() =>
            Line("u_t = v;u = sin(t);w_t = 1", "initial = { u = 0, v = 0, w = 0 }\ntime.end = 1"));

        Assert.Contains("problem:3:", refusal.Message);
    }

    [Theory]
    [InlineData("u = 2, z = 1", "z")]
    [InlineData("z = 1", "u")]
    public void A_defined_unknown_keeps_its_rate_if_it_has_an_initial_value(string initial, string algebraic)
    {
        Problem problem = Line("u_t = z;z^3 + z = u", $"initial = {{ {initial} }}\ntime.end = 1");

        Assert.Equal(algebraic, problem.Model.Fields.Single(field => field.IsAlgebraic).Name);
    }

    [Fact]
    public void Time_may_be_left_out_only_if_nothing_changes()
    {
        Assert.Contains("no [time]", Assert.Throws<ProblemException>(() => Line("u = t", "")).Message);
        Assert.Contains(Line("u = x", "time.end = 1").Model.Warnings, warning => warning.Contains("Write u_t"));
    }

    // The differences are exact for a parabola, x (1 - x), whose trapezoidal sum is 1/6 - h²/6.
    [Fact]
    public void A_builder_needs_no_start_and_no_end_for_a_problem_without_time()
    {
        Problem problem = new ProblemBuilder("u_xx = -2").Axis("x", 0, 1, cells: 10).Boundary("all", "u = 0").Build();

        Assert.Equal(0.165, Solver.Solve(problem).Total(), 1e-9);
    }

    [Fact]
    public void An_assignment_is_the_heaviest_of_all_permutations()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 50; trial++)
        {
            long[][] weights = [.. Enumerable.Range(0, 5).Select(_ => random.GetItems<long>([0, 0, 1, 2, 5, 40], 5))];

            int[] columns = Assignment.Heaviest(weights);

            Assert.Equal([0, 1, 2, 3, 4], columns.Order());
            Assert.Equal(Best(0, [0, 1, 2, 3, 4]), columns.Select((column, row) => weights[row][column]).Sum());

            long Best(int row, int[] free) =>
                free.Length == 0 ? 0 : free.Max(column => weights[row][column] + Best(row + 1, [.. free.Except([column])]));
        }
    }

    private static Problem Line(string equations, string more) => Problem.Parse($$"""
        equations = [
        '{{equations.Replace(";", "',\n'")}}']
        domain.x = { from = 0, to = 1, cells = 20 }
        {{more}}
        """);
}
