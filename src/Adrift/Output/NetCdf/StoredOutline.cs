using Adrift.Formats;
using Adrift.Formats.NetCdf;
using Header = Adrift.Formats.NetCdf.Header;

namespace Adrift.Output.NetCdf;

/// <summary>
/// What a result holds of a domain with a shape: the nodes' weights, the points of the edges, and each field's range and total
/// at each time. The values on the edge count in those, and are not saved.
/// </summary>
internal static class StoredOutline
{
    /// <summary>It marks each of these variables, and says which it is.</summary>
    public const string RoleKey = "shape_role";

    /// <summary>On a field: the variables of its least value, its greatest and its total, one a line.</summary>
    public const string StatisticsKey = Extension.MarkKey;

    private const string WeightRole = "weight", PointsRole = "outline_", StatisticRole = "statistic";
    private const string NodesKey = "nodes", VolumeKey = "volume", ShapesKey = "shapes", AreasKey = "edge_areas", EndsKey = "box";

    public static bool Marks(Property[] attributes) => Header.Find(attributes, RoleKey) is not null;

    /// <summary>The weights, and then the points along each axis. The dimensions are the time, the axes and the points.</summary>
    public static IEnumerable<Variable> FixedVariables(Outline outline, StoredNames names)
    {
        IReadOnlyList<GridAxis> axes = outline.Box.Axes;
        yield return new(names.Weight, [.. Enumerable.Range(1, axes.Count).Reverse()],
        [
            new(RoleKey, WeightRole),
            new(NodesKey, (double)outline.Box.NodeCount),
            new(VolumeKey, outline.Volume),
            new(ShapesKey, string.Join('\n', outline.Edges.Select(edge => edge.Name))),
            new(AreasKey, outline.Edges.Select(edge => edge.Area).ToArray()),
        ]);
        for (int axis = 0; axis < axes.Count; axis++)
        {
            double[] ends = [outline.Ends[axis].From, outline.Ends[axis].To];
            yield return new(names.OutlinePoints[axis], [1 + axes.Count],
                [new(RoleKey, PointsRole + axes[axis].Name), new(EndsKey, ends)]);
        }
    }

    public static IEnumerable<Variable> RecordVariables(StoredNames names) =>
        names.Statistics.Select(name => new Variable(name, [0], [new(RoleKey, StatisticRole)]));

    public static void WriteFixed(OutputFile file, Header layout, Outline outline)
    {
        Coordinates grid = outline.Box;
        file.Position = Find(layout, WeightRole)!.Begin;
        var weights = new double[grid.Count(0)];
        for (int row = 0; row < grid.Count(1) * grid.Count(2); row++)
        {
            outline.WeighRow(row % grid.Count(1), row / grid.Count(1), weights);
            file.WriteBigEndian(weights);
        }
        for (int axis = 0; axis < grid.Axes.Count; axis++)
        {
            file.Position = Find(layout, PointsRole + grid.Axes[axis].Name)!.Begin;
            file.WriteBigEndian(outline.Points(axis));
        }
    }

    /// <summary>Null if there is none, or if another program has dropped a part of it or an axis.</summary>
    /// <param name="file">The file.</param>
    /// <param name="header">Its header.</param>
    /// <param name="box">Its grid.</param>
    /// <param name="dimensions">Those of a field after the time.</param>
    public static Outline? Read(InputFile file, Header header, Coordinates box, int[] dimensions)
    {
        if (Find(header, WeightRole) is not { } weight || !weight.Shape.SequenceEqual(dimensions))
            return null;
        Variable[] columns = [.. box.Axes.Select(axis => Find(header, PointsRole + axis.Name)).OfType<Variable>()];
        int stored = header.Variables.Count(variable => RoleOf(variable).StartsWith(PointsRole, StringComparison.Ordinal));
        if (columns.Length != box.Axes.Count || stored != columns.Length || !Array.TrueForAll(columns, IsColumn))
            return null;

        var points = new double[columns.Length][];
        for (int axis = 0; axis < points.Length; axis++)
        {
            points[axis] = new double[header.Dimensions[columns[axis].Shape[0]].Length];
            new VariableReader(file, columns[axis]).Read(0, 0, points[axis]);
        }
        bool isWhole = Header.Number(weight.Attributes, NodesKey) == box.NodeCount;
        var inside = new bool[checked((int)box.NodeCount)];
        Dictionary<long, double> shares = ReadWeights(new VariableReader(file, weight), box, inside);
        return new Outline(box, inside, () => points, () => isWhole ? shares : [])
        {
            IsWhole = isWhole,
            Ends = Array.ConvertAll(columns, column => EndsOf(column)!.Value),
            Volume = Header.Number(weight.Attributes, VolumeKey) ?? double.NaN,
            Edges = [.. Header.Lines(weight.Attributes, ShapesKey).Zip(Header.Numbers(weight.Attributes, AreasKey))],
        };

        bool IsColumn(Variable column) => column.Shape is [var only] && only == columns[0].Shape[0]
            && header.Dimensions[only].Length is > 0 and < int.MaxValue / 2 && EndsOf(column) is not null;
    }

    /// <summary>The variables of a field's least value, greatest value and total; null unless all are there.</summary>
    public static Variable[]? StatisticsOf(Header header, Variable field, Variable time)
    {
        Variable[] found = [.. Header.Lines(field.Attributes, StatisticsKey)
            .Select(name => Array.Find(header.Variables, variable => variable.Name == name)).OfType<Variable>()
            .Where(variable => RoleOf(variable) == StatisticRole && variable.Shape.SequenceEqual(time.Shape))];
        return found.Length == 3 ? found : null;
    }

    private static Dictionary<long, double> ReadWeights(VariableReader reader, Coordinates box, bool[] inside)
    {
        double[][] volumes = box.NodeVolumes();
        var shares = new Dictionary<long, double>();
        var weights = new double[box.Count(0)];
        for (int row = 0; row < box.Count(1) * box.Count(2); row++)
        {
            int first = row * weights.Length;
            reader.Read(0, first, weights);
            for (int x = 0; x < weights.Length; x++)
            {
                inside[first + x] = weights[x] > 0;
                double whole = volumes[0][x] * volumes[1][row % box.Count(1)] * volumes[2][row / box.Count(1)];
                if (weights[x] > 0 && weights[x] != whole)
                    shares[first + x] = weights[x] / whole;
            }
        }
        return shares;
    }

    private static (double, double)? EndsOf(Variable column) =>
        Header.Numbers(column.Attributes, EndsKey) is [var from, var to] && double.IsFinite(to - from) && to > from
            ? (from, to)
            : null;

    private static string RoleOf(Variable variable) =>
        variable.Type == DataType.Char ? "" : Header.Text(variable.Attributes, RoleKey);

    private static Variable? Find(Header header, string role) =>
        Array.Find(header.Variables, variable => RoleOf(variable) == role);
}
