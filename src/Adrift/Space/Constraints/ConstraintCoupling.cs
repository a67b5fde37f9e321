using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.Space;

/// <summary>
/// Products with the part of the reduced Jacobian that comes through the constraints, -f_z g_z⁻¹ g_y: a change in y moves z,
/// and that changes the rates.
/// </summary>
internal sealed class ConstraintCoupling
{
    private readonly GridSystem system;
    private readonly Stage[] stages;
    private readonly PassSequence effect;
    private readonly State point, direction;
    private double time;

    /// <param name="system">The problem.</param>
    /// <param name="constraints">Its constraints.</param>
    /// <param name="terms">The terms of f.</param>
    /// <param name="skips">The algebraic unknowns whose direct effect on f is left out.</param>
    public ConstraintCoupling(GridSystem system, GridConstraints constraints, Terms terms, Func<int, bool>? skips = null)
    {
        this.system = system;
        stages = Array.ConvertAll(constraints.Moving!.Blocks, NewStage);
        Expr[] changes = Array.ConvertAll(constraints.Terms.Differential(terms), rate => rate.Differentiate(node => node switch
        {
            FieldValue read when constraints.Terms.Moves(read.Field) && skips?.Invoke(read.Field) != true =>
                new FieldValue(read.Field, read.Offset, slot: 1),
            _ => node is FieldValue || !node.Has(Dependence.State) ? Expr.Zero : null,
        }));
        IsZero = Array.TrueForAll(changes, change => change.IsZero)
            || !Array.Exists(constraints.Moving.Blocks, block => block.ReadsRates);
        effect = new PassSequence(system.Machine, 3,
            [.. changes.Select((change, row) => new KernelOutput.ToField(change, 2, row))]);
        point = system.Vectors.NewState();
        direction = system.Vectors.NewState();
    }

    public bool IsZero { get; }

    /// <summary>Takes the Jacobians at a consistent state. False if a constraint's is singular.</summary>
    public bool Linearize(double t, State u)
    {
        time = t;
        system.Set(point, u);
        system.Machine.FillGhosts(point);
        bool trusted = true;
        foreach (Stage stage in stages)
        {
            stage.Solver.Linearize(t, point);
            trusted &= stage.Solver.Factor();
        }
        return trusted;
    }

    /// <summary>False if a solve did not converge.</summary>
    public bool Multiply(State into, State x, double tolerance)
    {
        system.Set(direction, system.Mass(x));
        foreach (Stage stage in stages)
        {
            system.Machine.FillGhosts(direction);
            stage.Residual.Run(time, [point, direction, stage.Response]);
            if (!stage.Solver.Solve(stage.Response, tolerance))
                return false;
            stage.Update.Run(0, [direction, stage.Response]);
        }
        system.Machine.FillGhosts(direction);
        effect.Run(time, [point, direction, into]);
        return true;
    }

    private Stage NewStage(BlockSolver block) => new(
        block.HasFixedJacobian ? block.Linear : new CoupledSolver(system, block.Equations),
        Residual: new PassSequence(system.Machine, 3,
            [.. Jacobian.Times(block.Equations.Rows).Select((change, i) => new KernelOutput.ToField(-change, 2, i))]),
        Update: block.Space.NewAddition(),
        block.Space.NewState());

    private sealed record Stage(CoupledSolver Solver, PassSequence Residual, Kernel Update, State Response);
}
