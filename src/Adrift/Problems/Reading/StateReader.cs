using Adrift.Expressions;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>Reads <c>[initial]</c> or <c>[exact]</c>: a formula for each field, which may use those of the others.</summary>
internal static class StateReader
{
    private const Dependence Allowed = Formulas.Pointwise | Dependence.Nonlocal;

    public static Formula?[] Read(Entry? table, Formulas formulas, bool isInitial)
    {
        Scope scope = formulas.Scope;
        var state = new Formula?[scope.Fields.Count];
        IReadOnlyList<Entry> entries = table?.AsTable($"[{table.Name}], with {scope.Fields[0]} = 0 on the next line").Items ?? [];
        foreach (Entry entry in entries)
        {
            if (scope.FieldOf(entry.Name) < 0 && Keys.Misplaced(entry) is { } remedy)
                throw entry.KeyFault($"The key '{entry.Name}' is not known in {entry.Owner}.", remedy);
            int field = scope.RequireField(entry.Name, entry.KeyWhere);
            Formula read = formulas.Scalar(entry, Allowed | Dependence.Derivative, withRandom: isInitial);
            state[field] = read.Value.Has(Dependence.Nonlocal) ? WithNumbers(read, entry, formulas, isInitial) : read;
        }

        // A flow that is given only its vorticity starts from rest, which is checked once the conditions are known.
        foreach (SplitEquation split in scope.SplitEquations)
        {
            if (isInitial && split.TakesRate && table?[split.Source] is { } source)
                state[scope.FieldOf(split.Potential)] ??= new Formula(Expr.Zero, source.Where);
        }
        foreach (Entry entry in Dependencies.Order(entries, Uses))
        {
            int field = scope.FieldOf(entry.Name);
            if (!state[field]!.Value.Has(Dependence.State))
                continue;
            Expr value = formulas.Expand(entry, state[field]!.Value.Replace(Known));
            state[field] = new Formula(formulas.Check(entry, value, Allowed, withRandom: isInitial), entry.Where);
        }
        return state;

        Expr? Known(Expr node) => node is FieldValue other ? state[other.Field]!.Value : node.Has(Dependence.State) ? null : node;

        IEnumerable<Entry> Uses(Entry entry)
        {
            Expr value = state[scope.FieldOf(entry.Name)]!.Value;
            foreach (int other in value.Has(Dependence.State | Dependence.Nonlocal) ? Unknowns.ReadBy(value) : [])
            {
                yield return table![scope.Fields[other]] ?? throw entry.Fault(
                    $"{entry.Key} uses {scope.Fields[other]}, which [{table.Name}] does not give.", "Add it there.");
            }
        }
    }

    /// <summary>Scalars stand for their own formulas. An initial value may also take a number from the others.</summary>
    private static Formula WithNumbers(Formula read, Entry entry, Formulas formulas, bool isInitial)
    {
        const string Remedy = "Write it with numbers, the coordinates and t.";
        if (Unknowns.ReadBy(read.Value).Any(unknown => unknown >= formulas.Scope.Fields.Count))
            throw entry.Fault($"{entry.Key} cannot use cumulative.", Remedy);
        Expr value = ScalarCopies.AsFields(read.Value);
        Expr rest = isInitial ? value.Replace(node => node is Integral ? new Argument(0) : null) : value;
        formulas.Check(entry, rest, ~Dependence.Nonlocal, withRandom: isInitial);
        return read with { Value = value };
    }
}
