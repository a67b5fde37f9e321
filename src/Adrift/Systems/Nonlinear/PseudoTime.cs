using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.Systems;

internal enum PseudoTimeStatus { Running, Near, Converged, BlownUp, Stuck }

/// <summary>
/// Seeks a root of F by following u' = F(u) with backward Euler steps, which grow for as long as two Newton corrections nearly
/// solve them. Each unknown has its own unit of time: that of its fastest response to itself.
/// </summary>
internal sealed class PseudoTime(SemiDiscreteSystem system, Machine machine, Corrections corrections)
{
    // A field that drifts for the longest step must not yet be so large that its rounding hides the cause.
    private const double FirstStep = 10, LongestStep = 1e11, ShortestStep = 1e-14;
    private const double Accuracy = 1e-4, WantedContraction = 0.25, WorstContraction = 0.6;
    private const double LeastGrowth = 0.7, MostGrowth = 8, Shrink = 0.25;

    // F has blown up when it has grown by this factor.
    private const double BlowUp = 1e10;

    // Changes, as shares of the scales: from which Newton's method is first tried, and at which there is no need.
    private const double FirstNearness = 1e-2, Settled = 1e-8;
    private readonly double[] rates = new double[system.Model.Fields.Count];
    private readonly double[] shifts = new double[system.Model.Fields.Count];
    private readonly double[] factors = new double[system.Model.Fields.Count], zeros = new double[system.Model.Fields.Count];
    private readonly UnknownMap map = new(machine, system.Model.Fields.Count);
    private double step, lastChange, nearness, firstSize;

    /// <summary>The tries that the last step threw away.</summary>
    public int Rejected { get; private set; }

    /// <summary>Whether the steps have become as long as they can, and the state still moves.</summary>
    public bool IsEndless => step >= LongestStep;

    /// <summary>All that later steps depend on.</summary>
    public double[] History
    {
        get => [step, lastChange, nearness, firstSize, .. rates];
        set
        {
            step = value[0];
            lastChange = value[1];
            nearness = value[2];
            firstSize = value[3];
            value.AsSpan(4).CopyTo(rates);
        }
    }

    /// <summary>Starts from a state, and returns false if there is nothing to follow.</summary>
    /// <param name="t">The time.</param>
    /// <param name="u">The state.</param>
    /// <param name="reversed">
    /// Whether nonlinear equations without derivatives run the other way. Their signs say nothing of where a root lies.
    /// </param>
    public bool Begin(double t, State u, bool reversed)
    {
        step = FirstStep;
        lastChange = 0;
        nearness = FirstNearness;
        firstSize = corrections.Evaluate(corrections.First, t, u);
        bool differs = !reversed;
        for (int unknown = 0; unknown < rates.Length; unknown++)
        {
            FieldSummary response = corrections.Probe.ResponseTo(unknown, t, u)[unknown];
            double rate = double.IsFinite(response.Magnitude) ? response.Magnitude : 0;
            Equation equation = system.Equations[unknown];
            bool isPointwise = equation.Order == 0 || system.Model.IsScalar(unknown);
            bool turns = reversed && isPointwise && equation.Reaction.Partial(equation.Unknown).Contains(equation.Unknown);
            if (!equation.Stated.IsAlgebraic)
                rate = 0;
            else if (!isPointwise)
                rate = rate > 0 ? rate : 1;
            else if (response.Total > 0 != turns)
                rate = -rate;
            differs |= turns && rate != 0;
            rates[unknown] = rate;
        }
        return differs && Array.Exists(rates, rate => rate != 0);
    }

    /// <summary>Takes one step, in place.</summary>
    public PseudoTimeStatus Advance(double t, State u)
    {
        for (Rejected = 0; step >= ShortestStep; Rejected++)
        {
            if (!(corrections.Evaluate(corrections.First, t, u) <= BlowUp * firstSize))
                return PseudoTimeStatus.BlownUp;
            double contraction = Try(t, u);
            if (contraction <= WorstContraction)
                return Keep(t, u, contraction);
            step *= Shrink;
        }
        return PseudoTimeStatus.Stuck;
    }

    /// <summary>Puts the step's result in the trial state, and returns its second correction over its first.</summary>
    private double Try(double t, State u)
    {
        State first = corrections.First, second = corrections.Second, scratch = corrections.Trial;
        for (int unknown = 0; unknown < rates.Length; unknown++)
        {
            shifts[unknown] = rates[unknown] / step;
            factors[unknown] = rates[unknown] == 0 ? 0 : 1 / shifts[unknown];
        }
        map.Apply(second, first, factors, zeros);
        if (!corrections.Solver.Factor(t, u, shifts) || !corrections.Solve(first, Accuracy))
            return double.PositiveInfinity;
        corrections.Weigh(t, u, first);
        double length = corrections.Norm(first);

        // A step that is too long for a growing mode goes against F.
        if (corrections.Dot(first, second) < -0.5 * length * corrections.Norm(second))
            return double.PositiveInfinity;
        corrections.Try(t, u + first);
        if (!double.IsFinite(corrections.Evaluate(second, t, scratch)))
            return double.PositiveInfinity;
        map.Apply(scratch, first, shifts, zeros);
        system.Set(second, second - scratch);
        if (!corrections.Solve(second, Accuracy))
            return double.PositiveInfinity;
        double contraction = corrections.Norm(second) / (length + Settled * Accuracy);
        corrections.Try(t, u + first + second);
        return double.IsFinite(corrections.Evaluate(second, t, scratch)) ? contraction : double.PositiveInfinity;
    }

    private PseudoTimeStatus Keep(double t, State u, double contraction)
    {
        system.Set(u, corrections.Trial);
        double change = corrections.Largest(corrections.First);
        bool isSlowing = change < lastChange || change == 0;
        lastChange = change;
        if (change <= Settled && isSlowing && corrections.Residual(t, u) <= DampedNewton.Rounding)
            return PseudoTimeStatus.Converged;
        if (IsEndless)
            return PseudoTimeStatus.Near;
        step = Math.Min(step * Math.Clamp(WantedContraction / contraction, LeastGrowth, MostGrowth), LongestStep);
        if (!isSlowing || change > nearness)
            return PseudoTimeStatus.Running;
        nearness = change / 100;
        return PseudoTimeStatus.Near;
    }
}
