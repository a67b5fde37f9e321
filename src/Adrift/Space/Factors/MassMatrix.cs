using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.Space;

/// <summary>The diagonal M of a system with constraints: 0 where an equation has no rate, and 1 elsewhere.</summary>
internal sealed class MassMatrix(GridSystem system, Expr[] diagonal)
{
    private readonly State product = system.Vectors.NewState();

    private readonly CombinationKernel kernel = new(system.Machine, diagonal.Length, inputs: 0, arguments: 0, (sums, target) =>
        [.. sums.Select((sum, field) => new KernelOutput.ToField(Call.If(diagonal[field], sum, 0), target, field))]);

    public State Times(in Combination sum)
    {
        kernel.Run(0, [], product, [], sum);
        return product;
    }
}
