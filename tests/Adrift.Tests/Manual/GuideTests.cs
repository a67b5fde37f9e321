using Adrift.Tests.Stepping;
using Adrift.Tests.Support;

namespace Adrift.Tests.Manual;

// Within Adrift's own namespaces the name would mean the library's folder.
using Parallel = System.Threading.Tasks.Parallel;

/// <summary>Runs the C# samples of the guide and the README, which must stand here word for word.</summary>
public class GuideTests
{
    private readonly string path = Repository.PathOf("tests/cases/core/heat.toml");

    [Fact]
    public void A_problem_is_built_and_solved()
    {
        Problem problem = new ProblemBuilder("u_t = D*u_xx")
            .Parameter("D", 0.1)
            .Axis("x", from: 0, to: 1, cells: 200)
            .Initial("u", "sin(pi*x)")
            .Boundary("all", "u = 0")
            .Until(end: 1)
            .Build();
        Solution solution = Solver.Solve(problem);
        double middle = solution.Final.At("u", 0.5);
        Assert.Equal(Peak(0.1, 1), middle, 1e-4);
    }

    [Fact]
    public void Data_comes_from_arrays_and_delegates()
    {
        double[] measured = [0, 1, 4, 1, 0];
        Problem problem = new ProblemBuilder("u_t = (k*u_x)_x + feed(t)")
            .Axis("x", from: 0, to: 1, cells: 4)
            .Parameter("k", x => 1 + x * x)
            .Function("feed", t => 2 * t)
            .Initial("u", measured)
            .Boundary("all", "flux(u) = 0")
            .Until(end: 1)
            .Build();
        Assert.Equal(2.5, Solver.Solve(problem).Total(), 1e-4);
    }

    [Fact]
    public void A_parameter_is_swept()
    {
        Problem problem = Problem.Load(path);
        double[] diffusivities = [0.05, 0.1, 0.2];
        double[] peaks = new double[diffusivities.Length];
        Parallel.For(0, peaks.Length, i =>
            peaks[i] = Solver.Solve(problem.With("D", diffusivities[i]), new() { Threads = 1 }).Summary.Fields[0].Max);
        Assert.All(diffusivities.Zip(peaks), pair => Assert.Equal(Peak(pair.First, 1), pair.Second, 1e-4));
    }

    [Fact]
    public void A_result_is_read()
    {
        Solution solution = Solver.Solve(Problem.Load(path));
        ReadOnlySpan<double> x = solution.Coordinates.Axes[0].Nodes;
        ReadOnlySpan<double> u = solution.Snapshots[3]["u"];
        double time = solution.Times[3];
        FieldStatistics last = solution.Summary.Fields[0];
        Assert.Equal(Peak(0.1, time) * Math.Sin(Math.PI * x[50]), u[50], 1e-4);
        Assert.Equal(Peak(0.1, 1), last.Max, 1e-4);
    }

    [Fact]
    public void A_simulation_is_stepped_by_hand()
    {
        Problem problem = Problem.Load(path);
        using var simulation = new Simulation(problem);
        simulation.AdvanceTo(0.25);
        while (simulation.Status == SolveStatus.Running && simulation.State.At("u", 0.5) > 0.5)
            simulation.Step();
        Snapshot halved = simulation.State.ToSnapshot();
        Assert.InRange(halved.Time, Math.Log(2) / (0.1 * Math.PI * Math.PI), 0.81);
    }

    [Fact]
    public void An_observer_reads_each_output()
    {
        Problem problem = Problem.Load(path);
        var probe = new Probe();
        Solver.Solve(problem, new SolveOptions { Observers = [probe], KeepOutputs = false });
        Assert.Equal(Peak(0.1, 1), probe.Readings[10], 1e-4);
    }

    [Fact]
    public void A_run_is_resumed_if_it_has_a_checkpoint()
    {
        using var scratch = new Scratch();
        (Problem problem, string checkpoint) = (Problem.Load(path), scratch["heat.checkpoint"]);
        using (var earlier = new Simulation(problem, new() { CheckpointPath = checkpoint }))
            earlier.AdvanceTo(0.55);
        using var deadline = new CancellationTokenSource(TimeSpan.FromHours(8));
        var options = new SolveOptions { CheckpointPath = checkpoint, Resume = File.Exists(checkpoint) };
        Solution solution = Solver.Solve(problem, options, deadline.Token);
        Assert.Equal(5, solution.Snapshots.Count);
    }

    [Fact]
    public void A_failure_is_caught()
    {
        using var log = new StringWriter();
        Problem problem = Rod.Case("refused/blow-up");
        Solution solution;
        try
        {
            solution = Solver.Solve(problem);
        }
        catch (SolveException failure)
        {
            log.WriteLine($"{failure.Field} at {failure.Place}: {failure.Cause}");
            solution = failure.Partial;
        }
        Assert.StartsWith("u at x = ", log.ToString());
        Assert.InRange(solution.Final.Time, 0.4, 0.5);
    }

    private static double Peak(double diffusivity, double time) => Math.Exp(-diffusivity * Math.PI * Math.PI * time);

    private sealed class Probe : ISolveObserver
    {
        public List<double> Readings { get; } = [];

        public void OnOutput(StateView state, IReadOnlyList<FieldStatistics> fields) => Readings.Add(state.At("u", 0.5));
    }
}
