using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Reads <c>scalars</c>, and holds each of those unknowns to depending on time alone.</summary>
internal sealed class ScalarReader
{
    private const Dependence InSpace = Dependence.Space | Dependence.State | Dependence.Derivative;
    private readonly Entry root;
    private readonly Formulas formulas;
    private readonly Dictionary<string, Entry> listed = [];

    public ScalarReader(Entry root, Formulas formulas)
    {
        this.root = root;
        this.formulas = formulas;
        foreach (Entry entry in root["scalars"]?.AsList ?? [])
        {
            if (entry.Kind != EntryKind.Text)
                throw entry.Expected("a list of names", "Write it as in scalars = [\"B\"], with the values under [initial].");
            string name = Glyphs.Canonical(entry.Text.Trim());
            if (!Glyphs.IsName(name))
                throw entry.Fault($"{Spelling.Quote(name)} is not a name.", "List them as in scalars = [\"A\", \"B\"].");
            if (!listed.TryAdd(name, entry))
                throw entry.Fault($"{name} is listed twice in scalars.", "Remove one of the two.");
        }
    }

    public IReadOnlySet<string> Names => listed.Keys.ToHashSet();

    private Scope Scope => formulas.Scope;

    /// <summary>Refuses a scalar without an equation, and a field without a domain.</summary>
    public void CheckEquations(IReadOnlyList<Entry> equations)
    {
        foreach ((string name, Entry entry) in listed)
        {
            if (Scope.FieldOf(name) >= 0)
                continue;
            string remedy = Scope.IsDeclared(name)
                ? $"{name} is already a parameter, a table, a coordinate or the time: rename one of the two."
                : Spelling.Nearest(name, Scope.Fields.Except(Names)) is { } near
                    ? $"Did you mean '{near}'? Otherwise add \"{name}_t = …\" to the equations."
                    : $"Add \"{name}_t = …\" to the equations, or \"{name}_t = 0\" if only events change it.";
            throw entry.Fault($"The scalar {name} has no equation.", remedy);
        }
        for (int field = 0; field < equations.Count && Scope.Axes.Count == 0; field++)
        {
            string name = Scope.Fields[field];
            if (!Scope.IsScalar(field))
            {
                throw equations[field].Fault($"{name} is not in scalars, so it is a field, and the problem has no 'domain'.",
                    $"Add {name} to scalars if it depends on time alone. Otherwise add {DomainReader.Remedy}.");
            }
        }
    }

    /// <summary>Refuses a boundary condition that is for a scalar. One that only reads a scalar is for its field.</summary>
    public void CheckConditions()
    {
        if (listed.Count == 0 || root["boundary"] is not { } boundary)
            return;
        if (Scope.Axes.Count == 0)
            throw boundary.KeyFault("The problem has scalars alone and no domain, so it has no boundary.", "Remove [boundary].");
        foreach (Entry entry in boundary.Items.SelectMany(side => side.AsList))
        {
            Expr residual = BoundaryEquation.Read(entry, formulas).Residual;
            List<Expr> nodes = Traversal.Nodes([residual]);
            if (nodes.OfType<FieldRate>().FirstOrDefault(rate => Scope.IsScalar(rate.Field)) is { } rate)
            {
                string name = Scope.Fields[rate.Field];
                throw entry.Fault($"A boundary condition cannot use {name}_t, the rate of a scalar.",
                    $"Put the exchange in the equation for {name}, as in {name}_t = integral(flux(…), SIDE), "
                    + "or write out the terms that it equals.");
            }
            int[] subjects = [.. nodes.Select(Unknowns.IndexOf).Where(field => field >= 0 && field < Scope.Fields.Count)];
            bool isForField = nodes.Exists(node => node is OutwardFlux) || !Array.TrueForAll(subjects, Scope.IsScalar);
            if (subjects.Length > 0 && !isForField)
            {
                string name = Scope.Fields[subjects[0]];
                throw entry.Fault($"{name} is a scalar: it depends on time alone, and takes no boundary condition.",
                    $"Remove the condition, or take {name} out of scalars to make it a field.");
            }
        }
    }

    /// <summary>
    /// Checks a scalar that was read like a field. In its own equation the scalars go on standing as fields, so that all that is
    /// known of reactions applies to it.
    /// </summary>
    public FieldModel Settle(FieldModel scalar)
    {
        string name = scalar.Name;
        ConservedForm? form = scalar.Conserved;
        Expr[] parts = [scalar.Capacity, scalar.Terms, form?.Quantity ?? 0, form?.Terms ?? 0];
        RequireUniform(scalar.Where, name, "its equation", parts);
        if (root["reactions"] is { } reactions)
            RequireUniform(reactions.Where, name, "the rate of its reactions", scalar.Kinetics);
        if (scalar.Exact is { } exact)
            RequireUniform(exact.Where, name, "its exact value", exact.Value);
        RequireUniform(scalar.Initial.Where, name, "its initial value", scalar.Initial.Value);
        return scalar with
        {
            Kind = UnknownKind.Scalar,
            Terms = ScalarCopies.AsFields(scalar.Terms),
            Kinetics = ScalarCopies.AsFields(scalar.Kinetics),
            Conserved = form?.Map(ScalarCopies.AsFields),
        };
    }

    private Expr AsNumbers(Expr formula) => formula.Replace(node => node switch
    {
        FieldValue value when value.Field >= Scope.Fields.Count || Scope.IsScalar(value.Field) => new ScalarValue(value.Field),
        _ => node.Has(Dependence.State) ? null : node,
    });

    private void RequireUniform(SourceLocation where, string name, string subject, params Expr[] parts)
    {
        List<Expr> varying = Traversal.Nodes(parts.Select(AsNumbers)).FindAll(node => node.Has(InSpace));
        if (varying.Count == 0)
            return;
        string example = "…";
        string cause = "";
        if (varying.Find(node => node is FieldValue) is FieldValue field)
        {
            example = Scope.Fields[field.Field];
            cause = $", with the field {example}";
        }
        else if (varying.Find(node => node is Coordinate) is Coordinate place)
        {
            cause = $", with {Scope.Axes[place.Axis]}";
        }
        string point = string.Join(", ", Scope.Axes.Select(axis => $"{axis} = …"));
        throw new ProblemException(where, $"{name} is a scalar, but {subject} varies in space{cause}.",
            $"Make that a number with at({example}, {point}), integral({example}) or average({example}), "
            + $"or take {name} out of scalars to make it a field.");
    }
}
