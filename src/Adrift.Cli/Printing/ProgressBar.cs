using System.Diagnostics;

namespace Adrift.Cli.Printing;

/// <summary>One line that shows how far a run has come and how long it has left. A short run never shows it.</summary>
internal sealed class ProgressBar(TextWriter screen, Func<double> seconds, bool logs = false)
    : IProgress<SolveProgress>, IDisposable
{
    private const int BarWidth = 20;

    // In seconds: before the bar first shows, between two drawings, and between two lines of a log.
    private const double Delay = 0.25, Interval = 0.1, LogInterval = 10;

    // The rate is measured from between one and two windows ago, since steps grow and shrink over a run.
    private const double Window = 15;

    private Mark? older, newer;
    private string? trial;
    private double drawn;
    private int width;

    /// <summary>
    /// A bar if someone is watching; a line now and then under a launcher, which hides the screen; otherwise null.
    /// </summary>
    public static ProgressBar? On(Terminal terminal)
    {
        long start = Stopwatch.GetTimestamp();
        return terminal.IsWatched || terminal.Ranks.Count > 1
            ? new(terminal.Error, () => Stopwatch.GetElapsedTime(start).TotalSeconds, logs: !terminal.IsWatched)
            : null;
    }

    public void Report(SolveProgress value)
    {
        if (value.Trial != trial)
            newer = null;
        trial = value.Trial;
        string state = $"t = {Wording.Number(value.Time, 4)}  {TextTable.Counted(value.Steps, "step")}";
        Report(value.Fraction, trial is null ? state : $"{state}  {trial}");
    }

    /// <param name="done">The share of the work that is done; null on the way to a steady state.</param>
    /// <param name="state">What to say beside the bar.</param>
    public void Report(double? done, string state)
    {
        double now = seconds();
        if (newer is null || now - newer.Seconds > Window)
        {
            var mark = new Mark(now, done ?? 0);
            older = newer ?? mark;
            newer = mark;
        }
        if (now < Delay || now - drawn < (logs ? LogInterval : Interval))
            return;
        drawn = now;
        Draw(done is { } fraction
            ? $"{Bar(fraction)} {(int)(100 * fraction),3}%{Remaining(now, fraction)}  {state}"
            : $"Seeking a steady state  {state}  {TextTable.Duration(Math.Round(now))}");
    }

    /// <summary>Wipes the line.</summary>
    public void Dispose()
    {
        if (drawn > 0 && !logs)
            Draw("");
    }

    private static string Bar(double fraction) =>
        new string('█', (int)(BarWidth * Math.Clamp(fraction, 0, 1))).PadRight(BarWidth, '░');

    private string Remaining(double now, double fraction)
    {
        if (older is null || !(fraction > older.Fraction))
            return "";
        double left = (1 - fraction) * (now - older.Seconds) / (fraction - older.Fraction);
        return $"  {TextTable.Duration(Math.Ceiling(left))} left";
    }

    private void Draw(string line)
    {
        screen.Write(logs ? line + "\n" : $"\r{line.PadRight(width)}\r");
        width = line.Length;
    }

    private sealed record Mark(double Seconds, double Fraction);
}
