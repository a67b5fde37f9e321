using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// Solves (S - J) x = b, where J is a stencil's matrix on the fields plus a border. The border has an unknown for each scalar,
/// for each sum over the fields that the rates read, and for each constant that the stencil leaves free and a sum sees. The
/// fields' response to each is solved for once, which leaves a small dense system.
/// </summary>
internal sealed class BorderedElliptic
{
    // A share of its scale below which a number is rounding.
    private const double Rounding = 1e-10;
    private readonly GridSystem system;
    private readonly GridOperator f;
    private readonly UnknownMap map;
    private readonly int fields, scalars, sums;
    private readonly Linearization? stencil;
    private readonly EllipticSolver? elliptic;
    private readonly GridOperator[] columns;
    private readonly UniformValues? changesOfSums;
    private readonly State?[] responses;
    private readonly DenseMatrix dense;
    private readonly double[] sizes, fieldShifts, factors, addends, border;
    private readonly bool[] isPinned;
    private State? point, unit;
    private double time;

    /// <param name="system">The problem.</param>
    /// <param name="f">The rates.</param>
    /// <param name="stencilRates">The rates, or an approximation to them, from which the stencil's matrix is taken.</param>
    /// <param name="map">Adds constants only where no value is given.</param>
    public BorderedElliptic(GridSystem system, GridOperator f, Expr[] stencilRates, UnknownMap map)
    {
        this.system = system;
        this.f = f;
        this.map = map;
        int unknowns = f.Rates.Length;
        fields = system.Model.FieldCount();
        scalars = unknowns - fields;
        sizes = new double[unknowns];
        if (fields > 0)
        {
            List<JacobianEntry> entries = Jacobian.Of(stencilRates).FindAll(entry => entry.Row < fields && entry.Column < fields);
            stencil = new Linearization(system.Machine, unknowns, entries);
            elliptic = new EllipticSolver(system.Machine, stencil.Matrix, sizes);
        }
        List<Nonlocal> read = Nonlocal.Outermost(f.Rates)
            .FindAll(sum => sum is Reduction && sum.Find<FieldValue>().Any(value => value.Slot == 0 && value.Field < fields));
        sums = read.Count;
        columns = [.. read.Select(sum => new GridOperator(system, Array.ConvertAll(f.Rates, rate => rate.Partial(sum))))];
        changesOfSums = sums == 0 ? null : new UniformValues(system.Machine, states: 2, Jacobian.Times([.. read]));
        responses = new State[sums + scalars];
        border = new double[sums + scalars + fields];
        dense = new DenseMatrix(border.Length);
        fieldShifts = new double[unknowns];
        factors = new double[unknowns];
        addends = new double[unknowns];
        isPinned = new bool[fields];
    }

    public bool HasBorder => responses.Length > 0;

    private int FirstConstant => sums + scalars;

    /// <summary>Whether a constant added to a field changes no equation, in the matrix that was last factored.</summary>
    public bool Floats(int unknown) => unknown < fields && elliptic!.Floats(unknown) && !isPinned[unknown];

    /// <summary>Takes J at a state, which must stay as it is.</summary>
    public void Linearize(double t, State u)
    {
        system.Work.Jacobians++;
        time = t;
        point = u;
        ReadOnlySpan<FieldSummary> values = system.Summarize(u);
        for (int unknown = 0; unknown < sizes.Length; unknown++)
            sizes[unknown] = values[unknown].Magnitude;
        system.Machine.FillGhosts(u);
        stencil?.Refresh(t, u, null);
    }

