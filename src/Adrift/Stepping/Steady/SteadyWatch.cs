using Adrift.Grids;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>
/// Decides when a march has reached a steady state, or never will. It judges over spans that each double the time run so
/// far. A slow mode moves in proportion to the span, so only a rate of change as small as rounding counts as none.
/// </summary>
internal sealed class SteadyWatch : ISteadyGoal
{
    // The restarts that an unbalanced state gets.
    private const int MostCycles = 40;

    // Forcing is looked for up to this many times the age. If it never rests, this many of its features must have had no effect.
    private const double FarthestLook = 1e20;
    private const int FeaturesWithoutEffect = 8;

    private readonly Run run;
    private readonly Schedule schedule;
    private readonly Stepper stepper;
    private readonly SemiDiscreteSystem system;
    private readonly State mark;
    private readonly FieldMotion[] motions;
    private readonly SteadyScales scales;
    private readonly Stillness stillness;
    private readonly SteadyFailures failures;
    private readonly MinorWatch minors;
    private readonly ChatterLimit chatter;
    private readonly NewtonFinish? finish;

    // All three are times since the start: of the mark, of the last real change, and of the next thing that the forcing does.
    private double marked, active, awaited;
    private long steps, features, evaluations;
    private int spans, cycles;

    public SteadyWatch(Run run, Schedule schedule, Stepper stepper)
    {
        this.run = run;
        this.schedule = schedule;
        this.stepper = stepper;
        system = run.System;
        mark = system.NewState();
        motions = [.. system.Model.Fields.Select(_ => new FieldMotion())];
        scales = new SteadyScales(run, motions);
        stillness = new Stillness(run, motions, scales);
        failures = new SteadyFailures(run, motions, scales);
        minors = new MinorWatch(run, stepper);
        chatter = new ChatterLimit(run, stepper, scales);
        finish = NewtonFinish.Of(run, scales);
    }

    public bool ReadsEveryStep => true;

    public bool HasSettled { get; private set; }

    public NewtonReport? Newton => finish?.Report;

    public Taken? TakeStep(double stop) => double.IsFinite(stop) ? null : finish?.TryLeap(stepper.Size);

    public void Begin() => system.Set(mark, system.Solution);

    public void AfterStep(in AcceptedStep step, long number)
    {
        HasSettled = Newton is not null;
        if (HasSettled)
            return;
        ReadOnlySpan<FieldSummary> changes = Measure(step.Next - step.U);
        for (int field = 0; field < motions.Length; field++)
            motions[field].Travel(changes[field].Magnitude);
        changes = Measure(system.Solution - mark);
        for (int field = 0; field < motions.Length; field++)
        {
            motions[field].Reach(changes[field].Magnitude);
            failures.CheckSize(field);
        }
        steps++;
        chatter.AfterStep();
        HasSettled = run.Elapsed >= 2 * marked && CloseSpan();
    }

    public void Persist(IArchive archive)
    {
        archive.Keep("mark", mark);
        archive.Keep("marked", ref marked);
        archive.Keep("active", ref active);
        archive.Keep("awaited", ref awaited);
        archive.Keep("steps", ref steps);
        archive.Keep("features", ref features);
        archive.Keep("evaluations", ref evaluations);
        archive.Keep("spans", ref spans);
        archive.Keep("cycles", ref cycles);
        for (int field = 0; field < motions.Length; field++)
            motions[field].Persist(archive.Section($"fields/{field}"));
        stillness.Persist(archive);
        finish?.Persist(archive);
        if (archive.Holds("minors"))
            minors.Persist(archive.Section("minors"));
        if (archive.Holds("chatter"))
            chatter.Persist(archive.Section("chatter"));
    }

    private ReadOnlySpan<FieldSummary> Measure(in Combination sum)
    {
        system.Set(run.Next, sum);
        return scales.WithoutTallies(system.Summarize(run.Next));
    }

