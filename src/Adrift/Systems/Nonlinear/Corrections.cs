using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.Systems;

/// <summary>Finds corrections to a state for F(u) = 0, and measures them and F in ways that are free of all units.</summary>
internal sealed class Corrections
{
    // A field on a datum is measured by its range, but by no less than this share of its magnitude.
    private const double ShareOfDatum = 1e-3;

    // An unknown may hold nothing but the others' rounding. It is measured by no less than this share of the value at which it
    // would match their terms.
    private const double ShareOfOthers = 1e-6;

    // An unknown that has fallen to this share of its largest value is zero.
    private const double Vanished = 1e-24;
    private readonly SemiDiscreteSystem system;
    private readonly Operator f;
    private readonly VectorSpace space;
    private readonly State residual;
    private readonly double[] magnitudes, ownScales, residuals;
    private readonly double[,] responses;

    public Corrections(SemiDiscreteSystem system, Machine machine, Operator f, IJacobianSolver solver)
    {
        this.system = system;
        this.f = f;
        Solver = solver;
        Probe = new JacobianProbe(system, machine, f);
        int unknowns = system.Model.Fields.Count;
        space = new VectorSpace(machine, unknowns);
        residual = space.NewState();
        First = space.NewState();
        Second = space.NewState();
        Trial = space.NewState();
        Peaks = new double[unknowns];
        magnitudes = new double[unknowns];
        ownScales = new double[unknowns];
        residuals = new double[unknowns];
        responses = new double[unknowns, unknowns];
    }

    public IJacobianSolver Solver { get; }

    public JacobianProbe Probe { get; }

    public bool IsLinear => f.IsAffine;

    /// <summary>Scratch for an iteration: its correction.</summary>
    public State First { get; }

    /// <summary>The correction that the same matrix gives at the trial state.</summary>
    public State Second { get; }

    public State Trial { get; }

    /// <summary>Each unknown's largest magnitude in the search so far.</summary>
    public double[] Peaks { get; }

    /// <summary>The unknown that decided the last <see cref="Largest"/> or <see cref="Residual"/>.</summary>
    public int Worst { get; private set; }

    private int Unknowns => Peaks.Length;

    /// <summary>Puts F in a state, and returns its largest magnitude; NaN if it is not finite.</summary>
    public double Evaluate(State into, double t, State u)
    {
        system.Set(into, f.At(t, u));
        return Magnitude(into);
    }

    /// <summary>Replaces a residual by its correction. False if that fails or is not finite.</summary>
    public bool Solve(State x, double accuracy) => Solver.Solve(x, accuracy) && double.IsFinite(Magnitude(x));

    /// <summary>Makes a trial state, with the value conditions imposed.</summary>
    public void Try(double t, in Combination sum)
    {
        system.Set(Trial, sum);
        system.Impose(t, Trial);
    }

    /// <summary>Takes each unknown's scale from a state and its correction.</summary>
    public void Weigh(double t, State u, State correction)
    {
        ReadOnlySpan<FieldSummary> values = system.Summarize(u);
        for (int unknown = 0; unknown < Unknowns; unknown++)
        {
            FieldSummary value = values[unknown];
            double share = system.Model.IsScalar(unknown) ? 1 : ShareOfDatum;
            magnitudes[unknown] = value.Magnitude;
            Peaks[unknown] = Math.Max(Peaks[unknown], value.Magnitude);
            ownScales[unknown] = Math.Max(value.Max - value.Min, share * value.Magnitude);
        }
        if (Unknowns > 1)
            InheritScales(t, u);
        ReadOnlySpan<FieldSummary> changes = system.Summarize(correction);
        for (int unknown = 0; unknown < Unknowns; unknown++)
        {
            // One that is zero and does not move has no scale yet, and is left out.
            double scale = Math.Max(ownScales[unknown], changes[unknown].Magnitude);
            space.Sizes[unknown] = scale > 0 && !HasVanished(unknown, scale) ? scale : double.PositiveInfinity;
        }
    }

