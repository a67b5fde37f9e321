using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

internal enum Zone : byte { Inside, Edge, Outside }

/// <summary>A stretch of a row that lies in one zone. Near an edge, Shift leads from its nodes to their tables.</summary>
internal readonly record struct ZoneRun(int From, int To, Zone Zone, long Shift);

/// <summary>
/// Sorts this rank's vectors of nodes into those far inside, those far outside, and those within some reach of an edge.
/// Tables are stored for the last alone, one vector after another.
/// </summary>
internal sealed class EdgeVectors
{
    private readonly Machine machine;
    private readonly Layout layout;
    private readonly List<ZoneRun> runs = [];
    private readonly int[] firstRuns;

    // The first node of each vector near an edge, in the whole grid.
    private readonly List<Offset> starts = [];
    private readonly Dictionary<Expr, nint> tables = [];
    private readonly List<KernelOutput> unfilled = [];

    // By offset, the node near an edge that each lane reads.
    private readonly Dictionary<Offset, CutNode?[]> read = [];

    public EdgeVectors(Machine machine, Offset reach)
    {
        this.machine = machine;
        layout = machine.Layout;
        int vectors = layout.RowLength / Layout.Line;
        int rows = layout.Count.Y * layout.Count.Z;
        bool[] near = MarkNearEdges(reach, vectors, rows);
        firstRuns = new int[rows + 1];
        for (int row = 0; row < rows; row++)
        {
            for (int vector = 0; vector < vectors; vector++)
            {
                int x = vector * Layout.Line;
                Offset start = layout.Origin + new Offset(x, row % layout.Count.Y, row / layout.Count.Y);
                Zone zone = ZoneOf(start, near[(long)row * vectors + vector]);
                if (vector > 0 && runs[^1].Zone == zone)
                    runs[^1] = runs[^1] with { To = x + Layout.Line };
                else
                    runs.Add(new ZoneRun(x, x + Layout.Line, zone, (long)starts.Count * Layout.Line - x));
                if (zone == Zone.Edge)
                    starts.Add(start);
            }
            firstRuns[row + 1] = runs.Count;
        }
    }

    private Grid Grid => layout.Grid;

    public ReadOnlySpan<ZoneRun> RunsOf(int y, int z)
    {
        int row = z * layout.Count.Y + y;
        return CollectionsMarshal.AsSpan(runs)[firstRuns[row]..firstRuns[row + 1]];
    }

    /// <summary>A symbol for the values of an expression that never changes. <see cref="FillTables"/> computes them.</summary>
    public Expr Tabulated(Expr value)
    {
        var table = new Folded(value);
        if (!tables.ContainsKey(table))
        {
            tables[table] = NewTable();
            unfilled.Add(new KernelOutput.NearEdges(value, this, tables[table]) { IgnoresShapes = true });
        }
        return table;
    }

    public void FillTables()
    {
        if (unfilled.Count == 0)
            return;
        KernelOutput[] outputs = [.. unfilled];
        unfilled.Clear();
        new Kernel(machine, 0, outputs, KernelUse.Once).RunAtOnce();
    }

    /// <summary>The address of a table's values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe nint ValuesOf(Expr symbol)
    {
        if (tables.TryGetValue(symbol, out nint known))
            return known;
        var table = (CutTable)symbol;
        var values = (double*)NewTable();
        CutNode?[] nodes = NodesAt(table.At);
        for (int vector = 0; vector < starts.Count; vector++)
        {
            Offset start = starts[vector];
            for (int lane = 0, i = vector * Layout.Line, lanes = LanesFrom(start); lane < lanes; lane++, i++)
                values[i] = nodes[i] is { } near ? table.ValueAt(Grid, near) : table.PlainValueAt(Grid, start.Moved(0, lane));
        }
        return tables[table] = (nint)values;
    }

    private unsafe nint NewTable() => (nint)machine.Storage.Allocate((starts.Count + 1L) * Layout.Line);

    private CutNode?[] NodesAt(Offset step)
    {
        if (read.TryGetValue(step, out CutNode?[]? nodes))
            return nodes;
        nodes = new CutNode?[starts.Count * Layout.Line];
        for (int vector = 0; vector < starts.Count; vector++)
        {
            for (int lane = 0; lane < LanesFrom(starts[vector]); lane++)
            {
                if (Grid.Neighbour(starts[vector].Moved(0, lane), step) is { } node)
                    nodes[vector * Layout.Line + lane] = Grid.Measures.CutNodes!.At(node);
            }
        }
        return read[step] = nodes;
    }

    private int LanesFrom(Offset start) => Math.Min(Layout.Line, layout.Origin.X + layout.Count.X - start.X);

    private Zone ZoneOf(Offset start, bool isNear)
    {
        if (!isNear)
            return Grid.Measures.CutNodes!.IsUnknown(start) ? Zone.Inside : Zone.Outside;
        for (int lane = 0; lane < LanesFrom(start); lane++)
        {
            if (Grid.Measures.CutNodes!.IsUnknown(start.Moved(0, lane)))
                return Zone.Edge;
        }
        return Zone.Outside;
    }

    private bool[] MarkNearEdges(Offset reach, int vectors, int rows)
    {
        var near = new bool[(long)vectors * rows];
        var steps = new List<Offset>();
        for (int z = -reach.Z; z <= reach.Z; z++)
        {
            for (int y = -reach.Y; y <= reach.Y; y++)
            {
                for (int x = -reach.X; x <= reach.X; x++)
                    steps.Add(new Offset(x, y, z));
            }
        }
        foreach (CutNode node in Grid.Measures.CutNodes!.All)
        {
            foreach (Offset step in steps)
            {
                if (Grid.Neighbour(node.Node, step) is { } reader && layout.Find(reader) is { } own)
                    near[((long)own.Z * layout.Count.Y + own.Y) * vectors + own.X / Layout.Line] = true;
            }
        }
        return near;
    }

    private sealed class Folded(Expr value) : Symbol(Fingerprint.Of("folded").With(value.Id), Dependence.Space | Dependence.Cut);
}
