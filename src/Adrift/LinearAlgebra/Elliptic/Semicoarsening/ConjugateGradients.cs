using System.Runtime.CompilerServices;

namespace Adrift.LinearAlgebra;

/// <summary>
/// Conjugate gradients on a symmetric level, preconditioned by its cycle. The level's right side serves as the residual, and the
/// cycle's result makes room for the product.
/// </summary>
internal sealed unsafe class ConjugateGradients(Level level) : SlabJob(level.Matrix.Slab, totalsOfPlane: 1)
{
    private const int MostIterations = 300;
    private readonly SlabArray direction = new(level.Matrix.Slab);
    private Pass pass;
    private bool isFirst;
    private double step, turn;

    private enum Pass { Measure, Project, Turn, Multiply, Descend, Finish }

    public SlabArray Solution { get; } = new(level.Matrix.Slab);

    /// <summary>
    /// Reduces the residual by a factor, or stops where the matrix proves not to be definite. Returns the cycles that it took.
    /// </summary>
    public int Solve(double reduction)
    {
        double squares = Sum(Pass.Measure), goal = reduction * reduction * squares, last = 0;
        int cycles = 0;
        do
        {
            level.Cycle();
            double projection = Sum(Pass.Project);
            isFirst = cycles++ == 0;
            turn = projection / last;
            last = projection;
            Launch(Pass.Turn);
            direction.Exchange();
            step = -projection / Sum(Pass.Multiply);
            if (!(step > 0 && double.IsFinite(step)))
            {
                step = 0;
                break;
            }
            squares = Sum(Pass.Descend);
        }
        while (squares > goal && cycles < MostIterations);
        Launch(Pass.Finish);
        return cycles;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int z = Slab.First + first; z < Slab.First + end; z++)
        {
            double sum = 0;
            for (int y = 0; y < Slab.Rows; y++)
                sum += RunRow<T>(y, z);
            Share(z) = sum;
        }
    }

    private void Launch(Pass next)
    {
        pass = next;
        Launch();
    }

    private double Sum(Pass next)
    {
        Launch(next);
        return Total();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RunRow<T>(int y, int z) where T : unmanaged, ILanes<T>
    {
        double* residual = level.B[y, z], work = level.X[y, z], along = direction[y, z];
        switch (pass)
        {
            case Pass.Measure:
                return RowSums.Dot<T>(residual, residual, Slab.RowLength);
            case Pass.Project:
                return RowSums.Dot<T>(residual, work, Slab.RowLength);
            case Pass.Turn:
                Turn<T>(Solution[y, z], along, work);
                return 0;
            case Pass.Multiply:
                // This is the product's negative.
                level.Matrix.Residual<T>(work, null, direction, y, z);
                Slab.ClearPadding(work);
                return RowSums.Dot<T>(work, along, Slab.RowLength);
            case Pass.Descend:
                RowSums.Add<T>(residual, step, work, Slab.RowLength);
                return RowSums.Dot<T>(residual, residual, Slab.RowLength);
            default:
                RowSums.Add<T>(Solution[y, z], step, along, Slab.RowLength);
                return 0;
        }
    }

    /// <summary>Takes the last step along the old direction, which is read here anyway, and turns to the new one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn<T>(double* x, double* along, double* cycled) where T : unmanaged, ILanes<T>
    {
        T alpha = T.All(step), beta = T.All(turn);
        bool starts = isFirst;
        for (nint i = 0, length = Slab.RowLength; i < length; i += T.Count)
        {
            T old = *(T*)(along + i);
            *(T*)(x + i) = starts ? default : T.PlusProduct(*(T*)(x + i), alpha, old);
            *(T*)(along + i) = starts ? *(T*)(cycled + i) : T.PlusProduct(*(T*)(cycled + i), beta, old);
        }
        Slab.WrapRow(along);
    }
}
