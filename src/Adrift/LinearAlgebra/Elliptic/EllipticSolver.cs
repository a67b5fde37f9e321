using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Solves (J - S) x = b, where S is a number for each field. A row that is all zero, as at a held or inactive node, stands for
/// x = b. Nothing is kept from one solve to the next, so a result depends only on the matrix and the right side.
/// </summary>
internal sealed class EllipticSolver
{
    private readonly Machine machine;
    private readonly double[]? sizes;
    private readonly Coefficient[] diagonals;
    private readonly List<CoupledFields> groups;
    private readonly CoupledFields?[] groupOf;

    /// <param name="machine">What it runs on.</param>
    /// <param name="jacobian">J, whose values may change between calls of <see cref="Prepare"/>.</param>
    /// <param name="sizes">Each field's scale, or 0 if it has none, to weigh coupled fields. It is read in each Prepare.</param>
    public EllipticSolver(Machine machine, StencilMatrix jacobian, double[]? sizes = null)
    {
        this.machine = machine;
        this.sizes = sizes;
        diagonals = new Coefficient[jacobian.Fields];
        for (int field = 0; field < diagonals.Length; field++)
            diagonals[field] = new Coefficient(machine.Storage, machine.Layout, Dependence.None);
        groups = FieldGroup.Of(jacobian).ConvertAll(group => new CoupledFields(machine, WithShifts(group)));
        groupOf = new CoupledFields?[jacobian.Fields];
        foreach (CoupledFields group in groups)
            Array.ForEach(group.Fields, field => groupOf[field] = group);
    }

    /// <summary>
    /// The residual at which to stop, relative to that of x = 0. A solve also stops where rounding bars the way.
    /// </summary>
    public double Tolerance { get; set; } = 1e-10;

    /// <summary>
    /// The most iterations that a group of coupled fields took in the last solve. At most 1 if all were direct.
    /// </summary>
    public int Iterations { get; private set; }

    /// <summary>Whether the last Prepare found that a constant added to a field changes no row. Its mean is then zero.</summary>
    public bool Floats(int field) => groupOf[field]?.Floats(field) ?? false;

    /// <summary>The constant that the last solve took from a floating field's right side, so that there was a solution.</summary>
    public double Imbalance(int field) => groupOf[field]?.Imbalance(field) ?? 0;

    /// <summary>What finished a field's last solve.</summary>
    public EllipticMethod MethodOf(int field) => groupOf[field]?.Method ?? EllipticMethod.None;

    /// <summary>Takes J's present values, and S, which is zero if it is left out. False if the matrix cannot be used.</summary>
    public bool Prepare(ReadOnlySpan<double> shifts = default)
    {
        for (int field = 0; field < diagonals.Length; field++)
            diagonals[field][default] = shifts.IsEmpty ? 0 : -shifts[field];
        foreach (CoupledFields group in groups)
        {
            if (!group.Prepare(sizes))
                return false;
        }
        return true;
    }

    /// <summary>Replaces b by x. False if it did not converge.</summary>
    public bool Solve(State x)
    {
        Iterations = 0;
        foreach (CoupledFields group in groups)
        {
            bool converged = group.Solve(x, Tolerance);
            Iterations = Math.Max(Iterations, group.Iterations);
            if (!converged)
                return false;
        }
        for (int field = 0; field < groupOf.Length; field++)
        {
            if (groupOf[field] is null && diagonals[field][default] != 0)
                Divide(x, field, diagonals[field][default]);
        }
        return true;
    }

    private void Divide(State x, int field, double diagonal)
    {
        Offset count = machine.Layout.Count;
        for (int row = 0; row < count.Y * count.Z; row++)
        {
            foreach (ref double value in x.Row(field, row % count.Y, row / count.Y))
                value /= diagonal;
        }
    }

    private FieldGroup WithShifts(FieldGroup group)
    {
        List<StencilEntry> entries = [.. group.Entries];
        for (int place = 0; place < group.Fields.Length; place++)
            entries.Add(new StencilEntry(place, place, default, diagonals[group.Fields[place]]));
        return group with { Entries = [.. entries] };
    }
}
