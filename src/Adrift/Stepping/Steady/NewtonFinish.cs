using Adrift.Equations;
using Adrift.Grids;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>
/// Ends a march by a leap to the root that Newton's method finds, if that is where the march is bound: the root is isolated and
/// stable, and either near, or certain to be reached. In any doubt the march goes on as if nothing had been tried.
/// </summary>
internal sealed class NewtonFinish(Run run, SteadyScales scales)
{
    private const int MostTries = 4, MostIterations = 10;
    private const double WorstContraction = 0.5, UnlimitedPeclet = 2;

    // As shares of a field's variation: the move over a span from which a leap is first tried, and a leap that is short.
    private const double FirstMove = 0.05, ShortLeap = 1e-2;

    // Newton's method resolves a field to a share of its peak, and the march follows values below this one by their own size.
    private const double TinyValue = 1e-8;

    // The leap stands for so many times the slowest decay. Rounding may have decided one that is slower than the second.
    private const double DecaysInLeap = 25, SlowestOverFastest = 1e11;

    // A leap costs about this many explicit stages.
    private const int EvaluationsInALeap = 2000;

    // Each search for growing modes is at a time scale this much shorter than the last.
    private const double ShiftRatio = 16;
    private readonly SemiDiscreteSystem system = run.System;
    private SteadyEquations? equations;
    private GrowingModes? modes;
    private bool isDue = run.Scheme is PseudoTransient;
    private int tries, iterations;
    private double nextMove = FirstMove, lastMove, residual;

    /// <summary>Null until it has leapt.</summary>
    public NewtonReport? Report => iterations > 0 ? new(iterations, 0, residual) : null;

    private double Now => run.Clock.Time;

    private SteadyEquations Equations => equations ??= system.SteadyEquations();

    private bool IsMarchCheaper =>
        run.Method == "rk" && !system.Structure.HasConstraints && system.Work.Evaluations < EvaluationsInALeap;

    // One field of second order obeys a maximum principle.
    private bool IsMonotone => system.Equations is [{ Order: 2 }] && !system.Structure.IsNonlocal;

    /// <summary>
    /// Null where the rest of the path matters: for forcing, conditions and integrals over time; where the steps are not left to
    /// Adrift; and on a line without constraints, whose last steps cost less than compiling for Newton's method would.
    /// </summary>
    public static NewtonFinish? Of(Run run, SteadyScales scales)
    {
        SemiDiscreteSystem system = run.System;
        Model model = system.Model;
        bool applies = system.Settings is { Method: "auto", IsFixedStep: false, MaxStep: null }
            && (system.Grid.Dimensions > 1 || system.Structure.HasConstraints)
            && run.Forcing is null && !system.MaySlide && model.Time.Samples is null
            && model.Events.All(happening => happening.When is null)
            && !model.Fields.Any(unknown => unknown.IsHidden) && model.Fields.Any(unknown => !unknown.IsAlgebraic);
        return applies ? new NewtonFinish(run, scales) : null;
    }

    /// <summary>Takes the largest move of a field over a span, as a share of its variation.</summary>
    /// <param name="move">That move.</param>
    /// <param name="waiting">Whether the march has something ahead of it, such as an output or a growing mode.</param>
    public void AfterSpan(double move, bool waiting)
    {
        isDue = !waiting && tries < MostTries && move > 0 && move < nextMove && move < lastMove / 2;
        lastMove = move;
    }

    /// <summary>Leaps, if it is time to try and the root will do.</summary>
    /// <param name="step">About the size of the march's steps.</param>
    public Taken? TryLeap(double step)
    {
        if (!isDue)
            return null;
        isDue = false;
        if (IsMarchCheaper)
            return null;
        tries++;
        nextMove = lastMove > 0 ? lastMove / 10 : nextMove;
        if (IsHopeless())
            return null;
        State root = run.Next;
        DampedNewton newton = Equations.Search.Newton;
        newton.WorstContraction = WorstContraction;
        system.Set(root, system.Solution);
        if (!newton.Solve(Now, root, MostIterations) || !IsBoundFor(root))
            return null;
        if (Equations.Inspection.HasTinyValues(root, TinyValue) || !Equations.Inspection.IsIsolated(Now, root))
        {
            tries = MostTries;
            return null;
        }
        if (DecayIfStable(root, step) is not { } decay || decay * run.FastestRate() > SlowestOverFastest)
            return null;
        iterations = newton.Iterations;
        residual = newton.Residual;
        return Leap(root, decay);
    }

