using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Solves one block of constraints from a good guess: in one pass if it is a formula for its unknown, and otherwise by Newton's
/// method without damping. The result depends only on the time and the state, and not on any earlier solve.
/// </summary>
internal sealed class BlockSolver
{
    private const int MostIterations = 25, MostRefinements = 4;

    // Shares of an unknown's magnitude, and of the terms of its equation, that are rounding.
    private const double Rounding = 1e-13, RoundingOfTerms = 1e-14;

    // The least and the most that an iterative linear solver is asked to leave of a residual.
    private const double TightestSolve = 1e-9, LoosestSolve = 1e-2;

    // An iteration that contracts this well keeps its Jacobian, and one that contracts this badly may have met rounding.
    private const double FastRate = 0.03, SlowRate = 0.5;
    private readonly GridSystem system;
    private readonly PassSequence? formula;
    private readonly bool isAffine;
    private readonly List<NullSpace> possibleNullSpaces = [];
    private readonly bool[] isFree;
    private PassSequence? residual, excess;
    private Kernel? update, measure;

    public BlockSolver(GridSystem system, EquationSet equations)
    {
        this.system = system;
        Equations = equations with { IsFree = IsFree };
        Expr[] slopes = Array.ConvertAll(equations.Rows, Space.Along);
        List<Expr> nodes = Traversal.Nodes(slopes);
        bool jumps = Traversal.Nodes(equations.Rows)
            .Exists(node => node is Call call && call.Function.Jumps() && call.Has(Dependence.State) && Space.IsReadBy(call));
        isAffine = !jumps && !Array.Exists(slopes, Space.IsReadBy);
        HasFixedJacobian = !nodes.Exists(node => node is FieldValue { Slot: 0 } or Time);
        IsPointwise = !nodes.Exists(node => node is FieldValue { Slot: 1 } read && read.Offset != default)
            && !nodes.OfType<Nonlocal>().Any(whole => whole.Find<FieldValue>().Any(read => read.Slot == 1));
        if (isAffine && IsPointwise && Space.Count == 1)
            formula = CompileFormula();
        isFree = new bool[Space.Count];
        foreach (int unknown in Space.Unknowns)
        {
            if (!IsPointwise && !system.Model.IsScalar(unknown) && system.Discretizer.Values.Masked(unknown, 1) is Constant)
                possibleNullSpaces.Add(new NullSpace(system, Space.Spread(equations.Rows), unknown));
        }
    }

    public EquationSet Equations { get; }

    public Subspace Space => Equations.Space;

    /// <summary>Whether each node's equations hold the block's unknowns at that node alone.</summary>
    public bool IsPointwise { get; }

    public bool HasFixedJacobian { get; }

    public CoupledSolver Linear => field ??= new CoupledSolver(system, Equations);

    /// <summary>About the passes over one field that a solve takes.</summary>
    public double Passes
    {
        get
        {
            const double OfFormula = 2, OfDirectSolve = 15, OfMultigrid = 100, Iterations = 2.5;
            if (formula is not null)
                return OfFormula;
            bool isDirect = IsPointwise || system.Grid.Dimensions == 1 || Linear.WasDirect;
            return Space.Count * (isDirect ? OfDirectSolve : OfMultigrid) * (isAffine ? 1 : Iterations);
        }
    }

    /// <summary>Those of the unknowns that are fixed only up to a constant.</summary>
    public NullSpace[] NullSpaces { get; private set; } = [];

    private State Correction => field ??= Space.NewState();

    /// <summary>Finds out which unknowns are fixed only up to a constant.</summary>
    public void Survey(double t, State u)
    {
        NullSpaces = [.. possibleNullSpaces.Where(space => space.IsFree(t, u))];
        for (int i = 0; i < Space.Count; i++)
            isFree[i] = Array.Exists(NullSpaces, space => space.Unknown == Space.Unknowns[i]);
    }

    public bool IsFree(int unknown) => Space.IndexOf(unknown) >= 0 && isFree[Space.IndexOf(unknown)];

    /// <summary>Improves the block's unknowns in place. If it fails, they are spoilt.</summary>
    /// <param name="t">The time.</param>
    /// <param name="u">The state.</param>
    /// <param name="accuracy">The error that may be left, as a share of each unknown's range.</param>
    /// <param name="worstRate">The contraction at which it gives up.</param>
    public bool Solve(double t, State u, double accuracy, double worstRate)
    {
        if (formula is not null)
        {
            system.Machine.FillGhosts(u);
            formula.Run(t, [u]);
            return double.IsFinite(formula.Results[0]);
        }
        if (!(isAffine ? Refine(t, u, accuracy) : Iterate(t, u, accuracy, worstRate)))
            return false;

        // A correction's mean is zero by the finite volumes' weights, which are not those of a higher order.
        if (system.Structure.SpaceOrder > 2)
            RemoveMeans(u);
        return true;
    }

    public void RemoveMeans(State u)
    {
        foreach (NullSpace space in NullSpaces)
            space.RemoveMean(u);
    }

