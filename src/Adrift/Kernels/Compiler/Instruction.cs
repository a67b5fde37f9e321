namespace Adrift.Kernels;

/// <summary>The operations on vectors that every kernel is made of.</summary>
internal enum Op
{
    /// <summary>Scalar number A, in every lane.</summary>
    Scalar,

    /// <summary>Neighbouring values from array A, which is laid out like a field, at a displacement in doubles.</summary>
    Load,

    /// <summary>Neighbouring values from profile A along x.</summary>
    LoadX,

    /// <summary>Neighbouring values from table A, which holds only the vectors near a shape's edge.</summary>
    LoadNearEdge,

    /// <summary>The row's value from profile A along y or z, in every lane.</summary>
    LoadY,
    LoadZ,

    Add, Subtract, Multiply, Divide,

    /// <summary>A B + C, fused where the processor can.</summary>
    MultiplyAdd,
    Negate, Abs, Sqrt, Floor, Min, Max,

    /// <summary>A if it is below, or above, B; otherwise B. So a NaN in A is dropped.</summary>
    Smaller, Larger,

    /// <summary>Comparisons give a mask: all of a lane's bits set, or none.</summary>
    Less, LessOrEqual, Equal,
    And, Or, Not,

    /// <summary>B where mask A is set, and C elsewhere.</summary>
    Select,

    /// <summary>Moves the lowest bits to the exponent's place, or back.</summary>
    ToExponent, FromExponent,

    /// <summary>Hands A to the next <see cref="CallLanes"/>, after the operands in list B.</summary>
    Pass,

    /// <summary>Calls the function whose number is the displacement for each lane, on the operands in list A.</summary>
    CallLanes,
}

/// <summary>How often a value has to be computed.</summary>
internal enum Level { Call, Row, Node }

/// <summary>An operation on the results of earlier instructions, by their numbers; -1 for an operand that it lacks.</summary>
internal sealed record Instruction(Op Op, int A = -1, int B = -1, int C = -1, long Displacement = 0)
{
    public bool IsLeaf => Op <= Op.LoadZ;

    public int OperandCount
    {
        get
        {
            if (IsLeaf)
                return 0;
            if (C >= 0)
                return 3;
            return B >= 0 ? 2 : 1;
        }
    }

    public int Operand(int i) => i switch { 0 => A, 1 => B, _ => C };

    // The generated members compare enums through generic code that is not precompiled.
    public bool Equals(Instruction? other) =>
        other is not null && Op == other.Op && A == other.A && B == other.B && C == other.C
        && Displacement == other.Displacement;

    public override int GetHashCode() => (((((int)Op * 8191) + A) * 8191 + B) * 8191 + C) * 8191 + (int)Displacement;
}

internal enum SinkKind { Store, StoreX, StoreNearEdge, Sum, Max }

/// <summary>What becomes of a value: it is stored in an array at a displacement, or added to a reduction.</summary>
internal sealed record Sink(SinkKind Kind, int Value, int Target, long Displacement = 0)
{
    public bool Stores => Kind is not (SinkKind.Sum or SinkKind.Max);

    /// <summary>The load that would read what it stores.</summary>
    public Op Load => Kind switch { SinkKind.Store => Op.Load, SinkKind.StoreX => Op.LoadX, _ => Op.LoadNearEdge };
}
