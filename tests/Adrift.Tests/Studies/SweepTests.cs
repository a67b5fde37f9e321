using System.Text.Json;
using Adrift.Formats.NetCdf;
using Adrift.Tests.Cli;
using Adrift.Tests.Mpi;
using Adrift.Tests.Support;

namespace Adrift.Tests.Studies;

public class SweepTests
{
    // The flow is limited at some of these speeds and not at others, and a diffusivity of -1 is refused.
    private static readonly Problem Column = Problem.Parse("""
        equations = "c_t + v*c_x = D*c_xx"
        parameters = { v = 1, D = 0.05 }
        domain.x = { from = 0, to = 1, cells = 40 }
        initial.c = 0
        boundary = { x_min = "c = 1", x_max = "c_x = 0" }
        time.end = 2
        observe.outlet = "at(c, 1)"
        events = [{ name = "half", when = "at(c, 1) > 0.5", stop = true }]
        """);

    private static readonly SweepCases Mixed = SweepCases.Combinations(("v", [1, 9, 2, 7, 0.1]), ("D", [0.05, -1, 0.02, 0.1]));

    [Fact]
    public void Every_combination_has_its_own_answer_also_where_the_grid_varies()
    {
        SweepResult sweep = Study.Sweep(Pellet.Problem, SweepCases.Combinations(("k", [1, 25]), ("R", [0.5, 1, 2])));

        Assert.Equal([[1, 0.5], [1, 1], [1, 2], [25, 0.5], [25, 1], [25, 2]], sweep.Runs.Select(run => run.Values.ToArray()));
        Assert.All(sweep.Runs, run =>
            Assert.Equal(Pellet.Effectiveness(run.Values[1] * Math.Sqrt(run.Values[0])), run.Observed[0].Final, 2e-4));
    }

    [Fact]
    public void Threads_ranks_and_the_order_of_the_runs_change_no_bit()
    {
        string[] alone = Figures(Study.Sweep(Column, Mixed, new() { Threads = 1 }));
        var backward = SweepCases.Rows(Mixed.Names, Enumerable.Range(0, Mixed.Count).Reverse().Select(run => Mixed[run]));

        Assert.Equal(alone, Figures(Study.Sweep(Column, Mixed, new() { Threads = 3 })));
        Assert.Equal(alone, Figures(Study.Sweep(Column, backward, new() { Threads = 1 })).Reverse());
        Assert.Equal(alone,
            ThreadRanks.Run(2, ranks => Figures(Study.Sweep(Column, Mixed, new() { Threads = 1, Ranks = ranks })))[0]);
        Assert.Equal(5, alone.Count(run => run.Contains("ill-posed")));
    }

    [Fact]
    public void Ranks_with_different_values_are_refused()
    {
        Exception[] errors = ThreadRanks.Try(2, ranks =>
            Study.Sweep(Column, SweepCases.Combinations(("v", [1, 2 + ranks.Rank])), new() { Ranks = ranks }));

        Assert.All(errors, error => Assert.Contains("different values", error.Message));
    }

