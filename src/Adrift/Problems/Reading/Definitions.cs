using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>
/// Takes the rate of an unknown that an equation defines, as theta = f(psi) does, from its formula. So theta_t is (f(psi))_t, and
/// the equation that holds it is one for psi, with psi's conditions.
/// </summary>
/// <param name="formulas">The problem's formulas.</param>
/// <param name="entries">The equations.</param>
/// <param name="initial">The initial values, which tell the unknowns that a run starts from.</param>
internal sealed class Definitions(Formulas formulas, IReadOnlyList<Entry> entries, Entry? initial)
{
    private readonly Scope scope = formulas.Scope;

    /// <summary>Rewrites the equations' left sides less their right sides.</summary>
    public void Apply(Expr[] residuals, EquationSyntax?[] equations)
    {
        // One definition may use another, in either order.
        for (int round = 0; round < residuals.Length; round++)
        {
            bool hasChanged = false;
            for (int i = 0; i < residuals.Length; i++)
            {
                if (!residuals[i].Has(Dependence.Rate) && equations[i] is { } equation)
                    hasChanged |= TrySide(equation.Left, i, residuals) || TrySide(equation.Right!, i, residuals);
            }
            if (!hasChanged)
                return;
        }
    }

    private static int[] RatesIn(Expr residual) =>
        [.. QuantityRate.Expand(residual).Find<FieldRate>().Select(rate => rate.Field)];

    private bool TrySide(IReadOnlyList<Instruction> side, int place, Expr[] residuals)
    {
        if (side is not [{ Operation: Operation.Name } word] || scope.FieldOf(word.Token.Text) is not (>= 0 and int defined))
            return false;
        Expr symbol = scope[word.Token.Text]!.OnlyPart!;
        if (Linear.In(symbol, residuals[place]) is not { Coefficient: Constant { IsZero: false } } linear)
            return false;
        Expr formula = linear.Root;
        if (formula.Has(Dependence.Derivative) || Traversal.Nodes([formula]).Exists(node => node is Integral or Convolution))
            return false;
        int[][] rates = Array.ConvertAll(residuals, RatesIn);
        int[] users = [.. Enumerable.Range(0, rates.Length).Where(i => rates[i].Contains(defined))];
        if (users.Length == 0 || !IsPreferred(defined, formula, rates))
            return false;
        foreach (int user in users)
            residuals[user] = residuals[user].Replace(node => RateOf(node, defined, formula, entries[user]));
        return true;
    }

    /// <summary>Whether to start from the formula's unknowns, and not from the one that it defines.</summary>
    private bool IsPreferred(int defined, Expr formula, int[][] rates)
    {
        int[] read = [.. Unknowns.ReadBy(formula).Where(unknown => unknown < scope.Fields.Count)];

        // If its rate stands alone and the others have theirs, the definition is a constraint of a higher index.
        if (Array.TrueForAll(read, unknown => Array.Exists(rates, held => held.Contains(unknown))))
            return !Array.Exists(rates, held => held is [var only] && only == defined);
        return initial?[scope.Fields[defined]] is null;
    }

    private Expr? RateOf(Expr node, int defined, Expr formula, Entry entry)
    {
        Expr? quantity = node switch
        {
            FieldRate rate when rate.Field == defined => formula,
            QuantityRate rate when rate.Quantity.Contains(new FieldValue(defined)) => rate.Quantity.Replace(part => part switch
            {
                FieldValue value when value.Field == defined => formula,
                FieldValue value when value.Field < scope.Fields.Count => scope[scope.Fields[value.Field]]!.OnlyPart,
                _ => null,
            }),
            _ => null,
        };
        return quantity is null ? null : formulas.InTime(entry, quantity);
    }
}
