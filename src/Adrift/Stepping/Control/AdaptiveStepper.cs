using Adrift.Messages;
using Adrift.Schemes;

namespace Adrift.Stepping;

/// <summary>Takes the longest steps that keep the error within the tolerance.</summary>
internal sealed class AdaptiveStepper(Run run) : Stepper(run)
{
    private const int MostRejections = 80, EvenSteps = 3;
    private const double Stretch = 1.05;

    // Against the time since the last jump. A solution that needs such a step has met a singularity.
    private const double SmallestStep = 1e-17;

    // A very short step, which a field without a variation may take unmeasured, is within these shares of the time to the stop
    // and of the first try, or within so many of the clock's roundings.
    private const double VeryShortOfLeg = 1e-6, VeryShortOfFirstTry = 1e-3, VeryShortInSlacks = 4;
    private readonly StepController controller = new();
    private readonly StallWatch stall = new(run);
    private readonly InstabilityLimit instability = new(run);
    private readonly RegrowthLimit[] regrowths = [.. run.System.Model.Fields.Select((_, field) => new RegrowthLimit(run, field))];

    // The proposal is 0 when a first step has yet to be chosen.
    private double proposal = run.System.Settings.FirstStep ?? 0, sinceRestart;

    public override double Size => proposal;

    public override double Longest => System.Settings.MaxStep ?? double.PositiveInfinity;

    public override bool IsFollowingGrowth => instability.IsFollowing;

    public override void CheckStability()
    {
        SourceLocation? where = System.Model.PlaceOf("solver.method");
        if (Run.Scheme.NeedsFixedStep)
            throw new ProblemException(where, $"{Run.Method} needs steps of one size.", "Give solver.step or solver.steps.");
        if (StableStep() == 0)
            throw new ProblemException(where, $"No step is stable with {Run.Method} on this problem.", NoStableStepRemedy);
    }

    public override Taken Advance(double stop)
    {
        double t = Run.Clock.Time, remaining = Run.Clock.Until(stop), stable = StableStep();
        if (stable == 0)
            throw new SolveException(t, null, null, $"No step is stable with {Run.Method} any more.", NoStableStepRemedy);
        if (proposal == 0)
            proposal = InitialScales.FirstStep(Run, remaining);
        double longest = Math.Min(Math.Min(stable, Longest), Math.Min(Ceiling, QuietCeiling));
        double wanted = Math.Min(Math.Min(proposal, remaining), longest);
        foreach (RegrowthLimit regrowth in regrowths)
            longest = Math.Min(longest, regrowth.Before());
        double unstable = Run.Scheme.FollowsGrowth ? double.PositiveInfinity : instability.Before(Math.Min(wanted, longest));
        bool isHeldBack = unstable < Math.Min(wanted, longest);

        Taken taken = TryUntilKept(remaining, Math.Min(longest, unstable));
        Finish(taken, stop);
        instability.After(taken.Size, isHeldBack);
        foreach (RegrowthLimit regrowth in regrowths)
            regrowth.After(taken.Size, wanted);
        return taken;
    }

    public override void Restart()
    {
        base.Restart();
        controller.Restart();
        instability.Restart();
        foreach (RegrowthLimit regrowth in regrowths)
            regrowth.Restart();
        if (sinceRestart > 0)
            proposal = 0;
        sinceRestart = 0;
    }

    public override void Persist(IArchive checkpoint)
    {
        base.Persist(checkpoint);
        IArchive archive = checkpoint.Section("adaptive");
        archive.Keep("proposal", ref proposal);
        archive.Keep("since-restart", ref sinceRestart);
        controller.Persist(archive.Section("controller"));
        stall.Persist(archive.Section("stall"));
        if (!archive.Holds("instability"))
            return;
        instability.Persist(archive.Section("instability"));
        for (int field = 0; field < regrowths.Length; field++)
            regrowths[field].Persist(archive.Section($"regrowth/{field}"));
    }

