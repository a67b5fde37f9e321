using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;
using Adrift.Systems;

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

    // Rough costs, with the residual and the update, for choosing a method.
    private const double PassesInAFormula = 2, PassesAtTheNodes = 15, PassesInADirectSolve = 80, PassesInMultigrid = 600;
    private const double UsualIterations = 2.5;
    private readonly GridSystem system;
    private readonly PassSequence? formula;
    private readonly NullSpace[] ownLevels;
    private readonly NullSpace? sharedLevel;
    private NullSpace[] nullSpaces = [];
    private PassSequence? residual, excess, emptyRows;
    private Kernel? update, measure;

    public BlockSolver(GridSystem system, EquationSet equations)
    {
        this.system = system;
        Equations = equations;
        Expr[] slopes = Array.ConvertAll(equations.Rows, Space.Along);
        List<Expr> nodes = Traversal.Nodes(slopes);
        bool jumps = Traversal.Nodes(equations.Rows)
            .Exists(node => node is Call call && call.Function.Jumps() && call.Has(Dependence.State) && Space.IsReadBy(call));
        IsAffine = !jumps && !Array.Exists(slopes, Space.IsReadBy);
        HasFixedJacobian = !nodes.Exists(node => node is FieldValue { Slot: 0 } or Time);
        ReadsRates = Traversal.Nodes(equations.Rows).OfType<FieldValue>().Any(read => HasRate(system.Model.Fields[read.Field]));
        IsPointwise = !nodes.Exists(node => node is FieldValue { Slot: 1 } read && read.Offset != default)
            && !nodes.OfType<Nonlocal>().Any(whole => whole.Find<FieldValue>().Any(read => read.Slot == 1));
        if (IsAffine && IsPointwise && Space.Count == 1)
            formula = CompileFormula();
        Expr[] rows = Space.Spread(equations.Rows);
        int[] loose = IsPointwise ? [] : Array.FindAll(Space.Unknowns, MayFloat);
        ownLevels = Array.ConvertAll(loose, unknown => new NullSpace(system, rows, unknown));
        sharedLevel = loose.Length > 1 ? new NullSpace(system, rows, loose) : null;
    }

    public EquationSet Equations { get; }

    public Subspace Space => Equations.Space;

    /// <summary>Whether each node's equations hold the block's unknowns at that node alone.</summary>
    public bool IsPointwise { get; }

    /// <summary>Whether it is linear in its one unknown, and so gives that outright.</summary>
    public bool IsFormula => formula is not null;

    /// <summary>Whether its equations read an unknown that has a rate, if only on a wall.</summary>
    public bool ReadsRates { get; }

    /// <summary>Whether its equations are linear in its unknowns.</summary>
    public bool IsAffine { get; }

    public bool HasFixedJacobian { get; }

    public CoupledSolver Linear => field ??= new CoupledSolver(system, Equations);

    /// <summary>About the passes over one field that a solve takes.</summary>
    public double Passes
    {
        get
        {
            if (formula is not null)
                return PassesInAFormula;
            double solve = IsPointwise || Linear.Fields == 0 ? PassesAtTheNodes
                : Linear.WasDirect ? PassesInADirectSolve
                : PassesInMultigrid;
            return Space.Count * solve * (IsAffine ? 1 : UsualIterations);
        }
    }

    private State Correction => field ??= Space.NewState();

    /// <summary>Finds out which unknowns are fixed only up to a constant.</summary>
    public NullSpace[] FindNullSpaces(double t, State u)
    {
        nullSpaces = [.. ownLevels.Where(space => space.IsFree(t, u))];
        if (nullSpaces.Length == 0 && sharedLevel?.IsFree(t, u) == true)
            nullSpaces = [sharedLevel];
        return nullSpaces;
    }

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

        // A source that is switched on and off is constant in between, where the guess needs no solve.
        if (!ReadsRates && !IsPointwise && IsRounding(t, u))
            return true;
        if (!(IsAffine ? Refine(t, u, accuracy) : Iterate(t, u, accuracy, worstRate)))
            return false;
        if (!HasFixedJacobian && HasEmptyRow(t, u))
            return false;

        // A correction's mean is zero by the finite volumes' weights, which are not those of a higher order.
        if (system.Structure.SpaceOrder > 2)
        {
            foreach (NullSpace space in nullSpaces)
                space.RemoveMean(u);
        }
        return true;
    }

    /// <summary>Whether at some node an equation is unmet and no unknown can mend it, which no correction shows.</summary>
    public bool HasEmptyRow(double t, State u)
    {
        if (formula is not null)
            return false;
        emptyRows ??= new PassSequence(system.Machine, 1, [new KernelOutput.Largest(Sum.Of(Equations.Rows.Select(UnmetIfEmpty)))],
            HasFixedJacobian ? KernelUse.Once : KernelUse.EveryStep);
        system.Machine.FillGhosts(u);
        emptyRows.Run(t, [u]);
        return emptyRows.Results[0] > 0;
    }

    /// <summary>A row's residual where it does not depend on the block's unknowns, and zero elsewhere.</summary>
    public Expr UnmetIfEmpty(Expr row)
    {
        if (Nonlocal.Outermost([row]).Exists(Space.IsReadBy))
            return Expr.Zero;
        IEnumerable<JacobianEntry> entries = Jacobian.Of([row]).Where(entry => Space.IndexOf(entry.Column) >= 0);
        return Call.If(Sum.Of(entries.Select(entry => Call.Abs(entry.Value))), 0, Call.Abs(row));
    }

    // Without shapes, a mass that is not zero everywhere is that of a wall whose value is given.
    private bool MayFloat(int unknown) => system.Equations[unknown].Order > 0
        && (system.Discretizer.Mass(unknown) is Constant || system.Model.Shapes.Count > 0);

    private static bool HasRate(FieldModel unknown) => !unknown.IsAlgebraic
        || unknown.Conditions.OfType<Condition>().SelectMany(whole => whole.Pieces)
            .Any(piece => piece.Kind == ConditionKind.Dynamic);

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
            if (Linear.Floats(i) && !Equations.IsFree(Space.Unknowns[i]) && !Linear.HasBorder)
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
            double left = Equations.IsFree(Space.Unknowns[i]) ? highest - lowest : Math.Max(highest, -lowest);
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
            outputs.AddRange(FieldScales.Extremes(Space.Unknowns[i]));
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
