using Adrift.Expressions;

namespace Adrift.Space;

/// <summary>
/// The time at which the present leg between two switches began. Which nodes are held is decided by it and not by t, so that all
/// passes agree, also those that are given no time, such as the mass matrix's.
/// </summary>
internal sealed class LegTime(double start) : ExternalFunction
{
    public override string Name => "leg";

    /// <summary>What moves a time into the present leg.</summary>
    public Func<double, double> InWindow { get; set; } = time => time;

    /// <summary>A test of the time, as the present leg has it.</summary>
    public Expr Of(Expr test) => test.Replace(Time.Now, new ExternalCall(this, Time.Now));

    public override double Evaluate(ReadOnlySpan<double> arguments) => InWindow(start);

    public override Interval? Bounds(ReadOnlySpan<Interval> arguments) => arguments[0];

    public override ExternalFunction? Partial(int argument) => null;
}
