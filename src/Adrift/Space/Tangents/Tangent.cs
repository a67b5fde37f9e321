using Adrift.Expressions;
using Adrift.Grids;

namespace Adrift.Space;

/// <summary>The derivative by one parameter, or by the time, of every state and expression of a solve.</summary>
/// <param name="system">The problem.</param>
/// <param name="variable">What it is taken by.</param>
/// <param name="index">Its place among the solve's tangents.</param>
internal sealed class Tangent(GridSystem system, Expr variable, int index)
{
    // Of the parameter. A table of means has no formula, so its derivative is a central difference of two more tables.
    private const double MoveOfTables = 1e-4;
    private readonly Shadows shadows = new(system.Vectors.NewState);
    private bool isInexact, hasKinks, isLost;

    public Expr Variable => variable;

    public int Index => index;

    /// <summary>Whether it has met something that it cannot follow exactly. A parameter that is zero may sit on a kink.</summary>
    public bool IsLost => isLost || isInexact || (hasKinks && variable is Parameter { Value: 0 });

    public void Lose() => isLost = true;

    /// <summary>Forgets a solve, for the next one.</summary>
    public void Reset()
    {
        isLost = false;
        shadows.Clear();
    }

    public State Of(State state) => shadows.Of(state);

    /// <summary>The derivative of a sum's states, without its operator.</summary>
    public Combination Of(in Combination sum)
    {
        Combination result = default;
        for (int i = 0; i < sum.Count; i++)
            result.Add(sum.Weight(i), Of(sum.State(i)));
        return result;
    }

    /// <summary>What a field's derivative would be if the field were in proportion to the parameter; 0 if that is zero.</summary>
    public double NaturalSize(int field) =>
        variable is Parameter { Value: not 0 } parameter ? system.Scales.Peaks[field] / Math.Abs(parameter.Value) : 0;

    /// <summary>The derivatives of expressions of the state in slot 0. Any other state is held fixed.</summary>
    /// <param name="values">The expressions.</param>
    /// <param name="slot">Where they are to read the state's derivative.</param>
    public Expr[] Differentiate(Expr[] values, int slot = 1)
    {
        var moved = new HashSet<Expr>();
        foreach (Expr node in Traversal.Nodes(values))
        {
            if (!node.Equals(variable) && node is not FieldValue { Slot: 0 } && !Array.Exists(node.Operands, moved.Contains))
                continue;
            moved.Add(node);
            hasKinks |= MayHaveKink(node);
            isInexact |= LacksRule(node, moved);
        }
        return Array.ConvertAll(values, value => value.Differentiate(node => node switch
        {
            _ when !moved.Contains(node) => Expr.Zero,
            FieldValue read => new FieldValue(read.Field, read.Offset, slot),
            ExternalCall { Function: MeanTable table } call => (Moved(call, table, 1) - Moved(call, table, -1))
                / (2 * MoveOfTables * variable),
            _ => node.Equals(variable) ? Expr.One : null,
        }));
    }

    private static bool MayHaveKink(Expr node) => node switch
    {
        Product product => product.Exponents.Any(exponent => exponent != Math.Round(exponent)),
        Call { Function: Function.Pow } or ExternalCall { Function: MeanTable } or GridMaximum => true,
        _ => Break.Of(node).Length > 0,
    };

    // A function without a partial derivative may well have one that nobody has needed. Only a table's slope is truly constant.
    private static bool LacksRule(Expr node, HashSet<Expr> moved) => node switch
    {
        ExternalCall { Function: MeanTable } or ExternalCall { Function.Breaks.IsEmpty: false } => false,
        ExternalCall call => call.Operands.Where((each, i) => moved.Contains(each) && call.Function.Partial(i) is null).Any(),
        Nonlocal => node.Operands.Skip(1).Any(moved.Contains),
        _ => false,
    };

    private ExternalCall Moved(ExternalCall call, MeanTable table, int side)
    {
        Expr value = (1 + side * MoveOfTables) * variable;
        Expr[] operands = Array.ConvertAll(call.Operands, operand => operand.Replace(variable, value));
        return new ExternalCall(table.With(variable, value), operands);
    }
}
