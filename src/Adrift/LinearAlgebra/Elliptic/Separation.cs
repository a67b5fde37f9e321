using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Tests whether a field's matrix is any tridiagonal one along one axis, the lines', plus a multiple of the second difference
/// along each of the others, between walls that are held or closed. The multiples may vary along the lines.
/// </summary>
internal sealed unsafe class Separation : VectorJob
{
    private const double Mismatch = 1e-12;
    private readonly StencilEntry[] entries;
    private readonly Runs runs;
    private readonly Reflection[] walls = new Reflection[6];

    // Along the lines: the diagonal, and then the lower and the upper neighbour's coefficient on each axis.
    private readonly Coefficient[] profiles = new Coefficient[7];
    private readonly double* scratch;
    private readonly int runLength;
    private volatile bool differs;

    public Separation(Machine machine, StencilEntry[] entries, int lineAxis) : base(machine, machine.Layout)
    {
        this.entries = entries;
        LineAxis = lineAxis;
        runLength = machine.Thresholds.RunNodes;
        runs = new Runs(Layout, runLength);
        scratch = machine.Storage.Allocate((long)machine.Team.Size * runLength);
        for (int slot = 0; slot < profiles.Length; slot++)
            profiles[slot] = new Coefficient(machine.Storage, Layout, (Dependence)(1 << lineAxis));
    }

    public int LineAxis { get; }

    public Coefficient Diagonal => profiles[0];

    /// <summary>Whether the pattern allows it along some axis.</summary>
    public static bool MayFit(Layout layout, StencilEntry[] entries) => Array.TrueForAll(entries, entry =>
        entry.Offset.IsAlong(0) || entry.Offset.IsAlong(1) || entry.Offset.IsAlong(2)) && layout.Grid.Cut is null;

    /// <summary>Whether all axes but one can be transformed: they must be whole on each rank, and have an inner node.</summary>
    public static bool MayHaveLines(Layout layout, int lineAxis)
    {
        for (int axis = 0; axis < layout.Grid.Dimensions; axis++)
        {
            if (axis != lineAxis && (layout.IsCut(axis) || layout.Count[axis] < 3))
                return false;
        }
        return true;
    }

    public Coefficient Neighbour(int axis, int side) => profiles[SlotOf(axis, side)];

    /// <summary>The wall on side -1 or 1 of a transformed axis.</summary>
    public Reflection Wall(int axis, int side) => walls[SlotOf(axis, side) - 1];

    /// <summary>Reads the profiles from an inner line, and returns whether all other lines agree with them.</summary>
    public bool Fits(double* volumes)
    {
        Offset inner = new(1, 1, Layout.Grid.Dimensions == 3 ? 1 : 0);
        inner = inner.Moved(LineAxis, -inner[LineAxis]);
        differs = false;
        for (int k = 0; k < Layout.Count[LineAxis]; k++)
            ReadProfiles(inner.Moved(LineAxis, k));
        for (int axis = 0; axis < Layout.Grid.Dimensions; axis++)
        {
            for (int side = -1; side <= 1 && axis != LineAxis; side += 2)
            {
                Offset wall = inner.Moved(axis, side < 0 ? -1 : Layout.Count[axis] - 2);
                bool isFree = Layout.Grid.IsPeriodic(axis);
                for (int k = 0; k < Layout.Count[LineAxis]; k++)
                    isFree |= volumes[Layout.Distance(wall.Moved(LineAxis, k))] > 0 && HasNeighbours(wall.Moved(LineAxis, k));
                walls[SlotOf(axis, side) - 1] = Machine.Ranks.Any(isFree) ? Reflection.Mirror : Reflection.Value;
            }
        }
        if (!differs)
            Launch(runs.Count, entries.Length);
        return !Machine.Ranks.Any(differs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        double* sums = scratch + (long)worker * runLength;
        for (int number = first; number < end && !differs; number++)
        {
            Run run = runs[number];
            for (int slot = 0; slot <= 2 * Layout.Grid.Dimensions; slot++)
            {
                if (!Matches<T>(run, slot, sums))
                    differs = true;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SlotOf(int axis, int side) => side < 0 ? 2 * axis + 1 : 2 * axis + 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SlotOf(Offset offset)
    {
        int side = offset.X + offset.Y + offset.Z;
        return side == 0 ? 0 : SlotOf(Math.Abs(offset.Y + 2 * offset.Z), side);
    }

    private bool HasNeighbours(Offset node)
    {
        foreach (StencilEntry entry in entries)
        {
            if (entry.Offset != default && entry.Values[node] != 0)
                return true;
        }
        return false;
    }

    private void ReadProfiles(Offset node)
    {
        foreach (Coefficient profile in profiles)
            profile[node] = 0;
        foreach (StencilEntry entry in entries)
        {
            int next = Layout.Origin[LineAxis] + node[LineAxis] + entry.Offset[LineAxis];
            if (Layout.Grid.IsPeriodic(LineAxis) || (uint)next < (uint)Layout.Grid.Count(LineAxis))
                profiles[SlotOf(entry.Offset)][node] += entry.Values[node];
        }
        for (int axis = 0; axis < Layout.Grid.Dimensions; axis++)
        {
            double flow = Neighbour(axis, 1)[node] - Neighbour(axis, -1)[node];
            if (axis != LineAxis && Math.Abs(flow) > Mismatch * Math.Abs(Diagonal[node]))
                differs = true;
        }
    }

    /// <summary>What a profile is multiplied by at an index along an axis; NaN where the entry does not matter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Factor(int slot, int axis, int index)
    {
        index += Layout.Origin[axis];
        if (axis >= Layout.Grid.Dimensions || Layout.Grid.IsPeriodic(axis) || (index > 0 && index < Layout.Grid.Count(axis) - 1))
            return 1;
        int side = index == 0 ? -1 : 1;
        if (slot == SlotOf(axis, side))
            return double.NaN;
        if (axis == LineAxis)
            return 1;
        if (Wall(axis, side) == Reflection.Value)
            return slot == 0 ? double.NaN : 0;
        return slot == SlotOf(axis, -side) ? 2 : 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Matches<T>(in Run run, int slot, double* sums) where T : unmanaged, ILanes<T>
    {
        double factor = Factor(slot, 1, run.Y) * Factor(slot, 2, run.Z);
        if (double.IsNaN(factor))
            return true;
        double* profile = run.In(profiles[slot]), diagonal = run.In(Diagonal);
        long stride = Diagonal.StrideX;
        for (int i = 0; i < run.Length; i += T.Count)
            *(T*)(sums + i) = T.All(-factor) * Lanes.Read<T>(profile, stride, i);
        foreach (StencilEntry entry in entries)
        {
            double* values = run.In(entry.Values);
            for (long i = 0, length = SlotOf(entry.Offset) == slot ? run.Length : 0; i < length; i += T.Count)
                *(T*)(sums + i) += Lanes.Read<T>(values, entry.Values.StrideX, i);
        }
        for (int i = 0; i < run.Length; i += Math.Max(1, run.Length - 1))
        {
            double atEnd = Factor(slot, 0, run.X + i);
            sums[i] = double.IsNaN(atEnd) ? 0 : sums[i] + (1 - atEnd) * factor * profile[i * stride];
        }
        uint mismatches = 0;
        for (int i = 0; i < run.Length; i += T.Count)
        {
            T allowed = T.All(Mismatch) * T.Abs(Lanes.Read<T>(diagonal, stride, i));
            mismatches |= T.Exceeds(T.Abs(*(T*)(sums + i)), allowed) & Lanes.First<T>(run.Length - i);
        }
        return mismatches == 0;
    }
}
