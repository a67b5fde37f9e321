using System.Runtime.CompilerServices;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Products with A = I - shift J. It needs ghosts only from other ranks: rows are wrapped one by one, and a row's ends are done
/// apart.
/// </summary>
internal sealed unsafe class StencilProduct : VectorJob, IShiftedProduct
{
    private const int PastWall = int.MinValue;
    private readonly StencilEntry[][] rows;
    private readonly Runs runs;
    private readonly int reach, longestRow;
    private readonly Term* terms;
    private double* target, source, start;
    private double sign;
    private bool absolute;

    public StencilProduct(Machine machine, StencilMatrix matrix) : base(machine, matrix.Layout)
    {
        rows = new StencilEntry[matrix.Fields][];
        runs = new Runs(Layout, machine.Thresholds.RunNodes);
        for (int field = 0; field < rows.Length; field++)
        {
            rows[field] = [.. matrix.Entries.Where(entry => entry.Row == field)];
            longestRow = Math.Max(longestRow, Layout.RoundUp(rows[field].Length));
        }
        foreach (StencilEntry entry in matrix.Entries)
            reach = Math.Max(reach, Math.Abs(entry.Offset.X));
        terms = (Term*)machine.Storage.Allocate(machine.Team.Size * longestRow * sizeof(Term) / sizeof(double));
    }

    public double Shift { get; set; }

    /// <summary>The multiple of I in A.</summary>
    public double Identity { get; init; } = 1;

    /// <summary>The one field whose rows are computed; null for all.</summary>
    public int? OnlyField { get; set; }

    public void Multiply(State into, State x) => Launch(into, null, 1, x, magnitudes: false);

    public void Residual(State into, State b, State x) => Launch(into, b, -1, x, magnitudes: false);

    public void Magnitudes(State into, State x) => Launch(into, null, 1, x, magnitudes: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        Term* own = terms + worker * longestRow;
        int firstField = OnlyField ?? 0, lastField = OnlyField ?? rows.Length - 1;
        for (int number = first; number < end; number++)
        {
            Run run = runs[number];
            for (int field = firstField; field <= lastField; field++)
            {
                Term* last = Gather(rows[field], run, own);
                long distance = field * Layout.FieldStride + run.Distance;
                Sweep<T>(own, last, distance, run.Length);
                for (int i = 0; i < run.Length && run.X + i < reach; i++)
                    AtEnd(own, last, distance, run.X, i);
                for (int i = Math.Max(0, Math.Max(reach, Layout.Count.X - reach) - run.X); i < run.Length; i++)
                    AtEnd(own, last, distance, run.X, i);
            }
        }
    }

    /// <summary>The node or ghost that an index along an axis stands for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Locate(int axis, int index)
    {
        if ((uint)index < (uint)Layout.Count[axis])
            return index;
        if (Layout.Grid.IsPeriodic(axis))
            return Layout.IsCut(axis) ? index : Layout.Wrap(axis, index);
        return (uint)(Layout.Origin[axis] + index) < (uint)Layout.Grid.Count(axis) ? index : PastWall;
    }

    private void Launch(State into, State? b, double weight, State x, bool magnitudes)
    {
        if (Layout.Partition is not null)
            Machine.FillGhosts(x);
        target = into.Data;
        source = x.Data;
        start = b is null ? null : b.Data;
        (sign, absolute) = (weight, magnitudes);
        Launch(runs.Count, 2 * rows.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Term* Gather(StencilEntry[] entries, in Run run, Term* term)
    {
        foreach (StencilEntry entry in entries)
        {
            int y = Locate(1, run.Y + entry.Offset.Y), z = Locate(2, run.Z + entry.Offset.Z);
            if (y == PastWall || z == PastWall)
                continue;
            term->Values = run.In(entry.Values);
            term->Stride = entry.Values.StrideX;
            term->Step = entry.Offset.X;
            double* row = source + entry.Column * Layout.FieldStride + y * Layout.RowStride + z * Layout.PlaneStride;
            term->Neighbours = row + run.X + term->Step;
            term++;
        }
        return term;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep<T>(Term* first, Term* end, long distance, int length) where T : unmanaged, ILanes<T>
    {
        T shift = T.All(Shift), weight = T.All(sign), identity = T.All(Identity);
        double* x = source + distance, into = target + distance, b = start == null ? null : start + distance;
        bool magnitudes = absolute;
        for (long i = 0; i < length; i += T.Count)
        {
            T negated = default;
            for (Term* term = first; !magnitudes && term < end; term++)
                negated = T.LessProduct(negated, Lanes.Read<T>(term->Values, term->Stride, i), *(T*)(term->Neighbours + i));
            for (Term* term = first; magnitudes && term < end; term++)
                negated += T.Abs(Lanes.Read<T>(term->Values, term->Stride, i) * *(T*)(term->Neighbours + i));
            T product = T.PlusProduct(identity * *(T*)(x + i), shift, negated);
            *(T*)(into + i) = T.PlusProduct(b == null ? default : *(T*)(b + i), weight, product);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AtEnd(Term* first, Term* end, long distance, int origin, int i)
    {
        double sum = 0;
        for (Term* term = first; term < end; term++)
        {
            int neighbour = Locate(0, origin + i + (int)term->Step);
            if (neighbour == PastWall)
                continue;
            double product = term->Values[i * term->Stride] * term->Neighbours[neighbour - origin - term->Step];
            sum += absolute ? -Math.Abs(product) : product;
        }
        double own = Identity * source[distance + i];
        target[distance + i] = (start == null ? 0 : start[distance + i]) + sign * (own - Shift * sum);
    }

    /// <summary>An entry along a run: its coefficient, and the values that it multiplies, which lie Step nodes along x.</summary>
    private struct Term
    {
        public double* Values, Neighbours;
        public long Stride, Step;
    }
}
