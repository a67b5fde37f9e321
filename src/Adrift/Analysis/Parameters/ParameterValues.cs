using System.Globalization;
using Adrift.Expressions.Syntax;
using Adrift.Messages;

namespace Adrift.Analysis;

/// <summary>The parameters that a study varies, by name.</summary>
internal static class ParameterValues
{
    /// <summary>A number as an override takes it, to the last bit.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>"k = 4, D = 0.1".</summary>
    public static string Describe(IEnumerable<string> names, IEnumerable<double> values) =>
        string.Join(", ", names.Zip(values, (name, value) => $"{name} = {Wording.Number(value)}"));

    /// <summary>Whether a name is a key of the file, such as time.end, and no parameter's.</summary>
    public static bool IsDotted(string name) => name.Contains('.', StringComparison.Ordinal);

    public static Problem Apply(Problem problem, IEnumerable<string> names, IEnumerable<double> values) =>
        problem.With(names.Zip(values, (name, value) => KeyValuePair.Create(name, Exact(value))));

    /// <summary>The problem's value of a parameter, however its accents were typed; null if it has no such number.</summary>
    public static double? Find(Problem problem, string name)
    {
        foreach ((string known, double value) in problem.Parameters)
        {
            if (Glyphs.Canonical(known) == Glyphs.Canonical(name))
                return value;
        }
        return null;
    }

    /// <exception cref="ProblemException">A name comes twice, or is no parameter that is a number.</exception>
    public static double[] Stated(Problem problem, IReadOnlyList<string> names)
    {
        RequireDistinct(names);
        return [.. names.Select(name => Find(problem, name) ?? throw Unknown(problem, name))];
    }

    public static void RequireDistinct(IReadOnlyList<string> names)
    {
        if (names.GroupBy(name => Glyphs.Canonical(name)).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new ProblemException(null, $"{Spelling.Quote(twice.Key)} is named twice.", "Name each parameter once.");
    }

    /// <summary>A study of the observed numbers has nothing to say without them.</summary>
    public static void RequireNumbers(Problem problem)
    {
        if (new Solving.Reported(problem.Model).Numbers.Count > 0)
            return;
        throw new ProblemException(problem.Model.PlaceOf("observe"), "The problem observes no number.",
            $"Add one under [observe], such as mean = \"average({problem.Fields[0]})\".");
    }

    private static ProblemException Unknown(Problem problem, string name)
    {
        string[] known = [.. problem.Parameters.Keys];
        return new(problem.Model.PlaceOf("parameters"), $"The problem has no parameter {Spelling.Quote(name)} that is a number.",
            known.Length > 0 ? Spelling.Suggest(name, known) : "Give it a value under [parameters], and use it by its name.");
    }
}
