using System.Diagnostics;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Space;
using Adrift.Stepping;

namespace Adrift.Solving;

/// <summary>
/// Estimates the error of a run's grid. It only reads the run's outputs, and does its work after the last of them is saved.
/// Whatever goes wrong in it ends as a note.
/// </summary>
internal sealed class GridErrorEstimator
{
    private readonly Model model;
    private readonly GridSystem system;
    private readonly Driver driver;
    private readonly KeptOutputs kept;
    private readonly bool allowsUnstable, isAllWaves, startsFromNoise;
    private string? obstacle;

    private GridErrorEstimator(Model model, GridSystem system, Driver driver, SolveOptions options)
    {
        this.model = model;
        this.system = system;
        this.driver = driver;
        allowsUnstable = options.AllowUnstable;
        isAllWaves = driver.Tails is not null && model.Axes.All(axis => axis.Periodic);
        obstacle = isAllWaves ? null : CoarseProblem.Obstacle(system);
        startsFromNoise = CoarseProblem.StartsFromNoise(model);
        int ratio = Ladder.FinestRatio(model.Axes.Count, system.Machine.Ranks.Count);
        CoarseGrid? grid = isAllWaves || obstacle is not null ? null : new CoarseGrid(model, system.Grid, ratio);
        kept = new KeptOutputs(model, driver, grid, startsFromNoise);
        Observer = options.EarlierResult is { } path ? ResultFile.CatchUp(path, kept) : kept;
    }

    /// <summary>It must be told of the run's outputs.</summary>
    public ISolveObserver Observer { get; }

    /// <summary>Null if none is asked for, with an accuracy, without a grid, and on all ranks but the first.</summary>
    public static GridErrorEstimator? Of(Model model, GridSystem system, Driver driver, SolveOptions options) =>
        options is { EstimateGridError: true, Accuracy: null } && model.HasDomain && system.Machine.Ranks.IsFirst
            ? new GridErrorEstimator(FourierAxes.OnRanks(model, system.Machine.Ranks), system, driver, options)
            : null;

    /// <summary>A program has set the state.</summary>
    public void NoteChange() => obstacle = "a program has set the state, which a run on another grid cannot repeat";

    /// <summary>The summary of a run with the estimate and its warning, if the run came to its end.</summary>
    public SolveSummary AddTo(SolveSummary summary, CancellationToken cancellation)
    {
        if (summary.Status is not (SolveStatus.Finished or SolveStatus.Steady or SolveStatus.Stopped))
            return summary;
        long began = Stopwatch.GetTimestamp();
        GridErrorEstimate estimate;
        try
        {
            estimate = Estimate(summary, cancellation);
        }
        catch (OperationCanceledException)
        {
            estimate = None("it was interrupted");
        }
        catch (Exception error)
        {
            // The run is done and sound, whatever the fault: a program's own function may have thrown, or memory run out.
            estimate = None($"it failed: {error.Message.TrimEnd('.')}");
        }
        string? warning = GridErrorWarning.Of(estimate, model.FieldCount(), startsFromNoise);
        return summary with
        {
            GridError = estimate with { Duration = Stopwatch.GetElapsedTime(began) },
            Warnings = warning is null ? summary.Warnings : [.. summary.Warnings, warning],
        };
    }

    private static GridErrorEstimate None(string why) => new() { Notes = [$"The grid's error was not estimated: {why}."] };

    private GridErrorEstimate Estimate(SolveSummary summary, CancellationToken cancellation)
    {
        if (isAllWaves)
            return FromWaves();
        if (obstacle is not null)
            return None(obstacle);
        if (kept.IsLost)
            return None("there is no memory for it");
        if (kept.Outputs.Count == 0)
            return None(kept.Start is null ? "nothing was saved after the run was resumed" : "the run took no step");
        if (startsFromNoise && kept.Start is null)
            return None("the run was resumed, and its random start is no longer at hand");

        var main = new FinishedRun(model, system, summary, kept, allowsUnstable);
        var ladder = new Ladder(main);
        var verdict = new Verdict(main, ladder.Runs);
        ladder.Climb(verdict.IsSettled, cancellation);
        if (ladder.Runs.Count == 0)
        {
            return None(ladder.Failed is { } failed ? Mishap(failed) : "there are too few cells for a coarser grid") with
            {
                WorkShare = ladder.WorkShare,
            };
        }
        return new GridErrorEstimate
        {
            Fields = WithTails(verdict.Fields()),
            Observed = verdict.Numbers(),
            Events = verdict.Events(),
            ComparedCells = ladder.Runs[0].Grid.Cells,
            Notes = NotesOn(ladder),
            WorkShare = ladder.WorkShare,
        };
    }

    private static string Mishap(CoarseRun run) => $"a run on {GridErrorWarning.Cells(run.Grid.Cells)} {run.Mishap}";

    private List<string> NotesOn(Ladder ladder)
    {
        var notes = new List<string>();
        if (kept.Start is null && !model.Time.IsStationary)
        {
            string first = model.Time.Text(kept.Outputs[0].Time);
            notes.Add($"The run was resumed, so this covers the saved times from t = {first} on.");
        }
        if (kept.Spacing > 1)
            notes.Add($"To save memory, this covers one saved time in {Wording.Number(kept.Spacing)}, and the last.");
        if (ladder.Runs.Count == 1)
            notes.Add("It rests on one coarser grid, so the order of the error is assumed and was not seen.");
        return notes;
    }

    private GridErrorEstimate FromWaves()
    {
        var fields = new EstimatedError[model.FieldCount()];
        for (int field = 0; field < fields.Length; field++)
        {
            double range = system.Scales.Variations[field].Span;
            fields[field] = new EstimatedError(model.Fields[field].Name, EstimateKind.Bound, TailOf(field), range);
        }
        const string Note = "This is the size of the shortest waves. Where small changes grow, the error may be larger.";
        return new GridErrorEstimate { Fields = fields, Notes = [Note] };
    }

    // Axes that are differentiated by transforms were not coarsened.
    private EstimatedError[] WithTails(EstimatedError[] fields)
    {
        for (int field = 0; field < model.FieldCount() && driver.Tails is not null; field++)
        {
            if (TailOf(field) > fields[field].Share)
                fields[field] = new EstimatedError(fields[field].Name, EstimateKind.Bound, TailOf(field), kept.Range(field));
        }
        return fields;
    }

    private double TailOf(int field)
    {
        double tail = 0;
        for (int axis = 0; axis < model.Axes.Count; axis++)
            tail += driver.Tails!.Tail(field, axis);
        return tail;
    }
}
