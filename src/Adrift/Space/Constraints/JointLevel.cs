using Adrift.Expressions;

namespace Adrift.Space;

/// <summary>
/// Fields that are fixed only up to one constant that they share, as two potentials that meet only in their difference are. The
/// stencil's solver finds no such null space, so the stencil is tied down at one node, and the border lets go of it again.
/// </summary>
internal static class JointLevel
{
    /// <summary>The same equations with a term that is zero: a value that is read as a sum, less that value itself.</summary>
    public static Expr[] Pinned(GridSystem system, EquationSet equations, Expr[] rows)
    {
        Expr[] pinned = [.. rows];
        foreach (int unknown in equations.Space.Unknowns.Where(equations.IsShared))
        {
            int index = equations.Space.IndexOf(unknown);
            var own = new FieldValue(unknown);
            Expr strength = Sum.Of(Jacobian.Of([rows[index]])
                .Where(entry => entry.Column == unknown && entry.Offset != default)
                .Select(entry => entry.Value));
            Expr isFirst = Call.Of(Function.Equal, Sum.Of(system.Grid.Axes.Select((_, axis) => new NodeIndex(axis))), 0);
            pinned[index] += Call.If(isFirst, strength * (Patch.FirstNode(system.Grid).Total(own) - own), 0);
        }
        return pinned;
    }
}
