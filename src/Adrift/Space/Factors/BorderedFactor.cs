using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// The factor of rates that read sums over the grid. Their Jacobian is a stencil's plus B C, where B holds the rates' derivatives
/// by the sums and C the sums' derivatives by the state. The Sherman-Morrison-Woodbury formula solves with it, at the price of
/// one more solve with the stencil's factor A for each sum: x = y + Z (I - C Z)⁻¹ C y, with y = A⁻¹ b and Z = shift A⁻¹ B.
/// </summary>
internal sealed class BorderedFactor : IFactor
{
    private readonly GridSystem system;
    private readonly IFactor local;
    private readonly GridOperator[] columns;
    private readonly UniformValues rows;
    private readonly State[] responses;
    private readonly State point;
    private readonly DenseMatrix capacitance;
    private readonly double[] weights;
    private State? secondPoint;
    private double time, factoredShift = double.NaN;
    private bool trusted;

    private BorderedFactor(GridSystem system, IFactor local, Expr[] rates, List<Nonlocal> sums)
    {
        this.system = system;
        this.local = local;
        columns = [.. sums.Select(sum => new GridOperator(system, Array.ConvertAll(rates, rate => rate.Partial(sum))))];
        rows = new UniformValues(system.Machine, states: 2, Jacobian.Times([.. sums]));
        responses = [.. sums.Select(_ => system.Vectors.NewState())];
        point = system.Vectors.NewState();
        capacitance = new DenseMatrix(sums.Count);
        weights = new double[sums.Count];
    }

    /// <summary>A stencil's factor, with a border if the rates need one.</summary>
    public static IFactor Around(GridSystem system, IFactor local, Expr[] rates)
    {
        if (!Nonlocal.IsIn(rates))
            return local;
        List<Nonlocal> sums = Nonlocal.Outermost(rates)
            .FindAll(sum => sum is Reduction && sum.Find<FieldValue>().Any(read => read.Slot == 0));
        return sums.Count == 0 ? local : new BorderedFactor(system, local, rates, sums);
    }

    public void Linearize(double t, State u, State? second = null)
    {
        local.Linearize(t, u, second);
        if (second is not null)
            system.Set(secondPoint ??= system.Vectors.NewState(), second);
        system.Set(point, u);
        system.Machine.FillGhosts(point);
        time = system.InWindow(t);
        factoredShift = double.NaN;
    }

    public bool Factor(double shift)
    {
        if (shift != factoredShift)
            trusted = local.Factor(shift) && FactorBorder(shift);
        factoredShift = shift;
        return trusted;
    }

    public bool Solve(State x)
    {
        if (!local.Solve(x))
            return false;
        ChangesOfSums(x).CopyTo(weights);
        capacitance.Solve(weights);
        Combination sum = x;
        for (int k = 0; k < responses.Length; k++)
        {
            if (sum.Count == Combination.Capacity)
            {
                system.Set(x, sum);
                sum = x;
            }
            sum.Add(weights[k], responses[k]);
        }
        system.Set(x, sum);
        return true;
    }

    private bool FactorBorder(double shift)
    {
        for (int k = 0; k < responses.Length; k++)
        {
            system.Set(responses[k], shift * columns[k].At(time, point, secondPoint));
            if (!FeedsScalarsAlone(columns[k]) && !local.Solve(responses[k]))
                return false;
            ReadOnlySpan<double> changes = ChangesOfSums(responses[k]);
            for (int row = 0; row < responses.Length; row++)
                capacitance[row, k] = (row == k ? 1 : 0) - changes[row];
        }
        return capacitance.Factor();
    }

    // The scalars' rows of A are the identity, so such a column needs no solve.
    private bool FeedsScalarsAlone(GridOperator column) =>
        Array.FindIndex(column.Rates, rate => !rate.IsZero) >= system.Model.FieldCount();

    /// <summary>C times a direction.</summary>
    private ReadOnlySpan<double> ChangesOfSums(State direction) => rows.Run(time, [point, direction]);
}
