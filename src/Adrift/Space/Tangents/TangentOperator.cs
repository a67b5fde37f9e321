using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>An operator F that also gives each tangent s its J s + dF/dp.</summary>
/// <param name="system">The problem.</param>
/// <param name="own">What computes F.</param>
/// <param name="rates">Its expressions.</param>
internal sealed class TangentOperator(TangentSystem system, Operator own, Expr[] rates) : Operator
{
    private readonly GridOperator?[] derivatives = new GridOperator?[system.All.Length];
    private TangentOperator? byTime;
    private State? settled;

    /// <summary>Any expressions of a state.</summary>
    public TangentOperator(TangentSystem system, Expr[] values) : this(system, new GridOperator(system.Inner, values), values)
    {
    }

    /// <summary>Whether it solves for the algebraic unknowns before it reads them.</summary>
    public bool SolvesConstraints { get; init; }

    public override bool IsZero => own.IsZero;

    public override bool IsAffine => own.IsAffine;

    public override bool IsAutonomous => own.IsAutonomous;

    public override Combination TimeDerivative(double t, State u)
    {
        byTime ??= new TangentOperator(system, (Operator)own.TimeDerivative(t, u).Evaluation.Operator!,
            Array.ConvertAll(rates, rate => rate.Partial(Time.Now)));
        return byTime.At(t, u);
    }

    public override Combination Derivative(double t, State u, State direction) => own.Derivative(t, u, direction);

    /// <summary>J s + dF/dp for one tangent.</summary>
    public Combination Along(Tangent tangent, double t, State u, State s) =>
        (derivatives[tangent.Index] ??= new GridOperator(system.Inner, tangent.Differentiate(rates))).At(t, u, s);

    // The tangents come first, since the target may be the state that they read.
    public override void Evaluate(State into, in Combination sum)
    {
        (_, double time, State at, _) = sum.Evaluation;
        State? point = SolvesConstraints && system.IsCarrying ? system.Inner.Constraints!.ConsistentWith(time, at) : at;
        foreach (Tangent tangent in system.All)
        {
            // Without a consistent state the step is thrown away.
            if (point is null || !system.Carries(tangent))
                continue;
            State s = point == at ? tangent.Of(at) : Settled(tangent, time, point, tangent.Of(at));
            system.PauseCounting();
            system.Inner.Set(tangent.Of(into), tangent.Of(sum) + sum.EvaluationWeight * Along(tangent, time, point, s));
            system.ResumeCounting();
        }
        own.Evaluate(into, sum);
    }

    private State Settled(Tangent tangent, double t, State consistent, State guess)
    {
        settled ??= system.Inner.Vectors.NewState();
        system.Inner.Set(settled, guess);
        system.Constraints!.Follow(tangent, t, consistent, settled);
        return settled;
    }
}
