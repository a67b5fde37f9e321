using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Solving.Accuracy;

/// <summary>Finds the settings that give a problem its accuracy, and gives the caller the solve that has them.</summary>
internal static class AccuracySearch
{
    public static Solution Solve(Problem problem, SolveOptions options, CancellationToken cancellation)
    {
        if (options.Ranks is { Count: > 1 } ranks)
        {
            // A rank that was given no accuracy would otherwise wait for this one for ever.
            ranks.Renew();
            Agreement.Require(ranks, problem, options);
            throw Refusal(problem.Model, "is sought by comparing whole solves, which ranks that share a grid cannot do.",
                "Run it on one rank with threads, and give the ranks the settings that it prints");
        }
        if (options.Resume)
        {
            string path = options.CheckpointPath
                ?? throw new ArgumentException("Resume needs a CheckpointPath.", nameof(options));
            if (CheckpointFile.Exists(path) || !options.StartIfNoCheckpoint)
                return Resume(problem, path, options, cancellation);
        }
        options = options with { Resume = false };
        Problem settled;
        using (var search = new Search(problem, options, cancellation))
        {
            AccuracyReport report = Run(search);
            settled = search.Best?.Problem ?? problem.With(report.Settings);
            if (search.Best?.Recording is { CanPlay: true } recording)
            {
                report = report with { SearchDuration = report.SearchDuration - search.Best.Duration };
                return recording.Play(settled, options with { Accuracy = report });
            }
            options = options with { Accuracy = report };
        }
        return Solver.Solve(settled, options, cancellation);
    }

    /// <summary>The problem with the settings that give it its accuracy; itself if it asks for none.</summary>
    public static Problem Settled(Problem problem, SolveOptions options, CancellationToken cancellation = default)
    {
        if (problem.Model.Solver.Accuracy is null)
            return problem;
        using var search = new Search(problem, options, cancellation);
        return problem.With(Run(search).Settings);
    }

    private static AccuracyReport Run(Search search)
    {
        Model model = search.Model;
        if (search.Data.TiedToNodes is { } name)
        {
            throw Refusal(model, $"needs a problem that is the same on every grid, and {name} gives each node its own value.",
                "Give a formula of the coordinates");
        }
        string? cause;
        try
        {
            cause = model.HasDomain ? SearchGrids(search) : SearchSteps(search);
        }
        catch (SearchEndedException ended)
        {
            cause = ended.Message;
        }
        catch (SolveException failure)
        {
            // With no result the last trial is repeated, so that the caller sees it fail and keeps its outputs.
            cause = search.Best is null
                ? "Every solve failed."
                : $"A solve with finer settings did not reach the end. {failure.Message}";
        }
        catch (ProblemException refusal) when (refusal.Remedy.Contains("solver.steps", StringComparison.Ordinal))
        {
            throw Refusal(model, $"chooses the steps by their errors, and {refusal.Cause}", "Name another method");
        }
        Plan plan = search.Best?.Plan ?? search.LastPlan!;
        double tolerance = model.Time.IsStationary ? model.Solver.Tolerance : plan.Tolerance;
        return Described(plan with { Tolerance = tolerance }, new AccuracyReport
        {
            Requested = search.Accuracy,
            Estimate = search.Estimate,
            Met = cause is null,
            Settings = plan.SettingsFor(model),
            Solves = search.Trials.Solves,
            SearchDuration = search.Trials.Elapsed,
            Warnings = Warnings(search, cause),
            TimesDigest = DigestOf(model.Time),
        });
    }

    private static AccuracyReport Described(Plan plan, AccuracyReport report) => report with
    {
        Cells = [.. plan.Axes.Select(axis => (int)axis.CellCount)],
        SpaceOrder = plan.Order,
        Tolerance = plan.Tolerance,
    };

    private static string? SearchSteps(Search search)
    {
        StepCalibration found = StepCalibration.Of(search, search.Solve(new Plan([], 2, 0).At(search.UsualTolerance)));
        search.Keep(found.Tight, found.Error, found.Gap);
        return null;
    }

