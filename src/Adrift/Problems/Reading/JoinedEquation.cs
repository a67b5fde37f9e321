using Adrift.Expressions;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>
/// Makes one equation of fourth order from a <see cref="SplitEquation"/>, by putting the source's formula into the other
/// equations. The source is then only reported. For a vorticity, the wall's closure comes to Thom's formula.
/// </summary>
internal sealed class JoinedEquation
{
    private readonly Formulas formulas;
    private readonly SplitEquation split;
    private readonly Entry definition;
    private readonly int potential, source;
    private readonly Expr formula;

    /// <summary>Rewrites the residuals.</summary>
    /// <param name="formulas">The problem's formulas.</param>
    /// <param name="split">The two fields.</param>
    /// <param name="entries">The equations.</param>
    /// <param name="residuals">Their left sides less their right sides.</param>
    /// <param name="place">Which of them defines the source.</param>
    public JoinedEquation(Formulas formulas, SplitEquation split, Entry[] entries, Expr[] residuals, int place)
    {
        this.formulas = formulas;
        this.split = split;
        definition = entries[place];
        potential = formulas.Scope.FieldOf(split.Potential);
        source = formulas.Scope.FieldOf(split.Source);
        if (Linear.In(new FieldValue(source), residuals[place]) is not { Coefficient.IsZero: false } linear)
        {
            throw definition.Fault($"{Reason}, so this equation must give {split.Source}, but it is not linear in that.",
                $"Write it as {split.Source} = ….");
        }
        formula = linear.Root;
        for (int i = 0; i < residuals.Length; i++)
        {
            if (i == place || !Unknowns.ReadBy(residuals[i]).Contains(source))
                continue;
            Expr residual = WithFormula(QuantityRate.Expand(residuals[i]));
            if (residual.Contains(new FieldRate(source)))
                residual = residual.Replace(new FieldRate(source), QuantityRate.Expand(formulas.InTime(entries[i], formula)));
            residuals[i] = residual;
        }
    }

    private string Reason => $"{split.Potential} has two conditions on a side";

    /// <summary>Turns the source's conditions into ones on the potential, and checks the start.</summary>
    public void Complete(FieldModel[] fields)
    {
        Condition?[] own = RateConditions.BySide(fields[potential], RateConditions.EdgesOf(fields));
        Condition?[] given = RateConditions.BySide(fields[source], RateConditions.EdgesOf(fields));
        for (int side = 0; side < own.Length; side++)
        {
            if (given[side] is not { } condition)
                continue;
            if (side >= ConditionList.BoxSides || !condition.IsWhole || own[side] is { IsWhole: false })
                throw Unfit(condition);
            int axis = Side.FromIndex(side).Axis;
            own[side] = Together([.. own[side]?.Together ?? [], .. condition.Together.Select(each => OnPotential(each, axis))]);
        }
        fields[potential] = fields[potential] with { Conditions = ConditionList.Of(own) };
        fields[source] = fields[source] with { Conditions = ConditionList.Of([]) };
        if (split.TakesRate)
            CheckStart(fields);
    }

    private static Condition? Together(Condition[] conditions)
    {
        Condition? chain = null;
        foreach (Condition each in conditions.OrderByDescending(each => (each.Kind == ConditionKind.Flux, each.Kind)))
            chain = each with { Also = chain };
        return chain;
    }

    private Expr WithFormula(Expr expr) => expr.Replace(new FieldValue(source), formula);

    private Condition OnPotential(Condition condition, int axis)
    {
        Expr fixes = formula;
        Expr highest = Derivative.Of(axis, Derivative.Of(axis, new FieldValue(potential)));
        ConditionKind kind = ConditionKind.SecondDerivative;
        if (condition.Kind == ConditionKind.Gradient)
        {
            fixes = Derivative.Of(axis, fixes);
            highest = Derivative.Of(axis, highest);
            kind = ConditionKind.ThirdDerivative;
        }
        Expr residual = formulas.Expand(definition, fixes - WithFormula(condition.Value));
        return condition.Kind is ConditionKind.Value or ConditionKind.Gradient
            && Linear.In(highest, residual) is { Coefficient.IsZero: false } linear
            ? condition with { Kind = kind, Value = linear.Root }
            : throw Unfit(condition);
    }

    private ProblemException Unfit(Condition condition) => new(condition.Where,
        $"{Reason}, so this one on {split.Source} must be turned into one on {split.Potential}, and it cannot be.",
        $"Give {split.Source} or {split.Source}_n, all along a side of the box.");

    /// <summary>The potential is what is advanced, so an initial value of the source must follow from it.</summary>
    private void CheckStart(FieldModel[] fields)
    {
        Formula start = fields[potential].Initial;
        Formula stated = fields[source].Initial;
        if (stated.Where == fields[source].Where)
            return;
        Expr implied = formula.Replace(node => node is FieldValue value ? fields[value.Field].Initial.Value : null);
        bool meetsWalls = !start.Value.IsZero
            || fields[potential].Conditions.All(condition => condition is not { Kind: ConditionKind.Value, Value.IsZero: false });
        if (meetsWalls && (formulas.Expand(definition, implied) - stated.Value).IsZero)
            return;
        if (!start.Value.IsZero)
        {
            formulas.Scope.Vocabulary.Warn($"{Reason}, so the run starts from it. The value of {split.Source} is not used.");
            return;
        }
        throw new ProblemException(stated.Where,
            $"{Reason}, so the run starts from {split.Potential}, and this value of {split.Source} does not follow from that.",
            $"Give {split.Potential} under [initial], with the values that it has on the walls, and leave out {split.Source}.");
    }
}
