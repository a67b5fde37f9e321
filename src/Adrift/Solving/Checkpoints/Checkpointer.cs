using System.Diagnostics;
using Adrift.Expressions;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Schemes;
using Adrift.Solving.Accuracy;
using Adrift.Space;
using Adrift.Stepping;

namespace Adrift.Solving;

/// <summary>Saves a run to its checkpoint when one is due, and restores a run of the same problem from it.</summary>
internal sealed class Checkpointer(
    GridSystem system, Driver driver, Observation observation, string path, Fingerprint identity, Fingerprint writtenIdentity)
{
    // Half the promised minute, since a checkpoint must wait for the step in hand.
    private static readonly long Interval = 30 * Stopwatch.Frequency;

    // A file outlives a killed process without being forced to the disk. Forcing it guards against a power cut, at several
    // milliseconds a time, so it is left out where there is little to lose and is held to a small share of the run.
    private static readonly TimeSpan WorthSyncing = TimeSpan.FromSeconds(5);
    private const double SyncShare = 0.05;

    // Each checkpoint holds all the samples and events so far. An output pays for writing this many of their values.
    private const int ValuesPerOutput = 16384;
    private readonly long created = Stopwatch.GetTimestamp();
    private long written = Stopwatch.GetTimestamp();
    private TimeSpan syncing;
    private int outputs;
    private bool precious;

    private AccuracyReport? Accuracy { get; init; }

    private Ranks Ranks => system.Machine.Ranks;

    /// <summary>Null if the options ask for no checkpoints.</summary>
    public static Checkpointer? Of(
        GridSystem system, Driver driver, Observation observation, SolveOptions options, Problem? problem)
    {
        if (options.CheckpointPath is { } path && problem is not null)
        {
            return new Checkpointer(system, driver, observation, path, problem.Identity, problem.WrittenIdentity)
            {
                Accuracy = options.Accuracy,
            };
        }
        return options.Resume ? throw new ArgumentException("Resume needs a CheckpointPath.", nameof(options)) : null;
    }

    /// <summary>Whether there is a checkpoint to resume from. Only the first rank looks.</summary>
    public bool Exists() => Ranks.Any(Ranks.IsFirst && CheckpointFile.Exists(path));

    /// <summary>Removes an earlier run's checkpoint, whose outputs this run has begun to replace.</summary>
    public void Discard()
    {
        if (Ranks.IsFirst)
            CheckpointFile.Delete(path);
    }

    public bool IsDue(long now) => Ranks.Any(now - written >= Interval);

    /// <summary>True, unless outputs are so many and the series so long that checkpoints would take most of the run.</summary>
    public bool IsDueAtOutput(int savedOutputs)
    {
        long values = (observation.Watch?.Log.Kept.Cells.Length ?? 0) + 2L * driver.Events.Count;
        return values <= (long)ValuesPerOutput * (savedOutputs - outputs) || driver.Status != SolveStatus.Running
            || IsDue(Stopwatch.GetTimestamp());
    }

    /// <param name="savedOutputs">The outputs that the observers have been given.</param>
    /// <param name="observers">Those who saved them.</param>
    /// <param name="last">Whether the run is stopping short of its end.</param>
    public void Save(int savedOutputs, ISolveObserver[] observers, bool last)
    {
        outputs = savedOutputs;
        TimeSpan age = Stopwatch.GetElapsedTime(created);
        precious |= last || age > WorthSyncing;
        bool sync = precious && (last || syncing < SyncShare * age || driver.Status != SolveStatus.Running);
        for (int i = 0; sync && i < observers.Length; i++)
            observers[i].OnSync();
        Durability durability = sync ? Durability.Disk : precious ? Durability.Renamed : Durability.Process;
        if (Ranks.IsFirst)
            CheckpointFile.Write(path, system.Gather, Persist, durability);
        else
            Persist(new CheckpointWriter(Stream.Null, system.Gather));
        written = Stopwatch.GetTimestamp();
        syncing += sync ? Stopwatch.GetElapsedTime(created) - age : TimeSpan.Zero;
    }

    /// <summary>Puts the driver where the checkpoint left it, and returns the number of outputs that had been saved.</summary>
    public int Restore()
    {
        if (Ranks.IsFirst)
            CheckpointFile.Read(path, Version1Problem.Of(driver.Run, identity), RestoreFrom);
        else
            RestoreFrom(null);
        precious = true;
        return outputs;
    }

    private string Describe(double end) => double.IsFinite(end) ? $"t = {system.Model.Time.Text(end)}" : "a steady state";

    private static bool Matches(IArchive archive, Fingerprint print)
    {
        long high = (long)print.High;
        long low = (long)print.Low;
        archive.Keep("high", ref high);
        archive.Keep("low", ref low);
        return new Fingerprint((ulong)high, (ulong)low) == print;
    }

    // A problem that observes nothing has no such key.
    private bool ObservesTheSame(IArchive archive)
    {
        const string Key = "problem/observed-digest";
        Fingerprint digest = observation.Reported.Digest();
        if (archive.IsReading ? !archive.Holds(Key) : digest == default)
            return digest == default;
        return Matches(archive.Section(Key), digest);
    }

    private void RestoreFrom(CheckpointIndex? index)
    {
        try
        {
            Persist(new CheckpointReader(index, system.Gather));
        }
        catch (InvalidDataException error)
        {
            throw CheckpointFile.Unfit(path, error.Message);
        }
    }

    private void Persist(IArchive archive)
    {
        TimeModel time = system.Model.Time;
        double end = time.End ?? double.PositiveInfinity;
        double storedEnd = end;
        bool equal = Matches(archive.Section("problem/digest"), identity);
        bool alike = Matches(archive.Section("problem/written-digest"), writtenIdentity);
        archive.Keep("problem/end", ref storedEnd);
        if (!equal && !alike)
        {
            throw CheckpointFile.Refusal(path,
                "The problem has changed since the checkpoint was written; only its title, [exact], outputs and end may change.",
                "Undo the change, with the same options as before, or run without --resume to solve from the start.");
        }
        if (!ObservesTheSame(archive) && !alike)
        {
            throw CheckpointFile.Refusal(path,
                "[observe] has changed since the checkpoint was written, so the run so far has observed something else.",
                "Undo the change, or run without --resume to solve from the start.");
        }
        if (end < storedEnd)
        {
            throw CheckpointFile.Refusal(path,
                $"The checkpoint is of a run to {Describe(storedEnd)}, and this one ends earlier, at {Describe(end)}.",
                "Keep the end or make it later, or run without --resume to solve from the start.");
        }

        if (Accuracy is not null && !archive.IsReading)
            SavedAccuracy.Write(archive, Accuracy);

        // Before the first step the problem itself says all there is to know.
        bool stepped = driver.Steps > 0;
        archive.Keep("outputs", ref outputs);
        archive.Keep("stepped", ref stepped);
        if (stepped)
        {
            driver.Persist(archive);
            observation.Watch?.Persist(archive.Section("series"));
        }
        int leastOutputs = time.IsStationary ? 0 : 1;
        if (outputs < leastOutputs || !(driver.Time >= time.Start && driver.Time <= end) || (stepped && driver.Steps <= 0))
            throw new InvalidDataException("the run's position is out of range");
    }
}
