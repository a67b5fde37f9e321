using Adrift.Grids;

namespace Adrift.Systems;

/// <summary>Questions about a root of F, which decide whether a march would end there.</summary>
/// <param name="system">The problem.</param>
/// <param name="corrections">Of its equations without their rates.</param>
/// <param name="map">Adds constants only where no value is given.</param>
internal sealed class RootInspection(SemiDiscreteSystem system, Corrections corrections, UnknownMap map)
{
    private const double Accuracy = 1e-6;

    // A nudge, as a share of a field's size, and the share of it that may be left after one correction.
    private const double Nudge = 1e-6, LeftOfNudge = 0.1;

    // The states that are looked at between two, and the share of F's largest value that may have the wrong sign.
    private const int Samples = 32;
    private const double WrongSign = 1e-9;
    private readonly int unknowns = system.Model.Fields.Count;
    private readonly double[] factors = new double[system.Model.Fields.Count], addends = new double[system.Model.Fields.Count];

    /// <summary>
    /// Whether one field's F points toward the root, at every node and all along the straight way there. With a maximum
    /// principle those states are barriers, so the field must follow them to the root.
    /// </summary>
    public bool IsSweptTo(double t, State start, State root)
    {
        system.Set(corrections.First, root - start);
        FieldSummary way = system.Summarize(corrections.First)[0];
        bool rises = way.Max > -way.Min;
        if (!KeepsSign(way, rises))
            return false;
        for (int sample = 0; sample < Samples; sample++)
        {
            corrections.Try(t, start + (double)sample / Samples * corrections.First);
            if (!double.IsFinite(corrections.Evaluate(corrections.Second, t, corrections.Trial))
                || !KeepsSign(system.Summarize(corrections.Second)[0], rises))
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>
    /// Takes the Jacobian at a root, and returns whether Newton's method comes back to it after a nudge. If not, it is one of a
    /// family, as where a total is conserved, and only the path can tell which.
    /// </summary>
    public bool IsIsolated(double t, State root)
    {
        Array.Clear(addends);
        if (!corrections.Solver.Factor(t, root, shifts: addends))
            return false;
        double[] nudges = [.. system.Summarize(root).ToArray().Select(field => Nudge * field.Magnitude)];
        for (int unknown = 0; unknown < unknowns; unknown++)
            addends[unknown] = HasRate(unknown) ? nudges[unknown] : 0;
        Array.Fill(factors, 1);
        map.Apply(corrections.Trial, root, factors, addends);
        corrections.Evaluate(corrections.First, t, corrections.Trial);
        if (!corrections.Solve(corrections.First, Accuracy))
            return false;
        map.Apply(corrections.First, corrections.First, factors, addends);
        ReadOnlySpan<FieldSummary> left = system.Summarize(corrections.First);
        for (int unknown = 0; unknown < unknowns; unknown++)
        {
            if (HasRate(unknown) && !(left[unknown].Magnitude < LeftOfNudge * nudges[unknown]))
                return false;
        }
        return true;
    }

    /// <summary>
    /// The time in which one field with a maximum principle forgets a disturbance; null if it is unstable. It is stable exactly
    /// if a uniform source raises it everywhere.
    /// </summary>
    public double? DecayOfField()
    {
        Array.Clear(factors);
        Array.Fill(addends, 1);
        map.Apply(corrections.First, system.Solution, factors, addends);
        if (!corrections.Solve(corrections.First, Accuracy))
            return null;
        FieldSummary response = system.Summarize(corrections.First)[0];
        return response.Max > 0 && response.Min >= -Accuracy * response.Max ? response.Max : null;
    }

    /// <summary>The time in which the way between a state and the root would change by its own size; null if unknown.</summary>
    public double? DecayOfWay(State start, State root)
    {
        for (int unknown = 0; unknown < unknowns; unknown++)
            factors[unknown] = HasRate(unknown) ? 1 : 0;
        Array.Clear(addends);
        system.Set(corrections.First, root - start);
        map.Apply(corrections.First, corrections.First, factors, addends);
        double way = corrections.Norm(corrections.First);
        if (!corrections.Solve(corrections.First, Accuracy))
            return null;
        map.Apply(corrections.First, corrections.First, factors, addends);
        double time = corrections.Norm(corrections.First) / way;
        return double.IsNormal(time) ? time : null;
    }

    /// <summary>Whether a field of one sign is below a share of its peak in the run, at a node that is not held.</summary>
    public bool HasTinyValues(State root, double share)
    {
        const double Probe = 1e-3;
        Array.Fill(factors, 1);
        FieldSummary[] values = system.Summarize(root).ToArray();
        for (int unknown = 0; unknown < unknowns; unknown++)
        {
            double least = share * Math.Max(system.Scales.Peaks[unknown], values[unknown].Magnitude);
            bool changesSign = values[unknown].Min < -least && values[unknown].Max > least;
            addends[unknown] = HasRate(unknown) && !changesSign ? Probe * least : 0;
        }
        map.Apply(corrections.Trial, root, factors, addends);
        return Enumerable.Range(0, unknowns).Any(unknown =>
            addends[unknown] > 0 && system.Inspector.LargestLocalChange(corrections.Trial, root, unknown, Probe, floor: 0) > 0);
    }

    private static bool KeepsSign(FieldSummary values, bool isPositive) =>
        (isPositive ? -values.Min : values.Max) <= WrongSign * values.Magnitude;

    private bool HasRate(int unknown) => !system.Model.Fields[unknown].IsAlgebraic;
}
