using System.Runtime.InteropServices;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>Owns a solve's native memory, and frees all of it at once.</summary>
internal sealed unsafe class Storage : IDisposable
{
    private const int LineBytes = Layout.Line * sizeof(double), HugePage = 1 << 21, AdviseHugePages = 14;

    // Arrays from the first size on are cut from slabs of the second, which the system maps afresh and only when touched.
    private const long LargeArray = 1 << 17, SlabBytes = 1 << 26;
    private readonly List<Block> blocks = [];
    private long next, end;
    private int arrays;

    ~Storage() => Free();

    public long Bytes { get; private set; }

    /// <summary>The ranks on this machine, each of which takes about as much.</summary>
    public int Sharers { get; init; } = 1;

    /// <summary>Refuses what cannot fit. The system would grant it, and then kill the process when the memory is touched.</summary>
    public static void Require(double bytes, string what, SourceLocation? where = null)
    {
        if (bytes > SlabBytes && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is var available && bytes > available)
            throw TooLarge(what, bytes, $"{Wording.Number(available / 1e9, 3)} GB are available", where);
    }

    /// <summary>Zeroed doubles that start on a cache line.</summary>
    public double* Allocate(long count)
    {
        Charge(count);
        return AllocateSpare(count);
    }

    /// <summary>Counts so many doubles as in use, and refuses them if they do not fit.</summary>
    public void Charge(long count)
    {
        long bytes = RoundUp(count * sizeof(double), LineBytes);
        Bytes += bytes;
        if (bytes >= LargeArray)
            Require((double)Bytes * Sharers, "This grid with this method");
    }

    /// <summary>Doubles that may never be needed. They take no memory until written, and must be charged before that.</summary>
    public double* AllocateSpare(long count)
    {
        long bytes = RoundUp(count * sizeof(double), LineBytes);
        if (bytes < LargeArray)
            return (double*)RoundUp(Reserve(bytes + LineBytes), LineBytes);

        // Arrays start at different places in a page, which keeps the loads from one and the stores to another from aliasing.
        long start = RoundUp(next, 4096) + arrays++ * 7 % 64 * LineBytes;
        if (start + bytes > end)
            start = NewSlab(Math.Max(SlabBytes, bytes + 4096)) + start % 4096;
        next = start + bytes;
        return (double*)start;
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private static long RoundUp(long value, long multiple) => (value + multiple - 1) / multiple * multiple;

    private static ProblemException TooLarge(string what, double bytes, string limit, SourceLocation? where) => new(
        where, $"{what} needs at least {Wording.Number(bytes / 1e9, 3)} GB of memory, and {limit}.",
            "Use fewer cells, or more machines with MPI.");

    /// <summary>Huge pages save most of the cost of first touching memory, and of sweeping it across rows.</summary>
    private long NewSlab(long bytes)
    {
        long start = RoundUp(Reserve(bytes + HugePage), HugePage);
        end = start + bytes;
        if (OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint advise))
            ((delegate* unmanaged<nint, nint, int, int>)advise)((nint)start, (nint)bytes, AdviseHugePages);
        return start;
    }

    private long Reserve(long bytes)
    {
        try
        {
            blocks.Add(new Block((nint)NativeMemory.AllocZeroed((nuint)bytes)));
            return blocks[^1].Address;
        }
        catch (OutOfMemoryException)
        {
            throw TooLarge("This grid with this method", Bytes, "the system refused it", null);
        }
    }

    private void Free()
    {
        foreach (Block block in blocks)
            NativeMemory.Free((void*)block.Address);
        blocks.Clear();
    }

    private sealed record Block(nint Address);
}
