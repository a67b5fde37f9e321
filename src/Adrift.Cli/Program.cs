using Adrift.Cli.Commands;
using Adrift.Cli.Studies;

namespace Adrift.Cli;

/// <summary>The adrift command.</summary>
internal static class Program
{
    /// <summary>In the order of the help.</summary>
    public static Command[] Commands =>
    [
        new RunCommand(),
        new CheckCommand(),
        new SweepCommand(),
        new SensitivityCommand(),
        new FitCommand(),
        new ConvergeCommand(),
        new CompareCommand(),
        new StabilityCommand(),
        new PlotCommand(),
        new MethodsCommand(),
        new NewCommand(),
        new SchemaCommand(),
    ];

    /// <summary>Carries out a command line. Whatever goes wrong ends as a message and an exit code.</summary>
    public static ExitCode Run(string[] words, Terminal terminal)
    {
        terminal.WantsJson = Array.IndexOf(words, Option.Json.Name) >= 0;
        try
        {
            return Dispatch(words, terminal);
        }
        catch (Exception error)
        {
            terminal.Ranks.Fail(error);
            return Failure.Of(error).Report(terminal);
        }
    }

    private static int Main(string[] words)
    {
        if (words is ["run", ..] && HasSpareCore(words) && !Cluster.MayBeLaunched)
            Solving.WarmUp.Start();
        using var terminal = Terminal.OfProcess();
        return (int)(Cluster.MayBeLaunched ? Cluster.Run(words, terminal) : Run(words, terminal));
    }

    // The words are not parsed yet, since the warm-up is meant to overlap the parsing too.
    private static bool HasSpareCore(string[] words)
    {
        for (int i = 1; i < words.Length; i++)
        {
            if (words[i] == "--threads=1" || (words[i - 1] == "--threads" && words[i] == "1"))
                return false;
        }
        return Environment.ProcessorCount > 1;
    }

    private static ExitCode Dispatch(string[] words, Terminal terminal)
    {
        int first = 0;
        while (first < words.Length && words[first] == Option.Json.Name)
            first++;
        switch (words.AsSpan(first))
        {
            case []:
                terminal.Error.Write(Help.Overview(Commands) + "\n");
                throw new ProblemException(null, "No command was given.", "Start with `adrift new` or `adrift run FILE`.");
            case ["--version", ..]:
                return terminal.Print(Help.Version + "\n", Json.Object(("version", Help.Version)));
            case ["help", string name, ..] when !name.StartsWith('-'):
                return Help.Print(terminal, Help.Of(Find(name)));
            case ["help" or "--help" or "-h", ..]:
                return Help.Print(terminal, Help.Overview(Commands));
            default:
                Command command = Find(words[first]);
                return Array.Exists(words, word => word is "--help" or "-h")
                    ? Help.Print(terminal, Help.Of(command))
                    : command.Run(new Arguments(command, words.AsSpan(first + 1)) { Warn = terminal.Warn }, terminal);
        }
    }

    private static Command Find(string name) => Array.Find(Commands, command => command.Name == name) ?? throw Unknown(name);

    private static ProblemException Unknown(string name) => new(null, $"There is no command {Spelling.Quote(name)}.",
        name.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
            ? $"To solve that file, use `adrift run {name}`."
            : Spelling.Suggest(name, Array.ConvertAll(Commands, command => command.Name)));
}
