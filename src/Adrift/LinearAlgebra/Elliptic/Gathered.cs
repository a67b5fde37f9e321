using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>A way that cannot be shared among ranks: each gathers the whole system, and solves all of it.</summary>
internal sealed unsafe class Gathered : IInverse
{
    private readonly EllipticSystem shared, whole;
    private readonly Redistribution gather, scatter;
    private readonly IInverse inverse;
    private readonly State rightSide, solution;

    private Gathered(EllipticSystem shared, Func<EllipticSystem, IInverse> build)
    {
        this.shared = shared;
        Storage storage = shared.Machine.Storage;
        Layout layout = WholeLayout(shared.Layout);
        StencilEntry Copy(StencilEntry entry) => entry with { Values = new Coefficient(storage, layout, Dependence.Space) };
        whole = shared with
        {
            Matrix = new StencilMatrix(layout, shared.Fields, [.. shared.Matrix.Entries.Select(Copy)]),
            Volumes = new State(storage, layout, shared.Fields),
        };
        Box PartOf(int rank) => Redistribution.PartOf(shared.Layout, rank);
        Box All(int rank) => Redistribution.PartOf(layout, rank);
        gather = new Redistribution(shared.Machine, PartOf, All);
        scatter = new Redistribution(shared.Machine, All, PartOf);
        rightSide = whole.NewState();
        solution = whole.NewState();
        inverse = build(whole);
    }

    public EllipticMethod Method => inverse.Method;

    public static IInverse IfShared(EllipticSystem system, Func<EllipticSystem, IInverse> build) =>
        system.Layout.Partition is null ? build(system) : new Gathered(system, build);

    public static Layout WholeLayout(Layout layout) => layout.Partition is null ? layout : new Layout(layout.Grid, layout.Ghosts);

    public bool Prepare()
    {
        for (int i = 0; i < shared.Matrix.Entries.Count; i++)
        {
            ArrayView own = ArrayView.Of(shared.Layout, shared.Matrix.Entries[i].Values);
            gather.Move(own, ArrayView.Of(whole.Layout, whole.Matrix.Entries[i].Values));
        }
        Move(gather, shared.Volumes, whole.Volumes);
        return shared.Machine.Ranks.All(inverse.Prepare());
    }

    public int Apply(State into, State b, double reduction)
    {
        Move(gather, b, rightSide);
        int iterations = inverse.Apply(solution, rightSide, reduction);
        Move(scatter, solution, into);
        return iterations;
    }

    private static void Move(Redistribution way, State from, State to)
    {
        for (int field = 0; field < from.Fields; field++)
            way.Move(ArrayView.Of(from.Layout, from.Field(field)), ArrayView.Of(to.Layout, to.Field(field)));
    }
}
