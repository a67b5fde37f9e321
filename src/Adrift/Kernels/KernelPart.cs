using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Parallel;

namespace Adrift.Kernels;

/// <summary>
/// Some outputs of a kernel, compiled. One expression holds everywhere, by testing for the walls; it is compiled as it
/// stands for rows near a wall, and without the tests that cannot hold for the other rows and for their inner nodes.
/// </summary>
internal sealed unsafe class KernelPart : IKernelPart
{
    private const double Tiny = 1e-280;
    private readonly Machine machine;
    private readonly Bindings bindings;
    private readonly KernelUse use;
    private readonly KernelOutput[] outputs;
    private readonly int firstResult;
    private readonly EdgeVectors? edges;
    private readonly CompiledRows? wallRows, innerRows;

    // The nodes, along each axis, for which no test for a wall holds.
    private readonly int[] from = new int[3], to = new int[3];

    public KernelPart(
        Machine machine, Bindings bindings, KernelUse use, KernelOutput[] outputs, int firstResult, EdgeVectors? edges = null)
    {
        this.edges = edges;
        (this.machine, this.bindings, this.use, this.outputs, this.firstResult) = (machine, bindings, use, outputs, firstResult);
        Expr[] general = Array.ConvertAll(outputs, output => output.Value);
        Dependence walls = FindInnerNodes(general);
        bool wallsOnly = use.HasFlag(KernelUse.WallsOnly);
        bool isSmall = machine.Layout.Grid.Nodes < machine.Thresholds.SpecialisedKernelNodes;
        if (isSmall || edges is not null || (use.HasFlag(KernelUse.Once) && !wallsOnly) || walls == Dependence.None)
        {
            wallRows = innerRows = RoutineOf(general, null).Compile();
            return;
        }
        Expr[] ends = GridSymbols.AwayFromWalls(general, Dependence.Y | Dependence.Z);
        Routine? atWalls = walls == Dependence.X ? null : RoutineOf(general, null);
        Routine? inside = walls.HasFlag(Dependence.X)
            ? RoutineOf(ends, wallsOnly ? [] : GridSymbols.AwayFromWalls(ends, Dependence.X))
            : wallsOnly ? null
            : RoutineOf(ends, null);
        if (atWalls is not null && inside is not null)
            machine.Team.Run(new Compiling([inside, atWalls]), 2);
        (wallRows, innerRows) = (atWalls?.Compile(), inside?.Compile());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Frame* frame, in Tile tile, ExternalFunction[] functions)
    {
        (frame->X0, frame->X1, frame->Z) = (tile.X0, tile.X1, tile.Z);
        (frame->InnerFrom, frame->InnerTo) = (from[0], Math.Min(tile.X1, to[0] - machine.Lanes + 1));
        int first = Math.Min(Math.Max(from[1], tile.Y0), tile.Y1), end = Math.Max(first, Math.Min(to[1], tile.Y1));
        if (tile.Z < from[2] || tile.Z >= to[2])
            first = end = tile.Y1;
        RunRows(wallRows, frame, tile.Y0, first, functions);
        RunRows(innerRows, frame, first, end, functions);
        RunRows(wallRows, frame, end, tile.Y1, functions);
    }

    private static void RunRows(CompiledRows? rows, Frame* frame, int first, int end, ExternalFunction[] functions)
    {
        if (first == end)
            return;
        (frame->Y0, frame->Y1) = (first, end);
        rows?.Invoke(frame, functions);
    }

    /// <summary>Returns the axes whose walls are tested for.</summary>
    private Dependence FindInnerNodes(Expr[] values)
    {
        Layout layout = machine.Layout;
        (to[0], to[1], to[2]) = (int.MaxValue, int.MaxValue, int.MaxValue);
        Dependence walls = Dependence.None;
        foreach (Expr node in Traversal.Nodes(values, node => node.Has(Dependence.Edge)))
        {
            if (node is NodeTable table && table.Has(Dependence.Edge))
            {
                from[table.Axis] = Math.Max(from[table.Axis], table.InnerFrom - layout.Origin[table.Axis]);
                to[table.Axis] = Math.Min(to[table.Axis], table.InnerTo - layout.Origin[table.Axis]);
                walls |= Expr.OnAxis(table.Axis);
            }
            if (node is not Edge { Side: (int axis, bool isMax) } edge)
                continue;
            int index = edge.NodeOn(layout.Grid) - layout.Origin[axis];
            if (isMax)
                to[axis] = Math.Min(to[axis], index);
            else
                from[axis] = Math.Max(from[axis], index + 1);
            walls |= Expr.OnAxis(axis);
        }
        return walls;
    }

    private Routine RoutineOf(Expr[] body, Expr[]? inner)
    {
        var lowering = new Lowering(machine, bindings, use != KernelUse.EveryStep, edges);
        Sink[]? innerSinks = inner is null ? null : Lower(lowering, inner);
        return new Routine(lowering.Code, Lower(lowering, body), innerSinks, machine.Layout, machine.Lanes);
    }

    private Sink[] Lower(Lowering lowering, Expr[] values)
    {
        var sinks = new Sink[values.Length];
        for (int i = 0; i < sinks.Length; i++)
        {
            Lanes value = lowering.Lower(values[i]);
            if (outputs[i] is KernelOutput.ToField { Flush: true })
                value = value + Tiny - Tiny;
            int PaddedWith(double neutral) => lowering.RealNodes().Select(value, lowering.Code[neutral]).Number;
            sinks[i] = outputs[i] switch
            {
                KernelOutput.ToField field =>
                    new(SinkKind.Store, value.Number, field.Slot, field.Field * machine.Layout.FieldStride),
                KernelOutput.ToArray { Array: var array } =>
                    new(array.IsFull ? SinkKind.Store : SinkKind.StoreX, value.Number, bindings.PlaceOf(array)),
                KernelOutput.NearEdges table => new(SinkKind.StoreNearEdge, value.Number, bindings.PlaceOfArray(table.Address)),
                KernelOutput.Total => new(SinkKind.Sum, PaddedWith(0), firstResult + i),
                _ => new(SinkKind.Max, PaddedWith(double.NegativeInfinity), firstResult + i),
            };
        }
        return sinks;
    }

    /// <summary>Compiles routines side by side, into the cache that they are then taken from.</summary>
    private sealed class Compiling(Routine[] routines) : IJob
    {
        public void Run(int first, int end, int worker)
        {
            for (int i = first; i < end; i++)
                routines[i].Compile();
        }
    }
}
