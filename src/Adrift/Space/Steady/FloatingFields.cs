using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Systems;
using static Adrift.Messages.Wording;

namespace Adrift.Space;

/// <summary>The fields of a steady problem that are fixed only up to a constant, so that their sources must balance.</summary>
internal sealed class FloatingFields(GridSystem system, Operator f, BorderedElliptic solver, UnknownMap map)
{
    // A shift of a field that changes its equations by less than this share of their sources is harmless.
    private const double Harmless = 1e-6;
    private readonly int unknowns = system.Model.Fields.Count;
    private readonly double[] factors = new double[system.Model.Fields.Count], addends = new double[system.Model.Fields.Count];
    private State? state, rates;
    private Kernel? gross;

    public bool Any => Enumerable.Range(0, unknowns).Any(solver.Floats);

    private State Rates => rates ??= system.Vectors.NewState();

    private State Scratch => state ??= system.Vectors.NewState();

    // The error of summing a smooth source over the cells falls as the square of their number along an axis.
    private double ErrorOfSums => Math.Pow(system.Model.Axes.Min(axis => axis.CellCount), -2);

    public void RemoveMeans(State x)
    {
        if (!Any)
            return;
        ReadOnlySpan<FieldSummary> found = system.Summarize(x);
        for (int field = 0; field < unknowns; field++)
        {
            factors[field] = 1;
            addends[field] = solver.Floats(field) ? -found[field].Total / system.Grid.Measures.DomainVolume : 0;
        }
        map.Apply(x, x, factors, addends);
    }

    public Fault? FindImbalance(double t, State u)
    {
        for (int field = 0; field < unknowns; field++)
        {
            if (solver.Floats(field) && Imbalance(field, t, u) is var share && share > Math.Clamp(20 * ErrorOfSums, 1e-3, 0.2))
                return new Fault(field, default, $"its sources do not balance, by {Number(100 * share, 3)}% of their sum");
        }
        return null;
    }

    /// <inheritdoc cref="ISteadyJacobian.Centre"/>
    public IReadOnlyList<string> Centre(double t, State u)
    {
        var doubts = new List<string>();
        if (!Any)
            return doubts;
        for (int field = 0; field < unknowns; field++)
        {
            if (solver.Floats(field) && Imbalance(field, t, u) is var share && share > 2 * ErrorOfSums)
            {
                doubts.Add($"The sources of {system.Model.Fields[field].Name} miss their balance by {Number(100 * share, 2)}%, "
                    + "which was spread evenly over the domain. If more cells do not lessen that, there is no solution.");
            }
        }

        // The Jacobian may leave a constant free at this state alone, as that of div(u grad u) does at a uniform one.
        if (IsShiftInvariant(t, u))
            RemoveMeans(u);
        return doubts;
    }

    private bool IsShiftInvariant(double t, State u)
    {
        FieldSummary[] values = system.Summarize(u).ToArray();
        State shifted = system.NewState();
        var probe = new JacobianProbe(system, system.Machine, f);
        for (int field = 0; field < unknowns; field++)
            addends[field] = solver.Floats(field) ? values[field].Magnitude : 0;
        Array.Fill(factors, 1);
        map.Apply(shifted, u, factors, addends);
        for (int field = 0; field < unknowns; field++)
        {
            if (!solver.Floats(field))
                continue;
            double here = probe.ResponseTo(field, t, u)[field].Magnitude;
            if (!(Math.Abs(probe.ResponseTo(field, t, shifted)[field].Magnitude - here) <= Harmless * here))
                return false;
        }
        return true;
    }

    /// <summary>The net source of a field, over the sum of its sources' magnitudes.</summary>
    private double Imbalance(int field, double t, State u)
    {
        system.Set(Rates, f.At(t, u));
        double net = Math.Abs(system.Summarize(Rates)[field].Total);

        // Without the field's own variation, only its sources are left.
        Array.Fill(factors, 1);
        Array.Clear(addends);
        factors[field] = 0;
        addends[field] = system.Summarize(u)[field].Total / system.Grid.Measures.DomainVolume;
        map.Apply(Scratch, u, factors, addends);
        system.Set(Rates, f.At(t, Scratch));
        Expr volume = system.Grid.Measures.NodeVolume;
        gross ??= new Kernel(system.Machine, 1,
            [.. Enumerable.Range(0, unknowns).Select(each => new KernelOutput.Total(volume * Call.Abs(new FieldValue(each))))],
            KernelUse.Once);
        gross.Run(0, [Rates]);
        return gross.Results[field] > 0 ? net / gross.Results[field] : 0;
    }
}
