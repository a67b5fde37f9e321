using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>
/// Finds whether some sum of the equations' totals over the domain is the same for every state near one, as in a closed vessel.
/// The Jacobian is then singular, and the amount in the vessel has to come from the guess.
/// </summary>
internal sealed class ConservedTotals(GridSystem system, JacobianProbe probe)
{
    // A total that is this share of its terms' is rounding.
    private const double Rounding = 1e-14;
    private readonly int unknowns = system.Model.Fields.Count;

    /// <summary>False for a field with a value condition, through which any amount may pass.</summary>
    public bool MayHold(int unknown) => system.Discretizer.Values.Masked(unknown, 1) is Constant;

    /// <param name="t">The time.</param>
    /// <param name="u">The state.</param>
    /// <param name="isLeftOut">The equations whose null spaces are dealt with already.</param>
    public bool AnyAt(double t, State u, Func<int, bool> isLeftOut)
    {
        int[] candidates = [.. Enumerable.Range(0, unknowns).Where(unknown => MayHold(unknown) && !isLeftOut(unknown))];
        if (candidates.Length == 0)
            return false;

        // Each row has one equation's totals in response to each unknown, with the rounding that they may hold.
        double[][] totals = Array.ConvertAll(candidates, _ => new double[unknowns]);
        double[][] noise = Array.ConvertAll(candidates, _ => new double[unknowns]);
        for (int unknown = 0; unknown < unknowns; unknown++)
        {
            ReadOnlySpan<FieldSummary> response = probe.ResponseTo(unknown, t, u);
            for (int row = 0; row < candidates.Length; row++)
            {
                totals[row][unknown] = response[candidates[row]].Total / system.Grid.Measures.DomainVolume;
                noise[row][unknown] = Rounding * response[candidates[row]].Magnitude;
            }
        }
        return HasDependentRow(totals, noise);
    }

    // Gaussian elimination. Each pivot is the entry that stands farthest above its noise, which no choice of units changes.
    private static bool HasDependentRow(double[][] rows, double[][] noise)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            int pivot = -1;
            double clearest = 1;
            for (int column = 0; column < rows[row].Length; column++)
            {
                if (Math.Abs(rows[row][column]) > clearest * noise[row][column])
                {
                    clearest = Math.Abs(rows[row][column]) / noise[row][column];
                    pivot = column;
                }
            }
            if (pivot < 0)
                return true;
            for (int below = row + 1; below < rows.Length; below++)
            {
                double factor = rows[below][pivot] / rows[row][pivot];
                for (int column = 0; column < rows[row].Length; column++)
                {
                    rows[below][column] -= factor * rows[row][column];
                    noise[below][column] += Math.Abs(factor) * noise[row][column];
                }
            }
        }
        return false;
    }
}
