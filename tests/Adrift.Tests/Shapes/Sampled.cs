using Adrift.Grids;

namespace Adrift.Tests.Shapes;

/// <summary>A result on a shape whose field is a formula, so that a test knows what it should show.</summary>
internal static class Sampled
{
    public static Solution On(string domain, Func<Point, double> value)
    {
        Grid grid = Measured.GridOf(domain);
        var coordinates = new Coordinates(grid);
        double[] values = [.. Enumerable.Range(0, (int)grid.Nodes).Select(number => grid.NodeAt(number)).Select(node =>
            grid.Cut.PlaceOf(node) == NodePlace.Outside ? double.NaN : value(DualCell.Of(grid, node).Node))];
        return new Solution("A test", coordinates, ["u"], [0], [new Snapshot(0, coordinates, ["u"], [values])]);
    }

    public static void WriteTo(this Solution solution, ISolveObserver observer)
    {
        observer.OnStart(new RunInfo(solution.Coordinates, solution.Names));
        observer.OnOutput(solution.Final, []);
        observer.OnFinish(new SolveSummary { Status = SolveStatus.Finished });
    }
}
