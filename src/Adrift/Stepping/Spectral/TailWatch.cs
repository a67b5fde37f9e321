using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Systems;

namespace Adrift.Stepping;

/// <summary>
/// Follows the fields' waves along the axes that are differentiated by transforms, and warns if the shortest are not small. It
/// looks at the start, after each jump, at each output and every few steps.
/// </summary>
internal sealed class TailWatch
{
    // A single line fills one lane of the transforms here, so a look costs as much as several steps.
    private const int StepsPerLook = 16, StepsPerLookAtLine = 64;

    // The tail is this share of the waves. A pattern may have only every few waves, so on a short axis it is a few of them.
    private const int ShareOfWaves = 8, FewWaves = 4, MostShareOfWaves = 3;

    // The share of a field's range from which a ripple shows in a plot.
    private const double Visible = 2e-3;
    private readonly Run run;
    private readonly ISpectra spectra;

    // For each field and axis; empty where there is nothing to measure.
    private readonly double[][] envelopes;

    // The largest tails, and when they were seen.
    private readonly double[] tails, times;

    // Noise at each node has every wave, on any grid. It is meant to be smoothed out by the first output.
    private readonly bool startsFromNoise;
    private readonly bool[] hasWarned;
    private bool hasWarnedOfAliasing;

    public TailWatch(Run run, ISpectra spectra)
    {
        this.run = run;
        this.spectra = spectra;
        envelopes = new double[Fields.Count * Axes.Length][];
        for (int i = 0; i < envelopes.Length; i++)
        {
            (int field, int axis) = Math.DivRem(i, Axes.Length);
            envelopes[i] = new double[spectra.Covers(field, axis) ? Axes[axis].Count / 2 + 1 : 0];
        }
        tails = new double[envelopes.Length];
        times = new double[envelopes.Length];
        hasWarned = new bool[Fields.Count];
        foreach (FieldModel field in Fields)
            startsFromNoise |= field.Initial.Value.Find<ExternalCall>().Any(call => call.Function is RandomNumbers);
    }

    private IReadOnlyList<FieldModel> Fields => run.System.Model.Fields;

    private Axis[] Axes => run.System.Grid.Axes;

    /// <summary>
    /// The largest amplitude that each wave has had on any line, from the mean to the shortest. Its decay tells how many nodes an
    /// accuracy needs. It is empty if the field or the axis is not differentiated by transforms.
    /// </summary>
    public ReadOnlySpan<double> Envelope(int field, int axis) => envelopes[field * Axes.Length + axis];

    /// <summary>
    /// The most that the shortest eighth of the waves has added up to, as a share of the field's range in the run. At a jump or a
    /// kink that is about the error of the grid, and where the waves decay fast it is more.
    /// </summary>
    public double Tail(int field, int axis) =>
        run.System.Scales.IsFlat(field) ? 0 : tails[field * Axes.Length + axis] / run.System.Scales.Variations[field].Span;

    /// <summary>At the start, or after a jump.</summary>
    public void AfterChange()
    {
        if (!startsFromNoise)
            Look();
    }

    public void AfterStep(long number, bool isAtOutput)
    {
        int interval = Axes.Length == 1 ? StepsPerLookAtLine : StepsPerLook;
        if (isAtOutput || (number % interval == 0 && !startsFromNoise))
            Look();
        if (isAtOutput)
            Judge();
    }

    /// <summary>The same problem has no watch on ranks, which take differences in place of transforms.</summary>
    /// <exception cref="ProblemException">The checkpoint is of the other kind of run.</exception>
    public static void CheckKind(TailWatch? watch, IArchive checkpoint, Model model)
    {
        if (checkpoint.IsReading && checkpoint.Holds("tails") == (watch is null))
        {
            throw new ProblemException(model.PlaceOf("solver.space_order"),
                "One rank takes Fourier transforms and several take sixth order, so they cannot share a checkpoint.",
                $"Resume on {(watch is null ? "one rank" : "several ranks")}, or run without --resume to solve from the start.");
        }
    }

    public void Persist(IArchive checkpoint)
    {
        checkpoint.Keep("tails/largest", tails);
        checkpoint.Keep("tails/times", times);
        for (int i = 0; i < envelopes.Length; i++)
            checkpoint.Keep($"tails/envelopes/{i}", envelopes[i]);
        for (int field = 0; field < hasWarned.Length; field++)
            checkpoint.Keep($"tails/warned/{field}", ref hasWarned[field]);
    }

    private void Look()
    {
        State values = run.Values;
        for (int i = 0; i < envelopes.Length; i++)
        {
            if (envelopes[i].Length == 0)
                continue;
            (int field, int axis) = Math.DivRem(i, Axes.Length);
            ReadOnlySpan<double> amplitudes = spectra.Amplitudes(values, field, axis);
            int shortest = spectra.IsDealiased ? (Axes[axis].Count - 1) / 3 : amplitudes.Length - 1;
            int waves = Math.Max(shortest / ShareOfWaves, Math.Clamp(shortest / MostShareOfWaves, 1, FewWaves));
            double tail = 0;
            for (int wave = 0; wave < amplitudes.Length; wave++)
            {
                envelopes[i][wave] = Math.Max(envelopes[i][wave], amplitudes[wave]);
                tail += wave > Math.Max(0, shortest - waves) ? amplitudes[wave] : 0;
            }
            if (tail > tails[i])
            {
                tails[i] = tail;
                times[i] = run.Clock.Time;
            }
        }
    }

    private void Judge()
    {
        for (int field = 0; field < Fields.Count; field++)
        {
            int worst = 0;
            for (int axis = 1; axis < Axes.Length; axis++)
                worst = Tail(field, axis) > Tail(field, worst) ? axis : worst;
            int at = field * Axes.Length + worst;
            if (hasWarned[field] || !(Tail(field, worst) > Visible && tails[at] > Warnings.Noise(run.System, field)))
                continue;
            hasWarned[field] = true;
            Warn(field, worst, times[at]);
        }
        if (spectra.IsDealiased && !hasWarnedOfAliasing)
        {
            hasWarnedOfAliasing = true;
            run.Warnings.Add("The shortest waves stopped decaying, so a third of them were dropped to keep the products from "
                + "aliasing. The solution is not resolved: use more cells, or at a shock leave out solver.space_order.");
        }
    }

    private void Warn(int field, int axis, double t)
    {
        string name = Fields[field].Name, size = Wording.Number(100 * Tail(field, axis), 2);
        string when = t == run.System.Model.Time.Start ? "in the initial values" : $"at t = {run.Text(t)}";
        run.Warnings.Add($"{name} is not resolved along {Axes[axis].Name}: {when} its shortest waves come to {size}% of its "
            + "range, and ripples of that size may spread over the whole axis. Use more cells. If the data or the solution have "
            + "a jump or a kink, leave out solver.space_order.");
    }
}
