using Adrift.Expressions;

namespace Adrift.Equations;

/// <summary>Tells whether two formulas are the same but for how their sums and products are arranged.</summary>
internal static class Identities
{
    /// <summary>Gives all that is neither a sum nor a product an arbitrary value of its own, and compares the results.</summary>
    public static bool Agree(Expr a, Expr b) => a.Equals(b)
        || (Traversal.Replace([a, b], Arbitrary) is [Constant left, Constant right]
            && Math.Abs(left.Value - right.Value) <= 1e-12 * Math.Abs(left.Value));

    private static Expr? Arbitrary(Expr node) =>
        node is Sum or Product or Constant ? null : new Constant(1 + Math.ScaleB(node.Id.Low >> 11, -53));
}
