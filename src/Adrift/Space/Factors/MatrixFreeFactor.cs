using Adrift.Equations;
using Adrift.Grids;
using Adrift.LinearAlgebra;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// The factor of terms whose Jacobian is wide, or full as that of a Fourier derivative is. GMRES takes exact products with it,
/// and the same terms' second-order differences precondition it (Orszag, J. Comput. Phys. 37, 1980).
/// </summary>
internal sealed class MatrixFreeFactor : IFactor, IShiftedProduct
{
    private const double LargestBandBytes = 5e8;
    private readonly GridSystem system;
    private readonly Operator f;
    private readonly Linearization differences;
    private readonly StencilProduct differenceProduct;
    private readonly MatrixFactor preconditioner;
    private readonly AxisPreconditioner? byAxes;
    private readonly LongWavePreconditioner? withLongWaves;
    private readonly KrylovSolver krylov;
    private readonly State point;
    private double time;

    public MatrixFreeFactor(GridSystem system, Terms terms)
    {
        this.system = system;
        f = system.Operator(terms);
        point = system.Vectors.NewState();
        Terms sparse = system.Discretizer.Sparse(terms) with { Unlimited = true };
        differences = new Linearization(system.Machine, point.Fields, system.StencilEntries(sparse));
        differenceProduct = new StencilProduct(system.Machine, differences.Matrix);
        byAxes = system.Machine.Ranks.Count > 1 ? new AxisPreconditioner(system, sparse) : null;
        IShiftedSolver solver = byAxes ?? OnOneRank(differences.Matrix);
        preconditioner = new MatrixFactor(differences, solver);
        withLongWaves = system.Structure.Convolves ? LongWavePreconditioner.Of(system, sparse, preconditioner) : null;
        IShiftedSolver whole = withLongWaves is null ? preconditioner : withLongWaves;
        krylov = new KrylovSolver(system.Machine, system.Vectors, differences.Matrix, whole, product: this);
        ExactFactor.SetTolerance(krylov, system.Settings);
    }

    public double Shift { get => differenceProduct.Shift; set => differenceProduct.Shift = value; }

    public void Linearize(double t, State u, State? second = null)
    {
        system.Work.Jacobians++;
        time = system.InWindow(t);
        system.Set(point, u);
        system.Machine.Wavefront.Flush();
        preconditioner.Linearize(time, point);
        byAxes?.Linearize(t, point);
        withLongWaves?.Linearize(time, point);
    }

    public bool Factor(double shift) => krylov.Factor(shift);

    public bool Solve(State x)
    {
        system.Work.Solves++;
        system.BeforeSolve(x);
        return krylov.Solve(x);
    }

    public void Multiply(State into, State x) => SetAtOnce(into, x - Shift * f.Derivative(time, point, x));

    public void Residual(State into, State b, State x) =>
        SetAtOnce(into, b - x + Shift * f.Derivative(time, point, x));

    public void Magnitudes(State into, State x) => differenceProduct.Magnitudes(into, x);

    // One cycle of multigrid does little for a fourth derivative.
    private IShiftedSolver OnOneRank(StencilMatrix matrix) =>
        system.Structure is { Order: > 2, SpaceOrder: > 2 } && BandSolver.Cost(matrix).Bytes <= LargestBandBytes
            ? new BandSolver(system.Machine, matrix)
            : LinearSolvers.Preconditioner(system.Machine, matrix);

    // The solver reads states without kernels, so no pass may be held back.
    private void SetAtOnce(State into, in Combination sum)
    {
        system.Set(into, sum);
        system.Machine.Wavefront.Flush();
    }
}
