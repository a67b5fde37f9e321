namespace Adrift.Analysis;

/// <summary>Deals a sweep's runs to the ranks and their threads. A run's result does not depend on who solved it.</summary>
internal sealed class SweepRunner(Problem problem, SweepCases cases, StudyOptions options, CancellationToken cancellation)
{
    private const int MostRunsWithSeries = 64;

    // Ranks wait for one another after each round, so a round has several runs for each thread.
    private const int RunsInRound = 8;

    private readonly Ranks ranks = options.Ranks ?? Ranks.Alone;
    private readonly SweepRun?[] runs = new SweepRun?[cases.Count];
    private readonly Lock keeping = new();
    private SweepJournal? journal;
    private int finished;

    public SweepResult Run()
    {
        ranks.Renew();
        try
        {
            CheckNames();
            if (ranks.Count > 1)
                SweepMessages.RequireAgreement(ranks, problem, cases, options);
            using SweepJournal? kept = ranks.IsFirst ? SweepJournal.Open(problem, cases, options, runs) : null;
            journal = kept;
            int resumed = runs.Count(run => run is not null);
            finished = resumed;
            Solve(Pending());
            return new SweepResult(problem, cases, ranks.IsFirst ? [.. runs.OfType<SweepRun>()] : [], resumed);
        }
        catch (Exception error)
        {
            ranks.Fail(error);
            throw;
        }
    }

    private static ObservedSeries WithoutSamples(ObservedSeries series) =>
        new(series.Name, series.Unit, [], [], series.Extremes, series.Final);

    private void CheckNames()
    {
        ParameterValues.Stated(problem, [.. cases.Names.Where(name => !ParameterValues.IsDotted(name))]);

        // Only a trial shows whether a key exists.
        foreach ((int index, string key) in cases.Names.Index().Where(named => ParameterValues.IsDotted(named.Item)))
            problem.With(key, cases[0][index]);
    }

    private int[] Pending()
    {
        int[] areDone = Array.ConvertAll(runs, run => run is null ? 0 : 1);
        ranks.Broadcast(areDone);
        return [.. Enumerable.Range(0, runs.Length).Where(index => areDone[index] == 0)];
    }

    private void Solve(int[] pending)
    {
        using var pool = new SolverPool(problem, cases.Names, options, (pending.Length + ranks.Count - 1) / ranks.Count);
        HashSet<int> extremes = Extremes();
        options.FinishedRuns?.Report(finished);
        int round = ranks.Count == 1 ? int.MaxValue : RunsInRound * ranks.Count * (int)ranks.Largest(pool.Workers);
        foreach (int[] dealt in pending.Chunk(Math.Clamp(pending.Length, 1, round)))
        {
            int[] own = [.. dealt.Where((_, place) => place % ranks.Count == ranks.Rank)];
            pool.ForEach(own.Length, (varied, i) => Keep(own[i], Solve(varied, own[i], extremes.Contains(own[i]))));
            if (ranks.Count > 1)
                SweepMessages.Gather(ranks, own.Select(index => (index, runs[index]!)), Keep);
        }
    }

    // The grid's error is estimated only at the ends of the parameters' ranges, since that adds much to a short run.
    private HashSet<int> Extremes()
    {
        IEnumerable<int> all = Enumerable.Range(0, cases.Count);
        HashSet<int> extremes = [];
        for (int parameter = 0; parameter < cases.Names.Count; parameter++)
        {
            foreach (IEnumerable<int> order in (IEnumerable<int>[])[all, all.Reverse()])
                extremes.UnionWith([order.MinBy(run => cases[run][parameter]), order.MaxBy(run => cases[run][parameter])]);
        }
        return extremes;
    }

    private SweepRun Solve(VariedProblem varied, int index, bool estimatesGridError)
    {
        cancellation.ThrowIfCancellationRequested();
        var run = new SweepRun(cases.ValuesOf(index));
        try
        {
            SolveSummary summary = varied.Solve(cases.ValuesOf(index), estimatesGridError, cancellation);

            // An estimate that is interrupted is left out, and the run would not be the one that a resume gives.
            cancellation.ThrowIfCancellationRequested();
            return run with
            {
                Status = summary.Status,
                Time = summary.Time,
                Steps = summary.Steps,
                Observed = cases.Count <= MostRunsWithSeries ? summary.Observed : [.. summary.Observed.Select(WithoutSamples)],
                Fields = summary.Fields,
                Events = summary.Events,
                Warnings = summary.Warnings,
                SolveDuration = summary.SolveDuration,
            };
        }
        catch (SolveException failure)
        {
            return run with { Time = failure.Time, Events = failure.Partial?.Summary.Events ?? [], Failure = failure.Message };
        }
        catch (ProblemException refusal)
        {
            return run with { Failure = $"{refusal.Cause} {refusal.Remedy}" };
        }
    }

    private void Keep(int index, SweepRun run)
    {
        lock (keeping)
        {
            runs[index] = run;
            journal?.Append(run);
            if (ranks.IsFirst)
                options.FinishedRuns?.Report(++finished);
        }
    }
}
