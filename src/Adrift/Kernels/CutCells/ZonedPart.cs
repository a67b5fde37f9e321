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

    // By zone; null where there is nothing to do.
    private readonly KernelPart?[] parts = new KernelPart?[3];

    public ZonedPart(Machine machine, Bindings bindings, KernelUse use, KernelOutput[] outputs, int firstResult)
    {
        Expr[] values = Array.ConvertAll(outputs, output => output.Value);
        Offset reach = default;
        foreach (CutTable table in Traversal.Nodes(values, node => node.Has(Dependence.Cut)).OfType<CutTable>())
            reach = Offset.Max(reach, new Offset(Math.Abs(table.At.X), Math.Abs(table.At.Y), Math.Abs(table.At.Z)));
        vectors = machine.Coefficients.NearEdges(reach);
        parts[(int)Zone.Edge] = new KernelPart(machine, bindings, use, outputs, firstResult, vectors);
        parts[(int)Zone.Inside] = AwayFromEdges(inside: true);
        if (!use.HasFlag(KernelUse.WallsOnly))
            parts[(int)Zone.Outside] = AwayFromEdges(inside: false);

        KernelPart? AwayFromEdges(bool inside)
        {
            Expr[] plain = CutTables.AwayFromEdges(values, inside);
            KernelOutput[] changed = [.. outputs.Select((output, i) => output with { Value = plain[i] })];
            return Array.TrueForAll(changed, DoesNothing) ? null : new KernelPart(machine, bindings, use, changed, firstResult);
        }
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
                Value = Call.If(
                    CutTables.IsUnknown, AtPlaces(output.Value), output is KernelOutput.Largest ? double.NegativeInfinity : 0),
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
                parts[(int)run.Zone]?.Run(frame, stretch, functions);
            }
        }
    }

    private static bool DoesNothing(KernelOutput output) => output is KernelOutput.Total { Value.IsZero: true }
        or KernelOutput.Largest { Value: Constant { Value: double.NegativeInfinity } };

    private static Expr AtPlaces(Expr value) => value.Replace(node => node switch
    {
        Coordinate place => CutTables.Place(place.Axis),
        Metric { IsOwnPlace: true } place => CutTables.Place(place.Axis),
        _ => node.Has(Dependence.Space) ? null : node,
    });
}
