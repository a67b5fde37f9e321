using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// Solves with the Jacobian of all the equations. Where a sparse matrix and its border are that Jacobian, one solve with them
/// is enough. Otherwise they precondition GMRES: for high orders, transforms and limiters, and where they have had to be shifted.
/// </summary>
internal sealed class SteadyJacobian : ISteadyJacobian, IShiftedProduct, IShiftedSolver
{
    // The shift that makes a singular matrix fit to precondition, as a share of its largest entries.
    private const double Nudge = 1e-8;

    // What a solve may leave when it only preconditions: with a stencil that differs, and with the true one.
    private const double RoughAccuracy = 3e-2, BorderAccuracy = 1e-8;
    private readonly GridSystem system;
    private readonly GridOperator f;
    private readonly CoupledSolver sparse;
    private readonly JacobianProbe probe;
    private readonly FreeLevels levels;
    private readonly ConservedTotals totals;
    private readonly UnknownMap map;
    private readonly VectorSpace rows;
    private readonly State point;
    private readonly double[] shifts, nudged, zeros, termSizes;
    private readonly bool hasTrueStencil;
    private KrylovSolver? krylov;
    private double time;
    private bool isNudged, conserves;

    private SteadyJacobian(GridSystem system, GridOperator f)
    {
        this.system = system;
        this.f = f;
        int unknowns = f.Rates.Length;
        map = new UnknownMap(system.Machine, unknowns, system.Discretizer.Values.Masked);
        Expr[] stencil = FreeRates(system, StencilTerms(system));
        hasTrueStencil = stencil.SequenceEqual(f.Rates) && !Nonlocal.Outermost(stencil).Exists(read => read is not Reduction);
        IsLinearButForLimiter = system.Structure.Limited && !f.IsAffine && Jacobian.IsFixed(stencil);
        levels = new FreeLevels(system, f.Rates);
        var all = new Subspace(system, [.. Enumerable.Range(0, unknowns)]);
        sparse = new CoupledSolver(system, new EquationSet(all, stencil, Sparse: null) { IsFree = levels.Judge });
        probe = new JacobianProbe(system, system.Machine, f);
        totals = new ConservedTotals(system, probe);
        rows = new VectorSpace(system.Machine, unknowns);
        point = rows.NewState();
        shifts = new double[unknowns];
        nudged = new double[unknowns];
        zeros = new double[unknowns];
        termSizes = new double[unknowns];
    }

    public bool HasLimiter => system.Structure.Limited;

    public bool IsLinearButForLimiter { get; }

    double IShiftedProduct.Shift { get; set; }

    private bool Iterates => !hasTrueStencil || isNudged || sparse.HasBorder;

    public static SteadyEquations EquationsOf(GridSystem system)
    {
        var f = new GridOperator(system, FreeRates(system, Part.All));
        var jacobian = new SteadyJacobian(system, f);
        var search = new SteadySearch(system, system.Machine, f, jacobian);
        return new SteadyEquations(search, jacobian, new RootInspection(system, search.Corrections, jacobian.map));
    }

    public bool Factor(double t, State u, ReadOnlySpan<double> shifts)
    {
        time = system.InWindow(t);
        system.Set(point, u);
        shifts.CopyTo(this.shifts);
        levels.MoveTo(time, point);
        system.Work.Jacobians++;
        sparse.Linearize(time, point);
        isNudged = false;
        bool isFactored = FactorSparse(shifts);
        for (int field = 0; field < sparse.Fields; field++)
        {
            if (sparse.Floats(field))
                levels.Judge(field);
        }
        conserves = !shifts.ContainsAnyExcept(0.0) && totals.AnyAt(time, point, levels.Holds);

        // With a border the whole may be regular though the stencil's part is not, as at an eigenvalue.
        if (conserves || (!isFactored && sparse.HasBorder))
            isFactored = FactorNudged();
        return isFactored;
    }

    public bool Solve(State x, double accuracy)
    {
        Balance(x);
        if (!Iterates)
            return SolveSparse(x, accuracy);
        WeighRows(x);
        krylov ??= NewKrylov();
        krylov.Tolerance = accuracy;
        if (krylov.Solve(x))
            return true;

        // A right side that would change a conserved total, if only by its rounding, has no solution but with the nudge.
        if (conserves)
            return SolveSparse(x, BorderAccuracy);
        return sparse.HasBorder && !isNudged && FactorNudged() && krylov.Solve(x);
    }

