using Adrift.Expressions;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>
/// Gives each equation without a rate the unknown that it fixes. Of all ways to pair them, it takes the one in which the unknowns
/// have the highest derivatives in their own equations. If there is no way, the system is ill-posed or of a higher index.
/// </summary>
/// <param name="scope">The problem's names.</param>
/// <param name="entries">The equations, each at the unknown that was first guessed for it.</param>
/// <param name="balances">What they say, in that order.</param>
/// <param name="conditions">Each unknown's conditions.</param>
/// <param name="kinetics">What the reactions add.</param>
internal sealed class Pairing(Scope scope, Entry[] entries, Balance[] balances, Condition?[][] conditions, Kinetics kinetics)
{
    // Each level outweighs any sum of those below it, and the first guess only breaks ties.
    private const long Level = 8 * ModelReader.MaxFields;
    private const long Indirect = Level * Level * Level;
    private const long Direct = Indirect + Level * Level;

    private readonly int[] algebraic = [.. Enumerable.Range(0, balances.Length).Where(i => balances[i].Capacity.IsZero)];

    /// <summary>An equation whose unknowns are all fixed by others.</summary>
    public static ProblemException Overdetermined(Entry entry, IReadOnlyList<string> held, bool areEvolving)
    {
        string names = Spelling.Some(held);
        if (!areEvolving)
        {
            return entry.Fault($"This equation has no unknown of its own: other equations already fix {names}.",
                "Give each unknown one equation. A condition on a side goes under [boundary].");
        }
        return entry.Fault(
            $"This equation has no time derivative and holds only {names}, which other equations already advance in time. "
            + "So it is one too many, or the system's index is above 1.",
            "If it is to fix another unknown, differentiate it in time and put in those equations, until that unknown appears: "
            + "div(v) = 0 then becomes Poisson's equation for the pressure. Values at the start go under [initial].");
    }

    /// <summary>For each unknown, the place of its equation.</summary>
    public int[] Places()
    {
        long[][] weights = Array.ConvertAll(algebraic, Weights);
        int[] columns = Assignment.Heaviest(weights);
        int[] places = [.. Enumerable.Range(0, balances.Length)];
        for (int row = 0; row < columns.Length; row++)
        {
            if (weights[row][columns[row]] == 0)
                throw Unpaired(algebraic[row], algebraic[columns[row]]);
            places[algebraic[columns[row]]] = algebraic[row];
        }
        return places;
    }

    /// <summary>How well an equation suits each algebraic unknown; zero if it cannot fix it.</summary>
    private long[] Weights(int equation)
    {
        Expr terms = balances[equation].Terms;
        Dictionary<int, int> orders = Orders(terms);
        HashSet<int> reached = Reached(terms);
        bool isUniform = !terms.Has(Dependence.Space | Dependence.State);
        return Array.ConvertAll(algebraic, unknown =>
        {
            long tie = unknown == equation ? 1 : 0;
            if (scope.IsScalar(unknown))
                return !reached.Contains(unknown) ? 0 : tie + (isUniform ? Direct : Indirect);
            if (orders.TryGetValue(unknown, out int order))
                return tie + Direct + Level * order;
            return unknown == equation && Unknowns.ReadBy(kinetics.SourceOf(unknown)).Contains(unknown) ? Direct : 0;
        });
    }

    /// <summary>The highest derivative of each field that a formula holds outside its integrals.</summary>
    private static Dictionary<int, int> Orders(Expr formula)
    {
        List<Expr> nodes = Traversal.Nodes([formula]);
        var depths = new Dictionary<Expr, int> { [formula] = 0 };
        var orders = new Dictionary<int, int>();
        for (int i = nodes.Count - 1; i >= 0; i--)
        {
            int depth = depths[nodes[i]] + (nodes[i] is Derivative ? 1 : 0);
            foreach (Expr operand in nodes[i].Operands)
                depths[operand] = Math.Max(depth, depths.GetValueOrDefault(operand));
            if (nodes[i] is FieldValue value)
                orders[value.Field] = depth;
        }
        return orders;
    }

    /// <summary>The unknowns that act on a formula at once: in it, through the walls, or through other constraints.</summary>
    private HashSet<int> Reached(Expr formula)
    {
        HashSet<int> reached = [];
        var pending = new Stack<Expr>([formula]);
        while (pending.TryPop(out Expr? next))
        {
            foreach (Expr node in Traversal.Nodes(Integral.WithIntegrands([next])))
            {
                int unknown = node is OutwardFlux flux ? flux.Field : Unknowns.IndexOf(node);
                if (unknown < 0 || unknown >= balances.Length || !reached.Add(unknown))
                    continue;
                foreach (Condition condition in conditions[unknown].OfType<Condition>())
                    pending.Push(condition.Value);
                if (balances[unknown].Capacity.IsZero && !scope.IsScalar(unknown))
                    pending.Push(balances[unknown].Terms + kinetics.SourceOf(unknown));
            }
        }
        return reached;
    }

    private ProblemException Unpaired(int equation, int unknown)
    {
        int[] held = [.. Unknowns.ReadBy(balances[equation].Terms).Where(other => other < balances.Length).Distinct().Order()];
        if (held.Length == 0)
        {
            return entries[equation].Fault($"{scope.Fields[unknown]} drops out of this equation, so nothing fixes it.",
                "Look for a factor that is zero, or terms that cancel.");
        }
        bool areEvolving = !Array.Exists(held, algebraic.Contains);
        return Overdetermined(entries[equation], Array.ConvertAll(held, other => scope.Fields[other]), areEvolving);
    }
}
