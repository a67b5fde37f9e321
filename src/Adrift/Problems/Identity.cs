using Adrift.Expressions;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>
/// A digest of what a model solves and how. It leaves out the title, the end, the outputs and the exact solution.
/// </summary>
internal sealed class Identity
{
    private Fingerprint digest = Fingerprint.Of("model");
    private bool asWritten;

    /// <summary>Equal for equal expressions, however they were written. It changes whenever the simplifier does.</summary>
    public static Fingerprint Of(Model model) => Of(model, new Identity());

    /// <summary>
    /// From the formulas' text, so that a later release knows a checkpoint's problem. Its recipe must never change.
    /// </summary>
    public static Fingerprint AsWritten(Model model, Entry root) =>
        Of(model, new Identity { asWritten = true, digest = TextOf(root) });

    private static Fingerprint TextOf(Entry entry)
    {
        Fingerprint text = Fingerprint.Of(entry.TypedName ?? entry.Name).With(Fingerprint.Of(entry.Text)).With(entry.Number);
        Fingerprint keys = default;
        foreach (Entry item in entry.Items)
        {
            if (entry.Kind == EntryKind.List)
                text = text.With(TextOf(item));
            else if (item.Key is not ("title" or "exact" or "time" or "solver.steps"))
                keys = Unordered(keys, TextOf(item));
        }
        return text.With(keys);
    }

    private static Fingerprint Unordered(Fingerprint a, Fingerprint b) => new(a.High + b.High, a.Low + b.Low);

    /// <summary>The contents of the tables and arrays in an expression, which its text does not show.</summary>
    private static Fingerprint DataOf(Expr expr)
    {
        var seen = new List<ExternalFunction>();
        Fingerprint data = default;
        foreach (ExternalCall call in Traversal.Nodes(Integral.WithIntegrands([expr])).OfType<ExternalCall>())
        {
            if (seen.Exists(other => other.Contents == call.Function.Contents))
                continue;
            seen.Add(call.Function);
            data = Unordered(data, call.Function.Contents);
        }
        return data;
    }

    private static Fingerprint Of(Model model, Identity identity)
    {
        identity.Add((int)model.Geometry, model.Axes.Count, model.Fields.Count, model.Events.Count, model.Time.Start);
        foreach (AxisModel axis in model.Axes)
            identity.Add(axis);
        foreach (ShapeModel shape in model.Shapes)
            identity.AddAll(shape.Inside);
        foreach (FieldModel field in model.Fields)
            identity.Add(field);
        foreach (EventModel happening in model.Events)
            identity.Add(happening);
        identity.Add(model.Solver, model.Time);
        if (model.Time.RunsBackward)
            identity.Add("backward");

        // A series must not go on with other data than it began with.
        foreach (Expr observed in model.Observed.SelectMany(quantity => quantity.Components))
        {
            if (DataOf(observed) is var data && data != default)
                identity.digest = identity.digest.With(data);
        }
        return identity.digest;
    }

    private void Add(AxisModel axis)
    {
        Add(axis.Name);
        Add(axis.Periodic ? 1 : 0, axis.Cluster?.At ?? 0, axis.Cluster?.Width ?? 0, axis.Cells.Count, axis.Breaks[^1]);
        for (int piece = 0; piece < axis.Cells.Count; piece++)
            Add(axis.Breaks[piece], axis.Cells[piece]);
        for (int i = 0; i < axis.Grading.Count; i++)
            Add(axis.Grading[i].At, axis.Grading[i].Width, axis.Grading[i].Share);
        for (int i = 0; i < axis.Interfaces.Count; i++)
            Add(axis.Interfaces[i]);
    }

    private void Add(FieldModel field)
    {
        Add(field.Name);
        AddAll(field.Capacity, field.Terms, field.Kinetics, field.Initial.Value);
        if (field.Conserved is { } form && !asWritten)
            digest = digest.With(form.Id);
        Add(field.Nonnegative ? 1 : 0, field.AbsoluteTolerance ?? -1);
        foreach (Condition? condition in field.Conditions)
            AddAll(condition is null ? -1 : (int)condition.Kind, condition?.Value);
        for (int i = ConditionList.BoxSides; i < field.Conditions.Count; i++)
            Add(field.Conditions[i]!.SideIndex);
    }

    private void Add(EventModel happening)
    {
        for (int i = 0; i < happening.Times.Count; i++)
            Add(happening.Times[i]);
        foreach (Formula? value in happening.Values)
            AddAll(value?.Value);
        if (happening.When is { } condition)
            AddAll(condition.Value, happening.Stops ? 1 : 0);
    }

    private void Add(SolverSettings solver, TimeModel time)
    {
        Add($"{solver.Method} {solver.Substeps?.Advection} {solver.Substeps?.Diffusion} {solver.Substeps?.Reaction}");
        AddAll(solver.Step?.Value);

        // With a count of steps the end decides the step. Single precision lets more steps reach a later end.
        Add(solver.Steps is { } steps ? (float)(((time.End ?? 0) - time.Start) / steps) : -1);
        Add(solver.Tolerance, solver.FirstStep ?? -1, solver.MaxStep ?? -1, solver.Theta ?? -1, solver.Stabilization ?? -1);
        Add(solver.Doubling ? 1 : 0, (int)solver.Advection, solver.BoundaryCorrection ? 1 : 0, (int)solver.LinearSolver);

        // A newer setting counts only where it is not the default, which leaves the digests of older checkpoints as they are.
        if (solver.IsSpectral)
            Add("spectral");
        if (solver.SpaceOrder != 2)
            Add(solver.SpaceOrder);
    }

    private void Add(string text) => digest = digest.With(Fingerprint.Of(text));

    private void Add(params ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
            digest = digest.With(number);
    }

    private void AddAll(params ReadOnlySpan<Expr?> expressions)
    {
        foreach (Expr? expr in expressions)
            digest = digest.With(expr is null ? default : asWritten ? DataOf(expr) : expr.Id);
    }
}
