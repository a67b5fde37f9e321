using System.Security;
using System.Text;
using Adrift.Output;
using static System.FormattableString;

namespace Adrift;

/// <summary>
/// Saves a run's outputs as a VTK series for ParaView or VisIt: NAME.pvd, which lists a rectilinear grid in the folder NAME_vtr
/// for each time. A grid is listed only once it is whole, so the series is valid whenever the process stops.
/// </summary>
/// <remarks>With a shape, each time has a second part: the cells along the edge, which end on it.</remarks>
public sealed class VtkWriter : ISolveObserver, IDisposable
{
    private readonly string path, stem, folder;
    private readonly OutputClaim claim;
    private OutputFile? list;
    private RimCells? rim;
    private long listEnd;
    private int frames;

    /// <inheritdoc cref="NetCdfWriter(string)"/>
    public VtkWriter(string path)
    {
        this.path = path;
        stem = Path.GetFileNameWithoutExtension(path);
        folder = Path.Join(Path.GetDirectoryName(path), stem + "_vtr");
        if (File.Exists(folder))
            throw new ProblemException(null, $"Cannot write {path}: a file is in the way of {folder}.", "Name another file.");
        if (Directory.Exists(folder))
            new OutputClaim(FramePath(0)).Dispose();
        claim = new(path);
    }

    private static ReadOnlySpan<byte> Opening =>
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n"u8;

    private static ReadOnlySpan<byte> Closing => "  </Collection>\n</VTKFile>\n"u8;

    /// <inheritdoc/>
    public void OnStart(RunInfo run)
    {
        if (run.FieldNames.Count == 0)
        {
            throw new ProblemException(null, $"Cannot write {path}: the problem has no domain, and so no grid to show.",
                "Write .nc or .csv, or draw its numbers with --series.");
        }
        CatchingUp.RequireFresh(run, path);
        Close();
        rim = run.Coordinates.Outline is { } outline ? new RimCells(outline) : null;
    }

    /// <inheritdoc/>
    public void OnOutput(StateView state, IReadOnlyList<FieldStatistics> fields)
    {
        list ??= StartSeries();
        RectilinearGrid.Write(FramePath(frames), state, rim?.IsWhole);
        string lines = Listing(FramePath(frames), state.Time, rim is null ? "" : " part=\"0\"");
        if (rim is not null)
        {
            RimGrid.Write(RimPath(frames), state, rim);
            lines += Listing(RimPath(frames), state.Time, " part=\"1\"");
        }
        byte[] entry = Encoding.UTF8.GetBytes(lines);

        // Blanks take the room first, so that a full disk cannot tear the closing tags.
        list.Position = listEnd + Closing.Length;
        list.Write(Encoding.ASCII.GetBytes(new string(' ', entry.Length)));
        list.Position = listEnd;
        list.Write([.. entry, .. Closing]);
        list.Flush();
        listEnd += entry.Length;
        frames++;
    }

    /// <inheritdoc/>
    public void OnFinish(SolveSummary summary) => Close();

    /// <inheritdoc cref="NetCdfWriter.Dispose"/>
    public void Dispose()
    {
        Close();
        claim.Dispose();
    }

    private string FramePath(int frame) => Path.Join(folder, $"{stem}_{frame:D4}.vtr");

    private string RimPath(int frame) => Path.ChangeExtension(FramePath(frame), ".vtu");

    private string Listing(string file, double time, string part)
    {
        string link = SecurityElement.Escape($"{stem}_vtr/{Path.GetFileName(file)}");
        return Invariant($"    <DataSet timestep=\"{time}\"{part} file=\"{link}\"/>\n");
    }

    private OutputFile StartSeries()
    {
        list = new OutputFile(path);
        listEnd = Opening.Length;
        frames = 0;
        list.CutAt(0);
        list.Write([.. Opening, .. Closing]);
        list.Flush();
        Directory.CreateDirectory(folder);

        // Frames left by an earlier, longer run would be mistaken for this run's.
        for (int frame = 0; File.Exists(FramePath(frame)); frame++)
        {
            File.Delete(FramePath(frame));
            File.Delete(RimPath(frame));
        }
        return list;
    }

    private void Close()
    {
        list?.Dispose();
        list = null;
    }
}
