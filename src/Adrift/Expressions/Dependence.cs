namespace Adrift.Expressions;

/// <summary>What an expression varies with, or contains. Decides how it is sorted and how often it is evaluated.</summary>
[Flags]
internal enum Dependence
{
    None = 0,
    X = 1,
    Y = 2,
    Z = 4,
    Space = X | Y | Z,

    /// <summary>Time, or any other number that is the same at all nodes and changes between calls.</summary>
    Time = 8,

    /// <summary>A field.</summary>
    State = 16,
    Varying = Space | Time | State,

    /// <summary>A derivative in space that is left for the discretisation.</summary>
    Derivative = 32,

    /// <summary>A field's derivative in time.</summary>
    Rate = 64,

    /// <summary>A comparison, sign, floor or remainder of something that varies in space but not with the fields.</summary>
    JumpInSpace = 128,

    /// <summary>A test for a boundary node.</summary>
    Edge = 256,

    /// <summary>Something that is read from the whole grid, such as an integral.</summary>
    Nonlocal = 512,

    /// <summary>A parameter that stays a symbol. It is constant within a solve.</summary>
    Parameter = 1024,

    /// <summary>A measure of the cells that shapes cut.</summary>
    Cut = 2048,
}
