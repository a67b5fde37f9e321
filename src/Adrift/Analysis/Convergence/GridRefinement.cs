using Adrift.Messages;
using Adrift.Problems;
using Adrift.Space;

namespace Adrift.Analysis;

/// <summary>Runs a problem on grids that each halve the spacing of the one before.</summary>
internal sealed class GridRefinement(Problem problem, int levels, TrialRunner runner)
{
    // The step falls by at most this from level to level, as it must for an explicit fourth derivative.
    private const int SteepestRatio = 16;
    private readonly Model model = problem.Model;

    /// <summary>With the step or the tolerance refined along with the grid.</summary>
    public RefinementSeries Both()
    {
        Model[] grids = Grids();
        Trial own = runner.Run(model);
        MethodFacts facts = MethodFacts.Of(own.Pinned);
        (Model[] models, string note) = WithSteps(grids, own, facts);
        var trials = new Trial[levels];
        trials[0] = own;
        for (int level = 1; level < levels; level++)
            trials[level] = runner.RunVariant(models[level], RefinementSeries.Role(level));
        Orders expected = facts.InSpace;
        if (model.Solver.IsFixedStep && model.Time.End is not null)
        {
            // Either error may be the larger on these grids.
            double power = Math.Log2(own.MeanStep / trials[^1].MeanStep) / (levels - 1);
            expected = new Orders(
                Math.Min(expected.Least, power * facts.InTime.Least), Math.Max(expected.Most, power * facts.InTime.Most));
        }
        return new RefinementSeries(own, trials, RefinementSeries.Halving(levels), expected) { Notes = [note] };
    }

    /// <summary>
    /// With the error in time made negligible. A steady state has none, and a step that the user tied to the spacing stays tied.
    /// </summary>
    public RefinementSeries Space()
    {
        if (model.Time.End is null || model.HasTiedStep())
            return Both();
        Model[] grids = Grids();
        Trial own = runner.Run(model);
        MethodFacts facts = MethodFacts.Of(own.Pinned);
        Model[] models = WithSteps(grids, own, facts).Models;
        var runs = new TightenedRun[levels];
        for (int level = 0; level < levels; level++)
        {
            string role = RefinementSeries.Role(level);
            Trial first = level == 0 ? own : runner.RunVariant(models[level], role);
            runs[level] = new TightenedRun(first, facts.InTime.Least, runner, role);
        }

        // Tightening one level changes its neighbours' estimates of the grid's error.
        bool changed = true;
        while (changed)
        {
            changed = false;
            for (int level = 0; level < levels; level++)
                changed |= runs[level].Improve(GridErrors(runs, level));
        }
        Trial[] trials = [.. runs.Select(run => run.Result)];
        var series = new RefinementSeries(own, trials, RefinementSeries.Halving(levels), facts.InSpace);
        series.Notes.Add("The steps on each grid are short enough for the error in time to be below "
            + $"{Wording.Number(100 * TightenedRun.Negligible)}% of the grid's.");
        if (runs[0].Result != own)
            series.Notes.Add("Level 1 is therefore not your own run, whose steps were longer.");
        int spoilt = Array.FindIndex(runs, run => !run.IsNegligible);
        if (spoilt >= 0)
        {
            series.Doubts.Add($"From level {spoilt + 1} the error in time could not be made negligible at a reasonable cost. "
                + "Use a method of higher order, or fewer levels.");
        }
        return series;
    }

    private FieldError[] GridErrors(TightenedRun[] runs, int level) => [.. Trial.UnknownsOf(model).Select(field =>
    {
        if (runs[level].Best.ExactError(field) is { } exact)
            return exact;
        int coarser = Math.Min(level, levels - 2);
        return runs[coarser].Best.DistanceTo(runs[coarser + 1].Best, field);
    })];

    // All are checked before any is run.
    private Model[] Grids()
    {
        if (model.Axes.FirstOrDefault(axis => axis.CellCount << (levels - 1) > int.MaxValue / 4) is { } longest)
            throw new ProblemException(null, $"Level {levels} has too many cells along {longest.Name}.", "Use fewer levels.");
        Model[] grids = [.. Enumerable.Range(0, levels).Select(level => problem.WithModel(model.Refined(1 << level)).Model)];
        StartChecks.CheckGrid(model);
        try
        {
            StartChecks.CheckGrid(grids[^1]);
        }
        catch (ProblemException error)
        {
            throw new ProblemException(error.Location, $"Level {levels} is too large. {error.Cause}",
                "Use fewer levels, or start from fewer cells.");
        }
        return grids;
    }

    /// <summary>Gives each grid its step or tolerance, and says in a sentence how.</summary>
    private (Model[] Models, string Note) WithSteps(Model[] grids, Trial own, MethodFacts facts)
    {
        grids = [.. grids.Select(grid => grid with { Solver = own.Pinned.Solver })];
        if (model.Time.IsStationary)
            return (grids, "Each level halves the spacing.");
        if (model.HasTiedStep())
            return (grids, "Each level halves the spacing, and the step follows your formula in h.");
        if (!model.Solver.IsFixedStep)
        {
            double tolerance = model.Solver.Tolerance;
            Model[] tightened = [.. grids.Select((grid, level) => grid.WithTolerance(tolerance / Math.Pow(10, level)))];
            return (tightened, "Each level halves the spacing, and has a tenth of the tolerance.");
        }
        int ratio = runner.Options.AllowUnstable ? 2 : StableRatio(grids, own.LargestStep, facts.StableStep);
        Model[] shortened = [.. grids.Select((grid, level) => grid.WithStep(own.LargestStep / Math.Pow(ratio, level)))];
        string note = ratio == 2
            ? "Each level halves the spacing and the step."
            : $"Each level halves the spacing, and divides the step by {ratio} to stay stable.";
        return (shortened, note);
    }

    // One ratio serves all levels, or the error would not follow one power. The limit may fall during a run, so a finer
    // level comes no nearer to it than the user's own run did, or than half way.
    private static int StableRatio(Model[] grids, double step, double limit)
    {
        int ratio = 2;
        if (!double.IsFinite(limit))
            return ratio;
        double share = Math.Clamp(1.05 * step / limit, 0.5, 1 + 1e-10);
        for (int level = 1; level < grids.Length; level++)
        {
            double allowed = share * MethodFacts.Of(grids[level]).StableStep;
            while (ratio < SteepestRatio && step / Math.Pow(ratio, level) > allowed)
                ratio *= 2;
        }
        return ratio;
    }
}
