using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>
/// The algebraic unknowns that do not change in time, such as the head of a steady flow. Once they are solved for, rates read
/// them as data: kernels tabulate what is made of them, and no Jacobian has a column for them.
/// </summary>
internal sealed class FixedUnknowns
{
    private readonly GridSystem system;
    private readonly Subspace subspace;
    private readonly State values;

    // What stands for each scalar and its one read.
    private readonly Dictionary<Expr, Parameter> numbers = [];

    // A table is filled again for another solve only if it depends on a parameter.
    private readonly Parameter solve = new("the solve of the fixed unknowns", 0);

    public FixedUnknowns(GridSystem system, int[] unknowns)
    {
        this.system = system;
        subspace = new Subspace(system, unknowns);
        values = subspace.NewState();
        foreach (int scalar in unknowns.Where(system.Model.IsScalar))
        {
            var number = new Parameter($"fixed unknown {scalar}", 0);
            numbers[new FieldValue(scalar)] = number;
            numbers[system.Discretizer.Stencils.AtPoint(new ScalarValue(scalar))] = number;
        }
    }

    public bool Has(int unknown) => subspace.IndexOf(unknown) >= 0;

    /// <summary>Takes their values from a state.</summary>
    public void Take(State u)
    {
        subspace.Gather(u, values);
        system.Machine.FillGhosts(values);
        foreach ((Expr read, Parameter number) in numbers)
        {
            if (read is FieldValue scalar)
                number.Value = system.Machine.ScalarIn(values, subspace.IndexOf(scalar.Field));
        }
        system.Machine.Coefficients.Refresh();
    }

    /// <summary>Puts them back in a state.</summary>
    public void Restore(State u) => subspace.Scatter(values, u);

    /// <summary>Expressions of a state that read them as data.</summary>
    public Expr[] AsData(Expr[] expressions) => Traversal.Replace(expressions, node =>
    {
        if (numbers.TryGetValue(node, out Parameter? number))
            return number;
        if (node is FieldValue { Slot: 0 } value && Has(value.Field))
            return Read(value);
        return node.Has(Dependence.State) ? null : node;
    });

    private Expr Read(FieldValue value)
    {
        if (system.Model.IsScalar(value.Field))
            return numbers[new FieldValue(value.Field)];
        IEnumerable<Expr> indices = Enumerable.Range(0, system.Grid.Dimensions)
            .Select(axis => new NodeIndex(axis) + value.Offset[axis]);
        return new ExternalCall(new Nodes(values, subspace.IndexOf(value.Field)), [.. indices, solve]);
    }

    /// <summary>A field as a function of a node's indices in the whole grid. It is known here and in the ghosts.</summary>
    private sealed class Nodes(State state, int index) : ExternalFunction
    {
        public override string Name { get; } = $"fixed unknown {index}";

        public override double Evaluate(ReadOnlySpan<double> arguments)
        {
            Layout layout = state.Layout;
            Offset node = default;
            for (int axis = 0; axis < layout.Grid.Dimensions; axis++)
            {
                int ghosts = layout.Continues(axis) ? layout.Ghosts[axis] : 0;
                int place = (int)arguments[axis] - layout.Origin[axis];
                node = node.Moved(axis, Math.Clamp(place, -ghosts, layout.Count[axis] + ghosts - 1));
            }
            return state[index, node];
        }

        public override ExternalFunction? Partial(int argument) => null;
    }
}
