using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>Solves the conditions on one side together for what they fix, in each of the pieces that their wheres cut.</summary>
internal sealed class SideSolver(BoundarySide side, Scope scope, BoundaryStart? start)
{
    private const int MostPieces = 256;

    // A field with two conditions lists them in this order.
    private static readonly ConditionKind[] Kinds =
    [
        ConditionKind.Value, ConditionKind.Gradient, ConditionKind.SecondDerivative, ConditionKind.ThirdDerivative,
        ConditionKind.Flux, ConditionKind.Dynamic, ConditionKind.Outflow,
    ];

    /// <param name="claims">Each field's conditions, of which the first that applies holds.</param>
    public Condition?[] Solve(List<Claim>[] claims)
    {
        if (Array.TrueForAll(claims, own => own.TrueForAll(claim => claim.Applies is null)))
            return SolveTogether(claims);
        var conditions = new Condition?[claims.Length];
        var done = new bool[claims.Length];
        for (int field = 0; field < claims.Length; field++)
        {
            if (done[field])
                continue;
            List<int> group = GroupOf(field, claims);
            var pieces = new List<Piece>();
            Cut([.. claims.Select((own, index) => group.Contains(index) ? own : [])], Expr.One, pieces);
            foreach (int member in group)
            {
                conditions[member] = Chain(pieces, member);
                done[member] = true;
            }
        }
        return conditions;
    }

    /// <summary>The fields whose conditions are coupled to those of one.</summary>
    private static List<int> GroupOf(int field, List<Claim>[] claims)
    {
        List<int> group = [field];
        for (int i = 0; i < group.Count; i++)
        {
            foreach (Claim claim in claims.SelectMany(own => own).Where(claim => claim.Fields.Contains(group[i])))
                group.AddRange([.. claim.Fields.Except(group)]);
        }
        return group;
    }

    /// <summary>Cuts the side by the first where that matters, until each field's conditions are the same all over.</summary>
    private void Cut(List<Claim>[] claims, Expr applies, List<Piece> pieces)
    {
        while (Array.Find(claims, own => own is [{ Applies: not null }, ..]) is [var first, ..])
        {
            Expr test = first.Applies!;
            Expr onSide = side.Restrict(test);
            if (!onSide.IsZero)
                Cut(Array.ConvertAll(claims, own => Assume(own, test)), Call.Of(Function.And, applies, onSide), pieces);
            if (onSide is Constant { IsZero: false })
                return;
            if (pieces.Count > MostPieces)
            {
                throw first.Entry.Fault($"The conditions cut {side.Name} into more than {MostPieces} pieces.",
                    "Join those of one kind, with 'or' in the where and if(…) in the value.");
            }
            claims = Array.ConvertAll(claims, own => own.FindAll(claim => !test.Equals(claim.Applies)));
        }
        pieces.Add(new Piece(applies, SolveTogether(claims)));
    }

    /// <summary>What is left of a field's conditions where a test holds.</summary>
    private List<Claim> Assume(List<Claim> own, Expr test)
    {
        int place = own.FindIndex(claim => test.Equals(claim.Applies));
        if (place < 0)
            return own;
        if (own.FindAll(claim => claim.Applies is null) is [_, var second, ..])
        {
            throw own[place].Entry.Fault(
                $"A field with two conditions on {side.Name}, as at {second.Entry.Where}, cannot have pieces there as well.",
                "Give it the same kinds of condition all along the side. Their values may hold if(…).");
        }
        return [.. own[..place], own[place] with { Applies = null }];
    }

    private static Condition? Chain(List<Piece> pieces, int field)
    {
        var chain = new List<Condition>();
        Expr outsideGaps = Expr.One;
        foreach ((Expr applies, Condition?[] conditions) in pieces)
        {
            if (conditions[field] is not { } condition)
            {
                outsideGaps = Call.Of(Function.And, outsideGaps, Call.Of(Function.Not, applies));
                continue;
            }
            Expr holds = Call.Of(Function.And, outsideGaps, applies);
            if (chain is [.., var last] && last.Kind == condition.Kind && last.Value.Equals(condition.Value))
                chain[^1] = last with { Applies = Call.Of(Function.Or, last.Applies, holds) };
            else
                chain.Add(condition with { Applies = holds });
        }
        return Condition.Chain(chain);
    }

    /// <summary>Solves the conditions of each kind as a system, so that no value holds what another of them fixes.</summary>
    private Condition?[] SolveTogether(List<Claim>[] claims)
    {
        var solved = new List<Elimination.Row>();
        foreach (ConditionKind kind in Kinds)
        {
            var system = new Elimination(scope, side, start);
            for (int field = 0; field < claims.Length; field++)
            {
                if (claims[field].Find(claim => claim.Kind == kind) is { } claim)
                    system.Add(claim, UnknownOf(claim, field));
            }
            foreach (Elimination.Row row in system.Solve())
                solved.Add(row with { Value = Explicit(row.Claim, row.Value) });
        }
        var conditions = new Condition?[claims.Length];
        for (int i = solved.Count - 1; i >= 0; i--)
        {
            (Claim claim, Expr unknown, Expr value) = solved[i];
            int field = Claim.FieldOf(unknown);
            bool fromAll = claim.Entry.Name == "all";
            conditions[field] = new Condition(claim.Kind, value, claim.Entry.Where, fromAll) { Also = conditions[field] };
        }
        return conditions;
    }

    private static Expr UnknownOf(Claim claim, int field) => claim.Unknowns.Find(unknown => Claim.FieldOf(unknown) == field)!;

    private Expr Explicit(Claim claim, Expr value)
    {
        if (value.Has(Dependence.Rate | Dependence.Edge))
            RefuseOpenUnknowns(claim, Traversal.Nodes([value]));
        if (side.Box is not null)
            return value;
        return value.Replace(node => node is Derivative slope ? NormalDerivative(slope.Operand) : null);
    }

    private Expr NormalDerivative(Expr field) =>
        Sum.Of(scope.Axes.Select((_, axis) => new Normal(axis) * Derivative.Of(axis, field)));

    private void RefuseOpenUnknowns(Claim claim, List<Expr> nodes)
    {
        if (nodes.Find(node => node is FieldRate) is FieldRate rate)
        {
            throw claim.Entry.Fault(
                $"This condition needs {scope.Fields[rate.Field]}_t, which no condition on {side.Name} gives.",
                "Write out the terms that it equals.");
        }
        if (claim.Kind != ConditionKind.Flux && nodes.Find(node => node is OutwardFlux) is OutwardFlux flux)
        {
            string field = scope.Fields[flux.Field];
            throw claim.Entry.Fault($"This condition needs flux({field}), which no condition on {side.Name} gives.",
                $"Write that flux with its derivative, as in -D*{field}_n.");
        }
    }

    /// <param name="Applies">Where it lies, apart from the pieces before it.</param>
    /// <param name="Conditions">What holds there for each field.</param>
    private sealed record Piece(Expr Applies, Condition?[] Conditions);
}
