using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>
/// Some terms as an ordinary differential equation, y' = f(t, y, z(t, y)). Each evaluation first solves the constraints, from the
/// state's own z. In z's places it gives the last step's slope, so that the stages extrapolate that guess.
/// </summary>
internal sealed class ReducedOperator : GridOperator
{
    private readonly GridSystem system;
    private readonly GridConstraints constraints;
    private readonly GridOperator withGuesses;
    private readonly Terms terms;
    private readonly bool readsZ;

    public ReducedOperator(GridSystem system, GridConstraints constraints, Terms terms)
        : base(system, constraints.Terms.Differential(terms))
    {
        this.system = system;
        this.constraints = constraints;
        this.terms = terms;
        readsZ = Array.Exists(Rates, constraints.Moving!.Space.IsReadBy);
        bool extrapolates = terms.Parts == Part.All;
        withGuesses = new GridOperator(system, [.. Rates.Select((rate, unknown) =>
            extrapolates ? Call.If(constraints.Terms.Masses[unknown], rate, new FieldValue(unknown, slot: 1)) : rate)]);
    }

    public override bool IsAffine => readsZ ? constraints.Terms.Unreduced(terms).IsAffine : base.IsAffine;

    public override bool IsAutonomous => readsZ ? constraints.Terms.Unreduced(terms).IsAutonomous : base.IsAutonomous;

    public override Combination TimeDerivative(double t, State u) => throw NeedsM();

    public override Combination Derivative(double t, State u, State direction) => throw NeedsM();

    public override void Evaluate(State into, in Combination sum)
    {
        (_, double time, State at, _) = sum.Evaluation;
        if ((readsZ ? constraints.ConsistentWith(time, at) : at) is not { } consistent)
        {
            // A step whose result is not finite is tried again with a shorter one.
            system.Set(into, double.NaN * at);
            return;
        }
        Combination whole = sum.EvaluationWeight * withGuesses.At(time, consistent, constraints.Slope);
        for (int i = 0; i < sum.Count; i++)
            whole.Add(sum.Weight(i), sum.State(i));
        withGuesses.Evaluate(into, whole);
    }

    private static InvalidOperationException NeedsM() => new("With constraints, take derivatives of the implicit terms.");
}
