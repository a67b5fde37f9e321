using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;

namespace Adrift.Space;

/// <summary>
/// The few numbers that a <see cref="CoupledSolver"/>'s stencil leaves out: the changes in the sums that its rows read, the
/// scalars, and the level of a field that only these fix. The solution is the stencil's own plus a multiple of each one's
/// response, and a small dense system gives the multiples. Unlike Woodbury's formula, it needs no diagonal in a scalar's row.
/// </summary>
/// <remarks>
/// A field's level may also be free in its constraint and still act on the rates. Its number is then the imbalance of its
/// sources, and its equation says that its mean stays zero.
/// </remarks>
internal sealed class Border
{
    // A response is used in many solves, whatever their tolerances.
    private const double Tolerance = 1e-10;
    private readonly GridSystem system;
    private readonly EquationSet equations;
    private readonly CoupledSolver solver;

    // The numbers are the sums, followed by one for each unknown: a field's level, or a scalar's value.
    private readonly int sums, size;
    private readonly PassSequence[] columns;
    private readonly State?[] responses;
    private readonly UniformValues functionals;
    private readonly DenseMatrix matrix;
    private readonly double[] weights, rowScales;
    private readonly bool isFixed;
    private State? point;
    private double time;
    private int version;
    private bool isStale = true, isTrusted, isIdle;

    private Border(GridSystem system, EquationSet equations, CoupledSolver solver, List<Nonlocal> read)
    {
        this.system = system;
        this.equations = equations;
        this.solver = solver;
        sums = read.Count;
        size = sums + equations.Space.Count;
        Expr[] fieldRows = equations.Rows[..solver.Fields];
        columns = [.. read.Select(sum => new PassSequence(system.Machine, 2,
            [.. fieldRows.Select((row, i) => new KernelOutput.ToField(-row.Partial(sum), Slot: 1, i))]))];
        Expr volume = system.Grid.Measures.NodeVolume;
        Patch firstNode = Patch.FirstNode(system.Grid);
        Expr[] changes =
        [
            .. read.Select(equations.Space.Along),
            .. fieldRows.Select((_, i) => HasMeanOfZero(equations, i) ? GridSum.Of(volume * new FieldValue(i, slot: 1)) : 0),
            .. equations.Rows[solver.Fields..].Select(row => firstNode.Total(equations.Space.Along(row))),
        ];
        functionals = new UniformValues(system.Machine, states: 2, changes);
        isFixed = Jacobian.IsFixed(equations.Rows)
            && !Array.Exists(Jacobian.Times(equations.Rows), row => row.Contains(Time.Now));
        responses = new State?[size];
        matrix = new DenseMatrix(size);
        weights = new double[size];
        rowScales = new double[size];
    }

    private int Fields => solver.Fields;

    /// <summary>Null if the stencil is all that there is.</summary>
    public static Border? Of(GridSystem system, EquationSet equations, CoupledSolver solver)
    {
        List<Nonlocal> read = Nonlocal.Outermost(equations.Rows[..solver.Fields])
            .FindAll(sum => sum is Reduction && equations.Space.IsReadBy(sum));
        bool isNeeded = read.Count > 0 || solver.Fields < equations.Space.Count
            || Enumerable.Range(0, solver.Fields).Any(index => HasMeanOfZero(equations, index));
        return isNeeded ? new Border(system, equations, solver, read) : null;
    }

    /// <summary>The state must last, with its ghosts, until the next call.</summary>
    public void Linearize(double t, State u)
    {
        time = t;
        point = u;
        isStale |= !isFixed || version != system.Machine.Coefficients.Version;
        version = system.Machine.Coefficients.Version;
    }

    public bool Factor(bool hasNewStencil)
    {
        if (isStale || hasNewStencil)
            isTrusted = FindResponses() && FactorScaled();
        isStale = false;
        return isTrusted;
    }

    /// <summary>Completes the stencil's solution, which still has the right sides in the scalars' places.</summary>
    public void Complete(State x)
    {
        if (isIdle)
            return;
        Span<double> given = stackalloc double[size];
        for (int scalar = Fields; scalar < equations.Space.Count; scalar++)
        {
            given[sums + scalar] = solver.Vectors.Machine.ScalarIn(x, scalar);
            Fill(x, scalar, 0);
        }
        Measure(x, wasSolved: true, weights);
        for (int row = 0; row < size; row++)
            weights[row] = (given[row] - weights[row]) * rowScales[row];
        matrix.Solve(weights);
        Combination sum = x;
        for (int k = 0; k < size; k++)
        {
            if (sum.Count == Combination.Capacity)
            {
                solver.Vectors.Set(x, sum);
                sum = x;
            }
            if (IsUsed(k))
                sum.Add(weights[k], responses[k]!);
        }
        solver.Vectors.Set(x, sum);
    }

    private static void Fill(State state, int index, double value)
    {
        Offset count = state.Layout.Count;
        for (int row = 0; row < count.Y * count.Z; row++)
            state.Row(index, row % count.Y, row / count.Y).Fill(value);
    }

    private static bool HasMeanOfZero(EquationSet equations, int index) => equations.IsShared(equations.Space.Unknowns[index])
        || (equations.Masses is not null && equations.IsFree(equations.Space.Unknowns[index]));

    // The stencil cannot see the field's level, and something else fixes it.
    private bool HasLevel(int index) => solver.Floats(index) && !equations.IsFree(equations.Space.Unknowns[index]);

    // Nothing fixes the level, and the stencil does not know that.
    private bool HasImbalance(int index) => !solver.Floats(index) && HasMeanOfZero(equations, index);

    private bool IsUsed(int number)
    {
        int index = number - sums;
        return index < 0 || index >= Fields || HasLevel(index) || HasImbalance(index);
    }

    private bool FindResponses()
    {
        isIdle = true;
        for (int k = 0; k < size; k++)
        {
            isIdle &= !IsUsed(k);
            Array.Clear(weights);
            if (IsUsed(k) && !FindResponse(k))
                return false;
            int index = k - sums;
            if (index < 0 || !IsUsed(k))
                weights[k] -= 1;
            else if (index >= Fields)
                weights[k] -= solver.ShiftOf(index);
            for (int row = 0; row < size; row++)
                matrix[row, k] = weights[row];
        }
        return true;
    }

    private bool FindResponse(int number)
    {
        State response = responses[number] ??= equations.Space.NewState();
        response.Clear();
        int index = number - sums;
        if (index < 0)
            columns[number].Run(time, [point!, response]);
        else
            Fill(response, index, 1);
        bool isSource = index < 0 || (index < Fields && HasImbalance(index));
        if (isSource && !solver.SolveStencil(response, Tolerance))
            return false;
        Measure(response, wasSolved: isSource, weights);
        return true;
    }

    /// <summary>What a direction adds to each number's equation. That of a level says that the field's sources balance.</summary>
    private void Measure(State direction, bool wasSolved, Span<double> into)
    {
        functionals.Run(time, [point!, direction]).CopyTo(into);
        for (int index = 0; index < Fields; index++)
        {
            if (!HasImbalance(index))
                into[sums + index] = wasSolved && HasLevel(index) ? solver.ImbalanceOf(index) : 0;
        }
    }

    // The rows have any units, and pivoting compares them.
    private bool FactorScaled()
    {
        for (int row = 0; row < size; row++)
        {
            double largest = 0;
            for (int k = 0; k < size; k++)
                largest = Math.Max(largest, Math.Abs(matrix[row, k]));
            rowScales[row] = 1 / largest;
            for (int k = 0; k < size; k++)
                matrix[row, k] *= rowScales[row];
        }
        return matrix.Factor();
    }
}
