using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>The passes over a state that take no derivatives: initial values, events, wall values and totals.</summary>
internal sealed class PointwisePasses(GridSystem system)
{
    private readonly Dictionary<Fingerprint, PassSequence> assignments = [];
    private readonly FieldSummary[] summaries = new FieldSummary[system.Model.Fields.Count];
    private PassSequence? impose, clear, copy;
    private Kernel? summarize;
    private State? before;

    private int Fields => summaries.Length;

    private WallValues Values => system.Discretizer.Values;

    /// <summary>A formula as it is assigned to a node.</summary>
    public static Expr AtNode(Discretizer discretizer, Expr value) =>
        value.Has(Dependence.Derivative) || Traversal.Nodes([value]).Exists(PointMass.Is)
            ? discretizer.Stencils.AtNode(value)
            : discretizer.Numbers.Resolve(value);

    public void Assign(State into, IReadOnlyList<Expr?> values, double t, State u)
    {
        Fingerprint key = default;
        bool readsState = false;
        for (int field = 0; field < Fields; field++)
        {
            key = key.With(values[field]?.Id ?? default);
            readsState |= values[field]?.Has(Dependence.State | Dependence.Nonlocal) == true;
        }
        if (!assignments.TryGetValue(key, out PassSequence? kernel))
            assignments[key] = kernel = CompileAssignment(values);

        // Every formula must see the old values, also of the fields that were assigned before it.
        if (readsState && into == u)
        {
            before ??= system.Vectors.NewState();
            system.Set(before, u);
            u = before;
        }
        if (readsState)
            system.Machine.FillGhosts(u);
        kernel.Run(t, [u, into]);
    }

    public void Impose(double t, State u)
    {
        if (!system.Structure.HasValueConditions)
            return;
        impose ??= OnWalls(states: 1, system.Discretizer.Variables.Imposed);
        impose.Run(t, [u]);
    }

    public void ClearWalls(State x)
    {
        clear ??= OnWalls(states: 1, field => Values.Masked(field, new FieldValue(field)));
        clear.Run(0, [x]);
    }

    public void CopyWalls(State from, State to)
    {
        copy ??= OnWalls(states: 2, field =>
            Call.If(Values.Masked(field, 1), new FieldValue(field), new FieldValue(field, slot: 1)));
        copy.Run(0, [to, from]);
    }

    public ReadOnlySpan<FieldSummary> Summarize(State u)
    {
        summarize ??= CompileSummary();
        summarize.Run(0, [u]);
        for (int field = 0; field < Fields; field++)
        {
            ReadOnlySpan<double> found = summarize.Results[(3 * field)..];
            summaries[field] = new(0 - found[0], found[1], found[2]);
        }
        return summaries;
    }

    private PassSequence CompileAssignment(IReadOnlyList<Expr?> values)
    {
        var outputs = new List<KernelOutput>();
        for (int field = 0; field < Fields; field++)
            outputs.Add(new KernelOutput.ToField(AtNode(system.Discretizer, values[field] ?? new FieldValue(field)), 1, field));
        return new PassSequence(system.Machine, 2, outputs, KernelUse.Once);
    }

    private PassSequence OnWalls(int states, Func<int, Expr> value)
    {
        var outputs = new List<KernelOutput>();
        for (int field = 0; field < Fields; field++)
        {
            Expr changed = value(field);
            if (changed is not FieldValue)
                outputs.Add(new KernelOutput.ToField(changed, 0, field));
        }
        return new PassSequence(system.Machine, states, outputs, KernelUse.WallsOnly);
    }

    private Kernel CompileSummary()
    {
        Expr volume = system.Grid.Measures.NodeVolume;
        var outputs = new List<KernelOutput>();
        for (int field = 0; field < Fields; field++)
        {
            var value = new FieldValue(field);
            outputs.Add(new KernelOutput.Largest(-value));
            outputs.Add(new KernelOutput.Largest(value));
            outputs.Add(new KernelOutput.Total(volume * value));
        }
        return new Kernel(system.Machine, 1, outputs, KernelUse.Once);
    }
}
