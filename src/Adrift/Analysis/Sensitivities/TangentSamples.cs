using Adrift.Grids;
using Adrift.Schemes;
using Adrift.Solving;
using Adrift.Space;
using Adrift.Stepping;
using Adrift.Systems;

namespace Adrift.Analysis;

/// <summary>
/// Takes the derivatives of the observed numbers at a run's listed times. A polynomial through those at the ends of the latest
/// steps serves where it is within the tolerance, and elsewhere the scheme's interpolant does.
/// </summary>
internal sealed class TangentSamples
{
    // The ends of steps are looked at only when a sample lies within so many of them.
    private const int StepsAhead = 8;
    private readonly TangentSystem system;
    private readonly TangentNumbers numbers;
    private readonly Run run;
    private readonly IReadOnlyList<double> times;
    private readonly int count;

    // Each row holds the derivatives of all numbers by the first parameter, then those by the second, and so on.
    private readonly List<double[]> taken = [];
    private readonly SampleRows ends;
    private readonly double[] peaks, latest;
    private readonly LocalPolynomial curve = new();
    private readonly Work counted = new();
    private State? scratch;

    public TangentSamples(TangentSystem system, Run run, TangentNumbers numbers, int count)
    {
        this.system = system;
        this.run = run;
        this.numbers = numbers;
        this.count = count;
        times = system.Model.Time.Samples ?? [];
        peaks = new double[count * system.ByParameter.Length];
        latest = new double[peaks.Length];
        ends = new SampleRows(peaks.Length);
    }

    private double NextTime => taken.Count < times.Count ? times[taken.Count] : double.PositiveInfinity;

    /// <summary>A sample at the step's end is left to the next, since it holds what follows any jump there.</summary>
    public void AfterStep(in AcceptedStep step)
    {
        double now = run.Clock.Time;
        if (NextTime > now + StepsAhead * step.K || (ends.Count > 0 && now <= ends.Time(ends.Count - 1)))
            Forget();
        if (NextTime > now + StepsAhead * step.K)
            return;
        if (ends.Count == LocalPolynomial.MostPoints)
            ends.Remove(0, 1);
        ends.Add(now, Read(now, step.Next, latest));
        while (NextTime < now - Clock.Slack(now))
            taken.Add(Within(step, NextTime));
    }

    public void Forget() => ends.Resize(0);

    /// <summary>A number's derivative at each listed time. Those that the run has not passed have the final one.</summary>
    public double[] SeriesOf(Tangent tangent, int number, double final) =>
        [.. times.Select((_, sample) => sample < taken.Count ? taken[sample][tangent.Index * count + number] : final)];

    private double[] Within(in AcceptedStep step, double t)
    {
        var row = new double[peaks.Length];
        if (t <= step.T + Clock.Slack(t))
            return Read(step.T, step.U, row);
        if (TryPolynomials(t, row))
            return row;
        system.Work.CopyTo(counted);
        run.Interpolate(step, t, scratch ??= system.NewState());
        counted.CopyTo(system.Work);
        return Read(t, scratch, row);
    }

    private bool TryPolynomials(double t, double[] row)
    {
        if (ends.Count < LocalPolynomial.MostPoints)
            return false;
        int left = ends.Count - 2;
        for (int i = 0; i < row.Length; i++)
        {
            curve.Fit(ends, left, i);
            if (!curve.IsFinite || !(curve.Error <= system.Settings.Tolerance * peaks[i]))
                return false;
            row[i] = curve.At((t - ends.Time(left)) / (ends.Time(left + 1) - ends.Time(left)));
        }
        return true;
    }

    private double[] Read(double t, State u, double[] row)
    {
        foreach (Tangent tangent in system.ByParameter)
        {
            Span<double> own = row.AsSpan(tangent.Index * count, count);
            if (tangent.IsLost)
                own.Clear();
            else
                numbers.At(tangent, t, u).CopyTo(own);
        }
        for (int i = 0; i < row.Length; i++)
            peaks[i] = double.IsFinite(row[i]) ? Math.Max(peaks[i], Math.Abs(row[i])) : peaks[i];
        return row;
    }
}
