using System.Runtime.CompilerServices;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Parallel;

namespace Adrift.Kernels;

/// <summary>Expressions compiled to one pass over the grid, in vector code and on all threads.</summary>
internal sealed unsafe class Kernel : IJob
{
    private readonly Machine machine;
    private readonly KernelOutput[] outputs;
    private readonly IKernelPart[] parts;
    private readonly ExternalFunction[] functions;
    private readonly Evaluator uniform;
    private readonly int states, scalarCount, arrayCount;

    // The slot of the one state that it writes, if it does nothing else.
    private readonly int? target;
    private readonly bool reduces, threaded;
    private readonly double** arrays;
    private readonly double* scalars, partials, workspace;
    private readonly double[] results;
    private readonly bool[] adds;
    private int firstTile;

    /// <param name="machine">What it runs on.</param>
    /// <param name="states">How many states it is given, each in the slot that its field values name.</param>
    /// <param name="outputs">What it computes.</param>
    /// <param name="use">How it will be used.</param>
    public Kernel(Machine machine, int states, IReadOnlyList<KernelOutput> outputs, KernelUse use = KernelUse.EveryStep)
    {
        if (machine.Layout.Grid.Cut is not null)
            outputs = ZonedPart.WithinShapes(outputs, machine.FirstScalar);
        (this.machine, this.states, this.outputs) = (machine, states, [.. outputs]);
        Reach = Jacobian.Reach(outputs.Select(output => output.Value));
        var bindings = new Bindings(states);
        parts = Compile(bindings, use, out int size);
        functions = [.. bindings.Functions];
        uniform = new Evaluator(bindings.Scalars);
        if (Array.Find(uniform.Inputs, input => input.Symbol is not (Time or Argument)) is { } stray)
            throw new ArgumentException($"A {stray.Symbol.GetType().Name} must be discretised first.", nameof(outputs));
        (scalarCount, arrayCount) = (bindings.Scalars.Count, states + bindings.Arrays.Count);
        if (this.outputs is [KernelOutput.ToField first, ..]
            && Array.TrueForAll(this.outputs, output => (output as KernelOutput.ToField)?.Slot == first.Slot))
            target = first.Slot;
        reduces = Array.Exists(this.outputs, output => output is KernelOutput.Total or KernelOutput.Largest);
        threaded = size * machine.Layout.Nodes / Layout.Line >= machine.Thresholds.ThreadedKernelWork;

        Storage storage = machine.Storage;
        scalars = storage.Allocate(scalarCount);
        arrays = (double**)storage.Allocate(arrayCount);
        for (int i = 0; i < bindings.Arrays.Count; i++)
            arrays[states + i] = (double*)bindings.Arrays[i];
        results = new double[reduces ? outputs.Count : 0];
        adds = new bool[results.Length];
        for (int i = 0; i < adds.Length; i++)
            adds[i] = outputs[i] is KernelOutput.Total;
        partials = storage.Allocate((long)results.Length * machine.Tiles.Count);
        workspace = storage.Allocate(WorkspaceLength * machine.Team.Size);
    }

    /// <summary>After a run, the value over the whole grid of each output that is a reduction, the same on every rank.</summary>
    public ReadOnlySpan<double> Results => results;

    /// <summary>How far from a node it reads the states.</summary>
    public Offset Reach { get; }

    /// <summary>The slots of the states that it reads on other ranks.</summary>
    public int[] SlotsReadAcrossCuts => field ??=
    [
        .. Traversal.Nodes(outputs.Select(output => output.Value), node => node.Has(Dependence.State)).OfType<FieldValue>()
            .Where(value => machine.Layout.CrossesCut(value.Offset)).Select(value => value.Slot).Distinct().Order(),
    ];

    private int WorkspaceLength => (LaneCalls.MostOperands + results.Length) * Layout.Line;

    /// <summary>Runs the pass. A state that is read at an offset must have its ghosts filled, and must not be written.</summary>
    public void Run(double time, ReadOnlySpan<State> slots, ReadOnlySpan<double> arguments = default)
    {
        Bind(time, slots, arguments);
        if (machine.Wavefront.IsOpen && target is { } written)
        {
            machine.Wavefront.Add(this, slots[written], slots[..states], new(arrays, arrayCount), new(scalars, scalarCount));
            return;
        }
        machine.Wavefront.Flush();
        int early = machine.Ghosts.AreAwaited ? machine.Tiles.Inner : 0;
        RunTiles(0, early);
        machine.Ghosts.Finish();
        RunTiles(early, machine.Tiles.Count);
        for (int i = 0; i < results.Length; i++)
            results[i] = Reduce(i, partials + i, machine.Tiles.Count, results.Length);
        if (reduces)
            machine.Ranks.Reduce(results, adds);
    }

