using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Analysis;

/// <summary>The problem's value for each gauge at some parameters, with the run of each experiment.</summary>
internal sealed record Prediction(double[] Values, TapedRun[] Runs);

/// <summary>Solves every experiment of some gauges, and differentiates what they read.</summary>
internal sealed class Predictor : IDisposable
{
    private readonly Gauge[] gauges;
    private readonly string[] free;
    private readonly StudyOptions options;
    private readonly CancellationToken cancellation;
    private readonly List<(Experiment Experiment, int[] Gauges, ResponseSolver Solver)> parts = [];

    /// <param name="problem">The problem.</param>
    /// <param name="setParameters">The names of the gauges' settings.</param>
    /// <param name="gauges">What to predict.</param>
    /// <param name="free">The parameters that will vary.</param>
    /// <param name="options">Threads.</param>
    /// <param name="cancellation">Stops a solve between steps.</param>
    public Predictor(Problem problem, string[] setParameters, Gauge[] gauges, string[] free, StudyOptions options,
        CancellationToken cancellation)
    {
        this.gauges = gauges;
        this.free = free;
        this.options = options;
        this.cancellation = cancellation;
        foreach (IGrouping<string, int> same in Enumerable.Range(0, gauges.Length)
            .GroupBy(index => string.Join(',', gauges[index].Setting.Select(ParameterValues.Exact))))
        {
            var experiment = new Experiment(problem, setParameters, [.. same.Select(index => gauges[index])]);
            parts.Add((experiment, [.. same], new ResponseSolver(experiment.Problem, free, options, cancellation)));
        }
    }

    public int Solves => parts.Sum(part => part.Solver.Solves);

    /// <summary>The loosest tolerance of the solves, which is about their noise.</summary>
    public double Tolerance => parts.Max(part => part.Solver.Problem.Model.Solver.Tolerance);

    /// <exception cref="ProblemException">The problem is refused with these values, or has no number for a gauge.</exception>
    /// <exception cref="SolveException">A solve has failed.</exception>
    public Prediction At(double[] values)
    {
        TapedRun[] runs = [.. parts.Select(part => part.Solver.Solve(values))];
        double[] predicted = Gathered(parts.Select((part, i) => part.Solver.ResponseOf(runs[i])));
        if (Array.FindIndex(predicted, value => !double.IsFinite(value)) is int lacking and >= 0)
        {
            string when = double.IsNaN(gauges[lacking].Time) ? "the end" : $"t = {Wording.Number(gauges[lacking].Time)}";
            throw new ProblemException(null,
                $"{gauges[lacking].Quantity} has no finite value at {when}, with {ParameterValues.Describe(free, values)}.",
                "Remove that measurement, or change the formula or the first guess.");
        }
        return new Prediction(predicted, runs);
    }

    /// <summary>For each parameter, the derivative of each gauge's value.</summary>
    public double[][] Derivatives(Prediction at, IReadOnlyList<ParameterRange> ranges)
    {
        Response[][] slopes = [.. parts.Select((part, i) => part.Solver.Derivatives(at.Runs[i], ranges))];
        return [.. ranges.Select((_, parameter) => Gathered(slopes.Select(own => own[parameter])))];
    }

    public IEnumerable<string> WarningsOf(Prediction at) =>
        parts.SelectMany((part, i) => part.Experiment.WarningsOf(at.Runs[i].Summary).Concat(part.Solver.Warnings)).Distinct();

    /// <summary>The probable error of each value, from a solve with half the spacing and much smaller errors in time.</summary>
    /// <exception cref="ProblemException">That solve is refused.</exception>
    /// <exception cref="SolveException">It has failed.</exception>
    public double[] ErrorsOf(Prediction at)
    {
        const double Tightening = 0.1;
        double[] finer = Gathered(parts.Select(part =>
        {
            Model model = ParameterValues.Apply(part.Solver.Problem, free, at.Runs[0].Values).Model;
            model = (model.HasDomain ? model.Refined(2) : model).WithTolerance(Tightening * model.Solver.Tolerance);
            var solving = new SolveOptions { Threads = options.Threads, KeepOutputs = false };
            return Response.Of(Solver.SolveModel(model, solving, cancellation).Summary, part.Solver.Times);
        }));

        // At second order the finer grid keeps a quarter of the error.
        return [.. at.Values.Zip(finer, (own, better) => (own - better) * 4 / 3)];
    }

    public void Dispose() => parts.ForEach(part => part.Solver.Dispose());

    private double[] Gathered(IEnumerable<Response> responses)
    {
        var all = new double[gauges.Length];
        foreach (((Experiment experiment, int[] places, _), Response response) in parts.Zip(responses))
        {
            foreach ((int place, double value) in places.Zip(experiment.Read(response)))
                all[place] = value;
        }
        return all;
    }
}
