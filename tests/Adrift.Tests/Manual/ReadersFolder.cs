using System.Text.RegularExpressions;
using Adrift.Tests.Support;

namespace Adrift.Tests.Manual;

/// <summary>A fenced block of a page, with the text that leads up to it.</summary>
internal sealed record Sample(string Language, string Text, string Lead)
{
    public static IEnumerable<string> Pages => Directory.GetFiles(Repository.PathOf("docs"), "*.md")
        .Select(page => $"docs/{Path.GetFileName(page)}").Order(StringComparer.Ordinal).Prepend("README.md");

    public static Sample[] On(string page) =>
    [
        .. Regex.Matches(File.ReadAllText(Repository.PathOf(page)), @"([^\n]*)\n+```(\w+)\n(.*?)```", RegexOptions.Singleline)
            .Select(block => new Sample(block.Groups[2].Value, block.Groups[3].Value, block.Groups[1].Value)),
    ];
}

/// <summary>
/// The current folder of someone who tries the manual, with every example in it. A process has only one, so the tests that
/// use it run after all others.
/// </summary>
[CollectionDefinition(Name, DisableParallelization = true)]
public class ReadersFolder : IDisposable
{
    public const string Name = "In a reader's folder";

    private readonly Scratch scratch = new();
    private readonly string before = Environment.CurrentDirectory;

    public ReadersFolder()
    {
        foreach (string file in Directory.GetFiles(Repository.PathOf("examples")))
            File.Copy(file, scratch[Path.GetFileName(file)]);
        Environment.CurrentDirectory = scratch.Folder;
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = before;
        scratch.Dispose();
        GC.SuppressFinalize(this);
    }
}
