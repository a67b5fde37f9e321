using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>Gives each condition on one side the field that it is for.</summary>
internal sealed class BoundaryMatcher(BoundarySide side, Scope scope)
{
    /// <summary>Each field's conditions, in the order in which they were written.</summary>
    public List<Claim>[] Match(List<Claim> claims)
    {
        var byField = new List<Claim>[scope.Fields.Count];
        for (int field = 0; field < byField.Length; field++)
            byField[field] = [];

        foreach (Claim claim in claims)
            LeavePiecesAlone(claim, claims);

        // Conditions with the same where hold together, and so share the fields among them.
        var seen = new HashSet<Expr?>();
        foreach (Claim claim in claims)
        {
            if (seen.Add(claim.Applies))
                Share(claims.FindAll(other => Equals(other.Applies, claim.Applies)), byField);
        }
        for (int field = 0; field < byField.Length; field++)
        {
            if (byField[field].Count < 2)
                continue;
            byField[field] = claims.FindAll(byField[field].Contains);
            CheckOrder(byField[field], scope.Fields[field]);
        }
        return byField;
    }

    // In ["a = 0 where t > 1", "a_n + b_n = 0"] the second is meant to hold throughout, and so is for b.
    private static void LeavePiecesAlone(Claim claim, List<Claim> claims)
    {
        if (claim.Applies is not null || claim.Unknowns.Count < 2)
            return;
        List<Expr> inPieces = claim.Unknowns.FindAll(unknown => claims.Exists(other =>
            other is { Applies: not null, Fields: [int field, ..] } && other.Kind != claim.Kind
            && field == Claim.FieldOf(unknown)));
        claim.Unknowns.RemoveAll(inPieces.Contains);
        claim.Unknowns.AddRange(inPieces);
    }

    private void Share(List<Claim> together, List<Claim>[] byField)
    {
        var holders = new Claim?[byField.Length];
        var further = new List<Claim>();
        foreach (Claim claim in together)
        {
            Vet(claim);
            if (!Assign(claim, holders, new bool[holders.Length]))
                further.Add(claim);
        }
        for (int field = 0; field < holders.Length; field++)
        {
            if (holders[field] is { } holder)
                byField[field].Add(holder);
        }

        // Whether a field's equation takes more than one condition is checked once its terms are known.
        foreach (Claim claim in further)
        {
            bool Repeats(Claim other) => other.Applies is null && other.Kind == claim.Kind;
            Expr? open = claim.Unknowns.Find(unknown => !byField[Claim.FieldOf(unknown)].Exists(Repeats));
            int field = Claim.FieldOf(open ?? claim.Unknowns[0]);
            if (open is null || claim.Applies is not null)
            {
                Claim first = byField[field].Find(Repeats) ?? holders[field]!;
                throw claim.Entry.Fault($"{scope.Fields[field]} already has a condition on {side.Name}, at {first.Entry.Where}.",
                    "Give each field one condition on a side.");
            }
            byField[field].Add(claim);
        }
    }

    private void CheckOrder(List<Claim> claims, string field)
    {
        int whole = claims.FindIndex(claim => claim.Applies is null);
        if (whole >= 0 && claims.FindIndex(whole, claim => claim.Applies is not null) is int late and >= 0)
        {
            throw claims[late].Entry.Fault(
                $"This piece never applies: the condition on {field} before it, at {claims[whole].Entry.Where}, "
                + $"covers all of {side.Name}.",
                "Put the pieces that have a where first, since the first that applies holds.");
        }
    }

    // An augmenting path: a condition takes a free field if it has one, and otherwise asks another to move.
    private static bool Assign(Claim claim, Claim?[] holders, bool[] asked)
    {
        Expr? taken = claim.Unknowns.Find(IsFree) ?? claim.Unknowns.Find(CanBeFreed);
        if (taken is null)
            return false;
        holders[Claim.FieldOf(taken)] = claim;
        return true;

        bool IsFree(Expr unknown) => holders[Claim.FieldOf(unknown)] is null;

        bool CanBeFreed(Expr unknown)
        {
            int field = Claim.FieldOf(unknown);
            if (asked[field])
                return false;
            asked[field] = true;
            return Assign(holders[field]!, holders, asked);
        }
    }

    private void Vet(Claim claim)
    {
        if (claim.Unknowns.Count == 0)
            throw FixesNothing(claim);
        if (side.OrderAcross(claim.Unknowns[0]) > 3)
        {
            throw claim.Entry.Fault($"A condition cannot use a fourth derivative across {side.Name}.",
                "Write out the terms that it equals, or use a third derivative at most.");
        }
        if (claim.Kind == ConditionKind.Value && claim.Unknowns.Count > 1
            && claim.Unknowns.FindAll(IsLinear) is { Count: > 0 } linear)
            claim.Unknowns.RemoveAll(unknown => !linear.Contains(unknown));

        bool IsLinear(Expr unknown)
        {
            Formulas.At(claim.Entry, () => scope.Budget.Spend(claim.Unknowns.Count));
            return Linear.In(unknown, claim.Residual) is not null;
        }
    }

    private ProblemException FixesNothing(Claim claim)
    {
        string field = scope.Fields[0];
        if (claim.Kind == ConditionKind.Value)
            return claim.Entry.Fault($"This condition fixes no field on {side.Name}.", $"Write it as in \"{field} = 0\".");
        return side.Box is null
            ? claim.Entry.Fault($"On {side.Name}, the edge of a shape, a condition can use no derivative but the outward one.",
                $"Write it with {field}_n, or with flux({field}).")
            : claim.Entry.Fault($"This condition has a derivative along {side.Name}, but none across it.",
                $"Use _{side.Across(scope)} on this side, or _n, which is the outward derivative on any side.");
    }
}
