namespace Adrift.Kernels;

/// <summary>What a compiled routine is told about one call. Its rows run from X0 up to X1.</summary>
internal unsafe struct Frame
{
    public double** Arrays;
    public double* Scalars;

    /// <summary>A vector for each reduction, which the routine adds to.</summary>
    public double* Reductions;
    public double* Scratch;
    public long X0, X1, Y0, Y1, Z;

    /// <summary>The vectors that start in this range are far enough from the x walls for the inner body.</summary>
    public long InnerFrom, InnerTo;

    /// <summary>What is added to x to find a node's place in the tables of the vectors near an edge.</summary>
    public long TableShift;
}
