using System.Runtime.CompilerServices;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Sorts a matrix's rows into those that are held, those that read no neighbour in their own field, and the rest.
/// </summary>
internal sealed unsafe class FreeRows : VectorJob
{
    /// <summary>A row sum that is no more than this fraction of the row's terms is zero.</summary>
    public const double Rounding = 2e-14;

    private readonly StencilEntry[][] rows;
    private readonly Runs runs;
    private readonly double*[] extents = new double*[3];
    private readonly double* scratch;
    private readonly int runLength;

    public FreeRows(Machine machine, StencilMatrix matrix) : base(machine, matrix.Layout)
    {
        StencilEntry[] entries = [.. matrix.Entries];
        rows = new StencilEntry[matrix.Fields][];
        for (int field = 0; field < rows.Length; field++)
            rows[field] = Array.FindAll(entries, entry => entry.Row == field);
        runLength = machine.Thresholds.RunNodes;
        runs = new Runs(Layout, runLength);
        scratch = machine.Storage.Allocate((long)machine.Team.Size * runLength);
        Volumes = machine.NewState(matrix.Fields);
        Inverses = machine.NewState(matrix.Fields);
        for (int axis = 0; axis < 3; axis++)
        {
            double[] whole = Layout.Grid.Measures.Extents(axis);
            extents[axis] = machine.Storage.Allocate(Layout.RoundUp(Layout.Count[axis]));
            for (int i = 0; i < Layout.Count[axis]; i++)
                extents[axis][i] = whole[Layout.Origin[axis] + i] / whole[^1];
        }
    }

    /// <summary>As <see cref="EllipticSystem.Volumes"/>.</summary>
    public State Volumes { get; }

    /// <summary>
    /// The diagonal's inverse in a row that reads no neighbour in its own field, 1 in an empty row, and otherwise 0.
    /// </summary>
    public State Inverses { get; }

    /// <summary>Looks at the matrix's present values.</summary>
    public void Refresh()
    {
        Launch(runs.Count, 4 * rows.Length);
        Layout.Grid.Measures.CutNodes?.Weigh(Volumes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        double* others = scratch + (long)worker * runLength;
        for (int number = first; number < end; number++)
        {
            Run run = runs[number];
            int length = Layout.RoundUp(run.Length);
            T across = T.All(extents[1][run.Y] * extents[2][run.Z]), one = T.All(1);
            for (int field = 0; field < rows.Length; field++)
            {
                double* neighbours = Volumes.Field(field) + run.Distance, diagonal = Inverses.Field(field) + run.Distance;
                RowSums.Clear(neighbours, length);
                RowSums.Clear(diagonal, length);
                RowSums.Clear(others, length);
                foreach (StencilEntry entry in rows[field])
                {
                    bool isDiagonal = entry.Column == field && entry.Offset == default;
                    double* sum = isDiagonal ? diagonal : (entry.Column == field ? neighbours : others);
                    double* values = run.In(entry.Values);
                    for (long i = 0, stride = entry.Values.StrideX; i < length; i += T.Count)
                    {
                        T value = Lanes.Read<T>(values, stride, i);
                        *(T*)(sum + i) += isDiagonal ? value : T.Abs(value);
                    }
                }
                for (int i = 0; i < length; i += T.Count)
                {
                    T own = *(T*)(neighbours + i), reads = own + *(T*)(others + i), centre = *(T*)(diagonal + i);
                    T inverse = T.IfPositive(T.Abs(centre), one / centre, T.IfPositive(reads, default, one));
                    *(T*)(diagonal + i) = T.IfPositive(own, default, inverse);

                    // The last term is zero, or hands on an entry that is not finite.
                    T volume = T.IfPositive(reads, across * *(T*)(extents[0] + run.X + i), default);
                    *(T*)(neighbours + i) = T.PlusProduct(volume, default, reads + centre);
                }
            }
        }
    }
}
