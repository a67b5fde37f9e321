using Adrift.Schemes;

namespace Adrift.Stepping;

/// <summary>
/// Factors by axes do not commute with what comes through a constraint, so long steps are unstable. The error test then holds
/// them at the edge of stability, where they stir up noise as large as the tolerance for ever. This shortens them until it dies.
/// </summary>
internal sealed class ChatterLimit(Run run, Stepper stepper, SteadyScales scales)
{
    private const int FewestRejections = 3;
    private const double NoiseInTolerances = 10, Shortening = 4;
    private long rejections;
    private double limit = double.PositiveInfinity;

    // Other methods' steps must stay free to grow, or a slow process would take for ever.
    private bool Applies => run.System.Constraints is { Move: true } && run.Forcing is null
        && Catalogue.Find(run.Method).Needs.HasFlag(Needs.AxisFactors);

    public void AfterStep() => rejections += stepper.Rejected;

    /// <param name="span">The one that has just ended.</param>
    /// <param name="change">The largest change of a field over it, as a share of its variation.</param>
    public void AfterSpan(in MarchSpan span, double change)
    {
        bool chatters = rejections >= FewestRejections;
        rejections = 0;
        if (!Applies || change > NoiseInTolerances * scales.Tolerance)
            limit = double.PositiveInfinity;
        else if (chatters)
            limit = span.Length / span.Steps / Shortening;
        stepper.QuietCeiling = limit;
    }

    public void Persist(IArchive archive)
    {
        archive.Keep("rejections", ref rejections);
        archive.Keep("limit", ref limit);
        stepper.QuietCeiling = limit;
    }
}
