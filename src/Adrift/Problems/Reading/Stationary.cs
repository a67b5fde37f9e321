using Adrift.Expressions;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>Tells a problem that has no time in it, so that one state is sought.</summary>
internal static class Stationary
{
    public static TimeModel Time => new(0, null, []) { IsStationary = true };

    /// <summary>Whether nothing has a rate, and [time] is absent or asks only for the steady state.</summary>
    public static bool Holds(Entry root, FieldModel[] fields, Scope scope)
    {
        if (!Array.TrueForAll(fields, field => field.IsAlgebraic))
            return false;
        string? change = WhatChanges(root, fields, scope);
        if (root["time"] is not { } time)
        {
            return change is null ? true : throw root.Fault($"The problem has {change}, but no [time].",
                "Add [time] with end = 1 to follow it in time, or leave that out to find one state.");
        }
        if (change is not null)
            return false;
        if (time.Items is [{ Name: "end", Text: "steady" }])
            return true;
        scope.Vocabulary.Warn("No equation has a time derivative and nothing varies with t, so all times have the same state. "
            + $"Write {fields[0].Name}_t if it is to change, or leave out [time].");
        return false;
    }

    private static string? WhatChanges(Entry root, FieldModel[] fields, Scope scope)
    {
        if (root["events"]?.AsList.Count > 0)
            return "events";
        if (scope.Cumulatives.Rates.Count > 0)
            return "a cumulative";
        List<Condition> conditions = [.. fields.SelectMany(field => field.Conditions).OfType<Condition>()];
        if (conditions.Exists(condition => condition.Kind == ConditionKind.Dynamic))
            return "a rate in a condition";
        IEnumerable<Expr> formulas = fields.Select(field => field.Terms + field.Kinetics)
            .Concat(conditions.Select(condition => condition.Value));
        return Traversal.Nodes(Integral.WithIntegrands(formulas)).Contains(Expressions.Time.Now) ? "t in its formulas" : null;
    }
}
