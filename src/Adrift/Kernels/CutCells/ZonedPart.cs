using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>
/// Some outputs of a kernel on a grid with shapes. They are compiled as they stand for the vectors near an edge, and without
/// their tables for the others.
/// </summary>
internal sealed unsafe class ZonedPart : IKernelPart
{
    private readonly EdgeVectors vectors;

    // Null where there is nothing to do.
    private readonly KernelPart? inside;
    private readonly KernelPart edge;
    private readonly IKernelPart? outside;

    public ZonedPart(Machine machine, Bindings bindings, KernelUse use, KernelOutput[] outputs, int firstResult)
    {
        Expr[] values = Array.ConvertAll(outputs, output => output.Value);
        if (outputs[0] is KernelOutput.NearEdges table)
        {
            vectors = table.Vectors;
            edge = new KernelPart(machine, bindings, use, outputs, firstResult, vectors);
            return;
        }
        vectors = machine.Coefficients.NearEdges(Reach(values));
        Expr[] near = use == KernelUse.EveryStep ? new EdgeFolding(vectors).Fold(values) : values;
        vectors.FillTables();
        edge = new KernelPart(machine, bindings, use, With(near), firstResult, vectors);

        KernelOutput[] within = With(CutTables.AwayFromEdges(values, inside: true));
        if (!Array.TrueForAll(within, DoesNothing))
            inside = new KernelPart(machine, bindings, use, within, firstResult);
        KernelOutput[] beyond = With(CutTables.AwayFromEdges(values, inside: false));
        List<KernelOutput> stores = [.. beyond.Where(output => !DoesNothing(output))];
        if (stores.Count == 0 || use.HasFlag(KernelUse.WallsOnly))
            return;
        outside = stores.TrueForAll(ClearingPart.Takes)
            ? new ClearingPart(machine.Layout, bindings, stores)
            : new KernelPart(machine, bindings, use, beyond, firstResult);

        KernelOutput[] With(Expr[] changed) => [.. outputs.Select((output, i) => output with { Value = changed[i] })];
    }

    /// <summary>
    /// Outputs that see each node at its place, and pass over the nodes that are no unknowns: those get zero, and count in no
    /// reduction. A scalar keeps its copy at every node.
    /// </summary>
    public static KernelOutput[] WithinShapes(IReadOnlyList<KernelOutput> outputs, int firstScalar) =>
    [
        .. outputs.Select(output => output.IgnoresShapes || (output as KernelOutput.ToField)?.Field >= firstScalar
            ? output
            : output with
            {
                Value = Call.If(CutTables.IsUnknown, CutTables.AtPlaces(output.Value),
                    output is KernelOutput.Largest ? double.NegativeInfinity : 0),
            }),
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Frame* frame, in Tile tile, ExternalFunction[] functions)
    {
        for (int y = tile.Y0; y < tile.Y1; y++)
        {
            foreach (ref readonly ZoneRun run in vectors.RunsOf(y, tile.Z))
            {
                var stretch = new Tile(Math.Max(run.From, tile.X0), Math.Min(run.To, tile.X1), y, y + 1, tile.Z);
                if (stretch.X0 >= stretch.X1)
                    continue;
                frame->TableShift = run.Shift;
                if (run.Zone == Zone.Outside)
                    outside?.Run(frame, stretch, functions);
                else
                    (run.Zone == Zone.Edge ? edge : inside)?.Run(frame, stretch, functions);
            }
        }
    }

    /// <summary>How far from a node the tables are read.</summary>
    private static Offset Reach(Expr[] values)
    {
        Offset reach = default;
        foreach (CutTable table in Traversal.Nodes(values, node => node.Has(Dependence.Cut)).OfType<CutTable>())
            reach = Offset.Max(reach, new Offset(Math.Abs(table.At.X), Math.Abs(table.At.Y), Math.Abs(table.At.Z)));
        return reach;
    }

    private static bool DoesNothing(KernelOutput output) => output is KernelOutput.Total { Value.IsZero: true }
        or KernelOutput.Largest { Value: Constant { Value: double.NegativeInfinity } };
}
