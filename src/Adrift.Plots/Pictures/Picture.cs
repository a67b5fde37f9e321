using Adrift.Messages;
using Adrift.Plots.Drawing;
using Adrift.Plots.Recording;

namespace Adrift.Plots.Pictures;

/// <summary>Lays a run out as a still picture, or as the frames of an animation.</summary>
internal sealed class Picture(Recorded run)
{
    /// <summary>More than this could not be read.</summary>
    public const int MostFields = 64;

    /// <summary>Up to this many fields get a row of panels each; more get a small panel each.</summary>
    public const int FewFields = 4;

    // The encoder holds all of an animation's frames at once.
    private const int AnimationPixels = 40_000_000;

    private readonly Timeline timeline = new(run);
    private readonly Shading shading = new(run);

    private int Fields => run.Names.Length;

    private int GridColumns => Fields <= 3 ? Fields : (int)Math.Ceiling(Math.Sqrt(Fields));

    // In 3D there are three slices, or one where the fields are many.
    private Plane[] Planes => field ??= Fields <= FewFields ? Plane.Of(run) : Plane.Of(run)[..1];

    // They are asked for once all the scales have been chosen.
    private string[] Notes => field ??= [.. FindNotes(), .. shading.Notes];

    public static Sampling SamplingFor(RunInfo run, int kept, int fields, bool animated, PlotOptions options)
    {
        int dimensions = run.Coordinates.Axes.Count;
        int side = animated ? 513 : 1025;
        if (dimensions == 1)
            side = 4097;
        return Sampling.ForPicture(run, kept, UsefulFrames(), side, options.Through);

        int UsefulFrames()
        {
            if (animated)
                return 129;
            if (options.Time is not null)
                return 1;
            if (dimensions == 1)
                return fields <= FewFields ? 513 : 33;
            return dimensions == 2 && fields <= FewFields ? 12 : 1;
        }
    }

    public Figure Still()
    {
        if (run.Dimensions == 1)
            return StillProfiles();
        Frame last = run.Frames[^1];
        return run.Dimensions == 2 && Fields <= FewFields && run.Frames.Length > 1
            ? Sequence(timeline.Spread(3))
            : Heatmaps(last, Styles([last]));
    }

    /// <summary>A figure for each frame, all of one size and on the same scales.</summary>
    public IEnumerable<(Figure Figure, TimeSpan Duration)> Animation()
    {
        Scale[] axes = run.Dimensions == 1 ? Axes(run.Frames) : [];
        MapStyle[] styles = run.Dimensions == 1 ? [] : Styles(run.Frames);
        Figure Of(Frame frame) => run.Dimensions == 1 ? Curves([frame], axes) : Heatmaps(frame, styles);

        Figure first = Of(run.Frames[0]);
        Frame[] frames = timeline.Spread(Math.Max(2, AnimationPixels / (first.Width * first.Height)));
        return frames.Select(Of).Zip(new Timeline(run with { Frames = frames }).Durations());
    }

    private Scale[] Axes(Frame[] frames) => [.. Enumerable.Range(0, Fields).Select(field => shading.Axis(field, frames))];

    private MapStyle[] Styles(Frame[] frames) =>
        [.. Enumerable.Range(0, Fields).Select(field => shading.Style(field, frames, frames))];

    private Figure StillProfiles()
    {
        Frame[] shown = timeline.Spread(Fields <= FewFields ? 11 : 6);
        if (Fields > FewFields || SpaceTime.Of(run) is not { } map)
            return Curves(shown, Axes(shown));

        var profiles = new Profiles(run, shading);
        int height = Fields == 1 ? 300 : 220;
        Panel[] panels = [.. Enumerable.Range(0, Fields).SelectMany(field => new[]
        {
            profiles.Curves(field, shown, shading.Axis(field, shown), 420, height),
            profiles.Map(field, map, 360, height),
        })];
        return new Figure(run.Run.Title, panels, 2, Keys(shown), map.Note is { } note ? [.. Notes, note] : Notes);
    }

    private Figure Curves(Frame[] frames, Scale[] axes)
    {
        var profiles = new Profiles(run, shading);
        (int width, int height) = Fields switch { 1 => (560, 320), <= 4 => (380, 240), <= 12 => (260, 170), _ => (170, 110) };
        Panel[] panels = [.. Enumerable.Range(0, Fields).Select(field =>
            profiles.Curves(field, frames, axes[field], width, height))];
        return frames.Length == 1
            ? new Figure(run.Run.Title, panels, GridColumns, notes: Notes, stamp: timeline.Name(frames[0]))
            : new Figure(run.Run.Title, panels, GridColumns, Keys(frames), Notes);
    }

