using Adrift.Messages;

namespace Adrift.Solving.Accuracy;

/// <summary>
/// Finds the tolerance that keeps the error in time within its part of the accuracy. It is measured on one grid, between two
/// tolerances, so that whatever the dynamics make of the steps' errors is counted.
/// </summary>
/// <param name="Loose">A solve.</param>
/// <param name="Tight">The same with a tenth of its tolerance.</param>
/// <param name="Gap">Their largest difference.</param>
internal sealed record StepCalibration(Attempt Loose, Attempt Tight, Gap Gap)
{
    // The part of the accuracy that goes to the steps. A first-order method's error falls only threefold in a decade, which makes
    // it this much more than the difference.
    private const double Part = 0.4, ErrorPerDifference = 1.5;

    // Past this, two runs have parted for good, and their difference says little of how much tighter they must be.
    private const double Parted = 0.05;

    /// <summary>The tolerance that will do. It is the looser one, or lies between the two.</summary>
    public double Tolerance { get; private init; } = Loose.Plan.Tolerance;

    public double Error => ErrorAt(Tolerance);

    /// <summary>The error in time at a tighter tolerance, if it falls as slowly as a first-order method's.</summary>
    public double ErrorAt(double tolerance) => ErrorPerDifference * Gap.Share * Math.Sqrt(tolerance / Loose.Plan.Tolerance);

    /// <summary>Starts from a solve, and tightens it on its grid for as long as need be.</summary>
    /// <param name="search">The search.</param>
    /// <param name="loose">The solve.</param>
    /// <param name="mayLieBetween">Whether a tolerance will do that has not been solved with.</param>
    /// <exception cref="SearchEndedException">No tolerance will do.</exception>
    public static StepCalibration Of(Search search, Attempt loose, bool mayLieBetween = false)
    {
        if (search.Model.Time.IsStationary)
            return new StepCalibration(loose, loose, new Gap("", GapKind.Field, Difference: 0, Scale: 1, Time: 0));
        double allowed = Part * search.Accuracy;
        if (loose.Plan.Tolerance < 10 * Plan.TightestTolerance)
            loose = search.Solve(loose.Plan.At(10 * Plan.TightestTolerance));
        StepCalibration? earlier = null;
        while (true)
        {
            Attempt tight = search.Solve(loose.Plan.At(loose.Plan.Tolerance / 10));
            var found = new StepCalibration(loose, tight, search.Compare(loose, tight).MaxBy(gap => gap.Share)!);
            if (found.Error <= allowed)
                return found;
            double between = loose.Plan.Tolerance * Math.Pow(allowed / found.Error, 2);
            if (mayLieBetween && between >= tight.Plan.Tolerance)
                return found with { Tolerance = Digits.Round(between, 2) };
            bool isSpent = tight.Plan.Tolerance < 2 * Plan.TightestTolerance || (earlier is not null && !search.IsCheap(tight, 30)
                && search.IsHopeless(earlier.Tight, earlier.Error, tight, found.Error, allowed));
            bool isWhole = loose.Plan.Axes.Length == 0 || found.Gap.Share > Parted;
            search.Keep(tight, isWhole ? found.Error : Math.Max(found.Error, search.Estimate), found.Gap);
            if (isSpent)
                throw new SearchEndedException(found.Cause());
            double factor = found.Gap.Share > Parted ? 1e-3 : Math.Max(1e-4, Math.Pow(0.6 * allowed / found.Error, 1.1));
            double next = Math.Max(factor * loose.Plan.Tolerance, 10 * Plan.TightestTolerance);
            loose = next > 0.7 * tight.Plan.Tolerance ? tight : search.Solve(loose.Plan.At(next));
            earlier = found;
        }
    }

    private string Cause()
    {
        string runs = $"Solves with tolerances of {Wording.Number(Loose.Plan.Tolerance)} and "
            + $"{Wording.Number(Tight.Plan.Tolerance)} still differ, so ";
        return Gap.Share > 1e4 * Loose.Plan.Tolerance
            ? runs + "the problem amplifies small errors, as chaos, an instability or a very stiff balance does. Shorten the "
                + "run, or ask for less."
            : runs + "the steps cannot be made accurate enough. Ask for less, or name a method of higher order.";
    }
}
