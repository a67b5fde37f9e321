using Adrift.Expressions;

namespace Adrift.Equations;

/// <summary>Questions about the derivatives in an expression.</summary>
internal static class Derivatives
{
    /// <summary>The outermost derivatives.</summary>
    public static List<Derivative> Outermost(Expr expr) =>
        [.. Traversal.Nodes([expr], node => node is not Derivative && node.Has(Dependence.Derivative)).OfType<Derivative>()];

    /// <summary>How many times a field is differentiated, at most, along an axis or along all.</summary>
    public static int Order(Expr expr, int? axis = null)
    {
        int order = 0;
        foreach (Derivative derivative in Outermost(expr))
        {
            if (!derivative.Has(Dependence.State))
                continue;
            bool counts = axis is null || axis == derivative.Axis;
            order = Math.Max(order, Order(derivative.Operand, axis) + (counts ? 1 : 0));
        }
        return order;
    }

    /// <summary>The G for which a derivative is G's plain derivative along an axis; null if it is not one.</summary>
    public static Expr? Peel(Derivative derivative, int axis)
    {
        if (derivative.Axis == axis)
            return derivative.RadialPower == 0 ? derivative.Operand : null;
        if (derivative.Operand is Derivative inner && Peel(inner, axis) is { } peeled)
            return derivative.With([peeled]);
        return null;
    }

    /// <summary>The same expression with derivatives only of single fields, as a condition has them.</summary>
    public static Expr ByChainRule(Expr expr) => Traversal.Fold([expr], node => node.Has(Dependence.Derivative) ? null : node,
        (node, operands) => node is Derivative outer ? ByChainRule(outer, operands[0]) : Traversal.Rebuild(node, operands))[0];

    /// <summary>The factor of a symbol or derivative, if the expression is that factor times it plus a part without it.</summary>
    public static Expr? FactorOf(Expr expr, Expr variable)
    {
        Expr factor = expr.Partial(variable);
        bool switches = Traversal.Nodes([expr], node => node is not Derivative)
            .Exists(node => node is Call call && call.Function.Jumps() && Uses(call, variable));
        return switches || Uses(factor, variable) ? null : factor;
    }

    /// <summary>Whether a symbol or derivative appears outside of all derivatives.</summary>
    public static bool Uses(Expr expr, Expr variable) =>
        Traversal.Nodes([expr], node => node is not Derivative).Contains(variable);

    /// <summary>Replaces a symbol or derivative where it appears outside of all derivatives.</summary>
    public static Expr Substitute(Expr expr, Expr variable, Expr value) => expr.Replace(node =>
    {
        if (node.Equals(variable))
            return value;

        // Replacing a derivative by itself keeps the search out of it.
        return node is Derivative ? node : null;
    });

    /// <summary>An expression as a sum of terms, with the brackets that hold derivatives multiplied out.</summary>
    public static List<Expr> Expand(Expr expr)
    {
        var terms = new List<Expr>();
        var pending = new Stack<Expr>([expr]);
        while (pending.TryPop(out Expr? term))
        {
            List<Factor> factors = Product.FactorsOf(term);
            List<Factor> brackets =
                factors.FindAll(factor => factor is { Exponent: 1, Base: Sum } && factor.Base.Has(Dependence.Derivative));
            if (brackets is not [{ Base: Sum sum } bracket])
            {
                if (!term.IsZero)
                    terms.Add(term);
                continue;
            }
            factors.RemoveAll(factor => factor.Base.Equals(bracket.Base));
            Expr rest = Product.Of(factors.ToArray());

            // The bracket's terms with derivatives are multiplied out, and the others stay together.
            var plain = new Expr[sum.Operands.Length];
            for (int i = 0; i < plain.Length; i++)
            {
                plain[i] = sum.Operands[i].Has(Dependence.Derivative) ? Expr.Zero : sum.Operands[i];
                if (plain[i].IsZero)
                    pending.Push(sum.Coefficients[i] * rest * sum.Operands[i]);
            }
            pending.Push(rest * sum.With(plain));
        }
        return terms;
    }

    private static Expr ByChainRule(Derivative outer, Expr operand)
    {
        Expr slope = operand.Differentiate(node => node switch
        {
            Coordinate place => place.Axis == outer.Axis ? Expr.One : Expr.Zero,
            FieldValue or Derivative or Convolution => Derivative.Of(outer.Axis, node),
            Symbol or Nonlocal => Expr.Zero,
            _ => null,
        });

        // On the axis F/r is 0/0, and its limit is F_r.
        Expr r = new Coordinate(0);
        return slope + outer.RadialPower * Call.If(Call.Of(Function.Equal, r, 0), slope, operand / r);
    }
}
