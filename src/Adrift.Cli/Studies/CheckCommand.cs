using static Adrift.Cli.Studies.Figures;

namespace Adrift.Cli.Studies;

internal sealed class CheckCommand() : Command("check", "FILE", "Show how a problem is understood, and how it would be solved")
{
    // An explicit method gets through about this many steps before a stiff one has paid for itself.
    private const double Stiff = 1000, MildlyStiff = 100;

    public override Option[] Options => [ProblemOptions.Accuracy, .. ProblemOptions.All];

    public override string[] Examples => ["adrift check front.toml", "adrift check front.toml --cells 1024 --method rk --json"];

    public override ExitCode Run(Arguments arguments, Terminal terminal)
    {
        SolveOptions solving = ProblemOptions.Solving(arguments);
        CheckReport report = Study.Check(ProblemOptions.Load(arguments),
            new() { Threads = solving.Threads, AllowUnstable = solving.AllowUnstable });
        foreach (string warning in report.Warnings)
            terminal.Warn(warning);
        string equations = string.Concat(report.Fields.Select(Text).Concat(report.Scalars.Select(ScalarText)));
        equations += Section("tables", report.Tables.Select(table => new[] { table.ToString() }));
        equations += Section("observed", report.Observed.Select(seen => new[] { seen.Name, seen.Kind, seen.Formula }));
        equations += Section("integrated over time", report.Cumulatives.Select(call => new[] { call }));
        equations += Section("events", report.Events.Select(happening => new[] { Trigger(happening), Action(happening) }));
        return terminal.Print($"{Heading(report.Title)}{equations}\n{TextTable.Indented(Facts(report))}", Document(report));
    }

    private static string Text(FieldReport field)
    {
        IEnumerable<string[]> terms = field.Terms.Select(term => new[] { Signed(term.Formula), term.Kind });
        IEnumerable<string[]> conditions = field.Conditions.Select(side =>
            new[] { side.Side, side.Condition + (side.IsImplied ? " (implied)" : "") });
        IEnumerable<string[]> advection = field.Advection.Select(carried =>
            new[] { $"advection along {carried.Axis}", $"{carried.Stencil}; cell Péclet number {Short(carried.Peclet)}" });
        string zero = field.Terms.Count == 0 ? " 0" : "";
        string left = field.IsAlgebraic ? $"for {field.Name}, which has no rate: 0" : field.LeftSide;
        return $"\n{TextTable.Harmless(left)} ={zero}\n{TextTable.Indented(terms)}\n"
            + TextTable.Indented(conditions.Concat(advection));
    }

    private static string ScalarText(FieldReport scalar) =>
        Text(scalar) + TextTable.Indented([[scalar.Name, "a scalar: it depends on time alone"]]);

    private static string Section(string heading, IEnumerable<string[]> rows) =>
        rows.Any() ? $"\n{heading}\n{TextTable.Indented(rows)}" : "";

    private static string Trigger(EventReport happening)
    {
        const int MostListed = 4;
        IReadOnlyList<double> times = happening.Times;
        if (happening.Condition is { } condition)
            return $"when {condition}";
        return times.Count <= MostListed
            ? $"at t = {string.Join(", ", times.Select(time => Wording.Number(time)))}"
            : $"at {times.Count} times from {Wording.Number(times[0])} to {Wording.Number(times[^1])}";
    }

    private static string Action(EventReport happening)
    {
        List<string> actions = [.. happening.Values.Select(set => $"set {set.Unknown} = {set.Formula}")];
        if (happening.Stops)
            actions.Add("stop");
        return actions.Count == 0 ? "note the time" : string.Join("; ", actions);
    }

    private static string Signed(string formula) => formula is ['-', .. var rest] ? $"- {rest}" : $"+ {formula}";

    private static List<string[]> Facts(CheckReport report)
    {
        IReadOnlyList<GridAxis> axes = report.Coordinates.Axes;
        string nodes = string.Join(" x ", axes.Select(axis => axis.Count));
        string scales = string.Join(", ", report.TimeScales.Select(scale => $"{scale.Key} {Short(scale.Value)}"));
        bool advected = report.Fields.Any(field => field.Advection.Count > 0);
        string[][] grid = !report.HasDomain ? [["grid", "none: the problem has scalars alone"]] :
        [
            ["grid", $"{nodes} nodes along {Wording.List(axes.Select(axis => axis.Name))}, {GeometryOf(report)}"],
            ["Péclet number", advected ? $"{Short(report.Peclet)} at most, in a cell" : "0: nothing is advected"],
        ];
        string[][] accuracy = report.Accuracy is { } wanted ? [["accuracy", AccuracyText.Intent(wanted)]] : [];
        string[][] time =
        [
            ["time scales", scales == "" ? "none at the start" : scales],
            ["stiffness", StiffnessOf(report)],
            ["memory", MemoryOf(report.MemoryBytes)],
            ["step", StepOf(report)],
        ];
        string[][] timeless = [["time", "none: the state nearest the guess is sought"], ["memory", MemoryOf(report.MemoryBytes)]];
        return
        [
            .. accuracy,
            .. grid,
            .. ShapeFacts(report.Coordinates),
            .. report.IsStationary ? timeless : time,
            ["method", report.Method],
            .. report.Reasons.Select(reason => new[] { "", reason }),
        ];
    }

