using System.Text;
using Adrift.Plots.Drawing;
using Adrift.Plots.Observed;
using Adrift.Plots.Recording;

namespace Adrift.Plots.Report;

/// <summary>A run as one HTML page that needs nothing else.</summary>
/// <remarks>
/// It stays under 10 MB because each part has a bound: 6.4 MB for the values and their ranges, 0.8 for the totals, steps
/// and nodes, 0.7 for the series, 0.5 for an outline, and 1.5 for the text.
/// </remarks>
internal static class ReportPage
{
    /// <summary>Two bytes each, and a third more in base 64.</summary>
    public const int MostValues = 2_400_000;

    private static readonly string[] Scripts =
        ["numbers.js", "data.js", "chart.js", "overlays.js", "cutout.js", "views.js", "series.js", "main.js"];

    public static byte[] Of(Recorded run, SeriesChoice? numbers = null)
    {
        SeriesLayout? series = numbers is null ? null : new SeriesLayout(run, numbers);
        string Part(string name) => name switch
        {
            "title" => Prose.Html(run.Run.Title.Length > 0 ? run.Run.Title : "Adrift report", 1000),
            "style" => Resources.Text("report.css"),
            "lead" => Sections.Lead(run),
            "warnings" => Sections.Failure(run) + Sections.Warnings(run),
            "fields" => string.Concat(run.Names.Select(field => $"<option>{Sections.Name(field)}</option>")),
            "caveats" => string.Join(' ', Caveats(run).Select(caveat => Prose.Html(caveat, 1000))),
            "equations" => EquationSection.Of(run.Run) + MethodSection.Of(run),
            "summary" => Sections.Summary(run),
            "data" => ReportData.Of(run),
            "observed" => SeriesSection.Html(run, series),
            "series" => SeriesSection.Data(run, series),
            "map" => MapData.Of(run),
            "script" => string.Join('\n', Scripts.Select(Resources.Text)),
            _ => throw new InvalidOperationException($"The page has no part named {name}."),
        };

        // One pass over the template, so that nothing in a user's text is taken for a placeholder.
        string[] pieces = Resources.Text("report.html").Split(["{{", "}}"], StringSplitOptions.None);
        return Encoding.UTF8.GetBytes(string.Concat(pieces.Select((piece, i) => i % 2 == 0 ? piece : Part(piece))));
    }

    private static IEnumerable<string> Caveats(Recorded run)
    {
        foreach (string omission in run.Omissions())
            yield return omission;
        if (run.Frames.Length < run.Outputs)
            yield return $"{Numerals.Count(run.Frames.Length)} of the {Numerals.Count(run.Outputs)} outputs are shown.";
        if (!ReportData.IsExact(run))
            yield return "To keep the page small, values are rounded to 65,535 levels of the field's range at each time.";
    }
}
