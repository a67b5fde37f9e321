using Adrift.Messages;
using Adrift.Problems;
using static Adrift.Formats.TomlString;

namespace Adrift;

/// <summary>
/// States a problem in code. It writes a problem file, with names for the arrays and delegates that a file cannot hold, so
/// formulas read as they do in a file and <see cref="Build"/> makes the same checks. Every method returns the builder.
/// </summary>
/// <remarks>
/// Arrays are copied, and hold a value for each node with the first axis fastest. Delegates are called from several threads
/// and at any arguments, one point at a time, so they must be pure, and are slower than formulas.
/// </remarks>
/// <example><code>
/// Problem rod = new ProblemBuilder("u_t = D*u_xx").Parameter("D", 0.1).Axis("x", 0, 1, cells: 200)
///     .Initial("u", x => Math.Sin(Math.PI * x)).Boundary("all", "u = 0").Until(1).Build();
/// </code></example>
public sealed partial class ProblemBuilder
{
    private readonly Draft draft = new();
    private readonly OrderedDictionary<string, AxisModel> axes = [];
    private readonly List<KeyValuePair<string, string>> overrides = [];

    /// <summary>Starts from the equations, one for each field.</summary>
    /// <param name="equations">As on paper, such as <c>u_t + v*u_x = D*u_xx</c>.</param>
    public ProblemBuilder(params IEnumerable<string> equations)
    {
        foreach (string equation in equations)
            draft.Append("", "equations", Encode(equation));
    }

    /// <summary>Names the problem, for results and pictures.</summary>
    public ProblemBuilder Title(string title) => Write("", "title", Encode(title));

    /// <summary>Adds a mass-action reaction such as <c>a + 2 b &lt;-&gt; c</c>, with formulas for its rate constants.</summary>
    public ProblemBuilder Reaction(string equation, string rate, string? reverse = null) =>
        Append("", "reactions", reverse is null
            ? $"{{ equation = {Encode(equation)}, rate = {Encode(rate)} }}"
            : $"{{ equation = {Encode(equation)}, rate = {Encode(rate)}, reverse = {Encode(reverse)} }}");

    /// <summary>Defines a number.</summary>
    public ProblemBuilder Parameter(string name, double value) => Define(name, Draft.Number(value));

    /// <summary>Defines a formula in t, the coordinates, the fields and other parameters.</summary>
    public ProblemBuilder Parameter(string name, string formula) => Define(name, Encode(formula));

    /// <summary>Sets the geometry. A curved one's first axis is its radius, and a cylinder may also have a length.</summary>
    public ProblemBuilder Geometry(Geometry geometry) =>
        Write("domain", "geometry", Encode(geometry.ToString().ToLowerInvariant()));

    /// <summary>
    /// Adds an axis of equal cells, such as x or r. It has one more node than cells, unless it is periodic.
    /// </summary>
    public ProblemBuilder Axis(string name, double from, double to, int cells, bool periodic = false) => Axis(
        new AxisModel(name, [from, to], [cells], periodic),
        $"from = {Draft.Number(from)}, to = {Draft.Number(to)}, cells = {Draft.Number(cells)}"
        + (periodic ? ", periodic = true" : ""));

    /// <summary>Adds an axis of uniform pieces, with a node on each break.</summary>
    public ProblemBuilder Axis(string name, IReadOnlyList<double> breaks, IReadOnlyList<int> cells) => Axis(
        new AxisModel(name, [.. breaks], [.. cells]),
        $"breaks = {Draft.List(breaks)}, cells = {Draft.List(cells.Select(count => (double)count))}");

    /// <summary>Adds an axis with these nodes.</summary>
    public ProblemBuilder Axis(string name, IReadOnlyList<double> nodes) =>
        Axis(new AxisModel(name, [.. nodes], [.. nodes.Skip(1).Select(_ => 1)]), $"nodes = {Draft.List(nodes)}");