    private static string[][] ShapeFacts(Coordinates grid)
    {
        if (grid.Outline is not { } outline)
            return [];
        (string size, string edge) = (grid.Geometry == Geometry.Cartesian ? grid.Axes.Count : 3) switch
        {
            1 => ("a length", "a count of ends"),
            2 => ("an area", "a length"),
            _ => ("a volume", "an area"),
        };
        return
        [
            ["domain", $"{size} of {Wording.Number(outline.Volume)}, with {outline.NodesInside} of the nodes"],
            .. outline.Edges.Select(shape => new[] { "", $"the edge {shape.Name} has {edge} of {Wording.Number(shape.Area)}" }),
        ];
    }

    private static Json Document(Outline outline) => Json.Object(("volume", outline.Volume), ("nodes", outline.NodesInside),
        ("edges", Json.Object([.. outline.Edges.Select(edge => (edge.Name, (Json?)edge.Area))])));

    private static string MemoryOf(double bytes) => bytes < 1e9 ? $"{Short(bytes / 1e6)} MB" : $"{Short(bytes / 1e9)} GB";

    private static string StiffnessOf(CheckReport report)
    {
        if (report.Stiffness is not { } stiffness)
            return "a steady state lies beyond every time scale";
        string verdict = stiffness switch
        {
            > Stiff => "stiff",
            > MildlyStiff => "mildly stiff",
            _ => "not stiff",
        };
        return $"the run lasts {Short(stiffness)} times the shortest time scale: {verdict}";
    }

    private static string StepOf(CheckReport report)
    {
        string control = report.Step is { } step ? $"fixed at {Short(step)}" : "adaptive";
        string limit = report.StableStep switch
        {
            0 => "none is stable",
            double.PositiveInfinity => "no stability limit",
            _ => $"stable up to {Short(report.StableStep)}",
        };
        return $"{control}; {limit}";
    }

    private static string GeometryOf(CheckReport report) => report.Coordinates.Geometry.ToString().ToLowerInvariant();

    private static Json Document(CheckReport report) => Json.Object(
        ("status", "ok"), ("title", report.Title), ("geometry", GeometryOf(report)),
        ("nodes", report.HasDomain ? report.Coordinates.NodeCount : 0), ("stationary", report.IsStationary),
        ("shape", report.Coordinates.Outline is { } outline ? Document(outline) : null),
        ("fields", Json.Object([.. report.Fields.Select(field => (field.Name, (Json?)Document(field)))])),
        ("scalars", Json.Object([.. report.Scalars.Select(scalar => (scalar.Name, (Json?)Document(scalar)))])),
        ("cumulatives", Json.List(report.Cumulatives)),
        ("observed", Json.Object([.. report.Observed.Select(seen =>
            (seen.Name, (Json?)Json.Object(("kind", seen.Kind), ("formula", seen.Formula))))])),
        ("events", Json.List(report.Events, Document)),
        ("tables", Json.Object([.. report.Tables.Select(table => (table.Name, (Json?)Document(table)))])),
        ("accuracy", report.Accuracy is { } wanted ? Json.Object(("requested", wanted)) : null),
        ("peclet", report.Peclet),
        ("time_scales", Json.Object([.. report.TimeScales.Select(scale => (scale.Key, (Json?)scale.Value))])),
        ("stiffness", OrNull(report.Stiffness)), ("memory_bytes", report.MemoryBytes), ("method", report.Method),
        ("reasons", Json.List(report.Reasons)), ("step", OrNull(report.Step)), ("stable_step", report.StableStep),
        ("warnings", Json.List(report.Warnings)));

    private static Json Document(EventReport happening) => Json.Object(
        ("name", happening.Name), ("at", Json.List(happening.Times, time => time)), ("when", happening.Condition),
        ("set", Json.Object([.. happening.Values.Select(set => (set.Unknown, (Json?)set.Formula))])),
        ("stop", happening.Stops));

    private static Json Document(TableInfo table) => Json.Object(
        ("inputs", Json.List(table.Inputs, input => Json.Object(("name", input.Name), ("from", input.From), ("to", input.To),
            ("count", input.Count), ("values_at", input.HasCells ? "cells" : "points")))),
        ("interpolation", table.Interpolation == Interpolation.Nearest ? "nearest" : "linear"),
        ("min", table.Min), ("max", table.Max), ("gaps", table.Gaps));

    private static Json Document(FieldReport field) => Json.Object(
        ("left_side", field.LeftSide), ("algebraic", field.IsAlgebraic),
        ("terms", Json.List(field.Terms, term => Json.Object(("kind", term.Kind), ("formula", term.Formula)))),
        ("conditions", Json.List(field.Conditions, side =>
            Json.Object(("side", side.Side), ("condition", side.Condition), ("implied", side.IsImplied)))),
        ("advection", Json.List(field.Advection, carried =>
            Json.Object(("axis", carried.Axis), ("stencil", carried.Stencil), ("peclet", carried.Peclet)))));
}
