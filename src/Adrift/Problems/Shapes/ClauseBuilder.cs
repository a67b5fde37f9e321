using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>
/// Takes conditions apart into inequalities that are as smooth as they can be. A corner then lies where two of them meet,
/// also if it was written with abs, min, max or if, and can be cut exactly.
/// </summary>
internal sealed class ClauseBuilder
{
    // Beyond these limits a part stays whole. Its edge is still found, but its corners are rounded off within a cell.
    private const int Deepest = 200;
    private const int MostBranchings = 6;
    private const int MostSteps = 50_000;

    private readonly Dictionary<Expr, Clause> leaves = [];
    private readonly SourceLocation[] places;
    private int shape;
    private int steps;

    private ClauseBuilder(IReadOnlyList<ShapeModel> shapes) => places = [.. shapes.Select(each => each.Where)];

    /// <summary>A clause for each shape. They share their inequalities, and serve one thread.</summary>
    public static Clause[] Of(IReadOnlyList<ShapeModel> shapes)
    {
        var builder = new ClauseBuilder(shapes);
        var clauses = new Clause[shapes.Count];
        for (int i = 0; i < clauses.Length; i++)
        {
            builder.shape = i;
            builder.steps = 0;
            clauses[i] = builder.Condition(shapes[i].Inside, default);
        }
        return clauses;
    }

    private Clause Condition(Expr condition, Depth depth)
    {
        if (condition is Constant constant)
            return Clause.Of(constant.Value != 0);
        if (IsSpent(depth))
            return Leaf(Call.If(condition, -1, 1));
        if (condition is not Call call)
            return Clause.Or(Negative(condition, depth.Deeper), Negative(-condition, depth.Deeper));
        Expr[] parts = call.Operands;
        Depth next = depth.Deeper;
        return call.Function switch
        {
            Function.And => Clause.And([.. Chain(call).Select(part => Condition(part, next))]),
            Function.Or => Clause.Or([.. Chain(call).Select(part => Condition(part, next))]),
            Function.Not => Clause.Not(Condition(parts[0], next)),
            Function.If => Clause.If(Condition(parts[0], next), Condition(parts[1], next), Condition(parts[2], next)),
            Function.Less => Clause.And(Defined(call, next), Negative(parts[0] - parts[1], next)),
            Function.LessOrEqual => Clause.And(Defined(call, next), Clause.Not(Negative(parts[1] - parts[0], next))),
            _ => Leaf(Call.If(condition, -1, 1)),
        };
    }

    /// <summary>Where a comparison's roots and logarithms have values. Elsewhere it is false.</summary>
    private Clause Defined(Call comparison, Depth depth)
    {
        var needs = new List<Clause>();
        foreach (Expr node in Traversal.Nodes([comparison], node => node is not Call { Function: Function.If }))
        {
            if (node is Product product)
            {
                needs.AddRange(product.Operands.Where((_, i) => !double.IsInteger(product.Exponents[i])).Select(NotNegative));
            }
            else if (node is Call call)
            {
                Expr argument = call.Operands[0];
                needs.Add(call.Function switch
                {
                    Function.Log => NotNegative(argument),
                    Function.Acosh => NotNegative(argument - 1),
                    Function.Asin or Function.Acos or Function.Atanh => NotNegative(1 - Call.Abs(argument)),
                    _ => Clause.True,
                });
            }
        }
        return Clause.And([.. needs]);

        Clause NotNegative(Expr value) => new IntervalEvaluator([value], _ => true, tighten: false).Run(0).Low >= 0
            ? Clause.True
            : Clause.Not(Negative(value, depth));
    }

    private Clause Negative(Expr level, Depth depth)
    {
        if (level is Constant constant)
            return Clause.Of(constant.Value < 0);
        if (IsSpent(depth))
            return Leaf(level);
        return OfExtreme(level, depth) ?? OfFactors(level, depth) ?? OfBranches(level, depth) ?? Leaf(level);
    }

