using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>An array by the indices of the whole level. The origin itself may be another rank's. StrideX is 0 or 1.</summary>
internal readonly unsafe struct ArrayView(double* origin, long strideX, long strideY, long strideZ)
{
    public long StrideX => strideX;

    public static ArrayView Of(Layout layout, double* field) => OnGrid(layout, field, 1, layout.RowStride, layout.PlaneStride);

    public static ArrayView Of(Layout layout, Coefficient values) =>
        OnGrid(layout, values.Data, values.StrideX, values.StrideY, values.StrideZ);

    /// <summary>A box's values, packed.</summary>
    public static ArrayView Of(Box box, double* packed)
    {
        long row = box.Count.X, plane = row * box.Count.Y;
        return new ArrayView(packed - box.First.X - box.First.Y * row - box.First.Z * plane, 1, row, plane);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* At(int x, int y, int z) => origin + x * strideX + y * strideY + z * strideZ;

    private static ArrayView OnGrid(Layout layout, double* first, long x, long y, long z)
    {
        double* start = first - layout.Origin.X * x - layout.Origin.Y * y - layout.Origin.Z * z;
        return layout.Grid.Dimensions == 3 ? new ArrayView(start, x, y, z) : new ArrayView(start, x, 0, y);
    }
}

/// <summary>Moves an array from one sharing among the ranks to another. On one rank that is a copy.</summary>
internal sealed unsafe class Redistribution : VectorJob
{
    private readonly Box kept;
    private readonly List<Message> sent = [], received = [];
    private Box box;
    private ArrayView source, target;
    private bool adds;

    /// <param name="machine">What it runs on.</param>
    /// <param name="from">Each rank's box before. They do not overlap, unless each is the whole.</param>
    /// <param name="to">Each rank's box afterwards.</param>
    public Redistribution(Machine machine, Func<int, Box> from, Func<int, Box> to) : base(machine, machine.Layout)
    {
        int own = machine.Ranks.Rank;
        kept = Common(from(own), to(own));
        for (int rank = 0; rank < machine.Ranks.Count; rank++)
        {
            if (from(rank) == from(own))
                continue;
            AddMessage(sent, rank, Common(from(own), to(rank)));
            AddMessage(received, rank, Common(from(rank), to(own)));
        }
    }

    /// <summary>A rank's part of the grid, in the axes of a slab.</summary>
    public static Box PartOf(Layout layout, int rank)
    {
        Offset first = layout.Origin, count = layout.Count;
        for (int axis = 0; layout.Partition is { } partition && axis < 3; axis++)
        {
            int part = rank % partition.Parts[axis];
            rank /= partition.Parts[axis];
            first = first.Moved(axis, partition.Start(axis, part) - first[axis]);
            count = count.Moved(axis, partition.Start(axis, part + 1) - first[axis] - count[axis]);
        }
        return new Box(Slab.FromGrid(layout.Grid, first), Slab.FromGrid(layout.Grid, count));
    }

    /// <summary>Sets the target's nodes, or adds to them, and touches nothing else of it.</summary>
    public void Move(ArrayView from, ArrayView to, bool add = false)
    {
        foreach (Message message in received)
            Machine.Ranks.Receive(message.Rank, message.Values);
        foreach (Message message in sent)
        {
            fixed (double* packed = message.Values)
                Copy(message.Box, from, ArrayView.Of(message.Box, packed), add: false);
            Machine.Ranks.Send(message.Rank, message.Values);
        }
        Copy(kept, from, to, add);
        if (sent.Count + received.Count > 0)
            Machine.Ranks.Wait();
        foreach (Message message in received)
        {
            fixed (double* packed = message.Values)
                Copy(message.Box, ArrayView.Of(message.Box, packed), to, add);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        Offset corner = box.First;
        long width = box.Count.X, stride = source.StrideX;
        bool add = adds;
        for (int z = corner.Z + first; z < corner.Z + end; z++)
        {
            for (int y = corner.Y; y < corner.Y + box.Count.Y; y++)
            {
                double* from = source.At(corner.X, y, z), to = target.At(corner.X, y, z);
                long x = 0;
                for (; x + T.Count <= width; x += T.Count)
                    *(T*)(to + x) = add ? *(T*)(to + x) + Lanes.Read<T>(from, stride, x) : Lanes.Read<T>(from, stride, x);
                for (; x < width; x++)
                    to[x] = add ? to[x] + from[x * stride] : from[x * stride];
            }
        }
    }

    private static void AddMessage(List<Message> messages, int rank, Box box)
    {
        if (box.Nodes > 0)
            messages.Add(new Message(rank, box, Ranks.NewBuffer(box.Nodes)));
    }

    private static Box Common(Box a, Box b)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            int first = Math.Max(a.First[axis], b.First[axis]);
            a = a.Slice(axis, first, Math.Max(first, Math.Min(a.End[axis], b.End[axis])));
        }
        return a;
    }

    private void Copy(Box nodes, ArrayView from, ArrayView to, bool add)
    {
        box = nodes;
        source = from;
        target = to;
        adds = add;
        Launch(nodes.Count.Z, 1);
    }

    private sealed record Message(int Rank, Box Box, double[] Values);
}