    /// <summary>Runs a pass that reads no state, on this thread, and leaves alone the passes that are held back.</summary>
    public void RunAtOnce()
    {
        Bind(0, [], []);
        ((IJob)this).Run(0, machine.Tiles.Count, 0);
    }

    /// <summary>Reduces over a few tiles alone, on this thread. The results are this rank's share.</summary>
    public void RunWithin(List<Tile> tiles, double time, ReadOnlySpan<State> slots, ReadOnlySpan<double> arguments)
    {
        Bind(time, slots, arguments);
        machine.Wavefront.Flush();
        machine.Ghosts.Finish();
        Frame frame = FrameOf(worker: 0);
        ClearReductions(frame.Reductions);
        foreach (Tile tile in tiles)
        {
            foreach (IKernelPart part in parts)
                part.Run(&frame, tile, functions);
        }
        for (int i = 0; i < results.Length; i++)
            results[i] = Reduce(i, frame.Reductions + i * machine.Lanes, machine.Lanes, 1);
    }

    /// <summary>After <see cref="Bind"/>, runs one tile, with each slot's state at an address of the caller's choice.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void RunBound(double** slots, in Tile tile, int worker)
    {
        double** own = stackalloc double*[arrayCount];
        for (int i = 0; i < arrayCount; i++)
            own[i] = i < states ? slots[i] : arrays[i];
        RunHeld(own, scalars, tile, worker);
    }

    /// <summary>Runs a call that was held back, on one tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RunHeld(double** heldArrays, double* heldScalars, in Tile tile, int worker)
    {
        var frame = new Frame { Arrays = heldArrays, Scalars = heldScalars, Scratch = workspace + worker * WorkspaceLength };
        foreach (IKernelPart part in parts)
            part.Run(&frame, tile, functions);
    }

    void IJob.Run(int first, int end, int worker)
    {
        Frame frame = FrameOf(worker);
        double* vectors = frame.Reductions;
        int lanes = machine.Lanes;
        for (int index = firstTile + first; index < firstTile + end; index++)
        {
            ClearReductions(vectors);
            Tile tile = machine.Tiles[index];
            foreach (IKernelPart part in parts)
                part.Run(&frame, tile, functions);
            for (int i = 0; i < results.Length; i++)
                partials[(long)index * results.Length + i] = Reduce(i, vectors + i * lanes, lanes, 1);
        }
    }

    /// <summary>Takes the states, and computes what is the same at all nodes.</summary>
    public void Bind(double time, ReadOnlySpan<State> slots, ReadOnlySpan<double> arguments)
    {
        for (int slot = 0; slot < states; slot++)
            arrays[slot] = slots[slot].Data;
        foreach (Evaluator.Input input in uniform.Inputs)
            uniform.Set(input, input.Symbol is Argument argument ? arguments[argument.Index] : time);
        uniform.Run();
        for (int i = 0; i < scalarCount; i++)
            scalars[i] = uniform[i];
    }

    private Frame FrameOf(int worker)
    {
        double* scratch = workspace + worker * WorkspaceLength;
        double* vectors = scratch + LaneCalls.MostOperands * Layout.Line;
        return new Frame { Arrays = arrays, Scalars = scalars, Scratch = scratch, Reductions = vectors };
    }

    private void ClearReductions(double* vectors)
    {
        int lanes = machine.Lanes;
        for (int i = 0; i < adds.Length; i++)
            new Span<double>(vectors + i * lanes, lanes).Fill(adds[i] ? 0 : double.NegativeInfinity);
    }

    private void RunTiles(int first, int end)
    {
        firstTile = first;
        if (threaded)
            machine.Team.Run(this, end - first);
        else
            ((IJob)this).Run(0, end - first, 0);
    }

    private double Reduce(int output, double* values, int count, long stride)
    {
        double result = values[0];
        for (int i = 1; i < count; i++)
            result = adds[output] ? result + values[i * stride] : Math.Max(result, values[i * stride]);
        return result;
    }

    private IKernelPart[] Compile(Bindings bindings, KernelUse use, out int size)
    {
        var compiled = new List<IKernelPart>();
        var nodes = new HashSet<Expr>();
        size = 0;
        for (int first = 0, end = 1; end <= outputs.Length; end++)
        {
            nodes.UnionWith(
                Traversal.Nodes([outputs[end - 1].Value], node => node.Has(Dependence.State) && !nodes.Contains(node)));
            if (nodes.Count + 4 * (end - first) < machine.Thresholds.OperationsInMethod && end < outputs.Length)
                continue;
            KernelOutput[] some = outputs[first..end];
            compiled.Add(Array.Exists(some, output => output.Value.Has(Dependence.Cut) || output is KernelOutput.NearEdges)
                ? new ZonedPart(machine, bindings, use, some, first)
                : new KernelPart(machine, bindings, use, some, first));
            size += nodes.Count + 4 * (end - first);
            first = end;
            nodes.Clear();
        }
        return [.. compiled];
    }
}
