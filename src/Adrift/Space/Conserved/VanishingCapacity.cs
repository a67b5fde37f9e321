using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Tells, before there is a grid, whether a field's capacity is zero somewhere or may come to be.</summary>
internal sealed class VanishingCapacity(Model model, int field)
{
    // The most cells of an axis to look at, by the number of axes. A zero between them is refused when the grid is checked.
    private static readonly int[] MostCells = [0, 1024, 64, 16];
    private const int Times = 8;

    private readonly FieldModel stated = model.Fields[field];
    private readonly FieldValue own = new(field);

    /// <summary>The equation in the mixed form; null if it needs none, or cannot have one.</summary>
    public ConservedForm? MixedForm()
    {
        if (stated.Kind == UnknownKind.Scalar || (stated.Conserved is null && !stated.Capacity.Has(Dependence.Varying)))
            return null;
        (Expr factor, Expr capacity) = Product.Split(stated.Capacity, part => part.Has(Dependence.Time | Dependence.State));
        ConservedForm form = stated.Conserved ?? new ConservedForm(factor, capacity * own, Expr.Zero, stated.Terms);
        return Vanishes(form) && !Jumps(form) ? Blunted(form with { MayVanish = true }) : null;
    }

    /// <summary>The sharpest cusp that a coefficient has where the capacity ends; null if there is none.</summary>
    public Cusp? SharpestCusp() => Cusps(stated.Conserved!).Values.MinBy(cusp => cusp.Power);

    /// <summary>How far a field that starts full must go for what it stores to change a little; 0 if not full.</summary>
    public double Span()
    {
        const double Share = 0.01, Least = 1e-20, Most = 1e20;
        ConservedForm form = stated.Conserved!;
        Func<double, double> quantity = Template.AsFunction(OfFieldAlone(form.Quantity));
        double start = StartPoint.ValueOf(model, own);
        double held = quantity(start);
        if (held == 0 || StartPoint.ValueOf(model, form.Slope(field)) != 0)
            return 0;
        for (double span = Least; span < Most; span *= 2)
        {
            if (Math.Max(held - quantity(start - span), quantity(start + span) - held) > Share * Math.Abs(held))
                return span;
        }
        return 0;
    }

    private ConservedForm Blunted(ConservedForm form)
    {
        Dictionary<Expr, Cusp> cusps = Cusps(form);
        if (cusps.Count == 0)
            return form;
        Expr terms = form.Terms.Replace(node => cusps.GetValueOrDefault(node)?.Blunted(node, own));
        return form with { Terms = terms, HasCusp = true };
    }

    /// <summary>By the coefficients that have them.</summary>
    private Dictionary<Expr, Cusp> Cusps(ConservedForm form)
    {
        bool IsCoefficient(Expr node) => node.Contains(own) && !node.Has(Dependence.Derivative);
        List<Expr> coefficients = Traversal.Nodes([form.Terms], node => node.Has(Dependence.Derivative)).FindAll(IsCoefficient);
        Expr slope = form.Slope(field);
        Func<double, double> capacity = Template.AsFunction(OfFieldAlone(slope));
        var cusps = new Dictionary<Expr, Cusp>();
        foreach (double place in Switches(slope))
        {
            bool isFullAbove = IsFlat(capacity, place, 1);
            if (isFullAbove == IsFlat(capacity, place, -1))
                continue;
            double reach = Enumerable.Range(-60, 120).Select(power => Math.ScaleB(isFullAbove ? -1.0 : 1.0, power))
                .MaxBy(distance => Math.Abs(capacity(place + distance)));
            foreach (Expr coefficient in coefficients)
            {
                if (Cusp.Of(Template.AsFunction(OfFieldAlone(coefficient)), place, reach) is { } cusp)
                    cusps[coefficient] = cusp;
            }
        }
        return cusps;
    }

    private bool Vanishes(ConservedForm form)
    {
        Expr slope = form.Slope(field);
        if (IsZeroAtStart(form.Factor * slope))
            return true;
        Func<double, double> capacity = Template.AsFunction(OfFieldAlone(slope));
        if (!Switches(slope).Exists(place => IsFlat(capacity, place, -1) || IsFlat(capacity, place, 1)))
            return false;
        IEnumerable<Condition> values = stated.Conditions.OfType<Condition>().Where(given => given.Kind == ConditionKind.Value);
        if (values.Any(given => capacity(StartPoint.ValueOf(model, given.Value)) == 0))
            return true;

        // Any other method holds the conserved quantity, and fails if that reaches its end.
        return model.Solver.Method is "auto" or "bdf" or "btcs" && !KeepsItsRange();
    }

