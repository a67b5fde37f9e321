using static Adrift.Formats.TomlString;

namespace Adrift;

public sealed partial class ProblemBuilder
{
    /// <summary>Adds a plane at which fields or fluxes may jump. What no condition speaks of is continuous there.</summary>
    /// <param name="at">The plane, such as <c>x = 0.37</c>.</param>
    /// <param name="conditions">Such as <c>above(u) = 2*below(u)</c>, or <c>flux(T) = h*(below(T) - above(T))</c>.</param>
    /// <param name="name">What formulas call it, as in <c>integral(flux(u), membrane)</c>.</param>
    public ProblemBuilder Interface(string at, IEnumerable<string> conditions, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(conditions);
        string named = name is null ? "" : $"name = {Encode(name)}, ";
        string listed = string.Join(", ", conditions.Select(condition => Encode(condition)));
        return Append("", "interfaces", $"{{ {named}at = {Encode(at)}, conditions = [{listed}] }}");
    }
}