    public void Persist(IArchive archive)
    {
        // A run that began without it ends without it.
        if (!archive.Holds("newton"))
        {
            isDue = false;
            tries = MostTries;
            return;
        }
        IArchive section = archive.Section("newton");
        section.Keep("due", ref isDue);
        section.Keep("tries", ref tries, least: 0);
        section.Keep("iterations", ref iterations, least: 0);
        section.Keep("residual", ref residual);
        section.Keep("next-move", ref nextMove);
        section.Keep("last-move", ref lastMove);
    }

    // A limiter that is at work has kinks. Tiny values that have lasted this long will stay.
    private bool IsHopeless() => (system.Structure.Limited && system.Rates(Now, system.Solution).Peclet > UnlimitedPeclet)
        || (run.Elapsed > 0 && Equations.Inspection.HasTinyValues(system.Solution, TinyValue));

    private bool IsBoundFor(State root)
    {
        if (run.Scheme is PseudoTransient)
        {
            // Nobody looks at the path. Linear fields have one end, and one nonlinear field may be proved to have this one.
            bool isCertain = system.Operator(Part.All).IsAffine
                ? IsMonotone || system.Inspector.Feedback(Now, system.Solution) == 0
                : IsMonotone && Equations.Inspection.IsSweptTo(Now, system.Solution, root);
            if (isCertain)
                return true;
        }

        // A series must stay as accurate as the steps have made it.
        bool hasSeries = system.Model.HasScalars() || system.Model.Observed.Count > 0;
        return run.Elapsed > 0 && Distance(root) <= (hasSeries ? scales.Still : ShortLeap);
    }

    private double Distance(State root)
    {
        system.Set(run.Spare, root - system.Solution);
        ReadOnlySpan<FieldSummary> changes = system.Summarize(run.Spare);
        double largest = 0;
        for (int field = 0; field < changes.Length; field++)
        {
            if (changes[field].Magnitude > 0 && !system.Model.Fields[field].IsAlgebraic)
                largest = Math.Max(largest, changes[field].Magnitude / scales.VariationOf(field, system.Scales.Sizes[field]));
        }
        return largest;
    }

    private double? DecayIfStable(State root, double step)
    {
        if (IsMonotone)
            return Equations.Inspection.DecayOfField();
        if (Equations.Inspection.DecayOfWay(system.Solution, root) is not { } decay)
            return null;
        system.Solution.Swap(root);
        bool grows = HasGrowingMode(DecaysInLeap * decay, step);
        system.Solution.Swap(root);
        return grows ? null : decay;
    }

    // The march has looked for modes that grow within one of its steps. This looks for those that grow within the leap.
    private bool HasGrowingMode(double leap, double step)
    {
        if (!system.Inspector.MayGrowAt(1 / leap, Now, system.Solution))
            return false;
        modes ??= new GrowingModes(system);
        for (double shift = Math.Max(leap, step); ; shift /= ShiftRatio)
        {
            if (modes.Find(Now, shift).Exists(mode => GrowingModes.Matters(mode, double.PositiveInfinity)))
                return true;
            if (shift < ShiftRatio * step || step == 0 || !system.Inspector.MayGrowAt(1 / shift, Now, system.Solution))
                return false;
        }
    }

    private Taken Leap(State root, double decay)
    {
        double length = DecaysInLeap * decay;
        run.Constraints?.Complete(Now + length, root);
        system.Scales.Accept(root, length);
        system.Solution.Swap(root);
        run.Growth.Note();
        run.Signs.Note(Now + length);
        run.Clock.Advance(length);
        run.Decay = decay;
        return new Taken(length, Error: 0, Rejected: 0, Arrived: false);
    }
}
