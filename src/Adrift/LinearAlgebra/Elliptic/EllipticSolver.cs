using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Solves (J - S) x = b, where S is a number for each field. A row that is all zero, as at a held or inactive node, stands for
/// x = b. Nothing is kept from one solve to the next, so a result depends only on the matrix and the right side.
/// </summary>
internal sealed class EllipticSolver
{
    private readonly Machine machine;
    private readonly StencilMatrix matrix;
    private readonly Coefficient[] diagonals;
    private readonly FreeVolumes free;
    private readonly IShiftedSolver solver;
    private readonly bool[] floats;
    private readonly double[] imbalances;
    private readonly double[]? sizes;
    private readonly VectorSpace space;
    private double scale;

    /// <param name="machine">What it runs on.</param>
    /// <param name="jacobian">J, whose values may change between calls of <see cref="Prepare"/>.</param>
    /// <param name="sizes">Each field's scale, or 0 if it has none, to weigh coupled fields. It is read in each Prepare.</param>
    public EllipticSolver(Machine machine, StencilMatrix jacobian, double[]? sizes = null)
    {
        this.machine = machine;
        this.sizes = sizes;
        diagonals = new Coefficient[jacobian.Fields];
        List<StencilEntry> entries = [.. jacobian.Entries];
        for (int field = 0; field < diagonals.Length; field++)
        {
            diagonals[field] = new Coefficient(machine.Storage, machine.Layout, Dependence.None);
            entries.Add(new StencilEntry(field, field, default, diagonals[field]));
        }
        matrix = jacobian with { Entries = entries };
        free = new FreeVolumes(machine, matrix);
        floats = new bool[matrix.Fields];
        imbalances = new double[matrix.Fields];
        space = new VectorSpace(machine, matrix.Fields);
        solver = LinearSolvers.For(machine, space, matrix, LinearSolverKind.Auto,
            () => new AgreedSolver(new LineSolver(machine, matrix, 0), machine.Ranks));
    }

    /// <summary>The residual at which to stop, relative to that of x = 0. A solve also stops where rounding bars the way.</summary>
    public double Tolerance { get; set; } = 1e-10;

    /// <summary>The iterations that the last solve took.</summary>
    public int Iterations { get; private set; }

    /// <summary>Whether the last Prepare found that a constant added to a field changes no row. Its mean is then zero.</summary>
    public bool Floats(int field) => floats[field];

    /// <summary>The constant that the last solve took from a floating field's right side, so that there was a solution.</summary>
    public double Imbalance(int field) => imbalances[field];

    /// <summary>Takes J's present values, and S, which is zero if it is left out. False if the matrix cannot be used.</summary>
    public bool Prepare(ReadOnlySpan<double> shifts = default)
    {
        sizes?.AsSpan(0, matrix.Fields).CopyTo(space.Sizes);
        for (int field = 0; field < diagonals.Length; field++)
            diagonals[field][default] = shifts.IsEmpty ? 0 : -shifts[field];
        free.Refresh();
        double largest = 0;
        for (int field = 0; field < floats.Length; field++)
        {
            bool isAnchored = false;
            bool isRead = false;
            foreach (Offset node in Nodes())
            {
                for (int row = 0; row < floats.Length; row++)
                {
                    (double sum, double magnitude) = Sums(row, field, node);
                    isAnchored |= Math.Abs(sum) > 1e-13 * magnitude;
                    isRead |= magnitude > 0;
                    largest = Math.Max(largest, magnitude);
                }
            }
            floats[field] = !machine.Ranks.Any(isAnchored) & machine.Ranks.Any(isRead);
        }
        largest = machine.Ranks.Largest(largest);
        scale = largest == 0 ? 1 : (floats.Contains(true) ? 1e13 : 1e30) / largest;
        return solver.Factor(scale);
    }

    /// <summary>Replaces b by x. False if it did not converge.</summary>
    public bool Solve(State x)
    {
        for (int field = 0; field < floats.Length; field++)
        {
            imbalances[field] = floats[field] ? Mean(x, field) : 0;
            Map(x, field, imbalances[field], -scale);
        }
        if (solver is IIterativeSolver iteration)
            iteration.Tolerance = Tolerance;
        bool converged = solver.Solve(x);
        Iterations = (solver as IIterativeSolver)?.Iterations ?? 1;
        for (int field = 0; field < floats.Length; field++)
        {
            if (floats[field])
                Map(x, field, Mean(x, field), 1);
        }
        return converged;
    }

    private (double Sum, double Magnitude) Sums(int row, int column, Offset node)
    {
        Layout layout = machine.Layout;
        double sum = 0, magnitude = 0;
        foreach (StencilEntry entry in matrix.Entries)
        {
            if (entry.Row != row || entry.Column != column)
                continue;
            Offset other = node + entry.Offset;
            bool isHere = Enumerable.Range(0, 3).All(axis => layout.Wrap(axis, other[axis]) >= 0);
            Offset wrapped = new(layout.Wrap(0, other.X), layout.Wrap(1, other.Y), layout.Wrap(2, other.Z));
            magnitude += Math.Abs(entry.Values[node]);
            if (!isHere || free.Values[column, wrapped] != 0)
                sum += entry.Values[node];
        }
        return (sum, magnitude);
    }

    private double Mean(State x, int field)
    {
        Span<double> sums = [0, 0];
        foreach (Offset node in Nodes())
        {
            sums[0] += free.Values[field, node] * x[field, node];
            sums[1] += free.Values[field, node];
        }
        machine.Ranks.Reduce(sums, [true, true]);
        return sums[0] / sums[1];
    }

    private void Map(State x, int field, double less, double times)
    {
        foreach (Offset node in Nodes())
        {
            if (free.Values[field, node] != 0)
                x[field, node] = (x[field, node] - less) * times;
        }
    }

    private IEnumerable<Offset> Nodes()
    {
        Offset count = machine.Layout.Count;
        for (int z = 0; z < count.Z; z++)
        {
            for (int y = 0; y < count.Y; y++)
            {
                for (int x = 0; x < count.X; x++)
                    yield return new Offset(x, y, z);
            }
        }
    }
}
