using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Stepping;
using Adrift.Systems;
using static System.FormattableString;

namespace Adrift.Solving;

/// <summary>Follows the observed numbers through a run, from step to step and across jumps. It changes no step.</summary>
internal sealed class SeriesWatch : IStepWatch
{
    // From this many values in a state, interpolating it costs a noticeable share of a run.
    private const int LargeState = 4096;

    // The most steps from one look at a large state to the next. A look costs about half of the cheapest step.
    private const int LongestStride = 16;

    // Whether steps may be passed over is asked only this often, since the answer may cost a pass.
    private const int StepsBetweenTries = 8;

    private readonly Run run;
    private readonly StateNumbers numbers;
    private readonly CurveTracer tracer;
    private readonly bool isLarge;

    // The numbers at the ends of the latest steps, since the last jump.
    private readonly SampleRows ends;

    // Whether the state that the next step starts from still lacks a deferred half step.
    private bool startLags;

    // The steps from one look to the next, and those since the last.
    private int stride = 1, unseen;

    /// <exception cref="ProblemException">The problem lists more samples than can be kept.</exception>
    public SeriesWatch(Run run, StateNumbers numbers)
    {
        this.run = run;
        this.numbers = numbers;
        Model model = run.System.Model;
        CheckSize(model, numbers.Count);
        Log = new SeriesLog(numbers.Count, model.Time);
        isLarge = run.System.Grid.Nodes * model.Fields.Count >= LargeState;
        tracer = new CurveTracer(run, numbers, Log, isLarge);
        ends = new SampleRows(numbers.Count);
    }

    public SeriesLog Log { get; }

    /// <inheritdoc cref="StateNumbers.Cost"/>
    public (long Looks, long Interpolations) Cost => numbers.Cost;

    public bool ReadsEveryStep => false;

    /// <summary>False if the steps only lead to a steady state, and the states on the way belong to no true time.</summary>
    public bool HasPath => run.Scheme is not PseudoTransient;

    /// <summary>When the numbers were last taken; the start if they have not been.</summary>
    public double LastTime => ends.Count > 0 ? ends.Time(ends.Count - 1) : run.System.Model.Time.Start;

    /// <summary>What they were then; none if they have not been taken.</summary>
    public ReadOnlySpan<double> LastValues => ends.Count > 0 ? ends.Values(ends.Count - 1) : [];

    // A guess and its iterates give no samples.
    private bool IsStationary => run.System.Model.Time.IsStationary;

    public void AfterStep(in AcceptedStep step, long number)
    {
        if (!HasPath || IsStationary)
            return;
        bool canInterpolate = !startLags && unseen == 0;
        startLags = run.Scheme.Deferred is { Owed: > 0 };
        if (++unseen < stride && !run.IsAtStop && Log.NextListed > run.Clock.Time)
            return;
        try
        {
            if (numbers.Begin())
                Follow(canInterpolate ? step : null, mayStride: stride > 1 || number % StepsBetweenTries == 0);
        }
        finally
        {
            numbers.End();
        }
    }

    /// <summary>Catches up with any steps that were passed over.</summary>
    public void BeforeSet()
    {
        if (unseen > 0)
            Follow(step: null, mayStride: false);
    }

    /// <summary>Also takes the first sample of a run.</summary>
    public void AfterJump()
    {
        if (!IsStationary)
            StartAfresh();
        startLags = false;
    }

    public void Persist(IArchive archive)
    {
        archive.Keep("ends", ends, most: LocalPolynomial.MostPoints);
        archive.Keep("start-lags", ref startLags);
        archive.Keep("stride", ref stride, least: 1, most: LongestStride);
        archive.Keep("unseen", ref unseen, least: 0);
        tracer.Persist(archive);
        Log.Persist(archive, LastTime);
    }

    private static void CheckSize(Model model, int numbers)
    {
        int most = SeriesLog.MostValues / (1 + numbers);
        if (model.Time.Samples?.Count > most)
        {
            throw new ProblemException(model.PlaceOf("time.samples"),
                Invariant($"So many samples of {numbers} numbers would take more than 1 GB."),
                Invariant($"Ask for fewer than {most:N0}, or remove time.samples."));
        }
    }

    private void Follow(AcceptedStep? step, bool mayStride)
    {
        // A step below the spacing of the times is as good as a jump.
        double now = run.Clock.Time;
        if (ends.Count == 0 || now <= LastTime)
        {
            StartAfresh();
            return;
        }
        if (ends.Count == LocalPolynomial.MostPoints)
            ends.Remove(0, 1);
        ends.Add(now, numbers.At(now, run.System.Solution));
        Margin margin = tracer.Trace(ends, step);
        if (mayStride && isLarge && run.System.Model.Time.End is not null)
            stride = NextStride(margin, now - ends.Time(ends.Count - 2));
        unseen = 0;
    }

    // Steps that are far shorter than the curves need are passed over, but never so many that a wave could cross a cell unseen.
    private int NextStride(Margin margin, double interval)
    {
        if (margin == Margin.None)
            return 1;
        int wanted = margin == Margin.Wide ? Math.Min(2 * stride, LongestStride) : stride;
        if (wanted == 1)
            return 1;
        Rates rates = run.System.Rates(run.Clock.Time, run.System.Solution);
        double allowed = unseen / (interval * (rates.Advection + rates.Dispersion + rates.Reaction));
        return allowed >= 1 ? (int)Math.Min(allowed, wanted) : 1;
    }

    private void StartAfresh()
    {
        double now = run.Clock.Time;
        ReadOnlySpan<double> values = numbers.At(now, run.System.Solution);
        if (LastTime != now || !values.SequenceEqual(LastValues))
            Log.Add(now, values);
        ends.Resize(0);
        ends.Add(now, values);
        stride = 1;
        unseen = 0;
    }
}
