using static Adrift.Cli.Studies.Figures;

namespace Adrift.Cli.Studies;

/// <summary>What `converge` says of the errors over the whole of a run.</summary>
internal static class CourseReport
{
    // In the order of QuantityAspect.
    private static readonly string[] Keys = ["", "series", "final", "min", "max", "time_of_min", "time_of_max", ""];
    private static readonly string[] Words =
        ["all saved times", "whole curve", "final", "min", "max", "time of min", "time of max", "event time"];

    public static string Text(ConvergenceStudy study)
    {
        string[] levels = [.. study.Levels.Select((_, level) => $"level {level + 1}")];
        if (study.Levels[0].Summary.IsStationary)
        {
            // The tables before it have said all about the unknowns.
            string[][] rows = [.. study.Quantities.Where(IsObserved).Select(Row).Select(row => (string[])[row[0], .. row[4..]])];
            return rows.Length == 0
                ? ""
                : "\nThe errors of what is observed:\n" + TextTable.Indented([["", .. levels, "order", "tends to"], .. rows]);
        }
        string[] heading = ["", "", "your run", "at t", .. levels, "order", "tends to"];
        return "\nThe largest errors over the whole run:\n" + TextTable.Indented([heading, .. study.Quantities.Select(Row)]);

        bool IsObserved(QuantityConvergence quantity) => study.Levels[0].Fields.All(field => field.Name != quantity.Name);
    }

    public static Json Fields(ConvergenceStudy study) => Json.Object(
    [
        .. from quantity in study.Quantities
           where quantity.Aspect == QuantityAspect.SavedTimes
           select (quantity.Name, (Json?)Document(quantity)),
    ]);

    public static Json Numbers(ConvergenceStudy study) => Json.Object(
    [
        .. from quantity in study.Quantities
           where quantity.Aspect is not (QuantityAspect.SavedTimes or QuantityAspect.EventTimes)
           group (Keys[(int)quantity.Aspect], (Json?)Document(quantity)) by quantity.Name into number
           select (number.Key, (Json?)Json.Object([.. number])),
    ]);

    public static Json Events(ConvergenceStudy study) => Json.Object(
    [
        .. from quantity in study.Quantities
           where quantity.Aspect == QuantityAspect.EventTimes
           select (quantity.Name, (Json?)Document(quantity)),
    ]);

    private static string[] Row(QuantityConvergence quantity) =>
    [
        quantity.Name.ReplaceLineEndings(" "), Words[(int)quantity.Aspect], Error(quantity.RunError), Short(quantity.Time),
        .. quantity.Errors.Select(error => Error(error)), Order(quantity.Order),
        quantity.Limit is { } limit ? Wording.Number(limit) : "-",
    ];

    private static Json Document(QuantityConvergence quantity) => Json.Object(
        ("error", quantity.RunError),
        ("time", OrNull(quantity.Time)),
        ("estimated", quantity.IsEstimated),
        ("levels", Json.List(quantity.Errors, error => error)),
        ("order", OrNull(quantity.Order)),
        ("limit", OrNull(quantity.Limit)));
}
