using Adrift.Expressions;
using Adrift.Expressions.Syntax;

namespace Adrift.Problems;

/// <summary>
/// The scalars that only events change, such as a switch with on_t = 0. A step's weights add up to 1 only to rounding, so such a
/// scalar wanders in its last digits, and <c>on == 1</c> must still hold.
/// </summary>
internal sealed class HeldScalars
{
    // Rounding takes millions of steps to move a value this far.
    private const double Slack = 1e-10;
    private readonly HashSet<int> held = [];

    /// <summary>Notes a scalar if its equation is of that kind.</summary>
    public void Consider(int scalar, string name, EquationSyntax equation)
    {
        if (equation is { Left: [var rate], Right: [{ Operation: Operation.Number, Token.Value: 0 }] }
            && rate.Token.Text == name + "_t")
            held.Add(scalar);
    }

    /// <summary>A comparison, in which one of them equals what it is within rounding of.</summary>
    public Expr Compare(Function comparison, Expr a, Expr b)
    {
        if (!IsHeld(a) && !IsHeld(b))
            return Call.Of(comparison, a, b);
        Expr slack = Slack * Call.Abs(IsHeld(a) ? b : a);
        return comparison switch
        {
            Function.Less => Call.Less(a + slack, b),
            Function.LessOrEqual => Call.LessOrEqual(a - slack, b),
            _ => Call.LessOrEqual(Call.Abs(a - b), slack),
        };
    }

    private bool IsHeld(Expr value) => value is ScalarValue scalar && held.Contains(scalar.Field);
}