    [Fact]
    public void A_resumed_sweep_keeps_what_was_finished_and_drops_a_run_that_was_cut_short()
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource();
        var options = new StudyOptions { Threads = 1, CheckpointPath = scratch["kept"], Resume = true };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Study.Sweep(Column, Mixed, options with { FinishedRuns = new StopAt(7, stop) }, stop.Token));
        File.WriteAllBytes(scratch["kept"], File.ReadAllBytes(scratch["kept"])[..^5]);

        SweepResult resumed = Study.Sweep(Column, Mixed, options);

        Assert.Equal(6, resumed.Resumed);
        Assert.Equal(Figures(Study.Sweep(Column, Mixed)), Figures(resumed));
        Assert.Equal(Mixed.Count, Study.Sweep(Column, Mixed, options).Resumed);
        Assert.Contains("have changed",
            Assert.Throws<ProblemException>(() => Study.Sweep(Column.With("time.end", 3), Mixed, options)).Cause);
    }

    [Fact]
    public void A_checkpoint_of_the_first_format_opens_and_takes_more_values()
    {
        using var scratch = new Scratch();
        File.Copy(Repository.PathOf("tests/fixtures/sweep-1/pellet.checkpoint"), scratch["kept"]);
        Problem problem = Problem.Load(Repository.PathOf("tests/fixtures/sweep-1/pellet.toml"));

        SweepResult sweep = Study.Sweep(
            problem, SweepCases.Combinations(("k", [1, 4, 9])), new() { CheckpointPath = scratch["kept"], Resume = true });

        Assert.Equal(2, sweep.Resumed);
        Assert.All(sweep.Runs, run => Assert.Equal(Pellet.Effectiveness(Math.Sqrt(run.Values[0])), run.Observed[0].Final, 1e-4));
    }

    [Fact]
    public void Each_run_is_given_the_accuracy_that_is_asked_for()
    {
        SweepResult sweep = Study.Sweep(Pellet.Problem.With("solver.accuracy", 1e-6), SweepCases.Combinations(("k", [1, 2500])));

        Assert.All(sweep.Runs, run =>
            Assert.Equal(1, run.Observed[0].Final / Pellet.Effectiveness(Math.Sqrt(run.Values[0])), 1e-6));
    }

    [Fact]
    public void A_grid_that_is_too_coarse_at_the_end_of_a_range_is_told()
    {
        SweepResult sweep = Study.Sweep(Pellet.Problem.WithCells(20), SweepCases.Combinations(("k", [1, 4, 1e4])));

        Assert.Empty(sweep.Runs[0].Warnings);
        Assert.Contains(sweep.Runs[2].Warnings, warning => warning.Contains("does not resolve"));
    }

    [Fact]
    public void The_command_writes_tables_and_pictures()
    {
        using var scratch = new Scratch();
        string file = scratch.Write("pellet.toml", Pellet.Text);

        JsonElement runs = Tool.Json(0, "sweep", file, "--vary", "k=1:1000:4:log", "--vary", "D=-1,0.1:0.3:3",
            "-o", scratch["a.csv"], "-o", scratch["a.nc"], "-o", scratch["a.svg"]).GetProperty("runs");

        string[] rows = File.ReadAllLines(scratch["a.csv"]);
        Assert.Equal(16, runs.GetArrayLength());
        Assert.StartsWith("k,D,status,time,effectiveness,", rows[0]);
        Assert.StartsWith("1,-1,failed,,,", rows[1]);
        Assert.StartsWith("10,0.2,steady,", rows[7]);
        byte[] last = File.ReadAllBytes(scratch["a.nc"])[^8..];
        Assert.Equal(runs[15].GetProperty("fields").GetProperty("c").GetProperty("total").GetDouble(),
            Header.NumberAt(last, DataType.Double));
        Assert.Contains("4 of the 16 runs failed", File.ReadAllText(scratch["a.svg"]));
    }

    [Fact]
    public void A_table_of_cases_may_have_labels_gaps_and_decimal_commas()
    {
        using var scratch = new Scratch();
        string table = scratch.Write("cases.csv", "Planned runs\nname;k (1/s);D\nslow;0,25;\nfast;9;2,5\n");

        SweepCases cases = SweepCases.Load(table, Pellet.Problem);

        Assert.Equal(["k", "D"], cases.Names);
        Assert.Equal([[0.25, 1], [9, 2.5]], [cases[0].ToArray(), cases[1].ToArray()]);
    }

    [Theory]
    [InlineData("kk=1,2", "no parameter 'kk'")]
    [InlineData("k=1:2:0.1", "count of values")]
    [InlineData("k=0:2:3:log", "not zero")]
    [InlineData("k=1,1", "given twice")]
    [InlineData("time.ends=1,2", "Did you mean 'end'")]
    [InlineData("k", "NAME=")]
    public void Bad_values_are_refused_before_any_file_is_written(string vary, string words)
    {
        using var scratch = new Scratch();

        Assert.Contains(words,
            Tool.Refusal("sweep", scratch.Write("p.toml", Pellet.Text), "--vary", vary, "-o", scratch["a.csv"]));
        Assert.Equal(["p.toml"], scratch.Names);
    }

    [Fact]
    public void The_exit_code_is_1_only_if_every_run_fails()
    {
        using var scratch = new Scratch();

        JsonElement all =
            Tool.Json(1, "sweep", scratch.Write("p.toml", Pellet.Text), "--vary", "D=-1,-2", "-o", scratch["a.csv"]);

        Assert.Contains("ill-posed", all.GetProperty("runs")[1].GetProperty("failure").GetString());
    }

    private static string[] Figures(SweepResult sweep) =>
    [
        .. sweep.Runs.Select(run => $"{string.Join(' ', run.Values)} {run.Status} {run.Time:R} {run.Steps} {run.Failure} "
            + $"{string.Join(' ', run.Observed.SelectMany(series => series.Values.ToArray()))} "
            + string.Join(' ', run.Fields.Select(field => field.Total))),
    ];

    private sealed class StopAt(int runs, CancellationTokenSource stop) : IProgress<int>
    {
        public void Report(int value)
        {
            if (value == runs)
                stop.Cancel();
        }
    }
}
