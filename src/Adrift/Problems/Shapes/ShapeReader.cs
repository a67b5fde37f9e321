using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Reads <c>domain.shape</c>.</summary>
internal static class ShapeReader
{
    public static string[] Names(Entry shapes, string[] axes)
    {
        if (shapes.Kind != EntryKind.Table)
        {
            throw shapes.KeyFault("A shape needs a name, by which [boundary] knows its edge.",
                $"Write it as in shape.rim = \"{(shapes.Kind == EntryKind.Text ? shapes.Text : Example(axes))}\".");
        }
        foreach (Entry shape in shapes.Items)
        {
            string name = shape.Name;
            if (!Glyphs.IsName(name) || name is "and" or "or" or "not" or "where")
            {
                throw shape.KeyFault($"{Spelling.Quote(name)} cannot be a name.",
                    "Use letters, digits and _, with a letter first.");
            }
            string? meaning = name switch
            {
                "all" => "all sides together",
                "t" => "the time",
                _ when axes.Contains(name) => "a coordinate",
                _ when Keys.Boundary.Contains(name) || axes.Any(axis => name == axis + "_min" || name == axis + "_max") =>
                    "a side of the box",
                _ => null,
            };
            if (meaning is not null)
                throw shape.KeyFault($"'{name}' already stands for {meaning}.", "Give the shape another name.");
        }
        return [.. shapes.Items.Select(shape => shape.Name)];
    }

    public static ShapeModel Read(Entry shape, Formulas formulas)
    {
        Scope scope = formulas.Scope;
        if (scope.FieldOf(shape.Name) >= 0)
            throw shape.KeyFault($"'{shape.Name}' is both a shape and an unknown.", "Give the shape another name.");
        shape.AsText(Example(scope.Axes));
        Expr inside = formulas.Scalar(shape, (Formulas.Pointwise & ~Dependence.Parameter) | Dependence.Nonlocal).Value;
        if (inside.Has(Dependence.Time | Dependence.State | Dependence.Nonlocal))
        {
            throw shape.Fault($"The shape {shape.Name} depends on {Mover(inside, scope)}, but a shape cannot move.",
                "Write it with the coordinates, parameters and tables. For a moving front, let a coefficient depend on it.");
        }
        if (inside is Call { Function: Function.Equal } equal && Array.TrueForAll(equal.Operands, Inequality.IsSmoothFormula))
        {
            throw shape.Fault($"The shape {shape.Name} is an equation, which holds only on its edge.",
                "Say on which side the domain lies, with < or >.");
        }
        if (!IsCondition(inside))
        {
            throw shape.Fault($"The shape {shape.Name} is a number, not a condition.",
                $"Compare it with something, as in \"{shape.Text.Trim()} > 0.5\".");
        }
        return new ShapeModel(shape.Name, inside, shape.Where);
    }

    // A sum or a product of conditions, as in (x > 0)*(y > 0), is one too.
    private static bool IsCondition(Expr formula) => Traversal.Nodes([formula], node => node is Sum or Product).TrueForAll(node =>
        node is Sum or Product or Constant or Call { Function: Function.If }
        || (node is Call call && call.Function.IsCondition()));

    private static string Mover(Expr inside, Scope scope)
    {
        if (inside.Find<FieldValue>().FirstOrDefault() is { } field)
            return $"the field {scope.Fields[field.Field]}";
        return inside.Has(Dependence.Nonlocal) ? "the solution" : "t";
    }

    private static string Example(IReadOnlyList<string> axes) => string.Join(" + ", axes.Select(axis => axis + "^2")) + " < 1";
}
