using System.Text.Json;
using System.Text.RegularExpressions;
using Adrift.Tests.Cli;
using Adrift.Tests.Support;

namespace Adrift.Tests.Cases;

/// <summary>
/// Runs the problem files in tests/cases through the command line. In their comments, "#>" starts another run with more
/// arguments, "#$" starts any command, which is judged by its JSON alone, "#?" is a claim about the result, and "#!" gives the
/// exit codes and the words of a refusal.
/// </summary>
public class CaseTests
{
    private static readonly string Folder = Repository.PathOf("tests/cases");

    public static IEnumerable<object[]> Runs =>
        from file in Directory.GetFiles(Folder, "*.toml", SearchOption.AllDirectories).Order()
        from run in RunsOf(file)
        select new object[] { Path.GetRelativePath(Folder, file), run.Key };

    [Theory]
    [MemberData(nameof(Runs))]
    public void The_case_holds(string name, string arguments)
    {
        using var scratch = new Scratch();
        string file = Path.Combine(Folder, name), result = scratch["result.nc"];
        bool isWhole = arguments.StartsWith('$');
        string[] command = isWhole
            ? [.. Words(arguments[1..]).Select(word =>
                word.Replace("FILE", file).Replace("HERE", Path.GetDirectoryName(file)).Replace("SCRATCH", scratch.Folder))]
            : ["run", file, .. Words(arguments)];
        string[] output = command[0] == "run" ? ["--out", result] : [];
        Outcome outcome = Tool.Run([command[0], .. output, "--json", "--threads", "1", .. command[1..]]);
        foreach (string line in RunsOf(file)[arguments])
        {
            if (line.StartsWith("#!", StringComparison.Ordinal))
            {
                string[] words = Words(line[2..]);
                Assert.Matches($"^({words[0]})$", $"{outcome.ExitCode}");
                Assert.All(words[1..], word => Assert.Matches("(?i)" + word, outcome.Error.Replace(file, "FILE")));
                continue;
            }
            Assert.True(outcome.ExitCode == 0, outcome.Error);
            using ResultFile saved = isWhole ? null : ResultFile.Open(result);
            var claim = new Claim(line[2..], new CaseNames(saved?.Solution, JsonElement.Parse(outcome.Output)).Find);
            Assert.True(claim.Holds(), $"{line}: {string.Join(", ", claim.Compared)}");
        }
    }

    [Theory]
    [InlineData("-2**2 == -4", true)]
    [InlineData("1 < 2*3 - 4/2 < 5", true)]
    [InlineData("1 < 2 and 3 < 2", false)]
    [InlineData("1 < 2 and 3 < 2 or 1 < 4", true)]
    [InlineData("1 < 7 < 5", false)]
    [InlineData("2**-1 >= 6e-1", false)]
    [InlineData("[2*e for e in [1, 2, 3]][-1] == 6", true)]
    [InlineData("[1, 2].shape != [3, 4].shape", false)]
    public void Claims_are_read_as_Python_reads_them(string claim, bool holds) =>
        Assert.Equal(holds, new Claim(claim, null).Holds());

    private static ILookup<string, string> RunsOf(string file)
    {
        string arguments = "";
        return File.ReadLines(file)
            .Select(line => (Arguments: arguments = ArgumentsAfter(line, arguments), Line: line))
            .Where(entry => entry.Line is ['#', '?' or '!', ..])
            .ToLookup(entry => entry.Arguments, entry => entry.Line);
    }

    // A whole command keeps its dollar.
    private static string ArgumentsAfter(string line, string before) => line switch
    {
        ['#', '>', .. var more] => more.Trim(),
        ['#', '$', ..] => line[1..].Trim(),
        _ => before,
    };

    private static string[] Words(string text) =>
        [.. Regex.Matches(text, @"(['""])(?<word>.*?)\1|(?<word>\S+)").Select(match => match.Groups["word"].Value)];
}
