using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Solving;

/// <summary>Checks that all ranks have the settings that decide what they send, before a message goes astray.</summary>
internal static class Agreement
{
    /// <exception cref="ProblemException">Some setting differs. Every rank throws the same.</exception>
    public static void Require(Ranks ranks, Problem? problem, SolveOptions options)
    {
        List<Setting> settings = problem is null ? [] : [.. OfProblem(problem.Model), .. OfSolver(problem.Model.Solver)];
        settings.Add(new("--resume", Digest(options.Resume).With(Digest(options.StartIfNoCheckpoint))));
        settings.Add(new("--allow-unstable", Digest(options.AllowUnstable)));
        settings.Add(new("whether a checkpoint is kept", Digest(options.CheckpointPath is not null)));

        // The identity also covers any key that has no line of its own here.
        settings.Add(new("the problem", problem?.Identity ?? default));

        int[] own = [.. settings.Select(setting => (int)setting.Digest.High)];
        int[] first = [.. own];
        ranks.Broadcast(first);
        var lastToDiffer = new double[own.Length];
        for (int i = 0; i < own.Length; i++)
            lastToDiffer[i] = own[i] == first[i] ? 0 : ranks.Rank;
        ranks.Reduce(lastToDiffer);

        int rank = (int)lastToDiffer.Max();
        if (rank == 0)
            return;
        List<string> names = [.. settings.Where((_, i) => lastToDiffer[i] == rank).Select(setting => setting.Name)];
        if (names.Count > 1)
            names.Remove(settings[^1].Name);
        throw new ProblemException(null,
            $"The ranks have been given different problems or options: ranks 0 and {rank} differ in {Wording.List(names)}.",
            "Let every machine read the same problem file and tables, with the same options.");
    }

    private static Setting[] OfProblem(Model model) =>
    [
        new("the equations or their parameters", Digest(model.Fields.Select(OfEquation))),
        new("[domain]", Digest(model.Axes.Select(OfAxis)).With((int)model.Geometry)),
        new("domain.shape", Digest(model.Shapes.Select(shape => shape.Inside.Id))),
        new("[initial]", Digest(model.Fields.Select(field => Digest(field.Initial)))),
        new("[exact]", Digest(model.Fields.Select(field => Digest(field.Exact)))),
        new("[boundary]", Digest(model.Fields.SelectMany(field => field.Conditions).Select(OfCondition))),
        new("[[interfaces]]", Digest(model.Interfaces.Select(plane => Digest(plane.Place).With(plane.Axis)))),
        new("[[events]]", Digest(model.Events.Select(OfEvent))),
        new("[observe]", new Reported(model).Digest()),
        new("time.samples", Digest(model.Time.Samples ?? [])),
        new("time.start", Digest(model.Time.Start)),
        new("time.end", Digest(model.Time.End)),
        new("time.outputs", Digest(model.Time.Outputs)),
        new("solver.nonnegative", Digest(model.Fields.Select(field => Digest(field.Nonnegative)))),
        new("solver.absolute_tolerance", Digest(model.Fields.Select(field => Digest(field.AbsoluteTolerance)))),
    ];

    private static Setting[] OfSolver(SolverSettings solver) =>
    [
        new("solver.method", Fingerprint.Of(solver.Method)),
        new("solver.tolerance", Digest(solver.Tolerance)),
        new("solver.accuracy", Digest(solver.Accuracy)),
        new("solver.step", Digest(solver.Step)),
        new("solver.steps", Digest(solver.Steps)),
        new("solver.first_step", Digest(solver.FirstStep)),
        new("solver.max_step", Digest(solver.MaxStep)),
        new("solver.control", Digest(solver.Doubling)),
        new("solver.advection", Digest((int)solver.Advection)),
        new("solver.space_order", Digest(solver.IsSpectral ? 0 : solver.SpaceOrder)),
        new("solver.boundary_correction", Digest(solver.BoundaryCorrection)),
        new("solver.theta", Digest(solver.Theta)),
        new("solver.stabilization", Digest(solver.Stabilization)),
        new("solver.linear_solver", Digest((int)solver.LinearSolver)),
        new("solver.substeps", Fingerprint.Of($"{solver.Substeps}")),
    ];

    private static Fingerprint OfEquation(FieldModel field) =>
        Fingerprint.Of(field.Name).With(field.Capacity.Id).With(field.Terms.Id).With(field.Kinetics.Id)
            .With(field.Conserved?.Id ?? default);

    private static Fingerprint OfAxis(AxisModel axis) => Fingerprint.Of(axis.Name)
        .With(Digest(axis.Breaks))
        .With(Digest(axis.Cells.Select(cells => Digest(cells))))
        .With(Digest(axis.Periodic))
        .With(Digest(axis.Cluster?.At))
        .With(Digest(axis.Cluster?.Width));

    private static Fingerprint OfEvent(EventModel jump) =>
        Digest(jump.Values.Select(Digest)).With(Digest(jump.Times)).With(Digest(jump.When)).With(Digest(jump.Stops));

    private static Fingerprint OfCondition(Condition? condition) =>
        condition?.Value.Id.With((int)condition.Kind).With(condition.SideIndex) ?? default;

    private static Fingerprint Digest(Formula? formula) => formula?.Value.Id ?? default;

    private static Fingerprint Digest(bool flag) => Digest(flag ? 1 : 0);

    private static Fingerprint Digest(double? number) => number is { } given ? default(Fingerprint).With(given) : default;

    private static Fingerprint Digest(IEnumerable<double> numbers) => Digest(numbers.Select(number => Digest(number)));

    private static Fingerprint Digest(IEnumerable<Fingerprint> parts) =>
        parts.Aggregate(default(Fingerprint), (all, part) => all.With(part));

    private sealed record Setting(string Name, Fingerprint Digest);
}
