using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Grids;

/// <summary>
/// Lends volume to the cells that have too little for their open faces, and so would shorten an explicit step. The total stays,
/// and what is lent moves by a cell or two within a layer as thin, so the error is of second order.
/// </summary>
/// <remarks>All cells ask at once, so that a symmetric shape gets symmetric volumes.</remarks>
internal sealed class VolumeLending(Grid grid, CutNodes nodes)
{
    /// <summary>How much faster than a whole cell any cell may exchange its contents by diffusion.</summary>
    public const double Stiffest = 1.2;

    private const int FurthestRing = 3, RoundsForRing = 3;

    public void Run()
    {
        List<CutNode> wanting = [.. nodes.All];
        for (int round = 0; round < FurthestRing * RoundsForRing; round++)
        {
            wanting.RemoveAll(node => Spare(node) > -1e-12 * Whole(node));
            Lend(wanting, rings: 1 + round / RoundsForRing);
        }
    }

    private void Lend(List<CutNode> wanting, int rings)
    {
        var loans = new List<Loan>();
        var asked = new Dictionary<CutNode, double>();
        foreach (CutNode borrower in wanting)
        {
            List<CutNode> lenders = Around(borrower, rings).FindAll(lender => Spare(lender) > 0);
            double part = Math.Min(1, -Spare(borrower) / lenders.Sum(Spare));
            foreach (CutNode lender in lenders)
            {
                loans.Add(new Loan(lender, borrower, part * Spare(lender)));
                asked[lender] = asked.GetValueOrDefault(lender) + part;
            }
        }
        foreach ((CutNode lender, CutNode borrower, double wanted) in loans)
        {
            double volume = wanted / Math.Max(1, asked[lender]);
            lender.Share -= volume / Whole(lender);
            borrower.Share += volume / Whole(borrower);
        }
    }

    /// <summary>The nodes within some steps through open faces.</summary>
    private List<CutNode> Around(CutNode start, int rings)
    {
        List<CutNode> found = [start];
        for (int ring = 0, first = 0; ring < rings; ring++)
        {
            for (int end = found.Count; first < end; first++)
            {
                for (int index = 0; index < 2 * grid.Dimensions; index++)
                {
                    if (nodes.Through(found[first], Side.FromIndex(index)) is { } next && !found.Contains(next))
                        found.Add(next);
                }
            }
        }
        return found;
    }

    private double Whole(CutNode node)
    {
        double volume = 1;
        for (int axis = 0; axis < grid.Dimensions; axis++)
            volume *= grid.Axes[axis].Volume(node.Node[axis]);
        return volume;
    }

    /// <summary>The volume that a cell has beyond what its open faces need.</summary>
    private double Spare(CutNode node)
    {
        double open = 0, all = 0;
        for (int index = 0; index < 2 * grid.Dimensions; index++)
        {
            Side side = Side.FromIndex(index);
            if (grid.Neighbour(node.Node, side.Axis, side.Outward) is null)
                continue;
            double conductance = Conductance(node.Node, side);
            open += node.Apertures[index] * conductance;
            all += conductance;
        }
        return (node.Share - open / all / Stiffest) * Whole(node);
    }

    /// <summary>A whole face's area, over its cell's volume and the distance to the next node.</summary>
    private double Conductance(Offset node, Side side)
    {
        Axis along = grid.Axes[side.Axis];
        int cell = node[side.Axis] - (side.IsMax ? 0 : 1);
        return Math.Pow(along.Face(cell), along.RadialPower) / (along.Spacing(cell) * along.Volume(node[side.Axis]));
    }

    private sealed record Loan(CutNode Lender, CutNode Borrower, double Volume);
}
