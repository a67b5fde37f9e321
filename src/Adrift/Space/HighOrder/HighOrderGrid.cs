using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Messages;
using Adrift.Problems;
using static System.FormattableString;

namespace Adrift.Space;

/// <summary>Gives a grid its weights of high order, with a joint wherever its nodes or the data are not smooth.</summary>
internal sealed class HighOrderGrid
{
    // The closures were found stable up to this ratio of one cell to the next.
    private const double SteepestGrading = 1.25;
    private readonly Model model;
    private readonly int order;
    private readonly Grid grid;
    private readonly RoughData data;

    private HighOrderGrid(Model model, int order)
    {
        this.model = model;
        this.order = order;
        grid = new Grid(model.Axes, model.Geometry);
        data = new RoughData(model, grid);
    }

    private int Fewest => AxisWeights.FewestCells(order);

    /// <summary>A problem's grid, with the weights that its order in space needs.</summary>
    /// <exception cref="ProblemException">The problem or its grid does not suit that order.</exception>
    public static Grid Of(Model model)
    {
        if (model.Shapes.Count > 0 && (model.Solver.SpaceOrder > 2 || model.Solver.IsSpectral))
        {
            throw new ProblemException(model.PlaceOf("solver.space_order"),
                $"A domain with a shape ({model.Shapes[0].Name}) is of second order in space.", "Leave solver.space_order out.");
        }
        if (model.Interfaces.Count > 0)
            InterfaceCheck.Run(model);
        if (model.Solver.IsSpectral)
            return BesideFourierAxes(model);
        return model.Solver.SpaceOrder == 2 || !model.HasDomain
            ? Grid.Of(model)
            : new HighOrderGrid(model, model.Solver.SpaceOrder).Build();
    }

    /// <summary>The reasons why a grid will not reach its order.</summary>
    public static List<string> Warnings(Model model, Grid grid)
    {
        if (grid.SpaceOrder == 2)
            return [];
        List<string> warnings = new RoughData(model, grid).Warnings();
        foreach (Axis axis in grid.Axes)
        {
            if (axis is { IsUniform: false, Weights: not null } && SpacingBreaks.Wavering(axis) is { } node)
            {
                warnings.Add($"The spacing of {axis.Name} wavers near {Wording.Number(axis.Node(node))}, so the order in space "
                    + Invariant($"is below {grid.SpaceOrder}. List the nodes of a smooth formula, with all their digits."));
            }
        }
        return warnings;
    }

    /// <summary>A problem's axes with each cell cut in some parts, as smoothly as its order needs.</summary>
    public static AxisModel[] Refined(Model model, int factor)
    {
        Grid? grid = model.Axes.Any(axis => axis.IsListed) ? Of(model) : null;
        return [.. model.Axes.Select((axis, number) =>
            axis.IsListed && grid!.Axes[number].Weights is not null
                ? Regridding.Refined(grid.Axes[number], factor)
                : axis.Refined(factor))];
    }

    public static ProblemException Refusal(Model model, SourceLocation? where, string cause, string remedy) => new(
        where ?? model.PlaceOf("solver.space_order"),
        Invariant($"space_order = {model.Solver.SpaceOrder} {cause}"),
        $"{remedy}, or leave out solver.space_order.");

    /// <summary>The axes with walls take the highest order that they and the data allow.</summary>
    private static Grid BesideFourierAxes(Model model)
    {
        foreach (int order in model.Axes.All(axis => axis.Periodic) ? [] : (int[])[6, 4])
        {
            try
            {
                Grid grid = new HighOrderGrid(model, order).Build();
                if (Warnings(model, grid).Count == 0)
                    return grid;
            }
            catch (ProblemException)
            {
                // Nobody asked for this order, so a lower one is no fault.
            }
        }
        return new Grid(model.Axes, model.Geometry);
    }

