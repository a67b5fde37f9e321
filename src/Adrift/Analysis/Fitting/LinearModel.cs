using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Adrift.Analysis;

/// <summary>
/// The linear least-squares problem of a Jacobian J, by the singular values of J with columns of unit length. Directions that
/// are lost in the derivatives' own error count as null, so that no step follows them and no variance is claimed for them.
/// </summary>
internal sealed class LinearModel
{
    // Of the largest singular value. Derivatives are right to about 1e-5.
    private const double Resolved = 1e-4;

    // A parameter with a larger part in a null direction is not determined.
    private const double NullShare = 0.01;

    private readonly Vector<double> lengths;

    // J = left * diag(singular) * rightᵀ * diag(lengths), with only the resolved directions.
    private readonly Matrix<double> left, right;
    private readonly Vector<double> singular;

    /// <param name="columns">The columns of J, which has at least as many rows.</param>
    public LinearModel(IReadOnlyList<double[]> columns)
    {
        Matrix<double> jacobian = Matrix<double>.Build.DenseOfColumnArrays(columns);
        lengths = jacobian.ColumnNorms(2).Map(length => length > 0 ? length : 1, Zeros.Include);
        QR<double> qr = jacobian.MapIndexed((_, column, value) => value / lengths[column]).QR(QRMethod.Thin);
        Svd<double> svd = qr.R.Svd();
        Rank = svd.S.Count(value => value > Resolved * svd.S[0]);

        // A zero column stands in for no direction at all, since a matrix cannot be empty.
        int kept = Math.Max(1, Rank);
        left = qr.Q * svd.U.SubMatrix(0, columns.Count, 0, kept) * (Rank > 0 ? 1 : 0);
        right = svd.VT.SubMatrix(0, kept, 0, columns.Count).Transpose();
        singular = Rank > 0 ? svd.S.SubVector(0, kept) : Vector<double>.Build.Dense(1, 1.0);
        NullDirections = [.. svd.VT.EnumerateRows().Skip(Rank).Select(direction => direction.ToArray())];
    }

    public int Rank { get; }

    /// <summary>Unit vectors along which nothing changes, in the variables that give J columns of unit length.</summary>
    public IReadOnlyList<double[]> NullDirections { get; }

    public bool Determines(int parameter) => NullDirections.All(direction => Math.Abs(direction[parameter]) < NullShare);

    /// <summary>The length of a column; 1 if it is zero.</summary>
    public double Length(int parameter) => lengths[parameter];

    /// <summary>The length of the part of a residual that a step can remove.</summary>
    public double Removable(double[] residual) => Projected(residual).L2Norm();

    /// <summary>The pseudo-inverse of JᵀJ.</summary>
    public Matrix<double> Covariance()
    {
        Matrix<double> root = right.MapIndexed((parameter, k, value) => value / singular[k] / lengths[parameter]);
        return root.TransposeAndMultiply(root);
    }

    /// <summary>The least s that minimises |residual + J s|, measured in the variables that give J unit columns.</summary>
    public double[] Solve(double[] residual) =>
        [.. -(right * Projected(residual).PointwiseDivide(singular)).PointwiseDivide(lengths)];

    /// <summary>The shortest s, no longer than a radius, that minimises |residual + J s|: Levenberg's damped step.</summary>
    public double[] Step(double[] residual, double radius)
    {
        const int Bisections = 60;
        const double LeastDamping = 1e-40;
        Svd<double> svd = right.Transpose().MapIndexed((k, parameter, value) => singular[k] * value * lengths[parameter]).Svd();
        Vector<double> parts = svd.U.TransposeThisAndMultiply(Projected(residual));
        Vector<double> Damped(double damping) =>
            parts.MapIndexed((k, part) => svd.S[k] > 0 ? -part / (svd.S[k] + damping / svd.S[k]) : 0);

        Vector<double> step = Damped(0);
        if (step.L2Norm() > radius)
        {
            double high = svd.S[0] * parts.L2Norm() / radius;
            double low = LeastDamping * high;
            for (int i = 0; i < Bisections; i++)
            {
                double middle = Math.Sqrt(low) * Math.Sqrt(high);
                if (Damped(middle).L2Norm() > radius)
                    low = middle;
                else
                    high = middle;
            }
            step = Damped(high);
        }
        return [.. svd.VT.SubMatrix(0, step.Count, 0, lengths.Count).TransposeThisAndMultiply(step)];
    }

    private Vector<double> Projected(double[] residual) => left.TransposeThisAndMultiply(Vector<double>.Build.Dense(residual));
}
