using Adrift.Expressions.Syntax;
using Adrift.Messages;

namespace Adrift.Plots;

/// <summary>Refuses options that a run cannot be drawn with, before it is solved.</summary>
internal static class OptionCheck
{
    private const int MostContours = 100;

    /// <exception cref="ProblemException">An option does not fit the run.</exception>
    public static void Require(RunInfo run, PlotOptions options)
    {
        if (options.Time is { } time && !double.IsFinite(time))
            throw new ProblemException(null, $"The time to draw is {Wording.Number(time)}.", "Give a finite time.");
        if (options.LogTime && run.Start < 0 && !(run.End < run.Start))
        {
            throw new ProblemException(null, $"A logarithmic time axis cannot show the start, t = {Wording.Number(run.Start)}.",
                "Use a linear one.");
        }
        CheckContours(run, options);
        foreach ((string name, (double from, double to)) in options.Zoom ?? new Dictionary<string, (double, double)>())
            CheckZoom(run, options, Nfc.Of(name), from, to);
        if (options.Through is { } point)
            CheckSlices(run.Coordinates, point, options);
    }

    private static void CheckContours(RunInfo run, PlotOptions options)
    {
        if ((options.Contours ?? options.ContourLevels?.Count) is not { } count)
            return;
        if (options is { Contours: not null, ContourLevels: not null })
            throw new ProblemException(null, "Contours are given both a count and levels.", "Give one of the two.");
        if (count is < 1 or > MostContours)
            throw new ProblemException(null, $"{count} contours cannot be drawn.", $"Ask for 1 to {MostContours}.");
        if (run.FieldNames.Count == 0)
            throw new ProblemException(null, "Contours need a field, and this problem has none.", "Leave them out.");
        foreach (double level in options.ContourLevels ?? [])
        {
            if (!double.IsFinite(level))
                throw new ProblemException(null, $"A contour's level is {Wording.Number(level)}.", "Give finite levels.");
        }
    }

    private static void CheckZoom(RunInfo run, PlotOptions options, string name, double from, double to)
    {
        string[] values = [.. run.FieldNames.Concat(run.Vectors.Select(vector => vector.Name)).Concat(run.ObservedNames)];
        string[] names = [.. run.Coordinates.Axes.Select(axis => axis.Name), ResultNames.Time, .. values];
        if (!names.Select(Nfc.Of).Contains(name))
            throw new ProblemException(null, $"There is no '{name}' to zoom in on.", $"Choose from {Wording.List(names)}.");
        string zoom = $"The zoom of {name}, from {Wording.Number(from)} to {Wording.Number(to)},";
        if (!(from < to) || new Drawing.Interval(from, to) is { IsFlat: true, Magnitude: < double.PositiveInfinity })
            throw new ProblemException(null, $"{zoom} is empty.", "Give the lower end first, and a higher one after it.");

        if (run.Coordinates.Axes.FirstOrDefault(axis => axis.Name == name) is { } axis)
        {
            if (from >= axis.To || to <= axis.From)
            {
                throw new ProblemException(null, $"{zoom} is outside the domain.",
                    $"Choose a range within {Wording.Number(axis.From)} to {Wording.Number(axis.To)}.");
            }
            return;
        }
        bool isTime = name == ResultNames.Time;
        double last = run.End ?? double.PositiveInfinity;
        if (isTime && (to <= Math.Min(run.Start, last) || from >= Math.Max(run.Start, last)))
        {
            string end = run.End is { } time ? Wording.Number(time) : "the steady state";
            throw new ProblemException(null, $"{zoom} is outside the run.",
                $"Choose a range within {Wording.Number(run.Start)} to {end}.");
        }
        if (!isTime && options.Log && to <= 0 && name != Nfc.Of(options.Against ?? ""))
            throw new ProblemException(null, $"{zoom} has no place on a logarithmic scale.", "Give a positive range.");
    }

    private static void CheckSlices(Coordinates grid, IReadOnlyList<double> point, PlotOptions options)
    {
        if (grid.Axes.Count != 3 || point.Count != 3)
        {
            throw new ProblemException(null,
                $"Slices need a 3D grid and a point with x, y and z, but the grid is {grid.Axes.Count}D "
                + $"and the point has {point.Count} coordinates.", "Correct the point, or leave it out.");
        }
        var zoom = new Drawing.Zoom(options.Zoom);
        foreach ((GridAxis axis, double place) in grid.Axes.Zip(point))
        {
            Drawing.Interval shown = zoom[axis.Name].Within(new(axis.From, axis.To));
            if (!shown.Contains(place))
            {
                string region = zoom.Has(axis.Name) ? "zoom" : "domain";
                throw new ProblemException(null, $"A slice at {axis.Name} = {Wording.Number(place)} is outside the {region}.",
                    $"Choose a place from {Wording.Number(shown.Min)} to {Wording.Number(shown.Max)}.");
            }
        }
    }
}