    private Grid Build()
    {
        WallLimits.CheckOrder(model, hasClosures: false);
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            if (model.Solver.IsSpectral && grid.IsPeriodic(axis))
                continue;
            grid.Axes[axis].Weigh(order, Joints(axis));
            CheckGrading(axis);
            CheckTerms(axis);
        }
        data.RefuseUnresolved();
        if (model.Solver.LinearSolver == LinearSolverKind.Sor)
        {
            throw Refusal(model, model.PlaceOf("solver.linear_solver"), "has stencils on which \"sor\" need not converge.",
                "Leave out solver.linear_solver");
        }
        return grid;
    }

    private List<int> Joints(int axis)
    {
        Axis along = grid.Axes[axis];
        AxisModel stated = model.Axes[axis];
        List<int> joints = stated.IsListed ? SpacingBreaks.Of(along) : SpacingBreaks.Stated(stated);
        if (ShortestPiece(along, joints) is var (from, to) && to - from < Fewest)
        {
            throw Refusal(axis, stated.IsListed && joints.Count > 0
                ? $"needs nodes whose spacing changes smoothly over at least {Fewest} cells, and that of {along.Name} "
                    + $"breaks near {Wording.Number(along.Node(to == along.Cells ? from : to))}."
                : $"needs at least {Fewest} cells in each piece of an axis, and {along.Name} has {to - from} from "
                    + $"{Wording.Number(along.Unrolled(from))} to {Wording.Number(along.Unrolled(to))}.",
                stated.IsListed ? "List more nodes of a smooth formula, with all their digits" : "Use more cells");
        }

        // A jump whose pieces would be too short is left to the means, or refused.
        foreach (int node in data.NodesOfJumps(axis))
        {
            List<int> more = [.. joints.Append(node).Distinct().Order()];
            if (ShortestPiece(along, more) is var (first, last) && last - first >= Fewest)
                joints = more;
        }
        return along.Periodic && joints.Count > 0 && joints[0] != 0 ? [0, .. joints] : joints;
    }

    private static (int From, int To) ShortestPiece(Axis along, List<int> joints)
    {
        int[] ends = [0, .. joints.Where(node => node > 0), along.Cells];
        return ends.Zip(ends.Skip(1)).MinBy(piece => piece.Second - piece.First);
    }

    private void CheckGrading(int axis)
    {
        Axis along = grid.Axes[axis];
        for (int node = 1; node < along.Cells && !along.IsUniform; node++)
        {
            double ratio = Math.Max(along.Spacing(node) / along.Spacing(node - 1), along.Spacing(node - 1) / along.Spacing(node));
            if (ratio > SteepestGrading && !along.Weights!.IsJoint(node))
            {
                throw Refusal(axis,
                    $"needs each cell within a factor of {Wording.Number(SteepestGrading)} of the next, and near "
                    + $"{along.Name} = {Wording.Number(along.Node(node))} the factor is {Wording.Number(ratio, 3)}.",
                    "Use more cells or a milder grading");
            }
        }
    }

    private void CheckTerms(int axis)
    {
        Axis along = grid.Axes[axis];
        int highest = model.Fields.Max(field => Derivatives.Order(field.Terms, axis));
        if (highest > 2 && along.Cells < 3 * order)
        {
            throw Refusal(axis, $"needs at least {3 * order} cells for a third or fourth derivative, and {along.Name} has "
                + $"{along.Cells}.", "Use more cells");
        }
        if (highest > 2 && along.Weights!.HasJoints)
        {
            throw Refusal(axis, $"cannot take a third or fourth derivative across the breaks of {along.Name}.",
                "Give the axis one smooth piece");
        }
        bool isRing = !along.Weights!.Pieces[0].HasEnds;
        if (model.Solver.Advection != Stencil.Auto && (model.Solver.Advection != Stencil.Central || !isRing))
        {
            throw Refusal(model, model.PlaceOf("solver.advection"),
                "has advection stencils of its own, which can be \"central\" only if all axes are periodic and have no breaks.",
                "Leave out solver.advection");
        }
    }

    private ProblemException Refusal(int axis, string cause, string remedy) =>
        Refusal(model, model.PlaceOf("domain." + grid.Axes[axis].Name), cause, remedy);
}
