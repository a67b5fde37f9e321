using Adrift.Expressions;
using Adrift.Formats;

namespace Adrift.Problems;

/// <summary>The initial state at a few places on a side, which tells what root of a condition is meant.</summary>
/// <param name="axes">The axes.</param>
/// <param name="formulas">What reads the time.</param>
/// <param name="time">The entry <c>time.start</c>.</param>
/// <param name="initial">Each unknown's initial value.</param>
/// <param name="isNonnegative">Whether a field is declared not to be negative.</param>
internal sealed class BoundaryStart(
    IReadOnlyList<AxisModel> axes, Formulas formulas, Entry? time, IReadOnlyList<Formula?> initial, Func<int, bool> isNonnegative)
{
    private static readonly double[] Fractions = [0.5, 0.13, 0.87, 0.37, 0.63];

    public bool IsNonnegative(int field) => isNonnegative(field);

    /// <summary>For each place, what gives a formula's value there. That is NaN if it takes the grid to tell.</summary>
    public List<Func<Expr, double>> On(BoundarySide side)
    {
        double start = time is null ? 0 : formulas.Number(time);
        var places = new List<Func<Expr, double>>();
        foreach (double fraction in axes.Count == 1 && side.Box is not null ? Fractions[..1] : Fractions)
        {
            places.Add(ValueOf);

            double ValueOf(Expr formula) => Evaluator.Evaluate(formula, symbol => symbol switch
            {
                Time => formulas.Scope.RunsBackward ? -start : start,
                Coordinate { Axis: int axis } => double.Lerp(axes[axis].Breaks[0], axes[axis].Breaks[^1], Along(axis)),
                NodeIndex { Axis: int axis } => Math.Floor(Along(axis) * (axes[axis].NodeCount - 1)),
                FieldValue value => InitialValue(value.Field),
                ScalarValue scalar when scalar.Field < initial.Count => InitialValue(scalar.Field),
                _ => double.NaN,
            });

            double InitialValue(int field) =>
                initial[field]?.Value is not { } value ? 0 : value.Has(Dependence.State | Dependence.Nonlocal) ? double.NaN
                : ValueOf(value);

            double Along(int axis) => side.Box is { } box && box.Axis == axis ? (box.IsMax ? 1 : 0) : fraction;
        }
        return places;
    }
}
