using Adrift.Grids;
using Adrift.Schemes.Implicit;
using Adrift.Systems;

namespace Adrift.Schemes.MixedForm;

/// <summary>
/// The backward differentiation formulas for capacities that vanish. The slope of the polynomial through the last amounts equals
/// F, so their total is conserved. The error is estimated from them too, since the unknowns may jump.
/// </summary>
internal sealed class MixedBdf : Scheme
{
    private const int HighestOrder = 5;

    // The share of the tolerance that steps aim at, and the discount on the step that another order promises.
    private const double Aim = 0.2, OrderChangeBias = 0.9;

    // Limits on the ratio of the next step to this one. Above the second order, steps that grow faster are unstable.
    private const double LeastRatio = 0.2, MostRatio = 1.5, MostRatioAtLowOrder = 2.4, MostFirstRatio = 10;

    private readonly IMixedForm form;
    private readonly MixedStage stage;
    private readonly History history;

    // What each of the last steps added to the amounts, newest first.
    private readonly State[] gains;
    private readonly State amounts, known, gained;
    private readonly double[] peaks;
    private readonly int usableOrder;
    private int order = 1, stepsAtOrder, stepOrder;
    private double lastStep;
    private bool recorded;
    private double? proposedStep;

    public MixedBdf(SemiDiscreteSystem system, IMixedForm form) : base(system)
    {
        this.form = form;
        stage = new MixedStage(system, form);
        usableOrder = UsableOrder(system);
        StatedOrder = usableOrder;
        history = new History(system, usableOrder + 1);
        gains = [.. Enumerable.Range(0, usableOrder).Select(_ => system.NewState())];
        amounts = system.NewState();
        known = system.NewState();
        gained = system.NewState();
        peaks = new double[system.Model.Fields.Count];
    }

    public override int ErrorPower => order + 1;

    public override bool IsMultistep => true;

    /// <summary>Whether a method has this form.</summary>
    public static bool Serves(string method) => method is "bdf" or "btcs";

    /// <summary>Balances the nodes that have no capacity. False if that fails.</summary>
    public bool Settle(double t, State u) => stage.Settle(t, u, known);

    public override StepResult Step(double t, double k, State u, State next, bool estimate)
    {
        Record(t, k, u);
        lastStep = k;
        proposedStep = null;
        if (System.Settings.IsFixedStep)
            order = Math.Min(usableOrder, history.Count);
        stepOrder = order;
        if (history.Count == 1)
            return FirstStep(t, k, u, next, estimate);

        double shift = Foretell(k);
        System.Set(next, history.Extrapolate(Math.Min(Math.Min(order, 2), history.Count - 1), k));
        StepFailure failure = stage.Solve(t + k, shift, amounts, known, next);
        if (failure != StepFailure.None || !estimate)
            return failure;
        FindGain(gained, t + k, next);
        double error = ErrorOf(order, t, k, next);
        proposedStep = k * Plan(error, t, k, next);
        return error;
    }

    public override void Interpolate(in AcceptedStep step, double t, State into)
    {
        System.Set(into, history.Interpolate(stepOrder, step.K, step.Next, t - step.T));
        Impose(t, into);
    }

    public override double? NextStep(double k, double error) => proposedStep;

    public override void Accept() => recorded = false;

    public override void Restart()
    {
        history.Clear();
        order = 1;
        stepsAtOrder = 0;
        recorded = false;
    }

    public override void Persist(IArchive archive)
    {
        // A checkpoint of a run that took the chain rule has another method's history.
        if (!archive.Holds("mixed"))
            return;
        archive = archive.Section("mixed");
        archive.Keep("order", ref order, least: 1, most: usableOrder);
        archive.Keep("at-order", ref stepsAtOrder);
        archive.Keep("last-step", ref lastStep);
        archive.Keep("recorded", ref recorded);
        archive.Keep("peaks", peaks);
        history.Persist(archive.Section("history"));
        if (history.Count > 0)
            archive.Keep("amounts", amounts);
        for (int i = 0; i < history.Count - 1; i++)
            archive.Keep($"gains/{i}", gains[i]);
    }

    // Only the first two formulas are stable for any step. With a fixed step, the error of the first step allows no more.
    private static int UsableOrder(SemiDiscreteSystem system)
    {
        if (system.Settings.Method == "btcs")
            return 1;
        return system.Settings.IsFixedStep || system.Model.Time.End is null || system.Structure.Order == 3 ? 2 : HighestOrder;
    }

