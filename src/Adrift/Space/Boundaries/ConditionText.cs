using Adrift.Equations;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>What holds for a field on one side, in words.</summary>
/// <param name="Side">Such as "x_min"; for a periodic axis, its name.</param>
/// <param name="Text">The condition, as a user would write it.</param>
/// <param name="IsImplied">Whether it follows from the equation instead of being given.</param>
internal sealed record ConditionText(string Side, string Text, bool IsImplied)
{
    public static List<ConditionText> Of(Discretizer discretizer, int field)
    {
        var all = new List<ConditionText>();
        for (int axis = 0; axis < discretizer.Model.Axes.Count; axis++)
        {
            if (discretizer.Model.Axes[axis].Periodic)
            {
                all.Add(new(discretizer.Model.Axes[axis].Name, "periodic", false));
                continue;
            }
            all.Add(On(discretizer, field, new Side(axis, false)));
            all.Add(On(discretizer, field, new Side(axis, true)));
        }
        Model model = discretizer.Model;
        for (int shape = 0; shape < model.Shapes.Count; shape++)
        {
            Condition? condition = model.Fields[field].OnEdge(shape);
            string text = condition is null ? "none given" : Describe(model, model.Fields[field].Name, "n", condition);
            all.Add(new(model.Shapes[shape].Name, text, IsImplied: condition is null));
        }
        return discretizer.Interfaces is null ? all : [.. all, .. InterfaceText.Of(discretizer, field)];
    }

    private static ConditionText On(Discretizer discretizer, int field, Side side)
    {
        Model model = discretizer.Model;
        Walls walls = discretizer.Stencils.Walls;
        string name = model.Fields[field].Name;
        string key = model.NameOf(side);
        string slope = $"{name}_{model.Axes[side.Axis].Name}";
        Equation equation = discretizer.Equations[field];
        if (walls.AsStated(field, side) is not { } condition)
        {
            if (!HasOrderAbove(0) || !model.Reaches(side))
                return new(key, "none needed", IsImplied: true);
            if (side == walls.Centre)
                return new(key, $"{slope} = 0, by symmetry", IsImplied: true);
            bool vanishes = ConditionDegeneracy.Holds(model, equation, side);
            return new(key, vanishes ? "none needed, since the diffusivity vanishes" : $"outflow({name})", IsImplied: true);
        }
        Condition? written = model.Fields[field].On(side);
        return ConditionCount.IsMirror(written) && HasOrderAbove(2)
            ? new(key, $"{slope} = 0, as a mirror", false)
            : new(key, Describe(model, name, model.Axes[side.Axis].Name, condition), IsImplied: written is null);

        bool HasOrderAbove(int order) => equation.Terms.Exists(term => Derivatives.Order(term.Value, side.Axis) > order);
    }

    private static string Describe(Model model, string name, string across, Condition pieces)
    {
        return string.Join("; else ", pieces.Pieces.Select(Piece));

        string Piece(Condition piece) =>
            string.Join(" and ", piece.Together.Select(Equation)) + (piece.IsWhole ? "" : $" where {model.Print(piece.Applies)}");

        string Equation(Condition condition)
        {
            string value = model.Print(condition.Value);
            return condition.Kind switch
            {
                ConditionKind.Value => $"{name} = {value}",
                ConditionKind.Gradient => $"{name}_{across} = {value}",
                ConditionKind.SecondDerivative => $"{name}_{across}{across} = {value}",
                ConditionKind.ThirdDerivative => $"{name}_{across}{across}{across} = {value}",
                ConditionKind.Flux => $"flux({name}) = {value}",
                ConditionKind.Dynamic => $"{name}_t = {value}",
                _ => $"outflow({name})",
            };
        }
    }
}
