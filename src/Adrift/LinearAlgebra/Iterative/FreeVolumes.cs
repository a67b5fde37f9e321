using System.Runtime.CompilerServices;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Each unknown's volume, or zero if its row of J is empty, as at a node with a value condition. Such an unknown is not free:
/// it equals its right side, and iterations must leave it alone.
/// </summary>
internal sealed unsafe class FreeVolumes : VectorJob
{
    private readonly StencilEntry[] entries;
    private readonly Runs runs;
    private readonly double[][] volumes = [[1], [1], [1]];
    private State? target, source;

    public FreeVolumes(Machine machine, StencilMatrix matrix) : base(machine, matrix.Layout)
    {
        entries = [.. matrix.Entries];
        runs = new Runs(Layout, machine.Thresholds.RunNodes);
        Values = new State(machine.Storage, Layout, matrix.Fields);
        for (int axis = 0; axis < Layout.Grid.Dimensions; axis++)
        {
            double[] extents = Layout.Grid.Measures.Extents(axis);
            volumes[axis] = new double[Layout.Count[axis]];
            for (int i = 0; i < Layout.Count[axis]; i++)
                volumes[axis][i] = extents[Layout.Origin[axis] + i] / extents[^1];
        }
    }

    public State Values { get; }

    /// <summary>Looks at J's present values.</summary>
    public void Refresh()
    {
        (target, source) = (Values, null);
        Launch(runs.Count, entries.Length);
        Layout.Grid.Measures.CutNodes?.Weigh(Values);
    }

    /// <summary>A first guess: the right side where the unknown is not free, and zero elsewhere.</summary>
    public void Guess(State into, State b)
    {
        (target, source) = (into, b);
        Launch(runs.Count, Values.Fields);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int number = first; number < end; number++)
        {
            Run run = runs[number];
            if (source is null)
                AddMagnitudes<T>(run);
            double[] alongX = volumes[0];
            double across = volumes[1][run.Y] * volumes[2][run.Z];
            for (int field = 0; field < Values.Fields; field++)
            {
                double* own = Values.Field(field) + run.Distance, into = target!.Field(field) + run.Distance;
                double* b = source is null ? null : source.Field(field) + run.Distance;
                for (int i = 0; i < run.Length; i++)
                    into[i] = b == null ? (own[i] == 0 ? 0 : across * alongX[run.X + i]) : own[i] == 0 ? b[i] : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMagnitudes<T>(in Run run) where T : unmanaged, ILanes<T>
    {
        for (int field = 0; field < Values.Fields; field++)
            new Span<double>(Values.Field(field) + run.Distance, run.Length).Clear();
        foreach (StencilEntry entry in entries)
        {
            double* sum = Values.Field(entry.Row) + run.Distance, values = run.In(entry.Values);
            for (long i = 0, stride = entry.Values.StrideX; i < run.Length; i += T.Count)
                *(T*)(sum + i) += T.Abs(Lanes.Read<T>(values, stride, i));
        }
    }
}