    public double Dot(State a, State b) => Array.TrueForAll(space.Sizes, double.IsInfinity) ? 0 : space.Dot(a, b);

    /// <summary>The root mean square of a change, in the scales.</summary>
    public double Norm(State change) => Math.Sqrt(Dot(change, change));

    /// <summary>Its largest value in the scales.</summary>
    public double Largest(State change) => LargestOver(change, space.Sizes);

    /// <summary>The same in scales that owe nothing to the correction.</summary>
    public double LargestBesideState(State change) => LargestOver(change, ownScales);

    /// <summary>The largest residual of any equation, as a share of the size of its terms.</summary>
    public double Residual(double t, State u)
    {
        if (!double.IsFinite(Evaluate(residual, t, u)))
            return double.PositiveInfinity;

        // A source that is taken away for the balance is one of the terms.
        Span<double> sources = stackalloc double[Unknowns];
        ReadOnlySpan<FieldSummary> found = system.Summarize(residual);
        for (int unknown = 0; unknown < Unknowns; unknown++)
            sources[unknown] = found[unknown].Magnitude;
        Solver.Balance(residual);
        found = system.Summarize(residual);
        for (int unknown = 0; unknown < Unknowns; unknown++)
            residuals[unknown] = found[unknown].Magnitude;
        found = system.Summarize(u);
        for (int unknown = 0; unknown < Unknowns; unknown++)
            magnitudes[unknown] = found[unknown].Magnitude;
        found = Probe.Terms(t, u);
        double worst = 0;
        for (int unknown = 0; unknown < Unknowns; unknown++)
        {
            if (residuals[unknown] == 0 || (magnitudes[unknown] > 0 && HasVanished(unknown, magnitudes[unknown])))
                continue;
            double terms = double.IsFinite(found[unknown].Magnitude) ? found[unknown].Magnitude : 0;
            double share = residuals[unknown] / Math.Max(terms, sources[unknown]);
            if (share > worst)
            {
                worst = share;
                Worst = unknown;
            }
        }
        return worst;
    }

    /// <summary>Where the last <see cref="Residual"/> was largest.</summary>
    public Fault WorstResidual(string cause) => new(Worst, system.Inspector.NodeOfLargest(residual, Worst), cause);

    private bool HasVanished(int unknown, double size) => size <= Vanished * Peaks[unknown];

    private double Magnitude(State state)
    {
        double largest = 0;
        foreach (FieldSummary summary in system.Summarize(state))
            largest = double.IsFinite(summary.Total) ? Math.Max(largest, summary.Magnitude) : double.NaN;
        return largest;
    }

    private double LargestOver(State change, double[] scales)
    {
        ReadOnlySpan<FieldSummary> changes = system.Summarize(change);
        double largest = 0;
        for (int unknown = 0; unknown < Unknowns; unknown++)
        {
            if (changes[unknown].Magnitude > largest * scales[unknown] && double.IsFinite(space.Sizes[unknown]))
            {
                largest = changes[unknown].Magnitude / scales[unknown];
                Worst = unknown;
            }
        }
        return largest;
    }

    private void InheritScales(double t, State u)
    {
        Span<double> terms = stackalloc double[Unknowns];
        for (int unknown = 0; unknown < Unknowns; unknown++)
        {
            ReadOnlySpan<FieldSummary> response = Probe.ResponseTo(unknown, t, u);
            for (int row = 0; row < Unknowns; row++)
            {
                responses[row, unknown] = response[row].Magnitude;
                terms[row] += response[row].Magnitude * magnitudes[unknown];
            }
        }
        for (int unknown = 0; unknown < Unknowns; unknown++)
        {
            double matching = double.PositiveInfinity;
            for (int row = 0; row < Unknowns; row++)
            {
                if (responses[row, unknown] > 0)
                    matching = Math.Min(matching, terms[row] / responses[row, unknown]);
            }
            if (double.IsFinite(matching))
                ownScales[unknown] = Math.Max(ownScales[unknown], ShareOfOthers * matching);
        }
    }
}
