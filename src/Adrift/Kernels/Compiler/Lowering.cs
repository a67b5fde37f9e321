using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Kernels;

/// <summary>
/// Turns expressions into vector instructions. Each part is computed at the outermost level that it can be: what is the
/// same at all nodes becomes a scalar, and what never changes is tabulated along its axis or, if costly, over the grid.
/// </summary>
internal sealed class Lowering(Machine machine, Bindings bindings, bool runsOnce, EdgeVectors? edges = null)
{
    // Reading a full array costs about as much as this many multiplications.
    private const int CostOfAnArray = 8;
    private static readonly Dependence[] HoistedKinds = [Dependence.Time, Dependence.X, Dependence.Y, Dependence.Z];
    private readonly Dictionary<Expr, Lanes> values = [];

    public Listing Code { get; } = new(constant => bindings.PlaceOf(constant));

    public Lanes Lower(Expr root)
    {
        foreach (Expr node in Traversal.Nodes([root], node => !values.ContainsKey(node) && !IsLeaf(node)))
        {
            if (!values.ContainsKey(node) && !IsLeaf(node))
                values[node] = Compute(node);
        }
        return Number(root);
    }

    /// <summary>The mask of the lanes that hold nodes rather than padding.</summary>
    public Lanes RealNodes() => Leaf(new NodeIndex(0)).Below(machine.Layout.Origin.X + machine.Layout.Count.X);

    // A condition that is hoisted out of the loop is stored as the number 0 or 1.
    private bool IsMask(Expr node) => node is Edge || (node is Call call && call.Function.IsCondition() && !IsLeaf(node));

    /// <summary>About how many multiplications an expression takes at each node.</summary>
    private static int Cost(Expr node) => Traversal.Nodes([node], part => KindOf(part) == Dependence.None).Sum(OwnCost);

    private static int OwnCost(Expr node)
    {
        if (KindOf(node) != Dependence.None)
            return 0;
        if (node is Product product)
        {
            bool onlyMultiplies = Array.TrueForAll(product.Exponents, exponent => exponent is 1 or 2);
            return onlyMultiplies ? product.Operands.Length : CostOfAnArray;
        }
        bool isTranscendental = node is ExternalCall or Call { Function: < Function.Abs or Function.Pow or > Function.If };
        return isTranscendental ? 2 * CostOfAnArray : 1;
    }

    /// <summary>Time for what is the same at all nodes, an axis for a fixed profile along it, and otherwise None.</summary>
    private static Dependence KindOf(Expr node) => (node.Depends & (Dependence.Varying | Dependence.Edge)) switch
    {
        Dependence.None => Dependence.Time,
        var kind and (Dependence.Time or Dependence.X or Dependence.Y or Dependence.Z) => kind,
        _ => Dependence.None,
    };

    private bool Hoists(Dependence kind) =>
        kind == Dependence.Time || (kind != Dependence.None && !(runsOnce && machine.Coefficients.IsLongLine));

    /// <summary>Whether the loop reads a value rather than computing it.</summary>
    private bool IsLeaf(Expr node)
    {
        if (node is Symbol || Hoists(KindOf(node)))
            return true;
        bool neverChanges = !node.Has(Dependence.Time | Dependence.State | Dependence.Edge | Dependence.Cut);
        return !runsOnce && neverChanges && Cost(node) > CostOfAnArray;
    }

    private Lanes Number(Expr node) => IsMask(node) ? Value(node).Select(1, Code[0]) : Value(node);

    private Lanes Mask(Expr node) => IsMask(node) ? Value(node) : Value(node).Is(0).Apply(Op.Not);

    private Lanes Value(Expr node)
    {
        if (!values.TryGetValue(node, out Lanes? value))
        {
            value = Leaf(node);
            values[node] = value;
        }
        return value;
    }

    private Lanes Leaf(Expr node)
    {
        Layout layout = machine.Layout;
        if (node is FieldValue field)
        {
            long displacement = field.Field * layout.FieldStride + layout.Distance(field.Offset);
            return Code.Append(new(Op.Load, field.Slot, Displacement: displacement));
        }
        if (node is Edge edge)
            return Leaf(new NodeIndex(edge.Side.Axis)).Is(edge.NodeOn(layout.Grid));
        if (node.Has(Dependence.Cut))
            return Code.Append(new(Op.LoadNearEdge, bindings.PlaceOfArray(edges!.ValuesOf(node))));
        if (KindOf(node) == Dependence.Time)
            return Code.Append(new(Op.Scalar, bindings.PlaceOf(node)));
        Coefficient array = machine.Coefficients.Of(node);
        Op load = array.Varies switch
        {
            Dependence.X => Op.LoadX,
            Dependence.Y => Op.LoadY,
            Dependence.Z => Op.LoadZ,
            _ => Op.Load,
        };
        return Code.Append(new(load, bindings.PlaceOf(array)));
    }

    private Lanes Compute(Expr node) => node switch
    {
        Sum sum => Add(sum),
        Product product => Multiply(product),
        Call call => Apply(call),
        ExternalCall { Function: PointMass } => throw new InvalidOperationException("A point source was not put on the grid."),
        ExternalCall call => CallLanes(call.Function, call.Operands),
        _ => throw new ArgumentException($"A {node.GetType().Name} cannot be compiled.", nameof(node)),
    };

