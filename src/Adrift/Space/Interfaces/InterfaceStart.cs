using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Kernels;

namespace Adrift.Space;

/// <summary>
/// Makes a new state meet the interfaces' conditions on values. What that takes crosses between the two half cells in an instant,
/// so the totals are kept.
/// </summary>
internal sealed class InterfaceStart
{
    // Newton's method may start decades from the root, and the two axes at a crossing take turns.
    private const int LinearSteps = 2, OtherSteps = 100;

    // The shares of a step of Newton's method that are tried, until one lessens the residuals.
    private static readonly double[] Dampings = [1, 0.3, 0.03];

    private readonly GridSystem system;
    private readonly List<PassSequence> passes = [];
    private readonly State next;
    private readonly int steps;

    private InterfaceStart(GridSystem system, List<Joint> joints)
    {
        this.system = system;
        next = system.Vectors.NewState();
        bool isLinear = true;
        foreach (IGrouping<int, Joint> across in joints.GroupBy(joint => joint.Axis))
        {
            Expr[] values = [.. system.Equations.Select(equation => new FieldValue(equation.Field))];
            foreach (Joint joint in across)
                isLinear &= AddStep(joint, values);
            Maps.Add(values);
            KernelOutput[] outputs = [.. values.Select((value, field) => new KernelOutput.ToField(value, Slot: 1, field))];
            passes.Add(new PassSequence(system.Machine, 2, outputs, KernelUse.Once));
        }
        steps = isLinear && passes.Count == 1 ? LinearSteps : OtherSteps;
    }

    /// <summary>For each axis, the values after one step, as expressions of the state before it.</summary>
    public List<Expr[]> Maps { get; } = [];

    /// <summary>Whether one step is the whole way.</summary>
    public bool IsLinear => steps == LinearSteps;

    private StateVariables Variables => system.Discretizer.Variables;

    /// <summary>Null if no field with a rate has a condition on its values.</summary>
    public static InterfaceStart? Of(GridSystem system)
    {
        List<Joint> joints = [.. system.Discretizer.Interfaces!.Joints.Where(joint => Ties(system, joint).Any())];
        return joints.Count == 0 ? null : new InterfaceStart(system, joints);
    }

    public void Settle(double t, State u)
    {
        for (int step = 0; step < steps; step++)
        {
            foreach (PassSequence pass in passes)
            {
                system.Machine.FillGhosts(u);
                pass.Run(system.InWindow(t), [u, next]);
                system.Set(u, next);
            }
        }
    }

    private static IEnumerable<InterfaceLaw> Ties(GridSystem system, Joint joint) =>
        joint.Laws.All.Where(law => !law.HasFlux && !system.Model.Fields[law.Field].IsAlgebraic);

    /// <summary>Adds a step to each field's new value, and returns whether that step is the whole way.</summary>
    private bool AddStep(Joint joint, Expr[] values)
    {
        Pair[] amounts = joint.Impulses();
        List<Equation> moved = joint.Laws.Crossing.FindAll(equation => !equation.Stated.IsAlgebraic);
        var changes = new Dictionary<Expr, Expr>();
        foreach (Equation equation in moved)
        {
            Pair depth = joint.Both(joint.Depth(equation));
            changes[new FieldValue(equation.Field)] = Variables.OfState(-amounts[equation.Field].Below / depth.Below);
            changes[new FieldValue(equation.Field, joint.Up)] = Variables.OfState(amounts[equation.Field].Above / depth.Above);
        }
        Expr[] residuals = Variables.OfState([.. Ties(system, joint).Select(law => joint.Placed(law.Residual))]);
        bool isLinear = Jacobian.IsFixed(residuals);
        Expr share = isLinear ? 1 : 0;
        for (int i = Dampings.Length - 1; i >= 0 && !isLinear; i--)
            share = Call.If(Helps(Dampings[i]), Dampings[i], share);
        foreach (Equation equation in moved)
        {
            // Beside a held node the other catches up in the first steps, in which what the wall supplies is counted.
            Pair isFree = joint.Both(system.Discretizer.Values.Masked(equation.Field, 1));
            Expr own = share * isFree.Below * isFree.Above;
            Expr Damped(Offset node) => Call.If(own, own * changes[new FieldValue(equation.Field, node)], 0);
            values[equation.Field] += joint.AtNodes(new Pair(Damped(default), Damped(joint.Up)));
        }
        return isLinear;

        // The shortest step need only stay where the conditions have a value.
        Expr Helps(double damping)
        {
            Expr[] after = Traversal.Replace(residuals, node => node is Nonlocal ? node
                : changes.TryGetValue(node, out Expr? change) ? node + damping * change
                : null);
            Expr size = Sum.Of(after.Select(Call.Abs));
            return Call.Less(size, damping == Dampings[^1] ? double.MaxValue : Sum.Of(residuals.Select(Call.Abs)));
        }
    }
}
