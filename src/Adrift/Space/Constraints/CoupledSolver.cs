using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.LinearAlgebra;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Solves (J - shift M) x = b for some of the unknowns, on compact states. The fields' stencil goes to the elliptic solver, sums
/// over the grid and scalars to a border, and wide stencils to GMRES around both, unless a Fourier transform inverts them.
/// </summary>
internal sealed class CoupledSolver
{
    private readonly GridSystem system;
    private readonly EquationSet equations;
    private readonly Linearization? jacobian;
    private readonly EllipticSolver? elliptic;
    private readonly WavePolynomial? symbol;
    private readonly InverseSymbol? inverse;
    private readonly Border? border;
    private readonly KrylovIteration? krylov;
    private readonly double[] sizes;

    // The shift, and then what is taken from each unknown's diagonal at all its nodes.
    private readonly double[] shifts;
    private readonly State? point;
    private PassSequence? product;
    private State? view;
    private double time, tolerance;
    private int version;
    private bool isStale = true, isTrusted;

    public CoupledSolver(GridSystem system, EquationSet equations)
    {
        this.system = system;
        this.equations = equations;
        Vectors = new VectorSpace(system.Machine, equations.Space.Count);

        // With no domain, the few nodes each solve the same system, and scalars are as fields.
        Fields = equations.Space.Unknowns.Count(unknown => !system.Model.HasDomain || !system.Model.IsScalar(unknown));
        shifts = new double[1 + equations.Space.Count];
        sizes = new double[Fields];
        symbol = FourierSymbol();
        if (symbol is not null)
        {
            inverse = new InverseSymbol(new ModeGrid(system.Machine), symbol.OddAxes);
            return;
        }
        Expr[] sparse = JointLevel.Pinned(system, equations, equations.Sparse ?? equations.Rows);
        if (Fields > 0)
        {
            jacobian = new Linearization(system.Machine, Fields, Entries(sparse));
            elliptic = new EllipticSolver(system.Machine, jacobian.Matrix, sizes);
        }
        border = Border.Of(system, equations with { Rows = sparse }, this);
        if (equations.Sparse is not null)
            krylov = new KrylovIteration(Vectors, Multiply);
        if (border is not null || krylov is not null || equations.Masses is not null)
            point = system.Vectors.NewState();
    }

    /// <summary>The space of the compact states.</summary>
    public VectorSpace Vectors { get; }

    /// <summary>How many of the unknowns, from the first on, the stencil holds.</summary>
    public int Fields { get; }

    /// <summary>How often it has really been factored.</summary>
    public long Factorizations { get; private set; }

    public bool HasBorder => border is not null;

    /// <summary>Whether the last solve was exact to rounding, whatever its tolerance.</summary>
    public bool WasDirect => krylov is null && !(elliptic?.Iterations > 1);

    /// <summary>Whether the stencil is blind to a constant in a field, by its place in a compact state.</summary>
    public bool Floats(int index) => index < Fields && (inverse?.Floats ?? elliptic!.Floats(index));

    /// <summary>The constant that the stencil's last solve took from such a field's right side.</summary>
    public double ImbalanceOf(int index) => elliptic!.Imbalance(index);

    /// <summary>Takes J at a whole state.</summary>
    public void Linearize(double t, State u)
    {
        time = t;
        if (point is not null)
        {
            system.Set(point, u);
            system.Machine.FillGhosts(point);
        }
        isStale |= jacobian?.Refresh(t, point ?? u, null) ?? version != system.Machine.Coefficients.Version;
        version = system.Machine.Coefficients.Version;
        border?.Linearize(t, point!);
    }

    /// <summary>What is taken from an unknown's diagonal at all its nodes, by its place in a compact state.</summary>
    public double ShiftOf(int index) => shifts[1 + index];

    /// <summary>False if the matrix is singular. It is free if nothing has changed.</summary>
    /// <param name="shift">The multiple of M.</param>
    /// <param name="pseudoTime">More to take from the diagonal, for each unknown of a whole state.</param>
    public bool Factor(double shift = 0, ReadOnlySpan<double> pseudoTime = default)
    {
        isStale |= TakeSizes();
        SetShift(0, shift);
        for (int i = 0; i < equations.Space.Count; i++)
        {
            double ofMass = equations.Masses?[i] is Constant mass ? shift * mass.Value : 0;
            SetShift(1 + i, pseudoTime.IsEmpty ? ofMass : ofMass + pseudoTime[equations.Space.Unknowns[i]]);
        }
        bool isNew = isStale;
        isStale = false;
        if (isNew)
            isTrusted = Prepare(shift);
        return isTrusted && (border?.Factor(isNew) ?? true);
    }

