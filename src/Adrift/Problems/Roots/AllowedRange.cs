using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>Passes a number on to an inverse function, and has no value, for a stated cause, outside that one's domain.</summary>
/// <param name="range">The domain.</param>
/// <param name="unmet">The sentence, without its full stop, that says which condition then has no root.</param>
/// <param name="isSlope">Whether this is its derivative.</param>
internal sealed class AllowedRange(Interval range, string unmet, bool isSlope = false) : ExternalFunction
{
    public static Interval Positive => new(double.Epsilon, double.PositiveInfinity);

    public static Interval Nonnegative => new(0, double.PositiveInfinity);

    public static Interval BelowOne => new(Math.BitIncrement(-1), Math.BitDecrement(1));

    public override string Name =>
        (range.Low > 0 ? "positive" : range.Low == 0 ? "nonnegative" : "below_one") + (isSlope ? "'" : "");

    public override double Evaluate(ReadOnlySpan<double> arguments) =>
        !(arguments[0] >= range.Low && arguments[0] <= range.High) ? double.NaN : isSlope ? 1 : arguments[0];

    public override Interval? Bounds(ReadOnlySpan<Interval> arguments) => isSlope
        ? 1
        : new Interval(Math.Clamp(arguments[0].Low, range.Low, range.High), Math.Clamp(arguments[0].High, range.Low, range.High));

    public override ExternalFunction? Partial(int argument) => isSlope ? null : new AllowedRange(range, unmet, isSlope: true);

    public override string ExplainMissing(ReadOnlySpan<double> arguments) => ImplicitValue.Explain(unmet);
}