    /// <summary>min(a, b) + c is negative where a + c or b + c is, and so on for max and abs.</summary>
    private Clause? OfExtreme(Expr level, Depth depth)
    {
        Expr[] terms = level is Sum ? level.Operands : [level];
        int at = Array.FindIndex(terms, term => term is Call { Function: Function.Min or Function.Max or Function.Abs });
        if (at < 0 || depth.Branchings >= MostBranchings)
            return null;
        var extreme = (Call)terms[at];
        double coefficient = level is Sum sum ? sum.Coefficients[at] : 1;
        List<Expr> choices = extreme.Function == Function.Abs ? [extreme.Operands[0], -extreme.Operands[0]] : Chain(extreme);
        Depth next = terms.Length > 1 ? depth.Branched : depth.Deeper;
        Clause[] parts = [.. choices.Select(choice => Negative(WithTerm(level, at, choice), next))];
        return (extreme.Function == Function.Min) == (coefficient > 0) ? Clause.Or(parts) : Clause.And(parts);
    }

    /// <summary>The sign of a product, as in x*y &gt; 0, is that of its factors together.</summary>
    private Clause? OfFactors(Expr level, Depth depth)
    {
        (double coefficient, Expr rest) = Sum.Split(level);
        if (rest is not Product product || !Array.TrueForAll(product.Exponents, power => Math.Abs(power) == 1)
            || product.Operands.Length > MostBranchings || !Inequality.IsSmoothFormula(level)
            || product.Find<Call>().Any(IsKink))
        {
            return null;
        }
        Clause negative = Clause.Of(coefficient < 0);
        foreach (Expr factor in product.Operands)
            negative = Clause.If(Negative(factor, depth.Deeper), Clause.Not(negative), negative);
        return negative;
    }

    /// <summary>A kink or a choice deeper in a formula parts it into one formula for each side.</summary>
    private Clause? OfBranches(Expr level, Depth depth)
    {
        if (depth.Branchings >= MostBranchings)
            return null;
        if (Traversal.Nodes([level], node => node is not ExternalCall).OfType<Call>().FirstOrDefault(IsKink) is not { } kink)
            return null;
        Expr[] parts = kink.Operands;
        (Expr test, Expr yes, Expr no) = kink.Function switch
        {
            Function.Abs => (Call.Less(parts[0], 0), -parts[0], parts[0]),
            Function.Min => (Call.Less(parts[0], parts[1]), parts[0], parts[1]),
            Function.Max => (Call.Less(parts[0], parts[1]), parts[1], parts[0]),
            Function.If => (parts[0], parts[1], parts[2]),
            _ => (kink, Expr.One, Expr.Zero),
        };
        Depth next = depth.Branched;
        return Clause.If(Condition(test, next),
            Negative(level.Replace(kink, yes), next), Negative(level.Replace(kink, no), next));
    }

    private Clause Leaf(Expr level)
    {
        if (leaves.TryGetValue(level, out Clause? known))
            return known;

        // The two differ only on the edge itself, which has no volume.
        if (Inequality.IsSmoothFormula(level) && leaves.TryGetValue(-level, out Clause? opposite))
            return Clause.Not(opposite);
        return leaves[level] = Clause.Of(new Inequality(leaves.Count, level, places[shape]));
    }

    private bool IsSpent(Depth depth) => depth.Levels > Deepest || ++steps > MostSteps;

    private static bool IsKink(Call call) =>
        call.Function is Function.Abs or Function.Min or Function.Max or Function.If || call.Function.IsCondition();

    private static Expr WithTerm(Expr level, int at, Expr term)
    {
        if (level is not Sum)
            return term;
        Expr[] terms = [.. level.Operands];
        terms[at] = term;
        return level.With(terms);
    }

    /// <summary>The operands of nested calls of one function.</summary>
    private static List<Expr> Chain(Call call)
    {
        return Traversal.Nodes([call], IsLink).FindAll(node => !IsLink(node));

        bool IsLink(Expr node) => node is Call link && link.Function == call.Function;
    }

    private readonly record struct Depth(int Levels, int Branchings)
    {
        public Depth Deeper => new(Levels + 1, Branchings);

        public Depth Branched => new(Levels + 1, Branchings + 1);
    }
}
