using Adrift.Grids;
using Adrift.Parallel;

namespace Adrift.LinearAlgebra;

/// <summary>A job on a slab, most often a piece for each plane. Each worker has some rows of scratch memory.</summary>
internal abstract unsafe class SlabJob : IJob
{
    private readonly double* scratch;
    private readonly int scratchRows;
    private readonly double[] totals;

    protected SlabJob(Slab slab, int scratchRows = 0, int totalsOfPlane = 0)
    {
        Slab = slab;
        this.scratchRows = scratchRows;
        scratch = slab.Machine.Storage.Allocate((long)slab.Machine.Team.Size * scratchRows * slab.RowLength + Layout.Line);
        totals = new double[totalsOfPlane * (slab.End - slab.First)];
    }

    public Slab Slab { get; }

    public void Run(int first, int end, int worker)
    {
        if (Slab.Machine.Lanes == 8)
            Run<Lanes8>(first, end, worker);
        else if (Slab.Machine.Lanes == 4)
            Run<Lanes4>(first, end, worker);
        else
            Run<Lanes2>(first, end, worker);
    }

    protected abstract void Run<T>(int first, int end, int worker) where T : unmanaged, ILanes<T>;

    protected double* Scratch(int worker, int row = 0) => scratch + ((long)worker * scratchRows + row) * Slab.RowLength;

    /// <summary>Where a plane leaves its share of a sum.</summary>
    protected ref double Share(int z, int sum = 0) => ref totals[sum * (Slab.End - Slab.First) + z - Slab.First];

    /// <summary>Adds the planes' shares in order, and then those of the ranks.</summary>
    protected double Total(int sum = 0)
    {
        double total = 0;
        for (int z = Slab.First; z < Slab.End; z++)
            total += Share(z, sum);
        if (Slab.IsShared)
            Slab.Machine.Ranks.Reduce(new Span<double>(ref total), [true]);
        return total;
    }

    /// <summary>Does a piece for each plane held here, counted from the first.</summary>
    protected void Launch() => Launch(Slab.End - Slab.First);

    protected void Launch(int pieces)
    {
        if ((long)Slab.Width * Slab.Rows * (Slab.End - Slab.First) < Slab.Machine.Thresholds.ThreadedSolverValues)
            Run(0, pieces, 0);
        else
            Slab.Machine.Team.Run(this, pieces);
    }
}
