using Adrift.Schemes;

namespace Adrift.Cli.Commands;

internal sealed class MethodsCommand() : Command("methods", "", "List the time-stepping schemes")
{
    public override string[] Examples => ["adrift methods", "adrift methods --json"];

    public override ExitCode Run(Arguments arguments, Terminal terminal)
    {
        List<string[]> rows = [["name", "order", "in", "step", "summary"]];
        foreach (IGrouping<string, Method> family in Catalogue.Listed.GroupBy(method => method.Family))
            rows.AddRange([[], [family.Key + ":"], .. family.Select(Row)]);
        return terminal.Print(
            TextTable.Indented(rows) + "\nThe default, auto, picks among them. `adrift check FILE` says which, and why.\n",
            Json.List(Catalogue.Listed, Document));
    }

    private static string[] Row(Method method) =>
        [method.Name, $"{method.Order}", string.Join(",", method.Dimensions) + "D",
            method.Adaptive ? "adaptive" : "fixed", method.Summary];

    private static Json Document(Method method) => Json.Object(
        ("name", method.Name),
        ("family", method.Family),
        ("order", method.Order),
        ("dimensions", Json.List(method.Dimensions, count => count)),
        ("adaptive", method.Adaptive),
        ("summary", method.Summary));
}
