using static Adrift.Cli.Printing.TextTable;

namespace Adrift.Cli.Printing;

/// <summary>What `run` says of Newton's method.</summary>
internal static class NewtonText
{
    public static Json Document(NewtonReport newton) => Json.Object(
        ("iterations", newton.Iterations), ("pseudo_time_steps", newton.PseudoTimeSteps), ("residual", newton.Residual));

    public static string Text(NewtonReport newton) => Counted(newton.Iterations, "Newton iteration")
        + (newton.PseudoTimeSteps > 0 ? $" and {Counted(newton.PseudoTimeSteps, "step")} in pseudo-time" : "")
        + (double.IsNaN(newton.Residual) ? "" : $", residual {Wording.Number(newton.Residual, 2)}");
}
