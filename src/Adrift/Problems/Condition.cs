using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>One end of an axis.</summary>
internal readonly record struct Side(int Axis, bool IsMax)
{
    public int Index => 2 * Axis + (IsMax ? 1 : 0);

    /// <summary>The direction along the axis that leaves the domain.</summary>
    public int Outward => IsMax ? 1 : -1;

    public static Side FromIndex(int index) => new(index / 2, index % 2 == 1);
}

internal enum ConditionKind
{
    /// <summary>u = value. The value has no derivative, and no field that has a value condition on this side.</summary>
    Value,

    /// <summary>
    /// The derivative along the axis (not outward) = value. The value has no such derivative of a field that has a
    /// gradient condition on this side.
    /// </summary>
    Gradient,

    /// <summary>The total flux out of the domain = value.</summary>
    Flux,

    /// <summary>u_t = value.</summary>
    Dynamic,

    /// <summary>The equation itself, one-sided.</summary>
    Outflow,

    // A kind's number is in the digests of stored checkpoints, so new ones come last.

    /// <summary>The second derivative along the axis = value.</summary>
    SecondDerivative,

    /// <summary>The third derivative along the axis = value.</summary>
    ThirdDerivative,

    /// <summary>Only in <see cref="ConditionList"/>: the value is the <c>where</c> of the condition before it.</summary>
    Where,

    /// <summary>On an interface: the value must vanish.</summary>
    Interface,
}

/// <summary>A boundary condition, solved for what it fixes.</summary>
/// <remarks>On a shape's edge a gradient is the outward normal derivative, and a value may hold <see cref="Normal"/>s.</remarks>
/// <param name="Kind">What it fixes.</param>
/// <param name="Value">A function of t, the coordinates, the fields and their derivatives.</param>
/// <param name="Where">Where it was written.</param>
/// <param name="FromAll">Whether it came from <c>all</c>, which need not apply to every side.</param>
internal sealed record Condition(ConditionKind Kind, Expr Value, SourceLocation Where, bool FromAll = false)
{
    /// <summary>Its side's <see cref="Side.Index"/>, or for a shape's edge <see cref="ConditionList.EdgeIndex"/>.</summary>
    public int SideIndex { get; init; }

    /// <summary>Where and when it holds, as 1 or 0.</summary>
    public Expr Applies { get; init; } = Expr.One;

    /// <summary>The next piece, which is tried where this one does not apply.</summary>
    public Condition? Otherwise { get; init; }

    /// <summary>The conditions that hold as well, as third and fourth derivatives need. There are then no pieces.</summary>
    public Condition? Also { get; init; }

    /// <summary>Whether it holds all over its side, and at all times.</summary>
    public bool IsWhole => Applies is Constant;

    /// <summary>This piece and those after it. The first that applies holds.</summary>
    public IEnumerable<Condition> Pieces
    {
        get
        {
            for (Condition? piece = this; piece is not null; piece = piece.Otherwise)
                yield return piece;
        }
    }

    /// <summary>This condition and those that hold as well.</summary>
    public IEnumerable<Condition> Together
    {
        get
        {
            for (Condition? each = this; each is not null; each = each.Also)
                yield return each;
        }
    }

    /// <summary>Links pieces in their order; null if there are none.</summary>
    public static Condition? Chain(IReadOnlyList<Condition> pieces)
    {
        Condition? chain = null;
        for (int i = pieces.Count - 1; i >= 0; i--)
            chain = pieces[i] with { Otherwise = chain };
        return chain;
    }

    /// <summary>The same, with neighbouring pieces of one kind made into one.</summary>
    public Condition Folded()
    {
        var folded = new List<Condition>();
        foreach (Condition piece in Pieces.Reverse())
        {
            if (folded.Count == 0 || folded[0].Kind != piece.Kind)
            {
                folded.Insert(0, piece);
                continue;
            }
            folded[0] = piece with
            {
                Value = Call.If(piece.Applies, piece.Value, folded[0].Value),
                Applies = Call.Of(Function.Or, piece.Applies, folded[0].Applies),
            };
        }
        return Chain(folded)!;
    }
}
