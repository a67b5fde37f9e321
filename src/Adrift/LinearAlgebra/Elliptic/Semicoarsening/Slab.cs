using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// The nodes of one level of the elliptic multigrid, and the planes of them that this rank holds. Rows along x are always whole.
/// The slowest axis is always called z, so a 2D grid has one row in each plane.
/// </summary>
internal sealed class Slab
{
    private readonly int[]? starts;

    /// <summary>The finest level.</summary>
    public Slab(Machine machine) : this(machine, CountOf(machine.Layout.Grid), EvenShares(machine))
    {
    }

    private Slab(Machine machine, Offset count, int[]? starts)
    {
        Machine = machine;
        this.starts = starts;
        Grid grid = machine.Layout.Grid;
        Width = count.X;
        Rows = count.Y;
        Planes = count.Z;
        WrapsX = grid.IsPeriodic(0);
        WrapsY = grid.Dimensions == 3 && grid.IsPeriodic(1);
        WrapsZ = grid.IsPeriodic(grid.Dimensions - 1);
        IsShared = starts is not null;
        First = starts?[machine.Ranks.Rank] ?? 0;
        End = starts?[machine.Ranks.Rank + 1] ?? Planes;
        RowLength = Layout.RoundUp(Width);

        // The value before a row is the last of the row before. It is zero, or if x wraps a ghost that no vector may overwrite.
        RowStride = WrapsX ? RowLength + Layout.Line : Layout.RoundUp(Width + 1);
    }

    public Machine Machine { get; }

    public int Width { get; }

    public int Rows { get; }

    public int Planes { get; }

    public bool WrapsX { get; }

    public bool WrapsY { get; }

    public bool WrapsZ { get; }

    /// <summary>Whether the ranks hold different planes. Otherwise each holds them all.</summary>
    public bool IsShared { get; }

    public int First { get; }

    public int End { get; }

    /// <summary>A row with its padding, which holds zeros but for a ghost.</summary>
    public int RowLength { get; }

    public int RowStride { get; }

    /// <summary>The last plane of a periodic z of odd length, which is even like its neighbour the first; otherwise -1.</summary>
    public int LonePlane => WrapsZ && Planes % 2 == 1 ? Planes - 1 : -1;

    /// <summary>Whether it is too small to stay shared.</summary>
    public bool NeedsGathering => IsShared
        && ((long)Width * Rows * Planes <= Machine.Thresholds.GatheredLevelNodes
            || Enumerable.Range(0, Machine.Ranks.Count).Any(rank => BoxOf(rank).Count.Z < 2));

    /// <summary>An offset or node of the grid, in the axes of a slab.</summary>
    public static Offset FromGrid(Grid grid, Offset offset) => grid.Dimensions == 3 ? offset : new(offset.X, offset.Z, offset.Y);

    public int Count(int axis) => axis == 1 ? Rows : Planes;

    public Box BoxOf(int rank) => starts is null
        ? new Box(default, new Offset(Width, Rows, Planes))
        : new Box(new Offset(0, 0, starts[rank]), new Offset(Width, Rows, starts[rank + 1] - starts[rank]));

    public Slab Whole() => new(Machine, new Offset(Width, Rows, Planes), null);

    /// <summary>The nodes whose index along y or z is even.</summary>
    public Slab Coarsened(int axis)
    {
        if (axis == 1)
            return new Slab(Machine, new Offset(Width, (Rows + 1) / 2, Planes), starts);
        int[]? halved = starts is null ? null : Array.ConvertAll(starts, start => (start + 1) / 2);
        return new Slab(Machine, new Offset(Width, Rows, (Planes + 1) / 2), halved);
    }

    /// <summary>Whether a row lies within the walls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(int y, int z) => (WrapsY || (uint)y < (uint)Rows) && (WrapsZ || (uint)z < (uint)Planes);

    /// <summary>The index that one within a period of the ends stands for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Wrap(int index, int count)
    {
        if (index < 0)
            return index + count;
        return index < count ? index : index - count;
    }

    /// <summary>A row's number in memory. A shared slab has a plane of ghosts on each side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long NumberOf(int y, int z) => (long)(IsShared ? z - First + 1 : Wrap(z, Planes)) * Rows + Wrap(y, Rows);

    /// <summary>Fills the ghosts at a row's ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void WrapRow(double* row)
    {
        if (!WrapsX)
            return;
        row[-1] = row[Width - 1];
        row[Width] = row[0];
    }

    /// <summary>Zeroes what a product with ghosts has left in a row's padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void ClearPadding(double* row)
    {
        for (int x = Width; WrapsX && x < RowLength; x++)
            row[x] = 0;
    }

    private static Offset CountOf(Grid grid) => FromGrid(grid, new Offset(grid.Count(0), grid.Count(1), grid.Count(2)));

    private static int[]? EvenShares(Machine machine)
    {
        int planes = CountOf(machine.Layout.Grid).Z, ranks = machine.Ranks.Count;
        if (ranks == 1 || planes < ranks)
            return null;
        return [.. Enumerable.Range(0, ranks + 1).Select(rank => Partition.Start(planes, ranks, rank))];
    }
}
