using Adrift.Expressions;
using Adrift.Expressions.Syntax;
using Adrift.Formats;
using Adrift.Messages;
using static System.FormattableString;

namespace Adrift.Problems;

/// <summary>Turns entries into expressions and numbers, and checks that each uses only what its place allows.</summary>
internal sealed class Formulas(Scope scope)
{
    public const Dependence Pointwise = Dependence.Varying | Dependence.JumpInSpace | Dependence.Parameter;

    private readonly Binder binder = new(scope);
    private readonly Dictionary<Entry, IReadOnlyList<Instruction>> parsed = [];

    public Scope Scope => scope;

    /// <summary>Does something with an entry's formula, and gives any fault in it the entry's place.</summary>
    public static T At<T>(Entry entry, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SyntaxException error)
        {
            throw entry.Fault(error);
        }
    }

    /// <summary>The instructions of an entry's formula, or of each formula in its list.</summary>
    public IEnumerable<Instruction> Instructions(Entry entry) => entry.Kind switch
    {
        EntryKind.Text => Parse(entry),
        EntryKind.List => entry.Items.SelectMany(Instructions),
        _ => [],
    };

    /// <summary>Binds the parameters, each once, after those that it uses. Those among the symbols stay symbols.</summary>
    public void BindParameters(Entry parameters, IReadOnlyList<Parameter> symbols)
    {
        foreach (Entry parameter in Dependencies.Order(parameters.Items, parameter => Used(parameter, parameters)))
        {
            Parameter? symbol = symbols.Count == 0 ? null : symbols.FirstOrDefault(symbol => symbol.Name == parameter.Name);
            symbol?.Value = Number(parameter);
            scope[parameter.Name] = symbol is null ? Value(parameter) : (Expr)symbol;
            parsed.Remove(parameter);
        }
    }

    /// <summary>Those of the bound parameters that are numbers.</summary>
    public Dictionary<string, Expr> Constants(Entry? parameters)
    {
        var constants = new Dictionary<string, Expr>();
        foreach (Entry parameter in parameters?.Items ?? [])
        {
            if (scope[parameter.Name] is { IsVector: false, OnlyPart: { } value } && !value.Has(~Dependence.Parameter))
                constants[parameter.TypedName ?? parameter.Name] = value;
        }
        return constants;
    }

    /// <summary>A scalar with derivatives only of single fields.</summary>
    public Formula Scalar(Entry entry, Dependence allowed, bool withRandom = false, bool withSpacing = false)
    {
        Expr value = Expand(entry, AsScalar(entry, Value(entry, withSpacing)));
        return new Formula(Check(entry, value, allowed, withRandom), entry.Where);
    }

    /// <summary>The left side of an equation less its right side.</summary>
    public Expr Residual(Entry entry, EquationSyntax equation) => equation.Right is { } right
        ? At(entry, () => AsScalar(entry, binder.Bind(equation.Left)) - AsScalar(entry, binder.Bind(right)))
        : throw entry.Fault($"{Spelling.Quote(entry.Text)} has no equals sign.",
            $"Write an equation, as in \"{ExampleFor(entry)}\".");

    /// <summary>A formula's derivative in time, as if it had been written under _t.</summary>
    public Expr InTime(Entry entry, Expr value) => At(entry, () => binder.Differentiator.By("t", value, 0));

    /// <summary>Applies the chain rule, in time and in space.</summary>
    public Expr Expand(Entry entry, Expr value)
    {
        if (value.Has(Dependence.Rate) && QuantityRate.In(value).Exists(rate => rate.Jumps()))
        {
            scope.Vocabulary.Warn($"In {entry.Key}, the jumps of a quantity under _t are left out: only the equations conserve "
                + "them. Smooth the jump, with tanh for example, and set solver.max_step to resolve it.");
        }
        Expr expanded = QuantityRate.Expand(value);
        return expanded.Has(Dependence.Derivative) ? At(entry, () => binder.Differentiator.Expand(expanded)) : expanded;
    }

    public double Number(Entry entry) => entry.Kind == EntryKind.Number && double.IsFinite(entry.Number)
        ? entry.Number
        : NumberOf(entry, Scalar(entry, Dependence.None).Value);

    public double Positive(Entry entry)
    {
        double number = Number(entry);
        return number > 0 ? number : throw entry.Expected("positive", "Give a number above zero.");
    }

    /// <summary>A whole number, give or take the rounding in a formula such as "L/0.1".</summary>
    public long Count(Entry entry, long most)
    {
        double number = Number(entry);
        double whole = Math.Round(number);
        return whole >= 1 && whole <= most && Math.Abs(number - whole) <= 1e-12 * whole ? (long)whole
            : throw entry.Expected(Invariant($"a whole number from 1 to {most:N0}"), "Give a count in that range.");
    }

    /// <summary>The numbers of a list, or of a vector in a string.</summary>
    public double[] Numbers(Entry entry)
    {
        if (entry.Kind == EntryKind.Text)
        {
            Expr[] parts = At(entry, () => Value(entry).Parts);
            var values = new double[parts.Length];
            for (int i = 0; i < values.Length; i++)
                values[i] = NumberOf(entry, Check(entry, parts[i], Dependence.None));
            return values;
        }
        var numbers = new double[entry.AsList.Count];
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] = Number(entry.AsList[i]);
        return numbers;
    }

    /// <summary>Refuses a value that uses what is not allowed, or that has a constant part with no value.</summary>
    public Expr Check(Entry entry, Expr value, Dependence allowed, bool withRandom = false)
    {
        List<Expr> nodes = Traversal.Nodes([value]);
        At(entry, () =>
        {
            scope.Budget.Spend(nodes.Count / 4.0);
            return Budget.CheckSize(value);
        });
        if (!withRandom && nodes.Exists(node => node is ExternalCall { Function: RandomNumbers }))
        {
            throw entry.Fault("random and normal can be used only in [initial].",
                "For a random medium, make it a field that stays: k_t = 0.");
        }
        PointMassCheck.Run(entry, nodes);
        if ((value.Depends & ~allowed) != 0)
            throw Forbidden(entry, nodes, ~allowed);
        if (nodes.Exists(HasNoValue)
            && Traversal.Nodes([value], node => node is not Call { Function: Function.If }).Exists(HasNoValue))
        {
            throw entry.Fault($"{entry.Key} has a part that is infinite or not a number.",
                "Look for a division by zero, an overflow, or a root or logarithm of a negative number, "
                + "here and in its parameters.");
        }
        return value;
    }

    private static bool HasNoValue(Expr node) => node switch
    {
        Constant constant => !double.IsFinite(constant.Value),
        Sum sum => !double.IsFinite(sum.Shift) || !AreFinite(sum.Coefficients),
        Product product => !AreFinite(product.Exponents),
        _ => false,
    };

    private static bool AreFinite(double[] numbers)
    {
        foreach (double number in numbers)
        {
            if (!double.IsFinite(number))
                return false;
        }
        return true;
    }

    private ProblemException Forbidden(Entry entry, List<Expr> nodes, Dependence forbidden)
    {
        Expr culprit = nodes.Find(node => node.Has(forbidden))!;
        (string what, string remedy) = culprit switch
        {
            Integral number => (number.Statistic == Statistic.Integral ? "an integral" : $"{number.Name}(…)",
                "A number from the fields may stand in the equations, the conditions, the events and [observe]."),
            Convolution => ("convolve", "It may stand in the equations, the conditions, the events and [observe]."),
            Parameter symbol => ($"{symbol.Name}, which is varied", "Give that key a number of its own."),
            Normal => ("an outward derivative, _n", "That has a meaning only on a side. Differentiate along an axis."),
            OutwardFlux => ("flux(…)", "That has a meaning only on a side: in [boundary], or as in integral(flux(…), all)."),
            FieldRate rate => ($"{scope.Fields[rate.Field]}_t", "Write out the terms that it equals."),
            Derivative => ("a derivative of a field", "Use the fields' values, the coordinates and t."),
            FieldValue field => ($"the field {scope.Fields[field.Field]}", "Write it with numbers and constant parameters."),
            ScalarValue scalar => (scalar.Field < scope.Fields.Count ? $"the scalar {scope.Fields[scalar.Field]}" : "cumulative",
                "Write it with numbers and constant parameters."),
            Coordinate coordinate => (scope.Axes[coordinate.Axis], "Write it with numbers and constant parameters."),
            _ => (culprit is Time ? "t" : "values at nodes", "Write it with numbers and constant parameters."),
        };
        return entry.Fault($"{entry.Key} cannot use {what}.", remedy);
    }

    // A table's value at a constant is a call, not a constant.
    private static double NumberOf(Entry entry, Expr value)
    {
        double number = value is Constant constant ? constant.Value : new Evaluator(value).Run();
        if (double.IsFinite(number))
            return number;
        throw entry.Fault($"{entry.Key} has no finite value.", "Check that it stays within the rows of the tables that it uses.");
    }

    private string ExampleFor(Entry entry) => entry.Owner == "boundary" ? $"{scope.Fields[0]} = 0" : "u_t = u_xx";

    private static Expr AsScalar(Entry entry, Quantity value) => At(entry, () => value.Parts) is [var only] ? only
        : throw entry.Fault($"{entry.Key} must be a scalar, but it is {Arithmetic.Describe(value)}.",
            "Make a scalar with div, dot or norm.");

    private Quantity Value(Entry entry, bool withSpacing = false) => entry switch
    {
        { Kind: EntryKind.Number } when double.IsFinite(entry.Number) => (Expr)entry.Number,
        { Kind: EntryKind.Text } => At(entry, () => binder.Bind(Parse(entry), withSpacing)),
        { Kind: EntryKind.List, Items.Count: > 0 } =>
            Quantity.Vector([.. entry.Items.Select(item => AsScalar(item, Value(item)))]),
        _ => throw entry.Expected("a finite number or a formula", "Write a number, or a formula in quotes."),
    };

    private IReadOnlyList<Instruction> Parse(Entry entry) =>
        parsed.GetValueOrDefault(entry) ?? (parsed[entry] = At(entry, () => Parser.Expression(entry.Text, scope.Vocabulary)));

    private IEnumerable<Entry> Used(Entry parameter, Entry parameters)
    {
        Instruction[] steps = [.. Instructions(parameter)];
        for (int i = 0; i < steps.Length; i++)
        {
            // A side's name is no formula's, though one may be called after it.
            Instruction step = steps[i];
            if (i + 1 < steps.Length && NumberCalls.TakesBoundary(steps[i + 1], scope))
                continue;
            if (step.Operation == Operation.Name && scope.Split(step.Token.Text) is var (name, _) && parameters[name] is { } used)
                yield return used;
        }
    }
}
