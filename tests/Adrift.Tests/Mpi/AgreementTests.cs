using Adrift.Problems;
using Adrift.Tests.Problems;

namespace Adrift.Tests.Mpi;

public class AgreementTests
{
    private static readonly Problem Plain = Problem.Parse(Stated.Text("u_t = D*laplace(u)",
        "parameters.D = 1\nboundary.all = 'u = 0'", Stated.Square));

    public static TheoryData<string, string, string> Changes => new()
    {
        { "D", "2", "the equations or their parameters" },
        { "reactions", "{ equation = 'u -> 0', rate = 1 }", "the equations or their parameters and solver.nonnegative" },
        { "domain.x.cells", "12", "[domain]" },
        { "domain.shape.part", "x < 0.5", "domain.shape and [boundary]" },
        { "initial.u", "x", "[initial]" },
        { "exact.u", "0", "[exact]" },
        { "boundary.all", "u_n = 0", "[boundary]" },
        { "events", "{ at = 0.5, set = { u = 1 } }", "[[events]]" },
        { "interfaces", "{ at = 'x = 0.5' }", "[domain] and [[interfaces]]" },
        { "time.start", "0.5", "time.start and time.outputs" },
        { "time.end", "2", "time.end and time.outputs" },
        { "time.outputs", "3", null },
        { "time.samples", "7", null },
        { "solver.accuracy", "1e-3", null },
        { "solver.method", "rk", null },
        { "solver.tolerance", "1e-3", null },
        { "solver.absolute_tolerance", "1e-3", null },
        { "solver.step", "0.1", null },
        { "solver.steps", "10", null },
        { "solver.first_step", "0.1", null },
        { "solver.max_step", "0.1", null },
        { "solver.control", "doubling", null },
        { "solver.advection", "koren", null },
        { "solver.boundary_correction", "false", null },
        { "solver.nonnegative", "true", null },
        { "solver.theta", "0", null },
        { "solver.stabilization", "0", null },
        { "solver.linear_solver", "krylov", null },
        { "solver.space_order", "spectral", null },
        { "solver.substeps.reaction", "rk", "solver.substeps" },
    };

    [Theory]
    [MemberData(nameof(Changes))]
    public void AKeyThatDiffersIsNamedOnAllRanks(string key, string value, string named) =>
        AssertRefused(named ?? key, Plain.With(key, value), new SolveOptions());

    [Fact]
    public void AnOptionThatDiffersIsNamedOnAllRanks()
    {
        AssertRefused("--allow-unstable", Plain, new SolveOptions { AllowUnstable = true });
        AssertRefused("--resume and whether a checkpoint is kept", Plain,
            new SolveOptions { CheckpointPath = "unread", Resume = true });
    }

    [Fact]
    public void EveryKeyOfTheSolverAndTheTimeIsTried()
    {
        string[] tried = [.. Changes.Select(row => string.Join('.', ((string)row[0]).Split('.').Take(2)))];
        Assert.Empty(Keys.Solver.Select(key => "solver." + key).Concat(Keys.Time.Select(key => "time." + key)).Except(tried));
    }

    [Fact]
    public void TitlesAndThreadsMayDiffer() => Assert.All(
        ThreadRanks.Run(2, ranks =>
            Solver.Solve(Plain.With("title", $"Rank {ranks.Rank}"), new() { Ranks = ranks, Threads = 1 + ranks.Rank })
                .Summary.Status),
        status => Assert.Equal(SolveStatus.Finished, status));

    private static void AssertRefused(string named, Problem other, SolveOptions options) => Assert.All(
        ThreadRanks.Try(3, ranks =>
            Solver.Solve(ranks.Rank == 1 ? other : Plain, (ranks.Rank == 1 ? options : new()) with { Ranks = ranks })),
        error => Assert.EndsWith($"ranks 0 and 1 differ in {named}.", Assert.IsType<ProblemException>(error).Cause));
}
