using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.Systems;

/// <summary>
/// Finds the sizes of the terms in F, from its Jacobian's products with a rough pattern. That sees all that F reads: neighbours,
/// scalars, integrals and transforms.
/// </summary>
internal sealed class JacobianProbe(SemiDiscreteSystem system, Machine machine, Operator f)
{
    // Multiples of irrational numbers, modulo 1, differ widely between neighbours along any axis.
    private static readonly double[] Strides = [0.7548776662466927, 0.5698402909980532, 0.3247179572447460];
    private const double Golden = 0.6180339887498949;
    private readonly State direction = machine.NewState(system.Model.Fields.Count);
    private readonly State product = machine.NewState(system.Model.Fields.Count);
    private readonly double[] amplitudes = new double[system.Model.Fields.Count + 1];
    private Kernel? pattern;

    private int Unknowns => direction.Fields;

    /// <summary>Each equation's change for a rough change of about 1 in one unknown. It holds until the next summary.</summary>
    public ReadOnlySpan<FieldSummary> ResponseTo(int unknown, double t, State u)
    {
        Array.Clear(amplitudes);
        amplitudes[unknown] = 1;
        Multiply(product, t, u, u);
        return system.Summarize(product);
    }

    /// <summary>The size of each equation's terms. It holds until the next summary.</summary>
    public ReadOnlySpan<FieldSummary> Terms(double t, State u)
    {
        TermsOfProduct(product, t, u, u);
        return system.Summarize(product);
    }

    /// <summary>About the size of the terms that J x adds up, at each node.</summary>
    public void TermsOfProduct(State into, double t, State u, State x)
    {
        Array.Clear(amplitudes);
        amplitudes[^1] = 1;
        Multiply(into, t, u, x);
    }

    private void Multiply(State into, double t, State u, State x)
    {
        pattern ??= Compile();
        pattern.Run(0, [x, direction], amplitudes);
        system.Set(into, f.Derivative(t, u, direction));
    }

    private Kernel Compile()
    {
        var outputs = new List<KernelOutput>();
        for (int unknown = 0; unknown < Unknowns; unknown++)
        {
            Expr phase = Golden * (unknown + 1);
            for (int axis = 0; axis < system.Grid.Dimensions && !system.Model.IsScalar(unknown); axis++)
                phase += Strides[axis] * new NodeIndex(axis);
            Expr rough = 0.5 + phase - Call.Of(Function.Floor, phase);
            Expr size = new Argument(unknown) + new Argument(Unknowns) * new FieldValue(unknown);
            outputs.Add(new KernelOutput.ToField(rough * size, Slot: 1, unknown));
        }
        return new Kernel(machine, 2, outputs, KernelUse.Once);
    }
}
