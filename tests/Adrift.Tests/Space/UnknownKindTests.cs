using Adrift.Problems;

namespace Adrift.Tests.Space;

/// <summary>Constraints, which a model can hold though a problem file cannot yet state them.</summary>
public class UnknownKindTests
{
    // The second equation is to lose its rate.
    private const string Potential = """
        equations = ["u_t = 0.1*u_xx - u*p + cos(t)", "p_t = p_xx - p^3 + u*(1 + t)"]
        domain.x = { from = 0, to = 1, cells = 16 }
        initial = { u = 0, p = 0 }
        boundary.all = ["u_n = 0", "p = t^2*x"]
        time = { end = 1, outputs = 1 }
        """;

    [Theory]
    [InlineData("btcs", 1)]
    [InlineData("dirk2", 2)]
    [InlineData("rosenbrock", 4)]
    public void Implicit_methods_keep_their_order_with_a_mass_matrix_in_both_unknowns(string method, int order)
    {
        Model model = Changed(Potential, field => field with { Capacity = 0 });

        Assert.Equal(order, Orders.InTime(model, method, steps: 64, field: 0), 0.15);
        Assert.Equal(order, Orders.InTime(model, method, steps: 256, field: 1), 0.15);
    }

    // With u = sin(π x) sin(π y) f, the constraint gives p = u / λ for the grid's eigenvalue λ, and so f' = -f / λ.
    [Theory]
    [InlineData("auto")]
    [InlineData("bdf")]
    public void A_poisson_constraint_holds_at_the_end(string method)
    {
        Model model = Changed("""
            equations = ["u_t = -p", "p_t = laplace(p) + u"]
            parameters.eigenvalue = "8*144*sin(pi/24)^2"
            domain = { x = { from = 0, to = 1, cells = 12 }, y = { from = 0, to = 1, cells = 12 } }
            initial = { u = "sin(pi*x)*sin(pi*y)", p = "sin(pi*x)*sin(pi*y)/eigenvalue" }
            boundary.all = "p = 0"
            time.end = 20
            solver.tolerance = 1e-8
            """, field => field with { Capacity = 0 });

        Snapshot final = Orders.Final(model, method, steps: null);

        double eigenvalue = 8 * 144 * Math.Pow(Math.Sin(Math.PI / 24), 2);
        Assert.Equal(Math.Exp(-20 / eigenvalue), final.At("u", 0.5, 0.5), 1e-6);
        Assert.Equal(final.At("u", 0.5, 0.5), eigenvalue * final.At("p", 0.5, 0.5), 1e-9);
    }

    [Fact]
    public void Other_methods_refuse_a_constraint_by_name()
    {
        Model model = Changed(Potential, field => field with { Capacity = 0 });

        Assert.Contains("strang cannot take", Assert.Throws<ProblemException>(() => Orders.Final(model, "strang", null)).Cause);
    }

    private static Model Changed(string text, Func<FieldModel, FieldModel> changeSecond)
    {
        Model model = Problem.Parse(text).Model;
        return model with { Fields = [model.Fields[0], changeSecond(model.Fields[1])] };
    }
}
