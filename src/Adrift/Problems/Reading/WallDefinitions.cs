using Adrift.Expressions;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>
/// An equation with no derivatives, such as H = f(T), holds on the walls too. Where all of its fields but one have their values
/// given, it becomes the condition on that one.
/// </summary>
/// <param name="scope">The problem's names.</param>
/// <param name="axes">The axes.</param>
/// <param name="start">The initial state, which chooses among roots.</param>
internal sealed class WallDefinitions(Scope scope, IReadOnlyList<AxisModel> axes, BoundaryStart start)
{
    public static bool IsDefinition(FieldModel field) => field is { IsAlgebraic: true, Kind: not UnknownKind.Scalar }
        && !field.Terms.Has(Dependence.Derivative) && field.Kinetics.IsZero;

    /// <summary>Adds the conditions. Each has the place in the file of the one from which it follows.</summary>
    public void Complete(FieldModel[] fields, Entry[] equations)
    {
        for (int index = 0; index < 2 * axes.Count; index++)
        {
            Side side = Side.FromIndex(index);
            List<int> open = [.. Enumerable.Range(0, fields.Length).Where(field => IsDefinition(fields[field]))];

            // One definition may give the value that another needs.
            while (open.RemoveAll(field => Apply(fields, field, equations[field], side)) > 0)
            {
            }
        }
    }

    private static bool Diffuses(FieldModel[] fields, int field, int axis) =>
        fields.SelectMany(other => other.Terms.Find<Derivative>()).Any(outer => outer.Axis == axis
            && outer.Operand.Find<Derivative>().Any(inner => inner.Axis == axis && inner.Contains(new FieldValue(field))));

    /// <summary>Whether the equation has been dealt with on this side.</summary>
    private bool Apply(FieldModel[] fields, int defined, Entry equation, Side side)
    {
        Expr residual = fields[defined].Terms;
        int[] held = [.. residual.Find<FieldValue>().Select(value => value.Field)];
        int[] given = Array.FindAll(held, field => fields[field].On(side) is { Kind: ConditionKind.Value, IsWhole: true });
        if (given.Length == 0 || held.Except(given).ToArray() is not [int sought] || fields[sought].On(side) is not null)
            return false;

        // With no condition on its own field the equation already holds, though a field that diffuses must be told so.
        if (!Array.Exists(sought == defined ? [defined] : held, field => Diffuses(fields, field, side.Axis)))
            return false;
        residual = residual.Replace(node =>
            node is FieldValue value && value.Field != sought ? fields[value.Field].On(side)!.Value : null);
        if (Root(residual, sought, equation, side) is not { } root)
            return true;
        Condition?[] conditions = RateConditions.BySide(fields[sought], RateConditions.EdgesOf(fields));
        conditions[side.Index] = fields[given[0]].On(side)! with { Value = root, Also = null };
        fields[sought] = fields[sought] with { Conditions = ConditionList.Of(conditions) };
        return true;
    }

    private Expr? Root(Expr residual, int sought, Entry equation, Side side)
    {
        var unknown = new FieldValue(sought);
        if (Linear.In(unknown, residual) is { } linear)
            return linear.Coefficient.IsZero ? null : linear.Root;
        AxisModel axis = axes[side.Axis];
        var wall = new BoundarySide(axis.Name + (side.IsMax ? "_max" : "_min"), side, axis.Breaks[side.IsMax ? ^1 : 0]);
        try
        {
            return new BoundaryRoot(equation, unknown, wall, scope, start).Solve(residual);
        }
        catch (ProblemException)
        {
            // As at a melting point. The wall's given value is all that the other nodes see, so the run can go on.
            string name = scope.Fields[sought];
            scope.Vocabulary.Warn($"On {wall.Name} the equation at {equation.Where} does not give one value of {name}, "
                + $"so {name} on that side is not held to it. Give {name} there instead.");
            return null;
        }
    }
}
