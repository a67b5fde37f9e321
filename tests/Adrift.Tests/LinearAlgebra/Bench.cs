using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace Adrift.Tests.LinearAlgebra;

/// <summary>A grid on which to build matrices and check solvers. All padding and ghosts hold NaN.</summary>
internal sealed unsafe class Bench : IDisposable
{
    private readonly List<StencilEntry> entries = [];
    private readonly Random random = new(7);

    /// <summary>Takes the nodes along each axis, as in "9 x 5p", where p marks a periodic axis and s a stretched one.</summary>
    public Bench(string shape, int fields, int lanes = 8, int threads = 1)
    {
        AxisModel[] axes = [.. shape.Split(" x ").Select(Axis)];
        var ghosts = new Offset(3, axes.Length > 1 ? 3 : 0, axes.Length > 2 ? 3 : 0);
        Machine = new Machine(new Layout(new Grid(axes), ghosts), threads, lanes);
        Matrix = new StencilMatrix(Layout, fields, entries);
        Units = [.. Enumerable.Repeat(1.0, fields)];
        Nodes = [.. from z in Enumerable.Range(0, Layout.Count.Z)
                    from y in Enumerable.Range(0, Layout.Count.Y)
                    from x in Enumerable.Range(0, Layout.Count.X)
                    select new Offset(x, y, z)];
    }

    public Machine Machine { get; }

    public Layout Layout => Machine.Layout;

    public StencilMatrix Matrix { get; }

    public Offset[] Nodes { get; }

    /// <summary>The size of each field. Entries and right sides are scaled to match.</summary>
    public double[] Units { get; }

    public void Dispose() => Machine.Dispose();

    /// <summary>Adds an entry. If the coefficient can tell where it reaches past a wall, it is zero there.</summary>
    public Coefficient Add(int row, int column, Offset offset, Dependence varies, Func<Offset, double> value)
    {
        var values = new Coefficient(Machine.Storage, Layout, varies);
        long start = values.IsFull ? Layout.Start : 0;
        long last = values.IsFull ? Layout.FieldStride : values.Varies == Dependence.None ? 1 : Layout.Count[(int)varies / 2];
        new Span<double>(values.Data - start, (int)last + Layout.Line).Fill(double.NaN);
        foreach (Offset node in Nodes)
            values[node] = values.IsFull && Neighbour(node, offset) is null ? 0 : value(node) * Units[row] / Units[column];
        entries.Add(new StencilEntry(row, column, offset, values));
        return values;
    }

    /// <summary>
    /// Adds random entries between the pairs of fields that a test accepts, weak enough for the diagonal to prevail.
    /// </summary>
    public void AddRandom(Offset[] offsets, Dependence varies, Func<int, int, Offset, bool> coupled)
    {
        for (int row = 0; row < Matrix.Fields; row++)
        {
            var places = (from offset in offsets
                          from column in Enumerable.Range(0, Matrix.Fields)
                          where coupled(row, column, offset)
                          select (offset, column)).ToList();
            foreach ((Offset offset, int column) in places)
            {
                double mean = offset == default && column == row ? -1.0 * places.Count : 0.8;
                Add(row, column, offset, varies, _ => mean + 0.4 * (random.NextDouble() - 0.5));
            }
        }
    }

    public State NewState(Func<int, Offset, double> value)
    {
        State state = Machine.NewState(Matrix.Fields);
        new Span<double>(state.Data - Layout.Start, (int)(Layout.FieldStride * Matrix.Fields)).Fill(double.NaN);
        for (int field = 0; field < Matrix.Fields; field++)
        {
            foreach (Offset node in Nodes)
                state[field, node] = value(field, node) * Units[field];
        }
        return state;
    }

    public State RandomState()
    {
        var values = new Random(11);
        return NewState((_, _) => values.NextDouble() - 0.3);
    }

    /// <summary>A state's values, field by field, each in its field's unit.</summary>
    public double[] Values(State state) =>
        [.. from field in Enumerable.Range(0, Matrix.Fields) from node in Nodes select state[field, node] / Units[field]];

    public double[] Solve(IShiftedSolver solver, double shift)
    {
        State x = RandomState();
        Assert.True(solver.Factor(shift));
        Assert.True(solver.Solve(x));
        return Values(x);
    }

    /// <summary>Checks a solver against a dense LU with row exchanges, after it has been used for another shift.</summary>
    public void AssertMatchesDenseSolve(IShiftedSolver solver, double shift = 3, double tolerance = 1e-12)
    {
        Matrix<double> dense = Matrix<double>.Build.DenseIdentity(Nodes.Length * Matrix.Fields);
        foreach ((int row, int column, double value) in Elements())
            dense[row, column] -= shift * value;
        Vector<double> expected = dense.Solve(Vector<double>.Build.Dense(Values(RandomState())));
        Solve(solver, shift / 2);
        Vector<double> error = expected - Vector<double>.Build.Dense(Solve(solver, shift));
        Assert.InRange(error.L2Norm() / expected.L2Norm(), 0, tolerance);
    }

    /// <summary>The norm of a solve's residual over that of its right side, for grids too large for a dense solve.</summary>
    public double Residual(IShiftedSolver solver, double shift)
    {
        double[] b = Values(RandomState()), x = Solve(solver, shift), residual = [.. b.Zip(x, (p, q) => p - q)];
        foreach ((int row, int column, double value) in Elements())
            residual[row] += shift * value * x[column];
        return Math.Sqrt(residual.Sum(r => r * r) / b.Sum(r => r * r));
    }

    public long BytesAllocatedByAStep(IShiftedSolver solver)
    {
        State x = RandomState();
        Solve(solver, 1);
        double shift = 1;
        return Allocations.OfEachRound(() =>
        {
            solver.Factor(++shift);
            solver.Solve(x);
        });
    }

    public Offset? Neighbour(Offset node, Offset offset)
    {
        Offset result = default;
        for (int axis = 0; axis < 3; axis++)
        {
            int count = Layout.Count[axis], index = node[axis] + offset[axis];
            if (!Layout.Grid.IsPeriodic(axis) && (index < 0 || index >= count))
                return null;
            result = result.Moved(axis, (index + 3 * count) % count);
        }
        return result;
    }

    private static AxisModel Axis(string text, int axis)
    {
        bool periodic = text.EndsWith('p');
        Cluster? cluster = text.EndsWith('s') ? new Cluster(0.3, 0.003) : null;
        int nodes = int.Parse(text.TrimEnd('p', 's'), System.Globalization.CultureInfo.InvariantCulture);
        return new AxisModel("xyz"[axis..(axis + 1)], [0, 1], [periodic ? nodes : nodes - 1], periodic, cluster);
    }

    public IEnumerable<(int Row, int Column, double Value)> Elements() =>
        from entry in entries
        from node in Nodes
        let other = Neighbour(node, entry.Offset)
        where other is not null
        let value = entry.Values[node] / Units[entry.Row] * Units[entry.Column]
        select (Number(entry.Row, node), Number(entry.Column, other.Value), value);

    private int Number(int field, Offset node) =>
        field * Nodes.Length + (node.Z * Layout.Count.Y + node.Y) * Layout.Count.X + node.X;
}