    /// <summary>Backward Euler. With no past to predict from, it is compared with the line through a half step.</summary>
    private StepResult FirstStep(double t, double k, State u, State next, bool estimate)
    {
        System.Set(known, u);
        StepFailure failure = estimate ? stage.Solve(t + k / 2, k / 2, amounts, null, known) : StepFailure.None;
        if (failure != StepFailure.None)
            return failure;
        System.Set(next, known);
        failure = stage.Solve(t + k, k, amounts, null, next);
        if (failure != StepFailure.None || !estimate)
            return failure;
        FindGain(gained, t + k / 2, known);
        FindGain(known, t + k, next);
        System.Set(known, known - 2 * gained);
        double error = Measure(known, t + k, next);
        proposedStep = error <= 1 ? k * Math.Min(StepRatio(error, 1), MostFirstRatio) : null;
        return error;
    }

    private void Record(double t, double k, State u)
    {
        if (recorded)
            return;

        // Nothing checks a fixed step, so it must not extrapolate from a much shorter one.
        if (System.Settings.IsFixedStep && k > 2 * lastStep)
            history.Clear();
        history.Push(lastStep, u);
        form.Amounts(known, t, u);
        if (history.Count > 1)
        {
            for (int i = gains.Length - 1; i > 0; i--)
                gains[i].Swap(gains[i - 1]);
            System.Set(gains[0], known - amounts);
        }
        amounts.Swap(known);
        form.NoteCapacities(t, u, peaks);
        recorded = true;
    }

    /// <summary>Writes the formula as A+ - A = known + shift A+', and returns the shift.</summary>
    private double Foretell(double k)
    {
        double leading = 0;
        for (int j = 0; j < order; j++)
            leading += 1 / (k + history.Age(j));

        // A gain counts with the weights of all the amounts that are older than it.
        Combination sum = 0 * amounts;
        double older = 0;
        for (int j = order - 1; j >= 1; j--)
        {
            double weight = -1 / (k + history.Age(j));
            for (int i = 0; i < order; i++)
                weight *= i == j ? 1 : (k + history.Age(i)) / (history.Age(i) - history.Age(j));
            older += weight;
            sum.Add(older / leading, gains[j - 1]);
        }
        System.Set(known, sum);
        return 1 / leading;
    }

    /// <summary>The local error of the formula of some order, from how well it foretells the step's gain.</summary>
    private double ErrorOf(int degree, double t, double k, State next)
    {
        Combination miss = gained;
        double older = 0;
        for (int j = degree; j >= 1; j--)
        {
            double weight = 1;
            for (int i = 0; i <= degree; i++)
                weight *= i == j ? 1 : (k + history.Age(i)) / (history.Age(i) - history.Age(j));
            older += weight;
            miss.Add(older, gains[j - 1]);
        }
        System.Set(known, k / (k + history.Age(degree)) * miss);
        return Measure(known, t + k, next);
    }

    private double Measure(State error, double t, State next) =>
        form.Filter(error, t, next, peaks) ? System.Norm.OfStep(error, next) : double.PositiveInfinity;

    private void FindGain(State into, double t, State u)
    {
        form.Amounts(into, t, u);
        System.Set(into, into - amounts);
    }

    /// <summary>Chooses the next order, and returns the next step as a multiple of this one.</summary>
    private double Plan(double error, double t, double k, State next)
    {
        double best = StepRatio(error, order);
        stepsAtOrder++;

        // Each estimate costs a solve. A node that fills leaves a kink, after which a lower order may do better at once.
        bool mayRise = error <= 1 && stepsAtOrder % (stepOrder + 1) == 0 && stepOrder < Math.Min(usableOrder, history.Count - 1);
        bool mayFall = stepOrder > 1 && (error > 2 * Aim || stepsAtOrder % (stepOrder + 1) == 0);
        for (int other = stepOrder - (mayFall ? 1 : 0); other <= stepOrder + (mayRise ? 1 : 0); other++)
        {
            double ratio = other == stepOrder ? 0 : StepRatio(ErrorOf(other, t, k, next), other);
            if (OrderChangeBias * ratio > best)
            {
                best = OrderChangeBias * ratio;
                order = other;
                stepsAtOrder = 0;
            }
        }
        return best > LeastRatio ? Math.Min(best, order <= 2 ? MostRatioAtLowOrder : MostRatio) : LeastRatio;
    }

    private static double StepRatio(double error, int order) => Math.Pow(Aim / error, 1.0 / (order + 1));
}
