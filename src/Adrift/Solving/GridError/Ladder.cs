using Adrift.Problems;

namespace Adrift.Solving;

/// <summary>
/// Chooses the coarser grids and solves on them. It starts with one that costs next to nothing, and climbs towards the run's own
/// until the differences fall as they should or the budget is spent. The budget is a count of work, and never a time.
/// </summary>
internal sealed class Ladder
{
    // Work is counted in values passed over. Starting a pass, and a row in it, cost as much as this many.
    private const double PerPass = 200, PerRow = 24;

    // In 2D and 3D, constraints are solved for each pass, at a cost that falls little with the grid.
    private const double PerConstrainedPass = 5000;

    // The share of the run's own work that may be spent, and what may be spent besides, since every run has a start-up.
    private const double Share = 0.15, Allowance = 5e6;

    // What it costs to build one more system.
    private const double SetUp = Allowance / 6;

    // The share of the budget that the first grid should take, and the cells that it should keep along its longest axis.
    private const double FirstShare = 0.12, FirstCells = 24;

    // A grid must come near its nominal ratio. The finest need only differ enough to tell.
    private const double NearRatio = 0.7, LeastRatio = 1.25;

    // A field that changes by less than this share of its range across any cell does not vary along the axis.
    private const double Flat = 1e-9;

    // The tolerances that the steps' errors add up to. A difference that is worth a warning is never put down to them.
    private const double NoiseInTolerances = 5, MostNoise = GridErrorEstimate.WarningShare / 2;
    private const int MostRatio = 1 << 12;
    private readonly FinishedRun main;
    private readonly CoarseProblem problem;
    private readonly double passes, ownWork, budget;
    private readonly bool?[] varies = new bool?[3];
    private double spent;

    public Ladder(FinishedRun main)
    {
        this.main = main;
        problem = new CoarseProblem(main);
        passes = CoarseRun.PassesOf(main.System, main.Summary.Steps + main.Summary.RejectedSteps);
        ownWork = passes * CostOfPass(main.Model.Axes);

        // The first rank works alone.
        budget = Allowance + Share * ownWork / main.Summary.Ranks;
    }

    /// <summary>The runs that came to their end, the finest first.</summary>
    public List<CoarseRun> Runs { get; } = [];

    /// <summary>The last one that did not.</summary>
    public CoarseRun? Failed { get; private set; }

    public double WorkShare => spent / ownWork;

    private bool IsConstrained =>
        main.System.Constraints is { Move: true } && main.Model.Axes.Count > 1 && !main.Model.Time.IsStationary;

    /// <summary>The ratio of the finest grid that is ever tried. One rank must hold it.</summary>
    public static int FinestRatio(int dimensions, int ranks)
    {
        int ratio = 2;
        while (Math.Pow(ratio, dimensions) < ranks)
            ratio *= 2;
        return ratio;
    }

    /// <param name="isSettled">Whether the runs so far leave no doubt.</param>
    /// <param name="cancellation">Stops it between steps.</param>
    public void Climb(Func<bool> isSettled, CancellationToken cancellation)
    {
        if (First() is not { } grid)
            return;
        CoarseRun last = Solve(grid, cancellation);
        while (!(Runs.Count > 1 && isSettled()) && Finer(last) is { } finer)
            last = Solve(finer, cancellation);

        // A second grid shows the order.
        if (Runs is [var only] && Failed is null && Rung(2 * only.Grid.Ratio) is { } coarser && Fits(coarser, only.Passes))
            Solve(coarser, cancellation);
    }

    private double CostOfPass(IReadOnlyList<AxisModel> axes)
    {
        double values = (axes[0].NodeCount + PerRow) * main.Model.Fields.Count;
        for (int axis = 1; axis < axes.Count; axis++)
            values *= axes[axis].NodeCount;
        return values + (IsConstrained ? PerConstrainedPass : PerPass);
    }

    private bool Fits(CoarseGrid grid, double expectedPasses) =>
        spent + SetUp + expectedPasses * CostOfPass(grid.Models) <= budget;

