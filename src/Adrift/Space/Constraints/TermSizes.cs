using Adrift.Expressions;

namespace Adrift.Space;

internal static class TermSizes
{
    /// <summary>What an expression would come to if nothing in it cancelled. Its rounding error is in proportion.</summary>
    public static Expr Of(Expr value) => Traversal.Fold([value], Leaf, Combine)[0];

    private static Expr? Leaf(Expr node) =>
        node is Sum or Product or GridSum or Call { Function: Function.If or Function.Difference } ? null : Call.Abs(node);

    private static Expr Combine(Expr node, Expr[] sizes) => node switch
    {
        Sum sum => Math.Abs(sum.Shift) + Sum.Of(sizes.Select((size, i) => Math.Abs(sum.Coefficients[i]) * size)),
        Product product => Product.Of([.. sizes.Select((size, i) =>
            new Factor(product.Exponents[i] > 0 ? size : Call.Abs(product.Operands[i]), product.Exponents[i]))]),
        GridSum total => total.Over(sizes[0]),
        Call { Function: Function.If } => Call.If(node.Operands[0], sizes[1], sizes[2]),
        _ => sizes[0] + sizes[1],
    };
}