    /// <returns>Why the estimate cannot be trusted; null if the accuracy is met.</returns>
    private static string? SearchGrids(Search search)
    {
        Model model = search.Model;
        bool isRing = model.Axes.All(axis => axis.Periodic);
        bool isSmooth = !search.Data.JumpsOffPlanes && search.Data.Breaks.All(breaks => breaks.Length == 2);

        // A high order may not settle on a grid that misses a layer. On a stiff plane it is also slow to give a first result.
        bool scoutsFirst = model.Time.End is null || model.Axes.Count > 1;
        string? doubt;
        if (isRing && (search.NamedOrder ?? (isSmooth ? Plan.Spectral : 6)) == Plan.Spectral)
        {
            if (TryFourier(search, out doubt))
                return doubt;
            scoutsFirst |= search.Trials.Solves > 0;
        }
        var shaping = new GridShaping(search, search.NamedOrder ?? (search.Data.JumpsOffPlanes ? 2 : 6));
        Plan start = shaping.Start(out doubt);
        Attempt first = shaping.Solve(scoutsFirst && search.NamedOrder is null ? start with { Order = 2 } : start);
        if (doubt is null)
            new GridLadder(search, shaping).Climb(shaping.Shape(first));
        return doubt ?? ShapeSurvey.Doubt(model, search.Best!.Plan.Axes);
    }

    private static bool TryFourier(Search search, out string? doubt)
    {
        Plan start = new GridShaping(search, Plan.Spectral).Start(out doubt);
        try
        {
            if (doubt is null)
                return new FourierLadder(search).Climb(start);
            search.Solve(start);
            return true;
        }
        catch (Exception error) when (search is { NamedOrder: null, Best: null }
            && (error is SolveException || (error is ProblemException refusal && !Search.IsForMemory(refusal))))
        {
            // Nobody asked for Fourier derivatives, and differences may yet serve.
            return false;
        }
    }

    private static List<string> Warnings(Search search, string? cause)
    {
        var warnings = new List<string>();
        if (search.Model.Solver.IsFixedStep)
            warnings.Add("The fixed step was not used: with an accuracy, the steps are chosen by their errors.");
        foreach (Gap gap in search.Vanishing)
        {
            warnings.Add($"{gap.Name} is zero but for its error, of up to {Wording.Number(gap.Scale + gap.Difference, 2)}, "
                + "so the accuracy does not count it.");
        }
        if (cause is null)
            return warnings;
        string size = double.IsFinite(search.Estimate) ? $"about {Wording.Number(search.Estimate, 2)}" : "not known";
        string place = search.Worst is { Share: > 0 } worst ? $", and is largest in {worst.Where(search.Model.Time)}" : "";
        warnings.Add($"The accuracy of {Wording.Number(search.Accuracy)} is not met: the error is {size}{place}. {cause}");
        return warnings;
    }

    private static Solution Resume(Problem problem, string path, SolveOptions options, CancellationToken cancellation)
    {
        Model model = problem.Model;
        AccuracyReport? saved = SavedAccuracy.Read(path);
        if (saved is null || saved.Requested != model.Solver.Accuracy)
        {
            string asked = saved is null ? "no accuracy" : $"an accuracy of {Wording.Number(saved.Requested)}";
            throw CheckpointFile.Refusal(path, $"The checkpoint is of a run that asked for {asked}.",
                "Give the same options as before, or run without --resume to solve from the start.");
        }
        Problem settled = problem.With(saved.Settings);
        if (!model.Axes.Select(Extent).SequenceEqual(settled.Model.Axes.Select(Extent)))
        {
            throw CheckpointFile.Refusal(path, "The domain has changed since the checkpoint was written.",
                "Undo the change, or run without --resume to solve from the start.");
        }
        if (saved.TimesDigest != DigestOf(model.Time))
        {
            const string Warning = "The end, the outputs or the samples have changed since the settings were chosen, so the "
                + "error of this run is not known. Run without --resume to have the accuracy sought again.";
            string[] warnings = [.. saved.Warnings.Union([Warning])];
            saved = saved with { Met = false, Estimate = double.PositiveInfinity, Warnings = warnings };
        }
        SolverSettings solver = settled.Model.Solver;
        var plan = new Plan(model.HasDomain ? [.. settled.Model.Axes] : [], solver.IsSpectral ? Plan.Spectral : solver.SpaceOrder,
            solver.Tolerance);
        return Solver.Solve(settled, options with { Accuracy = Described(plan, saved) }, cancellation);
    }

    private static (double, double, bool) Extent(AxisModel axis) => (axis.Breaks[0], axis.Breaks[^1], axis.Periodic);

    private static long DigestOf(TimeModel time) => (long)time.Outputs.Append(time.End ?? -1).Concat(time.Samples ?? [])
        .Aggregate(default(Fingerprint), (digest, moment) => digest.With(moment)).High;

    private static ProblemException Refusal(Model model, string cause, string remedy)
    {
        SourceLocation? where = model.PlaceOf("solver.accuracy");
        if (where is not null)
            return new(where, $"solver.accuracy {cause}", $"{remedy}, or leave out the accuracy.");
        return new(model.PlaceOf("domain"), $"A problem with no cells asks for an accuracy. That {cause}",
            $"{remedy}, or give cells.");
    }
}
