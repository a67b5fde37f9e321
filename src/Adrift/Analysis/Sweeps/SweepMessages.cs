using System.Runtime.InteropServices;
using Adrift.Expressions;
using Adrift.Solving;

namespace Adrift.Analysis;

/// <summary>What the ranks of a sweep tell one another.</summary>
internal static class SweepMessages
{
    /// <exception cref="ProblemException">The ranks have different problems or cases.</exception>
    public static void RequireAgreement(Ranks ranks, Problem problem, SweepCases cases, StudyOptions options)
    {
        Agreement.Require(ranks, problem, new SolveOptions { AllowUnstable = options.AllowUnstable });
        Fingerprint digest = Fingerprint.Of(string.Join(',', cases.Names));
        for (int run = 0; run < cases.Count; run++)
            digest = cases[run].Aggregate(digest, (sum, value) => sum.With(value));
        int own = (int)digest.High;
        if (ranks.Any(ranks.From(ranks.IsFirst, own) != own))
            throw new ProblemException(null, "The ranks have been given different values to sweep.", "Give them all the same.");
    }

    /// <summary>Hands the other ranks' runs to the first, in the order of the ranks.</summary>
    public static void Gather(Ranks ranks, IEnumerable<(int Index, SweepRun Run)> own, Action<int, SweepRun> keep)
    {
        double[] message = ranks.IsFirst ? [] : Encode([.. own]);
        var lengths = new double[ranks.Count];
        lengths[ranks.Rank] = message.Length;
        ranks.Reduce(lengths);
        if (!ranks.IsFirst)
        {
            ranks.Send(0, message);
            ranks.Wait();
        }
        for (int rank = 1; rank < ranks.Count && ranks.IsFirst; rank++)
        {
            message = Ranks.NewBuffer((long)lengths[rank]);
            ranks.Receive(rank, message);
            ranks.Wait();
            using var reader = new BinaryReader(new MemoryStream(MemoryMarshal.AsBytes(message.AsSpan()).ToArray()));
            for (int left = reader.ReadInt32(); left > 0; left--)
                keep(reader.ReadInt32(), SweepRecord.Read(reader));
        }

        // No rank may leave while the first can still fail to keep its runs.
        ranks.Meet();
    }

    // Messages are of doubles, whose bits the transport leaves as they are.
    private static double[] Encode((int Index, SweepRun Run)[] runs)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(runs.Length);
        foreach ((int index, SweepRun run) in runs)
        {
            writer.Write(index);
            SweepRecord.Write(writer, run);
        }
        double[] message = Ranks.NewBuffer((bytes.Length + sizeof(double) - 1) / sizeof(double));
        bytes.ToArray().CopyTo(MemoryMarshal.AsBytes(message.AsSpan()));
        return message;
    }
}