    public bool Factor(ReadOnlySpan<double> shifts, double accuracy)
    {
        system.Work.Factorizations++;
        shifts[..fields].CopyTo(fieldShifts);
        Array.Clear(isPinned);
        if (elliptic?.Prepare(fieldShifts) == false)
            return false;
        if (!HasBorder)
            return true;
        for (int column = 0; column < responses.Length; column++)
        {
            State response = responses[column] ??= system.Vectors.NewState();
            system.Set(response, column < sums
                ? columns[column].At(time, point!)
                : f.Derivative(time, point!, Unit(fields + column - sums)));
            if (!Respond(response, accuracy))
                return false;
            for (int row = 0; row < border.Length; row++)
                dense[row, column] = -border[row];
            dense[column, column] += column < sums ? 1 : shifts[fields + column - sums];
        }
        for (int field = 0; field < fields; field++)
            AddConstant(field);
        return dense.Factor();
    }

    public bool Solve(State x, double accuracy)
    {
        if (!Respond(x, accuracy))
            return false;
        if (!HasBorder)
            return true;
        for (int field = 0; field < fields; field++)
            border[FirstConstant + field] = isPinned[field] ? border[FirstConstant + field] : 0;
        dense.Solve(border);
        for (int column = 0; column < responses.Length && fields > 0; column++)
            system.Set(x, x + border[column] * responses[column]!);
        for (int unknown = 0; unknown < factors.Length; unknown++)
        {
            factors[unknown] = 1;
            addends[unknown] = border[unknown < fields ? FirstConstant + unknown : sums + unknown - fields];
        }
        map.Apply(x, x, factors, addends);
        return true;
    }

    /// <summary>
    /// Replaces a right side by the fields' response to it alone. The border gets what is then left to it: the changes of the
    /// sums, the scalars' own right sides, and what floating fields could not take.
    /// </summary>
    private bool Respond(State x, double accuracy)
    {
        Span<double> magnitudes = stackalloc double[fields];
        if (HasBorder)
        {
            ReadOnlySpan<FieldSummary> given = system.Summarize(x);
            for (int scalar = 0; scalar < scalars; scalar++)
                border[sums + scalar] = given[fields + scalar].Max;
            for (int field = 0; field < fields; field++)
                magnitudes[field] = given[field].Magnitude;
        }
        for (int unknown = 0; unknown < factors.Length; unknown++)
        {
            factors[unknown] = unknown < fields ? -1 : 0;
            addends[unknown] = 0;
        }
        map.Apply(x, x, factors, addends);
        system.Work.Solves++;
        if (elliptic is null)
            return true;
        elliptic.Tolerance = accuracy;
        if (!elliptic.Solve(x))
            return false;
        changesOfSums?.Run(time, [point!, x]).CopyTo(border);
        for (int field = 0; field < fields; field++)
        {
            double left = elliptic.Floats(field) ? elliptic.Imbalance(field) : 0;
            border[FirstConstant + field] = Math.Abs(left) > Rounding * magnitudes[field] ? left : 0;
        }
        return true;
    }

    // The constant is an unknown if a sum sees it and the border can balance the field's sources. Otherwise it is zero.
    private void AddConstant(int field)
    {
        int own = FirstConstant + field;
        bool isSeen = false, canBalance = false;
        for (int row = 0; row < border.Length; row++)
            dense[row, own] = 0;
        if (elliptic!.Floats(field) && changesOfSums is not null)
        {
            ReadOnlySpan<double> changes = changesOfSums.Run(time, [point!, Unit(field)]);
            for (int sum = 0; sum < sums; sum++)
            {
                dense[sum, own] = -changes[sum];
                isSeen |= changes[sum] != 0;
            }
        }
        for (int column = 0; column < responses.Length; column++)
            canBalance |= dense[own, column] != 0;
        isPinned[field] = isSeen && canBalance;
        if (isPinned[field])
            return;
        for (int column = 0; column < border.Length; column++)
            dense[own, column] = column == own ? 1 : 0;
    }

    private State Unit(int unknown)
    {
        unit ??= system.Vectors.NewState();
        Array.Clear(factors);
        Array.Clear(addends);
        addends[unknown] = 1;
        map.Apply(unit, unit, factors, addends);
        return unit;
    }
}
