using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Messages;

namespace Adrift.Space;

/// <summary>Gives sources on points, lines and planes their strength in cut cells.</summary>
internal static class CutSources
{
    /// <summary>
    /// A point keeps its whole strength, which the unknowns around it share. A line or a plane has what lies inside the shapes.
    /// </summary>
    public static Expr Weighed(Grid grid, Expr formula) => formula.Replace(node =>
    {
        if (node is Derivative || !node.Has(Dependence.Space))
            return node;
        if (node is not Product && !PointMass.Is(node))
            return null;
        List<Expr> masses = [.. Product.FactorsOf(node).Select(factor => factor.Base).Where(PointMass.Is)];
        if (masses.Count == 0)
            return null;
        if (masses.Count < grid.Dimensions)
            return node * CutTables.Fraction / CutTables.Share;
        Expr[] point = [.. masses.OrderBy(mass => ((NodeIndex)mass.Operands[0]).Axis).Select(mass => mass.Operands[1])];
        return node * Gain(grid, point) / CutTables.Share;
    });

    private static Expr Gain(Grid grid, Expr[] point)
    {
        var gain = new SharedOut(grid);
        if (!Array.TrueForAll(point, place => place is Constant))
            return new ExternalCall(gain, point);
        double[] place = Array.ConvertAll(point, coordinate => ((Constant)coordinate).Value);
        double factor = gain.Evaluate(place);
        if (factor > 0)
            return factor;
        IEnumerable<string> words = grid.Axes.Select((axis, number) => $"{axis.Name} = {Wording.Number(place[number])}");
        throw new ProblemException(null, $"The point source at {string.Join(", ", words)} is outside the domain's shape.",
            $"Check the signs: delta({grid.Axes[0].Name} - a) is a source at {grid.Axes[0].Name} = a.");
    }

    /// <summary>One over the unknowns' shares of a source at a point; zero if they have none.</summary>
    private sealed class SharedOut(Grid grid) : ExternalFunction
    {
        public override string Name => "delta";

        public override Fingerprint Contents => Fingerprint.Of("shares of a point");

        public override ExternalFunction? Partial(int argument) => null;

        public override double Evaluate(ReadOnlySpan<double> arguments)
        {
            CutNodes nodes = grid.Measures.CutNodes!;
            Point place = default;
            for (int axis = 0; axis < arguments.Length; axis++)
                place = place.With(axis, double.IsFinite(arguments[axis]) ? arguments[axis] : 0);
            place = nodes.Finder.InBox(place);
            double missing = 0;
            for (int corner = 0; corner < 1 << grid.Dimensions; corner++)
            {
                Offset node = default;
                double share = 1;
                for (int axis = 0; axis < grid.Dimensions; axis++)
                {
                    Axis along = grid.Axes[axis];
                    int found = along.Nodes.BinarySearch(place[axis]);
                    int cell = Math.Min(found >= 0 ? found : ~found - 1, along.Cells - 1);
                    double above = (place[axis] - along.Node(cell)) / along.Spacing(cell);
                    int step = corner >> axis & 1;
                    share *= step == 1 ? above : 1 - above;
                    node = node.Moved(axis, along.Number(cell + step));
                }
                missing += nodes.IsUnknown(node) ? 0 : share;
            }
            return missing < 1 - 1e-9 ? 1 / (1 - missing) : 0;
        }
    }
}
