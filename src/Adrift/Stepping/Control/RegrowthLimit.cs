using Adrift.Equations;
using Adrift.Schemes;
using Adrift.Systems;
using static Adrift.Messages.Wording;

namespace Adrift.Stepping;

/// <summary>
/// Follows the small values of one field that can multiply from next to nothing, as a population does after a crash. The error
/// norm does not see them, so the steps are kept short beside their relative rates. If some are lost and then multiply, it warns.
/// </summary>
internal sealed class RegrowthLimit(Run run, int field)
{
    // Shares of the field's peak: values below the first are small, and are followed down to the second.
    private const double Small = 1e-2, Depth = 1e-30;

    // Negative values show the noise. Values this many times above it are trusted, and within this factor of that are sinking.
    private const double AboveNoise = 1e3, Sinking = 100;

    // A rate that passes through zero is no reason for a long step.
    private const double MostGrowth = 1.5;

    // A value that others feed may change this much faster than the fastest mode.
    private const double AboveFastestMode = 2;

    // After so many e-folds of steps held back, the small values are given up until the next jump.
    private const double MostEFolds = 1000;

    // Lost values have to multiply by at least this many e-folds to be worth a warning.
    private const double LeastEFolds = 7;
    private bool? canRegrow;
    private double limit = double.PositiveInfinity, eFolds;

    // The size of the values that were lost, 0 if none were, and the e-folds by which they may have grown since.
    private double lost, regrown;
    private double growth;

    private SemiDiscreteSystem System => run.System;

    /// <summary>The longest step from the solution.</summary>
    public double Before()
    {
        Variation variation = System.Scales.Variations[field];
        double peak = System.Scales.Peaks[field], last = limit;
        limit = double.PositiveInfinity;
        growth = 0;
        if (!(Math.Abs(variation.Lowest) < Small * peak) || !(canRegrow ??= System.Inspector.CanRegrow(field)))
            return limit;

        double magnitude = Math.Max(variation.Highest, -variation.Lowest);
        double noise = Math.Max(-variation.Lowest, Depth * peak / AboveNoise);
        double trusted = Math.Min(AboveNoise * noise, Small * peak / Sinking);
        double crest = magnitude < Small * peak ? Math.Max(magnitude / 2, Depth * peak) : double.PositiveInfinity;
        double t = run.Clock.Time;
        System.Set(run.Next, System.Operator(Part.All).At(t, System.Solution));
        var levels = new SmallValueLevels(Small * peak, trusted, Sinking * trusted, crest);
        SmallValues found = System.Inspector.MeasureSmallValues(field, t, System.Solution, run.Next, levels);

        growth = found.Growth;
        if (found.Loss > 0 || magnitude < Depth * peak)
            lost = Math.Max(lost, Math.Min(noise, magnitude + Depth * peak));
        if (eFolds > MostEFolds)
        {
            lost = Math.Max(lost, System.Settings.Tolerance * peak);
        }
        else if (found.Pace > 0)
        {
            // A value that is carried through zero has a relative rate without bound, which no mode of the equations has.
            double pace = Math.Min(found.Pace, AboveFastestMode * run.FastestRate());
            limit = Math.Min(StepController.Coarse(run, StepController.ResolvedChange(run) / pace), MostGrowth * last);
        }
        return limit;
    }

    public void After(double k, double wanted)
    {
        if (wanted > limit)
            eFolds += StepController.ResolvedChange(run);
        else if (eFolds <= MostEFolds)
            eFolds = 0;
        if (lost == 0)
            return;
        regrown = Math.Max(0, regrown + k * growth);
        double peak = System.Scales.Peaks[field];
        if (regrown > Math.Max(LeastEFolds, Math.Log(System.Settings.Tolerance * peak / lost)))
            Warn();
    }

    public void Restart()
    {
        limit = double.PositiveInfinity;
        eFolds = 0;
    }

    public void Persist(IArchive archive)
    {
        archive.Keep("limit", ref limit);
        archive.Keep("e-folds", ref eFolds);
        archive.Keep("lost", ref lost);
        archive.Keep("regrown", ref regrown);
    }

    private void Warn()
    {
        string name = System.Model.Fields[field].Name;
        run.Warnings.Add($"{name} fell below {Number(AboveNoise * lost, 2)}, too low to follow, and by "
            + $"t = {run.Text(run.Clock.Time)} such values could have grown back, so when and where it returns is in doubt. "
            + $"Solve for log({name}), or give it a small source if that is what happens in nature.");
        lost = 0;
        regrown = 0;
    }
}
