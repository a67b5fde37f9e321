using static Adrift.Cli.Studies.Figures;

namespace Adrift.Cli.Studies;

internal sealed class StabilityCommand() : Command("stability", "", "Analyse a method's step on u_t + a u_x = nu u_xx + b u")
{
    // The JSON keeps one wave in so many, and the text one of the map's columns and rows in so many.
    private const int WaveStride = 8, ColumnStride = 2, RowStride = 8;

    private static readonly Option
        Method = new("--method", "NAME", "A scheme from `adrift methods`"),
        Courant = new("--courant", "C", "a dt/h, of either sign. Without this and --diffusion, the stable region is found"),
        Diffusion = new("--diffusion", "D", "nu dt/h^2"),
        Reaction = new("--reaction", "Z", "b dt (default: 0)"),
        Set = new("--set", "KEY=VALUE", "Set solver.theta, solver.advection or the like; may be repeated");

    public override Option[] Options => [Method, Courant, Diffusion, Reaction, Set, StudyFiles.Charts];

    public override string[] Examples =>
    [
        "adrift stability --method murio --courant 0.5 --diffusion 0.3",
        "adrift stability --method theta --set solver.theta=0.25 --diffusion 1 --out curve.png",
        "adrift stability --method ftcs --out region.png",
    ];

    public override ExitCode Run(Arguments arguments, Terminal terminal)
    {
        string method = arguments.Text(Method)
            ?? throw new ProblemException(null, "`adrift stability` needs --method.", $"For example: {Examples[0]}");
        double? c = arguments.Number(Courant);
        double? d = arguments.Number(Diffusion);
        double z = arguments.Number(Reaction) ?? 0;
        KeyValuePair<string, string>[] settings = Array.ConvertAll(arguments.All(Set), ParseSetting);
        using var charts = new StudyFiles(arguments, []);
        if (c is null && d is null)
        {
            StableRegion region = Study.StabilityMap(method, z, settings, terminal.Cancellation);
            charts.Draw(path => region.SavePlot(path));
            return terminal.Print(Text(region) + charts.Wrote, Document(region, charts.Paths));
        }
        Amplification amplification = Study.Stability(method, c ?? 0, d ?? 0, z, settings);
        charts.Draw(path => amplification.SavePlot(path));
        return terminal.Print(Text(amplification) + charts.Wrote, Document(amplification, charts.Paths));
    }

    private static KeyValuePair<string, string> ParseSetting(string setting)
    {
        if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, string value])
            throw Arguments.Invalid(Set, setting, "KEY=VALUE, such as solver.theta=0.25");
        return KeyValuePair.Create(key, value);
    }

    private static string Text(Amplification found)
    {
        string text = $"{found.Method} is {(found.IsStable ? "stable" : "unstable")} at c = {Wording.Number(found.Courant)}, "
            + $"d = {Wording.Number(found.Diffusion)}, z = {Wording.Number(found.Reaction)}.\n"
            + $"{found.Failure ?? WorstWave(found)}\n";
        if (found.Reaction > 0)
        {
            text += $"The equation itself grows by {Wording.Number(Math.Exp(found.Reaction))} in a step, "
                + $"and up to {Wording.Number(found.Bound)} counts as stable.\n";
        }
        return text;
    }

    private static string WorstWave(Amplification found)
    {
        // Enough digits to show a slow growth.
        int digits = found.IsStable ? 6 : (int)Math.Clamp(3 - Math.Log10(found.Largest / found.Bound - 1), 6, 16);
        string wave = found.WorstPhase == 0
            ? "a uniform field"
            : $"a wave of {Wording.Number(2 * Math.PI / found.WorstPhase, 4)} cells";
        return $"The largest amplification is {Wording.Number(found.Largest, digits)}, for {wave}.";
    }

    private static string Text(StableRegion region)
    {
        List<string[]> map = [["d"]];
        for (int j = region.Diffusion.Count - 1; j >= 0; j -= RowStride)
        {
            IEnumerable<bool> shown = Row(region, j).Where((_, i) => i % ColumnStride == 0);
            map.Add([Short(region.Diffusion[j]), string.Concat(shown.Select(stable => stable ? '#' : '.'))]);
        }
        const string LeftLabel = "c = 0";
        string rightLabel = $"c = {Short(region.Courant[^1])}";
        map.Add(["", LeftLabel + rightLabel.PadLeft(map[^1][1].Length - LeftLabel.Length)]);
        return $"Where {region.Method} is stable (#), at z = {Wording.Number(region.Reaction)}:\n\n{TextTable.Indented(map)}\n"
            + $"Without diffusion, {Limit("c", region.CourantLimit)}. Without advection, {Limit("d", region.DiffusionLimit)}.\n";
    }

    private static string Limit(string number, double limit)
    {
        if (limit == 0)
            return $"no {number} > 0 is stable";
        if (double.IsFinite(limit))
            return $"{number} <= {Wording.Number(limit)} is stable";
        return $"every {number} is stable, as far as 1000";
    }

    private static IEnumerable<bool> Row(StableRegion region, int j) => region.Courant.Select((_, i) => region.IsStable(i, j));

    private static IEnumerable<T> Thinned<T>(IEnumerable<T> waves) => waves.Where((_, wave) => wave % WaveStride == 0);

    private static Json Document(Amplification found, string[] files) => Json.Object(
        ("max_amplification", found.Largest), ("stable", found.IsStable), ("method", found.Method), ("courant", found.Courant),
        ("diffusion", found.Diffusion), ("reaction", found.Reaction), ("bound", found.Bound), ("worst_phase", found.WorstPhase),
        ("failure", (Json)found.Failure), ("phases", Numbers(Thinned(found.Phases))),
        ("roots", Json.List(found.Roots, root => Json.Object(
            ("real", Numbers(Thinned(root).Select(factor => factor.Real))),
            ("imaginary", Numbers(Thinned(root).Select(factor => factor.Imaginary)))))),
        ("files", Json.List(files)));

    private static Json Document(StableRegion region, string[] files) => Json.Object(
        ("method", region.Method), ("reaction", region.Reaction), ("courant_limit", region.CourantLimit),
        ("diffusion_limit", region.DiffusionLimit),
        ("region", Json.Object(
            ("courant", Numbers(region.Courant)), ("diffusion", Numbers(region.Diffusion)),
            ("stable", Json.List(Enumerable.Range(0, region.Diffusion.Count), j =>
                Numbers(Row(region, j).Select(stable => stable ? 1.0 : 0)))))),
        ("files", Json.List(files)));
}
