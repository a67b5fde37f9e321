using Adrift.Algebra;
using Adrift.Discretization;
using Adrift.Grids;

namespace Adrift.Systems;

/// <summary>An approximate factorisation of I - shift J, whose factors are solved node by node or line by line.</summary>
internal sealed class Factorization : IFactor
{
    private readonly SplitSystem system;
    private readonly List<MatrixFactor> factors = [];
    private readonly WallProduct? walls;
    private double shift, longestShift = double.PositiveInfinity;

    public Factorization(SplitSystem system, Terms[] parts)
    {
        this.system = system;
        var alongWalls = new List<WallProduct.AxisMatrix>();
        foreach (Terms terms in parts)
        {
            int axis = AxisOf(terms.Parts);
            bool mayActOnWalls = axis >= 0 && !system.Discretizer.Values.CoupleFields;
            List<JacobianEntry> entries = mayActOnWalls ? EntriesOf(terms with { OnWalls = true }, axis) : [];

            // Lines that lie in a wall can be solved like all others only if that keeps the wall's values to themselves.
            bool onWalls = mayActOnWalls && entries.TrueForAll(entry => entry.Row == entry.Column);
            if (!onWalls)
                entries = EntriesOf(terms, axis);
            if (entries.Count == 0)
                continue;
            var jacobian = new Linearization(system.Machine, system.Model.Fields.Count, entries);
            factors.Add(new MatrixFactor(jacobian, LinearSolvers.ForLines(system.Machine, jacobian.Matrix)!));
            if (onWalls && !terms.OnWalls)
                alongWalls.Add(new(axis, jacobian.Matrix));
        }
        SolverRehearsal.Start(system.Machine, factors.ConvertAll(factor => factor.Matrix));
        if (system.Structure.HasValueConditions && system.Grid.Dimensions > 1 && alongWalls.Count > 0)
            walls = new WallProduct(system, alongWalls);
    }

    /// <summary>Whether its work is the solve's own, and not part of another solver's.</summary>
    public bool Counts { get; init; } = true;

    /// <summary>The factors by axis, as a part of an iterative solver.</summary>
    public static Factorization Preconditioner(SplitSystem system, Terms terms) =>
        new(system, ByAxis(terms, system.Grid.Dimensions)) { Counts = false };

    /// <summary>The reaction, and then the transport along each axis.</summary>
    public static Terms[] ByAxis(Terms terms, int dimensions)
    {
        var parts = new Terms[dimensions + 1];
        parts[0] = terms with { Parts = terms.Parts & (Part.Reaction | Part.Boundary) };
        for (int axis = 0; axis < dimensions; axis++)
            parts[axis + 1] = terms with { Parts = terms.Parts & Terms.Along(axis) };
        return parts;
    }

    public void Linearize(double t, State u)
    {
        system.Work.Jacobians += Counts ? 1 : 0;
        if (!Counts)
            longestShift = BestToPrecondition(system.Rates(t, u));
        foreach (MatrixFactor factor in factors)
            factor.Linearize(system.InWindow(t), u);
    }

    public bool Factor(double shift)
    {
        this.shift = shift = Math.Min(shift, longestShift);
        bool trusted = true, worked = false;
        foreach (MatrixFactor factor in factors)
        {
            long before = factor.Factorizations;
            trusted = trusted && factor.Factor(shift);
            worked |= factor.Factorizations > before;
        }
        system.Work.Factorizations += Counts && worked ? 1 : 0;
        return trusted;
    }

    public bool Solve(State x)
    {
        system.Work.Solves += Counts ? 1 : 0;
        system.BeforeSolve(x);
        walls?.Multiply(x, shift);
        foreach (MatrixFactor factor in factors)
            factor.Solve(x);
        return true;
    }

    // The factors' product grows as a power of the shift, and so preconditions worse without bound. It does best near the
    // geometric mean of the fastest and the slowest times of transport, and that serves for every longer step.
    private double BestToPrecondition(Rates rates)
    {
        int nodes = Math.Max(system.Grid.Count(0), Math.Max(system.Grid.Count(1), system.Grid.Count(2)));
        double fastest = 4 * rates.Diffusion + rates.Advection + rates.Dispersion;
        return fastest > 0 ? nodes / fastest : double.PositiveInfinity;
    }

    private static int AxisOf(Part parts)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if ((parts & Terms.Along(axis)) != Part.None)
                return axis;
        }
        return -1;
    }

    private List<JacobianEntry> EntriesOf(Terms terms, int axis) => Jacobian.Of(
        system.Discretizer.Rates(terms with { Unlimited = system.Structure.Limited }),
        offset => axis < 0 ? offset == default : offset.IsAlong(axis));
}
