using System.Runtime.CompilerServices;
using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Some numbers for each node of a slab, in slots. The slots of one row lie together, so they are read as one stream.
/// </summary>
internal sealed unsafe class SlabArray
{
    private readonly Slab slab;
    private readonly double* data;
    private readonly long rowSize;
    private double[][]? messages;

    public SlabArray(Slab slab, int slots = 1)
    {
        this.slab = slab;
        Slots = slots;
        rowSize = (long)slots * slab.RowStride;
        long planes = slab.End - slab.First + (slab.IsShared ? 2 : 0);
        data = slab.Machine.Storage.Allocate(planes * slab.Rows * rowSize + 2 * Layout.Line) + Layout.Line;
    }

    public int Slots { get; }

    /// <summary>A row's first slot.</summary>
    public double* this[int y, int z]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => data + slab.NumberOf(y, z) * rowSize;
    }

    public ArrayView View(int slot = 0) =>
        new(this[0, slab.First] + slot * slab.RowStride - slab.First * slab.Rows * rowSize, 1, rowSize, slab.Rows * rowSize);

    /// <summary>Fetches the planes of ghosts from the ranks on either side.</summary>
    public void Exchange()
    {
        if (!slab.IsShared)
            return;
        Ranks ranks = slab.Machine.Ranks;
        int length = checked((int)(slab.Rows * rowSize));
        messages ??= [Ranks.NewBuffer(length), Ranks.NewBuffer(length), Ranks.NewBuffer(length), Ranks.NewBuffer(length)];
        int below = (ranks.Rank + ranks.Count - 1) % ranks.Count, above = (ranks.Rank + 1) % ranks.Count;
        bool hasBelow = slab.Has(0, slab.First - 1), hasAbove = slab.Has(0, slab.End);

        // What goes down comes from above, so two messages between the same pair keep their order.
        if (hasAbove)
            ranks.Receive(above, messages[0]);
        if (hasBelow)
        {
            ranks.Receive(below, messages[1]);
            Plane(slab.First, length).CopyTo(messages[2]);
            ranks.Send(below, messages[2]);
        }
        if (hasAbove)
        {
            Plane(slab.End - 1, length).CopyTo(messages[3]);
            ranks.Send(above, messages[3]);
        }
        ranks.Wait();
        if (hasAbove)
            messages[0].CopyTo(Plane(slab.End, length));
        if (hasBelow)
            messages[1].CopyTo(Plane(slab.First - 1, length));
    }

    // It starts at the ghost before the first row.
    private Span<double> Plane(int z, int length) => new(this[0, z] - 1, length);
}
