using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Tests.Mpi;

namespace Adrift.Tests.LinearAlgebra;

/// <summary>A solve with a bench's matrix on any threads and ranks.</summary>
/// <param name="Solution">Field by field, each in its unit.</param>
/// <param name="Residual">Computed here from the entries, relative to the right side.</param>
/// <param name="Iterations">The solver's count.</param>
/// <param name="Method">What finished the first field.</param>
/// <param name="Imbalances">For each field; NaN unless it floats.</param>
internal sealed record EllipticRun(double[] Solution, double Residual, int Iterations, EllipticMethod Method, double[] Imbalances)
{
    public const double Tolerance = 1e-9;

    /// <summary>Thresholds under which no grid is small enough for a band, for one thread or for gathering.</summary>
    public static Thresholds Large { get; } = new() { DirectBand = 0, ThreadedSolverValues = 0, GatheredLevelNodes = 0 };

    public static double[] RandomValues(Bench bench) => bench.Values(bench.RandomState());

    /// <summary>The matrix's product with values in the fields' units. An empty row gives the value itself.</summary>
    public static double[] Multiply(Bench bench, double[] x)
    {
        double[] product = new double[x.Length];
        bool[] isFilled = new bool[x.Length];
        foreach ((int row, int column, double value) in bench.Elements())
        {
            product[row] += value * x[column];
            isFilled[row] |= value != 0;
        }
        return [.. product.Select((value, row) => isFilled[row] ? value : x[row])];
    }

    public static EllipticRun Of(Bench bench, double[]? b = null, int threads = 1, int ranks = 1, Thresholds? thresholds = null)
    {
        b ??= RandomValues(bench);
        double[] x = new double[b.Length];
        EllipticRun Solve(Ranks own) => SolvePart(bench, b, x, threads, own, thresholds ?? Large);
        EllipticRun[] parts = ranks == 1 ? [Solve(Ranks.Alone)] : ThreadRanks.Run(ranks, Solve);
        Assert.All(parts, part => Assert.Equal(parts[0].Iterations, part.Iterations));

        double[] product = Multiply(bench, x);
        bool[] isFree = new bool[x.Length];
        foreach ((int row, int column, double value) in bench.Elements())
            isFree[row] |= row != column && value != 0;
        double[] held = Multiply(bench, [.. x.Select((value, row) => isFree[row] ? 0 : value)]);
        double squares = 0, first = 0;
        for (int row = 0; row < x.Length; row++)
        {
            double imbalance = parts[0].Imbalances[row / bench.Nodes.Length];
            squares += Math.Pow(b[row] - (isFree[row] && !double.IsNaN(imbalance) ? imbalance : 0) - product[row], 2);
            first += Math.Pow(b[row] - held[row], 2);
        }
        return parts[0] with { Residual = Math.Sqrt(squares / first) };
    }

    private static unsafe EllipticRun SolvePart(
        Bench bench, double[] b, double[] x, int threads, Ranks ranks, Thresholds thresholds)
    {
        Grid grid = bench.Layout.Grid;
        Offset ghosts = default;
        foreach (StencilEntry entry in bench.Matrix.Entries)
            ghosts = Offset.Max(ghosts, entry.Offset);
        Layout layout = ranks.Count == 1 ? bench.Layout : new Partition(grid, ghosts, ranks.Rank, ranks.Count).NewLayout(ghosts);
        using var machine = new Machine(layout, threads, bench.Machine.Lanes, thresholds, ranks);
        Offset[] nodes = Array.FindAll(bench.Nodes, node => layout.Find(node) is not null);
        StencilMatrix matrix = ranks.Count == 1 ? bench.Matrix : PartOf(bench.Matrix, machine, nodes);
        State state = machine.NewState(matrix.Fields);
        new Span<double>(state.Data - layout.Start, (int)state.Length).Fill(double.NaN);
        var unknowns = (from field in Enumerable.Range(0, matrix.Fields)
                        from node in nodes
                        select (field, own: layout.Find(node)!.Value, number: field * grid.Nodes + grid.NumberOf(node))).ToList();
        foreach ((int field, Offset own, long number) in unknowns)
            state[field, own] = b[number] * bench.Units[field];

        var solver = new EllipticSolver(machine, matrix, bench.Units) { Tolerance = Tolerance };
        Assert.True(solver.Prepare());
        Assert.True(solver.Solve(state), $"No convergence after {solver.Iterations} iterations.");
        foreach ((int field, Offset own, long number) in unknowns)
            x[number] = state[field, own] / bench.Units[field];
        double Imbalance(int field) => solver.Floats(field) ? solver.Imbalance(field) / bench.Units[field] : double.NaN;
        double[] imbalances = [.. Enumerable.Range(0, matrix.Fields).Select(Imbalance)];
        return new EllipticRun(x, 0, solver.Iterations, solver.MethodOf(0), imbalances);
    }

    private static StencilMatrix PartOf(StencilMatrix whole, Machine machine, Offset[] nodes)
    {
        List<StencilEntry> entries = [];
        foreach (StencilEntry entry in whole.Entries)
        {
            var values = new Coefficient(machine.Storage, machine.Layout, entry.Values.Varies);
            foreach (Offset node in nodes)
                values[machine.Layout.Find(node)!.Value] = entry.Values[node];
            entries.Add(entry with { Values = values });
        }
        return new StencilMatrix(machine.Layout, whole.Fields, entries);
    }
}
