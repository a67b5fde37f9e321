using Adrift.Tests.Support;

namespace Adrift.Tests.Stepping;

/// <summary>PROBLEM.METHOD.checkpoint is from the first release, of a run to t = 0.5. It must stay as it is.</summary>
public class ReleasedCheckpointTests
{
    private static readonly string Folder = Repository.PathOf("tests/fixtures/checkpoints-1");

    public static TheoryData<string> Stored => [.. Directory.GetFiles(Folder, "*.checkpoint").Select(Path.GetFileName).Order()];

    [Theory]
    [MemberData(nameof(Stored))]
    public void Each_method_resumes_from_version_1(string name)
    {
        using var scratch = new Scratch();
        File.Copy(Path.Join(Folder, name), scratch[name]);
        string method = name.Split('.')[1];
        Problem problem = Problem.Load(Path.Join(Folder, name.Split('.')[0] + ".toml")).With("solver.method", method);
        if (method is "richardson" or "dufort-frankel")
            problem = problem.With("solver.step", 0.01);
        var options = new SolveOptions { AllowUnstable = method == "richardson" };

        Solution resumed = Solver.Solve(problem, options with { CheckpointPath = scratch[name], Resume = true });

        Assert.Equal([1], resumed.Times.ToArray());
        Snapshot unbroken = Solver.Solve(problem, options).Final;
        for (int field = 0; field < problem.Fields.Count; field++)
            Assert.InRange(unbroken[field].ToArray().Zip(resumed.Final[field].ToArray(), (a, b) => Math.Abs(a - b)).Max(), 0, 1e-4);
    }
}