    private static bool IsFlat(Func<double, double> capacity, double place, int direction)
    {
        double reach = direction * (place == 0 ? 1e-3 : 1e-3 * Math.Abs(place));
        return capacity(place + reach) == 0 && capacity(place + 1e-3 * reach) == 0;
    }

    /// <summary>Whether the maximum principle holds the field between the values that it is given.</summary>
    private bool KeepsItsRange()
    {
        bool IsFixedValue(int side) => model.Axes[side / 2].Periodic
            || stated.On(Side.FromIndex(side)) is { Kind: ConditionKind.Value, IsWhole: true } given
                && !given.Value.Has(Dependence.Time | Dependence.State);
        Expr terms = stated.Conserved!.Terms;
        return model.Events.Count == 0 && model.Shapes.Count == 0 && model.Geometry == Geometry.Cartesian
            && Enumerable.Range(0, 2 * model.Axes.Count).All(IsFixedValue)
            && !terms.Has(Dependence.Space | Dependence.Time) && terms.Find<FieldValue>().All(own.Equals)
            && new Equation(model, field).Reaction.IsZero;
    }

    /// <summary>On a jump of the quantity, the field does not tell how much there is.</summary>
    private bool Jumps(ConservedForm form)
    {
        bool IsSwitchInTime(Expr node) => node is Call call && call.Function.Jumps() && call.Contains(Time.Now);
        if (Traversal.Nodes([form.Quantity]).Exists(IsSwitchInTime))
            return true;
        Func<double, double> quantity = Template.AsFunction(OfFieldAlone(form.Quantity));
        return Switches(form.Quantity).Exists(place =>
        {
            double hair = Math.Max(1e-14 * Math.Abs(place), 1e-40);
            double near = Math.Abs(quantity(place + hair) - quantity(place - hair));
            double far = Math.Abs(quantity(place + 1e4 * hair) - quantity(place - 1e4 * hair));
            return near > 0.5 * far && near > 1e-12 * Math.Abs(quantity(place));
        });
    }

    private List<double> Switches(Expr formula) => Landmarks.Switches(OfFieldAlone(formula));

    private Expr OfFieldAlone(Expr formula) => formula.Replace(node => node switch
    {
        _ when node.Equals(own) => Template.Unknown,
        Symbol or Derivative or Convolution => StartPoint.ValueOf(model, node),
        _ => null,
    });

    /// <summary>Whether a capacity is zero at some nodes that no condition holds. Given data are followed in time.</summary>
    private bool IsZeroAtStart(Expr capacity)
    {
        if (capacity.Has(Dependence.Nonlocal | Dependence.Derivative))
            return false;

        // The chain rule gives a root's infinite slope at zero as 0.
        Expr isZero = Call.If(Call.Less(1, capacity.Replace(own, own + 1e-200)), 0, Call.Of(Function.Equal, capacity, 0));
        isZero = isZero.Replace(node => node is FieldValue value
            ? model.Fields[value.Field].Initial.Value.Replace(Time.Now, model.Time.Start)
            : null);
        foreach (ShapeModel shape in model.Shapes)
            isZero = Call.Of(Function.And, isZero, shape.Inside);
        if (isZero is Constant constant)
            return constant.Value != 0;
        var evaluator = new Evaluator(isZero);
        double[][] places = Array.ConvertAll(evaluator.Inputs, input => PlacesOf(input.Symbol));
        return Search(0);

        bool Search(int input)
        {
            if (input == places.Length)
                return evaluator.Run() == 1;
            foreach (double place in places[input])
            {
                evaluator.Set(evaluator.Inputs[input], place);
                if (Search(input + 1))
                    return true;
            }
            return false;
        }
    }

    private double[] PlacesOf(Expr symbol)
    {
        if (symbol is Time && model.Time.End is { } end)
            return [.. Enumerable.Range(0, Times + 1).Select(i => model.Time.Start + (end - model.Time.Start) * i / Times)];
        if (symbol is not Coordinate { Axis: int index })
            return [StartPoint.ValueOf(model, symbol)];
        AxisModel axis = model.Axes[index];
        int cells = (int)Math.Min(axis.CellCount, MostCells[model.Axes.Count]);
        int first = IsHeld(new Side(index, IsMax: false)) ? 1 : 0;
        int last = axis.Periodic || IsHeld(new Side(index, IsMax: true)) ? cells - 1 : cells;
        return [.. Enumerable.Range(first, Math.Max(0, last - first + 1))
            .Select(i => i == cells ? axis.Breaks[^1] : axis.Breaks[0] + (axis.Breaks[^1] - axis.Breaks[0]) * i / cells)];
    }

    private bool IsHeld(Side side) => stated.Conditions[side.Index]?.Kind is ConditionKind.Value or ConditionKind.Dynamic;
}
