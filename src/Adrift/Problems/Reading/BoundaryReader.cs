using Adrift.Expressions;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>Reads <c>[boundary]</c>: on each side its own conditions, and those of <c>all</c> where they leave a gap.</summary>
internal sealed class BoundaryReader(Formulas formulas, IReadOnlyList<AxisModel> axes)
{
    private readonly Scope scope = formulas.Scope;
    private readonly HashSet<Entry> applied = [];

    /// <summary>The names of the shapes, whose edges are sides too.</summary>
    public IReadOnlyList<string> Shapes { get; init; } = [];

    /// <summary>The initial state, which chooses among the roots of a condition that is not linear.</summary>
    public BoundaryStart? Start { get; init; }

    /// <summary>Each field's <see cref="ConditionList"/>.</summary>
    public Condition?[][] Read(Entry? boundary)
    {
        var conditions = new Condition?[scope.Fields.Count][];
        for (int field = 0; field < conditions.Length; field++)
            conditions[field] = new Condition?[ConditionList.BoxSides + Shapes.Count];
        if (boundary is not null)
            ReadSides(boundary, conditions);
        return Array.ConvertAll(conditions, ConditionList.Of);
    }

    private void ReadSides(Entry boundary, Condition?[][] conditions)
    {
        CheckKeys(boundary.Only([.. Keys.Boundary, .. OwnSides(), .. Shapes]));
        List<BoundaryEquation> all = Equations(boundary["all"]);
        for (int index = 0; index < ConditionList.BoxSides + Shapes.Count; index++)
        {
            if (SideAt(index) is not { } side)
                continue;
            Condition?[] found = OnSide(side, boundary[side.Name], all);
            for (int field = 0; field < found.Length; field++)
                conditions[field][index] = found[field];
        }

        // Overriding each side from the command line cannot remove the file's own condition.
        if (all.Find(equation => !applied.Contains(equation.Entry)) is { } idle
            && !boundary.Items.Any(side => side.Source.IsOverride))
        {
            throw idle.Entry.Fault(
                "This condition applies to no side: each is periodic, is r = 0, or has a condition of its own.",
                "Remove it.");
        }
    }

    private BoundarySide? SideAt(int index)
    {
        if (index >= ConditionList.BoxSides)
            return new BoundarySide(Shapes[index - ConditionList.BoxSides]);
        Side side = Side.FromIndex(index);
        if (side.Axis >= axes.Count || axes[side.Axis].Periodic)
            return null;
        AxisModel axis = axes[side.Axis];
        return new BoundarySide(axis.Name + (side.IsMax ? "_max" : "_min"), side, side.IsMax ? axis.Breaks[^1] : axis.Breaks[0]);
    }

    private string[] OwnSides() =>
        [.. scope.Axes.Where(axis => !AxisNames.IsUsual(axis)).SelectMany(axis => (string[])[axis + "_min", axis + "_max"])];

    private void CheckKeys(Entry boundary)
    {
        foreach (Entry side in boundary.Items)
        {
            if (side.Name == "all" || Shapes.Contains(side.Name))
                continue;
            int axis = scope.Axes.ToList().IndexOf(side.Name[..^"_min".Length]);
            if (axis < 0)
            {
                throw side.KeyFault($"There is no side {side.Name}: the domain has only {Wording.List(scope.Axes)}.",
                    "Remove it, or add the axis.");
            }
            if (axes[axis].Periodic)
            {
                throw side.KeyFault($"{axes[axis].Name} is periodic, so a condition on {side.Name} would have no effect.",
                    "Remove the condition, or periodic = true.");
            }
        }
    }

    private List<BoundaryEquation> Equations(Entry? side) =>
        [.. (side?.AsList ?? []).Select(entry => BoundaryEquation.Read(entry, formulas))];

    private Condition?[] OnSide(BoundarySide side, Entry? own, List<BoundaryEquation> all)
    {
        var matcher = new BoundaryMatcher(side, scope);
        var solver = new SideSolver(side, scope, Start);
        List<Claim>[] claims = matcher.Match(Equations(own).ConvertAll(equation => equation.On(side, scope)));
        if (side is { Box.Index: 0, Place: 0 } && scope.Geometry != Geometry.Cartesian)
            return AtCentre(solver.Solve(claims));

        // What is overridden anyway need not make sense here: all = "u_x = 0" beside conditions on the y sides.
        List<Claim>[] shared =
            matcher.Match(all.ConvertAll(equation => equation.On(side, scope)).FindAll(claim => !IsOverridden(claim, claims)));
        for (int field = 0; field < claims.Length; field++)
        {
            if (!IsCovered(claims[field]))
                claims[field].AddRange(shared[field]);
            foreach (Claim claim in claims[field])
                applied.Add(claim.Entry);
        }
        Condition?[] conditions = solver.Solve(claims);
        if (side.Box is null)
            CheckEdge(side, conditions);
        return conditions;
    }

    private static void CheckEdge(BoundarySide edge, Condition?[] conditions)
    {
        foreach (Condition piece in conditions.SelectMany(condition => condition?.Folded().Pieces ?? []))
        {
            if (piece.Applies.Has(Dependence.State | Dependence.Nonlocal))
            {
                throw new ProblemException(piece.Where,
                    $"On {edge.Name}, a where that uses the unknowns can choose only between conditions of one kind.",
                    "Write all the pieces as fluxes, and give the last no where.");
            }
            if (piece.Also is { } second)
            {
                throw new ProblemException(second.Where, $"This field already has a condition on {edge.Name}, at {piece.Where}.",
                    "Give each field one condition on the edge of a shape. For pieces, say where the first holds.");
            }
        }
    }

    private static bool IsCovered(List<Claim> claims) => claims.Exists(claim => claim.Applies is null);

    private static bool IsOverridden(Claim claim, List<Claim>[] own) =>
        claim is { Unknowns.Count: 0, Kind: ConditionKind.Gradient }
        && claim.Residual.Find<Derivative>().All(slope => IsCovered(own[Claim.FieldOf(slope)]));

    private static Condition?[] AtCentre(Condition?[] conditions)
    {
        foreach (Condition? condition in conditions)
        {
            foreach (Condition piece in condition?.Pieces ?? [])
            {
                foreach (Condition each in piece.Together)
                    RequireSymmetry(each);
            }
        }
        return [];
    }

    private static void RequireSymmetry(Condition condition)
    {
        bool isOdd = condition.Kind is ConditionKind.Gradient or ConditionKind.Flux or ConditionKind.ThirdDerivative;
        if (!isOdd || !condition.Value.IsZero)
        {
            throw new ProblemException(condition.Where, "r = 0 is not a boundary: symmetry holds there, so this cannot act.",
                "Remove the condition, or start r above 0.");
        }
    }
}
