using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.Systems;

/// <summary>The sizes of the fields over a run, and their variations, by which errors are measured.</summary>
internal sealed class FieldScales
{
    /// <summary>The reductions that <see cref="Extremes"/> gives for a field.</summary>
    public const int ResultsForField = 3;

    /// <summary>A variation that is nothing in any units.</summary>
    public const double FarTail = 1e-100;

    // The size of a field that dies away stops at this fraction of its peak.
    private const double FloorOfPeak = 1e-6;

    // An error estimate magnifies the rounding of the values, so it cannot be trusted below this fraction of them.
    private const double Resolution = 1e-12;

    // The reciprocal of a smaller size could overflow.
    private const double LeastInherited = 1e-290;
    private readonly VectorSpace space;
    private readonly double tolerance;
    private readonly IReadOnlyList<FieldModel>? unknowns;

    // For each scalar, what the sizes of the unknowns that it reads come to in it.
    private readonly double[] inherited;
    private bool hasInherited;
    private Kernel? kernel;

    /// <param name="space">The states' space.</param>
    /// <param name="tolerance">The run's.</param>
    /// <param name="unknowns">Tells which are scalars; null if none is.</param>
    public FieldScales(VectorSpace space, double tolerance, IReadOnlyList<FieldModel>? unknowns = null)
    {
        this.unknowns = unknowns;
        this.space = space;
        this.tolerance = tolerance;
        int fields = space.Sizes.Length;
        Sizes = new double[fields];
        Peaks = new double[fields];
        inherited = new double[fields];
        StartSizes = new double[fields];
        StartLows = new double[fields];
        Variations = new Variation[fields];
        Clear();
    }

    /// <summary>Each field's largest magnitude in the accepted state.</summary>
    public double[] Sizes { get; }

    /// <summary>The same over the run so far.</summary>
    public double[] Peaks { get; }

    /// <summary>The sizes in the initial state, which a resumed run shares with a whole one.</summary>
    public double[] StartSizes { get; }

    /// <summary>Each field's least value in the initial state.</summary>
    public double[] StartLows { get; }

    public Variation[] Variations { get; }

    /// <summary>
    /// Whether iterations go on to the rounding of the values, as in fixed steps, and so are measured by the sizes.
    /// </summary>
    public bool SolvesToRounding { get; set; }

    /// <summary>Counts the accepted states, so that what was found out about one is not taken for the next.</summary>
    public long Accepted { get; private set; }

    /// <summary>The last step that was accepted; 0 before the first.</summary>
    public double LastStep => Variations[0].LastStep;

    /// <summary>How long a run with scalars has gone on, but for rounding.</summary>
    public double Elapsed => Variations[^1].Elapsed;

    /// <summary>The field that was last found not to be finite.</summary>
    public int NonFiniteField { get; private set; }

    /// <summary>
    /// A field's highest value, the negative of its lowest, and its sum, which is finite only if all values are.
    /// </summary>
    public static KernelOutput[] Extremes(int field)
    {
        var value = new FieldValue(field);
        return [new KernelOutput.Largest(value), new KernelOutput.Largest(-value), new KernelOutput.Total(value)];
    }

    /// <summary>The least error that can be told from rounding in values of this magnitude.</summary>
    public double Rounding(double magnitude) => Math.Min(Resolution, tolerance) * magnitude;

    /// <summary>
    /// Whether a field has had one value everywhere so far, but for rounding. It has no variation to measure by.
    /// </summary>
    public bool IsFlat(int field) => Variations[field].Span <= Rounding(Peaks[field]);

    /// <summary>Whether it is flat, but for the far tail of a pulse.</summary>
    public bool IsUnborn(int field) => IsFlat(field) || Variations[field].Span <= FarTail;

    /// <summary>A field's variation, or the least one of which the tolerance is more than rounding.</summary>
    public double ErrorScale(int field) => Math.Max(Variations[field].Size, Rounding(Sizes[field]) / tolerance);

