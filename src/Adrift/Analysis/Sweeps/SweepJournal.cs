using Adrift.Expressions;
using Adrift.Formats;
using Adrift.Output;
using Adrift.Problems;
using Adrift.Solving;

namespace Adrift.Analysis;

/// <summary>
/// A sweep's checkpoint: the letters ADRIFTSW, the format version, a digest of the problem, and then each finished run as its
/// length, its <see cref="SweepRecord"/> and a CRC-32C. Runs are known by their values, so a resumed sweep may have more.
/// </summary>
internal sealed class SweepJournal : IDisposable
{
    private const int Version = 1;
    private const long Magic = 0x5753_5446_4952_4441;
    private const int HeadBytes = 2 * sizeof(long) + sizeof(int), FrameBytes = 2 * sizeof(int);

    private readonly OutputFile file;

    private SweepJournal(OutputFile file) => this.file = file;

    /// <summary>Starts the checkpoint, or resumes it and fills in the runs that it holds. Null if none is to be kept.</summary>
    /// <exception cref="ProblemException">It is not this sweep's.</exception>
    public static SweepJournal? Open(Problem problem, SweepCases cases, StudyOptions options, SweepRun?[] runs)
    {
        if (options.CheckpointPath is not { } path)
            return options.Resume ? throw new ArgumentException("Resume needs a CheckpointPath.", nameof(options)) : null;
        byte[] head = Head(problem, cases, options);
        long length = options.Resume && File.Exists(path)
            ? TextFile.Read(path, null, stream => Restore(stream, path, head, cases, runs))
            : 0;
        var journal = new SweepJournal(new OutputFile(path));
        try
        {
            journal.file.CutAt(length);
            journal.file.Position = length;
            journal.file.Write(length == 0 ? head : []);
            journal.file.Flush();
            return journal;
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    public void Append(SweepRun run)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        SweepRecord.Write(writer, run);
        byte[] record = bytes.ToArray();
        file.Write([.. BitConverter.GetBytes(record.Length), .. record, .. BitConverter.GetBytes(ChecksumOf(record))]);
        file.Flush();
    }

    public void Dispose() => file.Dispose();

    // Of what is written rather than of the model, so that it is the same in every release.
    private static byte[] Head(Problem problem, SweepCases cases, StudyOptions options)
    {
        TimeModel time = problem.Model.Time;
        double[] settings = [time.End ?? -1, .. time.Outputs, -1, .. time.Samples ?? [], options.AllowUnstable ? 1 : 0];
        Fingerprint digest = settings.Aggregate(problem.WrittenIdentity, (sum, number) => sum.With(number))
            .With(Fingerprint.Of(string.Join(',', cases.Names)));
        return [.. BitConverter.GetBytes(Magic), .. BitConverter.GetBytes(Version), .. BitConverter.GetBytes(digest.High)];
    }

    /// <returns>The length of what is whole. A kill may have cut the last run short.</returns>
    private static long Restore(FileStream stream, string path, byte[] head, SweepCases cases, SweepRun?[] runs)
    {
        long size = stream.Length;
        if (size < HeadBytes)
            return 0;
        using var reader = new BinaryReader(new BufferedStream(stream));
        CheckHead(reader.ReadBytes(HeadBytes), head, path);
        ILookup<string, int> places = Enumerable.Range(0, cases.Count).ToLookup(index => KeyOf(cases[index]));
        long whole = HeadBytes;
        while (whole + FrameBytes <= size)
        {
            int length = reader.ReadInt32();
            if (length <= 0 || whole + length + FrameBytes > size)
                break;
            byte[] record = reader.ReadBytes(length);
            if (reader.ReadInt32() != ChecksumOf(record))
                break;
            using var fields = new BinaryReader(new MemoryStream(record));
            SweepRun run = SweepRecord.Read(fields);
            foreach (int index in places[KeyOf(run.Values)])
                runs[index] = run;
            whole += length + FrameBytes;
        }
        return whole;
    }

    private static void CheckHead(byte[] found, byte[] expected, string path)
    {
        string? cause = null;
        if (BitConverter.ToInt64(found) != Magic)
            cause = "This is not the checkpoint of a sweep.";
        else if (BitConverter.ToInt32(found, sizeof(long)) != Version)
            cause = "The checkpoint is of a later release of Adrift.";
        else if (!found.SequenceEqual(expected))
            cause = "The problem, its settings or the parameters that vary have changed since the checkpoint was written.";
        if (cause is not null)
            throw new ProblemException(new SourceLocation(path), cause, "Run again without --resume, to solve every run anew.");
    }

    private static string KeyOf(IEnumerable<double> values) => string.Join(',', values.Select(ParameterValues.Exact));

    private static int ChecksumOf(byte[] record)
    {
        var checksum = new Checksum();
        checksum.Add(record);
        return checksum.Value;
    }
}
