using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>
/// Gaussian elimination on boundary conditions of one kind. Each needs to be linear only in its own unknown, and a value
/// condition not even in that.
/// </summary>
internal sealed class Elimination(Scope scope, BoundarySide side, BoundaryStart? start)
{
    private readonly List<Row> rows = [];
    private readonly HashSet<Expr> open = [];
    private readonly Dictionary<Expr, Expr> solved = [];

    public void Add(Claim claim, Expr unknown)
    {
        rows.Add(new Row(claim, unknown, claim.Residual));
        open.Add(unknown);
    }

    /// <summary>Each unknown with its value, which holds none of the unknowns.</summary>
    public List<Row> Solve()
    {
        for (int i = 0; i < rows.Count; i++)
            rows[i] = Formulas.At(rows[i].Claim.Entry, () => Pivot(rows[i]));
        for (int i = rows.Count - 1; i >= 0; i--)
        {
            Row row = rows[i];
            solved[row.Unknown] = Formulas.At(row.Claim.Entry, () => Substitute(row.Value));
            rows[i] = row with { Value = solved[row.Unknown] };
        }
        return rows;
    }

    private Row Pivot(Row row)
    {
        Expr residual = Substitute(row.Value);
        Expr? nonlinear = null;
        foreach (Expr unknown in Traversal.Nodes([residual], node => node is not Derivative).Prepend(row.Unknown))
        {
            if (!open.Contains(unknown))
                continue;
            Linear? form = Linear.In(unknown, residual);
            nonlinear ??= form is null ? unknown : null;
            if (form is null || form.Coefficient.IsZero)
                continue;

            // Where a Robin condition loses its slope or its flux, it still gives the value.
            bool isRobin = unknown is Derivative or OutwardFlux
                && !form.Rest.Partial(new FieldValue(Claim.FieldOf(unknown))).IsZero;
            if (!isRobin)
                RequireEverywhere(row, form.Coefficient);
            open.Remove(unknown);
            return new Row(row.Claim, unknown, solved[unknown] = form.Root);
        }
        if (nonlinear is FieldValue field && start is not null)
        {
            open.Remove(field);
            solved[field] = new BoundaryRoot(row.Claim.Entry, field, side, scope, start).Solve(residual);
            return new Row(row.Claim, field, solved[field]);
        }
        throw nonlinear is not null
            ? row.Claim.Entry.Fault(
                $"This condition is not linear in {Describe(row.Unknown)}, so it cannot be solved for it on {side.Name}.",
                $"Write it as {Describe(row.Unknown)} = ….")
            : row.Claim.Entry.Fault(
                $"This condition does not fix {Describe(row.Unknown)} on {side.Name}: it repeats or contradicts another.",
                "Give each field an independent condition.");
    }

    private void RequireEverywhere(Row row, Expr coefficient)
    {
        if (Product.FactorsOf(coefficient).Exists(factor => CanBeOff(factor.Base)))
        {
            throw row.Claim.Entry.Fault(
                $"{Describe(row.Unknown)} drops out in places or at times, and {side.Name} then has no condition.",
                "Give the side a list of pieces, as in [\"u = 1 where t < 2\", \"u_n = 0\"].");
        }
    }

    private static bool CanBeOff(Expr factor) => factor switch
    {
        Call { Function: Function.If, Operands: [_, var yes, var no] } => yes.IsZero || no.IsZero,
        Call call => call.Function.IsCondition(),
        _ => false,
    };

    // A value may hold unknowns that were solved after it, so this goes on until none is left.
    private Expr Substitute(Expr expr)
    {
        while (solved.Count > 0)
        {
            Expr next = Budget.CheckSize(expr.Replace(node =>
            {
                scope.Budget.Spend(node.Operands.Length + 1);
                return solved.GetValueOrDefault(node) ?? (node is Derivative || !node.Has(Dependence.State) ? node : null);
            }));
            if (next.Equals(expr))
                break;
            expr = next;
        }
        return expr;
    }

    private string Describe(Expr unknown)
    {
        string field = scope.Fields[Claim.FieldOf(unknown)];
        return unknown switch
        {
            Derivative => $"{field}_{string.Concat(Enumerable.Repeat(side.Across(scope), side.OrderAcross(unknown)))}",
            FieldRate => $"{field}_t",
            OutwardFlux => $"flux({field})",
            _ => field,
        };
    }

    internal sealed record Row(Claim Claim, Expr Unknown, Expr Value);
}
