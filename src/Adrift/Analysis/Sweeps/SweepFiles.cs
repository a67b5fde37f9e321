using Adrift.Expressions.Syntax;
using Adrift.Formats.NetCdf;
using Adrift.Output;
using Adrift.Output.NetCdf;

namespace Adrift.Analysis;

/// <summary>A sweep's table as a file.</summary>
internal static class SweepFiles
{
    private const int Version = 1;

    public static void WriteCsv(SweepResult sweep, string path) => CsvTable.Write(
        path,
        [.. sweep.Cases.Names, "status", .. sweep.Columns.Select(column => column.Name), "message"],
        sweep.Runs.Select((run, index) => (string[])
        [
            .. run.Values.Select(CsvTable.Cell), ResultHeader.Statuses[(int)run.Status],
            .. sweep.Columns.Select(column => CsvTable.Cell(column.Values[index])), CsvTable.Cell(MessageOf(run)),
        ]));

    public static void WriteNetCdf(SweepResult sweep, string path)
    {
        SweepCases cases = sweep.Cases;
        Dimension[] dimensions = cases.Axes is { } axes
            ? [.. cases.Names.Zip(axes, (name, values) => new Dimension(Legal(name), values.Count))]
            : [new("run", cases.Count)];
        int[] shape = [.. Enumerable.Range(0, dimensions.Length)];
        List<(Variable Variable, double[] Values)> variables = [];
        foreach ((int index, string name) in cases.Names.Index())
        {
            double[] values = [.. cases.Axes?[index] ?? sweep.Runs.Select(run => run.Values[index])];
            variables.Add((new Variable(Legal(name), cases.Axes is null ? shape : [index], []), values));
        }
        Property[] flags =
        [
            new("flag_values", ResultHeader.Statuses.Select((_, code) => (double)code).ToArray()),
            new("flag_meanings", string.Join(' ', ResultHeader.Statuses)),
        ];
        variables.Add((new Variable("status", shape, flags), [.. sweep.Runs.Select(run => (double)run.Status)]));
        foreach (SweepColumn column in sweep.Columns)
        {
            string name = Legal(column.Name);
            while (variables.Exists(earlier => earlier.Variable.Name == name))
                name += "_";
            Property[] unit = column.Unit == "" ? [] : [new("units", column.Unit)];
            variables.Add((new Variable(name, shape, [new("long_name", column.Name), .. unit]), column.Values));
        }

        var header = new Header(Variant.Cdf2, 0, dimensions, Attributes(sweep), [.. variables.Select(each => each.Variable)]);
        using var draft = new DraftFile(path);
        draft.Output.Write(HeaderEncoder.Encode(header.WithDataAt(HeaderEncoder.Encode(header).Length)));
        variables.ForEach(each => draft.Output.WriteBigEndian(each.Values));
        draft.Publish();
    }

    private static string MessageOf(SweepRun run) => run.Failure ?? string.Join(' ', run.Warnings);

    private static Property[] Attributes(SweepResult sweep) =>
    [
        new("adrift_sweep_format", Version), new(ResultHeader.TitleKey, sweep.Title),
        new(ResultHeader.ProblemKey, sweep.Problem.Text),
        new(ResultHeader.OverridesKey, string.Join('\n', sweep.Problem.Changes.Select(change => $"{change.Key}={change.Value}"))),
        new("messages", string.Join('\n', sweep.Runs.Where(run => MessageOf(run) != "")
            .Select(run => $"{ParameterValues.Describe(sweep.Cases.Names, run.Values)}: {MessageOf(run)}"))),
    ];

    // An event is named by any text, such as its condition.
    private static string Legal(string name) =>
        string.Concat(Nfc.Of(name).Select(c => char.IsAsciiLetterOrDigit(c) || c == '.' || c > '\u009f' ? c : '_'));
}
