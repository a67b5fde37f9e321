using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Bounds how much an error in each unknown changes each scalar within a step.</summary>
internal sealed class ScalarInfluences
{
    private readonly GridSystem system;
    private readonly List<Influence> influences = [];
    private readonly Expr[] slopes;
    private readonly bool slopesChange;
    private double[]? largest;
    private long knownState = -1;
    private int knownParameters = -1;

    public ScalarInfluences(GridSystem system)
    {
        this.system = system;
        Expr[] rates = system.Discretizer.Rates(system.Discretizer.Sparse(Part.All));
        var found = new List<Expr>();
        for (int scalar = system.Model.FieldCount(); scalar < rates.Length; scalar++)
        {
            foreach (int source in rates[scalar].Find<FieldValue>().Select(value => value.Field).Distinct().Except([scalar]))
            {
                found.Add(RateBounds.SensitivityThroughSums(rates[scalar], source));
                influences.Add(new Influence(scalar, source, 0));
            }
        }
        slopes = [.. found];
        slopesChange = Array.Exists(slopes, slope => slope.Contains(Time.Now) || slope.Find<FieldValue>().Any());
    }

    /// <summary>The influences in the accepted state. They are found once for it.</summary>
    public IReadOnlyList<Influence> Now()
    {
        double t = system.Model.Time.Start + system.Scales.Elapsed;
        int parameters = system.Machine.Coefficients.Version;
        if (influences.Count == 0 || (knownState == system.Scales.Accepted && knownParameters == parameters))
            return influences;
        if (largest is null || slopesChange || knownParameters != parameters)
            largest = system.Probe.Largest(slopes, system.InWindow(t), system.Solution, largest ?? new double[slopes.Length]);
        knownState = system.Scales.Accepted;
        knownParameters = parameters;

        // A stiff mode forgets an error long before the step is over.
        double step = system.Scales.LastStep > 0 ? system.Scales.LastStep : double.PositiveInfinity;
        double memory = Math.Min(step, 1 / system.Rates(t, system.Solution).SpectralRadius);
        for (int i = 0; i < influences.Count; i++)
        {
            double factor = largest[i] * memory;
            influences[i] = influences[i] with { Factor = double.IsFinite(factor) ? factor : 0 };
        }
        return influences;
    }
}
