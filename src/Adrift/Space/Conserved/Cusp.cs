using Adrift.Expressions;

namespace Adrift.Space;

/// <summary>
/// A coefficient that changes as a small power of the distance from where the capacity ends, as van Genuchten's conductivity does
/// in a fine soil. Newton's method overshoots such a root further each time, so it works in a coordinate that is that power.
/// </summary>
/// <param name="Place">The field's value at which the capacity ends.</param>
/// <param name="Reach">From there to the capacity's peak, with its sign. Distances are in this unit.</param>
/// <param name="Power">The exponent.</param>
internal sealed record Cusp(double Place, double Reach, double Power)
{
    // Nearer than this, a formula such as 1 - Se^(1/m) is mostly rounding, so its chord stands in.
    private const double Tip = 1e-6;

    // Newton's method converges on powers above a half. Those are measured between two distances.
    private const double LargestPower = 0.53, SmallestPower = 0.01, Near = 1e-5, Far = 1e-3;

    private double TipSlope => Math.Pow(Tip, Power - 1);

    /// <summary>Null if the coefficient has none there.</summary>
    public static Cusp? Of(Func<double, double> coefficient, double place, double reach)
    {
        double Change(double distance) => coefficient(place + distance * reach) - coefficient(place);
        double power = Math.Log(Change(Far) / Change(Near)) / Math.Log(Far / Near);
        return power is > SmallestPower and < LargestPower ? new Cusp(place, reach, power) : null;
    }

    /// <summary>The coefficient with a chord across the very tip.</summary>
    public Expr Blunted(Expr coefficient, FieldValue field)
    {
        Expr atTip = coefficient.Replace(field, Place);
        Expr beside = coefficient.Replace(field, Place + Tip * Reach);
        Expr distance = DistanceOf(field);
        Expr isOnChord = Call.Of(Function.And, Call.Less(0, distance), Call.Less(distance, Tip));
        return Call.If(isOnChord, atTip + (beside - atTip) * distance / Tip, coefficient);
    }

    /// <summary>The coordinate's derivative by the field.</summary>
    public Expr Slope(Expr value)
    {
        Expr distance = DistanceOf(value);
        Expr curved = Power * Call.Pow(Call.Min(Call.Max(distance, Tip), 1), Power - 1);
        return Call.If(Call.Less(0, distance), Call.If(Call.Less(distance, Tip), TipSlope, curved), 1);
    }

    /// <summary>The field's value after a change in the coordinate.</summary>
    public Expr Moved(Expr value, Expr change)
    {
        Expr before = CoordinateAt(DistanceOf(value));
        Expr after = before + change / Reach;

        // On the straight parts, the way there and back would only add rounding.
        Expr straight = Call.Of(Function.Or, Call.Less(Call.Max(before, after), 0), Call.Less(1, Call.Min(before, after)));
        return Call.If(straight, value + change / Slope(value), Place + Reach * DistanceAt(after));
    }

    private Expr DistanceOf(Expr value) => (value - Place) / Reach;

    private Expr CoordinateAt(Expr distance) => Call.If(Call.Less(distance, Tip),
        Call.If(Call.Less(0, distance), TipSlope * distance, distance),
        Call.If(Call.Less(distance, 1), Call.Pow(Call.Max(distance, Tip), Power), 1 + Power * (distance - 1)));

    private Expr DistanceAt(Expr coordinate) => Call.If(Call.Less(coordinate, Tip * TipSlope),
        Call.If(Call.Less(0, coordinate), coordinate / TipSlope, coordinate),
        Call.If(Call.Less(coordinate, 1), Call.Pow(Call.Max(coordinate, Tip), 1 / Power), 1 + (coordinate - 1) / Power));
}
