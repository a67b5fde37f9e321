using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Analysis;

/// <summary>Makes the runs that a refinement asks for, and measures their errors and orders.</summary>
internal static class ConvergenceTable
{
    public const int MostLevels = 16;

    public static ConvergenceStudy Of(Problem problem, int levels, Refinement refinement, TrialRunner runner)
    {
        Model model = problem.Model;
        if (!model.HasDomain)
            refinement = WithoutGrid(model, refinement);
        runner = runner.Following(model);
        bool inTime = refinement == Refinement.Time;
        bool hasExact = model.Fields.Any(field => field.Exact is not null);
        bool exact = hasExact && !inTime;
        RefinementSeries series = refinement switch
        {
            Refinement.Time => StepRefinement.Of(model, levels, runner),
            Refinement.Space => new GridRefinement(problem, levels, runner).Space(),
            _ => new GridRefinement(problem, levels, runner).Both(),
        };
        int[] all = Trial.UnknownsOf(model);
        FieldConvergence[] fields = [.. all.Where(field => !exact || model.Fields[field].Exact is not null)
            .Select(field => new FieldConvergence(series, field, exact, levels))];
        string[] rounded = [.. fields.Where(field => field.ReachesRounding).Select(field => field.Errors[0].Name)];
        if (rounded.Length > 0)
            series.Notes.Add($"The error of {Wording.List(rounded)} reaches the level of rounding, where it has no order.");

        // Orders can look right by chance at a shock, and do look right where a scheme tends to another equation.
        if (!hasExact && !inTime && series.Trials[^1].Summary.Warnings is [string warning, ..])
            series.Doubts.Add($"The finest level still warns: {warning}");
        string?[] doubts = [.. fields.Select(field => field.Doubt(inTime))];
        CourseConvergence[] courses = Courses(series, levels, inTime);

        // What is doubted at the end need not be doubted again.
        string[] doubted = [.. fields.Where((_, i) => doubts[i] is not null).Select(field => field.Errors[0].Name)];
        doubts = [.. doubts, .. courses.Where(course => !doubted.Contains(course.Result.Name)).Select(course => course.Doubt())];
        return new ConvergenceStudy(model.Title, refinement)
        {
            Levels = [.. Enumerable.Range(0, levels).Select(level => Level(series.Trials[level], ErrorsAt(level)))],
            IsEstimated = !hasExact,
            RunErrors = hasExact
                ? [.. all.Select(series.Own.ExactError).OfType<FieldError>()]
                : [.. fields.Select(field => field.Estimate(series.Own))],
            Quantities = [.. courses.Select(course => course.Result)],
            Doubts = [.. doubts.OfType<string>().Concat(series.Doubts).Distinct()],
            Notes = series.Notes,
            Warnings = series.Own.Summary.Warnings,
        };

        FieldError[] ErrorsAt(int level) => [.. fields.Select(field => field.Errors[level])];
    }

    private static Refinement WithoutGrid(Model model, Refinement asked)
    {
        if (model.Time.End is null)
        {
            throw new ProblemException(model.PlaceOf("time.end"),
                "A steady state of scalars alone depends on no grid and no steps, so there is nothing to refine.",
                "Give time.end a number.");
        }
        return asked == Refinement.Space
            ? throw new ProblemException(null, "The problem has no domain, and so no grid to refine.", "Refine it in time.")
            : Refinement.Time;
    }

    private static CourseConvergence[] Courses(RefinementSeries series, int levels, bool inTime)
    {
        var readings = new CourseReadings(series);
        if (!readings.EventsAgree)
        {
            string[] counts = [.. series.Trials.Take(levels).Select(trial => Wording.Number(trial.Summary.Events.Count))];
            series.Doubts.Add($"The levels do not have the same events in the same order: they have {Wording.List(counts)}.");
        }
        if (series.Own.Course is { Spacing: > 1 and var spacing })
            series.Notes.Add($"To save memory, the fields are compared at one in {Wording.Number(spacing)} of the saved times.");
        return [.. readings.All().Select(quantity => new CourseConvergence(series, quantity, levels, inTime))];
    }

    private static ConvergenceLevel Level(Trial trial, FieldError[] errors)
    {
        Model model = trial.Model;
        AxisModel first = model.Axes[0];
        return new ConvergenceLevel(model.Time.RunsBackward ? TimeMirror.AtZero.Of(trial.Summary) : trial.Summary)
        {
            Cells = model.HasDomain ? [.. model.Axes.Select(axis => axis.CellCount)] : [],
            Spacing = model.HasDomain ? (first.Breaks[^1] - first.Breaks[0]) / first.CellCount : 0,
            Step = trial.MeanStep,
            Tolerance = model.Solver.IsFixedStep || model.Time.IsStationary ? null : model.Solver.Tolerance,
            Fields = errors,
        };
    }
}
