using Adrift.Expressions;

namespace Adrift.Stepping;

/// <summary>An event's condition as a formula of t and of its readings: the numbers that it takes from the state.</summary>
internal sealed class EventCondition
{
    private readonly Evaluator point;
    private readonly IntervalEvaluator box;
    private readonly int sideCount;

    /// <param name="condition">The condition.</param>
    /// <param name="readings">The readings of all events, among them its own.</param>
    public EventCondition(Expr condition, List<Expr> readings)
    {
        Expr formula = condition.Replace(node => IsReading(node) ? new Argument(readings.IndexOf(node)) : null);
        Expr[] sides = [.. formula.Find<Call>().Where(call => call.Function.IsCondition()).SelectMany(call => call.Operands)];
        point = new Evaluator([formula, .. sides]);
        box = new IntervalEvaluator([formula], _ => true, tighten: false);
        sideCount = sides.Length;
    }

    /// <summary>Whether a side of some comparison had no value in the last <see cref="Holds"/>.</summary>
    public bool HadNoValue
    {
        get
        {
            for (int side = 1; side <= sideCount; side++)
            {
                if (double.IsNaN(point[side]))
                    return true;
            }
            return false;
        }
    }

    /// <summary>The distinct readings of some conditions.</summary>
    public static List<Expr> ReadingsOf(IEnumerable<Expr> conditions) => Traversal.Nodes(conditions).FindAll(IsReading);

    public bool Holds(double t, ReadOnlySpan<double> readings)
    {
        foreach (Evaluator.Input input in point.Inputs)
            point.Set(input, input.Symbol is Argument reading ? readings[reading.Index] : t);
        return point.Run() is > 0 or < 0;
    }

    /// <summary>False if the condition is sure to be as given throughout a span of time and ranges of the readings.</summary>
    public bool MayDiffer(bool truth, Interval time, ReadOnlySpan<Interval> readings)
    {
        for (int place = 0; place < box.Nodes.Length; place++)
        {
            if (box.Nodes[place] is Argument reading)
                box[place] = readings[reading.Index];
            else if (box.Nodes[place] is Parameter parameter)
                box[place] = parameter.Value;
        }
        return box.Run(time).Truth.Contains(truth ? 0 : 1);
    }

    private static bool IsReading(Expr node) => node is Symbol && node.Has(Dependence.Nonlocal);
}
