using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.Systems;

/// <summary>Multiplies each unknown of a state by a number of its own, and adds another.</summary>
/// <param name="machine">What it runs on.</param>
/// <param name="unknowns">How many a state has.</param>
/// <param name="masked">Makes an unknown's addend zero at the nodes that must not get it.</param>
internal sealed class UnknownMap(Machine machine, int unknowns, Func<int, Expr, Expr>? masked = null)
{
    private readonly double[] arguments = new double[2 * unknowns];
    private Kernel? kernel;

    /// <summary>The two states may be the same.</summary>
    public void Apply(State into, State from, ReadOnlySpan<double> factors, ReadOnlySpan<double> addends)
    {
        factors.CopyTo(arguments);
        addends.CopyTo(arguments.AsSpan(unknowns));
        kernel ??= Compile();
        kernel.Run(0, [from, into], arguments);
    }

    private Kernel Compile()
    {
        var outputs = new List<KernelOutput>();
        for (int unknown = 0; unknown < unknowns; unknown++)
        {
            Expr addend = new Argument(unknowns + unknown);
            Expr value = new Argument(unknown) * new FieldValue(unknown) + (masked?.Invoke(unknown, addend) ?? addend);
            outputs.Add(new KernelOutput.ToField(value, Slot: 1, unknown));
        }
        return new Kernel(machine, 2, outputs, KernelUse.Once);
    }
}
