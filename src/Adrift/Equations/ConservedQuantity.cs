using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Equations;

/// <summary>
/// What a state holds in a field's place: the quantity that its equation conserves, over a typical capacity. That has the field's
/// units, so an absolute tolerance keeps its meaning.
/// </summary>
internal sealed class ConservedQuantity
{
    /// <param name="model">The problem.</param>
    /// <param name="field">The field's number.</param>
    /// <param name="stated">Its equation.</param>
    /// <param name="sign">What makes the whole capacity positive.</param>
    public ConservedQuantity(Model model, int field, ConservedForm stated, double sign)
    {
        double outer = StartPoint.SignOf(model, stated.Factor);
        Form = stated with
        {
            Factor = outer * stated.Factor,
            Quantity = sign * outer * stated.Quantity,
            Capacity = sign * outer * stated.Capacity,
        };
        double[] starts = StartValues(model, field);
        Start = starts[0];
        Scale = LeastCapacity(model, field, starts);
    }

    /// <summary>The equation's left side, with a positive factor and a quantity that rises with the field.</summary>
    public ConservedForm Form { get; }

    /// <summary>A value that the field has at the start. Where the quantity has several branches, it chooses one.</summary>
    public double Start { get; }

    /// <summary>The typical capacity. It is a power of two, so that it rounds nothing.</summary>
    public double Scale { get; }

    /// <summary>The factor of the state's rate in the equation.</summary>
    public Expr Factor => Scale * Form.Factor;

    private static double[] StartValues(Model model, int field)
    {
        var values = new List<double>();
        foreach (double fraction in (double[])[0.5, 0.13, 0.87])
            values.Add(StartPoint.ValueOf(model, new FieldValue(field), fraction));
        foreach (Condition? condition in model.Fields[field].Conditions)
        {
            if (condition?.Kind == ConditionKind.Value)
                values.Add(StartPoint.ValueOf(model, condition.Value));
        }
        values.RemoveAll(value => !double.IsFinite(value));
        return values.Count > 0 ? [.. values] : [0];
    }

    // The start may lie on a peak of the capacity, so values to either side of it count too.
    private double LeastCapacity(Model model, int field, double[] starts)
    {
        Expr slope = Form.MayVanish ? Form.Factor * Form.Slope(field) : Form.Slope(field);
        double[] fractions = Form.MayVanish ? [.. Enumerable.Range(0, 33).Select(i => i / 32.0)] : [0.5];
        double least = double.PositiveInfinity;
        foreach (double start in starts)
        {
            double reach = start == 0 ? 1 : 0.1 * start;
            foreach (double value in (double[])[start, start - reach, start + reach])
            {
                Expr local = slope.Replace(new FieldValue(field), value);
                double capacity = fractions.Max(fraction => StartPoint.ValueOf(model, local, fraction));
                if (capacity > 1e-100)
                    least = Math.Min(least, capacity);
            }
        }
        return double.IsFinite(least) ? Math.ScaleB(1, Math.ILogB(least)) : 1;
    }
}
