using static System.FormattableString;

namespace Adrift.Tests.Accuracy;

/// <summary>
/// A seeded problem on a round shape at any offset. Its solution w is a product of waves, so that laplace(w) = -k2*w, and its
/// sources and conditions are made to fit.
/// </summary>
internal sealed record ShapedProblem(string Kind, string Text, double Accuracy, int Cells)
{
    private static readonly string[] Shapes = ["disc", "annulus", "torus", "hole", "ball"];
    private static readonly string[] Conditions = ["value", "Robin", "flux"];
    private static readonly string[] Courses = ["stationary", "in time", "stationary", "constrained"];

    public static ShapedProblem Of(int seed)
    {
        var random = new Random(seed);
        string shape = Shapes[seed % Shapes.Length];
        string condition = Conditions[seed % Conditions.Length];
        string course = Courses[seed % Courses.Length];
        string[] axes = shape switch { "torus" => ["r", "z"], "ball" => ["x", "y", "z"], _ => ["x", "y"] };
        double Between(double low, double high) => Math.Round(double.Lerp(low, high, random.NextDouble()), 4);

        var lines = new List<string> { Equations(course) };
        if (shape == "torus")
            lines.Add("domain.geometry = 'cylindrical'");
        double[] waves = Array.ConvertAll(axes, _ => Between(0.5, 2.5));
        double[] phases = Array.ConvertAll(axes, _ => Between(0, 3));
        string[] offsets = Array.ConvertAll(axes, axis => Invariant($"({axis} - {Between(-0.1, 0.1) + (axis == "r" ? 1 : 0)})"));
        string Factor(int axis, bool isSlope) => (axes[axis], isSlope) switch
        {
            ("r", false) => Invariant($"besselj(0, {waves[axis]}*r)"),
            ("r", true) => Invariant($"(-{waves[axis]}*besselj(1, {waves[axis]}*r))"),
            (_, false) => Invariant($"sin({waves[axis]}*{axes[axis]} + {phases[axis]})"),
            _ => Invariant($"{waves[axis]}*cos({waves[axis]}*{axes[axis]} + {phases[axis]})"),
        };
        string Product(int sloped) => (course == "stationary" ? "" : "exp(-t)*")
            + string.Join('*', axes.Select((_, axis) => Factor(axis, axis == sloped)));
        lines.Add($"parameters.w = '{Product(-1)}'");
        lines.Add(Invariant($"parameters.k2 = {waves.Sum(wave => wave * wave)}"));
        lines.Add($"parameters.rho = 'sqrt({string.Join(" + ", offsets.Select(offset => $"{offset}^2"))})'");
        lines.Add($"parameters.slope = '({string.Join(" + ", offsets.Select((offset, i) => $"{offset}*{Product(i)}"))})/rho'");
        lines.AddRange(axes.Select(axis => $"domain.{axis} = {{ {(axis == "r" ? "from = 0, to = 2" : "from = -1, to = 1")} }}"));
        if (shape != "hole")
            AddEdge("rim", Invariant($"rho < {Between(0.6, 0.88)}"), "slope");
        else
            lines.Add(course == "constrained" ? "boundary.all = ['u = w', 'v = w']" : "boundary.all = 'u = w'");
        if (shape is "annulus" or "hole")
            AddEdge("pin", Invariant($"rho > {Between(0.12, 0.4)}"), "(-slope)");
        lines.Add("exact.u = 'w'");
        if (course != "stationary")
            lines.AddRange(["initial.u = 'w'", "time = { end = 0.2, outputs = 1 }"]);

        double digits = Between(2, shape == "ball" ? 3 : course == "stationary" ? 5 : 4);
        int cells = shape == "ball" ? random.Next(20, 40) : random.Next(30, 130);
        return new($"{shape}, {condition}, {course}", string.Join('\n', lines), Math.Pow(10, -Math.Round(2 * digits) / 2), cells);

        void AddEdge(string name, string inside, string outward)
        {
            string law = condition switch
            {
                "value" => "u = w",
                "Robin" => $"u_n = {outward} + 3*(w - u)",
                _ => $"flux(u) = -{outward}",
            };
            lines.Add($"domain.shape.{name} = '{inside}'");
            lines.Add($"boundary.{name} = ['{law}'{(course == "constrained" ? ", 'v = w'" : "")}]");
        }
    }

    /// <summary>The largest error of u at the end, over its range.</summary>
    public static double ErrorOf(Solution solution)
    {
        double[] values = [.. solution.Snapshots.SelectMany(output => output["u"].ToArray()).Where(double.IsFinite)];
        return solution.Summary.Fields[0].ErrorMax.Value / (values.Max() - values.Min());
    }

    private static string Equations(string course) => course switch
    {
        "stationary" => "equations = 'laplace(u) - u = -(k2 + 1)*w'",
        "in time" => "equations = 'u_t = laplace(u) + (k2 - 1)*w'",
        _ => "equations = ['u_t = laplace(u) - v + k2*w', 'laplace(v) = -k2*u']",
    };
}
