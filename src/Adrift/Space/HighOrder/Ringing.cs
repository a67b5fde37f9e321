using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Messages;
using static System.FormattableString;

namespace Adrift.Space;

/// <summary>Watches for detail too fine for the grid, such as a shock. High order has no limiter, and rings there.</summary>
internal sealed class Ringing
{
    // The sixth difference over 64 is the amplitude of the shortest wave, and 0.3% of that of a wave of eight cells.
    private const int Difference = 6;

    // The part of a field's range that shows in a plot, and how many times the tolerance may be the steps' own noise.
    private const double Visible = 2e-3, NoiseMargin = 10, LoosestTolerance = 1e-3;
    private readonly GridSystem system;
    private readonly Expr[] roughness;
    private readonly PassSequence largest;
    private readonly bool[] isReported;

    public Ringing(GridSystem system)
    {
        this.system = system;
        roughness = [.. system.Equations.Select(RoughnessOf)];
        largest = new PassSequence(system.Machine, 1, [.. roughness.Select(value => new KernelOutput.Largest(value))]);
        isReported = new bool[roughness.Length];
    }

    /// <summary>Forgets a run, for the next one.</summary>
    public void Reset() => Array.Clear(isReported);

    /// <summary>A sentence for each field that has begun to ring.</summary>
    public List<string> Doubts(double t, State values)
    {
        var doubts = new List<string>();

        // Diffusion soon smooths a rough start.
        if (t == system.Model.Time.Start)
            return doubts;
        system.Machine.FillGhosts(values);
        largest.Run(t, [values]);
        double[] found = largest.Results.ToArray();
        double share = Math.Max(Visible, NoiseMargin * Math.Min(system.Settings.Tolerance, LoosestTolerance));
        for (int field = 0; field < found.Length; field++)
        {
            if (isReported[field] || !(found[field] > 0))
                continue;
            if (!(found[field] > share * Range(field, t, values)) || system.Scales.IsUnborn(field))
                continue;
            isReported[field] = true;
            Expr isWorst = Call.Less(0.999 * found[field], roughness[field]);
            Offset node = system.Probe.FirstWhere([isWorst], t, values)?.Node ?? default;
            doubts.Add($"{system.Model.Fields[field].Name} has detail that the grid does not resolve "
                + $"at t = {system.Model.Time.Text(t)}, "
                + Invariant($"near {system.Grid.PlaceOf(node)}, where differences of order {system.Grid.SpaceOrder} ")
                + "ring. Use more cells there. For a shock or a sharp front, leave out solver.space_order.");
        }
        return doubts;
    }

    private double Range(int field, double t, State values)
    {
        if (!system.Discretizer.Variables.IsConserved(field))
            return system.Scales.Variations[field].Span;
        var value = new FieldValue(field);
        double[] extremes = system.Probe.Largest([value, -value], t, values);
        return Math.Max(extremes[0] + extremes[1], 1e-6 * Math.Abs(extremes[0]));
    }

    private Expr RoughnessOf(Equation equation)
    {
        var stencils = (HighOrderStencils)system.Discretizer.Stencils;
        Expr worst = Expr.Zero;
        for (int axis = 0; axis < system.Grid.Dimensions; axis++)
        {
            if (system.Grid.Axes[axis].Weights is not { } weights
                || !equation.Terms.Exists(term => Derivatives.Order(term.Value, axis) > 0))
            {
                continue;
            }
            var band = new Band(system.Grid, axis, node => Centred(weights.PieceOf(node), node));
            worst = Call.Max(worst, Call.Abs(stencils.OfRises(band, equation.Unknown, axis, default)));
        }
        return worst;
    }

    private static Row Centred(Piece piece, int node)
    {
        int first = node - Difference / 2;
        bool fits = !piece.HasEnds || (first >= piece.First && first + Difference <= piece.Last);
        return fits ? Math.Pow(2, -Difference) * Row.Difference(Difference).Moved(first) : Row.Empty;
    }
}
