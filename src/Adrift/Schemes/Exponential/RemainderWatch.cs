using Adrift.Grids;
using Adrift.Messages;
using Adrift.Systems;

namespace Adrift.Schemes.Exponential;

/// <summary>
/// Notices a fixed step that is too long for the explicit remainder N. It looks at the correction that N's change over the step
/// makes to the result. While N is resolved, that is a small part of the step's whole change. From the edge of stability on it is
/// about as large, even where the nonlinearity keeps the answer finite.
/// </summary>
internal sealed class RemainderWatch(SemiDiscreteSystem system)
{
    // Corrections under this share of a field's size are not worth a warning.
    private const double Negligible = 1e-4;

    // A correction above this share of the step's whole change means that N is not resolved.
    private const double UnresolvedShare = 0.75;
    private const int StepsPerSample = 4;
    private double firstDoubt = double.NaN;
    private long steps;

    /// <summary>
    /// For a scheme to which the correction is extra work: true on the first few steps, and then now and again.
    /// </summary>
    public bool SamplesNextStep()
    {
        steps++;
        return steps <= StepsPerSample || steps % StepsPerSample == 0;
    }

    public void Judge(double t, State u, State next, State correction)
    {
        if (!double.IsNaN(firstDoubt))
            return;
        ErrorNorm norm = system.Norm;
        bool skippedBefore = norm.SkipsZeroFields;
        norm.SkipsZeroFields = true;
        double size = norm.Of(correction, next);
        if (size * system.Settings.Tolerance > Negligible && size > UnresolvedShare * norm.Of(next - u, next))
            firstDoubt = t;
        norm.SkipsZeroFields = skippedBefore;
    }

    public IEnumerable<string> Warnings() => double.IsNaN(firstDoubt) ? [] :
    [
        $"Near t = {system.Model.Time.Text(firstDoubt)} the fixed step was too long for the nonlinear terms, "
        + "which this method takes explicitly, so the answer may be far off. "
        + "Use a smaller step, an adaptive one, or exp-rosenbrock.",
    ];

    public void Persist(IArchive archive)
    {
        archive.Keep("remainder/first-doubt", ref firstDoubt);
        archive.Keep("remainder/steps", ref steps);
    }
}
