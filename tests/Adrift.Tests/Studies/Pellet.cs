namespace Adrift.Tests.Studies;

/// <summary>Small problems with closed forms, for the studies.</summary>
internal static class Pellet
{
    public const string Text = """
        equations = "c_t = D*laplace(c) - k*c"
        parameters = { D = 1, k = 4, R = 1 }
        domain.geometry = "spherical"
        domain.r = { from = 0, to = "R", cells = 200 }
        initial.c = 0
        boundary.r_max = "c = 1"
        time.end = "steady"
        observe.effectiveness = "average(c)"
        """;

    /// <summary>y = A exp(-k t) + b.</summary>
    public const string Decay = """
        equations = "y_t = -k*(y - b)"
        scalars = ["y"]
        parameters = { A = 2, k = 0.5, b = 0, idle = 1 }
        initial.y = "A + b"
        time.end = 4
        """;

    public static Problem Problem { get; } = Problem.Parse(Text);

    /// <summary>Thiele's effectiveness of a sphere.</summary>
    public static double Effectiveness(double modulus) => 3 * (modulus / Math.Tanh(modulus) - 1) / (modulus * modulus);
}
