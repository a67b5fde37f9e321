using System.Globalization;
using System.Text.RegularExpressions;

namespace Adrift.Tests.Cases;

/// <summary>
/// Evaluates a case's claim, which is written in a little of Python. A value is an array of numbers (one for a scalar), a
/// string, a list of values or a function of values. Comparisons chain, and give 1 or 0.
/// </summary>
internal sealed partial class Claim(string text, Func<string, object> lookUp)
{
    private readonly Queue<string> tokens = new(Token().Matches(text).Select(match => match.Value));

    /// <summary>The numbers that were compared, for a failure's message.</summary>
    public List<double> Compared { get; } = [];

    public static double[] Flat(object value) => value as double[] ?? [.. ((object[])value).SelectMany(Flat)];

    public static double[] Map(object a, object b, Func<double, double, double> operation)
    {
        (double[] left, double[] right) = ((double[])a, (double[])b);
        return [.. Enumerable.Range(0, Math.Max(left.Length, right.Length))
            .Select(i => operation(left[i % left.Length], right[i % right.Length]))];
    }

    public bool Holds() => Truth(Either()) is [1] && tokens.Count == 0;

    [GeneratedRegex("""\d+\.?\d*(e-?\d+)?|\w+|"[^"]*"|'[^']*'|\*\*|[<>=!]=|\S""")]
    private static partial Regex Token();

    // A list is true unless it is empty.
    private static double[] Truth(object value) => value is object[] list ? [list.Length > 0 ? 1 : 0] : (double[])value;

    private static bool Compares(double a, string sign, double b) =>
        sign switch { "<" => a < b, ">" => a > b, "<=" => a <= b, ">=" => a >= b, "==" => a == b, _ => a != b };

    private static double[] Transposed(double[] square)
    {
        int side = (int)Math.Sqrt(square.Length);
        Assert.Equal(square.Length, side * side);
        return [.. Enumerable.Range(0, square.Length).Select(i => square[i % side * side + i / side])];
    }

    private bool Take(string token) => tokens.TryPeek(out string next) && next == token && tokens.TryDequeue(out _);

    private object Either()
    {
        object value = Both();
        while (Take("or"))
            value = Map(Truth(value), Truth(Both()), (a, b) => a != 0 || b != 0 ? 1 : 0);
        return value;
    }

    private object Both()
    {
        object value = Comparison();
        while (Take("and"))
            value = Map(Truth(value), Truth(Comparison()), (a, b) => a != 0 && b != 0 ? 1 : 0);
        return value;
    }

    private object Comparison()
    {
        object left = Sum();
        double[] all = null;
        while (tokens.TryPeek(out string sign) && sign is "<" or ">" or "<=" or ">=" or "==" or "!=" && Take(sign))
        {
            object right = Sum();
            double[] holds = left is string word
                ? [word.Equals(right) == (sign == "==") ? 1 : 0]
                : Map(left, right, (a, b) => Compares(a, sign, b) ? 1 : 0);
            Compared.AddRange(new[] { left, right }.OfType<double[]>().Where(side => side.Length == 1).Select(side => side[0]));
            (all, left) = (all is null ? holds : Map(all, holds, Math.Min), right);
        }
        return all ?? left;
    }

    private object Sum()
    {
        for (object value = Product(); ;)
        {
            if (Take("+"))
                value = Map(value, Product(), (a, b) => a + b);
            else if (Take("-"))
                value = Map(value, Product(), (a, b) => a - b);
            else
                return value;
        }
    }

    private object Product()
    {
        for (object value = Power(); ;)
        {
            if (Take("*"))
                value = Map(value, Power(), (a, b) => a * b);
            else if (Take("/"))
                value = Map(value, Power(), (a, b) => a / b);
            else
                return value;
        }
    }

    private object Power()
    {
        if (Take("-"))
            return Array.ConvertAll((double[])Power(), value => -value);
        object value = Postfix();
        return Take("**") ? Map(value, Power(), Math.Pow) : value;
    }

    private object Postfix()
    {
        for (object value = Atom(); ;)
        {
            if (Take("("))
                value = ((Func<object[], object>)value)(Arguments(")"));
            else if (Take("["))
                value = Subscript(value);
            else if (Take("."))
                value = Member(value, tokens.Dequeue());
            else
                return value;
        }
    }

    // A shape is text, so that two compare as a whole.
    private object Member(object value, string name)
    {
        if (name == "shape")
            return value is object[] list ? $"{list.Length} of {Flat(list[0]).Length}" : $"{Flat(value).Length}";
        if (name == "T")
            return Transposed(Flat(value));
        Assert.True(name is "max" or "min" && Take("(") && Take(")"));
        return new[] { name == "max" ? Flat(value).Max() : Flat(value).Min() };
    }

    private object Subscript(object value)
    {
        object index = Comparison();

        // Arrays are flat here, so of the nodes that two indices can name only the first is known.
        while (Take(","))
            Assert.Equal([0, 0], [.. Flat(index), .. Flat(Comparison())]);
        bool isTail = Take(":");
        Assert.True(Take("]"));
        return isTail ? Flat(((object[])value)[(int)((double[])index)[0]..]) : Index(value, index);
    }

    private static object Index(object value, object index) => (value, index) switch
    {
        (Func<object[], object> table, string key) => table([key]),
        (object[] list, double[] at) => list[((int)at[0] + list.Length) % list.Length],
        (double[] array, double[] { Length: > 1 } mask) => array.Where((_, i) => mask[i] != 0).ToArray(),
        (double[] array, double[] at) => new[] { array[((int)at[0] + array.Length) % array.Length] },
        _ => throw new FormatException("This cannot be indexed."),
    };

    // A whole field, with all its times, counts as one array in arithmetic.
    private object Atom()
    {
        string token = tokens.Dequeue();
        object value = token == "(" ? Arguments(")")[0]
            : char.IsDigit(token[0]) ? new[] { double.Parse(token, CultureInfo.InvariantCulture) }
            : token == "[" ? List()
            : token[0] is '"' or '\'' ? token[1..^1]
            : lookUp(token);
        bool staysWhole = token == "[" || (tokens.TryPeek(out string next) && next is "[" or ".");
        return value is object[] && !staysWhole ? Flat(value) : value;
    }

    /// <summary>[a, b], or [ITEM for NAME in LIST].</summary>
    private object[] List()
    {
        int depth = 0;
        string[] inside = [.. tokens.TakeWhile(token => (depth += token == "[" ? 1 : token == "]" ? -1 : 0) >= 0)];
        int loop = Array.IndexOf(inside, "for");
        if (loop < 0)
            return Arguments("]");
        string name = inside[loop + 1];
        for (int i = 0; i < loop + 3; i++)
            tokens.Dequeue();
        var items = (object[])Arguments("]")[0];
        string formula = string.Join(' ', inside[..loop]);
        return [.. items.Select(item => new Claim(formula, word => word == name ? item : lookUp(word)).Either())];
    }

    private object[] Arguments(string closing)
    {
        var values = new List<object>();
        while (!Take(closing))
        {
            if (tokens.ElementAtOrDefault(1) == "=")
                Assert.True(Take(tokens.Peek()) && Take("="));
            values.Add(Comparison());
            Take(",");
        }
        return [.. values];
    }
}
