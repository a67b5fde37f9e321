using System.Runtime.CompilerServices;
using Adrift.Mpi;

namespace Adrift.Cli;

/// <summary>
/// A command under mpirun or srun. The first rank alone prints and writes files, and its exit code is the job's.
/// </summary>
internal static class Cluster
{
    private static readonly TimeSpan TimeToBeStopped = TimeSpan.FromSeconds(5);

    /// <summary>A quick test for a launcher, so that an ordinary start need not load Adrift.Mpi.</summary>
    public static bool MayBeLaunched =>
        Has("OMPI_COMM_WORLD_SIZE") || Has("PMI_SIZE") || Has("PMI_ID") || Has("SLURM_STEP_NUM_TASKS") || Has("PALS_RANKID");

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static ExitCode Run(string[] words, Terminal terminal)
    {
        if (Launcher.Find() is not { } launcher)
            return Program.Run(words, terminal);
        // Only a run and a sweep share their work.
        if (Array.Find(words, word => word != Option.Json.Name) is not ("run" or "sweep"))
            return launcher.Rank == 0 ? Program.Run(words, terminal) : ExitCode.Done;
        MpiJob job;
        try
        {
            job = MpiJob.Join();
        }
        catch (ProblemException error)
        {
            // Most likely the first rank has the same to say, and its exit will end the job.
            Thread.Sleep(launcher.Rank == 0 ? TimeSpan.Zero : TimeToBeStopped);
            terminal.WantsJson = launcher.Rank == 0 && Array.IndexOf(words, Option.Json.Name) >= 0;
            return Failure.Of(error).Report(terminal);
        }
        using var silent = new Terminal(TextWriter.Null, TextWriter.Null);
        Terminal own = job.Ranks.IsFirst ? terminal : silent;
        own.Ranks = job.Ranks;
        return (ExitCode)job.Leave((int)Program.Run(words, own));
    }

    private static bool Has(string variable) => Environment.GetEnvironmentVariable(variable) is not null;
}
