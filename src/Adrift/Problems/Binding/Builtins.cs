using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Messages;
using static System.FormattableString;
using static Adrift.Problems.Arithmetic;

namespace Adrift.Problems;

/// <summary>The functions that a formula may call.</summary>
internal sealed class Builtins(Scope scope, Differentiator differentiator)
{
    /// <summary>The names that no table may take. Those added since give way to a file's own, so that it still runs.</summary>
    public static readonly string[] Reserved =
    [
        "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "sech", "exp", "log", "ln", "log10", "sqrt",
        "abs", "sign", "min", "max", "floor", "mod", "erf", "erfc", "if", "random", "grad", "div", "laplace", "dot", "norm",
        "flux", "outflow",
    ];

    public static readonly string[] Names =
    [
        .. Reserved, "at", "integral", "average", "maximum", "minimum", "cumulative", ConvolutionCall.Name,
        .. SpecialBuiltins.Names,
    ];

    public Quantity Apply(Token name, Quantity[] given)
    {
        if (scope.Functions.TryGetValue(name.Text, out UserFunction? user))
            return ApplyOwn(user, name, given);
        if (PlainFunctionOf(name.Text) is { } plain)
            return Call.Of(plain, Scalars(name, given, plain is Function.Atan2 or Function.Mod ? 2 : 1));
        if (scope.Axes.Count == 0 && NeedsDomain(name.Text))
        {
            throw new SyntaxException(name.Offset, $"{name.Text} needs a domain, and this problem has scalars alone.",
                "Use the scalar itself, or add a field and its [domain].");
        }
        if (SpecialBuiltins.Has(scope, name.Text))
            return new SpecialBuiltins(scope, name, Scalars(name, given, given.Length)).Apply();
        return name.Text switch
        {
            "sqrt" => Call.Sqrt(Scalars(name, given, 1)[0]),
            "log10" => Log10(Scalars(name, given, 1)[0]),
            "min" => Reduce(Function.Min, Counted(name, given, Math.Max(2, given.Length)), name),
            "max" => Reduce(Function.Max, Counted(name, given, Math.Max(2, given.Length)), name),
            "if" => Choose(name, Counted(name, given, 3)),
            "random" => Random(name, Scalars(name, given, 1)[0]),
            "grad" => Quantity.Vector(differentiator.Gradient(Scalars(name, given, 1)[0], name.Offset)),
            "div" => differentiator.Divergence(OnePerAxis(name, Counted(name, given, 1)[0]), name.Offset),
            "laplace" => differentiator.Divergence(differentiator.Gradient(Scalars(name, given, 1)[0], name.Offset), name.Offset),
            "dot" => Dot(Counted(name, given, 2)[0], given[1], name),
            "norm" => Counted(name, given, 1)[0].Parts is [var only] ? Call.Abs(only) : Call.Sqrt(Dot(given[0], given[0], name)),
            "at" => new NumberCalls(scope).AtPoint(name, given),
            "integral" or "average" or "maximum" or "minimum" => new NumberCalls(scope).OverRegion(name, given),
            ConvolutionCall.Name when !scope.IsDeclared(name.Text) => new ConvolutionCall(scope, name).Apply(given),
            "below" or "above" when scope.Interfaces.Count > 0 =>
                Counted(name, given, 1)[0].Map((name.Text == "above" ? Sided.Above : Sided.Below).Of),
            "cumulative" => scope.Cumulatives.Of(name, Scalars(name, given, 1)[0]),
            "flux" => Scalars(name, given, 1)[0] is FieldValue value
                ? FluxOf(value.Field)
                : throw new SyntaxException(name.Offset, "flux takes a field's name.",
                    $"Write it as in flux({scope.Fields[0]})."),
            "outflow" => throw new SyntaxException(name.Offset, "outflow is a whole boundary condition, not a value.",
                $"Write it alone, as in \"outflow({scope.Fields[0]})\"."),
            _ => throw NameAdvice.UnknownFunction(scope, name, given),
        };
    }