    private Taken TryUntilKept(double remaining, double longest)
    {
        double t = Run.Clock.Time, first = 0;
        for (Rejected = 0; ; Rejected++)
        {
            double k = Fit(t, remaining, longest);
            k = Run.Tape?.Size(k, remaining) ?? k;
            first = Math.Max(first, k);
            double veryShort = Math.Min(VeryShortOfLeg * remaining, VeryShortOfFirstTry * first);
            System.Norm.SkipsZeroFields = k <= Math.Max(veryShort, VeryShortInSlacks * Clock.Slack(t));
            System.Norm.Time = System.InWindow(t + k);
            StepResult result = Settle(Run.Scheme.Step(t, k, System.Solution, Run.Next, estimate: true), k);
            int power = Math.Max(1, Run.Scheme.ErrorPower);
            double error = ErrorOf(result, t, k);
            error = Run.Tape?.Error(k, arrives: k == remaining, error) ?? error;
            double? own = Run.Scheme.NextStep(k, error);
            if (error <= 1)
            {
                if (!Keep(k))
                    throw new Diagnosis(Run).OfCollapse(k, double.PositiveInfinity);
                if (System.Leaps?.FieldPastPole is { } field)
                    WarnOfPole(t, System.Model.Fields[field].Name);
                proposal = own ?? controller.AfterAcceptance(k, proposal, error, power, wasRejected: Rejected > 0);
                return new Taken(k, error, Rejected, Arrived: k == remaining);
            }

            // The next try must be shorter even after it has been stretched to meet a stop.
            proposal = own < k
                ? Math.Min(own.Value, k / Stretch / Stretch)
                : StepController.AfterRejection(k, error, power, Rejected);
            if (Rejected >= MostRejections || proposal < SmallestStep * sinceRestart)
                throw new Diagnosis(Run).OfCollapse(k, result);
            if (Rejected == 0 && double.IsFinite(error))
                InitialScales.ForeseeSize(Run, System.Norm.WorstField, k, remaining);
        }
    }

    /// <summary>The scheme's estimate, or what the step has leapt over if only that is above the tolerance.</summary>
    private double ErrorOf(StepResult result, double t, double k)
    {
        if (double.IsNaN(result.Error))
            return double.PositiveInfinity;
        if (result.Error > 1 || System.Leaps is null)
            return result.Error;
        double missed = System.Leaps.Missed(t, k, System.Solution, Run.Next);
        return missed > 1 ? missed : result.Error;
    }

    private void WarnOfPole(double t, string field) => Run.Warnings.Add(
        $"Near t = {Run.Text(t)} the equation of {field} went through a pole, where a denominator is zero, and what "
        + "follows may mean nothing. Use more cells or a tighter tolerance, or keep the denominator from zero with max.");

    private double StableStep()
    {
        double limit = Run.Scheme.StableStep(Run.Clock.Time, System.Solution);
        return limit > 0 || (limit == 0 && !Run.AllowUnstable) ? limit : double.PositiveInfinity;
    }

    private void Finish(Taken taken, double stop)
    {
        if (taken.Arrived)
            Run.Clock.Set(stop);
        else
            Run.Clock.Advance(taken.Size);
        sinceRestart += taken.Size;
        if (proposal < SmallestStep * sinceRestart && !taken.Arrived && proposal < taken.Size)
            throw new Diagnosis(Run).OfCollapse(taken.Size, taken.Error);
        stall.Note(taken);
    }

    // The proposal within its limits, then stretched or shortened so that the last steps before a stop are equal.
    private double Fit(double t, double remaining, double longest)
    {
        double k = Math.Min(proposal, longest);
        double reach = Math.Min(Stretch * proposal, Rounding * longest);
        double steps = Math.Max(1, Math.Ceiling(remaining / reach));
        double fitted = steps <= EvenSteps ? remaining / steps : k;
        double resolved = Run.Forcing?.Limit(t, fitted) ?? fitted;

        // A stop is no reason to forget the proposal, but a limit is: steps must grow from those really taken.
        proposal = resolved < fitted ? resolved : k;
        return resolved;
    }
}
