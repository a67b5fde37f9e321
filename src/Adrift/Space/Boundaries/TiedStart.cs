using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// Readies a new state for its value conditions. Where a held field must leap to its wall value, what it loses passes through the
/// wall in an instant. A field whose condition is tied to that flux, as by a_x + b_x = 0, gets its share, so the sum is kept.
/// </summary>
internal sealed class TiedStart
{
    // Newton's method may start many decades from the root, and then only halves the distance at each step.
    private const int LinearSteps = 2, NonlinearSteps = 100;

    // The slots of the kernel's states.
    private const int Stated = 1, Next = 2;
    private readonly GridSystem system;
    private readonly Expr[] stepped;
    private int steps;
    private PassSequence? kernel;
    private State? stated, next;

    public TiedStart(GridSystem system)
    {
        this.system = system;
        stepped = new Expr[system.Equations.Count];
        for (int field = 0; field < stepped.Length; field++)
            stepped[field] = new FieldValue(field);
        foreach (Side side in Walls.Sides)
            AddNewtonStep(side);
        for (int field = 0; field < stepped.Length; field++)
        {
            if (system.Discretizer.Edges?.GainAtLeap(field) is not { IsZero: false } gain)
                continue;
            stepped[field] = Call.If(AsStated(gain), AsStated(new FieldValue(field) + gain), stepped[field]);
            steps = Math.Max(steps, 1);
        }
    }

    /// <summary>Whether any field is tied to a held one.</summary>
    public bool Exist => steps > 0;

    private Walls Walls => system.Discretizer.Stencils.Walls;

    private WallTies Ties => system.Discretizer.Ties;

    public void Settle(double t, State u)
    {
        if (steps == 0)
            return;
        KernelOutput[] outputs = [.. stepped.Select((value, field) => new KernelOutput.ToField(value, Next, field))];
        kernel ??= new PassSequence(system.Machine, 3, outputs, KernelUse.Once);
        stated ??= system.Vectors.NewState();
        next ??= system.Vectors.NewState();
        system.Set(stated, u);
        for (int step = 0; step < steps; step++)
        {
            kernel.Run(t, [u, stated, next]);
            system.Set(u, next);
        }
    }

    private static Expr AsStated(Expr expr) =>
        expr.Replace(node => node is FieldValue value ? new FieldValue(value.Field, slot: Stated) : null);

    private void AddNewtonStep(Side side)
    {
        var unknowns = new List<FieldValue>();
        var residuals = new List<Expr>();
        foreach (Equation free in system.Equations)
        {
            Expr gain = Gain(free, side);
            if (gain.IsZero)
                continue;
            var unknown = new FieldValue(free.Field);
            unknowns.Add(unknown);
            Expr amount = AtNode(Ties.Amount(free, side));
            residuals.Add(amount - AsStated(amount) - gain);
        }
        if (unknowns.Count == 0)
            return;

        Expr[][] jacobian = [.. residuals.Select(residual => unknowns.Select(residual.Partial).ToArray())];
        bool isLinear = !Traversal.Nodes(jacobian.SelectMany(row => row)).Exists(node => node is FieldValue { Slot: 0 });
        steps = Math.Max(steps, isLinear ? LinearSteps : NonlinearSteps);
        Expr[] changes = WallTies.Solve(jacobian, [.. residuals]);
        Expr? Stepped(Expr node) =>
            node is FieldValue value && unknowns.IndexOf(value) is int i and >= 0 ? value - changes[i] : null;

        // A step may leave the range of a root or a logarithm, which ends at zero.
        Expr isLost = Probe.IsNotFinite(Sum.Of(residuals.Select(residual => Call.Abs(residual.Replace(Stepped)))));
        Expr isUndefined = Probe.IsNotFinite(Sum.Of(residuals.Select(Call.Abs)));
        foreach (FieldValue unknown in unknowns)
        {
            Expr value = Call.If(isUndefined, unknown, Call.If(isLost, 0.1 * unknown, Stepped(unknown)!));
            stepped[unknown.Field] = Call.If(new Edge(side), value, stepped[unknown.Field]);
        }
    }

    /// <summary>What a field gains at a wall when the held fields leap from their stated values to their given ones.</summary>
    private Expr Gain(Equation free, Side side) => Sum.Of(Ties.Of(free, side).Select(tie =>
        AsStated(tie.Ratio) * (AtNode(tie.GivenAmount) - AsStated(AtNode(Ties.Amount(tie.Held))))));

    private Expr AtNode(Expr formula) => system.Discretizer.Stencils.AtPoint(formula);
}
