using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Stepping.Auto;

/// <summary>The method that <c>auto</c> starts with, and why.</summary>
/// <param name="Candidates">All that it may come to use.</param>
/// <param name="Index">The first one's place among them.</param>
/// <param name="Step">The step that was expected.</param>
internal sealed record FirstChoice(List<Candidate> Candidates, int Index, double Step)
{
    // The steps that a run is taken to need before anything is known of it.
    private const double TypicalSteps = 200;

    // A fast start is usually a transient, so the fields are taken to change by their own size at most this often in a run.
    private const double MostChanges = 20;

    // A step that spans this many time scales of both decay and diffusion costs some methods their order, and so their step.
    private const double StiffSpan = 10, ShorteningByLostOrder = 50;

    // Nothing is known yet of fronts, so a method that may overshoot at one must look this much cheaper to open a run.
    private const double OpeningHandicap = 8;

    // The share of its initial limit that a fixed explicit step may take, where the limit can shrink as the fields change.
    private const double NonlinearMargin = 0.25;

    /// <summary>The work for which it is left alone, since it is expected to finish within that.</summary>
    public double Grace { get; init; }

    public Candidate Chosen => Candidates[Index];

    public static FirstChoice For(SemiDiscreteSystem system, CostModel costs)
    {
        List<Candidate> candidates = new Shortlist(system, costs).Candidates();
        Model model = system.Model;
        if (model.Time.End is not { } end)
            return SteadyOpening.Choose(system, candidates);
        double span = end - model.Time.Start;
        if (model.Solver.IsFixedStep)
            return ForFixedStep(system, candidates, FixedStep(system, span));

        // A short line is done in no time by any method, so it starts with the surest unless that is plainly wasteful.
        Rates rates = system.Rates(model.Time.Start, system.Solution);
        bool isShortLine = system.Grid.Dimensions == 1 && !system.Structure.Limited
            && TypicalSteps * candidates[0].Cost(0, default) < MeasuredCosts.Compilation;
        if (isShortLine && new Hazards(system).IsDelicate(model.Time.Start, rates))
            return new(candidates, 0, span / TypicalSteps);

        double pace = Math.Min(span, Math.Max(TimeToChange(system), span / MostChanges));
        double longest = LongestStep(model, model.Time.Start);

        // An unresolved front may be there, and no method carries one over more than a cell in a step.
        if (Overshoots.AreAtStake(system, rates))
            longest = Math.Min(longest, 1 / rates.Advection);
        int best = 0;
        for (int i = 1; i < candidates.Count; i++)
        {
            if (candidates[i].CanOpen && CostRate(candidates[i]) < CostRate(candidates[best]))
                best = i;
        }
        if (isShortLine && CostRate(candidates[best]) > TrialPolicy.PlainGain * CostRate(candidates[0]))
            best = 0;
        return new(candidates, best, StepOf(candidates[best]));

        double StepOf(Candidate candidate) => Math.Min(longest, pace * Math.Pow(model.Solver.Tolerance, 1.0 / candidate.Power));

        double CostRate(Candidate candidate)
        {
            double k = StepOf(candidate);
            if (candidate.SuffersFromStiffKinetics && k * rates.Decay > StiffSpan && k * rates.Diffusion > StiffSpan)
                k /= ShorteningByLostOrder;
            double handicap = Overshoots.Handicap(system, candidate, rates);
            return (handicap > 1 ? Math.Max(handicap, OpeningHandicap) : 1) * candidate.CostRate(k, rates);
        }
    }

    /// <summary>The longest step that the outputs around a time, and the user, allow.</summary>
    public static double LongestStep(Model model, double t)
    {
        IReadOnlyList<double> outputs = model.Time.Outputs;
        double longest = model.Solver.MaxStep ?? double.PositiveInfinity;
        int next = FirstAfter(outputs, t);
        if (next == outputs.Count)
            return longest;
        double previous = next == 0 ? model.Time.Start : outputs[next - 1];
        return Math.Min(outputs[next] - previous, longest);
    }

    private static int FirstAfter(IReadOnlyList<double> times, double t)
    {
        int low = 0;
        int high = times.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (times[middle] <= t)
                low = middle + 1;
            else
                high = middle;
        }
        return low;
    }

    /// <summary>With no error estimate to catch a bad choice, only methods that are safe at this step will do.</summary>
    private static FirstChoice ForFixedStep(SemiDiscreteSystem system, List<Candidate> candidates, double k)
    {
        Rates rates = system.Rates(system.Model.Time.Start, system.Solution);
        bool isAffine = system.Operator(Part.Reaction).IsAffine && system.Operator(Part.Diffusion).IsAffine;
        double margin = isAffine ? 1 : NonlinearMargin;
        bool factorsWell = system.Structure.Order <= 2 && !system.Structure.Parts.HasFlag(Part.Mixed) && k * rates.Reaction <= 1
            && system.Constraints?.Move != true;
        int index = candidates.FindIndex(candidate => candidate.Name switch
        {
            "ssprk3" => rates.Peclet > Overshoots.MonotonePeclet && k <= margin * candidate.Limit(rates),
            "amf3" => factorsWell && k <= candidate.Limit(rates),
            _ => false,
        });
        return new(candidates, Math.Max(0, index), k);
    }

    private static double FixedStep(SemiDiscreteSystem system, double span) => system.Settings.Step is { } step
        ? Evaluator.Evaluate(step.Value, _ => system.Grid.SmallestSpacing)
        : span / system.Settings.Steps!.Value;

    /// <summary>The time in which the fields would change by their own variation.</summary>
    private static double TimeToChange(SemiDiscreteSystem system)
    {
        double fastest = 0;
        for (int field = 0; field < system.StartRates.Count; field++)
        {
            if (!system.Scales.IsFlat(field))
                fastest = Math.Max(fastest, system.StartRates[field] / system.Scales.Variations[field].Span);
        }
        return fastest > 0 ? 1 / fastest : 0;
    }
}
