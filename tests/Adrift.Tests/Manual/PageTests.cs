using System.Text.RegularExpressions;
using Adrift.Cli;
using Adrift.Cli.Parsing;
using Adrift.Formats;
using Adrift.Tests.Cli;
using Adrift.Tests.Support;

namespace Adrift.Tests.Manual;

/// <summary>Tries the manual's commands, problem files and Python, page by page and in order.</summary>
[Collection(ReadersFolder.Name)]
public sealed class PageTests : IDisposable
{
    // These give the commands of measurements, which take minutes at their stated sizes.
    private static readonly string[] Measurements = ["docs/verification.md", "docs/performance.md"];

    private readonly ReadersFolder folder = new();

    public static TheoryData<string> Pages => [.. Sample.Pages];

    public static TheoryData<string> PagesWithPython =>
        [.. Sample.Pages.Where(page => Sample.On(page).Any(sample => sample.Language == "python"))];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Pages))]
    public void Its_samples_work_and_its_links_lead_somewhere(string page)
    {
        foreach (Sample sample in Sample.On(page))
        {
            if (Regex.Match(sample.Lead, "Save this as `(.+)`") is { Success: true } saved)
                File.WriteAllText(saved.Groups[1].Value, sample.Text);
            else if (sample.Language == "toml")
                Solve(sample.Text);
            else if (sample.Language is "sh" or "console")
                RunCommands(sample, onlyParses: Measurements.Contains(page));
        }
        foreach (Match link in Regex.Matches(File.ReadAllText(Repository.PathOf(page)), @"\]\(([\w./-]*)(?:#([^)\s]+))?\)"))
        {
            string own = Repository.PathOf(page);
            string target = link.Groups[1].Length == 0 ? own : Path.Join(Path.GetDirectoryName(own), link.Groups[1].Value);
            Assert.True(Path.Exists(target), $"{link.Value} leads nowhere.");
            if (link.Groups[2].Success)
                Assert.True(Anchors(target).Contains(link.Groups[2].Value), $"{link.Value} has no heading.");
        }
    }

    [InstalledTheory("sh", "python:xarray", "python:netCDF4")]
    [MemberData(nameof(PagesWithPython))]
    public void Its_Python_runs(string page)
    {
        File.CreateSymbolicLink("adrift", Tool.Executable);
        foreach (Sample sample in Sample.On(page).Where(sample => sample.Language == "python"))
        {
            Outcome outcome = Programs.Run(
                "sh", ["-c", "PATH=$PWD:$PATH exec \"$0\" -c \"$1\"", Programs.PythonWith("xarray"), sample.Text]);
            Assert.True(outcome.ExitCode == 0, outcome.Error);
        }
    }

    [Fact]
    public void The_gallery_has_every_example_with_its_own_command()
    {
        string gallery = File.ReadAllText(Repository.PathOf("docs/gallery.md"));
        foreach (string file in Directory.GetFiles(".", "*.toml").Select(Path.GetFileName))
        {
            File.Delete(file);
            Assert.Contains($"`{Tool.Json(0, "new", file).GetProperty("command").GetString()}`", gallery);
        }
    }

    private static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
        .Select(line => Regex.Replace(line.TrimStart('#').Trim().ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    // A part of a file can only be read.
    private static void Solve(string text)
    {
        Entry root = TomlReader.Read(new Document("sample", text));
        if (root["equations"] is not null && (root["domain"] ?? root["scalars"]) is not null)
            Assert.True(Solver.Solve(Problem.Parse(text)).Summary.Steps > 0);
    }

    private static void RunCommands(Sample sample, bool onlyParses)
    {
        foreach (Match line in Regex.Matches(sample.Text, @"^(?:\$ )?adrift ([^#|>\n]*)", RegexOptions.Multiline))
        {
            string[] words = [.. Regex.Matches(line.Groups[1].Value, "\"[^\"]*\"|\\S+").Select(word => word.Value.Trim('"'))];
            _ = new Arguments(Program.Commands.Single(command => command.Name == words[0]), words.AsSpan(1));
            if (words is ["new", string name, ..])
                File.Delete(name + ".toml");
            if (onlyParses)
                continue;

            // The studies refine this plane many times over.
            Outcome outcome = Tool.Run(words.Contains("front.toml") ? [.. words, "--cells", "12"] : words);
            Assert.True(outcome.ExitCode == 0, $"{line.Value}: {outcome.Error}");
            Assert.True(sample.Language != "console" || outcome.Error == "", $"{line.Value}: {outcome.Error}");
        }
    }
}
