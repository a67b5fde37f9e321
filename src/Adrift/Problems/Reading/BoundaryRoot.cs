using Adrift.Expressions;
using Adrift.Formats;
using Adrift.Messages;

namespace Adrift.Problems;

/// <summary>
/// Solves a value condition that is not linear in its field: in closed form as far as that goes, and then by a search at each
/// use. The value that results has derivatives like any other, so the schemes keep their order.
/// </summary>
/// <remarks>Of several roots, the one nearest to the initial value is meant.</remarks>
internal sealed class BoundaryRoot(Entry entry, FieldValue unknown, BoundarySide side, Scope scope, BoundaryStart start)
{
    // As many as a kernel passes to a function.
    private const int MostArguments = 16;
    private readonly List<Func<Expr, double>> places = start.On(side);

    private string Field => scope.Fields[unknown.Field];

    private string Unmet => $"No value of {Field} meets the condition {Spelling.Quote(entry.Text.Trim())}";

    public Expr Solve(Expr residual)
    {
        Expr left = residual;
        Expr right = Expr.Zero;
        while (!left.Equals(unknown))
        {
            Expr[] holders = Array.FindAll(left.Operands, operand => operand.Contains(unknown));
            if (holders is not [var inner] || Undo(left, Array.IndexOf(left.Operands, inner), right) is not { } undone)
                return BySearch(left, right);
            left = inner;
            right = undone;
        }
        return right;
    }

    /// <summary>What one operand of a node equals if the node equals a target; null if there is no formula for that.</summary>
    private Expr? Undo(Expr node, int operand, Expr target)
    {
        Expr inner = node.Operands[operand];
        Expr Without(Expr neutral) => node.With([.. node.Operands[..operand], neutral, .. node.Operands[(operand + 1)..]]);
        return node switch
        {
            Sum sum => (target - Without(Expr.Zero)) / sum.Coefficients[operand],
            Product product => UndoPower(inner, product.Exponents[operand], target / Without(Expr.One)),
            Call { Function: Function.Exp } => Call.Of(Function.Log, Within(target, AllowedRange.Positive)),
            Call { Function: Function.Log } => Exponential(target),
            Call { Function: Function.Sinh } => Call.Of(Function.Asinh, target),
            Call { Function: Function.Asinh } => Call.Of(Function.Sinh, target),
            Call { Function: Function.Tanh } => Call.Of(Function.Atanh, Within(target, AllowedRange.BelowOne)),
            Call { Function: Function.Atanh } => Call.Of(Function.Tanh, target),
            Call { Function: Function.Abs } => EitherSign(inner, target, exponent: 1),
            _ => null,
        };
    }

    private Expr UndoPower(Expr @base, double exponent, Expr target)
    {
        if (Math.Abs(exponent) == 1)
            return Call.Pow(target, exponent);
        if (double.IsOddInteger(exponent))
            return Call.Of(Function.Sign, target) * Call.Pow(Call.Abs(target), 1 / exponent);
        return double.IsEvenInteger(exponent)
            ? EitherSign(@base, target, exponent)
            : Call.Pow(Within(target, AllowedRange.Nonnegative), 1 / exponent);
    }

    // log(a) = E + log(b) is a = b exp(E), which has a value and a slope at b = 0.
    private static Expr Exponential(Expr exponent)
    {
        Expr factor = Expr.One;
        foreach (Expr term in exponent is Sum ? exponent.Operands : [exponent])
        {
            if (term is not Call { Function: Function.Log, Operands: [var argument] })
                continue;
            double power = exponent is Sum sum ? sum.Coefficients[Array.IndexOf(sum.Operands, term)] : 1;
            factor *= Call.Pow(argument, power);
        }
        Expr WithoutLog(Expr term) => term is Call { Function: Function.Log } ? Expr.Zero : term;
        Expr rest = exponent is Sum ? exponent.With(Array.ConvertAll(exponent.Operands, WithoutLog)) : WithoutLog(exponent);
        return factor * Call.Of(Function.Exp, rest);
    }

