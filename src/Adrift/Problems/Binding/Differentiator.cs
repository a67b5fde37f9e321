using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>
/// The derivatives that a formula spells out: taken at once where that is exact, and otherwise left for the grid.
/// </summary>
internal sealed class Differentiator(Scope scope)
{
    private const int HighestOrder = 4;

    private readonly Dictionary<Expr, Expr> known = [];

    /// <summary>The derivative that a subscript's letters name.</summary>
    public Expr By(string letters, Expr operand, int offset)
    {
        foreach (char letter in letters)
        {
            if (letter != 't')
                RequireNoScalar(operand, offset);
            operand = Budget.CheckSize(letter switch
            {
                't' => InTime(operand, offset),
                'n' => Sum.Of(Gradient(operand, offset, alongNormal: true)),
                _ => Along(AxisOf(letter, offset), operand, offset),
            }, offset);
        }
        return operand;
    }

    public Expr[] Gradient(Expr operand, int offset, bool alongNormal = false)
    {
        RequireNoScalar(operand, offset);
        var parts = new Expr[scope.Axes.Count];
        for (int axis = 0; axis < parts.Length; axis++)
            parts[axis] = (alongNormal ? new Normal(axis) : Expr.One) * Along(axis, operand, offset);
        return parts;
    }

    public Expr Divergence(Expr[] flux, int offset)
    {
        var terms = new Expr[flux.Length];
        for (int axis = 0; axis < terms.Length; axis++)
            terms[axis] = Along(axis, flux[axis], offset, axis == 0 ? (int)scope.Geometry : 0);
        return Sum.Of(terms);
    }

    /// <summary>
    /// Takes every derivative by the chain rule, so that only those of single fields are left. That is right wherever
    /// a formula gives values at points, rather than a balance over a volume.
    /// </summary>
    public Expr Expand(Expr expr) => Traversal.Fold([expr], node => node.Has(Dependence.Derivative) ? null : node, Expand)[0];

    private Expr Expand(Expr node, Expr[] operands) => Budget.CheckSize(
        node is Derivative outer ? Analytic(outer.Axis, operands[0], outer.RadialPower, 0) : Traversal.Rebuild(node, operands));

    // Its derivative would be read, quietly, as zero.
    private void RequireNoScalar(Expr operand, int offset)
    {
        if (operand is ScalarValue scalar && scalar.Field < scope.Fields.Count)
        {
            string name = scope.Fields[scalar.Field];
            throw new SyntaxException(offset, $"{name} is a scalar: it depends on time alone, and has no derivative in space.",
                $"Leave the term out, or take {name} out of scalars to make it a field.");
        }
        if (scope.Axes.Count == 0)
            throw new SyntaxException(offset, "Without a [domain] there is no derivative in space.", "Leave the term out.");
    }

    private int AxisOf(char letter, int offset)
    {
        int axis = scope.AxisOf(letter);
        if (axis < 0)
        {
            throw new SyntaxException(offset,
                $"There is no axis {letter} to differentiate along: the domain has {Wording.List(scope.Axes)}.",
                $"Add {letter} to [domain], or differentiate along an axis that it has.");
        }
        return axis;
    }

    private Expr Along(int axis, Expr operand, int offset, int radialPower = 0)
    {
        // A jump's derivative is a source at one point, which only a difference of fluxes sees.
        if (!operand.Has(Dependence.State | Dependence.JumpInSpace | Dependence.Derivative))
        {
            Expr key = Derivative.Of(axis, operand, radialPower);
            if (!known.TryGetValue(key, out Expr? result))
                known[key] = result = IsRough(operand) ? key : Analytic(axis, operand, radialPower, offset);
            return result;
        }
        int order = 1;
        for (Expr inner = Sum.Split(operand).Value; inner is Derivative; inner = inner.Operands[0])
            order++;
        if (order > HighestOrder)
        {
            throw new SyntaxException(offset, "This is a fifth derivative, and the highest that can be solved is the fourth.",
                "Leave the term out, or reduce its order.");
        }
        return Derivative.Of(axis, operand, radialPower);
    }

