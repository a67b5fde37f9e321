using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Systems;
using static Adrift.Messages.Wording;

namespace Adrift.Stepping;

/// <summary>Reasons to doubt an answer, each given once, for the first output at which it held.</summary>
internal sealed class Warnings
{
    // Parts of a field's range: the change across one cell that is too steep, and the ripple that shows in a plot.
    private const double Steep = 0.4, Visible = 2e-3;

    // Noise is this many times the error allowed, at a tolerance no looser than this.
    private const double NoiseMargin = 10, LoosestTolerance = 1e-3;

    // The growth from which a field may be running away, and the cell Péclet number above which central differences ripple.
    private const double RunawayGrowth = 100, MonotonePeclet = 2;
    private readonly List<string> subjects = [], sentences = [];

    /// <param name="ofProblem">The doubts that reading the problem has raised.</param>
    public Warnings(IReadOnlyList<string> ofProblem)
    {
        for (int i = 0; i < ofProblem.Count; i++)
            Add(subject: ofProblem[i], ofProblem[i]);
    }

    public string[] All => [.. sentences];

    /// <summary>Adds a sentence, unless there is one that differs only in its numbers.</summary>
    public void Add(string sentence)
    {
        var words = new System.Text.StringBuilder();
        foreach (char letter in sentence)
        {
            // The e is that of an exponent.
            if (char.IsLetter(letter) && letter != 'e')
                words.Append(letter);
        }
        Add(words.ToString(), sentence);
    }

    /// <summary>Looks over the solution after a step of about k.</summary>
    public void Judge(Run run, double k, IReadOnlyList<FieldStatistics> fields)
    {
        for (int field = 0; field < fields.Count; field++)
        {
            JudgeSign(run, field, fields[field]);
            if (!run.System.Model.Time.IsStationary)
                JudgeGrowth(run, field, k, fields[field].Name);
            if (run.System.Model.Fields[field].Terms.Has(Dependence.Derivative))
                JudgeShape(run, field, fields[field]);
        }
        foreach (string sentence in run.Scheme.Warnings(run.Clock.Time, k, run.System.Solution))
            Add(sentence);
    }

    public void Persist(IArchive archive)
    {
        archive.Keep("subjects", subjects);
        archive.Keep("sentences", sentences);
    }

    /// <summary>What the tolerance lets through is noise, and not a fault of the grid.</summary>
    public static double Noise(SemiDiscreteSystem system, int field)
    {
        FieldScales scales = system.Scales;
        double relative = Math.Min(system.Settings.Tolerance, LoosestTolerance) * scales.Variations[field].Span;
        double absolute = system.Model.Fields[field].AbsoluteTolerance ?? 0;
        return NoiseMargin * Math.Max(Math.Max(relative, absolute), scales.Rounding(scales.Peaks[field]));
    }

    private static string When(Run run, int field, Offset node) => run.System.Model.Time.IsStationary
        ? run.System.PlaceOf(field, node) is { } place ? $"near {place}" : "in the solution"
        : $"at t = {run.Text(run.Clock.Time)}{run.System.PlaceAfter(", near ", field, node)}";

    private void Add(string subject, string sentence)
    {
        if (subjects.Contains(subject))
            return;
        subjects.Add(subject);
        sentences.Add(sentence);
    }

    private void JudgeSign(Run run, int index, FieldStatistics field)
    {
        string subject = "negative " + field.Name;
        if (!run.System.Model.Fields[index].Nonnegative || field.Min >= -Noise(run.System, index) || subjects.Contains(subject))
            return;
        Offset node = run.System.Inspector.NodeOfLowest(run.Values, index);
        string remedy = run.System.Model.IsScalar(index)
            ? "Check that its sinks vanish with it."
            : "Refine the grid, use a limited solver.advection such as koren, or check that its sinks vanish with it.";
        Add(subject, $"{field.Name} is negative, down to {Number(field.Min, 3)}, {When(run, index, node)}. {remedy}");
    }

    // The steps' errors shift a runaway in time by about the tolerance, which is then enough to change it entirely.
    private void JudgeGrowth(Run run, int index, double k, string name)
    {
        SemiDiscreteSystem system = run.System;
        double shift = system.Settings.Tolerance * run.Elapsed;
        if (run.Forcing is not null || run.Growth.Of(index) < RunawayGrowth || k > shift || system.Settings.IsFixedStep)
            return;
        if (shift * run.Slopes(run.Clock.Time)[index].Magnitude > run.Growth.Size(index))
        {
            Offset node = system.Inspector.NodeOfLargest(run.Next, index);
            Add("runaway " + name, $"{name} is blowing up or igniting {When(run, index, node)}, so fast that its value there "
                + "means little. Compare with a tighter tolerance.");
        }
    }

    // Without diffusion a jump in the initial values stays one, and no grid would resolve it.
    private static bool CarriesStatedJump(Equation equation) =>
        equation.Order == 1 && equation.Stated.Initial.Value.Has(Dependence.JumpInSpace);

    // A field is steepest at a point source, and in 2D and 3D without bound, on any grid.
    private static bool HasPointSource(Equation equation) => Traversal
        .Nodes([equation.Stated.Terms, .. equation.Stated.Conditions.Select(condition => condition?.Value ?? Expr.Zero)])
        .Exists(PointMass.Is);

    private void JudgeShape(Run run, int index, FieldStatistics field)
    {
        SemiDiscreteSystem system = run.System;
        double range = field.Max - field.Min, noise = Noise(system, index);
        if (!(range > noise))
            return;
        (Feature jump, Feature ripple) = system.Inspector.Roughness(run.Values, index);
        Equation equation = system.Equations[index];
        if (jump.Size > Math.Max(Steep * range, noise) && !CarriesStatedJump(equation) && !HasPointSource(equation))
        {
            Add("front " + field.Name, $"{field.Name} has a front that the grid does not resolve: "
                + $"{Number(100 * jump.Size / range, 3)}% of its range lies across one cell {When(run, index, jump.Node)}. "
                + "Unless it is a true shock, use more cells, or cluster them there.");
        }
        if (ripple.Size <= Math.Max(Visible * range, noise) || subjects.Contains("ripple " + field.Name) || !IsCentral(system))
            return;
        double peclet = system.Rates(run.Clock.Time, system.Solution).Peclet;
        if (peclet > MonotonePeclet)
        {
            Add("ripple " + field.Name, $"{field.Name} oscillates from node to node {When(run, index, ripple.Node)}, and the "
                + $"cell Péclet number is {(double.IsFinite(peclet) ? Number(peclet, 3) : "infinite")}, above 2. "
                + "Use more cells, or a limited solver.advection such as koren.");
        }
    }

    // Dispersion makes ripples of its own, and a limiter makes none.
    private static bool IsCentral(SemiDiscreteSystem system) => system.Structure.Order <= 2
        && (system.Settings.Method != "auto" || system.Settings.Advection is Stencil.Central or Stencil.Upwind3);
}
