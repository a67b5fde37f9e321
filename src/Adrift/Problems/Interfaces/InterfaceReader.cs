using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Reads <c>[[interfaces]]</c>: first their names, then their places, and last their conditions.</summary>
internal sealed class InterfaceReader
{
    // Each has a stencil of its own in every equation.
    private const int MostInterfaces = 32;

    private readonly Entry[] entries;
    private readonly Formulas formulas;
    private readonly List<InterfaceModel> planes = [];

    public InterfaceReader(Entry list, Formulas formulas)
    {
        this.formulas = formulas;
        entries = [.. list.AsList.Select(entry => entry.Only(Keys.Interface))];
        if (entries.Length > 0 && Scope.Axes.Count == 0)
            throw list.KeyFault("A problem with scalars alone has no domain for an interface to cut.", "Remove the interfaces.");
        if (entries.Length > MostInterfaces)
        {
            throw list.KeyFault($"There are more than {MostInterfaces} interfaces.",
                "Keep those at which something jumps. Layers in perfect contact need only breaks in [domain].");
        }
        foreach (Entry entry in entries)
            Scope.Interfaces.Add(NameOf(entry["name"]));
    }

    private Scope Scope => formulas.Scope;

    private string Example => $"{Scope.Axes[0]} = 0.5";

    /// <summary>The axes, cut at the interfaces.</summary>
    public AxisModel[] Cut(AxisModel[] axes)
    {
        foreach (Entry entry in entries)
            planes.Add(PlaneOf(entry, axes));
        return [.. axes.Select((axis, number) => AxisCutting.At(axis, planes.FindAll(plane => plane.Axis == number)))];
    }

    /// <summary>The model with its interfaces and their conditions.</summary>
    public Model AddTo(Model model)
    {
        if (model.Shapes.Count > 0 && planes.Count > 0)
        {
            throw new ProblemException(planes[0].Where, "A domain with a shape cannot have an interface.",
                "Remove one of the two. A thin layer that conducts poorly can stand in for a contact resistance.");
        }
        FieldModel[] fields = [.. model.Fields];
        for (int number = 0; number < planes.Count; number++)
        {
            List<InterfaceClaim>[] claims = new InterfaceMatcher(formulas).Read(entries[number]["conditions"]);
            planes[number] = planes[number] with { Texts = Array.ConvertAll(claims, own => own.ConvertAll(claim => claim.Text)) };
            int side = InterfaceModel.SideIndexOf(number);
            for (int field = 0; field < claims.Length; field++)
            {
                IEnumerable<Condition> added = claims[field].Select(claim =>
                    new Condition(ConditionKind.Interface, claim.Residual, claim.Entry.Where) { SideIndex = side });
                fields[field] = fields[field] with { Conditions = [.. fields[field].Conditions, .. added] };
            }
        }
        return model with { Fields = fields, Interfaces = planes };
    }

    private string? NameOf(Entry? entry)
    {
        if (entry is null)
            return null;
        string name = Nfc.Of(entry.AsText("membrane"));
        if (!Glyphs.IsName(name) || name is "and" or "or" or "not")
            throw entry.Fault($"{Spelling.Quote(name)} cannot be a name.", "Use letters, digits and _, with a letter first.");
        bool isSide = name == Region.WholeBoundary || Scope.Axes.Any(axis => name == axis + "_min" || name == axis + "_max");
        return isSide || Scope.Interfaces.Contains(name)
            ? throw entry.Fault($"'{name}' already names a side or an interface.", "Give this one another name.")
            : name;
    }

    private InterfaceModel PlaneOf(Entry entry, AxisModel[] axes)
    {
        Entry at = entry.Required("at", $"its plane, as in at = \"{Example}\"");
        EquationSyntax syntax = Formulas.At(at, () => Parser.Equation(at.AsText(Example), Scope.Vocabulary));
        Expr level = syntax.Right is null ? Expr.Zero : formulas.Check(at, formulas.Residual(at, syntax), Dependence.Space);
        if (level.Find<Coordinate>().ToList() is not [var coordinate] || level.Partial(coordinate) is not Constant slope
            || slope.IsZero)
        {
            throw at.Fault($"{Spelling.Quote(at.Text)} is not a plane across one axis.", $"Write it as in \"{Example}\".");
        }
        AxisModel axis = axes[coordinate.Axis];
        double place = AxisCutting.Snapped(axis, -new Evaluator(level.Replace(coordinate, 0)).Run() / slope.Value);
        if (!(place > axis.Breaks[0] && place < axis.Breaks[^1]))
        {
            throw at.Fault(
                $"The interface at {axis.Name} = {Wording.Number(place)} is not inside the domain, which runs from "
                + $"{Wording.Number(axis.Breaks[0])} to {Wording.Number(axis.Breaks[^1])}.",
                "Move it between the ends. What holds at an end belongs under [boundary].");
        }
        if (planes.Find(other => other.Axis == coordinate.Axis && AxisCutting.AreOne(axis, other.Place, place)) is { } twin)
            throw at.Fault($"There is an interface here already, at {twin.Where}.", "List all its conditions in one entry.");
        return new InterfaceModel(Scope.Interfaces[planes.Count], coordinate.Axis, place, at.Where);
    }
}
