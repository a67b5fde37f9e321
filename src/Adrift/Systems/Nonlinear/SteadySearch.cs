using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.Systems;

/// <summary>How a search for a root has ended, if it has.</summary>
internal enum RootStatus { Running, Found, BlownUp, Endless, Singular, Wandering }

/// <summary>
/// Solves F(u) = 0 for the unknowns without a rate. It tries Newton's method from the guess, then from a flat guess that is
/// lifted, and then pseudo-time, which hands back to Newton's method as it comes near.
/// </summary>
internal sealed class SteadySearch
{
    // A double root halves its error in an iteration, and an exponential falls by 1.
    private const int MostNewtonIterations = 150;

    // Pseudo-time may have to move a front across the grid, by about a cell in each step.
    private const int LeastPseudoSteps = 300, PseudoStepsPerNode = 4;

    // With a limiter, defect correction takes over once Newton's method has come this near, unless it converges fast. It has
    // stalled after so many cycles that set no record, and is done when its corrections are below the last.
    private const double NearForDefects = 0.1, SlowContraction = 0.1, Record = 0.8, DefectTolerance = 1e-9;
    private const int MostIdleCycles = 12;

    // A limiter may switch for ever at a smooth extreme. Corrections below this are well within its own error there.
    private const double MostFlicker = 1e-4;
    private readonly SemiDiscreteSystem system;
    private readonly Corrections corrections;
    private readonly PseudoTime pseudoTime;
    private readonly DefectCorrection defects;
    private Stage stage;
    private Means means;
    private bool wasSingular, hasTriedDefects;
    private int iterationsInRun, stepsInStage, idleCycles;
    private double leastDefect;

    /// <param name="system">The problem.</param>
    /// <param name="machine">What it runs on.</param>
    /// <param name="f">F, which is zero for the other unknowns and at the nodes with a value condition.</param>
    /// <param name="solver">Solves with its Jacobian.</param>
    public SteadySearch(SemiDiscreteSystem system, Machine machine, Operator f, IJacobianSolver solver)
    {
        this.system = system;
        corrections = new Corrections(system, machine, f, solver);
        Newton = new DampedNewton(system, corrections);
        pseudoTime = new PseudoTime(system, machine, corrections);
        defects = new DefectCorrection(system, machine, corrections);
        Guess = machine.NewState(system.Model.Fields.Count);
    }

    private enum Stage { FromGuess, FromLiftedGuess, PseudoTime, ReversedPseudoTime }

    private enum Means { Newton, DefectCorrection, PseudoTime }

    public DampedNewton Newton { get; }

    public Corrections Corrections => corrections;

    /// <summary>The state from which the search began.</summary>
    public State Guess { get; }

    public RootStatus Status { get; private set; }

    /// <summary>Null unless the search has failed. The cause is a clause, such as "it grows without bound".</summary>
    public Fault? Failure { get; private set; }

    /// <summary>The largest residual of the root, as a share of the terms.</summary>
    public double Residual { get; private set; }

    /// <summary>The size of the corrections that were left, if a limiter never stopped switching; otherwise 0.</summary>
    public double Flicker { get; private set; }

    public int NewtonIterations { get; private set; }

    public int PseudoSteps { get; private set; }

    /// <summary>The tries that the last step threw away.</summary>
    public int Rejected { get; private set; }

    /// <summary>With <see cref="Guess"/>, all that later steps depend on.</summary>
    public double[] History
    {
        get =>
        [
            (int)stage, (int)means, wasSingular ? 1 : 0, iterationsInRun, stepsInStage, NewtonIterations, PseudoSteps,
            (int)Status, Residual, Newton.Damping, hasTriedDefects ? 1 : 0, idleCycles, leastDefect,
            .. corrections.Peaks, .. pseudoTime.History,
        ];
        set
        {
            stage = (Stage)value[0];
            means = (Means)value[1];
            wasSingular = value[2] != 0;
            iterationsInRun = (int)value[3];
            stepsInStage = (int)value[4];
            NewtonIterations = (int)value[5];
            PseudoSteps = (int)value[6];
            Status = (RootStatus)value[7];
            Residual = value[8];
            Newton.Damping = value[9];
            hasTriedDefects = value[10] != 0;
            idleCycles = (int)value[11];
            leastDefect = value[12];
            double[] rest = value[13..];
            rest.AsSpan(0, corrections.Peaks.Length).CopyTo(corrections.Peaks);
            pseudoTime.History = rest[corrections.Peaks.Length..];
        }
    }

    private int MostPseudoSteps => LeastPseudoSteps + PseudoStepsPerNode * system.Grid.Axes.Max(axis => axis.Count);

    /// <summary>Improves a guess in place, and returns whether it is now a root.</summary>
    public bool Solve(double t, State u, bool isStatedGuess = false)
    {
        Begin(t, u, isStatedGuess);
        while (Status == RootStatus.Running)
            Advance(t, u);
        return Status == RootStatus.Found;
    }

    /// <param name="t">The time.</param>
    /// <param name="u">The guess.</param>
    /// <param name="isStatedGuess">Whether it is the problem's own, and so may be lifted at once if it stops diffusion.</param>
    public void Begin(double t, State u, bool isStatedGuess)
    {
        system.Set(Guess, u);
        Status = RootStatus.Running;
        Failure = null;
        wasSingular = false;
        NewtonIterations = 0;
        PseudoSteps = 0;
        Flicker = 0;
        bool lifts = isStatedGuess && FlatGuess.StopsDiffusion(system) && corrections.Evaluate(corrections.First, t, u) != 0;
        Enter(lifts ? Stage.FromLiftedGuess : Stage.FromGuess, t, u);
    }

