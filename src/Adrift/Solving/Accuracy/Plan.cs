using Adrift.Problems;

namespace Adrift.Solving.Accuracy;

/// <summary>The choices for one solve.</summary>
/// <param name="Axes">The grid; empty if all unknowns are scalars.</param>
/// <param name="Order">2, 4, 6 or <see cref="Spectral"/>.</param>
/// <param name="Tolerance">That of the steps.</param>
internal sealed record Plan(AxisModel[] Axes, int Order, double Tolerance)
{
    public const int Spectral = 0;

    /// <summary>The most cells in a piece of an axis, and the most nodes in a grid.</summary>
    public const int MostCells = 1 << 28;

    /// <summary>Much below this, rounding in an error estimate makes the steps collapse.</summary>
    public const double TightestTolerance = 1e-13;

    public double Nodes => Axes.Aggregate(1.0, (nodes, axis) => nodes * axis.NodeCount);

    /// <summary>The order of the differences, where there are any.</summary>
    public int DifferenceOrder => Order == Spectral ? 6 : Order;

    public string Grid => $"{string.Join(" x ", Axes.Select(axis => axis.CellCount))} cells";

    /// <summary>With a tolerance near this one that is short to write.</summary>
    public Plan At(double tolerance) => this with { Tolerance = Digits.Round(Math.Max(tolerance, TightestTolerance), 2) };

    /// <summary>With so many times the cells, in the same grading.</summary>
    public Plan Scaled(double factor) => this with
    {
        Axes = [.. Axes.Select(axis => axis with { Cells = [.. axis.Cells.Select(cells => Count(axis, factor * cells))] })],
    };

    /// <summary>The changes to a problem that make it this solve, and no longer a request for an accuracy.</summary>
    public KeyValuePair<string, string>[] SettingsFor(Model stated)
    {
        var settings = new List<KeyValuePair<string, string>>();
        foreach (string key in (string[])["solver.accuracy", "solver.step", "solver.steps"])
        {
            if (stated.PlaceOf(key) is not null)
                settings.Add(new(key, Overriding.None));
        }
        for (int axis = 0; axis < Axes.Length; axis++)
            settings.Add(SettingOf(Axes[axis], stated.Axes[axis], stated));
        if (Axes.Length > 0)
            settings.Add(new("solver.space_order", Order == Spectral ? "spectral" : Digits.Write(Order)));
        if (stated.Time.IsStationary)
            return [.. settings];
        settings.Add(new("solver.tolerance", Digits.Write(Tolerance)));

        // Whatever else governs the steps must tighten too, or two tolerances would agree on a wrong answer.
        double tightening = Tolerance / stated.Solver.Tolerance;
        if (stated.Solver.MaxStep is { } longest && tightening < 1)
            settings.Add(new("solver.max_step", Digits.Write(Digits.Round(longest * Math.Pow(tightening, 0.2), 2))));
        string[] absolute =
        [
            .. from field in stated.Fields
               where field is { AbsoluteTolerance: not null, IsHidden: false }
               select $"{Draft.Key(field.Name)}={Digits.Write(Digits.Round(field.AbsoluteTolerance!.Value * tightening, 2))}",
        ];
        if (absolute.Length > 0)
            settings.Add(new("solver.absolute_tolerance", $"{{{string.Join(',', absolute)}}}"));
        return [.. settings];
    }

    /// <summary>At least so many cells, and on a Fourier axis a count that transforms fast.</summary>
    public int Count(AxisModel axis, double cells)
    {
        int count = (int)Math.Ceiling(Math.Min(cells, MostCells) - 1e-9);
        while (Order == Spectral && axis.Periodic && !TransformsFast(count))
            count++;
        return count;
    }

    private static bool TransformsFast(int count)
    {
        int rest = count;
        foreach (int factor in (int[])[2, 3, 5])
        {
            while (rest % factor == 0)
                rest /= factor;
        }
        return rest == 1 && count % (count < 128 ? 4 : 8) == 0;
    }

    private static KeyValuePair<string, string> SettingOf(AxisModel axis, AxisModel given, Model stated)
    {
        string key = $"domain.{axis.Name}";
        bool wasEven = stated.PlaceOf($"{key}.from") is not null && given is { Cluster: null, Grading.Count: 0 };
        if (wasEven && axis is { Cells: [var count], Grading.Count: 0 })
            return new($"{key}.cells", Digits.Write(count));
        string text = axis.Cells is [var cells]
            ? $"from={Digits.Write(axis.Breaks[0])},to={Digits.Write(axis.Breaks[1])},cells={Digits.Write(cells)}"
            : $"breaks={List(axis.Breaks.Select(Digits.Write))},cells={List(axis.Cells.Select(each => Digits.Write(each)))}";
        if (axis.Periodic)
            text += ",periodic=true";
        if (axis.Grading.Count > 0)
        {
            text += ",grading=" + List(axis.Grading.Select(focus =>
                $"{{at={Digits.Write(focus.At)},width={Digits.Write(focus.Width)},share={Digits.Write(focus.Share)}}}"));
        }
        return new(key, $"{{{text}}}");

        static string List(IEnumerable<string> items) => $"[{string.Join(',', items)}]";
    }
}
