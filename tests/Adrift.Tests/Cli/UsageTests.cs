using System.Text.Json;
using Adrift.Cli;
using Adrift.Cli.Parsing;
using Adrift.Cli.Printing;
using Adrift.Schemes;
using Adrift.Tests.Support;

namespace Adrift.Tests.Cli;

public sealed class UsageTests
{
    [Theory]
    [InlineData("", "No command")]
    [InlineData("rnu a.toml", "Did you mean 'run'?")]
    [InlineData("a.toml", "adrift run a.toml")]
    [InlineData("run", "needs a FILE")]
    [InlineData("run a.toml b.toml", "'b.toml' was not expected")]
    [InlineData("run a.toml --tolerence 1", "Did you mean '--tolerance'?")]
    [InlineData("run a.toml \u2013tolerance 1", "Did you mean '--tolerance'?")]
    [InlineData("run a.toml --out", "--out has no value")]
    [InlineData("run a.toml --out --resume", "--out has no value")]
    [InlineData("run a.toml --resume=yes", "takes no value")]
    [InlineData("run a.toml --threads -1", "--threads: Found '-1'. Expected a whole number from 1")]
    [InlineData("run -- -a.toml", "'-a.toml' does not exist")]
    [InlineData("new frnot", "Did you mean 'front'?")]
    [InlineData("plot missing.nc", "no such file")]
    public void A_misuse_is_explained_in_text_and_in_JSON(string line, string words)
    {
        string[] arguments = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains(words, Tool.Refusal(arguments));
        Assert.Contains(words,
            JsonElement.Parse(Tool.Run(["--json", .. arguments]).Output).GetProperty("error").GetProperty("message").GetString());
    }

    [Fact]
    public void Every_command_has_help_whose_examples_parse_and_is_in_the_manual()
    {
        string manual = File.ReadAllText(Repository.PathOf("docs/command-line.md")), overview = Tool.Run("--help").Output;
        foreach (Command command in Program.Commands)
        {
            string help = Tool.Run(command.Name, "--help").Output;
            Assert.Contains(command.Summary, overview);
            Assert.Contains($"`adrift {command.Name}", manual);
            Assert.All(command.Options,
                option => Assert.True(help.Contains(option.Name) && manual.Contains($"`{option.Name}"), option.Name));
            foreach (string example in command.Examples)
            {
                Assert.Contains(example, help);
                Assert.Null(Record.Exception(() => new Arguments(command, example.Split(" > ")[0].Split(' ').AsSpan(2))));
            }
        }
    }

    [Fact]
    public void The_version_is_three_numbers() => Assert.Matches(@"^\d+\.\d+\.\d+\n$", Tool.Run("--version").Output);

    [Fact]
    public void Methods_lists_the_catalogue()
    {
        JsonElement[] listed = [.. Tool.Json(0, "methods").EnumerateArray()];
        Assert.Equal(Catalogue.Listed.Select(method => method.Name),
            listed.Select(method => method.GetProperty("name").GetString()));
        Assert.Equal(["name", "family", "order", "dimensions", "adaptive", "summary"],
            listed[0].EnumerateObject().Select(member => member.Name));
        string text = Tool.Run("methods").Output;
        Assert.All(Catalogue.Listed, method => Assert.Contains(method.Summary, text));
    }

    [Fact]
    public void Schema_prints_the_schema() =>
        Assert.Equal(File.ReadAllText(Repository.PathOf("schema/problem.schema.json")), Tool.Run("schema").Output);

    [Fact]
    public void New_writes_each_example_that_it_lists_and_never_overwrites()
    {
        using var scratch = new Scratch();
        foreach (JsonElement example in Tool.Json(0, "new").EnumerateArray())
        {
            string file = example.GetProperty("name").GetString() + ".toml";
            Assert.NotEmpty(example.GetProperty("summary").GetString());
            Tool.Json(0, "new", file, "--out", scratch[file]);
            Assert.Equal(File.ReadAllText(Repository.PathOf($"examples/{file}")), File.ReadAllText(scratch[file]));
        }
        Assert.Equal(Directory.GetFiles(Repository.PathOf("examples")).Length, scratch.Names.Length);
        Assert.Contains("already exists", Tool.Refusal("new", "front", "-o", scratch.Write("mine.toml", "mine")));
        Assert.Equal("mine", File.ReadAllText(scratch["mine.toml"]));
    }

    [Fact]
    public void Any_text_and_any_number_make_valid_JSON()
    {
        const string Awkward = "\"\\\n\t\0θ😀";
        JsonElement read = JsonElement.Parse(Json.Object(
            (Awkward, Awkward), ("absent", null),
            ("numbers", Json.List([1e-300, double.NaN, double.NegativeInfinity], number => number))).Text);
        Assert.Equal(Awkward, read.GetProperty(Awkward).GetString());
        Assert.False(read.TryGetProperty("absent", out _));
        Assert.Equal([1e-300, null, null], read.GetProperty("numbers").Deserialize<double?[]>());
    }

    [Fact]
    public void An_unexpected_exception_is_one_line()
    {
        var failure = Failure.Of(new InvalidOperationException("Two\nlines."));
        Assert.Equal(ExitCode.Failed, failure.Code);
        Assert.Matches(@"\AAdrift has a bug: Two lines\. [^\n]*\z", failure.Message);
    }

    [Fact]
    public void The_progress_bar_waits_a_moment_then_shows_the_time_left_and_wipes_itself()
    {
        using var screen = new StringWriter();
        double now = 0.1;
        using (var bar = new ProgressBar(screen, () => now))
        {
            bar.Report(new(0, 0, 1));
            Assert.Equal("", screen.ToString());
            now = 30.1;
            bar.Report(new(2.5, 0.25, 40));
        }
        Assert.Equal(["█████░░░░░░░░░░░░░░░  25%  1 min 30 s left  t = 2.5  40 steps", ""],
            screen.ToString().Split('\r', StringSplitOptions.RemoveEmptyEntries).Select(line => line.TrimEnd()));
    }
}
