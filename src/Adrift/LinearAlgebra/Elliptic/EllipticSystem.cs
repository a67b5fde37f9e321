using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.LinearAlgebra;

/// <summary>The matrix of some coupled fields, and what was last found out about its values.</summary>
/// <param name="Machine">What it runs on.</param>
/// <param name="Matrix">The matrix, with the shifts in it.</param>
/// <param name="Volumes">Each unknown's volume; zero if it is held, which is to say that its row reads no other unknown.</param>
internal sealed record EllipticSystem(Machine Machine, StencilMatrix Matrix, State Volumes)
{
    /// <summary>For each field, whether a constant added to it changes no row.</summary>
    public bool[] Floats { get; } = new bool[Matrix.Fields];

    /// <summary>Each field's scale.</summary>
    public double[] Sizes { get; } = new double[Matrix.Fields];

    /// <summary>For each field, the typical size of the terms in a row, when all fields have their scales.</summary>
    public double[] Terms { get; } = new double[Matrix.Fields];

    public int Fields => Matrix.Fields;

    public Layout Layout => Matrix.Layout;

    /// <summary>A shift so large that I - shift J is a multiple of J, but for its empty rows.</summary>
    public double EndlessShift
    {
        get
        {
            double shift = 0;
            for (int row = 0; row < Fields; row++)
                shift = Math.Max(shift, 1e30 * Sizes[row] / Terms[row]);
            return shift;
        }
    }

    public State NewState() => new(Machine.Storage, Layout, Fields);

    /// <summary>Products with the matrix itself.</summary>
    public StencilProduct NewProduct() => new(Machine, Matrix) { Identity = 0, Shift = -1 };
}
