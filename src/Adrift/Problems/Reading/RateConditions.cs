using Adrift.Expressions;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>
/// An equation with u_tt is solved for u and u_t. A condition on either of them says what the other does on that side.
/// </summary>
internal sealed class RateConditions(Formulas formulas, Entry boundary, Balance[] balances)
{
    /// <summary>A field's conditions on the box's sides, and then on so many edges of shapes.</summary>
    public static Condition?[] BySide(FieldModel field, int edges) =>
    [
        .. Enumerable.Range(0, ConditionList.BoxSides).Select(side => field.On(Side.FromIndex(side))),
        .. Enumerable.Range(0, edges).Select(field.OnEdge),
    ];

    /// <summary>The number of shapes up to the last on whose edge a field has a condition.</summary>
    public static int EdgesOf(FieldModel[] fields) => fields.SelectMany(field => field.Conditions).OfType<Condition>()
        .Select(condition => condition.SideIndex + 1 - ConditionList.BoxSides).Append(0).Max();

    /// <summary>Adds the conditions that follow from the given ones.</summary>
    public void Complete(FieldModel[] fields)
    {
        for (int field = 0; field < fields.Length; field++)
        {
            int rate = formulas.Scope.RateOf(field);
            if (rate < 0)
                continue;
            Condition?[] own = BySide(fields[field], EdgesOf(fields));
            Condition?[] ofRate = BySide(fields[rate], EdgesOf(fields));
            Condition?[] first = [.. own.Zip(ofRate, (given, its) => Joined(given, Map(its, piece => Following(piece, rate))))];
            Condition?[] second = [.. ofRate.Zip(own, (given, its) => Joined(given, Map(its, Differentiated)))];
            fields[field] = fields[field] with { Conditions = ConditionList.Of(first) };
            fields[rate] = fields[rate] with { Conditions = ConditionList.Of(second) };
        }
    }

    /// <summary>The derivative in time of what a condition gives; null if that holds a rate which is not known.</summary>
    public Expr? RateOf(Condition condition)
    {
        if (Traversal.Nodes([condition.Value]).Exists(node => node is Integral or Convolution))
            return null;
        Expr value = QuantityRate.Expand(formulas.InTime(boundary, condition.Value)).Replace(node =>
            node is FieldRate rate && formulas.Scope.IsScalar(rate.Field) && balances[rate.Field] is { Conserved: null } scalar
                ? scalar.Terms / scalar.Capacity
                : null);
        return value.Has(Dependence.Rate) ? null : value;
    }

    /// <summary>Null if any piece has no image.</summary>
    private static Condition? Map(Condition? condition, Func<Condition, Condition?> change)
    {
        Condition?[] pieces = [.. condition?.Pieces.Select(change) ?? []];
        return pieces.Contains(null) ? null : Condition.Chain(pieces!);
    }

    // What holds on a part of a side goes before what holds on all of it.
    private static Condition? Joined(Condition? given, Condition? implied)
    {
        if (given is null || implied is null)
            return given ?? implied;
        if (!given.Pieces.Last().IsWhole)
            return Condition.Chain([.. given.Pieces, .. implied.Pieces]);
        return implied.Pieces.Last().IsWhole ? given : Condition.Chain([.. implied.Pieces, .. given.Pieces]);
    }

    private static Condition Following(Condition ofRate, int rate) =>
        ofRate with { Kind = ConditionKind.Dynamic, Value = new FieldValue(rate), Also = null };

    // Without one, the equation for u_t holds on the side too.
    private Condition? Differentiated(Condition condition)
    {
        if (condition.Kind == ConditionKind.Outflow)
            return condition;
        Condition? also = condition.Also is { } next ? Differentiated(next) : null;
        return RateOf(condition) is { } rate ? condition with { Value = rate, Also = also } : null;
    }
}
