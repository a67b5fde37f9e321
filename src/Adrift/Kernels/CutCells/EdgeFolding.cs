using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>
/// Shortens expressions for the vectors near an edge. What never changes becomes one table, and what is linear in the fields
/// becomes a table for each node that it reads, however many measures of the cells went into it.
/// </summary>
internal sealed class EdgeFolding(EdgeVectors vectors)
{
    private const Dependence Changing = Dependence.Time | Dependence.Parameter;
    private const int Nonlinear = 2;

    // A linear part is worth folding if it has so many more nodes than it reads.
    private const int NodesForRead = 4;
    private readonly Dictionary<Expr, int> degrees = [];

    public Expr[] Fold(Expr[] values)
    {
        foreach (Expr node in Traversal.Nodes(values, node => node.Has(Dependence.State)))
            degrees[node] = DegreeOf(node);
        return Traversal.Fold(values, Folded, Traversal.Rebuild);
    }

    private static bool IsWorthFolding(Expr linear)
    {
        List<Expr> nodes = Traversal.Nodes([linear]);
        return linear.Has(Dependence.Cut) && nodes.Count > NodesForRead * (1 + nodes.Count(node => node is FieldValue));
    }

    /// <summary>0 for what is fixed, 1 for what is linear in the fields with fixed coefficients, and otherwise 2.</summary>
    private int DegreeOf(Expr node)
    {
        if (node.Has(Changing))
            return Nonlinear;
        if (!node.Has(Dependence.State))
            return 0;
        return node switch
        {
            FieldValue => 1,
            Sum or Call { Function: Function.Difference } => node.Operands.Max(operand => degrees[operand]),
            Call { Function: Function.If } when degrees[node.Operands[0]] == 0 => node.Operands.Max(operand => degrees[operand]),
            Product product when Product.FactorsOf(product).FindAll(factor => degrees[factor.Base] > 0) is [{ Exponent: 1 } only]
                => degrees[only.Base],
            _ => Nonlinear,
        };
    }

    private Expr? Folded(Expr node)
    {
        if (node is Symbol || !node.Has(Dependence.Cut))
            return node;
        if (!node.Has(Changing | Dependence.State))
            return Table(node);
        if (degrees.GetValueOrDefault(node, Nonlinear) == 1)
            return IsWorthFolding(node) ? OfLinear(node) : null;
        if (node is not Sum sum)
            return null;

        // The linear terms of a sum are folded together.
        Expr linear = sum.With(0, Array.ConvertAll(sum.Operands, term => IsLinear(term) ? term : Expr.Zero));
        if (!IsWorthFolding(linear) || !linear.Has(Dependence.State))
            return null;
        Expr rest = sum.With(Array.ConvertAll(sum.Operands, term => IsLinear(term) ? Expr.Zero : term));
        return OfLinear(linear) + Fold([rest])[0];

        bool IsLinear(Expr term) => degrees.GetValueOrDefault(term, Nonlinear) == 1;
    }

    /// <summary>In differences from the node's own values, so that a uniform field has no rate, to the bit.</summary>
    private Expr OfLinear(Expr linear)
    {
        Expr uniform = linear.Replace(node => node is FieldValue value ? Own(value) : null);
        List<Expr> terms = [Table(uniform.Replace(node => node is FieldValue ? Expr.Zero : null))];
        foreach (FieldValue own in uniform.Find<FieldValue>())
            terms.Add(Table(uniform.Partial(own)) * own);
        foreach (FieldValue value in linear.Find<FieldValue>().Where(value => value.Offset != default))
        {
            // What lies beyond a wall may be anything.
            Expr weight = Table(linear.Partial(value));
            terms.Add(Call.If(weight, weight * Call.Difference(value, Own(value)), 0));
        }
        return Sum.Of(terms);

        static FieldValue Own(FieldValue value) => new(value.Field, default, value.Slot);
    }

    private Expr Table(Expr value) => value is Symbol ? value : vectors.Tabulated(value);
}
