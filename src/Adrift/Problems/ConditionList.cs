using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>
/// The form in which a field keeps its conditions: a flat list, so that whatever looks through their values sees every formula.
/// </summary>
/// <remarks>
/// The first six entries are the first conditions on the box's sides. All else follows, side by side, in the order in which it
/// would be written: "u = 0 where x &lt; 0" and "u_n = 0" are a value, a <see cref="ConditionKind.Where"/> and a gradient.
/// </remarks>
internal static class ConditionList
{
    public const int BoxSides = 6;

    public static int EdgeIndex(int shape) => BoxSides + shape;

    /// <summary>The list for a field's conditions by side.</summary>
    public static Condition?[] Of(IReadOnlyList<Condition?> bySide)
    {
        var list = new List<Condition?>(new Condition?[BoxSides]);
        for (int side = 0; side < bySide.Count; side++)
        {
            foreach (Condition piece in bySide[side]?.Pieces ?? [])
            {
                foreach (Condition each in piece.Together)
                    Add(side, each.Kind, each.Value, each);
                if (!piece.IsWhole)
                    Add(side, ConditionKind.Where, piece.Applies, piece);
            }
        }
        return [.. list];

        void Add(int side, ConditionKind kind, Expr value, Condition source)
        {
            var entry = new Condition(kind, value, source.Where, source.FromAll) { SideIndex = side };
            if (side < BoxSides && list[side] is null)
                list[side] = entry;
            else
                list.Add(entry);
        }
    }

    /// <summary>All that a field is given on a side of the box; null if that is nothing.</summary>
    public static Condition? On(this FieldModel field, Side side) =>
        field.Conditions.Count == BoxSides ? field.Conditions[side.Index] : Linked(field.Conditions, side.Index);

    /// <summary>The same on the edge of a shape, where pieces of one kind are made into one.</summary>
    public static Condition? OnEdge(this FieldModel field, int shape) => Linked(field.Conditions, EdgeIndex(shape))?.Folded();

    private static Condition? Linked(IReadOnlyList<Condition?> list, int side)
    {
        var pieces = new List<Condition>();
        for (int i = 0; i < list.Count; i++)
        {
            if (list[i] is not { } entry || (i < BoxSides ? i : entry.SideIndex) != side)
                continue;
            if (entry.Kind == ConditionKind.Where)
                pieces[^1] = pieces[^1] with { Applies = entry.Value };
            else if (pieces.Count > 0 && pieces[^1].IsWhole)
                pieces[^1] = Joined(pieces[^1], entry);
            else
                pieces.Add(entry);
        }
        return Condition.Chain(pieces);
    }

    private static Condition Joined(Condition first, Condition last) =>
        first with { Also = first.Also is null ? last : Joined(first.Also, last) };
}
