using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>An operator that is given by an expression for each field's rate at a node.</summary>
/// <param name="system">The system.</param>
/// <param name="rates">Expressions of the state in slot 0 and, for a Jacobian's product, of the direction in slot 1.</param>
internal class GridOperator(GridSystem system, Expr[] rates) : Operator
{
    private CombinationKernel? kernel;
    private GridOperator? byTime, byState;
    private bool? isAffine;
    private InversionPass? inversions;
    private bool readsNeighbours;

    public Expr[] Rates => rates;

    public override bool IsZero => Array.TrueForAll(rates, rate => rate.IsZero);

    public override bool IsAffine => isAffine ??= Jacobian.IsFixed(rates);

    public override bool IsAutonomous => !Array.Exists(rates, rate => rate.Has(Dependence.Time));

    public override Combination TimeDerivative(double t, State u)
    {
        byTime ??= new GridOperator(system, Array.ConvertAll(rates, rate => rate.Partial(Time.Now)));
        return byTime.At(t, u);
    }

    public override Combination Derivative(double t, State u, State direction)
    {
        byState ??= new GridOperator(system, Jacobian.Times(rates));
        return byState.At(t, u, direction);
    }

    public override void Evaluate(State into, in Combination sum)
    {
        (_, double time, State at, State? second) = sum.Evaluation;
        kernel ??= Compile();
        if ((readsNeighbours || at.Fields > 1) && (into == at || into == second))
            throw new InvalidOperationException("An operator cannot write the state that it reads.");
        State? inverses = inversions?.Run(system.InWindow(time), at);
        if (readsNeighbours)
        {
            if (inverses is not null)
                system.Machine.BeginGhosts(inverses);
            if (second is not null)
                system.Machine.BeginGhosts(second);
            system.Machine.BeginGhosts(at);
        }
        system.Work.Evaluations++;
        ReadOnlySpan<State> inputs = inverses is null ? [at, second ?? at] : [at, second ?? at, inverses];
        kernel.Run(system.InWindow(time), inputs, into, [sum.EvaluationWeight], sum);
    }

    private CombinationKernel Compile()
    {
        readsNeighbours = Jacobian.Reach(rates) != default;
        if (readsNeighbours && system.Inversions?.Reading(rates) is { } reading)
        {
            inversions = system.Inversions;
            return Compile(reading, inputs: InversionPass.Slot + 1);
        }
        return Compile(rates, inputs: 2);
    }

    private CombinationKernel Compile(Expr[] values, int inputs) =>
        new(system.Machine, values.Length, inputs, arguments: 1, (sums, target) => Outputs(values, sums, target));

    private static KernelOutput[] Outputs(Expr[] values, Expr[] sums, int target)
    {
        var outputs = new KernelOutput[values.Length];
        for (int field = 0; field < outputs.Length; field++)
            outputs[field] = new KernelOutput.ToField(TwoStates.Weight * values[field] + sums[field], target, field, Flush: true);
        return outputs;
    }
}
