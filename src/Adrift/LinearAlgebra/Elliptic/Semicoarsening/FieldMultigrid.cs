using System.Runtime.CompilerServices;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>One field's equations by semicoarsening multigrid: a cycle, or if they are symmetric, conjugate gradients.</summary>
internal sealed unsafe class FieldMultigrid : SlabJob
{
    private readonly Redistribution import, export;
    private readonly FinestMatrix matrix;
    private Level? symmetric, general, level;
    private ConjugateGradients? gradients;

    /// <param name="machine">What it runs on.</param>
    /// <param name="entries">The field's entries, which reach one node at most along each axis.</param>
    public FieldMultigrid(Machine machine, StencilEntry[] entries) : base(new Slab(machine))
    {
        Box PartOf(int rank) => Redistribution.PartOf(machine.Layout, rank);
        import = new Redistribution(machine, PartOf, Slab.BoxOf);
        export = new Redistribution(machine, Slab.BoxOf, PartOf);
        matrix = new FinestMatrix(Slab, entries, import);
    }

    /// <summary>
    /// The iteration that suits the matrix. Conjugate gradients are done here, and the others around single cycles.
    /// </summary>
    public EllipticMethod Method
    {
        get
        {
            if (!matrix.IsSymmetric)
                return EllipticMethod.MultigridByFields;
            return matrix.IsAltered ? EllipticMethod.MinimalResiduals : EllipticMethod.ConjugateGradients;
        }
    }

    public void Prepare(double* volumes)
    {
        matrix.Refresh(volumes);
        if (matrix.IsSymmetric)
            level = symmetric ??= new Level(matrix.Stencil.AsSymmetric());
        else
            level = general ??= new Level(matrix.Stencil);
        level.Prepare(matrix.Floats, isFinest: true);
    }

    /// <summary>
    /// Adds the solution for a right side to x, and returns the cycles that it took. A reduction of 1 asks for one.
    /// </summary>
    public int AddSolution(double* x, double* b, double reduction)
    {
        Layout layout = Slab.Machine.Layout;
        import.Move(ArrayView.Of(layout, b), level!.B.View());
        Launch();
        if (reduction >= 1 || Method != EllipticMethod.ConjugateGradients)
        {
            level.Cycle();
            export.Move(level.X.View(), ArrayView.Of(layout, x), add: true);
            return 1;
        }
        gradients ??= new ConjugateGradients(level);
        int cycles = gradients.Solve(reduction);
        export.Move(gradients.Solution.View(), ArrayView.Of(layout, x), add: true);
        return cycles;
    }

    /// <summary>Scales the right side as the rows were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Run<T>(int first, int end, int worker)
    {
        for (int z = Slab.First + first; z < Slab.First + end; z++)
        {
            for (int y = 0; y < Slab.Rows; y++)
            {
                double* b = level!.B[y, z], weights = matrix.Weights[y, z];
                for (int x = 0; x < Slab.RowLength; x += T.Count)
                    *(T*)(b + x) *= *(T*)(weights + x);
                new Span<double>(b + Slab.Width, Slab.RowLength - Slab.Width).Clear();
            }
        }
    }
}
