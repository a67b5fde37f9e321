using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Solving.Accuracy;

/// <summary>Ends a search short of its accuracy. Its message is the cause, as sentences.</summary>
internal sealed class SearchEndedException(string cause) : Exception(cause);

/// <summary>What the stages of a search share: its trials, their comparison, and the best result so far.</summary>
internal sealed class Search(Problem problem, SolveOptions options, CancellationToken cancellation) : IDisposable
{
    public const double LoosestTolerance = 1e-4;

    // In evaluations of a value's rate: a trial that takes a fraction of a second, and what no machine does within a minute.
    private const double CheapWork = 3e7, HopelessWork = 1e12;

    // Near an edge the error depends on how each cell is cut, so a finer grid may do little better than the one before it.
    private const double MarginOnShapes = 1.5;

    // A longer time limit asks for more patience. It is the limit that counts here, and not the clock.
    private readonly double patience = Math.Max(1, options.TimeLimit / TimeSpan.FromMinutes(1));
    private Attempt? last;

    public Model Model => problem.Model;

    public double Accuracy { get; } = problem.Model.Solver.Accuracy!.Value;

    public DataSurvey Data { get; } = new(problem.Model);

    public TrialSolver Trials { get; } = new(problem, options, cancellation);

    /// <summary>The order that the problem names; null if it leaves that open.</summary>
    public int? NamedOrder => Model.PlaceOf("solver.space_order") is null ? null
        : Model.Solver.IsSpectral ? Plan.Spectral : Model.Solver.SpaceOrder;

    /// <summary>Whether the result is a steady state alone, in which the errors of the steps on the way leave no trace.</summary>
    public bool IsEndAlone { get; } = problem.Model.Time.IsStationary
        || (problem.Model is { Time: { End: null, Outputs.Count: 0 }, Events.Count: 0 }
            && new Reported(problem.Model).Numbers.Count == 0);

    /// <summary>The tolerance that most problems need for the accuracy.</summary>
    public double UsualTolerance => IsEndAlone ? LoosestTolerance : Math.Min(Accuracy / 10, LoosestTolerance);

    public bool IsOutOfTime => Trials.Elapsed > options.TimeLimit;

    /// <summary>The last plan that was tried, which stands in for the best if no trial finishes.</summary>
    public Plan? LastPlan { get; private set; }

    public Attempt? Best { get; private set; }

    /// <summary>The error of the best result; infinite if that is not known.</summary>
    public double Estimate { get; private set; } = double.PositiveInfinity;

    /// <summary>The difference behind the estimate, which says where the error is largest.</summary>
    public Gap? Worst { get; private set; }

    /// <summary>The quantities that the last comparison left out, since they are zero but for their errors.</summary>
    public List<Gap> Vanishing { get; } = [];

    /// <summary>The error that steps of some tolerance leave in a result, at the least.</summary>
    public double NoiseOf(Plan plan) => IsEndAlone ? 0 : plan.Tolerance;

    /// <summary>A tolerance whose noise is well below a level of detail.</summary>
    public double ToleranceFor(double level) => IsEndAlone ? UsualTolerance : Math.Min(UsualTolerance, level / 30);

    /// <summary>Solves by a plan. The first that finishes is the best result until another is kept.</summary>
    /// <exception cref="SearchEndedException">There is a result, and no time or memory for this one.</exception>
    public Attempt Solve(Plan plan, double mostTail = double.PositiveInfinity)
    {
        if (last != Best)
            last?.Recording?.Dispose();
        if (Best is not null && plan.Nodes > Plan.MostCells)
            throw new SearchEndedException($"A grid of {plan.Grid} would be needed next, which is too large.");
        if (Best is not null && !Trials.HasTimeFor(plan, last ?? Best))
            throw OutOfTime(plan);
        LastPlan = plan;
        try
        {
            last = Trials.Solve(plan, isTimed: Best is not null, mostTail);
        }
        catch (TimeoutException)
        {
            throw OutOfTime(plan);
        }
        catch (ProblemException refusal) when (Best is not null && IsForMemory(refusal))
        {
            throw new SearchEndedException($"The next solve, on {plan.Grid}, does not fit in memory. {refusal.Cause}");
        }
        if (Best is null && last.Course is not null)
            Best = last;
        return last;
    }

