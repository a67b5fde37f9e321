using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>
/// A formula's means, where they stand in for its point values. Its arguments are the indices along the axes on which the formula
/// varies, and then the point value, which it hands on wherever it has no mean.
/// </summary>
internal sealed class MeanTable : ExternalFunction
{
    private readonly Expr formula;
    private readonly Grid grid;
    private readonly Support support;
    private readonly Func<IReadOnlyList<NarrowPart>> narrowParts;
    private readonly int[] axes;
    private readonly Parameter[] parameters;
    private readonly Lock gate = new();
    private volatile Entries entries;

    public MeanTable(Expr formula, Grid grid, Support support, Func<IReadOnlyList<NarrowPart>> narrowParts)
    {
        this.formula = formula;
        this.grid = grid;
        this.support = support;
        this.narrowParts = narrowParts;
        axes = [.. Enumerable.Range(0, grid.Dimensions).Where(axis => formula.Has(Expr.OnAxis(axis)))];
        parameters = [.. formula.Find<Parameter>()];
        Contents = KeyOf(formula, support);
        entries = Compute();
        if (entries.Gap is { } gap)
            throw gap;
    }

    public override string Name => "mean";

    public override Fingerprint Contents { get; }

    public bool IsEmpty => Present.Means is not { IsEmpty: false };

    /// <summary>Whether the formula has too much detail to be averaged, and keeps its point values.</summary>
    public bool GaveUp => Present.Means is null;

    /// <summary>The formula, with its means in place of its point values.</summary>
    public Expr Value => IsEmpty && parameters.Length == 0
        ? formula
        : new ExternalCall(this, [.. axes.Select(axis => new NodeIndex(axis)), formula]);

    // A prepared problem changes its parameters between solves. The first thread to notice takes the means again.
    private Entries Present
    {
        get
        {
            if (IsStale(entries))
            {
                lock (gate)
                    entries = IsStale(entries) ? Compute() : entries;
            }
            return entries;
        }
    }

    public static Fingerprint KeyOf(Expr formula, Support support) => formula.Id.With(support.Axis).With((long)support.Cover);

    /// <summary>The means of the same formula with something else in a parameter's place.</summary>
    public MeanTable With(Expr parameter, Expr value) => new(formula.Replace(parameter, value), grid, support, narrowParts);

    public override double Evaluate(ReadOnlySpan<double> arguments)
    {
        Offset index = default;
        for (int i = 0; i < axes.Length; i++)
        {
            // A face's index lies halfway between its nodes', and padding may hold anything.
            if (support.Along(axes[i]) is not (Cover.LowWall or Cover.HighWall))
                index = index.Moved(axes[i], (int)arguments[i]);
        }
        double pointValue = arguments[^1];
        return Present.Means?.Of(MeanSurvey.KeyOf(grid, index), pointValue) ?? pointValue;
    }

    public override ExternalFunction? Partial(int argument) => null;

    public override string? ExplainMissing(ReadOnlySpan<double> arguments) =>
        Present.Gap is { } gap ? $"{gap.Cause} {gap.Remedy}" : null;

    private bool IsStale(Entries known)
    {
        for (int i = 0; i < parameters.Length; i++)
        {
            if (!parameters[i].Value.Equals(known.Parameters[i]))
                return true;
        }
        return false;
    }

    private Entries Compute()
    {
        var survey = new MeanSurvey(formula, narrowParts(), grid, support);
        return new(Array.ConvertAll(parameters, parameter => parameter.Value), survey.Means(), survey.Gap);
    }

    private sealed record Entries(double[] Parameters, SupportMeans? Means, ProblemException? Gap);
}
