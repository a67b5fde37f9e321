using System.Text;
using Adrift.Analysis;
using Adrift.Messages;
using Adrift.Plots.Drawing;

namespace Adrift.Plots.Report;

/// <summary>A fit as one HTML page that needs nothing else.</summary>
internal static class FitPage
{
    private const int LongestSentence = 2000, LongestProblem = 200_000;

    public static byte[] Of(string title, FitResult fit, Figure figure)
    {
        string lead = $"{(fit.Converged ? "The fit converged" : "The fit did not converge")} in {fit.Iterations} iterations. "
            + $"The sum of squares is {Wording.Number(fit.SumOfSquares)}, over {fit.Predicted.Count} measurements and with "
            + $"{fit.DegreesOfFreedom} degrees of freedom.";
        string warnings = string.Concat(fit.Warnings.Select(warning => $"<li>{Html(warning)}</li>"));
        string correlations = fit.Parameters.Count > 1 ? Table(FitTables.Correlations(fit)) : "";
        string changes = Wording.List(FittedFile.LeftOut(fit.Problem).Select(key =>
            $"{key} = {fit.Problem.Changes.Last(change => change.Key == key).Value}"));
        return Encoding.UTF8.GetBytes($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <meta name="generator" content="Adrift">
            <title>{Html(title)}</title>
            <style>
            {Resources.Text("report.css")}
            </style>
            </head>
            <body>
            <main>
            <header><h1>{Html(title)}</h1><p>{lead}</p></header>
            {(warnings == "" ? "" : $"<section id=\"warnings\"><h2>Warnings</h2><ul>{warnings}</ul></section>")}
            <section><h2>Parameters</h2>{Table(FitTables.Parameters(fit))}{correlations}</section>
            <section><h2>Measurements and the fit</h2>
            <img alt="The measurements, the fitted curves and the residuals" width="{figure.Width}" style="max-width: 100%"
                 src="data:image/png;base64,{Convert.ToBase64String(Bitmaps.Png(figure))}">
            </section>
            <section><h2>The fitted problem</h2><pre>{Prose.Html(fit.FittedText, LongestProblem)}</pre>
            {(changes == "" ? "" : $"<p>It was solved with {Html(changes)}.</p>")}
            </section>
            </main>
            </body>
            </html>

            """);
    }

    private static string Html(string text) => Prose.Html(text, LongestSentence);

    private static string Table(IEnumerable<string[]> rows)
    {
        static string Row(string[] cells, string tag) =>
            $"<tr><th>{Html(cells[0])}</th>{string.Concat(cells.Skip(1).Select(cell => $"<{tag}>{Html(cell)}</{tag}>"))}</tr>";
        return $"<table>{string.Concat(rows.Select((cells, i) => Row(cells, i == 0 ? "th" : "td")))}</table>";
    }
}