    // Each field at a few times.
    private Figure Sequence(Frame[] frames)
    {
        const int Side = 270;
        Plane plane = Planes[0];
        IEnumerable<int> fields = Enumerable.Range(0, Fields);

        // A wide domain has its times one above another.
        bool stacked = plane.Size(Side).Width > 1.5 * Side;
        bool ownBars = stacked || !fields.All(field => SharesScale(frames, field));
        Panel Of(int field, Frame frame)
        {
            Frame[] scope = SharesScale(frames, field) ? frames : [frame];
            MapStyle style = shading.Style(field, scope, frames);
            return plane.Heatmap(frame, field, style, Side, timeline.Name(frame), ownBars || frame == frames[^1]);
        }

        Panel[] panels = stacked
            ? [.. frames.SelectMany(frame => fields.Select(field => Of(field, frame)))]
            : [.. fields.SelectMany(field => frames.Select(frame => Of(field, frame)))];
        return new Figure(run.Run.Title, panels, stacked ? Fields : frames.Length, notes: Notes);
    }

    // One scale is easier to compare by, unless it would wash out a frame that has something to show.
    private bool SharesScale(Frame[] frames, int field)
    {
        if (run.Layers[field].Limits != Interval.All)
            return true;
        Interval[] ranges = Array.ConvertAll(frames, frame => frame.Fields[field].Range);
        Interval all = Interval.Union(ranges);
        double least = run.Selection.Options.Log ? 1e-3 : 0.25;
        return ranges.All(range => range.IsEmpty || range.IsNearlyFlat || range.HalfWidth >= least * all.HalfWidth);
    }

    // Every field at one time.
    private Figure Heatmaps(Frame frame, MapStyle[] styles)
    {
        int side = (Fields * Planes.Length) switch { 1 => 420, 2 => 320, <= 6 => 260, <= 16 => 200, _ => 120 };
        var panels = new List<Panel>();
        for (int field = 0; field < Fields; field++)
        {
            foreach (Plane plane in Planes)
                panels.Add(plane.Heatmap(frame, field, styles[field], side, plane.Name, withBar: plane == Planes[^1]));
        }

        // Wide panels get fewer columns.
        int fitting = Math.Clamp(GridColumns * side * 4 / 3 / panels[0].Width, 1, GridColumns);
        int columns = Planes.Length > 1 ? Planes.Length : fitting;
        return new Figure(run.Run.Title, panels, columns, notes: Notes, stamp: timeline.Name(frame));
    }

    private IEnumerable<Key> Keys(Frame[] frames) =>
        frames.Select((frame, i) => new Key(timeline.Name(frame), Profiles.PenOf(i, frames.Length)));

    private bool SlicesMiss(int field)
    {
        Interval whole = run.RangeOf(field);
        IEnumerable<Sample> samples = run.Frames.Select(frame => frame.Fields[field]);
        Interval shown = Interval.Union(samples.SelectMany(sample => Planes.Select(plane => plane.RangeOf(sample))));
        return !whole.IsFlat && shown.HalfWidth < 0.5 * whole.HalfWidth;
    }

    private IEnumerable<string> FindNotes()
    {
        foreach (string omission in run.Omissions())
            yield return omission;
        if (run.IsDecimated)
            yield return "A peak among the nodes left out is drawn at a node beside it.";
        if (run.Dimensions == 3)
        {
            string region = run.Selection.Window.IsWhole ? "domain" : "zoom";
            if (run.Layers.Any(layer => layer.Limits == Interval.All))
                yield return $"Colours span a field's range over the whole {region}, not only the slices.";
            string[] missed = [.. run.Names.Where((_, field) => SlicesMiss(field))];
            if (missed.Length > 0)
                yield return $"The slices miss most of the range of {Wording.List(missed)}. A report can move through the grid.";
        }
        int fieldsAskedFor = run.Selection.AskedFor;
        if (Fields < fieldsAskedFor)
            yield return $"The first {Fields} of {fieldsAskedFor} fields are shown. Choose the fields to draw to see the others.";
        IEnumerable<double[]> kept = run.Frames.SelectMany(frame => frame.Fields).SelectMany(sample => sample.Values);
        bool hasShape = run.Run.Coordinates.Outline is not null;
        if (hasShape && run.Dimensions == 1)
            yield return "Outside the domain a curve has a gap and a map is grey.";
        if (kept.Any(values => Array.Exists(values, value => hasShape ? double.IsInfinity(value) : !double.IsFinite(value))))
            yield return "Where a value is infinite or not a number, a curve has a gap and a map is grey.";
    }
}
