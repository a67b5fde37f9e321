using Adrift.Expressions;
using Adrift.Expressions.Syntax;

namespace Adrift.Problems;

/// <summary>A plane across an axis, which has its node twice: once for the layer below it, and once for that above.</summary>
/// <param name="Name">What numbers from the fields call it; null if it was given none.</param>
/// <param name="Axis">The axis.</param>
/// <param name="Place">Its coordinate, which is one of the axis's breaks.</param>
/// <param name="Where">Where it was written.</param>
internal sealed record InterfaceModel(string? Name, int Axis, double Place, SourceLocation Where)
{
    /// <summary>For each field, its conditions as they were written.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Texts { get; init; } = [];

    /// <summary>
    /// The <see cref="Condition.SideIndex"/> of an interface's conditions. Each is kept with the field that it is for, as a
    /// formula that must vanish.
    /// </summary>
    public static int SideIndexOf(int number) => ConditionList.BoxSides + number;
}

/// <summary>
/// <c>below</c> and <c>above</c>. They wrap only what may differ between an interface's two sides, so that all else in a
/// condition stays in sight: a field, its flux or its derivative, a coordinate, and a node's number.
/// </summary>
internal sealed class Sided : ExternalFunction
{
    private Sided(bool isAbove) => IsAbove = isAbove;

    public static Sided Below { get; } = new(isAbove: false);

    public static Sided Above { get; } = new(isAbove: true);

    public bool IsAbove { get; }

    public override string Name => IsAbove ? "above" : "below";

    public static bool IsIn(Expr formula) => Traversal.Nodes([formula]).Exists(Is);

    public static bool Is(Expr node) => node is ExternalCall { Function: Sided };

    /// <summary>What makes a field or a flux continuous, by vanishing.</summary>
    public static Expr JumpOf(Expr quantity) => Above.Of(quantity) - Below.Of(quantity);

    /// <summary>A formula as it is on this side.</summary>
    public Expr Of(Expr formula) => formula.Replace(node => node switch
    {
        _ when Is(node) => node,
        FieldValue or OutwardFlux or Derivative or Coordinate or NodeIndex => new ExternalCall(this, node),
        _ => null,
    });

    public override double Evaluate(ReadOnlySpan<double> arguments) => arguments[0];

    public override Interval? Bounds(ReadOnlySpan<Interval> arguments) => arguments[0];

    /// <exception cref="SyntaxException">Always: the result would be on neither side.</exception>
    public override ExternalFunction Partial(int argument) => throw new SyntaxException(0,
        $"{Name}(…) has no derivative.", $"Take the derivative inside it, as in {Name}(u_y).");
}
