using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.LinearAlgebra;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>An approximate factorisation of I - shift J, whose factors are solved node by node or line by line.</summary>
internal sealed class AxisFactorization : IFactor
{
    private readonly GridSystem system;
    private readonly Work work;
    private readonly Terms whole;
    private readonly List<MatrixFactor> factors = [];
    private readonly SolverSequence sequence;
    private readonly WallProduct? walls;
    private double shift;

    public AxisFactorization(GridSystem system, Terms whole, Work work)
    {
        this.system = system;
        this.work = work;
        this.whole = whole;
        var alongWalls = new List<WallProduct.AxisMatrix>();
        foreach (Terms terms in ByAxis(whole, system.Grid.Dimensions))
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
        sequence = new SolverSequence(system.Machine, [.. factors]);
        SolverWarmUp.Start(system.Machine, factors.ConvertAll(factor => factor.Matrix));
        if (system.Structure.HasValueConditions && system.Grid.Dimensions > 1 && alongWalls.Count > 0)
            walls = new WallProduct(system, alongWalls);
    }

    public void Linearize(double t, State u, State? second = null)
    {
        work.Jacobians++;
        foreach (MatrixFactor factor in factors)
            factor.Linearize(system.InWindow(t), u);
    }

    public bool Factor(double shift)
    {
        this.shift = shift;
        bool trusted = true;
        bool worked = false;
        foreach (MatrixFactor factor in factors)
        {
            long before = factor.Factorizations;
            trusted = trusted && factor.Factor(shift);
            worked |= factor.Factorizations > before;
        }
        work.Factorizations += worked ? 1 : 0;
        work.FactorizationsByAxes += worked ? 1 : 0;
        return trusted;
    }

    public bool Solve(State x)
    {
        work.Solves++;
        work.SolvesByAxes++;
        system.BeforeSolve(x);
        walls?.Multiply(x, shift);
        sequence.Solve(x);
        return true;
    }

    /// <summary>The reaction, and then the transport along each axis.</summary>
    private static Terms[] ByAxis(Terms terms, int dimensions)
    {
        var parts = new Terms[dimensions + 1];
        parts[0] = terms with { Parts = terms.Parts & (Part.Reaction | Part.Boundary) };
        for (int axis = 0; axis < dimensions; axis++)
            parts[axis + 1] = terms with { Parts = terms.Parts & Terms.Along(axis) };
        return parts;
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

    // A reaction may read a formula that has derivatives, as in c_t = -mu. Those then belong to their axes' factors.
    private Expr[] WithFormulas(InlinedFormulas formulas, Expr[] rates, int axis)
    {
        if (axis < 0)
            return formulas.In(rates, Part.None);
        Expr[] reactions = system.RatesOf(whole.Only(Part.Reaction));
        Expr[] along = formulas.In(reactions, Terms.Along(axis)), pointwise = formulas.In(reactions, Part.None);
        return [.. formulas.In(rates, Terms.Along(axis)).Select((rate, field) => rate + (along[field] - pointwise[field]))];
    }

    private List<JacobianEntry> EntriesOf(Terms terms, int axis)
    {
        Expr[] rates = system.RatesOf(terms with { Unlimited = terms.Unlimited || system.Structure.Limited });
        if (system.Constraints is { Move: true } constraints)
            rates = WithFormulas(constraints.Inlined, rates, axis);
        List<JacobianEntry> entries = system.Discretizer.Interfaces?.EntriesAlong(rates, axis)
            ?? Jacobian.Of(rates, offset => axis < 0 ? offset == default : offset.IsAlong(axis));

        // What comes through the other constraints has a factor of its own.
        return entries.FindAll(entry => system.Constraints?.Terms.Moves(entry.Column) != true);
    }
}
