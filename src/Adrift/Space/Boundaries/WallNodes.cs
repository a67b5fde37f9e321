using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Decides a region of a side node by node. The answers are arrays, since a comparison of the coordinates would be averaged over
/// each node's face, and a node is either held or free.
/// </summary>
internal sealed class WallNodes(Model model, Grid grid, Side side)
{
    // In cells. A node this near to a region belongs to it, however its coordinate was rounded.
    private const double Hair = 1e-9;
    private const int Bisections = 40;
    private readonly int[] axes = [.. Enumerable.Range(0, grid.Dimensions).Where(axis => axis != side.Axis)];

    /// <summary>Whether a region is known ahead, and has edges that stand still.</summary>
    public static bool CanDecide(Expr region) =>
        !region.Has(Dependence.State | Dependence.Nonlocal) && !ConditionPieces.Moves(region);

    /// <summary>A test that is true at the nodes in a region or on its edge. Its parts that use t stay as they are.</summary>
    public Expr In(Expr region) => region.Replace(node => IsPlace(node) ? Tabulate(Inside(node)) : null);

    /// <summary>Whether a region, whose parts that use t are taken to hold, has a node.</summary>
    public bool HasNode(Expr region)
    {
        var bounds = new IntervalEvaluator([In(region)], _ => true);
        foreach (Offset node in Nodes())
        {
            for (int i = 0; i < bounds.Nodes.Length; i++)
            {
                if (bounds.Nodes[i] is NodeIndex index)
                    bounds[i] = node[index.Axis];
            }
            if (!bounds.Run(new Interval(model.Time.Start, model.Time.End ?? double.PositiveInfinity)).IsZero)
                return true;
        }
        return false;
    }

    /// <summary>The share of the way to the next node along an axis at which a region ends; -1 where it does not.</summary>
    public Expr Crossing(Expr region, int axis)
    {
        List<Expr> parts = Traversal.Nodes([region], node => !IsPlace(node)).FindAll(IsPlace);
        var evaluator = new Evaluator(parts);
        Axis along = grid.Axes[axis];
        return Tabulate(node =>
        {
            if (node[axis] == along.Cells)
                return -1;

            // A region that only touches the side's end has no edge within the side.
            double low = node[axis] == 0 && !along.Periodic ? Hair : -Hair;
            double high = node[axis] == along.Cells - 1 && !along.Periodic ? 1 - Hair : 1 + Hair;
            bool[] first = Answers(node, low);
            if (first.SequenceEqual(Answers(node, high)))
                return -1;
            for (int i = 0; i < Bisections; i++)
            {
                double middle = 0.5 * (low + high);
                if (first.SequenceEqual(Answers(node, middle)))
                    low = middle;
                else
                    high = middle;
            }
            return Math.Clamp(0.5 * (low + high), 0, 1);
        });

        bool[] Answers(Offset node, double share)
        {
            Run(evaluator, node, axis, share);
            return [.. parts.Select((_, part) => evaluator[part] != 0)];
        }
    }

    private static bool IsPlace(Expr node) => node.Has(Dependence.Space) && !node.Has(Dependence.Time);

    private Func<Offset, double> Inside(Expr region)
    {
        var evaluator = new Evaluator(region);

        // A region that ends on an interface has only its own layer's node.
        bool Holds(Offset node, int axis, double share) =>
            Run(evaluator, node, axis, grid.Axes[axis].IsInterface(share < 0 ? node[axis] - 1 : node[axis]) ? 0 : share) != 0;
        return node =>
            Array.Exists(axes, axis => Holds(node, axis, 0) || Holds(node, axis, Hair) || Holds(node, axis, -Hair)) ? 1 : 0;
    }

    /// <summary>Evaluates at a share of a cell from a node along an axis.</summary>
    private double Run(Evaluator evaluator, Offset node, int axis, double share)
    {
        foreach (Evaluator.Input input in evaluator.Inputs)
        {
            int own = input.Symbol is Coordinate coordinate ? coordinate.Axis : ((NodeIndex)input.Symbol).Axis;
            Axis along = grid.Axes[own];
            double place = along.Node(node[own]) + (own == axis ? share * along.Spacing(node[own]) : 0);
            if (along.Periodic)
                place -= along.Length * Math.Floor((place - along.From) / along.Length);
            evaluator.Set(input, input.Symbol is Coordinate ? Math.Clamp(place, along.From, along.To) : node[own]);
        }
        return evaluator.Run();
    }

    private ExternalCall Tabulate(Func<Offset, double> valueAt) => new(
        new NodeValues("nodes", [.. Nodes().Select(valueAt)], Array.ConvertAll(axes, axis => model.Axes[axis])),
        Array.ConvertAll(axes, Expr (axis) => new NodeIndex(axis)));

    private IEnumerable<Offset> Nodes()
    {
        Offset onSide = Offset.Along(side.Axis, side.IsMax ? grid.Count(side.Axis) - 1 : 0);
        int[] others = side.Axis switch { 0 => [1, 2], 1 => [0, 2], _ => [0, 1] };
        for (int j = 0; j < grid.Count(others[1]); j++)
        {
            for (int i = 0; i < grid.Count(others[0]); i++)
                yield return onSide.Moved(others[0], i).Moved(others[1], j);
        }
    }
}
