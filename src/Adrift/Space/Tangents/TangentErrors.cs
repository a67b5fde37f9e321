using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// Measures the tangents' errors with the scheme's own estimate. Steps that suit the solution nearly always suit them, but not if
/// it is at rest, or if a parameter sets going something faster. Their sizes are known only at the end of a run. So a first run
/// only notes their errors, and if those prove too large, a second holds the steps to them.
/// </summary>
internal sealed class TangentErrors : IErrorCompanion
{
    // In tolerances: the error of a step that calls for a second run, and what that run allows.
    private const double MostNoted = 30, MostHeld = 3;

    // A limiter's kinks are jumps in the tangents' equations, where short steps would gain little beside the grid's error.
    private const double SlackOfLimiters = 100;

    // A derivative far below its natural size may be all rounding.
    private const double LeastShareOfNatural = 1e-3;

    // The first run looks at one step in so many, and at any that is this much longer than the last that it looked at.
    private const int StepsPerLook = 8;
    private const double Longer = 1.25;
    private const int ResultsForField = 4;

    private readonly TangentSystem system;
    private readonly CombinationKernel kernel;
    private readonly int fields;

    // For each parameter and field.
    private readonly double[,] peaks, errors;
    private double lastTime, lookedStep;
    private int unseen;
    private bool holdsSteps;

    public TangentErrors(TangentSystem system)
    {
        this.system = system;
        fields = system.Model.Fields.Count;
        kernel = new CombinationKernel(system.Inner.Machine, fields, inputs: 1, arguments: 0, (sums, _) => Outputs(sums));
        peaks = new double[system.ByParameter.Length, fields];
        errors = new double[system.ByParameter.Length, fields];
    }

    /// <summary>Begins a first run, or a second with the sizes that the first has found.</summary>
    public void Begin(bool isSecond)
    {
        holdsSteps = isSecond;
        lastTime = system.Model.Time.Start;
        lookedStep = 0;
        Array.Clear(errors);
        if (!isSecond)
            Array.Clear(peaks);
    }

    /// <summary>Whether the steps of a first run were too long for a tangent.</summary>
    public bool AreTooLarge(Tangent tangent) =>
        Enumerable.Range(0, fields).Any(field => errors[tangent.Index, field] > MostNoted * Unit(tangent, field));

    public double ErrorOf(in Combination error, State next)
    {
        if (!system.IsCarrying || !(IsWorthLooking() || holdsSteps))
            return 0;
        double worst = 0;
        foreach (Tangent tangent in system.ByParameter)
        {
            if (!tangent.IsLost)
                worst = Math.Max(worst, Measure(tangent, error, next));
        }
        return holdsSteps ? worst : 0;
    }

    private bool IsWorthLooking()
    {
        double step = system.Norm.Time - lastTime;
        lastTime = system.Norm.Time;
        if (++unseen < StepsPerLook && step > 0 && step < Longer * lookedStep && Longer * step > lookedStep)
            return false;
        unseen = 0;
        lookedStep = step;
        return true;
    }

    private double Measure(Tangent tangent, in Combination error, State next)
    {
        State result = tangent.Of(next);
        ReadOnlySpan<double> results = kernel.Run(system.Norm.Time, [result], result, [], tangent.Of(error));
        double worst = 0;
        for (int field = 0; field < fields; field++)
        {
            ReadOnlySpan<double> found = results[(ResultsForField * field)..];
            if (!double.IsFinite(found[1] + found[3]))
            {
                tangent.Lose();
                return 0;
            }

            // As in the error norm, it is the geometric mean of the largest and the root-mean-square error.
            double size = Math.Sqrt(found[2] * Math.Sqrt(found[3] / system.Grid.Measures.Unknowns));
            errors[tangent.Index, field] = Math.Max(errors[tangent.Index, field], size);
            peaks[tangent.Index, field] = Math.Max(peaks[tangent.Index, field], found[0]);
            if (size > 0)
                worst = Math.Max(worst, size / (MostHeld * Unit(tangent, field)));
        }
        return worst;
    }

    private double Unit(Tangent tangent, int field)
    {
        double size = Math.Max(peaks[tangent.Index, field], LeastShareOfNatural * tangent.NaturalSize(field));
        return system.Settings.Tolerance * size * (system.Structure.Limited ? SlackOfLimiters : 1);
    }

    private List<KernelOutput> Outputs(Expr[] sums)
    {
        var outputs = new List<KernelOutput>();
        sums = system.Constraints?.WithRates(sums) ?? sums;
        for (int field = 0; field < fields; field++)
        {
            Expr value = Call.Abs(new FieldValue(field));
            Expr error = Call.Abs(system.Inner.Discretizer.Values.Masked(field, sums[field]));
            outputs.Add(new KernelOutput.Largest(value));
            outputs.Add(new KernelOutput.Total(value));
            outputs.Add(new KernelOutput.Largest(error));
            outputs.Add(new KernelOutput.Total(error * error));
        }
        return outputs;
    }
}
