using Adrift.Grids;
using Adrift.Problems;
using Adrift.Space;
using Adrift.Systems;

namespace Adrift.Solving;

/// <summary>How a solve on a coarser grid went.</summary>
/// <param name="Grid">The grid.</param>
/// <param name="Ratio">How much coarser it is than the run's, along the axis where that is least.</param>
/// <param name="Noise">The share of a range that its steps' errors may come to.</param>
internal sealed record CoarseRun(CoarseGrid Grid, double Ratio, double Noise)
{
    // A step's own passes, and what the implicit methods' work costs in evaluations.
    private const double PerStep = 2, PerSolve = 3, PerMatrix = 4;

    // A solve that couples all axes iterates, or fills a wide band.
    private const double PerWholeSolve = 20;

    // On a grid of more values, compiling is a small part of a run, and its strides would waste memory.
    private const long MostValuesToShareCode = 1 << 19;

    private const string LostShape = "is too coarse for the shape";

    /// <summary>The passes over its grid that it took.</summary>
    public double Passes { get; private init; }

    /// <summary>Null unless it came to the same end as the run.</summary>
    public Differences? Differences { get; private init; }

    /// <summary>Otherwise what befell it, as the rest of a sentence about it.</summary>
    public string Mishap { get; private init; } = "";

    /// <summary>Whether it got as far as to try its method.</summary>
    public bool HasStarted => Mishap != LostShape;

    /// <summary>A count of work that is the same on any machine and any number of threads.</summary>
    public static double PassesOf(GridSystem system, long steps)
    {
        Work work = system.Work;
        long whole = system.Grid.Dimensions > 1 ? work.Solves - work.SolvesByAxes : 0;
        return work.Evaluations + PerStep * steps + PerSolve * (work.Solves - whole) + PerWholeSolve * whole
            + PerMatrix * (work.Jacobians + work.Factorizations);
    }

    /// <summary>Solves a coarse problem, and gives up after some passes.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public CoarseRun Solve(FinishedRun main, Model model, double mostPasses, CancellationToken cancellation)
    {
        GridSystem? system = null;
        long steps = 0;
        try
        {
            int threads = Math.Min(main.Summary.Threads, Simulation.DefaultThreads(model, Ranks.Alone));
            system = new GridSystem(model, threads, thresholds: SharingCodeWith(main.System));
            if (LosesMore(system.Grid, main))
                return Ended(LostShape);
            GridTransfer transfer = GridTransfer.Interpolating(main.Model, main.System.Grid, main.Kept.Grid.Axes, Grid.Axes);
            var differences = new Differences(main.Kept, main.Summary, Grid, transfer);
            var options = new SolveOptions
            {
                KeepOutputs = false,
                AllowUnstable = main.AllowsUnstable,
                Observers = [differences],
            };
            using var simulation = new Simulation(model, options, byHand: true, prepared: system);
            while (simulation.Status == SolveStatus.Running)
            {
                cancellation.ThrowIfCancellationRequested();
                if (PassesOf(system, steps) > mostPasses)
                    return Ended("would take more than the time that an estimate may");
                steps += 1 + simulation.Step().Rejected;
            }
            if (simulation.Status != main.Summary.Status)
                return Ended(simulation.Status == SolveStatus.Stopped ? "was stopped by an event" : "was not stopped");
            differences.Conclude(simulation.State, simulation.Summary, model.Time.Start);
            return Ended("") with { Differences = differences };
        }
        catch (SolveException failure)
        {
            return Ended($"failed: {failure.Cause.TrimEnd('.')}");
        }
        catch (ProblemException refusal)
        {
            if (model.Shapes.Count > 0 && !Accuracy.ShapeSurvey.HasNodes(model, Grid.Models))
                return Ended(LostShape);
            return Ended($"was refused: {refusal.Cause.TrimEnd('.')}");
        }
        finally
        {
            system?.Dispose();
        }

        CoarseRun Ended(string mishap) =>
            this with { Mishap = mishap, Passes = system is null ? 0 : PassesOf(system, steps) };
    }

    // The finest grid is compared all the same: what it loses, the run's own holds with a cell or two.
    private bool LosesMore(Grid own, FinishedRun main) => own.Cut is { } cut && Grid.Ratio > main.Kept.Grid.Ratio
        && cut.LostPlaces.Count > main.System.Grid.Cut!.LostPlaces.Count;

    // Kernels hold their strides as constants. With the run's strides and its kind of loops, nothing is compiled again.
    private static Thresholds SharingCodeWith(GridSystem main)
    {
        Thresholds thresholds = main.Machine.Thresholds;
        if (main.Machine.Ranks.Count > 1 || main.Grid.Nodes * main.Model.Fields.Count > MostValuesToShareCode)
            return thresholds;
        bool isSpecialised = main.Grid.Nodes >= thresholds.SpecialisedKernelNodes;
        return thresholds with
        {
            StridesOf = main.Machine.Layout,
            SpecialisedKernelNodes = isSpecialised ? 0 : thresholds.SpecialisedKernelNodes,
        };
    }
}