    /// <summary>Replaces b by x. False if an iteration did not converge.</summary>
    public bool Solve(State x, double tolerance)
    {
        this.tolerance = krylov is null ? tolerance : KrylovIteration.InnerShare * tolerance;
        return SolveSparse(x) && (krylov?.Solve(x, tolerance) ?? true);
    }

    /// <summary>Solves with the fields' stencil alone, and leaves the scalars.</summary>
    public bool SolveStencil(State x, double tolerance)
    {
        inverse?.Solve(x);
        if (elliptic is null)
            return true;
        view ??= new State(x, Fields);
        view.View(x);
        elliptic.Tolerance = tolerance;
        return elliptic.Solve(view);
    }

    private bool SolveSparse(State x)
    {
        if (!SolveStencil(x, tolerance))
            return false;
        border?.Complete(x);
        return true;
    }

    private bool Prepare(double shift)
    {
        Factorizations++;
        if (inverse is not null)
            return inverse.Fill([.. symbol!.Symbol([]), new Monomial(default, -ShiftOf(0))]);
        jacobian?.TakeShift(shift);
        return elliptic is null || elliptic.Prepare(shifts.AsSpan(1, Fields));
    }

    // With it, one pair of transforms solves exactly.
    private WavePolynomial? FourierSymbol() =>
        equations is { Space.Count: 1, Masses: null, Sparse: not null } && system.Structure.IsSpectral
        && Array.TrueForAll(system.Grid.Axes, axis => axis.Periodic)
            ? FourierConstraints.SymbolOf(equations.Rows[0], equations.Space.Unknowns[0])
            : null;

    private void SetShift(int place, double value)
    {
        isStale |= shifts[place] != value;
        shifts[place] = value;
    }

    /// <summary>
    /// The stencil's solver weighs coupled fields by their sizes when it is prepared. They are rounded, so that it need seldom be
    /// prepared again to be just as a resumed run will have it.
    /// </summary>
    /// <returns>Whether they have changed.</returns>
    private bool TakeSizes()
    {
        const int Bits = 3;
        bool haveChanged = false;
        for (int i = 0; i < Vectors.Sizes.Length; i++)
        {
            double size = system.Vectors.Sizes[equations.Space.Unknowns[i]];
            Vectors.Sizes[i] = size > 0 ? Math.ScaleB(1, Math.ILogB(size) / Bits * Bits) : 0;
            if (Fields < 2 || i >= Fields)
                continue;
            haveChanged |= sizes[i] != Vectors.Sizes[i];
            sizes[i] = Vectors.Sizes[i];
        }
        return haveChanged;
    }

    private List<JacobianEntry> Entries(Expr[] sparse)
    {
        var entries = new List<JacobianEntry>();
        foreach (JacobianEntry entry in Jacobian.Of(sparse[..Fields]))
        {
            int column = equations.Space.IndexOf(entry.Column);
            if (column >= 0 && column < Fields)
                entries.Add(entry with { Column = column });
        }
        for (int i = 0; i < Fields; i++)
        {
            if (equations.Masses?[i] is not { } mass || mass is Constant)
                continue;
            int own = entries.FindIndex(entry => entry.Row == i && entry.Column == i && entry.Offset == default);
            if (own >= 0)
                entries[own] = entries[own] with { Value = entries[own].Value - TwoStates.Weight * mass };
            else
                entries.Add(new JacobianEntry(i, i, default, -TwoStates.Weight * mass));
        }
        return entries;
    }

    private bool Multiply(State into, State x)
    {
        product ??= new PassSequence(system.Machine, 3, [.. equations.Rows.Select(RowOfProduct)]);
        system.Machine.FillGhosts(x);
        product.Run(time, [point!, x, into], shifts);
        return SolveSparse(into);
    }

    private KernelOutput RowOfProduct(Expr row, int index)
    {
        Expr diagonal = new Argument(1 + index);
        if (equations.Masses?[index] is { } mass and not Constant)
            diagonal += TwoStates.Weight * mass;
        return new KernelOutput.ToField(equations.Space.Along(row) - diagonal * new FieldValue(index, slot: 1), Slot: 2, index);
    }
}
