using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Asks the grid a question once, to check a problem or to explain a failure.</summary>
internal sealed class Probe(GridSystem system)
{
    // A prepared problem asks the same questions before each solve.
    private readonly Dictionary<Fingerprint, PassSequence> known = [];

    public static Expr IsNotFinite(Expr value) => Call.Of(Function.Not, Call.Less(Call.Abs(value), double.PositiveInfinity));

    /// <summary>The largest value over the nodes of an expression of node values.</summary>
    public double Largest(Expr value, double t, State u) => Largest([value], t, u)[0];

    public double[] Largest(Expr[] values, double t, State u) => Largest(values, t, u, new double[values.Length]);

    /// <summary>The same into an array, which it returns.</summary>
    public double[] Largest(Expr[] values, double t, State u, double[] largest)
    {
        PassSequence? kernel = null;
        if (!Array.TrueForAll(values, value => value is Constant))
        {
            kernel = Compiled(values);
            system.Machine.FillGhosts(u);
            kernel.Run(t, [u]);
        }
        for (int i = 0; i < values.Length; i++)
            largest[i] = values[i] is Constant constant ? constant.Value : kernel!.Results[i];
        return largest;
    }

    /// <summary>The first of the conditions that holds anywhere, and the first node at which it does.</summary>
    public (int Condition, Offset Node)? FirstWhere(Expr[] conditions, double t, State u)
    {
        Expr number = NodeNumber();
        double[] found = Largest(Array.ConvertAll(conditions, test => Call.If(test, -number, double.NegativeInfinity)), t, u);
        for (int i = 0; i < found.Length; i++)
        {
            if (double.IsFinite(found[i]))
                return (i, system.Grid.NodeAt((long)-found[i]));
        }
        return null;
    }

    /// <summary>Where and why one of the fields' expressions is not finite; null if all are.</summary>
    public Fault? Diagnose(Expr[] byField, double t, State u)
    {
        Expr[] badValues = [.. byField.Select((_, field) => IsNotFinite(new FieldValue(field)))];
        if (FirstWhere(badValues, t, u) is var (spoilt, place))
            return new Fault(spoilt, place, "its value is not finite");

        // One bad value under a sum or a transform spoils every node, so look there first.
        for (int field = 0; field < byField.Length; field++)
        {
            foreach (Nonlocal part in byField[field].Has(Dependence.Nonlocal) ? byField[field].Find<Nonlocal>() : [])
            {
                Expr summand = part.Contribution;
                if (FirstWhere([IsNotFinite(summand)], t, u) is var (_, source))
                    return new Fault(field, source, Explain(summand, source, t, u) + PlaceUnderSum(field, part, source));
            }
        }
        return FirstWhere(Array.ConvertAll(byField, IsNotFinite), t, u) is var (faulty, node)
            ? new Fault(faulty, node, Explain(byField[faulty], node, t, u))
            : null;
    }

    /// <summary>Why an expression is not finite at a node, as a clause.</summary>
    public string Explain(Expr value, Offset node, double t, State u)
    {
        var evaluator = new Evaluator(system.Discretizer.Numbers.Resolve(value));
        evaluator.Run(symbol => ValueOf(symbol, node, t, u));
        (Expr culprit, double[] operands) = evaluator.Culprit();
        string values = string.Join(", ", operands.Select(operand => Wording.Number(operand)));
        if (double.IsFinite(evaluator[0]))
            return "its terms overflow";
        switch (culprit)
        {
            case Nonlocal part when FirstWhere([IsNotFinite(part.Contribution)], t, u) is var (_, source):
                return Explain(part.Contribution, source, t, u);
            case ExternalCall call:
                return call.Function.ExplainMissing(operands)?.TrimEnd('.') ?? $"{call.Function.Name}({values}) has no value";
            case Call call:
                return $"{call.Function.ToString().ToLowerInvariant()}({values}) has no finite value";
            case Product product:
                for (int i = 0; i < operands.Length; i++)
                {
                    double operand = operands[i], power = product.Exponents[i];
                    if (operand == 0 && power < 0)
                        return "it divides by zero";
                    if (operand < 0 && !double.IsInteger(power))
                        return $"it takes the power {Wording.Number(power)} of a negative number, {Wording.Number(operand)}";
                }
                break;
        }
        return culprit is Constant ? "a constant in it has no finite value" : "its terms overflow";
    }

    // A scalar has no place of its own, but what it integrates has.
    private string PlaceUnderSum(int field, Nonlocal sum, Offset node) =>
        system.Model.IsScalar(field) && sum.Find<FieldValue>().Any(value => !system.Model.IsScalar(value.Field))
            ? $", at {system.Grid.PlaceOf(node)}"
            : "";

    private PassSequence Compiled(Expr[] values)
    {
        Fingerprint key = default;
        foreach (Expr value in values)
            key = key.With(value.Id);
        if (known.TryGetValue(key, out PassSequence? passes))
            return passes;
        KernelOutput[] outputs = Array.ConvertAll(values, value => new KernelOutput.Largest(value));
        return known[key] = new PassSequence(system.Machine, 1, outputs, KernelUse.Once);
    }

    private Expr NodeNumber()
    {
        long row = system.Grid.Count(0), plane = row * system.Grid.Count(1);
        Expr number = new NodeIndex(0);
        for (int axis = 1; axis < system.Grid.Dimensions; axis++)
            number += (axis == 1 ? row : plane) * new NodeIndex(axis);
        return number;
    }

    private double ValueOf(Expr symbol, Offset node, double t, State u) => symbol switch
    {
        Time => t,
        Nonlocal => Largest(Call.If(NodeNumber() - system.Grid.NumberOf(node), double.NegativeInfinity, symbol), t, u),
        FieldValue value => u.Layout.Find(node) is { } own
            ? system.Machine.Ranks.From(true, u[value.Field, own + value.Offset])
            : system.Machine.Ranks.From(false, 0),
        _ => system.Grid.ValueAt(symbol, node),
    };
}