    private CoarseGrid? First()
    {
        CoarseGrid? grid = Rung(main.Kept.Grid.Ratio);
        while (grid is not null && Rung(2 * grid.Ratio) is { } coarser)
        {
            bool isFinest = grid.Ratio == main.Kept.Grid.Ratio;
            double cost = passes * CostOfPass(grid.Models);
            bool gainsLittle = CostOfPass(coarser.Models) > 0.8 * CostOfPass(grid.Models);
            bool isCrude = Array.TrueForAll(coarser.Models, axis => axis.CellCount < FirstCells)
                && (2 * cost < budget || IsConstrained);
            if (!isFinest && (cost <= FirstShare * budget || gainsLittle || isCrude))
                break;
            grid = coarser;
        }
        return grid;
    }

    // Half the ratio if that fits, and otherwise three quarters of it.
    private CoarseGrid? Finer(CoarseRun last)
    {
        int ratio = last.Grid.Ratio;
        if (!int.IsPow2(ratio) || ratio == main.Kept.Grid.Ratio)
            return null;
        if (Rung(ratio / 2) is { } half && Fits(half, ExpectedPasses(half, last)))
            return half;
        return Rung(ratio / 4 * 3) is { } most && Fits(most, ExpectedPasses(most, last)) ? most : null;
    }

    // Passes follow a power of the spacing, between the run's and the last grid's. One that failed tells nothing.
    private double ExpectedPasses(CoarseGrid grid, CoarseRun last) => last.Differences is null
        ? passes
        : passes * Math.Pow(last.Passes / passes, Math.Log(grid.Ratio) / Math.Log(last.Grid.Ratio));

    /// <summary>Null if the run has too few cells for it.</summary>
    private CoarseGrid? Rung(int ratio)
    {
        if (ratio > MostRatio)
            return null;
        bool isFinest = ratio == main.Kept.Grid.Ratio;
        CoarseGrid grid = isFinest ? main.Kept.Grid : new CoarseGrid(main.Model, main.System.Grid, ratio);
        return RatioOf(grid) >= (isFinest ? LeastRatio : NearRatio * ratio) && grid.Nodes < main.System.Grid.Nodes ? grid : null;
    }

    private double RatioOf(CoarseGrid grid)
    {
        double least = double.PositiveInfinity;
        for (int axis = 0; axis < grid.Ratios.Length; axis++)
        {
            if (grid.Ratios[axis] >= NearRatio * grid.Ratio || grid.Ratios.Length == 1 || (varies[axis] ??= VariesAlong(axis)))
                least = Math.Min(least, grid.Ratios[axis]);
        }
        return double.IsFinite(least) ? least : grid.Ratios.Max();
    }

    private bool VariesAlong(int axis) => main.Kept.Outputs.Exists(output =>
        Enumerable.Range(0, output.Fields.Length).Any(field => main.Kept.Steepest(output, field, axis) > Flat));

    private CoarseRun Solve(CoarseGrid grid, CancellationToken cancellation)
    {
        // A small run can afford its own tolerance. A steady state's tolerance says how still it must be.
        bool loosens = ownWork > Allowance && main.Model.Time.End is not null;

        // The run's last method may not suit its earlier phases, so after a failure "auto" chooses again.
        Model model = problem.On(grid, loosens, keepsMethod: Failed is not { HasStarted: true });
        double noise = model.Solver.IsFixedStep ? 0 : Math.Min(NoiseInTolerances * model.Solver.Tolerance, MostNoise);
        double mostPasses = (budget - spent - SetUp) / CostOfPass(grid.Models);
        CoarseRun run = new CoarseRun(grid, RatioOf(grid), noise).Solve(main, model, mostPasses, cancellation);
        spent += SetUp + run.Passes * CostOfPass(grid.Models);
        if (run.Differences is null)
            Failed = run;
        else
            Runs.Insert(Runs.Count > 0 && Runs[0].Grid.Ratio < grid.Ratio ? Runs.Count : 0, run);
        return run;
    }
}
