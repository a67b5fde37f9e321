using System.Text.Json;

namespace Adrift.Tests.Cases;

/// <summary>What a claim may name: a result's fields, numbers, coordinates and times, the summary, and functions.</summary>
internal sealed class CaseNames(Solution solution, JsonElement summary)
{
    private IReadOnlyList<GridAxis> Axes => solution.Coordinates.Axes;

    public object Find(string name) => (solution is null ? null : Saved(name)) ?? name switch
    {
        "pi" => new[] { Math.PI },
        "summary" => FromJson(summary),
        "len" => new Func<object[], object>(arguments => new double[] { ((Array)arguments[0]).Length }),
        _ => new Func<object[], object>(arguments => Apply(name, [.. arguments.Select(Claim.Flat)])),
    };

    private object Saved(string name)
    {
        if (solution.FieldNames.Contains(name))
            return solution.Snapshots.Select(snapshot => (object)snapshot[name].ToArray()).ToArray();
        if (solution.Observed.Any(series => series.Name == name))
            return solution.Snapshots.Select(snapshot => snapshot.Number(name)).ToArray();
        if (Axes.ToList().FindIndex(axis => axis.Name == name) is >= 0 and var along)
            return OverGrid(along, Axes[along].Nodes.ToArray());
        return name == "t" ? solution.Times.ToArray() : null;
    }

    private static object FromJson(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Number => new[] { value.GetDouble() },
        JsonValueKind.True or JsonValueKind.False => new[] { value.GetBoolean() ? 1.0 : 0 },
        JsonValueKind.Array => value.EnumerateArray().Select(FromJson).ToArray(),
        JsonValueKind.String => value.GetString(),
        _ => new Func<object[], object>(key => FromJson(value.GetProperty((string)key[0]))),
    };

    private double[] Apply(string function, double[][] of) => function switch
    {
        "abs" => Array.ConvertAll(of[0], Math.Abs),
        "exp" => Array.ConvertAll(of[0], Math.Exp),
        "tanh" => Array.ConvertAll(of[0], Math.Tanh),
        "arctanh" => Array.ConvertAll(of[0], Math.Atanh),
        "log" => Array.ConvertAll(of[0], value => Math.Log(value)),
        "hypot" => Claim.Map(of[0], of[1], double.Hypot),
        "isnan" => Array.ConvertAll(of[0], value => double.IsNaN(value) ? 1.0 : 0),
        "nanmax" => [of[0].Where(value => !double.IsNaN(value)).Max()],
        "log2" => Array.ConvertAll(of[0], Math.Log2),
        "array" => of[0],
        "cumsum" => [.. of[0].Select((_, i) => of[0][..(i + 1)].Sum())],
        "sqrt" => Array.ConvertAll(of[0], Math.Sqrt),
        "sin" => Array.ConvertAll(of[0], Math.Sin),
        "cos" => Array.ConvertAll(of[0], Math.Cos),
        "cosh" => Array.ConvertAll(of[0], Math.Cosh),
        "clip" => Claim.Map(Claim.Map(of[0], of[1], Math.Max), of[2], Math.Min),
        "where" => [.. of[0].Select((test, i) => of[test != 0 ? 1 : 2] is var chosen ? chosen[i % chosen.Length] : 0)],
        "diff" => Claim.Map(of[0][1..], of[0][..^1], (a, b) => a - b),
        "linspace" => [.. Enumerable.Range(0, (int)of[2][0]).Select(i => of[0][0] + (of[1][0] - of[0][0]) * i / (of[2][0] - 1))],
        "isclose" => Claim.Map(of[0], of[1], (a, b) => Math.Abs(a - b) <= of[2][0] * Math.Abs(b) ? 1 : 0),
        "gap" => [Claim.Map(of[0], of[1], (a, b) => Math.Abs(a - b)).Aggregate(Math.Max)],
        "total" => [Total(of[0])],
        "average" => [Total(of[0]) / Total([1])],
        "digits" => [-Math.Log10(Total(Claim.Map(of[0], of[1], (a, b) => (a - b) * (a - b)))) / 2],
        "maximum" => Claim.Map(of[0], of[1], Math.Max),
        "at" => At(of[0], of[1..]),
        _ => throw new FormatException($"A claim uses {function}, which the tests do not know."),
    };

    // Linear along one axis after another, in the axes' order.
    private double[] At(double[] values, double[][] place)
    {
        for (int along = 0; along < Axes.Count; along++)
        {
            double[] nodes = Axes[along].Nodes.ToArray();
            double at = place[along][0];
            values =
                [.. values.Chunk(nodes.Length).Select(line => MathNet.Numerics.Interpolate.Linear(nodes, line).Interpolate(at))];
        }
        return values;
    }

    // The volumes are worked out here from the nodes, apart from the solver's own.
    private double Total(double[] values)
    {
        for (int along = 0; along < Axes.Count; along++)
        {
            double[] nodes = Axes[along].Nodes.ToArray(),
                faces = [nodes[0], .. nodes.Zip(nodes.Skip(1), (a, b) => (a + b) / 2), nodes[^1]];
            int power = 1 + (along == 0 ? (int)solution.Coordinates.Geometry : 0);
            double[] volumes =
                [.. nodes.Select((_, i) => Axes[along].Periodic
                    ? nodes[1] - nodes[0]
                    : (Math.Pow(faces[i + 1], power) - Math.Pow(faces[i], power)) / power)];
            values = Claim.Map(values, OverGrid(along, volumes), (a, b) => a * b);
        }
        return values.Sum();
    }

    private double[] OverGrid(int along, double[] profile)
    {
        int stride = Axes.Take(along).Aggregate(1, (product, axis) => product * axis.Count);
        int nodes = (int)solution.Coordinates.NodeCount;
        return [.. Enumerable.Range(0, nodes).Select(node => profile[node / stride % profile.Length])];
    }
}
