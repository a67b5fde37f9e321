using System.Text.Json;
using Adrift.Plots.Drawing;
using Adrift.Plots.Pictures;
using Adrift.Plots.Recording;
using ScottPlot;

namespace Adrift.Plots.Report;

/// <summary>The numbers that the page draws, as JSON. Arrays are in base 64, which also carries NaN and infinity.</summary>
internal static class ReportData
{
    // Up to this many values, the page can afford eight bytes for each.
    private const int MostExactValues = 400_000;

    public static bool IsExact(Recorded run) =>
        (long)run.Frames.Length * run.Frames[0].Fields.Length * run.Lattices.Sum(lattice => lattice.Size) <= MostExactValues;

    public static string Of(Recorded run) => Packing.Json(json =>
    {
        WriteGrid(json, run);
        CutoutData.Write(json, run);
        WriteLayers(json, run);
        WriteFrames(json, run);
        WriteHistory(json, run);
        json.WriteBase64String("sequential", Bytes(Colours.Sequential));
        json.WriteBase64String("diverging", Bytes(Colours.Diverging));
    });

    public static void WriteQuantity(Utf8JsonWriter json, Quantity quantity)
    {
        json.WriteString("name", Prose.Clip(quantity.Name, 60));
        json.WriteString("unit", Prose.Clip(quantity.Unit, 30));
    }

    // Only what is not the default is written, since there may be thousands of fields. The list of them holds their names.
    private static void WriteLayers(Utf8JsonWriter json, Recorded run)
    {
        PlotOptions options = run.Selection.Options;
        json.WriteBoolean("log", options.Log);
        json.WriteBoolean("logTime", options.LogTime);
        json.WriteNumber("contours", options.Contours ?? 0);
        json.WriteBase64String("levels", Packing.Exact(options.ContourLevels ?? []));
        json.WriteStartObject("time");
        WriteQuantity(json, run.Selection.Time);
        json.WriteEndObject();
        var shading = new Shading(run);
        json.WriteStartArray("layers");
        foreach (Layer layer in run.Layers)
        {
            json.WriteStartObject();
            if (layer.Quantity.Unit.Length > 0)
                json.WriteString("unit", Prose.Clip(layer.Quantity.Unit, 30));
            if (layer.Limits != Interval.All)
                json.WriteBase64String("limits", Packing.Exact([layer.Limits.Min, layer.Limits.Max]));
            if (layer.Arrows is { } vector)
            {
                ArrowScale arrows = shading.ArrowsOf(vector, run.Frames);
                json.WriteBase64String("arrows", Packing.Exact([arrows.FullSize, .. vector.Components]));
                json.WriteString("note", Prose.Clip(arrows.Note, 200));
            }
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void WriteGrid(Utf8JsonWriter json, Recorded run)
    {
        if (run.Lattices[^1].Through is { } node)
            json.WriteBase64String("through", Packing.Exact(node.Select((index, axis) => run.Grid.Axes[axis].Nodes[index])));
        json.WriteStartArray("lattices");
        foreach (Lattice lattice in run.Lattices)
        {
            json.WriteStartArray();
            for (int axis = 0; axis < run.Dimensions; axis++)
            {
                Nodes nodes = run.Along(lattice, axis);
                json.WriteStartObject();
                WriteQuantity(json, nodes.Quantity);
                json.WriteNumber("from", nodes.Range.Min);
                json.WriteNumber("to", nodes.Range.Max);
                json.WriteNumber("end", nodes.End);
                json.WriteNumber("gridCount", run.Grid.Count(axis));
                json.WriteBase64String("places", Packing.Exact(nodes.Places));
                json.WriteEndObject();
            }
            json.WriteEndArray();
        }
        json.WriteEndArray();
    }

    // Values run by frame, then field, then lattice.
    private static void WriteFrames(Utf8JsonWriter json, Recorded run)
    {
        Sample[] samples = [.. run.Frames.SelectMany(frame => frame.Fields)];
        json.WriteBoolean("exact", IsExact(run));
        json.WriteBoolean("steady", run.IsSteady(run.Frames[^1]));
        json.WriteBase64String("times", Packing.Exact(run.Frames.Select(frame => frame.Time)));
        IEnumerable<double> limits = samples.SelectMany(sample => new[] { sample.Range.Min, sample.Range.Max });
        json.WriteBase64String("ranges", Packing.Exact(limits));
        json.WriteBase64String("leastSizes", Packing.Exact(samples.Select(sample => sample.Extent.LeastSize)));
        json.WriteBase64String("values", IsExact(run)
            ? Packing.Exact(samples.SelectMany(sample => sample.Values).SelectMany(values => values))
            : Packing.Rounded([.. samples.SelectMany(sample => sample.Values.Select(values => (values, sample.Range)))],
                run.Selection.Options.Log));
    }

    private static void WriteHistory(Utf8JsonWriter json, Recorded run)
    {
        StepGroup[] steps = run.Steps.Groups.ToArray();
        json.WriteBase64String("totalTimes", Packing.Exact(run.Totals.Select(totals => totals.Time)));
        json.WriteBase64String("totals", Packing.Exact(run.Totals.SelectMany(totals => totals.Values)));
        json.WriteBase64String("absoluteTotals", Packing.Exact(AbsoluteTotals.Of(run)));
        json.WriteNumber("stepsPerGroup", run.Steps.StepsPerGroup);
        json.WriteBase64String("stepTimes", Packing.Exact(steps.Select(group => group.Time)));
        json.WriteBase64String("shortest", Packing.Exact(steps.Select(group => group.Shortest)));
        json.WriteBase64String("longest", Packing.Exact(steps.Select(group => group.Longest)));
    }

    private static byte[] Bytes(Color[] map) => [.. map.SelectMany(colour => new[] { colour.R, colour.G, colour.B })];
}
