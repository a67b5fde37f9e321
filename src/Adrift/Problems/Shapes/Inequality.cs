using Adrift.Expressions;

namespace Adrift.Problems;

/// <summary>Level &lt; 0, for a formula of the coordinates. Shapes are made of these. An instance serves one thread.</summary>
internal sealed class Inequality
{
    private readonly Evaluator values;
    private readonly int[] axisOfInput;
    private readonly IntervalEvaluator bounds;
    private readonly int[] placeOfInput;

    public Inequality(int number, Expr level, SourceLocation where)
    {
        Number = number;
        Where = where;
        values = new Evaluator(level);
        bounds = new IntervalEvaluator([level], _ => true, tighten: false);
        axisOfInput = Array.ConvertAll(values.Inputs, input => ((Coordinate)input.Symbol).Axis);
        placeOfInput = Array.ConvertAll(values.Inputs, input => bounds.PlaceOf(input.Symbol));
        IsSmooth = IsSmoothFormula(level);
        HasBounds = level.Find<ExternalCall>().All(call => call.Function is Table or GridTable or TableInput);
    }

    /// <summary>Its place among the inequalities of all shapes.</summary>
    public int Number { get; }

    public SourceLocation Where { get; }

    /// <summary>Whether its level has neither jumps nor data in it, and so is zero only on the edge.</summary>
    public bool IsSmooth { get; }

    /// <summary>False if only samples can tell where it holds.</summary>
    public bool HasBounds { get; }

    public static bool IsSmoothFormula(Expr level) =>
        !level.Has(Dependence.JumpInSpace) && !level.Find<ExternalCall>().Any(call => call.Function is not SpecialFunction);

    /// <exception cref="ProblemException">A table has no value there.</exception>
    public double LevelAt(ReadOnlySpan<double> place)
    {
        for (int i = 0; i < axisOfInput.Length; i++)
            values.Set(values.Inputs[i], place[axisOfInput[i]]);
        double level = values.Run();
        if (double.IsNaN(level) && values.Culprit() is (ExternalCall call, var given)
            && call.Function.ExplainMissing(given) is { } why)
        {
            throw new ProblemException(Where, "The shape has no value in a part of the box.", why);
        }
        return level;
    }

    /// <summary>Whether it holds throughout a box or nowhere in it; null if that is not certain.</summary>
    public bool? HoldsIn(ReadOnlySpan<Interval> box)
    {
        if (!HasBounds)
            return null;
        for (int i = 0; i < axisOfInput.Length; i++)
            bounds[placeOfInput[i]] = box[axisOfInput[i]];
        Interval level = bounds.Run(0);
        if (level.High < 0)
            return true;
        return level.Low >= 0 ? false : null;
    }
}
