namespace Adrift.Analysis;

/// <summary>
/// A parameter as the search sees it: asinh(p / scale). That is a logarithm far from zero, so 1e-9 and 1e5 move alike and a guess
/// that is a hundred times off is a few steps away; yet a parameter can still change its sign.
/// </summary>
internal sealed class FitVariable(FreeParameter parameter, double guess)
{
    // Below this share of its first size a parameter moves by amounts, and no longer by factors.
    private const double LinearShare = 0.01;

    private double scale = LinearShare * Math.Abs(guess);

    public ParameterRange Range => new(scale, parameter.Lower, parameter.Upper);

    /// <summary>Gives a size to a parameter whose guess was zero: the change that the data seem to ask of it.</summary>
    public void Suggest(double change)
    {
        if (scale == 0 && change > 0 && double.IsFinite(change))
            scale = Math.Min(change, parameter.Upper - parameter.Lower) * Math.Sqrt(LinearShare);
    }

    /// <summary>The derivative of the parameter with respect to the variable.</summary>
    public double Slope(double value) => double.Hypot(value, scale);

    /// <summary>The value after a step in the variable, or the bound that it meets.</summary>
    public double Moved(double value, double step) => step == 0 || scale == 0
        ? value
        : Math.Clamp(scale * Math.Sinh(Math.Asinh(value / scale) + step), parameter.Lower, parameter.Upper);

    /// <summary>The step in the variable from one value to another.</summary>
    public double Step(double from, double to) => scale == 0 ? 0 : Math.Asinh(to / scale) - Math.Asinh(from / scale);

    /// <summary>Whether a bound keeps the value from moving in a direction.</summary>
    public bool IsHeld(double value, double direction) =>
        (value <= parameter.Lower && direction < 0) || (value >= parameter.Upper && direction > 0);
}