    private static Expr ApplyOwn(UserFunction user, Token name, Quantity[] given)
    {
        IReadOnlyList<string> inputs = user.Function.InputNames;
        if (inputs.Count > 0 && given.Length != inputs.Count)
        {
            throw new SyntaxException(name.Offset, $"The table {name.Text} takes an argument for each of its inputs.",
                $"Call it as {name.Text}({string.Join(", ", inputs)}), with any formulas in their places.");
        }
        Expr[] arguments = Scalars(name, given, inputs.Count > 0 ? inputs.Count : user.Arity);
        return user.Function is Table table ? table.At(arguments[0]) : user.Function.Apply(arguments);
    }

    // With u_tt, the transport stands in the equation for u_t.
    private OutwardFlux FluxOf(int field)
    {
        int carried = Math.Max(field, scope.RateOf(field));
        scope.FieldsWithFlux.Add(carried);
        return new OutwardFlux(carried);
    }

    private static bool NeedsDomain(string name) => name is "grad" or "div" or "laplace" or "flux" or "at" or "integral"
        or "average" or "maximum" or "minimum" or "delta" or "convolve" or "random" or "normal";

    private static Function? PlainFunctionOf(string name) => name switch
    {
        "sin" => Function.Sin,
        "cos" => Function.Cos,
        "tan" => Function.Tan,
        "asin" => Function.Asin,
        "acos" => Function.Acos,
        "atan" => Function.Atan,
        "atan2" => Function.Atan2,
        "sinh" => Function.Sinh,
        "cosh" => Function.Cosh,
        "tanh" => Function.Tanh,
        "sech" => Function.Sech,
        "exp" => Function.Exp,
        "log" or "ln" => Function.Log,
        "abs" => Function.Abs,
        "sign" => Function.Sign,
        "floor" => Function.Floor,
        "mod" => Function.Mod,
        "erf" => Function.Erf,
        "erfc" => Function.Erfc,
        _ => null,
    };

    private static Quantity[] Counted(Token name, Quantity[] given, int count)
    {
        if (given.Length == count)
            return given;
        string arguments = name.Text switch { "if" => "condition, a, b", "random" => "seed", _ => "a, b, c"[..(3 * count - 2)] };
        throw new SyntaxException(name.Offset,
            Invariant($"{name.Text} takes {count} argument{(count == 1 ? "" : "s")}, but it is given {given.Length}."),
            $"Write it as {name.Text}({arguments}){(given.Length > count ? ", and decimals with a point" : "")}.");
    }

    private static Expr[] Scalars(Token name, Quantity[] given, int count) =>
        Array.ConvertAll(Counted(name, given, count), argument => Scalar(argument, name));

    // Folded directly, so that log10(1000) is exactly 3.
    private static Expr Log10(Expr a) =>
        a is Constant constant ? Math.Log10(constant.Value) : Call.Of(Function.Log, a) / Math.Log(10);

    private static Quantity Choose(Token name, Quantity[] given)
    {
        RequireAlike(given[1], given[2], name);
        Expr test = Scalar(given[0], name);
        var parts = new Expr[given[1].Parts.Length];
        for (int i = 0; i < parts.Length; i++)
            parts[i] = Call.If(test, given[1][i], given[2][i]);
        return new Quantity(parts, given[1].IsVector);
    }

    private ExternalCall Random(Token name, Expr seed) => seed is Constant
        ? new ExternalCall(RandomNumbers.Instance, [seed, .. NodeValues.Indices(scope.Axes.Count)])
        : throw new SyntaxException(name.Offset, "The seed of random must be a constant.", "Write it as in random(1).");

    private Expr[] OnePerAxis(Token name, Quantity flux) => flux.Parts.Length == scope.Axes.Count
        ? flux.Parts
        : throw new SyntaxException(name.Offset,
            $"div needs a vector with a component for each of {Wording.List(scope.Axes)}, but it is given {Describe(flux)}.",
            "Write it as in div(k*grad(u)) or div([a, b]*u).");
}
