using Adrift.Messages;

namespace Adrift.Solving.Accuracy;

/// <summary>
/// Reaches the accuracy with differences. It refines a grid of one shape until three solves in a row show an order and an error
/// that is small enough. The last has a tighter tolerance too, so that its difference counts the error in time.
/// </summary>
internal sealed class GridLadder(Search search, GridShaping shaping)
{
    private const int MostRungs = 12, MostReshapings = 3, MostRecalibrations = 2;

    // What the steps leave of the accuracy.
    private const double Part = 0.8;
    private const double Tightening = 4, LeastRatio = 1.3;
    private int reshapings, recalibrations;

    private int Dimensions => search.Model.Axes.Count;

    private double UsualRatio => Dimensions == 3 ? 1.35 : 1.5;

    private double LargestRatio => Dimensions switch { 1 => 4, 2 => 2.5, _ => 1.8 };

    /// <exception cref="SearchEndedException">The accuracy cannot be had.</exception>
    public void Climb(Attempt foot)
    {
        for (Attempt? start = foot; start is not null;)
            start = ClimbFrom(StepCalibration.Of(search, start));
    }

    private static double RatioOf(Attempt coarse, Attempt fine) =>
        coarse.Plan.Axes.Zip(fine.Plan.Axes).Min(pair => (double)pair.Second.CellCount / pair.First.CellCount);

    /// <returns>Null if the accuracy is met; otherwise a solve to start afresh from.</returns>
    private Attempt? ClimbFrom(StepCalibration steps)
    {
        Attempt foot = steps.Loose;
        int schemeOrder = foot.Plan.DifferenceOrder;
        Attempt rung = search.Solve(foot.Plan.Scaled(UsualRatio));
        Gap[] gaps = search.CompareGrids(foot, rung);
        double ratio = RatioOf(foot, rung);
        Convergence worst = Convergence.Assuming(gaps.MaxBy(gap => gap.Share)!, ratio, schemeOrder);
        search.Keep(rung, worst.Estimate, worst.Gap);
        for (int rungs = 3, slowRungs = 0; ; rungs++)
        {
            Attempt next = search.Solve(NextPlan(rung.Plan, worst, out bool mayBeLast));
            Gap[] nextGaps = search.CompareGrids(rung, next);
            double nextRatio = RatioOf(rung, next);
            Convergence found = gaps.Zip(nextGaps)
                .Select(pair => Convergence.Of(pair.First, pair.Second, ratio, nextRatio, schemeOrder))
                .MaxBy(each => each.Estimate)!;

            // Another method may take the last steps, and happen to err as the one before it did.
            double ofSteps = Math.Max(steps.ErrorAt(next.Plan.Tolerance), search.NoiseOf(next.Plan));
            search.Keep(next, found.Estimate + ofSteps, found.Gap);
            if (search.Estimate <= search.Accuracy && mayBeLast)
                return null;
            if (found.Estimate > search.Accuracy && found.Order < 0.6 * schemeOrder)
            {
                if (Remedy(next, found) is { } fresh)
                    return fresh;
                slowRungs++;
            }
            bool isHopeless = slowRungs >= 2 && !search.IsCheap(next, 3)
                && search.IsHopeless(rung, worst.Gap.Share, next, found.Gap.Share, search.Accuracy);
            if (isHopeless || rungs == MostRungs || (slowRungs >= 3 && found.Order < 0.5 && found.Gap.Share < 1e-9))
                throw new SearchEndedException(Cause(found));
            rung = next;
            gaps = nextGaps;
            ratio = nextRatio;
            worst = found;
        }
    }

    // The difference from the next grid is about the error of this one. If that is too large, the next is only to bring it down.
    private Plan NextPlan(Plan plan, Convergence known, out bool mayBeLast)
    {
        double excess = known.Expected / (Part * search.Accuracy);
        mayBeLast = excess <= 3;
        double needed = Math.Pow(2 * excess, 1 / known.Order);
        double ratio = excess <= 1 ? UsualRatio : Math.Clamp(needed, LeastRatio, LargestRatio);
        return plan.Scaled(ratio).At(mayBeLast ? plan.Tolerance / Tightening : plan.Tolerance);
    }

    /// <summary>A fresh start, if the order is low because of the steps' errors or of a place that needs finer cells.</summary>
    private Attempt? Remedy(Attempt rung, Convergence found)
    {
        if (found.Gap.Kind != GapKind.Field && search.Data.Peaks.Length > 0)
            return null;
        bool canTighten = !search.Model.Time.IsStationary && rung.Plan.Tolerance > 10 * Plan.TightestTolerance;
        if (found.Order < 1 && recalibrations++ < MostRecalibrations && canTighten)
        {
            Attempt tight = search.Solve(rung.Plan.At(rung.Plan.Tolerance / 10));
            if (search.Compare(rung, tight).Max(gap => gap.Share) > 0.1 * found.Gap.Share)
                return tight;
        }
        double needed = Math.Pow(found.Expected / search.Accuracy, 1 / found.Order);

        // An error that is far above all detail has another cause, which a new shape would not help.
        if (needed < 2 || rung.Detail!.Largest < 1e-3 * found.Gap.Share || reshapings == MostReshapings)
            return null;

        // The detail stands for the error, in the proportion that this grid has shown.
        double level = Math.Max(1e-12, rung.Detail.Largest * Math.Clamp(search.Accuracy / found.Expected, 1e-3, 0.1));
        Plan shaped = shaping.Refit(rung, level, isRough: true);
        if (shaped.Axes.All(axis => axis.Grading.Count == 0) || shaped.Nodes > 0.5 * rung.Plan.Scaled(Math.Min(needed, 8)).Nodes)
            return null;
        reshapings++;
        return shaping.Shape(shaping.Solve(shaped.At(search.ToleranceFor(level))), level);
    }

    private static string Cause(Convergence found)
    {
        if (found.Order >= 0.5)
        {
            return $"It falls only at order {Wording.Number(found.Order, 2)} with the spacing, as it does at a kink, a corner or "
                + "rough data, and no grid that can be afforded would do. Smooth the data there, or ask for less.";
        }
        return found.Gap.Share < 1e-9
            ? "It no longer falls on finer grids, since rounding has taken over. Ask for less."
            : "It does not fall on finer grids, as at a jump, a point source or a singular corner, or in chaos. Smooth the data "
                + "there, shorten the run, or give cells in place of an accuracy.";
    }
}