    public static bool IsForMemory(ProblemException refusal) => refusal.Cause.Contains("of memory", StringComparison.Ordinal);

    /// <summary>Makes an attempt the result, unless a later one is kept.</summary>
    public void Keep(Attempt attempt, double estimate, Gap? worst)
    {
        if (Best != attempt)
            Best?.Recording?.Dispose();
        Best = attempt;
        Estimate = estimate;
        Worst = worst;
    }

    /// <summary>Keeps the better of two attempts where no convergence is known, with a guess at its error.</summary>
    public void KeepBetter(Attempt rough, Attempt better)
    {
        Gap worst = Compare(rough, better).MaxBy(gap => gap.Share)!;
        Keep(better, Math.Max(worst.Share, better.Detail?.Largest ?? better.Tails?.Largest ?? 0), worst);
    }

    /// <summary>The differences between two attempts, in an order that is the same for any two.</summary>
    public Gap[] Compare(Attempt rough, Attempt better)
    {
        Gap[] gaps = CourseComparison.Of(rough.Course!, better.Course!);
        int fields = Model.HasDomain ? Model.FieldCount() : 0;
        int scalars = Model.Fields.Count(unknown => unknown is { Kind: UnknownKind.Scalar, IsHidden: false });
        int firstNumber = better.Course!.Ranges.Count;
        bool IsUnknown(int i) => i < fields || (i >= firstNumber && i < firstNumber + scalars);
        Gap[] unknowns = [.. gaps.Where((_, i) => IsUnknown(i))];

        // A quantity such as a budget's defect is nothing but error, and has no digits to get right.
        Vanishing.Clear();
        for (int i = 0; i < gaps.Length; i++)
        {
            if (IsUnknown(i) || gaps[i].Kind == GapKind.Events || gaps[i].Share <= Math.Max(0.05, Accuracy)
                || gaps[i].Share < 1e3 * unknowns.Max(gap => gap.Share)
                || gaps[i].Scale > Accuracy * unknowns.Max(gap => gap.Scale))
            {
                continue;
            }
            Vanishing.Add(gaps[i]);
            gaps[i] = gaps[i] with { Difference = 0 };
        }
        return gaps;
    }

    /// <summary>The same for two grids, followed by what the finer one misses of the extremes that the problem reads.</summary>
    public Gap[] CompareGrids(Attempt coarse, Attempt fine) =>
        [.. Compare(coarse, fine).Select(WithMargin), .. Data.Peaks.Select(peak => peak.Of(fine.Course!))];

    /// <summary>Whether an attempt cost so little that another like it is worth a try in any case.</summary>
    public bool IsCheap(Attempt attempt, double times = 1) => attempt.Work < times * CheapWork * patience;

    /// <summary>Whether an error that goes on falling with the work as it did between two attempts is out of reach.</summary>
    public bool IsHopeless(Attempt earlier, double earlierError, Attempt later, double error, double target)
    {
        double slope = Math.Log(earlierError / error) / Math.Log(Math.Max(1.5, later.Work / earlier.Work));
        return error > target && (!(slope > 0) || later.Work * Math.Pow(error / target, 1 / slope) > HopelessWork * patience);
    }

    public void Dispose()
    {
        last?.Recording?.Dispose();
        Best?.Recording?.Dispose();
    }

    private Gap WithMargin(Gap gap) =>
        Model.Shapes.Count > 0 && gap.Kind == GapKind.Field ? gap with { Difference = MarginOnShapes * gap.Difference } : gap;

    private SearchEndedException OutOfTime(Plan plan) => new(
        $"The time limit of {Wording.Number(options.TimeLimit.TotalSeconds)} s leaves no room for the next solve"
        + $"{(plan.Axes.Length > 0 ? $", on {plan.Grid}" : "")}. Raise --time-limit, or ask for less.");
}
