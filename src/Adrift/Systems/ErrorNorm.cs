using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.Systems;

/// <summary>
/// Measures changes against the tolerance, each field by its own <see cref="Variation"/>. The measure is the geometric mean of
/// the largest and the root-mean-square change: the one alone wastes steps on a kink that diffusion will erase, and the other
/// loses sight of a front in a large grid.
/// </summary>
internal sealed class ErrorNorm
{
    // Below these, a size's reciprocal would overflow and a sum of squares has lost its digits to underflow.
    private const double LeastSize = 1e-290, LeastSumOfSquares = 1e-280, LeastDivisor = 1e-300;

    // An algebraic unknown may be all rounding, or the far tail of a front. So it can ask at most this much more of the others,
    // and is not asked if that would still be negligible.
    private const double MostGain = 100, Negligible = 0.05;
    private readonly SemiDiscreteSystem system;
    private readonly IReadOnlyList<FieldModel> fields;
    private readonly Func<int, Expr[], Expr> countedChange;
    private readonly CombinationKernel changes;
    private readonly double[] weights;
    private readonly bool hasTiedValues;

    // The error that each field may have in the last measure, and then what that leaves uncertain in each scalar.
    private readonly double[] allowances;
    private readonly int firstScalar;

    /// <param name="system">The problem.</param>
    /// <param name="machine">What it runs on.</param>
    /// <param name="countedChange">The part of a field's change that counts as error, given all fields' changes.</param>
    public ErrorNorm(SemiDiscreteSystem system, Machine machine, Func<int, Expr[], Expr> countedChange)
    {
        this.system = system;
        this.countedChange = countedChange;
        fields = system.Model.Fields;
        weights = new double[fields.Count];
        allowances = new double[fields.Count];
        firstScalar = system.Model.FieldCount();
        hasTiedValues = system.Structure.HasTiedValues;
        Time = system.Model.Time.Start;
        system.Scales.SolvesToRounding = system.Settings.IsFixedStep;
        Positivity = new PositivityGuard(system);
        changes = new CombinationKernel(machine, fields.Count, inputs: 1, arguments: fields.Count, (sums, _) => Outputs(sums));
    }

    private enum Purpose { Change, VaryingFields, Step }

    public PositivityGuard Positivity { get; }

    /// <summary>Null unless the solution's derivatives by some parameters are stepped with it.</summary>
    public IErrorCompanion? Companion { get; set; }

    /// <summary>Whether a flat field is measured by its value alone, and so not at all if that is zero.</summary>
    public bool SkipsZeroFields { get; set; }

    /// <summary>The time at which value conditions that couple fields are weighed.</summary>
    public double Time { get; set; }

    /// <summary>The field that decided the last measure.</summary>
    public int WorstField { get; private set; }

    private int ResultsForField => FieldScales.ResultsForField + (hasTiedValues ? 3 : 2);

    private double Tolerance => system.Settings.Tolerance;

    /// <summary>Forgets a run, for the next one.</summary>
    public void Reset()
    {
        Time = system.Model.Time.Start;
        SkipsZeroFields = false;
        WorstField = 0;
        Positivity.Reset();
    }

    /// <summary>A sum of states in units of the tolerance, as a change to another. Infinite if either is not finite.</summary>
    public double Of(in Combination change, State near) => Measure(change, near, Purpose.Change);

    /// <summary>The same, without the flat fields.</summary>
    public double OfVaryingFields(in Combination change, State near) => Measure(change, near, Purpose.VaryingFields);

    /// <summary>The same for a step's error estimate; a nonnegative field that falls below zero counts as error too.</summary>
    /// <remarks>No other measure looks at the algebraic unknowns. This one takes their error from that of the others.</remarks>
    public double OfStep(in Combination error, State next)
    {
        double own = OfSolution(error, next);
        return Companion is null || own > 1 ? own : Math.Max(own, Companion.ErrorOf(error, next));
    }

    private double OfSolution(in Combination error, State next)
    {
        double own = Measure(error, next, Purpose.Step);
        if (system.Constraints is not { Move: true } constraints || own > 1 || MostGain * own < Negligible)
            return own;

        double brought = constraints.ErrorFrom(error, Time, next);
        return double.IsFinite(brought) ? Math.Max(own, Math.Min(brought, MostGain * own)) : double.PositiveInfinity;
    }

    private List<KernelOutput> Outputs(Expr[] sums)
    {
        var outputs = new List<KernelOutput>();
        sums = system.Constraints?.WithRates(sums) ?? sums;
        for (int field = 0; field < fields.Count; field++)
        {
            // A floor that was set by hand makes the measure local, so that small values are followed too.
            Expr weight = new Argument(field);
            if (fields[field].AbsoluteTolerance is { } floor)
                weight = 1 / (floor + Tolerance * Call.Min(Call.Abs(new FieldValue(field)), 1 / weight) + LeastDivisor);
            Expr scaled = Call.Abs(countedChange(field, sums) * weight);
            outputs.AddRange(FieldScales.Extremes(field));
            outputs.Add(new KernelOutput.Largest(scaled));
            outputs.Add(new KernelOutput.Total(scaled * scaled));
            if (hasTiedValues)
                outputs.Add(new KernelOutput.Largest(TiedVariation(field)));
        }
        return outputs;
    }