    private bool Refine(double t, State u, double accuracy)
    {
        if (!Linearize(t, u))
            return false;
        double tolerance = Math.Sqrt(accuracy);
        for (int pass = 0; pass < MostRefinements; pass++)
        {
            double size = Correct(t, u, tolerance, accuracy);
            if (!double.IsFinite(size) || IsBlind())
                return false;

            // A direct solve leaves rounding in proportion to the correction, which matters only after a poor guess.
            double left = size * (Linear.WasDirect ? 100 * Rounding : tolerance);
            if (left <= 1 || (pass > 0 && Linear.WasDirect))
                break;
            tolerance = Math.Clamp(1 / left, TightestSolve, LoosestSolve);
            if (pass > 0 && IsRounding(t, u))
                break;
        }
        return true;
    }

    private bool Iterate(double t, State u, double accuracy, double worstRate)
    {
        double last = double.PositiveInfinity, rate = 1;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if ((iteration < 2 || rate > FastRate) && !Linearize(t, u))
                return IsRounding(t, u);
            double size = Correct(t, u, FastRate * FastRate, accuracy);
            if (!double.IsFinite(size))
                return false;
            rate = iteration == 0 ? 1 : size / last;
            last = size;
            if (size * Math.Min(1, 2 * rate) <= 1)
                return !IsBlind() || IsRounding(t, u);
            if (iteration > 0 && rate > SlowRate && IsRounding(t, u))
                return true;
            if (iteration > 0 && rate > worstRate)
                return false;
        }
        return false;
    }

    private bool Linearize(double t, State u)
    {
        Linear.Linearize(t, u);
        return Linear.Factor();
    }

    // The solver has then set a part of the residual aside, although the equations do fix the level.
    private bool IsBlind()
    {
        for (int i = 0; i < Space.Count; i++)
        {
            if (Linear.Floats(i) && !isFree[i] && !Linear.HasBorder)
                return true;
        }
        return false;
    }

    /// <summary>Takes one Newton step, and returns its size in units of the error that may be left; NaN if it fails.</summary>
    private double Correct(double t, State u, double tolerance, double accuracy)
    {
        residual ??= new PassSequence(system.Machine, 2,
            [.. Equations.Rows.Select((row, i) => new KernelOutput.ToField(-row, 1, i))]);
        system.Machine.FillGhosts(u);
        residual.Run(t, [u, Correction]);
        if (!Linear.Solve(Correction, tolerance))
            return double.NaN;
        update ??= Space.NewAddition();
        update.Run(0, [u, Correction]);
        measure ??= CompileMeasure();
        measure.Run(0, [u, Correction]);
        double worst = 0;
        for (int i = 0; i < Space.Count; i++)
        {
            ReadOnlySpan<double> found = measure.Results[(4 * i)..];
            double highest = found[0], lowest = -found[1], change = found[3];
            if (!double.IsFinite(found[2]))
                return double.NaN;
            double allowed = Math.Max(accuracy * (highest - lowest), Rounding * Math.Max(change, Math.Max(highest, -lowest)));
            worst = change > 0 ? Math.Max(worst, change / allowed) : worst;
        }
        return worst;
    }

    /// <summary>Whether the residuals are only the rounding of their terms, as they are where the solution is zero.</summary>
    private bool IsRounding(double t, State u)
    {
        excess ??= CompileExcess();
        system.Machine.FillGhosts(u);
        excess.Run(t, [u]);
        for (int i = 0; i < Space.Count; i++)
        {
            ReadOnlySpan<double> found = excess.Results[(3 * i)..];
            double highest = found[0], lowest = -found[1];
            double left = isFree[i] ? highest - lowest : Math.Max(highest, -lowest);
            if (!(left <= RoundingOfTerms * found[2] && double.IsFinite(found[2])))
                return false;
        }
        return true;
    }

    private PassSequence CompileExcess()
    {
        var outputs = new List<KernelOutput>();
        for (int i = 0; i < Space.Count; i++)
        {
            Expr row = Equations.Rows[i];
            outputs.Add(new KernelOutput.Largest(Call.If(Probe.IsNotFinite(row), double.PositiveInfinity, row)));
            outputs.Add(new KernelOutput.Largest(-row));
            outputs.Add(new KernelOutput.Largest(TermSizes.Of(Equations.Sparse?[i] ?? row)));
        }
        return new PassSequence(system.Machine, 1, outputs);
    }

    private Kernel CompileMeasure()
    {
        var outputs = new List<KernelOutput>();
        for (int i = 0; i < Space.Count; i++)
        {
            outputs.AddRange(Systems.FieldScales.Extremes(Space.Unknowns[i]));
            outputs.Add(new KernelOutput.Largest(Call.Abs(new FieldValue(i, slot: 1))));
        }
        return new Kernel(system.Machine, 2, outputs);
    }

    private PassSequence CompileFormula()
    {
        int unknown = Space.Unknowns[0];
        var own = new FieldValue(unknown);
        Expr row = Equations.Rows[0];
        Expr value = Call.If(system.Discretizer.Mass(unknown), own, -row.Replace(own, 0) / row.Partial(own));
        return new PassSequence(system.Machine, 1, [new KernelOutput.Total(value), new KernelOutput.ToField(value, 0, unknown)]);
    }
}
