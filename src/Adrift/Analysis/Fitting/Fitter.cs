using Adrift.Expressions.Syntax;
using Adrift.Messages;

namespace Adrift.Analysis;

/// <summary>Carries out a fit: checks what is asked, searches, and judges what it has found.</summary>
internal sealed class Fitter
{
    private readonly Problem problem;
    private readonly FreeParameter[] free;
    private readonly string[] names;
    private readonly double[] guess;
    private readonly DataSet data;
    private readonly StudyOptions options;
    private readonly CancellationToken cancellation;
    private int solves, iterations;

    public Fitter(
        Problem problem, Measurements measurements, FreeParameter[] free, StudyOptions options, CancellationToken cancellation)
    {
        this.problem = problem;
        this.free = free;
        this.options = options;
        this.cancellation = cancellation;
        names = Array.ConvertAll(free, parameter => parameter.Name);
        guess = ParameterValues.Stated(problem, names);
        data = new DataSet(problem, measurements);
        for (int i = 0; i < free.Length; i++)
            Check(free[i], guess[i]);
        if (data.All.Length < free.Length)
        {
            throw new ProblemException(null, $"There are {free.Length} parameters, and only {data.All.Length} measured values.",
                "Fit fewer, or give more data.");
        }
    }

    public FitResult Run()
    {
        FitResult result = Search(problem);

        // An accuracy's grid was chosen for the first guess, and the fitted values may need another.
        return problem.Model.Solver.Accuracy is null ? result : Search(result.Problem);
    }

    private void Check(FreeParameter parameter, double value)
    {
        (string name, double lower, double upper) = parameter;
        string bounds = $"{Wording.Number(lower)} and {Wording.Number(upper)}";
        if (!(lower < upper))
            throw new ProblemException(null, $"The bounds of {name}, {bounds}, leave it no room.", "Give the lower one first.");
        if (value < lower || value > upper)
        {
            throw new ProblemException(null, $"The first guess, {name} = {Wording.Number(value)}, is not between {bounds}.",
                $"Widen the bounds, or start from another value with --set {name}=VALUE.");
        }
        if (data.Parameters.Any(set => Glyphs.Canonical(set) == Glyphs.Canonical(name)))
        {
            throw new ProblemException(null, $"{name} is to be fitted, but a column of the data sets it.",
                "Rename that column, or fit another parameter.");
        }
    }

    private FitResult Search(Problem start)
    {
        using var predictor =
            new Predictor(start, data.Parameters, [.. data.All.Select(datum => datum.Gauge)], names, options, cancellation);
        var search = new LevenbergMarquardt(predictor, data.All, [.. free.Select((each, i) => new FitVariable(each, guess[i]))]);
        FitPoint best = search.Minimize(ParameterValues.Stated(start, names), point => options.Progress?.Report(
            $"{ParameterValues.Describe(names, point.Values)}: sum of squares {Wording.Number(point.SumOfSquares)}"));
        solves += predictor.Solves;
        iterations += search.Iterations;

        var uncertainty = new Uncertainty(data.All, best, search.Jacobian);
        FittedParameter[] fitted = [.. free.Select((parameter, i) => uncertainty.Describe(i, parameter, guess[i]))];
        var doubts = new FitDoubts(data.All, best, uncertainty, fitted);
        string[] shortfall = search.Shortfall is { } cause
            ? [$"The fit has not converged. {cause} Start from other values, give bounds, or tighten the tolerance."]
            : [];
        return new FitResult(ParameterValues.Apply(problem, names, best.Values), data, best.Prediction.Values)
        {
            Parameters = fitted,
            Converged = search.Shortfall is null,
            SumOfSquares = best.SumOfSquares,
            DegreesOfFreedom = uncertainty.DegreesOfFreedom,
            Correlation = uncertainty.Correlation(),
            Iterations = iterations,
            Solves = solves,
            Options = options with { Progress = null },
            Warnings =
            [
                .. shortfall, .. data.Warnings, .. doubts.OfParameters(), .. doubts.OfResiduals(),
                .. doubts.OfDiscretization(predictor), .. predictor.WarningsOf(best.Prediction),
            ],
        };
    }
}