    /// <summary>What the other fields' variations come to in a field's value conditions. Their errors come to it alike.</summary>
    private Expr TiedVariation(int field)
    {
        var variations = new Expr[fields.Count];
        for (int other = 0; other < fields.Count; other++)
            variations[other] = other == field ? Expr.Zero : 1 / new Argument(other);
        return Call.Abs(countedChange(field, variations));
    }

    private double Measure(in Combination change, State near, Purpose purpose)
    {
        for (int field = 0; field < fields.Count; field++)
            weights[field] = Weight(field);
        ReadOnlySpan<double> results = changes.Run(Time, [near], near, weights, change);
        double worst = 0;
        Array.Clear(allowances);
        bool hasInherited = firstScalar == 0 || system.Scales.SolvesToRounding;
        for (int field = 0; field < fields.Count; field++)
        {
            double error = OfField(field, results[(ResultsForField * field)..], purpose);

            // This may cost a pass, so it waits until a scalar would decide the measure.
            if (field >= firstScalar && error > worst && double.IsFinite(error) && !hasInherited)
            {
                InheritAllowances();
                hasInherited = true;
                error = OfField(field, results[(ResultsForField * field)..], purpose);
            }
            if (error > worst)
            {
                worst = error;
                WorstField = field;
            }
        }
        return worst;
    }

    /// <summary>
    /// A scalar cannot be known better than the fields that it reads. One that starts at zero, and sees only the far tail of a
    /// front, would otherwise be followed through many powers of ten of what is noise in the field.
    /// </summary>
    private void InheritAllowances()
    {
        IReadOnlyList<Influence> influences = system.Inspector.InfluencesOnScalars();
        for (int link = 0; link < Influence.Links; link++)
        {
            for (int i = 0; i < influences.Count; i++)
            {
                (int scalar, int source, double factor) = influences[i];
                allowances[scalar] = Math.Max(allowances[scalar], factor * allowances[source]);
            }
        }
    }

    // It keeps the squares within range, and bounds the relative part of a local measure.
    private double Weight(int field)
    {
        FieldScales scales = system.Scales;
        double scale = scales.SolvesToRounding || scales.IsFlat(field) ? scales.Sizes[field] : scales.ErrorScale(field);
        return scale > LeastSize ? 1 / scale : 1;
    }

    /// <summary>The error that a field may have in a state with these extremes.</summary>
    private double Allowed(int field, double lowest, double highest, double tiedVariation)
    {
        FieldScales scales = system.Scales;
        double magnitude = Math.Max(scales.Sizes[field], Math.Max(highest, -lowest));
        if (scales.SolvesToRounding || (SkipsZeroFields && scales.IsFlat(field)))
            return Tolerance * magnitude;
        double variation = Math.Max(scales.Variations[field].SizeUpTo(lowest, highest), Math.Min(tiedVariation, magnitude));
        return Math.Max(Tolerance * variation, scales.Rounding(magnitude));
    }

    private double OfField(int field, ReadOnlySpan<double> found, Purpose purpose)
    {
        double highest = found[0], lowest = -found[1], total = found[2];
        double largest = found[3], squares = found[4];
        if (!double.IsFinite(total) || double.IsNaN(squares) || double.IsInfinity(largest))
            return double.PositiveInfinity;
        if (purpose == Purpose.VaryingFields && system.Scales.IsFlat(field))
            return 0;
        if (SkipsZeroFields && system.Scales.Peaks[field] == 0 && system.Scales.IsUnborn(field))
            return 0;

        long nodes = system.Grid.Measures.Unknowns;
        double typical = squares > LeastSumOfSquares ? Math.Min(largest, Math.Sqrt(squares / nodes)) : largest;
        double error = Math.Sqrt(largest) * Math.Sqrt(typical);
        double allowed = Allowed(field, lowest, highest, tiedVariation: hasTiedValues ? found[5] : 0);
        if (field >= firstScalar)
            allowed = Math.Max(allowed, allowances[field]);
        if (fields[field].AbsoluteTolerance is { } floor)
            allowed = floor;
        else if (error > 0)
            error = allowed > 0 ? error / weights[field] / allowed : 1 / Tolerance;
        if (field < firstScalar)
            allowances[field] = allowed;
        return purpose == Purpose.Step ? Math.Max(error, Positivity.Undershoot(field, lowest, allowed)) : error;
    }
}
