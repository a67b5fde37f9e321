using Adrift.Analysis;
using Adrift.Output;
using Adrift.Problems;

namespace Adrift;

/// <summary>How a run's numbers depend on some parameters.</summary>
public sealed class SensitivityStudy
{
    // The equal intervals after which the derivatives are sampled, unless the problem lists its own samples.
    private const int Samples = 200;

    private SensitivityStudy(string title, IReadOnlyList<string> parameters, double[] values, SolveSummary run)
    {
        Title = title;
        Parameters = parameters;
        Values = values;
        Run = run;
    }

    /// <summary>The problem's title.</summary>
    public string Title { get; }

    /// <summary>The parameters' names.</summary>
    public IReadOnlyList<string> Parameters { get; }

    /// <summary>Their values.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>The run that was differentiated.</summary>
    public SolveSummary Run { get; }

    /// <summary>The times of the series: the problem's samples, or 201 even ones, as far as the run came.</summary>
    public IReadOnlyList<double> Times { get; private init; } = [];

    /// <summary>The scalars and the observed numbers, as in <see cref="SolveSummary.Observed"/>.</summary>
    public IReadOnlyList<NumberSensitivity> Numbers { get; private init; } = [];

    /// <summary>For each of the run's events, the derivative of its time with respect to each parameter.</summary>
    public IReadOnlyList<IReadOnlyList<double>> EventTimes { get; private init; } = [];

    /// <summary>How the derivatives with respect to each parameter were found.</summary>
    public IReadOnlyList<DerivativeMethod> Methods { get; private init; } = [];

    /// <summary>The solves that it took.</summary>
    public int Solves { get; private init; }

    /// <summary>Reasons to doubt the run or its derivatives, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    internal string TimeUnit { get; private init; } = "";

    /// <summary>The derivative of a number's final value.</summary>
    /// <exception cref="ArgumentException">There is no such number, or no such parameter.</exception>
    public double this[string number, string parameter]
    {
        get
        {
            NumberSensitivity found = Numbers.FirstOrDefault(each => each.Name == number)
                ?? throw new ArgumentException($"There is no number '{number}'.", nameof(number));
            int index = Parameters.ToList().IndexOf(parameter);
            if (index < 0)
                throw new ArgumentException($"'{parameter}' was not varied.", nameof(parameter));
            return found.Final[index];
        }
    }

    /// <summary>Writes the series as CSV: the time, and then each number and its derivatives, as in <c>dc/dk</c>.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void SaveCsv(string path)
    {
        string[] heading =
            ["time", .. Numbers.SelectMany(number => Parameters.Select(name => $"d{number.Name}/d{name}").Prepend(number.Name))];
        IEnumerable<double> Row(int sample) => Numbers
            .SelectMany(number => number.Series.Prepend(number.Values).Select(series => series[sample])).Prepend(Times[sample]);
        CsvTable.Write(path, heading, Times.Select((_, sample) => Row(sample).Select(CsvTable.Cell)));
    }

    internal static SensitivityStudy Of(Problem problem, string[] names, StudyOptions options, CancellationToken cancellation)
    {
        double[] values = ParameterValues.Stated(problem, names);
        ParameterValues.RequireNumbers(problem);
        using var solver = new ResponseSolver(Sampled(problem), names, options, cancellation);
        options.Progress?.Report(ParameterValues.Describe(names, values));
        TapedRun run = solver.Solve(values);
        Response response = solver.ResponseOf(run);
        Response[] slopes = solver.Derivatives(run, Array.ConvertAll(names, _ => new ParameterRange()));
        int reached = solver.Times.Count(time => run.Summary.Status != SolveStatus.Stopped || time <= run.Summary.Time);
        TimeModel clock = problem.Model.Time;
        SolveSummary summary = clock.RunsBackward ? TimeMirror.AtZero.Of(run.Summary) : run.Summary;
        return new SensitivityStudy(problem.Title, names, values, summary)
        {
            Times = [.. solver.Times.Take(reached).Select(clock.Shown)],
            TimeUnit = problem.Model.Units.GetValueOrDefault(ResultNames.Time, ""),
            Numbers =
            [
                .. run.Summary.Observed.Select((series, number) => new NumberSensitivity(
                    series.Name, response.Samples[number][..reached], [.. slopes.Select(slope => slope.Finals[number])],
                    [.. slopes.Select(slope => slope.Samples[number][..reached])])),
            ],
            EventTimes =
                [.. summary.Events.Select((_, fired) => Array.ConvertAll(slopes, slope => clock.Shown(slope.EventTimes[fired])))],
            Methods = [.. names.Select((_, parameter) => MethodOf(run, parameter))],
            Solves = solver.Solves,
            Warnings = [.. run.Summary.Warnings, .. solver.Warnings],
        };
    }

    private static DerivativeMethod MethodOf(TapedRun run, int parameter) =>
        run.Slopes.ElementAtOrDefault(parameter) is null ? DerivativeMethod.Differences : DerivativeMethod.Forward;

    private static Problem Sampled(Problem problem) =>
        problem.Model.Time is { Samples: null, End: not null, IsStationary: false }
            ? problem.With("time.samples", Samples)
            : problem;
}

/// <summary>A way to find derivatives with respect to a parameter.</summary>
public enum DerivativeMethod
{
    /// <summary>Forward sensitivities: the equations are differentiated symbolically, and solved along with the run.</summary>
    Forward,

    /// <summary>Differences of several runs that take the same steps.</summary>
    Differences,
}

/// <summary>The derivatives of one number, in the order of <see cref="SensitivityStudy.Parameters"/>.</summary>
public sealed class NumberSensitivity
{
    internal NumberSensitivity(string name, double[] values, double[] final, double[][] series)
    {
        Name = name;
        Values = values;
        Final = final;
        Series = series;
    }

    /// <summary>The number's name.</summary>
    public string Name { get; }

    /// <summary>The number itself at <see cref="SensitivityStudy.Times"/>.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>The derivatives of its final value. Where an event stops the run, they count the move of that stop.</summary>
    public IReadOnlyList<double> Final { get; }

    /// <summary>Each derivative at <see cref="SensitivityStudy.Times"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Series { get; }
}