    // Arrays have no formula to differentiate, and a table has a kink at each row.
    private static bool IsRough(Expr expr) => Traversal.Nodes([expr]).Exists(node =>
        node is NodeIndex || (node is ExternalCall { Function.Breaks.Length: > 0 } && node.Has(Dependence.Space)));

    private Expr Analytic(int axis, Expr operand, int radialPower, int offset)
    {
        Dependence varies = Expr.OnAxis(axis) | Dependence.State;
        scope.Budget.SpendOnDerivative(operand, varies, offset);
        Expr slope = operand.Differentiate(node => node switch
        {
            _ when !node.Has(varies) => Expr.Zero,
            Coordinate => Expr.One,
            NodeIndex => throw new SyntaxException(offset, "Random numbers and arrays of node values have no derivative here.",
                "Give the derivative itself, as a formula or an array."),
            Symbol or Derivative => Derivative.Of(axis, node),
            _ => null,
        });
        if (radialPower == 0)
            return slope;

        // On the axis F/r is 0/0, and its limit is F_r.
        Expr r = new Coordinate(0);
        Expr spread = operand / r;
        bool cancels = !Product.FactorsOf(spread).Exists(factor => factor.Exponent < 0 && factor.Base.Equals(r));
        return slope + radialPower * (cancels ? spread : Call.If(Call.Of(Function.Equal, r, 0), slope, spread));
    }

    private Expr InTime(Expr operand, int offset)
    {
        operand = QuantityRate.Expand(operand);
        Expr rate = Budget.CheckSize(ByChainRule(operand, offset), offset);
        operand = ScalarCopies.AsFields(operand);
        bool chainRuleIsExact = operand is FieldValue || !operand.Has(Dependence.State) || operand.Has(Dependence.Derivative)
            || (!rate.Has(Dependence.Rate) && operand.Find<FieldValue>().Any(value => scope.RateOf(value.Field) >= 0))
            || (!operand.Has(Dependence.Time) && IsLinearInFields(operand));
        return chainRuleIsExact ? rate : new QuantityRate(operand, rate);
    }

    private static bool IsLinearInFields(Expr expr) =>
        Traversal.Nodes([expr], node => node.Has(Dependence.State)).TrueForAll(node => node switch
        {
            _ when !node.Has(Dependence.State) => true,
            FieldValue or Sum => true,
            Call { Function: Function.If } => !node.Operands[0].Has(Dependence.State),
            Product => Product.FactorsOf(node).FindAll(factor => factor.Base.Has(Dependence.State)) is [{ Exponent: 1 }],
            _ => false,
        });

    private Expr ByChainRule(Expr operand, int offset)
    {
        const Dependence Varies = Dependence.Time | Dependence.State;
        scope.Budget.SpendOnDerivative(operand, Varies, offset);
        return operand.Differentiate(node => node switch
        {
            _ when !node.Has(Varies) => Expr.Zero,
            Time => Expr.One,
            FieldValue or ScalarValue when scope.RateOf(Unknowns.IndexOf(node)) is >= 0 and int unknown =>
                scope[scope.Fields[unknown]]!.OnlyPart,
            FieldValue value => new FieldRate(value.Field),
            ScalarValue scalar => scope.Cumulatives.RateOf(scalar),
            FieldRate rate => throw SecondRate(scope.Fields[rate.Field], offset),
            Symbol => throw new SyntaxException(offset, "This has no derivative in time.", "Leave out the _t."),
            _ => null,
        });
    }

    private static SyntaxException SecondRate(string field, int offset) => field is [.. var stem, '_', 't']
        ? new(offset, $"{stem}_ttt is a third derivative in time, and an equation takes the second at most.",
            $"Give the rate a field of its own: \"{stem}_t = w\", and w_tt in place of {stem}_ttt.")
        : new(offset, $"{field}_tt is a second derivative in time, and {field}_t has no initial value.",
            $"If the equation for {field} has {field}_tt, add {field}_t under [initial]. Otherwise write out what it equals.");
}
