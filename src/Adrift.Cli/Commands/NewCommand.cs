using Adrift.Output;

namespace Adrift.Cli.Commands;

internal sealed class NewCommand() : Command("new", "[EXAMPLE]", "List the examples, or write one out to start from")
{
    private const string Folder = "examples/", Extension = ".toml";

    private static readonly Option Out = Option.Out("The file to write (default: EXAMPLE.toml here)");

    public override Option[] Options => [Out];

    public override string[] Examples => ["adrift new", "adrift new front", "adrift new front --out mine.toml"];

    private static string[] Names =>
    [
        .. Embedded.Names.Where(name => name.StartsWith(Folder, StringComparison.Ordinal) && Path.GetExtension(name) == Extension)
            .Select(name => name[Folder.Length..^Extension.Length]).Order(StringComparer.Ordinal),
    ];

    public override ExitCode Run(Arguments arguments, Terminal terminal)
    {
        if (arguments.Operand == "")
        {
            if (arguments.Has(Out))
                throw new ProblemException(null, "--out is given, but no example.", "Name one: `adrift new` lists them.");
            return List(terminal);
        }
        string name = arguments.Operand.Replace(Extension, "", StringComparison.Ordinal);
        if (!Names.Contains(name))
            throw new ProblemException(null, $"There is no example {Spelling.Quote(name)}.", Spelling.Suggest(name, Names));
        string path = arguments.Text(Out) ?? name + Extension;
        string[] files = Write(name, path);
        string next = CommandFor(name, path);
        return terminal.Print($"{RunReport.Wrote(files)}Solve it with: {next}\n",
            Json.Object(("name", name), ("files", Json.List(files)), ("command", next)));
    }

    private static ExitCode List(Terminal terminal) => terminal.Print(
        TextTable.Indented(Names.Select(name => new[] { name, SummaryOf(name) })) + "\nWrite one out with: adrift new NAME\n",
        Json.List(Names, name => Json.Object(("name", name), ("summary", SummaryOf(name)))));

    private static string TextOf(string name) => Embedded.Text(Folder + name + Extension);

    // "#:" starts a directive to an editor, not a comment to a reader.
    private static string SummaryOf(string name) =>
        TextOf(name).Split('\n').FirstOrDefault(line => line is ['#', ' ', ..])?[1..].Trim() ?? "";

    /// <summary>The data that an example reads: the files whose names start as its own does, up to a dot.</summary>
    private static string[] DataOf(string name) =>
    [
        .. Embedded.Names.Where(file => file.StartsWith($"{Folder}{name}.", StringComparison.Ordinal))
            .Where(file => Path.GetExtension(file) != Extension).Select(file => file[Folder.Length..]),
    ];

    private static string Beside(string path, string file) => Path.Join(Path.GetDirectoryName(path), file);

    // An example whose figure needs options has its own command, in a comment.
    private static string CommandFor(string name, string path)
    {
        string problem = name + Extension;
        string own = Array.Find(TextOf(name).Split('\n'), line => line.StartsWith("# adrift ", StringComparison.Ordinal))
            ?? $"# adrift run {problem} --out {name}.png";
        return string.Join(' ', own[2..].Trim().Split(' ').Select(word =>
        {
            if (word == problem)
                return Quoted(path);
            if (DataOf(name).Contains(word))
                return Quoted(Beside(path, word));
            return word == name + ".png" ? Quoted(Path.GetFileNameWithoutExtension(path) + ".png") : word;
        }));

        static string Quoted(string word) => word.Contains(' ') ? $"\"{word}\"" : word;
    }

    // Data that an earlier copy of the example has left may be shared.
    private static string[] Write(string name, string path)
    {
        List<(string Path, byte[] Content)> files = [(path, Embedded.Bytes(Folder + name + Extension))];
        files.AddRange(DataOf(name).Select(file => (Path: Beside(path, file), Content: Embedded.Bytes(Folder + file)))
            .Where(data => !File.Exists(data.Path) || !File.ReadAllBytes(data.Path).SequenceEqual(data.Content)));
        if (files.Select(file => file.Path).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new ProblemException(null, $"{taken} already exists, and is left as it is.",
                taken == path ? "Name another file with --out." : "Name a file in another folder with --out.");
        }
        foreach ((string target, byte[] content) in files)
        {
            using var claim = new OutputClaim(target);
            using FileStream file = File.Open(target, FileMode.CreateNew);
            file.Write(content);
        }
        return [.. files.Select(file => file.Path)];
    }
}
