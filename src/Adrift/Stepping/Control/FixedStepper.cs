using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Schemes;

namespace Adrift.Stepping;

/// <summary>Takes the step that the problem gives, shortened evenly to land on each stop.</summary>
internal sealed class FixedStepper : Stepper
{
    // Finding the limit can cost as much as an explicit step.
    private const int StepsPerCheck = 8;
    private const double MostSteps = 1e15, RoundingOfStep = 1e-13;

    // In units of the tolerance, to which a fixed step is not held.
    private const double LargestLeap = 100;
    private readonly double nominal;
    private readonly GrowthWatch growth;
    private double size, legStart, legStop = double.NaN;
    private long count, index;
    private bool warnedOfPulse;

    public FixedStepper(Run run) : base(run)
    {
        growth = new GrowthWatch(run);
        Model model = System.Model;
        double? span = model.Time.End - model.Time.Start;
        if (model.Solver.Step is { } step)
        {
            nominal = Evaluator.Evaluate(step.Value, _ => System.Grid.SmallestSpacing);
        }
        else
        {
            nominal = span / model.Solver.Steps ?? throw new ProblemException(Where,
                "A count of steps has no meaning in a run to a steady state.", "Give solver.step, or leave the step adaptive.");
        }
        if (!(nominal > 0 && double.IsFinite(nominal)))
            throw new ProblemException(Where, $"The step comes to {Wording.Number(nominal)}.", "Give a positive step.");

        // Not even a run that is stepped by hand could count them.
        double steps = (span ?? 0) / nominal;
        if (steps > MostSteps)
            throw RunLength.OfShortStep(model, nominal, steps);
        size = nominal;
    }

    public override double Size => size;

    public override double Longest => nominal;

    private SourceLocation? Where => System.Settings.Step?.Where ?? System.Model.PlaceOf("solver.steps");

    public override void CheckStability()
    {
        TimeModel time = System.Model.Time;
        double longest = time.End is null ? nominal : 0, from = time.Start;
        foreach (double output in time.Outputs)
        {
            longest = Math.Max(longest, (output - from) / Count(from, output));
            from = output;
        }
        if (PastLimit(longest) is not { } limit)
            return;
        if (!Run.AllowUnstable)
            throw new ProblemException(Where, Instability(nominal, limit), Remedy(limit));
        Run.Warnings.Add($"{Instability(nominal, limit)} Errors may grow without bound.");
    }

    public override Taken Advance(double stop)
    {
        Run.Scheme.Deferred?.Conceal();
        double t = Run.Clock.Time;
        if (stop != legStop)
            Plan(t, stop);
        if (!Run.AllowUnstable && index % StepsPerCheck == 0 && PastLimit(size) is { } limit)
        {
            throw new SolveException(t, null, null,
                $"The stability limit has fallen during the run. {Instability(size, limit)}", Remedy(limit));
        }
        WatchForPulse(t);
        growth.BeforeStep(size);

        // Only the last step to a stop need end on a solution, unless every step's result is judged.
        StepResult result = index + 1 < count && !Run.ReadsEveryStep
            ? Run.Scheme.StepThrough(t, size, System.Solution, Run.Next)
            : Run.Scheme.Step(t, size, System.Solution, Run.Next, estimate: false);
        result = Settle(result, size);
        if (result.Failure != StepFailure.None || !Keep(size))
            throw new Diagnosis(Run).OfFixedStep(size, result.Failure);
        WatchForLeap(t);
        index++;
        Run.Clock.Set(index == count ? stop : legStart + index * size);
        return new Taken(size, 0, 0, index == count);
    }

    // An event may have cut a step short, which leaves the rest of the leg to be divided afresh.
    public override void Restart()
    {
        base.Restart();
        growth.Restart();
        legStop = double.NaN;
    }

    public override StepFailure Reveal() => Run.Scheme.Deferred?.Reveal(Run.Clock.Time) ?? StepFailure.None;

    public override void Persist(IArchive checkpoint)
    {
        Run.Scheme.Deferred?.Conceal();
        Run.Scheme.Deferred?.Persist(checkpoint.Section("deferred-half"));
        base.Persist(checkpoint);
        IArchive archive = checkpoint.Section("fixed");
        archive.Keep("size", ref size);
        archive.Keep("leg-start", ref legStart);
        archive.Keep("leg-stop", ref legStop);
        archive.Keep("count", ref count);
        archive.Keep("index", ref index);
        archive.Keep("warned-of-pulse", ref warnedOfPulse);
        if (archive.Holds("growth"))
            growth.Persist(archive.Section("growth"));
    }

    // Rounded down, so that the number can be typed in as it stands.
    private static string Safe(double limit)
    {
        const int Decimals = 5;
        const double RoundingOfLimit = 1e-10;
        double unit = Math.Pow(10, Math.Floor(Math.Log10(limit)) - Decimals);
        return Wording.Number(Math.Floor(limit / unit * (1 + RoundingOfLimit)) * unit);
    }

    private static string Remedy(double limit) => limit > 0
        ? $"Use a step of at most {Safe(limit)}, or an implicit method, or pass --allow-unstable to see it go wrong."
        : NoStableStepRemedy;

    // The ends' own rounding must not add a step.
    private static double Blur(double from, double to) => Clock.Slack(Math.Max(Math.Abs(from), Math.Abs(to)));

    private long Count(double from, double to)
    {
        double length = to - from - Math.Min(Blur(from, to), 0.5 * nominal);
        return (long)Math.Clamp(Math.Ceiling(length / (nominal * (1 + RoundingOfStep))), 1, 4 * MostSteps);
    }

    private void Plan(double t, double stop)
    {
        legStart = t;
        legStop = stop;
        index = 0;
        count = Count(t, stop);

        // The same bits as before let factors be reused, and a multistep history go on.
        if (double.IsFinite(stop) && Math.Abs(count * size - (stop - t)) <= Blur(t, stop))
            return;
        double even = double.IsFinite(stop) ? (stop - t) / count : nominal;
        if (even != size && Run.Scheme.NeedsFixedStep)
            Run.Scheme.Restart();
        size = even;
    }

    private string Instability(double k, double limit) => limit > 0
        ? $"The step {Wording.Number(k)} is unstable with {Run.Method}: the largest stable step is {Safe(limit)}."
        : $"No step is stable with {Run.Method} on this problem.";

    private double? PastLimit(double k)
    {
        double limit = Run.Scheme.StableStep(Run.Clock.Time, System.Solution);
        return Math.Min(k, nominal) > limit * Rounding ? limit : null;
    }

    // The state before the step is now in the scratch.
    private void WatchForLeap(double t)
    {
        if (!(System.Leaps?.Missed(t, size, Run.Next, System.Solution) > LargestLeap))
            return;
        Run.Warnings.Add($"Near t = {Run.Text(t)} the fixed step of {Wording.Number(size)} carried a field across a "
            + "pole or a narrow peak of its equation, which it may have missed. Use a smaller step, or an adaptive one.");
    }

    private void WatchForPulse(double t)
    {
        if (warnedOfPulse || Run.Forcing is null || Run.Forcing.Limit(t, size) >= size)
            return;
        warnedOfPulse = true;
        Run.Warnings.Add($"Near t = {Run.Text(t)} the forcing changes faster than the fixed step of {Wording.Number(size)} "
            + "can follow, so a pulse may have been missed. Use a smaller step, or an adaptive one.");
    }
}
