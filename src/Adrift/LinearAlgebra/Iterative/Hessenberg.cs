namespace Adrift.LinearAlgebra;

/// <summary>The small least-squares problem of GMRES, kept in triangular form as its columns come.</summary>
internal sealed class Hessenberg(int size)
{
    private readonly double[] triangle = new double[size * size], projected = new double[size + 1];
    private readonly double[] cosines = new double[size], sines = new double[size];

    public void Begin(double residual) => projected[0] = residual;

    /// <summary>The norm of the least residual, with the number of columns that have been rotated.</summary>
    public double Residual(int columns) => Math.Abs(projected[columns]);

    /// <summary>A column down to the diagonal.</summary>
    public Span<double> Column(int k) => triangle.AsSpan(k * size, k + 1);

    /// <summary>Brings a new column to triangular form by Givens rotations.</summary>
    public void Rotate(int k, double below)
    {
        Span<double> column = Column(k);
        for (int j = 0; j < k; j++)
        {
            double upper = column[j], lower = column[j + 1];
            column[j] = cosines[j] * upper + sines[j] * lower;
            column[j + 1] = cosines[j] * lower - sines[j] * upper;
        }
        double length = double.Hypot(column[k], below);
        cosines[k] = column[k] / length;
        sines[k] = below / length;
        column[k] = length;
        projected[k + 1] = -sines[k] * projected[k];
        projected[k] *= cosines[k];
    }

    /// <summary>The best weights of the first directions. This ends the round.</summary>
    public ReadOnlySpan<double> Solve(int columns)
    {
        for (int k = columns - 1; k >= 0; k--)
        {
            projected[k] /= triangle[k * size + k];
            for (int j = 0; j < k; j++)
                projected[j] -= projected[k] * triangle[k * size + j];
        }
        return projected.AsSpan(0, columns);
    }
}
