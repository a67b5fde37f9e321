using Adrift.Problems;
using Adrift.Space;
using Adrift.Stepping;

namespace Adrift.Solving;

/// <summary>What a run reports: its fields and numbers as they are now, their statistics, and the series so far.</summary>
internal sealed class Observation
{
    private readonly Driver driver;

    // What the observers have been told of.
    private int samplesGiven, eventsGiven;

    public Observation(GridSystem system, Driver driver)
    {
        this.driver = driver;
        Reported = new Reported(system.Model);
        StateNumbers? numbers = Reported.Numbers.Count > 0 ? new StateNumbers(driver.Run, Reported.Numbers) : null;
        State = new LiveState(system, driver, Reported, numbers);
        Statistics = new Statistics(driver, Reported, State);
        if (numbers is null)
            return;
        Watch = new SeriesWatch(driver.Run, numbers);
        driver.Watch(Watch);
    }

    public Reported Reported { get; }

    public LiveState State { get; }

    public Statistics Statistics { get; }

    /// <summary>Null if there are no numbers.</summary>
    public SeriesWatch? Watch { get; }

    /// <summary>The series up to now.</summary>
    /// <param name="canRead">False once a rank has failed. They then end where the numbers were last taken.</param>
    public ObservedSeries[] Series(bool canRead)
    {
        if (Watch is null || (Watch.LastValues.IsEmpty && !(canRead && driver.Status == SolveStatus.Steady)))
            return [];
        if (!canRead || !HasValues())
            return Watch.Log.ToSeries(Reported.Names, Watch.LastTime, Watch.LastValues, Watch.HasPath);
        ObservedSeries[] series = Watch.Log.ToSeries(Reported.Names, driver.Time, State.Observed, Watch.HasPath);
        if (driver.Run.System.Model.Fields.Any(unknown => unknown is { Kind: UnknownKind.Scalar, Exact: not null }))
        {
            foreach (FieldStatistics unknown in Statistics.RangesAndErrors())
                Array.Find(series, scalar => scalar.Name == unknown.Name)?.FinalError = unknown.ErrorMax;
        }
        return series;
    }

    /// <summary>Gives observers the samples and the events that are new.</summary>
    public void GiveNews(ISolveObserver[] observers)
    {
        if (Watch is not null)
            GiveSamples(Watch.Log.Kept, observers);
        for (; eventsGiven < driver.Events.Count; eventsGiven++)
        {
            foreach (ISolveObserver observer in observers)
                observer.OnEvent(driver.Events[eventsGiven]);
        }
    }

    /// <summary>Gives observers the samples with which the series end.</summary>
    public void GiveLast(ISolveObserver[] observers, IReadOnlyList<ObservedSeries> series)
    {
        GiveNews(observers);
        if (series.Count == 0)
            return;
        var all = new SampleRows(series.Count);
        all.Complete(series);
        GiveSamples(all, observers);
    }

    // A point that has left the domain fails the run, which must still be summed up.
    private bool HasValues()
    {
        try
        {
            return !State.Observed.IsEmpty;
        }
        catch (SolveException)
        {
            return false;
        }
    }

    private void GiveSamples(SampleRows samples, ISolveObserver[] observers)
    {
        while (samplesGiven < samples.Count)
        {
            int row = samplesGiven++;
            foreach (ISolveObserver observer in observers)
                observer.OnSample(samples.Time(row), samples.Values(row));
        }
    }
}
