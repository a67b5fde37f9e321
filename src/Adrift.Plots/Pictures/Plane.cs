using Adrift.Formats;
using Adrift.Plots.Drawing;
using Adrift.Plots.Recording;

namespace Adrift.Plots.Pictures;

/// <summary>A 2D grid, or a slice of a 3D one, drawn as heatmaps.</summary>
internal sealed class Plane
{
    // A longer domain than this would be a thread at its true shape, and is stretched.
    private const double LongestAspect = 8;

    private readonly int lattice, normal, slice, acrossAxis, upAxis;
    private readonly Recorded run;
    private readonly Lattice nodes;
    private readonly Nodes across, up;
    private readonly Cutout? cutout;

    private Plane(Recorded run, int lattice, int across, int up)
    {
        this.run = run;
        this.lattice = lattice;
        acrossAxis = across;
        upAxis = up;
        nodes = run.Lattices[lattice];
        normal = 3 - across - up;
        this.across = run.Along(nodes, across);
        this.up = run.Along(nodes, up);
        if (run.Dimensions < 3)
        {
            cutout = run.CutoutAt(normal, 0);
            return;
        }

        // The preferred slice stays unless it misses most of what another shows, as with an ignition in a corner.
        double[] contrasts = [.. nodes.Indices[normal].Select((_, index) => Contrast(index))];
        slice = contrasts[0] < 0.5 * contrasts.Max() ? Array.IndexOf(contrasts, contrasts.Max()) : 0;
        if (contrasts.Max() == 0 && run.Run.Coordinates.Outline is not null)
            slice = Math.Max(0, Array.FindIndex([.. Enumerable.Range(0, contrasts.Length)], MeetsDomain));
        Nodes places = run.Along(nodes, normal);
        Name = places.Quantity.Is(Numerals.Level(places.Places[slice]));
        cutout = run.CutoutAt(normal, places.Places[slice]);
    }

    /// <summary>Where a slice lies; empty in 2D.</summary>
    public string Name { get; } = "";

    public static Plane[] Of(Recorded run) =>
        run.Dimensions == 2 ? [new(run, 0, 0, 1)] : [new(run, 2, 0, 1), new(run, 1, 0, 2), new(run, 0, 1, 2)];

    /// <summary>A size with about the area of a square of this side.</summary>
    public (int Width, int Height) Size(int side)
    {
        double aspect = across.Range.HalfWidth / up.Range.HalfWidth;
        if (aspect > LongestAspect)
            aspect = 3;
        if (aspect < 1 / LongestAspect)
            aspect = 0.5;
        double height = Math.Min(side / Math.Sqrt(aspect), 1.8 * side);
        return ((int)Math.Round(height * aspect), (int)Math.Round(height));
    }

    public Panel Heatmap(Frame frame, int field, MapStyle style, int side, string title, bool withBar)
    {
        Mesh MeshOf(int kept) => new(across, up, UpToEdge(Values(frame.Fields[kept], slice)));
        (int width, int height) = Size(side);
        Mesh mesh = MeshOf(field);
        Mesh coloured = cutout is null ? mesh : mesh.Within(frame.Fields[field].Range);
        var panel = new Panel(across.Scale, up.Scale, width, height)
        {
            Background = coloured.Cells(style.Colours),
            Bar = withBar ? style.Colours : null,
            BarMarks = style.Levels,
            Title = title,
            Overlays = { new Contours(mesh, style.Colours, style.Levels, cutout) },
        };
        if (run.Layers[field].Arrows?.Components is { } parts)
        {
            panel.Overlays.Add(new Arrows(
                MeshOf(parts[acrossAxis]), MeshOf(parts[upAxis]), style.FullArrow, (x, y) => style.Colours[coloured.At(x, y)])
            {
                Cutout = cutout,
            });
        }
        if (cutout is not null)
            panel.Overlays.Add(cutout);
        return panel;
    }

    /// <summary>The range of a field on this plane.</summary>
    public Interval RangeOf(Sample sample) => Interval.Of(Values(sample, slice));

    private static RasterAxis AxisOf(Nodes line) =>
        new("", line.Places.Length, line.Places) { PeriodicEnd = line.Wraps ? line.End : null };

    // Colours and lines must reach the edge, which lies beyond the last nodes inside.
    private double[] UpToEdge(double[] values) => cutout is null ? values : Extension.Of(values, [AxisOf(across), AxisOf(up)]);

    private double[] Values(Sample sample, int index) => nodes.Slice(sample.Values[lattice], normal, index);

    private bool MeetsDomain(int index) => !Array.TrueForAll(Values(run.Frames[0].Fields[0], index), double.IsNaN);

    // The share of each field's range that a slice shows, summed over the fields and the frames.
    private double Contrast(int index)
    {
        double sum = 0;
        foreach (Sample sample in run.Frames.SelectMany(frame => frame.Fields.Take(run.Layers.Length)))
        {
            Interval shown = Interval.Of(Values(sample, index));
            if (!sample.Range.IsFlat && !shown.IsEmpty)
                sum += shown.HalfWidth / sample.Range.HalfWidth;
        }
        return sum;
    }
}
