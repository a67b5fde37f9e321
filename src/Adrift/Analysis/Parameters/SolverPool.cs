using System.Runtime.ExceptionServices;
using Adrift.Problems;

namespace Adrift.Analysis;

/// <summary>Copies of a varied problem, one for each thread that runs solves side by side.</summary>
internal sealed class SolverPool : IDisposable
{
    // A larger state is shared among the threads, rather than copied for each.
    private const double MostValuesCopied = 4e6;

    private readonly Lazy<VariedProblem>[] copies;

    /// <param name="problem">The problem.</param>
    /// <param name="names">What varies.</param>
    /// <param name="options">The threads in all, and how to solve.</param>
    /// <param name="runs">How many solves there will be at a time.</param>
    public SolverPool(Problem problem, IReadOnlyList<string> names, StudyOptions options, int runs)
    {
        Model model = problem.Model;
        double values = model.Axes.Aggregate((double)model.Fields.Count, (product, axis) => product * axis.NodeCount);
        int workers = values > MostValuesCopied ? 1 : Math.Clamp(runs, 1, ThreadsOf(options));
        SolveOptions solving = Solving(model, options, workers);
        copies = new Lazy<VariedProblem>[workers];
        for (int i = 0; i < workers; i++)
            copies[i] = new(() => new VariedProblem(problem, names, solving));
    }

    public int Workers => copies.Length;

    /// <summary>The copy for the calling thread.</summary>
    public VariedProblem First => copies[0].Value;

    /// <summary>How each of so many solves side by side is run.</summary>
    public static SolveOptions Solving(Model model, StudyOptions options, int workers) => new()
    {
        Threads = Math.Min(ThreadsOf(options) / workers, Simulation.DefaultThreads(model, Ranks.Alone)),
        AllowUnstable = options.AllowUnstable,
        TimeLimit = options.TimeLimit,
    };

    /// <summary>Does some jobs, each on the next copy that is free. A failure ends that, and is thrown.</summary>
    public void ForEach(int count, Action<VariedProblem, int> job)
    {
        if (count == 0)
            return;
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        Thread[] others = [.. copies.Take(count).Skip(1).Select(copy => new Thread(() => Work(copy)) { Name = "Adrift study" })];
        Array.ForEach(others, thread => thread.Start());
        Work(copies[0]);
        Array.ForEach(others, thread => thread.Join());
        failure?.Throw();

        void Work(Lazy<VariedProblem> copy)
        {
            try
            {
                for (int i = Interlocked.Increment(ref next); i < count && failure is null; i = Interlocked.Increment(ref next))
                    job(copy.Value, i);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }

    public void Dispose()
    {
        foreach (Lazy<VariedProblem> copy in copies.Where(copy => copy.IsValueCreated))
            copy.Value.Dispose();
    }

    private static int ThreadsOf(StudyOptions options) => options.Threads ?? (options.Ranks ?? Ranks.Alone).Processors;
}
