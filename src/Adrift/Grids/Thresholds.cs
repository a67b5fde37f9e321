namespace Adrift.Grids;

/// <summary>
/// Every size at which the machine takes another path: more threads, another solver, another way through the cache. The
/// defaults are tuned for speed. Tests lower them, so that small grids take the paths of large ones.
/// </summary>
/// <remarks>With equal thresholds, any number of threads gives the same bits. Other thresholds may round differently.</remarks>
internal sealed record Thresholds
{
    public static Thresholds Default { get; } = new();

    /// <summary>A kernel of fewer operations on vectors is done before another thread could hear of it.</summary>
    public long ThreadedKernelWork { get; init; } = 20_000;

    /// <summary>The same for the values that a pass of a linear solver handles.</summary>
    public long ThreadedSolverValues { get; init; } = 4096;

    /// <summary>The same for the nodes of a wall, in the boundary correction.</summary>
    public int ThreadedWallNodes { get; init; } = 10_000;

    /// <summary>From so many nodes on, a spare thread compiles the line solves ahead of their first use.</summary>
    public long WarmUpNodes { get; init; } = 10_000;

    /// <summary>The nodes in a piece of a kernel's work: a whole number of cache lines.</summary>
    public int TileNodes { get; init; } = 2048;

    /// <summary>The same for the passes of the linear solvers: an even number of cache lines.</summary>
    public int RunNodes { get; init; } = 2048;

    /// <summary>On fewer nodes, compiling simpler loop bodies for the inner ones takes longer than they would save.</summary>
    public int SpecialisedKernelNodes { get; init; } = 1500;

    /// <summary>
    /// The expression nodes in one compiled method. The runtime slows down on more, and at last stops optimising.
    /// </summary>
    public int OperationsInMethod { get; init; } = 500;

    /// <summary>On a longer 1D grid, a kernel fills a profile sooner than a loop does.</summary>
    public int LongLineNodes { get; init; } = 4096;

    /// <summary>The needless reads of a sum with spare slots that cost as much as compiling it without them.</summary>
    public long ReadsInCompilation { get; init; } = 200_000_000;

    /// <summary>What the layers in a wavefront may take of a core's own cache.</summary>
    public long OwnCacheBytes { get; init; } = 800 << 10;

    /// <summary>What they may take of the cache that all cores share, if they are too large for a core's own.</summary>
    public long SharedCacheBytes { get; init; } = 20 << 20;

    /// <summary>The bytes of a state by which a pass in a wavefront advances at a time.</summary>
    public int WavefrontBlockBytes { get; init; } = 16 << 10;

    /// <summary>From so many nodes on, threads share the lines across the slowest axis by rows, in a pipeline.</summary>
    public long PipelineNodes { get; init; } = 10_000;

    /// <summary>The most vectors of lines that are swept side by side, in a strip.</summary>
    public int StripVectors { get; init; } = 16;

    /// <summary>With fewer planes for each thread, solving plane by plane would load the threads unevenly.</summary>
    public int PlanesPerThread { get; init; } = 8;

    /// <summary>A bundle of lines that ranks share. Three are under way at once, and should fit in a core's own cache.</summary>
    public long BundleBytes { get; init; } = 256 << 10;

    /// <summary>Each bundle costs a message to every other rank, which needs so many lines to be worth its latency.</summary>
    public int LinesInMessage { get; init; } = 128;

    /// <summary>With no more unknowns, precompiled scalar code finishes a 1D run before vector code is compiled.</summary>
    public int ScalarLineUnknowns { get; init; } = 800;

    /// <summary>From so many nodes on, the one line of a 1D grid is cut into segments. At least 32.</summary>
    public int SegmentedLineNodes { get; init; } = 128;

    /// <summary>Cutting a line quadruples a factorisation's work. Past this band, vectors along the band do better.</summary>
    public int SegmentedLineBand { get; init; } = 32;

    /// <summary>From this band on, a banded factorisation uses vectors along the band.</summary>
    public int VectorBand { get; init; } = 12;

    /// <summary>Up to this band a direct solve beats multigrid.</summary>
    public int DirectBand { get; init; } = 64;

    /// <summary>Multigrid solves a level directly once its band, for each field, is this narrow.</summary>
    public int CoarsestBand { get; init; } = 20;

    /// <summary>Each rank takes the whole of a level of the elliptic multigrid that has no more nodes than this.</summary>
    public int GatheredLevelNodes { get; init; } = 4096;

    /// <summary>The values that the first rank gathers at a time, to write them.</summary>
    public int GatheredValues { get; init; } = 1 << 14;

    /// <summary>Arrays of this size and more are cut from slabs of huge pages.</summary>
    public long LargeArrayBytes { get; init; } = 1 << 17;

    /// <summary>The least size of such a slab. The system maps it afresh, and only as it is touched.</summary>
    public long SlabBytes { get; init; } = 1 << 26;

    /// <summary>A larger grid's layout, whose strides are taken so that its compiled kernels serve again.</summary>
    public Layout? StridesOf { get; init; }

    /// <summary>
    /// Whether each array lies between guards, which catch a stray access. ADRIFT_CHECKED_STORAGE=1 asks for it.
    /// </summary>
    public bool ChecksStorage { get; init; } = Environment.GetEnvironmentVariable("ADRIFT_CHECKED_STORAGE") == "1";
}
