using Adrift.Grids;
using Adrift.Problems;
using Adrift.Solving.Accuracy;
using Adrift.Space;

namespace Adrift.Tests.Space.HighOrder;

public class RegriddingTests
{
    private static readonly Model Layered = Problem.Parse("""
        equations = "u_t = div(if(x < 0.4, 1, 3)*grad(u))"
        domain = { x = { breaks = [0, 0.4, 1], cells = [14, 16] }, y = { from = 0, to = 1, cells = 40, periodic = true } }
        initial.u = 0
        boundary.all = "u = 0"
        time.end = 1
        solver.space_order = 6
        """).Model;

    [Fact]
    public void A_graded_axis_keeps_its_joints_and_the_order_of_its_integrals()
    {
        Axis axis = Graded().Axes[0];

        double integral = Enumerable.Range(0, axis.Count).Sum(node => axis.Weight(node) * Math.Exp(axis.Node(node)));

        Assert.Equal([30], axis.Weights.Joints);
        Assert.Equal(Math.E - 1, integral, 1e-7);
    }

    [Fact]
    public void Listed_nodes_have_joints_where_their_spacing_breaks()
    {
        AxisModel listed = Mapped([20, 20], (piece, share) => piece == 0 ? share : Map(share));

        Assert.Equal([20], SpacingBreaks.Of(new Axis(listed)));
    }

    [Fact]
    public void Interpolation_keeps_a_kink_at_a_joint()
    {
        Grid from = HighOrderGrid.Of(Layered);
        Grid to = Graded();

        double[] values = new Resampling(Layered, new Coordinates(from), new Coordinates(to)).Of(Sampled(from)).ToArray();

        Assert.InRange(Solved.Gap(values, Sampled(to)), 0, 1e-8);
    }

    private static double Map(double share) => Math.Sinh(2 * share) / Math.Sinh(2);

    private static AxisModel Mapped(int[] cells, Func<int, double, double> map)
    {
        AxisModel axis = Layered.Axes[0];
        IEnumerable<double> nodes =
            from piece in Enumerable.Range(0, cells.Length)
            from i in Enumerable.Range(0, cells[piece])
            select double.Lerp(axis.Breaks[piece], axis.Breaks[piece + 1], map(piece, (double)i / cells[piece]));
        return Regridding.Listed(axis.Name, [.. nodes, axis.Breaks[^1]], periodic: false);
    }

    private static Grid Graded() => HighOrderGrid.Of(Layered with
    {
        Axes = [Mapped([30, 33], (_, share) => Map(share)), Layered.Axes[1] with { Cells = [17] }],
    });

    private static double[] Sampled(Grid grid) =>
    [
        .. from y in grid.Axes[1].Nodes.ToArray()
           from x in grid.Axes[0].Nodes.ToArray()
           select Math.Abs(Math.Sin(3 * (x - 0.4))) * Math.Cos(2 * Math.PI * y),
    ];
}
