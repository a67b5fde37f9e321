using Adrift.Problems;
using static Adrift.Formats.TomlString;

namespace Adrift;

public sealed partial class ProblemBuilder
{
    private readonly OrderedDictionary<string, string> shapes = [];

    /// <summary>
    /// Keeps the part of the box where a condition on the coordinates holds, such as <c>x^2 + y^2 &lt; 1</c>. The domain is where
    /// all shapes hold, and each one's name is a side, which takes conditions as the box's do.
    /// </summary>
    public ProblemBuilder Shape(string name, string inside)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(inside);
        shapes[name] = inside;
        IEnumerable<string> entries = shapes.Select(shape => $"{Draft.Key(shape.Key)} = {Encode(shape.Value)}");
        return Write("domain", "shape", $"{{ {string.Join(", ", entries)} }}");
    }
}
