using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>A cheap test that rules out growing modes in most problems, so that few need their eigenvalues found.</summary>
/// <remarks>
/// Take the reaction's Jacobian at a node, with the magnitudes of its entries off the diagonal. If s times the identity less this
/// has positive pivots, it is an M-matrix, and no eigenvalue has a real part above s. That still holds when each field is damped
/// at its own rate, as diffusion does to a wave.
/// </remarks>
internal sealed class Amplification
{
    // The elimination grows as the cube of the fields that act on each other.
    private const int MostEliminated = 12;

    // Any mode this much slower than the fastest of transport is worth a search, if transport can amplify at all.
    private const double Stiff = 8;
    private readonly GridSystem system;
    private readonly bool isUnbounded;
    private readonly Expr failures;
    private PassSequence? kernel;

    public Amplification(GridSystem system)
    {
        this.system = system;
        int[] groups = Coupling.Groups(system.Equations.Count, Reads);
        isUnbounded = system.Structure.Order > 3 || HasLoopThroughSums()
            || system.Equations.Any(equation => HasLoopThroughTransport(equation, groups))
            || (groups.Length > MostEliminated && groups.CountBy(group => group).Any(group => group.Value > MostEliminated));
        Expr atWalls = system.Discretizer.Variables.OfState(Dissipation.WallFeedback(system.Discretizer));
        failures = isUnbounded ? Expr.Zero : FailedPivots(groups) + atWalls;
    }

    /// <summary>False if no mode grows as fast as this rate.</summary>
    public bool MayExceed(double rate, double t, State u)
    {
        if (system.Constraints?.CouplingRadius > rate)
            return true;

        if (isUnbounded)
        {
            Systems.Rates rates = system.Rates(t, u);
            return rates.Reaction > rate || rates.TransportRadius > Stiff * rate;
        }
        if (failures.IsZero)
            return false;
        kernel ??= new PassSequence(system.Machine, 1, [new KernelOutput.Largest(failures)], KernelUse.Once);
        system.Machine.FillGhosts(u);
        kernel.Run(system.InWindow(t), [u], [rate]);
        return kernel.Results[0] > 0;
    }

    private static bool Reads(Expr expr, int field) =>
        expr.Has(Dependence.State) && expr.Find<FieldValue>().Any(value => value.Field == field);

    private bool Reads(int row, int column) => !system.Model.Fields[row].IsAlgebraic
        && (Reads(system.Equations[row].Reaction, column) || IsCarriedBy(row, column));

    private bool IsCarriedBy(int row, int column)
    {
        foreach (Term term in system.Equations[row].Terms)
        {
            if (term.Kind != TermKind.Reaction && Reads(term.Value, column))
                return true;
        }
        foreach (Condition? condition in system.Equations[row].Stated.Conditions)
        {
            if (condition is not null && Reads(condition.Value, column))
                return true;
        }
        return false;
    }

    // A scalar that only drives the fields, or only follows them, gives them no new modes.
    private bool HasLoopThroughSums()
    {
        if (!system.Structure.IsNonlocal || !system.Model.HasScalars())
            return system.Structure.IsNonlocal;

        // What scalars do to one another is a reaction, which the pivots cover.
        int firstScalar = system.Model.FieldCount();
        Expr[] local = system.Discretizer.Unconstrained(Part.All, _ => true);
        Expr[] rates = [.. system.Discretizer.Rates(Part.All)[..firstScalar], .. local[firstScalar..]];
        HashSet<int>[] read = Array.ConvertAll(rates, rate => rate.Find<FieldValue>().Select(value => value.Field).ToHashSet());
        int[] groups = Coupling.Groups(rates.Length, (row, column) => read[row].Contains(column));
        return Enumerable.Range(0, rates.Length).Any(row => ReadInSums(row).Any(value => groups[value.Field] == groups[row]));

        IEnumerable<FieldValue> ReadInSums(int row) => Traversal.Nodes(Nonlocal.Outermost([rates[row]])).OfType<FieldValue>();
    }

    // As in chemotaxis, or where two fields react on a wall.
    private bool HasLoopThroughTransport(Equation equation, int[] groups)
    {
        for (int other = 0; other < groups.Length; other++)
        {
            if (other != equation.Field && groups[other] == groups[equation.Field] && IsCarriedBy(equation.Field, other))
                return true;
        }
        return false;
    }

    /// <summary>The count of pivots that are not positive, with the rate as the first argument.</summary>
    private Expr FailedPivots(int[] groups)
    {
        int count = groups.Length;
        Expr[,] matrix = ReactionJacobian.Of(system.Discretizer);
        var rate = new Argument(0);
        for (int row = 0; row < count; row++)
        {
            for (int column = 0; column < count; column++)
            {
                Expr entry = groups[row] == groups[column] ? matrix[row, column] : Expr.Zero;
                matrix[row, column] = row == column ? entry : Call.Abs(entry);
            }
        }

        Expr failed = Expr.Zero;
        for (int pivot = 0; pivot < count; pivot++)
        {
            if (matrix[pivot, pivot] is not Constant { Value: <= 0 })
                failed += system.Discretizer.Values.Masked(pivot, Call.LessOrEqual(rate, matrix[pivot, pivot]));
            for (int row = pivot + 1; row < count; row++)
            {
                for (int column = pivot + 1; column < count; column++)
                    matrix[row, column] += matrix[row, pivot] * matrix[pivot, column] / (rate - matrix[pivot, pivot]);
            }
        }
        return failed;
    }
}
