using Adrift.Equations;
using Adrift.Expressions;

namespace Adrift.Space;

internal static class ReactionJacobian
{
    /// <summary>The derivatives of the fields' reactions at a node by the fields there. A constraint has none.</summary>
    public static Expr[,] Of(Discretizer discretizer)
    {
        int count = discretizer.Equations.Count;
        var matrix = new Expr[count, count];
        for (int row = 0; row < count; row++)
        {
            for (int column = 0; column < count; column++)
                matrix[row, column] = Expr.Zero;
        }
        foreach (JacobianEntry entry in Jacobian.Of(discretizer.Unconstrained(Part.Reaction, _ => true)))
        {
            if (!discretizer.Model.Fields[entry.Row].IsAlgebraic)
                matrix[entry.Row, entry.Column] += entry.Value;
        }
        return matrix;
    }
}