    public bool SolveRoughly(State x)
    {
        Balance(x);
        return SolveSparse(x, RoughAccuracy);
    }

    public void Balance(State residual) => levels.RemoveMeans(residual);

    public ConstraintFault? Centre(double t, State u, Action<string> warn) => levels.Centre(t, u, warn);

    bool IShiftedSolver.Factor(double shift) => true;

    bool IShiftedSolver.Solve(State x) => SolveSparse(x, hasTrueStencil ? BorderAccuracy : RoughAccuracy);

    void IShiftedProduct.Multiply(State into, State x) => Multiply(into, x);

    void IShiftedProduct.Residual(State into, State b, State x)
    {
        Multiply(into, x);
        system.Set(into, b - into);
    }

    void IShiftedProduct.Magnitudes(State into, State x)
    {
        // The pattern's products are a few times smaller than the sums of the terms' magnitudes. A singular matrix gets no
        // allowance for rounding, behind which a huge solution could hide any residual.
        probe.TermsOfProduct(into, time, point, x);
        system.Set(into, (conserves ? 0 : 4) * into);
    }

    private static Expr[] FreeRates(GridSystem system, Terms terms) =>
        [.. system.Discretizer.Rates(terms).Select((rate, field) => system.Discretizer.Values.Masked(field, rate))];

    // A line is solved directly, however wide its stencil is. A limiter's own Jacobian may be singular.
    private static Terms StencilTerms(GridSystem system) =>
        system.Grid.Dimensions == 1 && system.Structure is { IsSpectral: false, Limited: false }
            ? Part.All
            : system.Discretizer.Sparse(Part.All) with { Unlimited = system.Structure.Limited };

    private bool FactorSparse(ReadOnlySpan<double> diagonal)
    {
        system.Work.Factorizations++;
        return sparse.Factor(pseudoTime: diagonal);
    }

    // The sparse solver's matrix has the other sign.
    private bool SolveSparse(State x, double accuracy)
    {
        system.Work.Solves++;
        system.Set(x, -1 * x);
        return sparse.Solve(x, accuracy);
    }

    private void Multiply(State into, State x)
    {
        map.Apply(into, x, shifts, zeros);
        system.Set(into, into - f.Derivative(time, point, x));
        Balance(into);
    }

    // One shift for all unknowns keeps every total that the equations conserve, through any number of iterations.
    private bool FactorNudged()
    {
        double common = 0;
        for (int unknown = 0; unknown < shifts.Length; unknown++)
        {
            nudged[unknown] = levels.Holds(unknown) ? 0 : Nudge * probe.ResponseTo(unknown, time, point)[unknown].Magnitude;
            common = Math.Max(common, totals.MayHold(unknown) ? nudged[unknown] : 0);
        }
        for (int unknown = 0; unknown < shifts.Length; unknown++)
        {
            bool shares = conserves && totals.MayHold(unknown) && nudged[unknown] > 0;
            nudged[unknown] = shifts[unknown] + (shares ? common : conserves ? 0 : nudged[unknown]);
        }
        isNudged = true;
        return FactorSparse(nudged);
    }

    // Each equation's residual counts by the size of its terms, since the equations have different units.
    private void WeighRows(State residual)
    {
        if (shifts.Length == 1)
            return;
        ReadOnlySpan<FieldSummary> found = probe.Terms(time, point);
        for (int row = 0; row < termSizes.Length; row++)
            termSizes[row] = double.IsFinite(found[row].Magnitude) ? found[row].Magnitude : 0;
        found = system.Summarize(residual);
        for (int row = 0; row < termSizes.Length; row++)
            rows.Sizes[row] = Math.Max(termSizes[row], found[row].Magnitude);
    }

    private KrylovSolver NewKrylov()
    {
        // The matrix only tells which rows are free. With none held, the iteration starts from zero.
        Coefficient one = system.Machine.Coefficients.Of(Expr.One);
        StencilEntry[] diagonal = [.. shifts.Select((_, unknown) => new StencilEntry(unknown, unknown, default, one))];
        var matrix = new StencilMatrix(system.Machine.Layout, shifts.Length, diagonal);
        var solver = new KrylovSolver(system.Machine, rows, matrix, preconditioner: this, product: this);
        solver.Factor(shift: 1);
        return solver;
    }
}