    /// <summary>Finds each field's largest magnitude, and returns false if the state is not finite.</summary>
    public bool FindSizes(State u, Span<double> largest)
    {
        kernel ??= Compile();
        kernel.Run(0, [u]);
        for (int field = 0; field < Sizes.Length; field++)
        {
            ReadOnlySpan<double> found = kernel.Results[(ResultsForField * field)..];
            largest[field] = Math.Max(found[0], found[1]);
            if (!double.IsFinite(found[2]))
            {
                NonFiniteField = field;
                return false;
            }
        }
        return true;
    }

    /// <summary>Takes the sizes from an accepted state, and returns false if it is not finite.</summary>
    /// <param name="u">The state.</param>
    /// <param name="step">The step that led to it; 0 for the start or a jump.</param>
    public bool Accept(State u, double step = 0)
    {
        Accepted++;
        Array.Clear(inherited);
        hasInherited = false;
        Span<double> largest = stackalloc double[Sizes.Length];
        if (!FindSizes(u, largest))
            return false;
        for (int field = 0; field < Sizes.Length; field++)
        {
            ReadOnlySpan<double> found = kernel!.Results[(ResultsForField * field)..];
            if (Accepted == 1)
            {
                StartSizes[field] = largest[field];
                StartLows[field] = -found[1];
            }
            Peaks[field] = Math.Max(Peaks[field], largest[field]);
            Sizes[field] = Math.Max(largest[field], FloorOfPeak * Peaks[field]);
            Variations[field].Accept(lowest: -found[1], highest: found[0], step);
            Weigh(field);
        }
        return true;
    }

    /// <summary>Forgets a run, for the next one.</summary>
    public void Clear()
    {
        Accepted = 0;
        Forget();
    }

    /// <summary>Forgets the sizes and the ranges of the states so far, but not their count.</summary>
    public void Forget()
    {
        Array.Clear(Sizes);
        Array.Clear(Peaks);
        Array.Clear(space.Sizes);
        for (int field = 0; field < Variations.Length; field++)
            Variations[field] = new Variation(KindOf(field));
    }

    /// <summary>Counts a field as having varied by as much as it is about to.</summary>
    public void Foresee(int field, double span)
    {
        Variations[field].Widen(span);
        Weigh(field);
    }

    /// <summary>Keeps an error of this size within the tolerance from now on.</summary>
    public void Tolerate(int field, double error)
    {
        Variations[field].KeepAbove(error / tolerance);
        Weigh(field);
    }

    /// <summary>Has inner products weigh each unknown by all the range that it has had.</summary>
    public void WeighBySpans()
    {
        for (int field = 0; field < Variations.Length; field++)
            space.Sizes[field] = Math.Max(space.Sizes[field], Variations[field].Span);
    }

    public void WeighAsUsual()
    {
        for (int field = 0; field < Variations.Length; field++)
            Weigh(field);
    }

    /// <summary>Makes no scalar's weight in an inner product greater than the unknowns that it reads give it.</summary>
    public void WeighScalars(IReadOnlyList<Influence> influences)
    {
        for (int link = 0; link < Influence.Links && !hasInherited; link++)
        {
            for (int i = 0; i < influences.Count; i++)
            {
                (int scalar, int source, double factor) = influences[i];
                double size = factor * space.Sizes[source];
                inherited[scalar] = Math.Max(inherited[scalar], size > LeastInherited ? size : 0);
                Weigh(scalar);
            }
        }
        hasInherited = true;
    }

    private VariationKind KindOf(int field) => unknowns?[field] switch
    {
        { IsHidden: true } => VariationKind.Cumulative,
        { Kind: UnknownKind.Scalar } => VariationKind.Scalar,
        _ => VariationKind.Field,
    };

    // By its variation, a flat field would outweigh all others in an inner product, and so would a scalar that is next to zero.
    private void Weigh(int field)
    {
        double own = SolvesToRounding || IsFlat(field) ? Sizes[field] : ErrorScale(field);
        space.Sizes[field] = Math.Max(own, inherited[field]);
    }

    private Kernel Compile()
    {
        var outputs = new List<KernelOutput>();
        for (int field = 0; field < Sizes.Length; field++)
            outputs.AddRange(Extremes(field));
        return new Kernel(space.Machine, 1, outputs);
    }
}