    private bool CloseSpan()
    {
        double t = run.Clock.Time, length = run.Elapsed - marked, fastest = run.FastestRate();
        int worst = CloseMotions(length);
        double change = motions[worst].Change;
        foreach (FieldMotion motion in motions)
        {
            if (spans == 0 || motion.Departure > scales.Tolerance)
                active = run.Elapsed;
        }
        spans++;
        var span = new MarchSpan(spans, length, steps, system.Work.Evaluations - evaluations, fastest, worst);
        chatter.AfterSpan(span, change);

        bool resting = stillness.IsResting(span);
        bool still = (resting && change <= scales.Still) || Array.TrueForAll(motions, motion => motion.HasVanished);
        if ((resting || still) && !IsBelieved(t, fastest))
        {
            resting = false;
            still = false;
        }
        bool isLongStill = stillness.CountStillSpan(still, span);
        bool blurred = stillness.CountBlurredSpan(motions[worst], resting);
        if (!still && !stillness.MayBeBlurred)
            minors.Reset();

        bool restless = run.Forcing?.NeverRests(t, run.Elapsed) ?? false;
        bool waiting = double.IsFinite(Math.Min(schedule.NextEvent, schedule.NextOutput)) || stepper.IsFollowingGrowth
            || (!restless && IsForcingAhead(t));
        finish?.AfterSpan(motions.Max(motion => motion.Departure), waiting);
        bool mayBeSteady = isLongStill || blurred;
        if (!waiting && (minors.HasBegun || (mayBeSteady && IsSteady(blurred ? 0 : change, fastest, restless))))
        {
            if (minors.Close(mark, scales.RoundingRate(1) * length, scales.Still, motions))
            {
                stillness.WarnIfBlurred(worst);
                return true;
            }
        }
        else if (!waiting)
        {
            failures.GiveUpIfHopeless(span, restless);
        }
        OpenSpan();
        return false;
    }

    private bool IsBelieved(double t, double fastest) =>
        run.Scheme is not IConfirmsRest scheme || scheme.ConfirmRest(() => scales.IsExact(t, fastest));

    private void OpenSpan()
    {
        marked = run.Elapsed;
        steps = 0;
        features = run.Forcing?.Features ?? 0;
        evaluations = system.Work.Evaluations;
        system.Set(mark, system.Solution);
    }

    /// <summary>Ends the span for each field, and returns the one that has changed most.</summary>
    private int CloseMotions(double span)
    {
        double rounding = scales.RoundingRate(1);
        ReadOnlySpan<FieldSummary> fields = scales.WithoutTallies(system.Summarize(system.Solution));
        int worst = 0;
        for (int field = 0; field < motions.Length; field++)
        {
            var own = new MotionScales(scales.VariationOf(field, fields[field].Magnitude), scales.Floor(field), rounding);
            motions[field].Close(span, fields[field], own, scales.Tolerance);
            if (motions[field].Change > motions[worst].Change)
                worst = field;
        }
        return worst;
    }

    private bool IsForcingAhead(double t) => run.Forcing is { } forcing
        && (double.IsFinite(forcing.Next.Time) || run.Elapsed < awaited || !forcing.IsSmooth(t, run.Elapsed));

    private bool IsSteady(double change, double fastest, bool restless)
    {
        double t = run.Clock.Time;
        if (!scales.IsBalanced(t, fastest, active))
        {
            // Long steps of a factored or undamped method stand still short of the answer. Short ones clear what they leave.
            if (run.Forcing is null && ++cycles > MostCycles)
            {
                throw new SolveException(t, null, null, $"No steady state was reached: the steps of {run.Method} change nothing, "
                    + "but the equations do not balance.", "Use a method that damps long steps, such as rosenbrock or btcs.");
            }
            if (run.Forcing is null)
                stepper.Restart();
            return false;
        }
        if (change > scales.Converged || run.Forcing is not { } forcing)
            return change <= scales.Converged;
        if (restless)
            return forcing.Features - features >= FeaturesWithoutEffect;

        // Look ahead for forcing that has yet to start, without the rounding that such long steps would bring.
        for (double ahead = run.Elapsed; ahead < FarthestLook * run.Elapsed; ahead *= 2)
        {
            double from = system.Model.Time.Start + ahead;
            if (forcing.IsSmooth(from, ahead) && scales.IsBalanced(from + ahead, fastest, active))
                continue;
            awaited = 2 * ahead;
            return false;
        }
        return true;
    }
}
