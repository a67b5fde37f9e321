using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Schemes.MixedForm;

/// <summary>
/// Solves m (A(v) - A₀ - known)/shift = F(t, v) by Newton's method. A capacity changes fast where it vanishes,
/// so the Jacobian is renewed until the corrections are small.
/// </summary>
internal sealed class MixedStage(SemiDiscreteSystem system, IMixedForm form)
{
    // A step that can be shortened is given up sooner than one that cannot.
    private const int MostIterations = 12, MostPatientIterations = 300;

    // In units of the tolerance. What an iteration leaves is lost from the total, so it must be far less than a step's error.
    private const double Target = 0.02, FixedTarget = 1e-6;

    // After a correction under this many tolerances, and a contraction at least this good, the matrix serves once more.
    private const double Small = 30, GoodRate = 0.02;

    // Against the fastest time scale, a step this short changes nothing that has a capacity. If some part must first drain a
    // little, that is found only by way of longer ones.
    private const double Instant = 1e-10;
    private static readonly double[] Approach = [1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5];

    private readonly State rates = system.NewState();
    private readonly State change = system.NewState();
    private readonly State last = system.NewState();
    private readonly State trial = system.NewState();
    private readonly State stated = system.NewState();

    /// <summary>Improves the guess in v until it solves the stage.</summary>
    /// <param name="t">The stage's time.</param>
    /// <param name="shift">The factor of F.</param>
    /// <param name="amounts">A₀.</param>
    /// <param name="known">The gain that earlier steps foretell; null if there is none.</param>
    /// <param name="v">The guess, and the solution.</param>
    public StepFailure Solve(double t, double shift, State amounts, State? known, State v) =>
        Iterate(t, shift, amounts, known, v, system.Settings.IsFixedStep ? MostPatientIterations : MostIterations);

    /// <summary>Balances the nodes that have no capacity, and keeps the amounts of all.</summary>
    /// <param name="t">The time.</param>
    /// <param name="u">The state, which has just been stated or has jumped.</param>
    /// <param name="amounts">Scratch.</param>
    public bool Settle(double t, State u, State amounts)
    {
        double fastest = system.Rates(t, u).SpectralRadius;
        form.Amounts(amounts, t, u);
        system.Norm.Time = system.InWindow(t);
        double scale = fastest > 0 && double.IsFinite(fastest) ? 1 / fastest : 1;
        system.Set(stated, u);
        if (Iterate(t, Instant * scale, amounts, null, u, MostPatientIterations) == StepFailure.None)
            return true;
        system.Set(u, stated);
        foreach (double share in Approach)
        {
            if (Iterate(t, share * scale, amounts, null, u, MostPatientIterations) != StepFailure.None)
                return false;
        }
        return true;
    }

    private StepFailure Iterate(double t, double shift, State amounts, State? known, State v, int most)
    {
        double target = system.Settings.IsFixedStep ? FixedTarget : Target;
        double before = double.PositiveInfinity;
        bool isFresh = true;
        system.Impose(t, v);
        for (int iteration = 0; iteration < most; iteration++)
        {
            StepFailure failure = Correct(t, shift, amounts, known, v, isFresh);
            double size = double.PositiveInfinity;
            if (failure == StepFailure.None)
            {
                form.Straighten(change, t, v);
                form.Move(rates, t, v, -1, change);
                size = system.Norm.Of(change, rates);
            }
            if (iteration == 0 && !double.IsFinite(size))
                return failure == StepFailure.None ? StepFailure.NewtonDiverged : failure;
            if (size < before || size <= target)
            {
                double rate = size / before;
                last.Swap(change);
                system.Set(v, rates);
                system.Impose(t, v);
                if (Level(t, shift, amounts, known, v) is not { } hasMoved)
                    return StepFailure.Singular;
                if (!hasMoved && (size <= target || (rate > 0 && size * rate <= target * (1 - rate))))
                    return StepFailure.None;
                isFresh = hasMoved || size > Small || rate > GoodRate;
                before = hasMoved ? double.PositiveInfinity : size;
            }
            else if (isFresh)
            {
                // The last correction went too far, as it may across the place where the capacity ends.
                system.Set(last, 0.5 * last);
                form.Move(rates, t, v, 1, last);
                system.Set(v, rates);
                system.Impose(t, v);
                before *= 2;
            }
            else
            {
                isFresh = true;
            }
        }
        return StepFailure.NewtonDiverged;
    }

    private StepFailure Correct(double t, double shift, State amounts, State? known, State v, bool isFresh)
    {
        FindResidual(t, shift, amounts, known, v);
        if (isFresh && !form.Factor(t, v, 1 / shift))
            return StepFailure.Singular;
        return form.Solve(change) ? StepFailure.None : StepFailure.LinearSolverStalled;
    }

    /// <summary>
    /// A field that is full everywhere has a level that the Jacobian does not see. If more leaves it than enters, it must fall
    /// until some part of it gives up the difference.
    /// </summary>
    /// <returns>Whether a level was moved; null if none balances the field.</returns>
    private bool? Level(double t, double shift, State amounts, State? known, State v)
    {
        bool hasMoved = false;
        for (int field = 0; field < v.Fields; field++)
        {
            if (!form.Floats(field))
                continue;
            if (FindLevel(field, t, shift, amounts, known, v) is not { } level)
                return null;
            system.Set(v, v + level * last);
            hasMoved |= level != 0;
        }
        return hasMoved;
    }

    // It leaves the field's unit in `last`.
    private double? FindLevel(int field, double t, double shift, State amounts, State? known, State v)
    {
        const double Rounding = 1e-13, Growth = 4;
        const int MostWidenings = 40, Halvings = 30;
        last.Clear();
        for (int row = 0; row < v.Layout.Count.Y * v.Layout.Count.Z; row++)
            last.Row(field, row % v.Layout.Count.Y, row / v.Layout.Count.Y).Fill(1);
        double volume = system.Summarize(last)[field].Total;
        double size = system.Summarize(v)[field].Magnitude;
        double surplus = Surplus(0);
        if (Math.Abs(surplus) <= Rounding * system.Rates(t, v).SpectralRadius * size * volume)
            return 0;
        double near = 0;
        double far = Math.CopySign(Rounding * (size > 0 ? size : 1), surplus);
        for (int i = 0; !(Surplus(far) / surplus <= 0); i++)
        {
            if (i == MostWidenings)
                return null;
            near = far;
            far *= Growth;
        }
        for (int i = 0; i < Halvings; i++)
        {
            double middle = 0.5 * (near + far);
            if (Surplus(middle) / surplus > 0)
                near = middle;
            else
                far = middle;
        }
        return far;

        double Surplus(double level)
        {
            system.Set(trial, v + level * last);
            FindResidual(t, shift, amounts, known, trial);
            return system.Summarize(change)[field].Total;
        }
    }

    // In two passes, so that an amount which has not changed leaves no rounding to be divided by a short step.
    private void FindResidual(double t, double shift, State amounts, State? known, State v)
    {
        form.Amounts(rates, t, v);
        system.Set(rates, rates - amounts);
        system.Set(rates, known is null ? 1 / shift * rates : 1 / shift * (rates - known));
        form.Residual(change, t, v, rates);
    }
}
