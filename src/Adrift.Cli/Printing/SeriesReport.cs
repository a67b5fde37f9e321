using static Adrift.Cli.Printing.TextTable;

namespace Adrift.Cli.Printing;

/// <summary>What `run` says of the observed numbers and the events.</summary>
internal static class SeriesReport
{
    // Of a longer list, the text shows the first and the last.
    private const int MostEvents = 12;

    public static Json Document(IReadOnlyList<ObservedSeries> numbers)
    {
        var members = new (string, Json?)[numbers.Count];
        for (int i = 0; i < members.Length; i++)
        {
            ObservedSeries number = numbers[i];
            members[i] = (number.Name, Json.Object(
                ("final", number.Final), ("min", number.Min), ("max", number.Max),
                ("time_of_min", number.TimeOfMin), ("time_of_max", number.TimeOfMax),
                ("error", number.FinalError is { } error ? (Json)error : null),
                ("unit", number.Unit == "" ? null : (Json)number.Unit)));
        }
        return Json.Object(members);
    }

    public static Json Document(IReadOnlyList<EventRecord> events) => events.Count == 0
        ? Json.List([])
        : Json.List(events, happening => Json.Object(("name", happening.Name), ("time", happening.Time)));

    public static string Text(IReadOnlyList<ObservedSeries> numbers, bool isStationary)
    {
        bool hasExtremes = !isStationary && numbers.Any(number => !double.IsNaN(number.Max));
        bool hasUnits = numbers.Any(number => number.Unit != "");
        bool hasErrors = numbers.Any(number => number.FinalError is not null);
        string[] heads = ["number", isStationary ? "value" : "final"];
        string errorHead = isStationary ? "error" : "final error";
        List<string[]> rows = [Row(heads, ["min", "at t", "max", "at t"], errorHead, hasUnits ? "unit" : "")];
        foreach (ObservedSeries number in numbers)
        {
            string[] extremes = [Shown(number.Min), Shown(number.TimeOfMin), Shown(number.Max), Shown(number.TimeOfMax)];
            string error = number.FinalError is { } distance ? Wording.Number(distance, 3) : "";
            rows.Add(Row([number.Name, Shown(number.Final)], extremes, error, number.Unit));
        }
        return Indented(rows);

        string[] Row(string[] first, string[] extremes, string error, string unit)
        {
            List<string> cells = [.. first, .. hasExtremes ? extremes : []];
            if (hasErrors)
                cells.Add(error);
            cells.Add(unit);
            return [.. cells.Take(cells.FindLastIndex(cell => cell != "") + 1)];
        }
    }

    public static string Text(IReadOnlyList<EventRecord> events)
    {
        List<string[]> rows = [["event", "at t"]];
        int hidden = events.Count > MostEvents ? events.Count - MostEvents + 1 : 0;
        for (int i = 0; i < events.Count; i++)
        {
            if (i == MostEvents / 2 && hidden > 0)
            {
                rows.Add([$"({hidden} more)"]);
                i += hidden;
            }
            rows.Add([events[i].Name.ReplaceLineEndings(" "), Wording.Number(events[i].Time)]);
        }
        return Indented(rows);
    }

    private static string Shown(double value) => double.IsNaN(value) ? "none" : Wording.Number(value);
}
