using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.Space;

/// <summary>Some of the unknowns, and the compact states that hold them alone.</summary>
internal sealed class Subspace(GridSystem system, int[] unknowns)
{
    private Kernel? gather, scatter;

    public int[] Unknowns => unknowns;

    public int Count => unknowns.Length;

    /// <summary>An unknown's place in a compact state; negative if it has none.</summary>
    public int IndexOf(int unknown) => Array.IndexOf(unknowns, unknown);

    public State NewState() => system.Machine.NewState(Count);

    /// <summary>Of an expression for each unknown, those of these.</summary>
    public Expr[] Select(Expr[] byUnknown) => Array.ConvertAll(unknowns, unknown => byUnknown[unknown]);

    /// <summary>The reverse, with zero for the other unknowns.</summary>
    public Expr[] Spread(Expr[] compact) =>
        [.. system.Model.Fields.Select((_, unknown) => IndexOf(unknown) is >= 0 and var i ? compact[i] : Expr.Zero)];

    /// <summary>An expression's derivative along a compact state in slot 1.</summary>
    public Expr Along(Expr value) => value.Differentiate(node => node switch
    {
        FieldValue read when IndexOf(read.Field) >= 0 => new FieldValue(IndexOf(read.Field), read.Offset, slot: 1),
        _ => node is FieldValue || !node.Has(Dependence.State) ? Expr.Zero : null,
    });

    public bool IsReadBy(Expr value) => value.Find<FieldValue>().Any(read => read.Slot == 0 && IndexOf(read.Field) >= 0);

    /// <summary>Sets a compact state to a multiple of a whole one.</summary>
    public void Gather(State whole, State into, double weight = 1)
    {
        gather ??= Compile(i => new KernelOutput.ToField(new Argument(0) * new FieldValue(unknowns[i]), Slot: 1, i));
        gather.Run(0, [whole, into], [weight]);
    }

    /// <summary>Sets these unknowns in a whole state, and leaves the others.</summary>
    public void Scatter(State compact, State into)
    {
        scatter ??= Compile(i => new KernelOutput.ToField(new FieldValue(i), Slot: 1, unknowns[i]));
        scatter.Run(0, [compact, into]);
    }

    /// <summary>A kernel that adds a compact state in slot 1 to a whole one in slot 0.</summary>
    public Kernel NewAddition() =>
        Compile(i => new KernelOutput.ToField(new FieldValue(unknowns[i]) + new FieldValue(i, slot: 1), Slot: 0, unknowns[i]));

    private Kernel Compile(Func<int, KernelOutput> output) =>
        new(system.Machine, 2, [.. Enumerable.Range(0, Count).Select(output)]);
}