    private Lanes Add(Sum sum)
    {
        var terms = new List<Addend> { new(sum.Shift, 1) };
        for (int i = 0; i < sum.Operands.Length; i++)
            terms.Add(new(sum.Coefficients[i], sum.Operands[i]));
        Lanes? total = null;
        foreach (Dependence kind in HoistedKinds)
        {
            if (!Hoists(kind))
                continue;
            Expr hoisted = Sum.Of(0, Take(terms, term => KindOf(term.Value) == kind));
            if (!hoisted.IsZero)
                total = total is null ? Value(hoisted) : total + Value(hoisted);
        }

        // The slowest term comes last, so that the rest is summed while it is being computed.
        foreach (Addend term in terms)
            Number(term.Value);
        Sorting.Stably(terms, (a, b) => Number(a.Value).Latency - Number(b.Value).Latency);
        foreach ((double coefficient, Expr operand) in terms)
        {
            Lanes value = Number(operand);
            Lanes term = coefficient == 1 ? value : coefficient * value;
            if (total is null)
                total = term;
            else if (coefficient == -1)
                total -= value;
            else
                total += term;
        }
        return total!;
    }

    private Lanes Multiply(Product product)
    {
        List<Factor> factors = Product.FactorsOf(product);
        Lanes? numerator = null, denominator = null;
        foreach (Dependence kind in HoistedKinds)
        {
            if (!Hoists(kind))
                continue;
            Factor[] hoisted = Take(factors, factor => KindOf(factor.Base) == kind);
            if (hoisted.Length > 0)
                numerator = Times(numerator, Value(Product.Of(hoisted)));
        }
        foreach ((Expr @base, double exponent) in factors)
        {
            Lanes power = Elementary.Pow(Number(@base), Math.Abs(exponent));
            if (exponent > 0)
                numerator = Times(numerator, power);
            else
                denominator = Times(denominator, power);
        }
        return denominator is null ? numerator! : (numerator ?? Code[1]) / denominator;

        static Lanes Times(Lanes? a, Lanes b) => a is null ? b : a * b;
    }

    /// <summary>Removes the items that match, and returns them.</summary>
    private static T[] Take<T>(List<T> items, Predicate<T> match)
    {
        T[] taken = [.. items.FindAll(match)];
        items.RemoveAll(match);
        return taken;
    }

    private Lanes Apply(Call call)
    {
        Expr[] of = call.Operands;
        switch (call.Function)
        {
            case Function.If:
                return Choose(of[0], of[1], of[2]);
            case Function.And or Function.Or:
                return Mask(of[0]).Apply(call.Function == Function.And ? Op.And : Op.Or, Mask(of[1]));
            case Function.Not:
                return Mask(of[0]).Apply(Op.Not);
        }
        Lanes a = Number(of[0]), b = Number(of[^1]);
        return call.Function switch
        {
            Function.Sin => Elementary.Sin(a),
            Function.Cos => Elementary.Cos(a),
            Function.Tan => Elementary.Sin(a) / Elementary.Cos(a),
            Function.Sinh => Elementary.Sinh(a),
            Function.Cosh => Elementary.Cosh(a),
            Function.Tanh => Elementary.Tanh(a),
            Function.Sech => 1 / Elementary.Cosh(a),
            Function.Exp => Elementary.Exp(a),
            Function.Log => Elementary.Log(a),
            Function.Pow => Elementary.Pow(a, b),
            Function.Abs => a.Apply(Op.Abs),
            Function.Sign => a.Above(0).Select(1, a.Below(0).Select(-1, a)),
            Function.Floor => a.Apply(Op.Floor),
            Function.Mod => a - b * (a / b).Apply(Op.Floor),
            Function.Min => a.Apply(Op.Min, b),
            Function.Max => a.Apply(Op.Max, b),
            Function.Difference => a - b,
            Function.Less => a.Apply(Op.Less, b),
            Function.LessOrEqual => a.Apply(Op.LessOrEqual, b),
            Function.Equal => a.Apply(Op.Equal, b),
            _ => CallLanes(new LaneCalls.BuiltIn(call.Function), of),
        };
    }

    private Lanes Choose(Expr condition, Expr yes, Expr no)
    {
        // A choice between the two sides of its own comparison is one instruction.
        if (condition is Call { Function: Function.Less, Operands: [var low, var high] })
        {
            if (low.Equals(yes) && high.Equals(no))
                return Number(low).Apply(Op.Smaller, Number(high));
            if (high.Equals(yes) && low.Equals(no))
                return Number(high).Apply(Op.Larger, Number(low));
        }
        return Mask(condition).Select(Number(yes), Number(no));
    }

    private Lanes CallLanes(ExternalFunction function, Expr[] operands)
    {
        Lanes? list = null;
        foreach (Expr operand in operands)
            list = Number(operand).Apply(Op.Pass, list);

        // A call without operands still needs a list.
        list ??= Code[0].Apply(Op.Pass);
        return Code.Append(new(Op.CallLanes, list.Number, Displacement: bindings.PlaceOf(function)));
    }
}
