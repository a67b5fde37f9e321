using System.Runtime.CompilerServices;
using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>The root of an equation as a function of the equation's other parts, or one of its derivatives by them.</summary>
internal sealed class ImplicitValue : ExternalFunction
{
    private readonly Expr residual;
    private readonly RootBranch branch;
    private readonly string unmet;
    private readonly Expr result;
    private readonly Dictionary<int, ImplicitValue> partials = [];

    // An evaluator serves one thread.
    [ThreadStatic]
    private static ConditionalWeakTable<ImplicitValue, RootSearch>? searches;

    /// <param name="residual">What is zero at the root, in terms of <see cref="Root"/> and the <see cref="Argument"/>s.</param>
    /// <param name="branch">Which root is meant.</param>
    /// <param name="unmet">The sentence, without its full stop, that says that there is none.</param>
    public ImplicitValue(Expr residual, RootBranch branch, string unmet) : this(residual, branch, unmet, Root)
    {
    }

    private ImplicitValue(Expr residual, RootBranch branch, string unmet, Expr result)
    {
        this.residual = residual;
        this.branch = branch;
        this.unmet = unmet;
        this.result = result;
        Contents = residual.Id.With(result.Id).With(branch.Anchor);
    }

    public static Expr Root { get; } = new FieldValue(0);

    public override string Name => result.Equals(Root) ? "root" : "root'";

    public override Fingerprint Contents { get; }

    public static Expr Argument(int index) => new FieldValue(1 + index);

    public static string Explain(string unmet) => $"{char.ToLowerInvariant(unmet[0])}{unmet[1..]}.";

    public override double Evaluate(ReadOnlySpan<double> arguments)
    {
        searches ??= [];
        if (!searches.TryGetValue(this, out RootSearch? search))
        {
            search = new RootSearch(residual, new double[arguments.Length], result);
            searches.Add(this, search);
        }
        return search.ResultFor(arguments, branch);
    }

    // The implicit function theorem. On a plateau the root jumps, and a jump has no slope.
    public override ExternalFunction? Partial(int argument)
    {
        lock (partials)
        {
            if (partials.TryGetValue(argument, out ImplicitValue? known))
                return known;
            Expr slope = residual.Partial(Root);
            Expr moves = Call.If(Call.Of(Function.Equal, slope, 0), 0, -residual.Partial(Argument(argument)) / slope);
            Expr change = result.Partial(Argument(argument)) + result.Partial(Root) * moves;
            return change.IsZero ? null : partials[argument] = new ImplicitValue(residual, branch, unmet, change);
        }
    }

    public override string ExplainMissing(ReadOnlySpan<double> arguments) => Explain(unmet);
}
