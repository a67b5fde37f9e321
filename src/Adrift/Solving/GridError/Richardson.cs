namespace Adrift.Solving;

/// <summary>
/// Richardson's rule, made cautious. If the error is C hᵖ, a grid r times as coarse differs from the run by (rᵖ − 1) times
/// the run's error. Two such grids show p, which is used where it is below the stencils' order.
/// </summary>
/// <param name="runs">The coarser runs, the finest first. There is at least one.</param>
/// <param name="order">The highest order to believe.</param>
/// <param name="tolerance">The run's own; 0 for fixed steps.</param>
internal sealed class Richardson(IReadOnlyList<CoarseRun> runs, double order, double tolerance)
{
    /// <summary>From this share of a range, a difference no longer grows with the spacing, and so says nothing of it.</summary>
    private const double Wild = 0.35;

    // The safety factor of Roache's grid convergence index, and the share of the order that is believed without being seen.
    private const double Safety = 1.25, Unseen = 0.75;

    // Differences below the first that fall with this share of the order need no finer grid.
    private const double Small = 0.05, NearOrder = 0.9;

    // A difference may be smaller by chance than the next grid's foretells, and is taken to be so up to this factor.
    // At a high order, it is rather the next grid that is out of line.
    private const double MostChance = 2;

    // An order is assumed in place of one that is cut off only if the differences did grow, and only over a small ratio.
    private const double LeastGrowth = 1.5, MostRatioUnseen = 4;

    // The mean error of a smeared jump falls no slower.
    private const double OrderOfJump = 0.5;
    private const double Rounding = 1e-12, LeastOrder = 0.01;

    private CoarseRun Near => runs[0];

    /// <param name="name">The quantity's name.</param>
    /// <param name="scale">Its range or size.</param>
    /// <param name="difference">Picks its difference from a coarser run.</param>
    /// <param name="isMean">Whether that is a mean over the domain.</param>
    /// <param name="margin">A further factor of safety on a largest error.</param>
    public EstimatedError Estimate(string name, double scale, Func<Differences, double> difference, bool isMean = false,
        double margin = 1)
    {
        double near = difference(Near.Differences!);
        if (!(scale > 0))
            scale = near;
        double share = double.IsInfinity(near) ? near : near == 0 ? 0 : near / scale;
        if (share > Wild)
            return new EstimatedError(name, EstimateKind.Unsettled, share, double.IsInfinity(share) ? 1 : scale);
        double believed = runs.Count > 1 ? ObservedOrder(difference) : Unseen * order;
        if (runs.Count > 1 && IsCutOff(share, difference(runs[1].Differences!) / scale))
            believed = Math.Max(believed, Unseen * order);
        double gain = Math.Max(Gain(Near, believed), isMean ? Gain(Near, OrderOfJump) : Math.Min(1, Gain(Near, 1)));
        double error = Safety * share / gain;
        if (runs.Count > 1 && order <= 2 && difference(runs[1].Differences!) < Wild * scale)
        {
            double fromFar = difference(runs[1].Differences!) / scale / Gain(runs[1], order);
            error = Math.Clamp(fromFar, error, MostChance * error);
        }
        if (isMean)
            return new EstimatedError(name, EstimateKind.Mean, error, scale);
        if (share > Math.Max(Near.Noise, Rounding))
            return new EstimatedError(name, EstimateKind.Largest, margin * error, scale);
        double least = Math.Max(Math.Min(tolerance, Near.Noise), Rounding);
        return new EstimatedError(name, EstimateKind.Bound, Math.Max(error, least), scale);
    }

    /// <summary>Whether a finer grid would tell no more of a quantity.</summary>
    public bool IsSettled(double scale, Func<Differences, double> difference)
    {
        double near = difference(Near.Differences!);
        return near <= Near.Noise * scale || (near <= Small * scale && ObservedOrder(difference) >= NearOrder * order);
    }

    private static double Gain(CoarseRun run, double power) => Math.Pow(run.Ratio, power) - 1;

    // The far grid's difference has grown as far as it can, and so shows too low an order.
    private bool IsCutOff(double near, double far) =>
        far > Wild && far > LeastGrowth * near && order <= 2 && Near.Grid.Ratio <= MostRatioUnseen;

    // By bisection, since the quotient of the two gains rises with the order.
    private double ObservedOrder(Func<Differences, double> difference)
    {
        double quotient = difference(runs[1].Differences!) / difference(Near.Differences!);
        double low = LeastOrder, high = order;
        while (high - low > LeastOrder)
        {
            double middle = 0.5 * (low + high);
            if (Gain(runs[1], middle) / Gain(Near, middle) < quotient)
                low = middle;
            else
                high = middle;
        }
        return low;
    }
}
