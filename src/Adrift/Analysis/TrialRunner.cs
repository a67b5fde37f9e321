using Adrift.Problems;

namespace Adrift.Analysis;

/// <summary>Solves the variants of a problem that a study needs, and keeps their ends.</summary>
/// <param name="options">Threads and progress.</param>
/// <param name="cancellation">Stops a run between steps.</param>
/// <param name="coarsest">If given, each run's course is kept too, on this model's grid.</param>
internal sealed class TrialRunner(StudyOptions options, CancellationToken cancellation, Model? coarsest = null)
{
    // The equal intervals after which the runs' numbers are compared.
    private const int Samples = 200;

    public StudyOptions Options => options;

    /// <summary>A runner that also keeps the course of each run, for variants of a model on its grid or finer ones.</summary>
    public TrialRunner Following(Model model) => new(options, cancellation, model);

    /// <param name="model">The variant.</param>
    /// <param name="onStep">Told of each step.</param>
    /// <param name="stops">Times to step to, which are known to make stable steps.</param>
    public Trial Run(Model model, Action<StepRecord>? onStep = null, IEnumerable<double>? stops = null)
    {
        options.Progress?.Report(Variants.Describe(model, withStep: stops is null));
        var watch = new StepWatch(onStep);
        TrialCourse? course = coarsest is null ? null : new(model, coarsest);
        using var simulation = new Simulation(course is null ? model : Sampled(model), new SolveOptions
        {
            Threads = options.Threads,
            AllowUnstable = options.AllowUnstable || stops is not null,
            KeepOutputs = false,
            Observers = [watch],
        });
        bool hasExact = model.Fields.Any(field => field.Exact is not null);
        watch.OnSaved = state => course?.Add(state, Measured);
        foreach (double stop in stops ?? [])
            simulation.AdvanceTo(stop, cancellation);
        simulation.AdvanceTo(double.PositiveInfinity, cancellation);
        course?.End(simulation.State, Measured);
        return new Trial(model, simulation.Summary, simulation.State.ToSnapshot(), watch.Largest) { Course = course };

        IReadOnlyList<FieldStatistics> Measured() => hasExact ? simulation.Summary.Fields : [];
    }

    /// <summary>The same for a run that the user did not ask for by name, so that a failure has to say which it was.</summary>
    public Trial RunVariant(Model model, string role, IEnumerable<double>? stops = null)
    {
        string which = $"This was {role} ({Variants.Describe(model, withStep: stops is null)}).";
        try
        {
            return Run(model, null, stops);
        }
        catch (SolveException error)
        {
            string cause = $"{error.Cause} {which}";
            throw new SolveException(model.Time.Shown(error.Time), error.Field, error.Place, cause, error.Remedy)
            {
                IsStationary = error.IsStationary,
            };
        }
        catch (ProblemException error)
        {
            throw new ProblemException(error.Location, $"{error.Cause} {which}", error.Remedy);
        }
    }

    // Samples at set times are the same in every run, and change no step.
    private static Model Sampled(Model model)
    {
        if (model.Time is not { Samples: null, End: { } end, Start: var start })
            return model;
        IEnumerable<double> times = Enumerable.Range(0, Samples + 1).Select(i => double.Lerp(start, end, (double)i / Samples));
        return model with { Time = model.Time with { Samples = [.. times.Distinct()] } };
    }

    private sealed class StepWatch(Action<StepRecord>? onStep) : ISolveObserver
    {
        public double Largest { get; private set; }

        /// <summary>It is set once the run has saved its start.</summary>
        public Action<StateView>? OnSaved { get; set; }

        public void OnOutput(StateView state, IReadOnlyList<FieldStatistics> fields) => OnSaved?.Invoke(state);

        public void OnStep(in StepRecord record)
        {
            Largest = Math.Max(Largest, record.Size);
            onStep?.Invoke(record);
        }
    }
}
