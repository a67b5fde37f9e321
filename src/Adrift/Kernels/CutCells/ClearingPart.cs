using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>Outputs that are all zero, which need no code of their own.</summary>
internal sealed unsafe class ClearingPart : IKernelPart
{
    private readonly Layout layout;
    private readonly int[] arrays;
    private readonly long[] displacements;

    public ClearingPart(Layout layout, Bindings bindings, List<KernelOutput> stores)
    {
        this.layout = layout;
        arrays = new int[stores.Count];
        displacements = new long[stores.Count];
        for (int i = 0; i < stores.Count; i++)
        {
            var field = stores[i] as KernelOutput.ToField;
            arrays[i] = field?.Slot ?? bindings.PlaceOf(((KernelOutput.ToArray)stores[i]).Array);
            displacements[i] = (field?.Field ?? 0) * layout.FieldStride;
        }
    }

    public static bool Takes(KernelOutput output) =>
        output.Value.IsZero && output is KernelOutput.ToField or KernelOutput.ToArray { Array.IsFull: true };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Frame* frame, in Tile tile, ExternalFunction[] functions)
    {
        for (int y = tile.Y0; y < tile.Y1; y++)
        {
            long first = layout.Distance(new Offset(tile.X0, y, tile.Z));
            for (int i = 0; i < arrays.Length; i++)
                new Span<double>(frame->Arrays[arrays[i]] + displacements[i] + first, tile.X1 - tile.X0).Clear();
        }
    }
}
