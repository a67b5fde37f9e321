using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>The keys that each table of a problem file may have.</summary>
internal static class Keys
{
    public static readonly string[] Top =
    [
        "title", "equations", "scalars", "reactions", "parameters", "tables", "domain", "initial", "boundary", "interfaces",
        "events", "observe", "units", "time", "solver", "exact",
    ];

    public static readonly string[] Domain = ["geometry", "x", "y", "z", "r", "shape"];
    public static readonly string[] Axis = ["from", "to", "cells", "periodic", "cluster", "grading", "breaks", "nodes"];
    public static readonly string[] Focus = ["at", "width", "share"];
    public static readonly string[] Cluster = ["at", "width"];
    public static readonly string[] Boundary = ["all", "x_min", "x_max", "y_min", "y_max", "z_min", "z_max", "r_min", "r_max"];
    public static readonly string[] Reaction = ["equation", "rate", "reverse"];
    public static readonly string[] Table =
        ["file", "input", "output", "outside", "interpolation", "extent", "values_at", "missing", "fill", "decimal"];
    public static readonly string[] Interface = ["name", "at", "conditions"];
    public static readonly string[] Event = ["at", "when", "name", "stop", "set"];
    public static readonly string[] Time = ["start", "end", "outputs", "samples"];
    public static readonly string[] Substeps = ["advection", "diffusion", "reaction"];

    public static readonly string[] Solver =
    [
        "method", "accuracy", "tolerance", "absolute_tolerance", "step", "steps", "first_step", "max_step", "control",
        "advection", "boundary_correction", "nonnegative", "theta", "stabilization", "space_order", "linear_solver", "substeps",
    ];

    /// <summary>Refuses an entry that is not a table with only these keys.</summary>
    public static Entry Only(this Entry table, string[] keys)
    {
        if (table.Kind != EntryKind.Table)
        {
            throw table.Expected("a table",
                $"Give it the keys {Wording.List(keys, "or")}, under a heading or between {{ and }}.");
        }
        foreach (Entry entry in table.Items)
        {
            if (Array.IndexOf(keys, entry.Name) < 0)
                throw Unknown(entry, keys);
        }
        return table;
    }

    /// <summary>The fault of an entry that is none of its table's keys.</summary>
    public static ProblemException Unknown(Entry entry, string[] keys) => entry.KeyFault(
        $"The key {Spelling.Quote(entry.Name)} is not known{(entry.Owner.Length > 0 ? $" in {entry.Owner}" : "")}.",
        Misplaced(entry) ?? Spelling.Suggest(entry.Name, keys));

    /// <summary>The remedy for a key that belongs under another heading, if it is one.</summary>
    public static string? Misplaced(Entry entry) => entry.Name switch
    {
        "title" or "equations" or "reactions" or "scalars" => "Move it to the top of the file, above the first [heading].",
        "geometry" => "Move it under [domain].",
        "dt" or "time_step" or "timestep" => "A fixed step is 'step', under [solver].",
        _ when entry.Owner.Length > 0 && entry.Owner is not ("time" or "solver") => null,
        var name when Array.IndexOf(Solver, name) >= 0 => "Move it under [solver].",
        var name when Array.IndexOf(Time, name) >= 0 => "Move it under [time].",
        _ => null,
    };
}
