using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>Something that a kernel computes at every node, and where it goes.</summary>
internal abstract record KernelOutput(Expr Value)
{
    /// <summary>Whether it is computed alike at all nodes, also outside the shapes.</summary>
    public bool IgnoresShapes { get; init; }

    /// <summary>
    /// A field of the state in a slot. With <c>Flush</c>, values below 1e-296 become zero and so never denormal.
    /// </summary>
    public sealed record ToField(Expr Value, int Slot, int Field, bool Flush = false) : KernelOutput(Value);

    public sealed record ToArray(Expr Value, Coefficient Array) : KernelOutput(Value);

    /// <summary>A table that holds only some vectors near the shapes' edges.</summary>
    public sealed record NearEdges(Expr Value, EdgeVectors Vectors, nint Address) : KernelOutput(Value);

    /// <summary>The sum over the nodes, in an order that the grid alone decides.</summary>
    public sealed record Total(Expr Value) : KernelOutput(Value);

    /// <summary>The largest value. It may pass over NaN.</summary>
    public sealed record Largest(Expr Value) : KernelOutput(Value);
}

[Flags]
internal enum KernelUse
{
    EveryStep = 0,

    /// <summary>It runs so seldom that tabulating its fixed parts over the grid would not pay.</summary>
    Once = 1,

    /// <summary>It changes nothing away from the walls, so only vectors with a wall node are visited.</summary>
    WallsOnly = 2,
}
