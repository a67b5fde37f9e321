using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>Sums and inner products of states.</summary>
internal sealed class VectorSpace
{
    private readonly int fields;
    private readonly CombinationKernel sums;
    private Kernel? products;

    public VectorSpace(Machine machine, int fields)
    {
        Machine = machine;
        this.fields = fields;
        Sizes = new double[fields];

        // States are zero outside the shapes, and so are their sums.
        sums = new CombinationKernel(machine, fields, inputs: 0, arguments: 0, (values, target) =>
        [
            .. values.Select((sum, field) => new KernelOutput.ToField(sum, target, field, Flush: true) { IgnoresShapes = true }),
        ]);
    }

    public Machine Machine { get; }

    /// <summary>Each field's scale; 0 if it has none yet. Inner products divide by it, to be free of units.</summary>
    public double[] Sizes { get; }

    /// <summary>Brings the scalars' sizes up to date, which is put off until they are needed; null if there are none.</summary>
    public Action? WeighScalars { get; set; }

    /// <summary>The first unknown that is a scalar. Its size may be next to nothing, so no field borrows it.</summary>
    public int FirstScalar
    {
        get;
        init
        {
            field = value;
            if (value < fields)
                Machine.FirstScalar = value;
        }
    } = int.MaxValue;

    public State NewState() => Machine.NewState(fields);

    /// <summary>
    /// Computes a sum in one pass. The target may be among the states added, but not the one an operator reads.
    /// </summary>
    public void Set(State into, in Combination sum)
    {
        if (sum.Evaluation.Operator is { } evaluated)
            evaluated.Evaluate(into, sum);
        else
            sums.Run(0, [], into, [], sum);
    }

    /// <summary>The mean over nodes and fields of a b / size². A field with no size borrows the least of the others'.</summary>
    public double Dot(State a, State b)
    {
        WeighScalars?.Invoke();
        double least = double.PositiveInfinity;
        for (int field = 0; field < fields && (field != FirstScalar || double.IsInfinity(least)); field++)
            least = Sizes[field] > 0 ? Math.Min(least, Sizes[field]) : least;
        Span<double> weights = stackalloc double[fields];
        double borrowed = double.IsFinite(least) ? least : 1;
        for (int field = 0; field < fields; field++)
            weights[field] = 1 / (Sizes[field] > 0 ? Sizes[field] : borrowed);

        products ??= CompileProducts();
        products.Run(0, [a, b], weights);
        double total = 0;
        for (int field = 0; field < fields; field++)
            total += products.Results[field] * weights[field];
        return total / fields / Machine.Layout.Grid.Measures.Unknowns;
    }

    // One factor is scaled before the product and the other after the sum, so that neither overflows.
    private Kernel CompileProducts()
    {
        var outputs = new List<KernelOutput>();
        for (int field = 0; field < fields; field++)
            outputs.Add(new KernelOutput.Total(new Argument(field) * new FieldValue(field) * new FieldValue(field, default, 1)));
        return new Kernel(Machine, 2, outputs);
    }
}
