using Adrift.Expressions;
using Adrift.Problems;
using static Adrift.Tests.Problems.Stated;

namespace Adrift.Tests.Problems;

public class EquationTests
{
    private const string Two = "u = 0\nv = 0";

    [Theory]
    [InlineData("u_t + 2*u_x = 3*u_xx - u", "1", "3*u_xx - 2*u_x - u")]
    [InlineData("0 = -u_t - 2*u_x + 3*u_xx - u", "1", "3*u_xx - 2*u_x - u")]
    [InlineData("-u_t - 2*u_x = u - 3*u_xx", "1", "3*u_xx - 2*u_x - u")]
    [InlineData("(1 + x)*(u_t + u_x) = 0", "1 + x", "-(1 + x)*u_x")]
    [InlineData("u_t + (2*u)_t = 1", "3", "1")]
    [InlineData("(u^2*t)_t = u_xx", "2*u*t", "u_xx - u^2")]
    [InlineData("if(x < 2, u_t, 2*u_t) = 1", "if(x < 2, 1, 2)", "1")]
    public void An_equation_becomes_a_capacity_and_terms(string equation, string capacity, string terms)
    {
        FieldModel field = Read(Text(equation)).Fields[0];

        AssertSameValue(Bind(capacity), field.Capacity);
        AssertSameValue(Bind(terms), field.Terms);
    }

    [Theory]
    [InlineData("ut = u_xx", "write u_t")]
    [InlineData("u_t", "no equals sign")]
    [InlineData("u_t^2 = u", "not linear in u_t")]
    [InlineData("u_t + sign(u_t) = u", "not linear in u_t")]
    [InlineData("0*u_t = 1;v_t = 1", "drops out")]
    [InlineData("u_t = v_xt;v_t = 1", "derivative in space of v_t")]
    [InlineData("u_t = u_n", "only on a side")]
    [InlineData("u_t = random(1)", "only in [initial]")]
    [InlineData("u_t = u/0", "infinite")]
    [InlineData("u_t = 1;u_t = 2", "second equation")]
    [InlineData("u_t + v_t = 1;v_t + u_t = v", "the same sum")]
    [InlineData("x_t = 1", "'x' cannot be a field")]
    public void An_equation_that_cannot_be_solved_for_its_rate_is_refused(string equations, string words) =>
        AssertSays(Refusal(Text(equations, initial: Two)), words);

    [Fact]
    public void The_rate_of_a_field_at_rest_may_stand_in_another_equation()
    {
        Model model = Read(Text("3*v_t + u_t = u_xx;2*v_t = u - v", initial: Two));

        Assert.Equal(["u", "v"], model.Fields.Select(field => field.Name));
        AssertSameValue(Bind("u_xx - 1.5*(u - v)"), model.Fields[0].Terms);
    }

    [Fact]
    public void Parameters_come_in_any_order_and_may_hold_anything()
    {
        Model model = Read(Text("heat_t = -div(q) + k_x + α*µ", domain: Square, more: """
            [parameters]
            q = "w*u - k*grad(u)"
            heat = "2*u"
            w = [1, "y"]
            k = "1 + x*t"
            k_x = 5
            α = "k_t"
            "μ" = −2
            """));

        Assert.Equal("u", model.Fields[0].Name);
        Assert.Equal(2, model.Fields[0].Capacity);
        Assert.Equal(Bind("5 - 2*x - (u - (1 + x*t)*u_x)_x - (y*u - (1 + x*t)*u_y)_y"), model.Fields[0].Terms);
    }

    [Theory]
    [InlineData("p = 'q'\nq = 's_x'\ns = 'p + x'", "p -> q -> s -> p")]
    [InlineData("t = 1", "the time")]
    [InlineData("u = 1", "cannot be a field")]
    [InlineData("'a b' = 1", "cannot be a name")]
    [InlineData("unused = 'typo'", "'typo' is not known")]
    [InlineData("k = 1\np = 'k_x'", "Define k_x")]
    [InlineData("p = nan", "finite")]
    [InlineData("reactions = [{ equation = 'u ->', rate = 1 }]", "top of the file")]
    public void A_faulty_parameter_is_refused(string parameters, string words) =>
        AssertSays(Refusal(Text(more: "[parameters]\n" + parameters)), words);

    [Theory]
    [InlineData("equation = 'u + 2 v <-> 3v', rate = 'x', reverse = 2", "2*v^3 - x*u*v^2", "x*u*v^2 - 2*v^3")]
    [InlineData("equation = 'u + u → 0.5*v', rate = 3", "-6*u^2", "1.5*u^2")]
    [InlineData("equation = '0 <=> u + v', rate = 1, reverse = 'exp(-1/v)'", "1 - exp(-1/v)*u*v", "1 - exp(-1/v)*u*v")]
    public void Reactions_follow_mass_action(string reaction, string first, string second)
    {
        Model model = Read(Text("u_t = 0;v_t = 0;w_t = 0", $"reactions = [{{ {reaction} }}]", initial: Two + "\nw = 0"));

        AssertSameValue(Bind(first), model.Fields[0].Kinetics);
        AssertSameValue(Bind(second), model.Fields[1].Kinetics);
        Assert.Equal([true, true, false], model.Fields.Select(field => field.Nonnegative));
    }

    [Theory]
    [InlineData("equation = 'u -> w', rate = 1", "\"w_t = 0\"")]
    [InlineData("equation = 'u <-> v', rate = 1", "no 'reverse'")]
    [InlineData("equation = 'u -> v', rate = 1, reverse = 1", "no effect")]
    [InlineData("equation = 'u -> v', rate = -1", "zero or more")]
    [InlineData("equation = 'u -> v -> u', rate = 1", "second arrow")]
    [InlineData("equation = 'u v', rate = 1", "the arrow")]
    [InlineData("equation = 'u + -> v', rate = 1", "a species")]
    public void A_faulty_reaction_is_refused(string reaction, string words) =>
        AssertSays(Refusal(Text("u_t = 0;v_t = 0", $"reactions = [{{ {reaction} }}]", initial: Two)), words);

    [Fact]
    public void Initial_values_may_use_each_other_and_are_differentiated_exactly()
    {
        Model model = Read(Text("u_t = 0;v_t = 0", initial: "u = 'v_x'\nv = 'if(x < 1, x^2, 1)'"));

        Assert.Equal(Bind("if(x < 1, 2*x, 0)"), model.Fields[0].Initial.Value);
        AssertSays(Refusal(Text("u_t = 0;v_t = 0", initial: "u = 'v'\nv = 'u'")), "u -> v -> u");
    }

    [Fact]
    public void Random_numbers_are_uniform_and_depend_only_on_the_seed_and_the_node()
    {
        double[] first = Draw(1), second = Draw(2);

        Assert.Equal(first, Draw(1));
        Assert.All(first.CountBy(value => Math.Floor(10 * value)),
            bin => Assert.True(bin.Key is >= 0 and < 10 && Math.Abs(bin.Value - 1000) < 120));
        Assert.InRange(first.Zip(second, (a, b) => (a - 0.5) * (b - 0.5)).Average(), -0.004, 0.004);
        Assert.InRange(first.Zip(first[1..], (a, b) => (a - 0.5) * (b - 0.5)).Average(), -0.004, 0.004);

        static double[] Draw(int seed)
        {
            var random = new Evaluator(Read(Text(domain: Square, initial: $"u = 'random({seed})'")).Fields[0].Initial.Value);
            return [.. Enumerable.Range(0, 10_000)
                .Select(node => random.Run(index => ((NodeIndex)index).Axis == 0 ? node % 100 : node / 100))];
        }
    }
}
