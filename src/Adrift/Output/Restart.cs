using Adrift.Formats;
using Adrift.Formats.NetCdf;
using Adrift.Output;
using Adrift.Output.NetCdf;
using Header = Adrift.Formats.NetCdf.Header;

namespace Adrift;

/// <summary>Takes the state of an earlier run, for another problem to start from.</summary>
/// <example><code>
/// Problem finer = problem.WithCells(512).WithInitial(Restart.From("coarse.nc"));
/// </code></example>
public static class Restart
{
    /// <summary>The fields and numbers of a saved result at its last time. The file is read at once, and closed.</summary>
    /// <param name="path">A result, as Adrift wrote it or as xarray saved it again.</param>
    /// <exception cref="ProblemException">It cannot be read, or is not a result.</exception>
    public static InitialState From(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return TextFile.Read(path, null, stream =>
            stream.CanSeek && DataFormats.Of(stream) is var format and (DataFormat.NetCdf or DataFormat.NetCdf4)
                ? Dataset.Read(path, format, file => LastOf(file, path))
                : throw Unfit(path, "It is not a NetCDF file."));
    }

    /// <summary>The fields and numbers of a state, such as a snapshot or a simulation's present one. They are copied.</summary>
    /// <param name="state">The state.</param>
    public static InitialState From(StateView state)
    {
        ArgumentNullException.ThrowIfNull(state);
        return new InitialState("the earlier state", state.Time, state.Coordinates.Geometry, FieldsOf(state));
    }

    private static IEnumerable<(string, Raster)> FieldsOf(StateView state)
    {
        Snapshot snapshot = state.ToSnapshot();
        RasterAxis[] axes =
        [
            .. state.Coordinates.Axes.Select(axis =>
                Parted(new(axis.Name, axis.Count, axis.Nodes.ToArray()) { PeriodicEnd = axis.Periodic ? axis.To : null })),
        ];
        return
        [
            .. state.FieldNames.Select((name, field) => (name, Field(new Raster(axes, snapshot[field].ToArray())))),
            .. state.ObservedNames.Select(name => (name, new Raster([], [state.Number(name)]))),
        ];

        Raster Field(Raster raster) => state.Coordinates.Outline is null ? raster : Extension.Of(raster);
    }

    /// <summary>Moves an interface's two nodes apart by a few roundings, so that each layer keeps its own values.</summary>
    private static RasterAxis Parted(RasterAxis axis)
    {
        double[] places = [.. axis.Places!];
        double hair = 1e-15 * Math.Max(Math.Abs(places[0]), Math.Abs(places[^1]));
        for (int i = 1; i < places.Length; i++)
        {
            if (places[i] != places[i - 1])
                continue;
            places[i - 1] -= hair;
            places[i] += hair;
        }
        return axis with { Places = places };
    }

    private static InitialState LastOf(Dataset file, string path)
    {
        double version = Header.Number(file.Attributes, ResultHeader.VersionKey) ?? 0;
        int geometry = Array.IndexOf(ResultHeader.Geometries, Header.Text(file.Attributes, ResultHeader.GeometryKey));
        if (version > ResultHeader.Version)
            throw Unfit(path, "A newer Adrift wrote it.");
        DataVariable? time = Array.Find(file.Variables, each => each is { Name: StoredNames.Time, Dimensions.Length: <= 1 });
        if (!(version >= 1) || geometry < 0 || time is null)
            throw Unfit(path, "Adrift did not write it, or its attributes or its time were dropped.");
        if (time.Dimensions is [{ Length: 0 }])
            throw Unfit(path, "Its run saved no time.");

        // Where one time was selected, it is no dimension.
        bool hasTimes = time.Dimensions.Length > 0;
        var where = new SourceLocation(path);
        var rasters = new List<(string, Raster)>();
        foreach (DataVariable variable in file.Variables)
        {
            bool isInTime = !hasTimes || variable.Dimensions.FirstOrDefault() == time.Dimensions[0];
            if (variable == time || variable.IsCoordinate || !isInTime || StoredOutline.Marks(variable.Attributes))
                continue;
            Raster raster = file.RasterOf(variable, where, lastOnly: hasTimes);
            if (raster.Axes.Length > 3 || Array.Exists(raster.Axes, axis => axis.Places is not { Length: > 1 }))
                continue;
            int[] ranks = Array.ConvertAll(raster.Axes, axis => RankOf(axis.Name));
            raster = raster.Transposed([.. Enumerable.Range(0, ranks.Length).OrderBy(axis => ranks[axis])]);
            raster = raster with { Axes = Array.ConvertAll(raster.Axes, Parted) };
            raster.MakeRising(where);
            rasters.Add((variable.Name, raster));

            // A field whose name NetCDF does not allow is stored under another.
            if (Header.Text(variable.Attributes, ResultHeader.FieldKey) is { Length: > 0 } stated
                && !Array.Exists(file.Variables, other => other.Name == stated && other != time))
                rasters.Add((stated, raster));
        }
        if (rasters.Count == 0)
            throw Unfit(path, "It has no field over the time and its axes.");
        double last = file.RasterOf(time, where, hasTimes).Values[0];
        return new InitialState(path, last, (Geometry)geometry, rasters) { File = path };

        int RankOf(string axis) => file.Variables.Where(variable => variable.Name == axis)
            .Select(variable => (int?)Header.Number(variable.Attributes, ResultHeader.AxisNumberKey)).FirstOrDefault()
            ?? NetCdfRaster.RankOf(axis);
    }

    private static ProblemException Unfit(string path, string cause) => new(null, $"Cannot start from {path}. {cause}",
        "Name a result of `adrift run`. Other data go under [tables], and can be called in [initial].");
}
