using Adrift.Expressions;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>
/// Gives each equation the unknown that it fixes. Of all ways to pair them, it takes the one in which most unknowns have their
/// rates in their own equations, and then the highest derivatives in space. If there is none, the system is ill-posed.
/// </summary>
/// <remarks>Pryce, "A simple structural analysis method for DAEs", BIT 41 (2001).</remarks>
/// <param name="scope">The problem's names.</param>
/// <param name="entries">The equations, each at the unknown that was first guessed for it.</param>
/// <param name="residuals">Their left sides less their right sides.</param>
/// <param name="conditions">Each unknown's conditions.</param>
/// <param name="kinetics">What the reactions add.</param>
internal sealed class Pairing(Scope scope, Entry[] entries, Expr[] residuals, Func<Condition?[][]> conditions, Kinetics kinetics)
{
    // Each of these outweighs any sum of those before it. The first guess counts 1, and only breaks ties.
    private const long PerOrder = 2 * ModelReader.MaxFields;
    private const long OfItsKind = 8 * ModelReader.MaxFields * PerOrder;
    private const long WithRate = 2 * ModelReader.MaxFields * OfItsKind;
    private const long Possible = 2 * ModelReader.MaxFields * WithRate;

    private readonly int[][] rates = Array.ConvertAll(residuals, residual =>
        residual.Find<FieldRate>().Select(rate => rate.Field).ToArray());

    private IEnumerable<int> All => Enumerable.Range(0, residuals.Length);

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

    public static ProblemException Repeated(Entry entry, string field, Entry first) =>
        entry.Fault($"This is a second equation with {field}_t; the first is at {first.Where}.", "Give each field one equation.");

    /// <summary>For each unknown, the place of its equation.</summary>
    public int[] Places()
    {
        long[][] weights = [.. All.Select(Weights)];
        int[] unknowns = Assignment.Heaviest(weights);
        var places = new int[unknowns.Length];
        foreach (int equation in All)
            places[unknowns[equation]] = equation;
        foreach (int equation in All)
        {
            if (weights[equation][unknowns[equation]] == 0)
                throw Unpaired(equation, unknowns[equation]);
        }

        // In u_t = v with u = sin(t), the first equation is left to fix v, from the rate of what the second fixes.
        foreach (int equation in All.Where(equation => !rates[equation].Contains(unknowns[equation])))
        {
            foreach (int unknown in rates[equation].Where(unknown => !rates[places[unknown]].Contains(unknown)))
                throw Overdetermined(entries[places[unknown]], NamesIn(places[unknown]), areEvolving: true);
        }
        return places;
    }

    /// <summary>How well an equation suits each unknown; zero if it cannot fix it.</summary>
    private long[] Weights(int equation)
    {
        Expr residual = residuals[equation];
        Dictionary<int, int> orders = Orders(residual);
        bool isUniform = !residual.Replace(node => node is FieldRate rate && scope.IsScalar(rate.Field) ? Time.Now : null)
            .Has(Dependence.Space | Dependence.State);
        HashSet<int>? reached = null;
        return [.. All.Select(Weight)];

        long Weight(int unknown)
        {
            bool isScalar = scope.IsScalar(unknown);
            long weight = Possible + (isScalar == isUniform ? OfItsKind : 0) + (unknown == equation ? 1 : 0)
                + PerOrder * orders.GetValueOrDefault(unknown);
            if (rates[equation].Contains(unknown))
                return weight + WithRate;
            bool isHeld = isScalar
                ? isUniform && (reached ??= Reached(residual)).Contains(unknown)
                : orders.ContainsKey(unknown) || (unknown == equation && Reacts(unknown));
            return isHeld || (isScalar && unknown == equation && !isUniform) ? weight : 0;
        }
    }

    private bool Reacts(int unknown) => Unknowns.ReadBy(kinetics.SourceOf(unknown)).Contains(unknown);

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
                int unknown = UnknownOf(node);
                if (unknown < 0 || unknown >= residuals.Length || !reached.Add(unknown) || scope.IsScalar(unknown))
                    continue;
                foreach (Condition condition in conditions()[unknown].OfType<Condition>())
                    pending.Push(condition.Value);
                if (Array.Exists(rates, held => held.Contains(unknown)))
                    continue;
                foreach (int equation in All.Where(equation => rates[equation].Length == 0))
                {
                    if (residuals[equation].Contains(new FieldValue(unknown)))
                        pending.Push(residuals[equation] + kinetics.SourceOf(unknown));
                }
            }
        }
        return reached;
    }

    private int[] UnknownsIn(int equation) =>
    [
        .. Traversal.Nodes(Integral.WithIntegrands([residuals[equation]])).Select(UnknownOf)
            .Where(unknown => unknown >= 0 && unknown < residuals.Length).Distinct().Order(),
    ];

    private static int UnknownOf(Expr node) => node is OutwardFlux flux ? flux.Field : Unknowns.IndexOf(node);

    private string[] NamesIn(int equation) => Array.ConvertAll(UnknownsIn(equation), unknown => scope.Fields[unknown]);

    private ProblemException Unpaired(int equation, int unknown)
    {
        int[] held = UnknownsIn(equation);
        string name = scope.Fields[unknown];
        if (held.Length == 0)
        {
            return entries[equation].Fault($"{name} drops out of this equation, so nothing fixes it.",
                "Look for a factor that is zero, or terms that cancel.");
        }
        int first = Array.FindIndex(rates, other => other != rates[equation] && other.SequenceEqual(rates[equation]));
        if (first >= 0 && rates[equation] is [int twice])
            return Repeated(entries[equation], scope.Fields[twice], entries[first]);
        bool areEvolving = rates[equation].Length == 0 && Array.TrueForAll(held, other => rates.Any(all => all.Contains(other)));
        if (!All.Any(other => Reached(residuals[other]).Contains(unknown)))
        {
            return entries[equation].Fault(
                $"{name} stands in no equation, and this one has no unknown of its own: "
                + $"others already fix {Spelling.Some(NamesIn(equation))}.",
                $"Write an equation for {name} in its place, or remove both.");
        }
        return Overdetermined(entries[equation], NamesIn(equation), areEvolving);
    }
}