    /// <summary>Starts a field at one value.</summary>
    public ProblemBuilder Initial(string field, double value) => Start(field, Draft.Number(value));

    /// <summary>Starts a field from a formula.</summary>
    public ProblemBuilder Initial(string field, string formula) => Start(field, Encode(formula));

    /// <summary>
    /// Adds conditions, such as <c>u = 0</c> or <c>flux(u) = 0</c>, to a side such as <c>x_min</c>, to a shape's edge, or to
    /// <c>all</c>. Of pieces such as <c>u = 0 where t &lt; 1</c>, the first that applies holds.
    /// </summary>
    public ProblemBuilder Boundary(string side, params IEnumerable<string> conditions)
    {
        foreach (string condition in conditions)
            Append("boundary", side, Encode(condition));
        return this;
    }

    /// <summary>At each of the times, gives a field the value of a formula in the old fields.</summary>
    public ProblemBuilder Event(string field, string formula, params IEnumerable<double> times) =>
        Append("", "events", $"{{ at = {Draft.List(times)}, set = {{ {Draft.Key(field)} = {Encode(formula)} }} }}");

    /// <summary>Sets the end, and saves the result at equal intervals.</summary>
    public ProblemBuilder Until(double end, int outputs = 10) =>
        Write("time", "end", Draft.Number(end)).Write("time", "outputs", Draft.Number(outputs));

    /// <summary>Sets the end, and saves the result at the start, at these times and at the end.</summary>
    public ProblemBuilder Until(double end, IEnumerable<double> outputs) =>
        Write("time", "end", Draft.Number(end)).Write("time", "outputs", Draft.List(outputs));

    /// <summary>Marches until nothing changes.</summary>
    public ProblemBuilder UntilSteady() => Write("time", "end", "\"steady\"").Write("time", "outputs", null);

    /// <summary>Gives a field's exact solution, so that errors are reported.</summary>
    public ProblemBuilder Exact(string field, string formula) => Write("exact", field, Encode(formula));

    /// <summary>Sets any other key, such as <c>solver.method</c>, as <see cref="Problem.With(string, string)"/> does.</summary>
    public ProblemBuilder Set(string key, string value)
    {
        overrides.Add(new(key, value));
        return this;
    }

    /// <summary>Sets any other key, such as <c>solver.tolerance</c> or <c>time.start</c>, to a number.</summary>
    public ProblemBuilder Set(string key, double value) => Set(key, Draft.Number(value));

    /// <summary>Checks the problem. The builder may be changed and built again.</summary>
    /// <exception cref="ProblemException">It is not valid. The place is a line of <see cref="ToString"/>.</exception>
    public Problem Build()
    {
        AxisModel[] grid = Array.ConvertAll(AxisNames.Ordered([.. axes.Keys]), name => axes[name]);
        Supplied[] values = [.. supplied.Values.Select(make => make(grid))];
        ProblemSource source = ProblemSource.FromText(ToString(), ProblemSource.InCode, null, values);
        return Problem.Read(source with { Start = start }, overrides);
    }

    /// <summary>The problem file so far.</summary>
    public override string ToString() => supplied.Count == 0
        ? draft.ToString()
        : $"{draft}\n# Given in code: {Wording.List(supplied.Keys.Select(name => Spelling.Quote(name)))}.\n";

    private ProblemBuilder Axis(AxisModel axis, string keys)
    {
        axes[axis.Name] = axis;
        return Write("domain", axis.Name, $"{{ {keys} }}");
    }

    private ProblemBuilder Define(string name, string value)
    {
        supplied.Remove(name);
        return Write("parameters", name, value);
    }

    private ProblemBuilder Start(string field, string value)
    {
        supplied.Remove(StartOf(field));
        return Write("initial", field, value);
    }

    private ProblemBuilder Write(string heading, string key, string? value)
    {
        draft.Set(heading, key, value);
        return this;
    }

    private ProblemBuilder Append(string heading, string key, string item)
    {
        draft.Append(heading, key, item);
        return this;
    }
}
