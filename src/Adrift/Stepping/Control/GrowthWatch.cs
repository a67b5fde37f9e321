using System.Numerics;
using Adrift.Schemes;
using Adrift.Systems;
using MathNet.Numerics;
using static Adrift.Messages.Wording;

namespace Adrift.Stepping;

/// <summary>
/// Warns when a fixed step is too long for a growing mode. An implicit step then damps what ought to grow, and the solution looks
/// smooth and settled.
/// </summary>
internal sealed class GrowthWatch(Run run)
{
    // It looks at the start, so often in a run with an end or else each time that the run doubles, and after the first jumps.
    private const int LooksInARun = 8, MostJumps = 16;

    // A search costs several steps. The half keeps rounding from deciding.
    private const double LeastStepsBetween = 3.5;

    // No step mistakes a mode that changes by less than this in it, unless the mode is all but neutral.
    private const double LeastChange = 0.1;

    // A step of this many e-folds or radians follows no mode. A shorter one fails if it gets this share of the growth wrong.
    private const double MostChange = 2, WrongShare = 0.5;
    private GrowingModes? modes;
    private double nextLook;
    private long jumps;
    private bool hasWarned;

    private double Length => (run.System.Model.Time.End - run.System.Model.Time.Start) ?? double.PositiveInfinity;

    public void BeforeStep(double k)
    {
        if (hasWarned || run.Elapsed < nextLook || run.Scheme.FollowsGrowth || !run.System.Model.SeeksGrowingModes)
            return;
        double wait = double.IsFinite(Length) ? Length / LooksInARun : run.Elapsed;
        nextLook = run.Elapsed + Math.Max(wait, LeastStepsBetween * k);
        if (IsWorthSearching(k))
            Search(k);
    }

    /// <summary>A jump may change the modes.</summary>
    public void Restart()
    {
        if (jumps++ < MostJumps)
            nextLook = 0;
    }

    public void Persist(IArchive archive)
    {
        archive.Keep("next-look", ref nextLook);
        archive.Keep("jumps", ref jumps);
        archive.Keep("has-warned", ref hasWarned);
    }

    private void Search(double k)
    {
        modes ??= new GrowingModes(run.System);
        List<Complex> missed = modes.Find(run.Clock.Time, k).FindAll(mode => IsMissed(mode, k));
        if (missed.Count == 0)
            return;
        hasWarned = true;
        Complex fastest = missed.MaxBy(mode => mode.Magnitude);
        run.Warnings.Add($"Near t = {run.Text(run.Clock.Time)} a small disturbance would grow e-fold in a time of "
            + $"{Number(1 / fastest.Real, 2)}, which the fixed step of {Number(k)} cannot follow and may damp. "
            + "Use a smaller step, or an adaptive one.");
    }

    private bool IsWorthSearching(double k)
    {
        SemiDiscreteSystem system = run.System;
        double t = run.Clock.Time;
        if (!GrowingModes.AreCostly(system))
            return system.Inspector.MayGrowAt(LeastChange / k, t, system.Solution);
        return system.Inspector.MayGrowAt(1 / k, t, system.Solution) && k * system.Rates(t, system.Solution).Reaction > 1;
    }

    // A method of order p gets the exponent z of a step wrong by about z^(p + 1) / (p + 1)!.
    private bool IsMissed(Complex mode, double k)
    {
        if (!GrowingModes.Matters(mode, Length - run.Elapsed))
            return false;
        double change = k * mode.Magnitude;
        int power = Math.Max(1, run.Scheme.StepOrder) + 1;
        return change > MostChange || Math.Pow(change, power) / SpecialFunctions.Factorial(power) > WrongShare * k * mode.Real;
    }
}
