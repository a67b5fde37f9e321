using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Algebraic unknowns that must be solved for together.</summary>
/// <param name="Unknowns">They, in rising order, so that fields come before scalars.</param>
/// <param name="Moves">Whether their equations change with time or with an unknown that does.</param>
internal sealed record ConstraintBlock(int[] Unknowns, bool Moves);

/// <summary>Puts the constraints in block triangular form.</summary>
internal static class ConstraintOrder
{
    /// <summary>The blocks, each after those that it reads.</summary>
    public static List<ConstraintBlock> Blocks(Model model, Expr[] rates)
    {
        HashSet<int>[] reads = Array.ConvertAll(rates, rate => rate.Find<FieldValue>().Select(value => value.Field).ToHashSet());
        int[] algebraic = [.. Enumerable.Range(0, rates.Length).Where(unknown => model.Fields[unknown].IsAlgebraic)];
        int[] groups = Coupling.Groups(algebraic.Length, (row, column) => reads[algebraic[row]].Contains(algebraic[column]));
        List<int[]> waiting = [.. groups.Distinct().Select(group => algebraic.Where((_, i) => groups[i] == group).ToArray())];
        var blocks = new List<ConstraintBlock>();
        var still = new HashSet<int>();
        while (waiting.Count > 0)
        {
            int[] unknowns = waiting.First(block => !waiting.Exists(other => other != block && ReadBy(block).Overlaps(other)));
            waiting.Remove(unknowns);
            bool moves = ReadBy(unknowns).Except(unknowns).Any(read => !still.Contains(read))
                || Array.Exists(unknowns, unknown => rates[unknown].Contains(Time.Now) || HasMovingWall(model.Fields[unknown]));
            if (!moves)
                still.UnionWith(unknowns);
            blocks.Add(new ConstraintBlock(unknowns, moves));
        }
        return blocks;

        HashSet<int> ReadBy(int[] block) => [.. block.SelectMany(unknown => reads[unknown])];
    }

    // The rates need not show these: a wall's value that only jumps has no slope.
    private static bool HasMovingWall(FieldModel field) =>
        field.Conditions.OfType<Condition>().SelectMany(whole => whole.Pieces).Any(Moves);

    private static bool Moves(Condition piece) => piece.Kind == ConditionKind.Dynamic || piece.Applies.Has(Dependence.Time)
        || (piece.Kind == ConditionKind.Value && piece.Value.Has(Dependence.Time | Dependence.State | Dependence.Nonlocal));
}
