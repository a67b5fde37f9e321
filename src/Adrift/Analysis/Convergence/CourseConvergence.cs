using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Analysis;

/// <summary>One quantity's largest error over the course of each run, its order, and whether it deserves trust.</summary>
/// <remarks>The estimates are made as in <see cref="FieldConvergence"/>, but in the maximum norm.</remarks>
internal sealed class CourseConvergence
{
    // An error that falls more slowly than this order is understated by extrapolation.
    private const double LeastOrder = 0.5;

    // Within so many tolerances, the steps' own error may hide the order.
    private const double Tolerances = 30;
    private readonly RefinementSeries series;
    private readonly Readings readings;
    private readonly double size;

    public CourseConvergence(RefinementSeries series, Readings readings, int levels, bool inTime)
    {
        this.series = series;
        this.readings = readings;
        Trial[] trials = series.Trials;
        size = readings.Size(trials[^1]);
        bool isExact = readings.ExactError is not null && !inTime;
        double[] measures = isExact ? Array.ConvertAll(trials, trial => Exact(trial).Value) : Differences();
        double? order = LastOrder(measures);
        double weight = series.ExtrapolationWeight(order);
        (double error, double time) = readings.ExactError is null ? Estimate(series.Own, weight) : Exact(series.Own);
        TimeModel clock = series.Own.Model.Time;
        double? limit = readings.IsSingle ? Limit(readings.Of(trials[^2], 0)[0], readings.Of(trials[^1], 0)[0]) : null;
        bool isTime = readings.Aspect is QuantityAspect.TimeOfMin or QuantityAspect.TimeOfMax or QuantityAspect.EventTimes;
        Result = new QuantityConvergence(readings.Name, readings.Aspect)
        {
            Errors = isExact ? measures : [.. trials.Take(levels).Select(trial => Estimate(trial, weight).Value)],
            Order = order,
            RunError = error,
            Time = readings.IsSingle ? null : clock.Shown(time),
            Limit = isTime && limit is { } moment ? clock.Shown(moment) : limit,
            IsEstimated = readings.ExactError is null,
        };

        double Limit(double finer, double finest) => finest + weight * (finest - finer);
    }

    public QuantityConvergence Result { get; }

    /// <summary>A reason to doubt the estimate, as a sentence; null if there is none.</summary>
    public string? Doubt()
    {
        // A single value's error may change its sign from level to level, which makes its order a matter of chance.
        bool isCurve = readings.Aspect is QuantityAspect.SavedTimes or QuantityAspect.Series or QuantityAspect.EventTimes;
        if (!isCurve || !Result.IsEstimated || series.Expected is null || !(Result.Order < LeastOrder)
            || Result.Errors[^1] <= Tolerances * series.Own.Model.Solver.Tolerance * size)
        {
            return null;
        }
        bool isEvent = readings.Aspect == QuantityAspect.EventTimes;
        string what = isEvent ? $"the time of {Spelling.Quote(readings.Name)}" : readings.Name;
        string when = Result.Time is { } time ? $" near t = {Wording.Number(time)}" : "";
        return $"The largest error of {what}{when} hardly falls from level to level, and may be well above its estimate.";
    }

    private (double Value, double Time) Exact(Trial trial) => readings.Largest(time => readings.ExactError!(trial, time));

    private (double Value, double Time) Estimate(Trial trial, double weight) =>
        readings.Distance(trial, series.Trials[^2], series.Trials[^1], weight);

    private double[] Differences()
    {
        Trial[] trials = series.Trials;
        var differences = new double[trials.Length - 1];
        for (int i = 0; i < differences.Length; i++)
        {
            Trial finer = series.Expected is null ? trials[^1] : trials[i + 1];
            differences[i] = readings.Distance(trials[i], finer, finer, 0).Value;
        }
        return differences;
    }

    private double? LastOrder(double[] measures) =>
        measures is [.., var coarse, var fine] && Math.Min(coarse, fine) > Trial.RoundingShare * size
            ? series.ObservedOrder(coarse, fine, level: measures.Length - 1)
            : null;
}
