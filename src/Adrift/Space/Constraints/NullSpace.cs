using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Messages;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>By how much the sources of an equation fail to add up to zero.</summary>
/// <param name="Total">Their integral.</param>
/// <param name="Sources">The integral of their magnitude.</param>
/// <param name="IsDoubtful">Whether that is more than the grid's quadrature usually leaves.</param>
/// <param name="IsFatal">Whether it is so much more that the equation has no solution.</param>
internal readonly record struct Imbalance(double Total, double Sources, bool IsDoubtful, bool IsFatal);

/// <summary>
/// The constants that may be added to a field without changing any equation, as with fluxes given on all sides. Such a field gets
/// a mean of zero, and its equation has a solution only if the sources balance.
/// </summary>
/// <param name="system">The problem.</param>
/// <param name="residuals">For each unknown, its equation. It is zero at held nodes, and for unknowns that are given.</param>
/// <param name="fields">The field, or several that share one constant. The first then gets the mean of zero.</param>
internal sealed class NullSpace(GridSystem system, Expr[] residuals, params int[] fields)
{
    // A change in a residual within this share of its terms is rounding.
    private const double Rounding = 1e-13;

    // Quadrature leaves a share of the sources that goes as 1/cells². These multiples of that are usual, and past belief.
    private const double UsualQuadrature = 3, WorstQuadrature = 100;

    // No grid is so coarse as to excuse this share. In a run, sources that are not carried in conservation form drift, which
    // excuses any lesser one, and calls for a warning from the second on.
    private const double LargestShare = 0.05, UsualDrift = 1e-3;
    private readonly double cells = system.Grid.Axes.Min(axis => axis.Cells);
    private PassSequence? shift, changes, totals, centre, balance;

    public int Unknown => fields[0];

    public bool IsShared => fields.Length > 1;

    private Expr Volume => WhereFree(Unknown, system.Grid.Measures.NodeVolume);

    private string Name => system.Model.Fields[Unknown].Name;

    /// <summary>Whether the level is free. The constants tried are large, since a slope may vanish by chance.</summary>
    public bool IsFree(double t, State u)
    {
        const double Far = 10;
        double size = system.Summarize(u)[Unknown].Magnitude;
        using var temporary = new Storage(system.Machine.Thresholds);
        var shifted = new State(temporary, u.Layout, u.Fields);
        shift ??= Shifting(fields, new Argument(0));
        changes ??= CompileChanges();
        system.Machine.FillGhosts(u);
        foreach (double constant in (ReadOnlySpan<double>)[Far * (1 + size), -Far * (1 + size)])
        {
            system.Set(shifted, u);
            shift.Run(t, [shifted], [constant]);
            system.Machine.FillGhosts(shifted);
            changes.Run(t, [u, shifted]);
            if (changes.Results[0] > 0)
                return false;
        }
        return true;
    }

    public void RemoveMean(State u) => (centre ??= Shifting(fields, -Mean())).Run(0, [u]);

    /// <summary>Takes from a residual what no correction can remove.</summary>
    public void Balance(State residual) => (balance ??= Shifting([Unknown], -Mean())).Run(0, [residual]);

    /// <summary>The imbalance at a solution, where it is all that is left of the residual.</summary>
    /// <param name="t">The time.</param>
    /// <param name="u">The state.</param>
    /// <param name="earlierSources">In a run, the largest <see cref="Imbalance.Sources"/> so far; null at its start.</param>
    public Imbalance Measure(double t, State u, double? earlierSources = null)
    {
        totals ??= CompileTotals();
        system.Machine.FillGhosts(u);
        totals.Run(t, [u]);
        double total = totals.Results[0];
        double sources = Math.Max(totals.Results[1], earlierSources ?? 0);
        double noise = Rounding * totals.Results[3];
        double usual = UsualQuadrature / (cells * cells);
        double worst = Math.Min(WorstQuadrature / (cells * cells), LargestShare);
        if (earlierSources is not null)
        {
            usual = Math.Max(usual, UsualDrift);
            worst = LargestShare;
            noise += system.Settings.Tolerance * totals.Results[2];
        }
        double excess = Math.Abs(total) - noise;
        return new Imbalance(total, sources, IsDoubtful: excess > usual * sources, IsFatal: excess > worst * sources);
    }

    public ConstraintFault Fault(in Imbalance imbalance) => new(Unknown, null,
        $"The equation for {Name} has no solution, because its sources do not balance. {Account(imbalance)}",
        $"Give {Name} a value on some side, let the excess leave through one, or take it from the source, as in f - average(f). "
        + "If the sources should balance, refine the grid.");

    public ProblemException Refusal(in Imbalance imbalance)
    {
        ConstraintFault fault = Fault(imbalance);
        return new ProblemException(system.Model.Fields[Unknown].Where, fault.Cause, fault.Remedy);
    }

    public string Warning(in Imbalance imbalance) =>
        $"The sources in the equation for {Name} do not quite balance. {Account(imbalance)} That was taken evenly from the "
        + "whole domain. If it is not the grid's own error, check the sources and the fluxes through the sides.";

    private string Account(in Imbalance imbalance) =>
        $"Nothing fixes the level of {Name}, so with the fluxes through the sides they must add up to zero, and they are off by "
        + $"{Wording.Number(Math.Abs(imbalance.Total), 3)}, which is "
        + $"{Wording.Number(100 * Math.Abs(imbalance.Total) / imbalance.Sources, 3)}% of them.";

    private Expr WhereFree(int field, Expr value) => system.Model.Fields[field].IsAlgebraic
        ? Call.If(system.Discretizer.Mass(field), 0, value)
        : system.Discretizer.Values.Masked(field, value);

    private Expr Mean() => GridSum.Of(WhereFree(Unknown, Volume * new FieldValue(Unknown))) / GridSum.Of(Volume);

    private PassSequence Shifting(int[] shifted, Expr constant) => new(system.Machine, 1,
        [.. shifted.Select(field => new KernelOutput.ToField(new FieldValue(field) + WhereFree(field, constant), 0, field))]);

    private PassSequence CompileChanges()
    {
        Expr changed = Sum.Of(residuals.Where(residual => !residual.IsZero).Select(residual =>
        {
            Expr shifted = TwoStates.OfSecond(residual);
            Expr isSame = Call.LessOrEqual(Call.Abs(shifted - residual), Rounding * TermSizes.Of(shifted));
            return Call.If(isSame, Probe.IsNotFinite(shifted), 1);
        }));
        return new PassSequence(system.Machine, 2, [new KernelOutput.Largest(changed)], KernelUse.Once);
    }

    private PassSequence CompileTotals()
    {
        Expr residual = residuals[Unknown];
        Expr[] sources = Traversal.Replace(Array.ConvertAll(fields, field => residuals[field]),
            node => node is FieldValue value && fields.Contains(value.Field) ? Expr.Zero : null);
        Expr[] densities =
        [
            residual, Sum.Of(sources.Select(Call.Abs)), Sum.Of(sources.Select(TermSizes.Of)), TermSizes.Of(residual),
        ];
        return new PassSequence(system.Machine, 1, [.. densities.Select(density => new KernelOutput.Total(Volume * density))]);
    }
}
