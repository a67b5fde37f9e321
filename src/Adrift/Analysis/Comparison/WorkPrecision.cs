using System.Diagnostics;
using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Schemes;

namespace Adrift.Analysis;

/// <summary>
/// Measures a work-precision diagram: times each method at a series of tolerances, or of steps if the problem fixes its step.
/// </summary>
internal sealed class WorkPrecision(Model model, int levels, TrialRunner runner)
{
    public const int MostLevels = 12;

    // A short run is repeated, and its best time kept, until this many seconds have gone into it.
    private const double RepeatSeconds = 0.3;
    private const int MostRepeats = 5;

    private double Span => model.Time.End!.Value - model.Time.Start;

    private int[] Fields => Trial.UnknownsOf(model);

    public MethodComparison Run(string[] methods)
    {
        Check(methods);
        Model plain = model with { Solver = model.Solver with { Method = "auto", Doubling = false } };
        double tolerance = model.Solver.IsFixedStep ? 1e-11 : Math.Clamp(Tolerance(levels - 1) / 1000, 1e-12, 1e-8);
        Model tight = plain.WithTolerance(tolerance);
        Trial rough = runner.RunVariant(plain.WithTolerance(10 * tight.Solver.Tolerance), "the reference run");

        // Where outputs or stability set the steps, a tighter tolerance alone would give the same run again.
        tight = tight with { Solver = tight.Solver with { MaxStep = rough.LargestStep / 2 } };
        Trial reference = runner.RunVariant(tight, "the reference run");
        double floor = Fields.Max(field => rough.DistanceTo(reference, field).L2);
        ComparisonRun[] runs = [.. methods.SelectMany(method => RunsOf(method, reference))];
        return new MethodComparison(model.Title, reference.Summary)
        {
            ReferenceTolerance = tight.Solver.Tolerance,
            ReferenceError = floor,
            Runs = runs,
            Notes = [.. Notes(methods, runs, floor)],
        };
    }

    private void Check(string[] methods)
    {
        if (methods.Length == 0)
            throw new ProblemException(null, "There are no methods to compare.", "Name some, such as rkc and rosenbrock.");
        foreach (string method in methods.Where(method => method != "auto"))
            Catalogue.Find(method, null);
        if (model.Time.End is null)
        {
            throw new ProblemException(model.PlaceOf("time.end"),
                "Every method reaches the same steady state, so there is no error to compare.",
                "Give time.end a number.");
        }
    }

    private IEnumerable<string> Notes(string[] methods, ComparisonRun[] runs, double floor)
    {
        if (runs.Any(run => run.Error < floor))
            yield return $"Errors below {Wording.Number(floor, 2)} are within the reference's own.";
        string[] apart = [.. methods.Where(HasAnotherStencil)];
        if (apart.Length > 0 && Fields.Any(IsAdvected))
        {
            yield return $"With {Wording.List(apart)}, advection has the method's own stencil. "
                + "Where that differs from the reference's, the error levels off at the difference.";
        }
    }

    private bool HasAnotherStencil(string method) =>
        MethodFacts.Named(method)?.OwnAdvection is { } own && own != model.Solver.Advection;

    private bool IsAdvected(int field) => new Equation(model, field).Terms.Exists(term => term.IsUpwinded);

    // Decades, with the problem's own tolerance in the middle.
    private double Tolerance(int level) =>
        Math.Min(0.1, model.Solver.Tolerance * Math.Pow(10, (levels - 1) / 2)) / Math.Pow(10, level);

    private IEnumerable<ComparisonRun> RunsOf(string method, Trial reference)
    {
        Model named = model.WithMethod(method);
        (double? step, string? refusal) = FirstStep(named);
        if (refusal is not null)
        {
            yield return new ComparisonRun(method, null, null) { Failure = refusal };
            yield break;
        }
        for (int level = 0; level < levels; level++)
        {
            double? k = step / (1 << level);
            Model variant = k is null ? named.WithTolerance(Tolerance(level)) : named.WithStep(k.Value);
            var planned = new ComparisonRun(method, k is null ? variant.Solver.Tolerance : null, k);
            (ComparisonRun run, bool last) = Measure(planned, variant, reference);
            yield return run;
            if (last)
                yield break;
        }
    }

    // The step is null where the method is to choose its own.
    private (double? Step, string? Refusal) FirstStep(Model named)
    {
        try
        {
            MethodFacts facts = MethodFacts.Of(named);
            double? given = model.Solver.Step is { } formula
                ? Evaluator.Evaluate(formula.Value, _ => new Grid(model.Axes, model.Geometry).SmallestSpacing)
                : Span / model.Solver.Steps;
            if (given is null && !facts.NeedsFixedStep)
                return (null, null);

            // A step that divides the outputs' interval is not shortened, so that each level really halves it.
            double wanted = given ?? Math.Min(Span / 20, facts.StableStep > 0 ? facts.StableStep : Span);
            double interval = model.Time.Outputs[0] - model.Time.Start;
            bool even = Math.Abs(interval * model.Time.Outputs.Count - Span) <= 1e-9 * Span;
            return (even ? interval / Math.Ceiling(interval / wanted * (1 - 1e-12)) : wanted, null);
        }
        catch (ProblemException error)
        {
            return (null, $"Refused: {error.Cause}");
        }
    }

    private (ComparisonRun Run, bool IsLast) Measure(ComparisonRun run, Model variant, Trial reference)
    {
        try
        {
            Trial trial = Timed(variant);
            FieldError[] errors = [.. Fields.Select(field => trial.DistanceTo(reference, field))];
            return (run with { Summary = trial.Summary, Fields = errors }, false);
        }
        catch (ProblemException error)
        {
            // Of all refusals, only that of a step that is too long is mended by the next level.
            bool isLast = run.Step is null || MethodFacts.Of(variant).StableStep == 0;
            return (run with { Failure = $"Refused: {error.Cause}" }, isLast);
        }
        catch (SolveException error)
        {
            return (run with { Failure = $"Failed at t = {model.Time.Text(error.Time)}: {error.Cause}" }, false);
        }
        catch (TimeoutException)
        {
            return (run with { Failure = $"Cut off after {Wording.Number(runner.Options.TimeLimit.TotalSeconds)} s." }, true);
        }
    }

    // Kernels are compiled when first used, and then kept. A run that compiled any is therefore made again.
    private Trial Timed(Model variant)
    {
        Trial? best = null;
        long began = Stopwatch.GetTimestamp();
        for (int repeat = 0; repeat < MostRepeats; repeat++)
        {
            int compiled = Routine.Compilations;
            long start = Stopwatch.GetTimestamp();
            Trial trial = runner.Run(variant, _ =>
            {
                if (Stopwatch.GetElapsedTime(start) > runner.Options.TimeLimit)
                    throw new TimeoutException();
            });
            if (best is null || trial.Summary.SolveDuration <= best.Summary.SolveDuration)
                best = trial;
            if (Routine.Compilations == compiled && Stopwatch.GetElapsedTime(began).TotalSeconds > RepeatSeconds)
                break;
        }
        return best!;
    }
}
