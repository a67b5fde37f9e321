using Adrift.Tests.Support;

namespace Adrift.Tests.Problems;

public class ConstraintExampleTests
{
    [Fact]
    public void All_that_leaks_into_the_aquifer_is_stored_pumped_or_gone()
    {
        const double Leaked = 1e-5 * 8 * 3.156e7;

        Solution solution = Solve(Example("aquifer").WithCells(50, 30));

        double Share(string name) => solution.Series(name).Final / Leaked;
        Assert.Equal(1, Share("captured") + Share("stored") + Share("escaped"), 1e-3);
        Assert.True(Share("captured") > Share("escaped"));
    }

    // Grahame's charge, and Boltzmann's excess of counter-ions at the electrode.
    [Fact]
    public void The_double_layer_comes_to_Gouy_and_Chapmans()
    {
        const double Faraday = 96485.33, Thermal = 8.314463 * 298.15 / Faraday, Permittivity = 78.4 * 8.854188e-12;

        Solution solution = Solve(Example("double-layer").With("time.end", 1e-4));

        double grahame = Math.Sqrt(8 * Permittivity * Faraday * Thermal) * Math.Sinh(0.075 / (2 * Thermal));
        Assert.Equal(1, solution.Series("charge").Final / grahame, 2e-4);
        Assert.Equal(1, solution.Final.At("n", 0) / Math.Exp(0.075 / Thermal), 1e-4);
    }

    // A Chebyshev solution gives 3.111.
    [Fact]
    public void The_porous_cavity_tends_to_its_Nusselt_number()
    {
        double Nusselt(int cells) => Solve(Example("porous-cavity").WithCells(cells)).Series("Nusselt").Final;

        Assert.Equal(3.111, (4 * Nusselt(64) - Nusselt(32)) / 3, 0.02);
    }

    private static Problem Example(string name) => Problem.Load(Repository.PathOf($"examples/{name}.toml"));

    private static Solution Solve(Problem problem) => Solver.Solve(problem, new() { Threads = 1 });
}
