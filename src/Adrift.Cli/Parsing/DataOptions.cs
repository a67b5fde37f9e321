namespace Adrift.Cli.Parsing;

/// <summary>The options of the commands that read a table of their own.</summary>
internal static class DataOptions
{
    public static readonly Option Decimal =
        new("--decimal", "MARK", "point or comma: the table's decimal mark, where its numbers leave that in doubt");

    public static char? DecimalMark(Arguments arguments) => arguments.Text(Decimal) switch
    {
        null => null,
        "point" or "." => '.',
        "comma" or "," => ',',
        string other => throw Arguments.Invalid(Decimal, other, "point or comma"),
    };
}
