using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Messages;
using static System.FormattableString;

namespace Adrift.Problems;

/// <summary>An argument that is not a formula but the name of a part of the boundary.</summary>
internal sealed class BoundaryName(Token word) : Quantity([Expr.Zero], isVector: false)
{
    public Token Word => word;
}

/// <summary>An argument with its name, as in <c>x = 0.3</c>.</summary>
internal sealed class NamedArgument(Token name, Quantity value) : Quantity(value.Parts, value.IsVector)
{
    public Token Name => name;
}

/// <summary>The functions that take a number from the fields: at, integral, average, maximum and minimum.</summary>
internal sealed class NumberCalls(Scope scope)
{
    private const int Deepest = 4;

    private List<string> BoundaryNames =>
        [.. scope.Axes.SelectMany(axis => (string[])[axis + "_min", axis + "_max"]), .. scope.Shapes, Region.WholeBoundary];

    private string Field => scope.Fields.Count > 0 ? scope.Fields[0] : "u";

    /// <summary>Whether an instruction is a call whose last argument names a part of the boundary.</summary>
    public static bool TakesBoundary(Instruction step, Scope scope) =>
        step is { Operation: Operation.Call, Count: 2, Token.Text: "integral" or "average" or "maximum" or "minimum" }
        && !scope.Functions.ContainsKey(step.Token.Text);

    public Integral OverRegion(Token name, Quantity[] given)
    {
        Statistic statistic = name.Text switch
        {
            "integral" => Statistic.Integral,
            "average" => Statistic.Average,
            "maximum" => Statistic.Maximum,
            _ => Statistic.Minimum,
        };
        Region region = given switch
        {
            [_] => Region.Domain,
            [_, BoundaryName side] when BoundaryNames.Contains(side.Word.Text) || scope.Interfaces.Contains(side.Word.Text) =>
                new Region(side.Word.Text, []),
            [_, BoundaryName other] => throw new SyntaxException(other.Word.Offset,
                $"{Spelling.Quote(other.Word.Text)} is not a side: the domain has {Wording.List(BoundaryNames)}.", Usage(name)),
            _ => throw new SyntaxException(name.Offset, $"{name.Text} takes a formula, and may take the name of a side.",
                Usage(name)),
        };
        Expr formula = Arithmetic.Scalar(given[0], name);
        if (region.IsDomain && formula.Has(Dependence.Edge))
        {
            throw new SyntaxException(name.Offset, "A flux or an outward derivative has a value only on a side.",
                $"Name the side, as in {name.Text}(flux({Field}), {BoundaryNames[1]}), or write all for the whole boundary.");
        }
        return Checked(name, formula, statistic, region);
    }

    public Integral AtPoint(Token name, Quantity[] given)
    {
        Quantity[] places = given switch
        {
            [_, { IsVector: true } vector and not NamedArgument] => [.. vector.Parts.Select(part => (Quantity)part)],
            [not NamedArgument, .. var rest] => rest,
            _ => throw new SyntaxException(name.Offset, "at takes a formula first, and then a point.", PointUsage()),
        };
        if (places.Length != scope.Axes.Count)
        {
            throw new SyntaxException(name.Offset,
                Invariant($"at needs a point with {Wording.List(scope.Axes)}, but it is given {places.Length} coordinate(s)."),
                PointUsage());
        }
        var point = new Expr[places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            Token word = (places[i] as NamedArgument)?.Name ?? name;
            int axis = places[i] is NamedArgument ? AxisNamed(word) : i;
            if (point[axis] is not null)
                throw new SyntaxException(word.Offset, $"at is given {scope.Axes[axis]} twice.", PointUsage());
            point[axis] = Arithmetic.Scalar(places[i], word);
            if (point[axis].Has(Dependence.Space | Dependence.State | Dependence.Edge))
            {
                throw new SyntaxException(word.Offset, $"at takes one point, but its {scope.Axes[axis]} here varies in space.",
                    "Write the coordinate with numbers, t, scalars and other numbers from the fields.");
            }
        }
        return Checked(name, Arithmetic.Scalar(given[0], name), Statistic.At, new Region(null, point));
    }

    private static Integral Checked(Token name, Expr formula, Statistic statistic, Region region)
    {
        List<Expr> nodes = Traversal.Nodes([formula, .. region.Point]);
        if (nodes.Exists(node => node is ExternalCall { Function: RandomNumbers }) || formula.Has(Dependence.Rate))
        {
            throw new SyntaxException(name.Offset, $"{name.Text} cannot hold a rate or random.",
                "Write it with the fields, their derivatives in space, the coordinates and t.");
        }
        var number = new Integral(formula, statistic, region);
        return number.Depth <= Deepest ? number : throw new SyntaxException(name.Offset,
            Invariant($"More than {Deepest} integrals, extremes or point values lie within one another."),
            "Take the inner ones out as factors.");
    }

    private int AxisNamed(Token word)
    {
        int axis = scope.Axes.ToList().IndexOf(word.Text);
        return axis >= 0 ? axis : throw new SyntaxException(word.Offset,
            $"There is no axis {Spelling.Quote(word.Text)}: the domain has {Wording.List(scope.Axes)}.", PointUsage());
    }

    private string Usage(Token name)
    {
        string usage = $"Write it as {name.Text}({Field}) or {name.Text}({Field}, {BoundaryNames[1]}).";
        return name.Text switch
        {
            "maximum" => $"{usage} The larger of two values is max(a, b).",
            "minimum" => $"{usage} The smaller of two values is min(a, b).",
            _ => $"{usage} For a part of the domain, put a condition in it: integral(if({scope.Axes[0]} < 1, {Field}, 0)).",
        };
    }

    private string PointUsage() => $"Write it as in at({Field}, {string.Join(", ", scope.Axes.Select(_ => "0.5"))}) "
        + $"or at({Field}, {string.Join(", ", scope.Axes.Select(axis => axis + " = 0.5"))}).";
}
