using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Solving;

/// <summary>
/// Finds the fields that have a shock, a jump or a point source. Beside those the error is large on any grid, so that only its
/// mean says anything of the grid. A front that is merely steep is none of them.
/// </summary>
internal sealed class Singularities(FinishedRun main)
{
    // Shares of a field's range across one kept cell: in a start that a wall's value does not fit, in a shock, and along a wall.
    private const double StartJump = 0.7, Shock = 0.2, WallJump = 0.3;
    private readonly Model model = main.Model;
    private readonly KeptOutputs kept = main.Kept;

    /// <summary>For each field of the results.</summary>
    public bool[] Find()
    {
        var singular = new bool[kept.Names.Fields.Count];
        int solved = model.FieldCount();
        bool anyOwn = false, anyUnsmoothed = false;
        for (int field = 0; field < solved; field++)
        {
            singular[field] = HasPointSource(field) || JumpsOnWall(field) || JumpsOnEdge(field) || IsSavedWithJump(field);
            anyOwn |= singular[field];
            anyUnsmoothed |= IsUnsmoothed(field);
        }
        bool hasJumps = anyOwn || (anyUnsmoothed && (DataJump() || main.System.Equations.Any(HasFormedJump)));
        for (int field = 0; field < singular.Length; field++)
            singular[field] |= hasJumps && (field >= solved || IsUnsmoothed(field));
        return singular;
    }

    private static bool IsRough(Expr formula) => formula.Has(Dependence.JumpInSpace) || HasDelta(formula);

    private static bool HasDelta(Expr formula) => Traversal.Nodes([formula]).Exists(PointMass.Is);

    // Without diffusion a jump stays one.
    private bool IsUnsmoothed(int field) => main.System.Equations[field].Order <= 1;

    // On a line, a source makes no more than a kink in a field that diffuses.
    private bool HasPointSource(int field)
    {
        FieldModel stated = model.Fields[field];
        return (model.Axes.Count > 1 || model.Geometry != Geometry.Cartesian || IsUnsmoothed(field))
            && (HasDelta(stated.Terms) || stated.Conditions.Any(side => side is not null && HasDelta(side.Value)));
    }

    // The edge of an inlet, or a corner where two values meet.
    private bool JumpsOnWall(int field)
    {
        for (int index = 0; index < 2 * model.Axes.Count && model.Axes.Count > 1; index++)
        {
            if (model.Fields[field].Conditions[index] is not { Kind: ConditionKind.Value })
                continue;
            Side wall = Side.FromIndex(index);
            for (int axis = 0; axis < model.Axes.Count; axis++)
            {
                if (axis != wall.Axis && kept.Outputs.Exists(output => kept.Steepest(output, field, axis, wall) > WallJump))
                    return true;
            }
        }
        return false;
    }

    // Two values that meet on a shape's edge.
    private bool JumpsOnEdge(int field)
    {
        for (int shape = 0; shape < model.Shapes.Count; shape++)
        {
            IEnumerable<Condition> pieces = model.Fields[field].OnEdge(shape)?.Pieces ?? [];
            if (!pieces.Any(piece => piece.Kind == ConditionKind.Value && IsRough(piece.Value)))
                continue;
            for (int axis = 0; axis < model.Axes.Count; axis++)
            {
                if (kept.Outputs.Exists(output => kept.Steepest(output, field, axis) > WallJump))
                    return true;
            }
        }
        return false;
    }

    private bool IsSavedWithJump(int field) => model.Events.Any(happening =>
        field < happening.Values.Count && happening.Values[field] is { } value && IsRough(value.Value)
        && (happening.Stops || kept.Outputs.Exists(output => happening.Times.Contains(output.Time))));

    private bool DataJump()
    {
        bool Switches(Expr node) => node is Call call && call.Function.Jumps() && call.Has(Dependence.Time);
        return CoarseProblem.Formulas(model).Exists(IsRough) || model.Fields.Any(field =>
            field.Conditions.Any(side => side is not null && Traversal.Nodes([side.Value]).Exists(Switches)));
    }

    private bool HasFormedJump(Equation equation)
    {
        int field = equation.Field;
        for (int axis = 0; axis < model.Axes.Count && equation.Order == 1 && !model.IsScalar(field); axis++)
        {
            if (kept.Start is { } start && kept.Steepest(start, field, axis) > StartJump)
                return true;
            bool steepens = main.System.Waves.Speed(field, axis).Has(Dependence.State);
            if (steepens && kept.Outputs.Exists(output => kept.Steepest(output, field, axis) > Shock))
                return true;
        }
        return false;
    }
}
