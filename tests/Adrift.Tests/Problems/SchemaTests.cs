extern alias Validator;

using System.Text.Json.Nodes;
using Adrift.Formats;
using Adrift.Problems;
using Adrift.Tests.Support;
using Validator::Json.Schema;

namespace Adrift.Tests.Problems;

/// <summary>The schema accepts all that the reader does, and refuses the rest as far as a schema can.</summary>
public sealed class SchemaTests : IDisposable
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(Repository.PathOf("schema/problem.schema.json"));

    // Together these have every key. Each is small, since it is read thousands of times.
    private static readonly string[] Parts =
    [
        """{ "title": "Rod", "equations": ["u_t = u_xx"], "parameters": { "k": 1, "v": [1, "x"] }, "exact": { "u": 0 } }""",
        """{ "reactions": [{ "equation": "u <-> 0", "rate": 1, "reverse": 2 }] }""",
        """{ "reactions": { "equation": "u -> 0", "rate": "2" } }""",
        """{ "tables": { "f": { "input": [0, 1], "output": [2, 3], "outside": "hold" } } }""",
        """{ "tables": { "f": { "file": "data.csv", "input": "a", "output": "b", "decimal": "." } } }""",
        """{ "tables": { "f": { "file": "map.csv", "extent": [[0, 1], [0, 2]], "values_at": "cells", "fill": 0 } } }""",
        """{ "tables": { "f": { "input": [0, 1], "output": [2, 3], "interpolation": "nearest" } } }""",
        """{ "tables": { "f": { "file": "data.csv", "input": ["a"], "output": "b", "missing": 9 } } }""",
        """{ "domain": { "x": { "from": 0, "to": 1, "cells": 3, "periodic": true, "cluster": { "at": 0.5, "width": 1 } } } }""",
        """{ "domain": { "x": { "breaks": [0, 1, 2], "cells": [1, 2], "periodic": true }, "y": { "nodes": [0, 1, 2] } } }""",
        """{ "domain": { "geometry": "cartesian", "z": { "breaks": [0, 1], "cells": 2 } } }""",
        """{ "domain": { "geometry": "cylindrical", "r": { "from": 1, "to": 2, "cells": 2 } } }""",
        """{ "domain": { "geometry": "spherical", "r": { "nodes": [0, 1, 2] } }, "boundary": { "r_max": "u = 0" } }""",
        """{ "boundary": { "all": ["u = 0"], "x_min": "u_x = 0" }, "initial": { "u": "x" } }""",
        """{ "events": [{ "at": [0.5], "set": { "u": 1 } }], "time": { "start": 0, "end": 1, "outputs": [0.5] } }""",
        """{ "time": { "end": "steady", "outputs": 2 }, "solver": { "step": 0.1, "absolute_tolerance": { "u": 1 } } }""",
        """{ "solver": { "method": "rk", "tolerance": 0.1, "absolute_tolerance": [1], "steps": 2 } }""",
        """{ "solver": { "first_step": 1, "max_step": 1, "theta": 1, "stabilization": 1, "linear_solver": "sor" } }""",
        """{ "solver": { "control": "auto", "advection": "koren", "boundary_correction": true, "nonnegative": ["u"] } }""",
        """{ "solver": { "space_order": "spectral" } }""",
        """{ "solver": { "accuracy": 0.1 } }""",
        """{ "domain": { "x": { "from": 0, "to": 1, "cells": 9, "grading": [{ "at": 0.5, "width": 1, "share": 0.5 }] } } }""",
        """{ "domain": { "x": { "from": 0, "to": 1, "cells": 4 }, "shape": { "part": "x < 0.5" } } }""",
        """{ "interfaces": [{ "name": "film", "at": "x = 0.5", "conditions": ["flux(u) = 0"] }] }""",
        """{ "events": [{ "when": "t > 0.5", "name": "late", "stop": true }] }""",
        """{ "observe": { "m": "average(u)" }, "units": { "t": "s" }, "time": { "end": 1, "samples": [0.5] } }""",
        """{ "equations": ["u_t = u_xx", "s_t = 1"], "scalars": ["s"], "initial": { "u": 0, "s": 0 } }""",
        """{ "solver": { "substeps": { "advection": "rk", "diffusion": "rk", "reaction": "rk" } } }""",
    ];

    private static readonly JsonArray Values = JsonNode.Parse("""
        [-1, 0, 0.5, 1, 2, 3, 1e-20, 1e13, true, false, "", "3", "steady", "spherical", [], [1], [2], [[3]], [0.5], [-1], ["3"],
         [true], [[]], [1, 1], [0, 1], [1, 2, 3], [[1, 2]], {}, [{}], { "u": 1 }, { "from": 1, "to": 2, "cells": 4 }]
        """).AsArray();

    // What a schema cannot see: inside a string, or how one value compares with another or with the names that are defined.
    private static readonly string[] Beyond =
    [
        "apart from the start", "must be above from", "must rise", "is before the start", "is after the end",
        "has no time between", "doubles cannot resolve", "too close together", "cluster.at must be from",
        "pieces, but cells has", "absolute tolerances", "inputs, but", "is not a field", "has no initial value",
        "There is no side", "is periodic, so", "applies to no side", "is not a boundary", "no axis x to", "The name '",
        "has no equals sign", "no time derivative", "was expected", "has no column", "cannot be a field",
        "two rows with different inputs", "is a folder", "does not exist",
        "f has no 'extent'", "f has no 'input'", "f has no 'output'", "extent must have a range", "read as a matrix",
        "file's data have", "no row of column names",
        "is not a plane", "cannot have an interface", "is not inside the domain", "has only one cell", "is not one of them",
        "grading.at must be from", "add up to more than 1", "is an unknown", "a vector needs one for each axis",
        "has no equation", "has no 'time'",
    ];

    private readonly Scratch scratch = new();
    private readonly List<string> disagreements = [];
    private int accepted, refused;

    public SchemaTests()
    {
        scratch.Write("data.csv", "a,b\n0,1\n1,2\n");
        scratch.Write("map.csv", "1,2\n3,4\n");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("""{ "time": { "end": [1] } }""", true)]
    [InlineData("""{ "solver": { "step": 0.1, "steps": 10 } }""", false)]
    [InlineData("""{ "time": { "end": "steady" }, "solver": { "steps": 10 } }""", false)]
    [InlineData("""{ "domain": { "x": { "from": 0, "to": 1, "cells": 1 } } }""", false)]
    [InlineData("""{ "domain": { "x": { "from": 0, "to": 1, "cells": 2, "periodic": true } } }""", false)]
    [InlineData("""{ "domain": { "x": { "breaks": "[0, 1, 2]", "cells": [1, 1] } } }""", true)]
    public void Both_give_the_verdict_that_the_reference_does(string part, bool isValid)
    {
        Assert.Equal(isValid, FaultIn(Whole(part)) is null);
        Assert.Equal(isValid, Schema.Evaluate(Whole(part)).IsValid);
    }

    [Fact]
    public void They_agree_on_other_values_of_every_key()
    {
        var random = new Random(1);
        foreach (string part in Parts)
        {
            Assert.Null(FaultIn(Whole(part)));
            foreach (object[] path in Paths(JsonNode.Parse(part)))
            {
                JsonNode old = At(Whole(part), path);
                IEnumerable<JsonNode> some = Values.Where(_ => random.Next(3) == 0);
                foreach (JsonNode value in some.Append(null).Append(new JsonArray(old.DeepClone())))
                    Compare(Set(Whole(part), path, value));
            }
        }
        AssertAgreement();
    }

    [Fact]
    public void They_agree_where_keys_are_moved_between_files()
    {
        var random = new Random(1);
        for (int round = 0; round < 600; round++)
        {
            JsonNode problem = Whole(Parts[random.Next(Parts.Length)]);
            for (int change = random.Next(3); change >= 0; change--)
            {
                JsonNode donor = JsonNode.Parse(Parts[random.Next(Parts.Length)]);
                object[] from = random.GetItems(Paths(donor).ToArray(), 1)[0];
                object[][] peers = [.. Paths(problem).Where(path => path.Length == from.Length && path[0].Equals(from[0]))];
                object[] to = peers.Length == 0 ? from[..1] : [.. random.GetItems(peers, 1)[0][..^1], from[^1]];
                if (At(problem, to[..^1]) is JsonObject && to[^1] is string)
                    Set(problem, to, At(donor, from[..to.Length]));
            }
            Compare(problem);
        }
        AssertAgreement();
    }

    [Fact]
    public void Every_key_is_tried()
    {
        IEnumerable<string> tried =
            Parts.SelectMany(part => Paths(JsonNode.Parse(part))).Select(path => path[^1]).OfType<string>();
        string[][] tables =
        [
            Keys.Top, Keys.Domain, Keys.Axis, Keys.Cluster, Keys.Reaction, Keys.Table, Keys.Event, Keys.Time, Keys.Solver,
            Keys.Substeps,
        ];
        Assert.Empty(tables.SelectMany(keys => keys).Except(tried));
    }

    [Fact]
    public void The_examples_and_cases_that_are_read_are_valid()
    {
        string[] folders = ["examples", "tests/cases/core", "tests/cases/models", "tests/cases/schemes"];
        Assert.All(folders.SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.toml")), file =>
        {
            Entry root = TomlReader.Read(new Document(file, File.ReadAllText(file)));
            Assert.True(Schema.Evaluate(JsonOf(root)).IsValid);
            Assert.Empty(Problem.Load(file).Warnings);
        });
    }

    private static JsonNode JsonOf(Entry entry) => entry.Kind switch
    {
        EntryKind.Table => new JsonObject(entry.Items.Select(item => KeyValuePair.Create(item.Name, JsonOf(item)))),
        EntryKind.List => new JsonArray([.. entry.Items.Select(JsonOf)]),
        EntryKind.Text => entry.Text,
        EntryKind.Number => entry.Number,
        _ => entry.AsBoolean(),
    };

    private static string TomlOf(JsonNode node) => node switch
    {
        JsonObject table => $"{{ {string.Join(", ", table.Select(TomlOf))} }}",
        JsonArray list => $"[{string.Join(", ", list.Select(TomlOf))}]",
        _ => node.ToJsonString(),
    };

    private static string TomlOf(KeyValuePair<string, JsonNode> member) => $"{member.Key} = {TomlOf(member.Value)}";

    private static JsonNode Whole(string part)
    {
        JsonNode problem = JsonNode.Parse("""
            { "equations": "u_t = -u", "domain": { "x": { "from": 0, "to": 1, "cells": 2 } },
              "initial": { "u": 0 }, "time": { "end": 1 } }
            """);
        foreach ((string key, JsonNode value) in JsonNode.Parse(part).AsObject())
            problem[key] = value.DeepClone();
        return problem;
    }

    private static IEnumerable<object[]> Paths(JsonNode node)
    {
        IEnumerable<object> steps = node switch
        {
            JsonObject table => table.Select(member => member.Key),
            JsonArray list => Enumerable.Range(0, list.Count).Cast<object>(),
            _ => [],
        };
        return steps.SelectMany(step => Paths(At(node, [step])).Prepend([]), (step, rest) => (object[])[step, .. rest]);
    }

    private static JsonNode At(JsonNode root, object[] path) =>
        path.Aggregate(root, (node, step) => step is int index ? node[index] : node[(string)step]);

    /// <summary>Null removes the value.</summary>
    private static JsonNode Set(JsonNode root, object[] path, JsonNode value)
    {
        JsonNode holder = At(root, path[..^1]);
        if (path[^1] is int index && value is null)
            holder.AsArray().RemoveAt(index);
        else if (path[^1] is int place)
            holder[place] = value.DeepClone();
        else if (value is null)
            holder.AsObject().Remove((string)path[^1]);
        else
            holder[(string)path[^1]] = value.DeepClone();
        return root;
    }

    // The formula "3" may be out of range, which a schema can tell only of the number.
    private static bool IsRefusedOnceEvaluated(JsonNode problem) =>
        !Schema.Evaluate(JsonNode.Parse(problem.ToJsonString().Replace("\"3\"", "3"))).IsValid;

    private string FaultIn(JsonNode problem)
    {
        string text = string.Join('\n', problem.AsObject().Select(TomlOf));
        Exception error = Record.Exception(() => Problem.Parse(text, folder: scratch.Folder));
        return error is null ? null : Assert.IsType<ProblemException>(error).Cause;
    }

    private void Compare(JsonNode problem)
    {
        string fault = FaultIn(problem);
        bool isValid = Schema.Evaluate(problem).IsValid;
        if (fault is null && isValid)
            accepted++;
        else if (fault is not null && !isValid)
            refused++;
        else if (fault is null || !(Beyond.Any(fault.Contains) || IsRefusedOnceEvaluated(problem)))
            disagreements.Add($"{fault ?? "Only the reader accepts this."} {TomlOf(problem)}");
    }

    private void AssertAgreement()
    {
        Assert.True(disagreements.Count == 0, string.Join('\n', disagreements.DistinctBy(text => text[..40]).Take(40)));
        Assert.True(accepted > 200 && refused > 40, $"{accepted} were accepted and {refused} refused.");
    }
}
