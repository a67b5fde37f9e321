using Adrift.Grids;

namespace Adrift.LinearAlgebra;

/// <summary>
/// The ways to solve a system, in the order in which they are tried. Each is built and prepared only when its turn comes.
/// </summary>
internal sealed class Attempts
{
    private const double LargestBandBytes = 2e9;

    // The slowest rates of convergence that are borne: with a better way to come, with a costly one, and with none.
    private const double Hasty = 0.6, Patient = 0.95, Last = 0.99;
    private readonly List<(Way Way, double SlowestRate)> order = [];

    public Attempts(EllipticSystem system, EllipticSpace space, FreeRows rows)
    {
        Grid grid = system.Layout.Grid;
        Thresholds thresholds = system.Machine.Thresholds;
        StencilMatrix whole = system.Matrix with { Layout = Gathered.WholeLayout(system.Layout) };
        var band = new Way(() => Gathered.IfShared(system, part => new PivotedBand(part)));
        bool isShort = grid.Dimensions == 1 && grid.Nodes * system.Fields <= thresholds.ScalarLineUnknowns;
        if (!isShort && LinearSolvers.HasOneAxis(system.Matrix))
            order.Add((new Way(() => new LineInverse(system)), Hasty));

        // Multigrid for one field is so cheap that it beats all but the narrowest bands.
        if (grid.Dimensions == 1 || BandSolver.IsNarrow(whole, thresholds.DirectBand / (system.Fields > 1 ? 1 : 4)))
        {
            order.Add((band, Last));
            return;
        }
        var byFields = new Way(() => new FieldSweep(system, space, rows));
        order.Add((byFields, system.Fields > 1 ? Hasty : Patient));
        order.Add((new Way(() => Gathered.IfShared(system, part => new CollectiveMultigrid(part))), Patient));
        if (PivotedBand.Bytes(whole) <= LargestBandBytes)
            order.Add((band, Last));
        else
            order.Add((byFields, Last));
    }

    public int Count => order.Count;

    public double SlowestRate(int turn) => order[turn].SlowestRate;

    /// <summary>The way whose turn it is, prepared; null if it cannot serve.</summary>
    public IInverse? Take(int turn) => order[turn].Way.Take();

    /// <summary>Notes that the matrix has new values.</summary>
    public void Outdate()
    {
        foreach ((Way way, _) in order)
            way.Serves = null;
    }

    private sealed class Way(Func<IInverse> build)
    {
        private IInverse? inverse;

        public bool? Serves { get; set; }

        public IInverse? Take()
        {
            inverse ??= build();
            Serves ??= inverse.Prepare();
            return Serves.Value ? inverse : null;
        }
    }
}