    private Expr EitherSign(Expr @base, Expr target, double exponent)
    {
        Expr size = Call.Pow(Within(target, AllowedRange.Nonnegative), 1 / exponent);
        if (size.IsZero || (@base.Equals(unknown) && start.IsNonnegative(unknown.Field)))
            return size;
        bool isAbove = places.Exists(valueOf => valueOf(@base) > 0);
        bool isBelow = places.Exists(valueOf => valueOf(@base) < 0);
        if (isAbove == isBelow)
            throw Ambiguous(isAbove ? "is nearer to one in some places and to the other elsewhere" : "is as near to both");
        return isAbove ? size : -size;
    }

    private Expr Within(Expr target, Interval range)
    {
        var guard = new AllowedRange(range, Unmet);
        if (target is not Constant constant)
            return new ExternalCall(guard, target);
        return range.Contains(constant.Value) ? target : throw NoRoot();
    }

    private Expr BySearch(Expr left, Expr right)
    {
        // All that does not hold the unknown becomes an argument.
        List<Expr> arguments = [];
        Expr template = (left - right).Replace(node =>
        {
            if (node.Equals(unknown))
                return ImplicitValue.Root;
            if (node is Constant || node.Contains(unknown))
                return null;
            if (!arguments.Contains(node))
                arguments.Add(node);
            return ImplicitValue.Argument(arguments.IndexOf(node));
        });
        if (arguments.Count > MostArguments)
        {
            throw entry.Fault(
                $"This condition is not linear in {Field}, and has more than {MostArguments} other parts that vary.",
                $"Gather those parts, or write it as {Field} = ….");
        }
        RootBranch branch = Branch(template, arguments);
        var function = new ImplicitValue(template, branch, Unmet);
        return arguments.Count == 0 ? function.Evaluate([]) : new ExternalCall(function, [.. arguments]);
    }

    private RootBranch Branch(Expr template, List<Expr> arguments)
    {
        bool isFixed = !arguments.Exists(argument => argument.Has(Dependence.Time | Dependence.State));
        bool isKnown = side.Box is not null && !arguments.Exists(argument => argument.Has(Dependence.State));
        RootBranch? chosen = null;
        foreach (Func<Expr, double> valueOf in places)
        {
            double[] given = [.. arguments.Select(valueOf)];
            double guess = valueOf(unknown);
            if (!Array.TrueForAll(given, double.IsFinite))
                continue;
            var search = new RootSearch(template, given);
            RootSurvey survey = search.Survey(double.IsFinite(guess) ? guess : 0, start.IsNonnegative(unknown.Field));
            if (survey.Branch is not { } branch)
            {
                if (isKnown || arguments.Count == 0)
                    throw NoRoot();
                continue;
            }
            if (survey.Rival is { } rival && (isFixed || !survey.IsFlat))
                throw Ambiguous(branch.Anchor, rival, survey.IsFlat);
            chosen ??= branch;
            double followed = search.Follow(chosen);
            if (side.Box is not null && !(Math.Abs(followed - search.Follow(branch)) <= 1e-6 * Math.Abs(followed) + 1e-12))
                throw Ambiguous("is nearer to one in some places and to another elsewhere");
        }
        double first = places[0](unknown);
        return chosen ?? new RootBranch(double.IsFinite(first) ? first : 0, Rising: null);
    }

    private ProblemException NoRoot() => entry.Fault($"{Unmet} on {side.Name}.", "Check its signs and its units.");

    private ProblemException Ambiguous(double one, double other, bool isFlat)
    {
        string from = Wording.Number(Math.Min(one, other), 3);
        string to = Wording.Number(Math.Max(one, other), 3);
        return isFlat
            ? entry.Fault($"This condition is ambiguous: a whole range of {Field} meets it, as {from} and {to} do.",
                $"Write it as {Field} = ….")
            : Ambiguous($"is as near to {from} as to {to}");
    }

    private ProblemException Ambiguous(string start) => entry.Fault(
        $"This condition is ambiguous: on {side.Name} it has more than one root, and the initial value of {Field} {start}.",
        $"Write it as {Field} = …, or start {Field} nearer to the root that is meant, or list it in solver.nonnegative.");
}
