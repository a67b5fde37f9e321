using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>Tells a model's fields from its scalars, which come after them.</summary>
internal static class Unknowns
{
    public static bool IsScalar(this Model model, int unknown) => model.Fields[unknown].Kind == UnknownKind.Scalar;

    public static bool HasScalars(this Model model) => model.IsScalar(model.Fields.Count - 1);

    /// <summary>Whether an unknown is the u_t of an equation with u_tt. It then comes right after its u.</summary>
    public static bool IsRate(this Model model, int unknown) => unknown > 0
        && model.Fields[unknown - 1].Terms is FieldValue value && value.Field == unknown
        && model.Fields[unknown].Name is [.., '_', 't'];

    /// <summary>The number of unknowns that vary in space, which is also the index of the first scalar.</summary>
    public static int FieldCount(this Model model)
    {
        int count = model.Fields.Count;
        while (count > 0 && model.IsScalar(count - 1))
            count--;
        return count;
    }

    /// <summary>
    /// For each unknown, whether it is a <c>cumulative</c> that acts on nothing, and so may grow for ever in a steady state.
    /// </summary>
    public static bool[] Tallies(this Model model)
    {
        bool[] isTally = [.. model.Fields.Select(field => field.IsHidden)];
        if (!isTally[^1])
            return isTally;
        List<Expr> acting = [.. model.Fields.Where(field => !field.IsHidden).SelectMany(FormulasOf)];
        foreach (EventModel happening in model.Events)
            acting.AddRange(happening.Values.Append(happening.When).OfType<Formula>().Select(formula => formula.Value));
        for (int i = 0; i < acting.Count; i++)
        {
            foreach (int unknown in ReadBy(acting[i]).Where(unknown => isTally[unknown]))
            {
                isTally[unknown] = false;
                acting.Add(model.Fields[unknown].Terms);
            }
        }
        return isTally;
    }

    /// <summary>The unknowns that a formula reads, also within its integrals.</summary>
    public static IEnumerable<int> ReadBy(Expr formula) =>
        Traversal.Nodes(Integral.WithIntegrands([formula])).Select(IndexOf).Where(unknown => unknown >= 0);

    /// <summary>The unknown of which a symbol is the value or the rate; -1 for any other node.</summary>
    public static int IndexOf(Expr node) => node switch
    {
        FieldValue value => value.Field,
        FieldRate rate => rate.Field,
        ScalarValue scalar => scalar.Field,
        _ => -1,
    };

    private static IEnumerable<Expr> FormulasOf(FieldModel field) =>
    [
        field.Capacity, field.Terms, field.Kinetics, field.Conserved?.Quantity ?? 0,
        .. field.Conditions.OfType<Condition>().Select(condition => condition.Value),
    ];
}