    /// <summary>Takes one Newton iteration, one cycle of defect corrections, or one step in pseudo-time.</summary>
    public void Advance(double t, State u)
    {
        Rejected = 0;
        if (means == Means.Newton)
            Iterate(t, u);
        else if (means == Means.DefectCorrection)
            CorrectDefects(t, u);
        else
            Relax(t, u);
    }

    private bool Enter(Stage next, double t, State u)
    {
        stage = next;
        stepsInStage = 0;
        Array.Clear(corrections.Peaks);
        UseNewton();
        if (next == Stage.FromGuess)
            return true;
        system.Set(corrections.Trial, Guess);
        bool applies = next == Stage.FromLiftedGuess
            ? FlatGuess.Lift(system, t, corrections.Trial)
            : pseudoTime.Begin(t, corrections.Trial, reversed: next == Stage.ReversedPseudoTime);
        means = next == Stage.FromLiftedGuess ? Means.Newton : Means.PseudoTime;
        if (applies)
            system.Set(u, corrections.Trial);
        return applies;
    }

    private void UseNewton()
    {
        means = Means.Newton;
        hasTriedDefects = false;
        iterationsInRun = 0;
        Newton.Damping = 1;
        if (corrections.Solver.IsLinearButForLimiter)
            UseDefectCorrection();
    }

    private void UseDefectCorrection()
    {
        means = Means.DefectCorrection;
        hasTriedDefects = true;
        leastDefect = double.PositiveInfinity;
        idleCycles = 0;
    }

    private void Iterate(double t, State u)
    {
        NewtonIterations++;
        NewtonStatus status = Newton.Iterate(t, u);
        if (status == NewtonStatus.Converged)
        {
            Conclude(Newton.Residual);
            return;
        }
        bool isSlow = status == NewtonStatus.Singular || (Newton.Change < NearForDefects && Newton.Contraction > SlowContraction);
        if (corrections.Solver.HasLimiter && isSlow && !hasTriedDefects)
        {
            UseDefectCorrection();
            return;
        }
        if (status == NewtonStatus.Running && ++iterationsInRun < MostNewtonIterations)
            return;
        if (stage == Stage.FromGuess)
            wasSingular = iterationsInRun == 0;
        if (stage < Stage.PseudoTime)
            GiveUpStage(status == NewtonStatus.Singular ? RootStatus.Singular : RootStatus.Wandering, t, u);
        else if (pseudoTime.IsEndless)
            GiveUpStage(RootStatus.Endless, t, u);
        else
            means = Means.PseudoTime;
    }

    private void CorrectDefects(double t, State u)
    {
        NewtonIterations++;
        bool hasWorked = defects.Cycle(t, u, mixes: idleCycles % 2 == 0);
        if (hasWorked && defects.Change <= DefectTolerance && corrections.Residual(t, u) is <= DefectTolerance and var residual)
        {
            Conclude(residual);
        }
        else if (hasWorked && defects.Change < Record * leastDefect)
        {
            leastDefect = defects.Change;
            idleCycles = 0;
        }
        else if (!hasWorked || ++idleCycles >= MostIdleCycles)
        {
            means = Means.Newton;
            if (!hasWorked || defects.Change > MostFlicker)
                return;
            Flicker = defects.Change;
            Conclude(corrections.Residual(t, u));
        }
    }

    private void Relax(double t, State u)
    {
        PseudoSteps++;
        PseudoTimeStatus status = pseudoTime.Advance(t, u);
        Rejected = pseudoTime.Rejected;
        if (status == PseudoTimeStatus.Converged)
            Conclude(corrections.Residual(t, u));
        else if (status == PseudoTimeStatus.Near)
            UseNewton();
        else if (status == PseudoTimeStatus.BlownUp)
            GiveUpStage(RootStatus.BlownUp, t, u);
        else if (status == PseudoTimeStatus.Stuck)
            GiveUpStage(stepsInStage == 0 ? RootStatus.Singular : RootStatus.Wandering, t, u);
        else if (++stepsInStage >= MostPseudoSteps)
            GiveUpStage(RootStatus.Wandering, t, u);
    }

    private void Conclude(double residual)
    {
        Residual = residual;
        Status = RootStatus.Found;
    }

    private void GiveUpStage(RootStatus why, double t, State u)
    {
        for (Stage next = stage + 1; next <= Stage.ReversedPseudoTime; next++)
        {
            if ((next != Stage.FromLiftedGuess || (wasSingular && !corrections.IsLinear)) && Enter(next, t, u))
                return;
        }
        Fail(why, t, u);
    }

    private void Fail(RootStatus why, double t, State u)
    {
        Status = why;
        corrections.Residual(t, u);
        Failure = corrections.WorstResidual(why switch
        {
            RootStatus.BlownUp => "Newton's method stalls, and in pseudo-time it blows up",
            RootStatus.Endless => "Newton's method fails, and in pseudo-time it never stops changing",
            RootStatus.Singular => "the equations' Jacobian is singular, so they do not determine it",
            _ => "neither Newton's method nor pseudo-time converges",
        });
    }
}
