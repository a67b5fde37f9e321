using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Solving;

/// <summary>Turns the differences from coarser runs into the errors of a run's fields, numbers and events.</summary>
/// <param name="main">The run.</param>
/// <param name="runs">The coarser runs so far, the finest first.</param>
internal sealed class Verdict(FinishedRun main, IReadOnlyList<CoarseRun> runs)
{
    // A range counts as at least this share of a field's size, and as so many absolute tolerances. Less would be noise.
    private const double FlatShare = 1e-8, AbsoluteTolerances = 1000;

    // A field that falls to this share of its range has as good as vanished.
    private const double Dry = 1e-3;

    // On an edge with no given value the error peaks at a few badly cut cells, of which a coarser grid has fewer.
    private const double MarginAtFreeEdge = 2;
    private readonly bool[] singular = new Singularities(main).Find();
    private readonly Richardson rule = new(runs, OrderOf(main), main.Model.Solver.IsFixedStep ? 0 : main.Model.Solver.Tolerance);

    /// <summary>Whether a finer grid would tell no more. At a high order, a small error of a lower one may yet show.</summary>
    public bool IsSettled()
    {
        bool settled = main.System.Structure.SpaceOrder == 2;
        for (int field = 0; field < main.Model.FieldCount(); field++)
            settled &= rule.IsSettled(ScaleOf(field), DifferenceOf(field));
        return settled;
    }

    public EstimatedError[] Fields()
    {
        var errors = new EstimatedError[singular.Length];
        for (int field = 0; field < errors.Length; field++)
        {
            errors[field] = rule.Estimate(main.Kept.Names.Fields[field], ScaleOf(field), DifferenceOf(field), singular[field],
                HasFreeEdge(field) ? MarginAtFreeEdge : 1);
        }
        return errors;
    }

    public EstimatedError[] Numbers()
    {
        var errors = new EstimatedError[main.Summary.Observed.Count];
        for (int i = 0; i < errors.Length; i++)
        {
            int number = i;
            errors[i] = rule.Estimate(main.Summary.Observed[i].Name, SizeOf(number), found => found.OfNumbers[number]);
        }
        return errors;
    }

    public EstimatedError[] Events()
    {
        List<string> names = Differences.EventNames(main.Summary);
        var errors = new EstimatedError[names.Count];
        for (int i = 0; i < errors.Length; i++)
        {
            int name = i;
            errors[i] = rule.Estimate(names[i], main.Summary.Time - main.Model.Time.Start, found => found.OfEvents[name]);
        }
        return errors;
    }

    // Walls and limiters keep a stencil from its full order, so a little less is believed of the higher ones.
    private static double OrderOf(FinishedRun main)
    {
        Structure structure = main.System.Structure;
        if (structure.SpaceOrder > 2)
            return structure.SpaceOrder - 0.25;
        if (main.System.Equations.Any(equation => HasDryFront(main, equation)))
            return 1;
        return main.Advection switch
        {
            Stencil.Upwind => 1,
            Stencil.Upwind3 when structure.Order == 1 => 3,
            Stencil.Weno5 when structure.Order == 1 => 4,
            _ => 2,
        };
    }

    // Where the diffusivity vanishes with the field, as in a porous medium, the front has a kink.
    private static bool HasDryFront(FinishedRun main, Equation equation)
    {
        int field = equation.Field;
        Expr diffusivity = main.Model.IsScalar(field) ? Expr.Zero : equation.FactorOf(0, 0);
        return diffusivity.Has(Dependence.State) && diffusivity.Replace(new FieldValue(field), Expr.Zero).IsZero
            && main.Kept.Magnitude(field) <= (1 + Dry) * main.Kept.Range(field);
    }

    private bool HasFreeEdge(int field) => main.Model.Shapes.Count > 0 && (field >= main.Model.FieldCount()
        || main.Model.Fields[field].Conditions.Any(condition =>
            condition is { SideIndex: >= ConditionList.BoxSides, Kind: ConditionKind.Gradient or ConditionKind.Flux }));

    private Func<Differences, double> DifferenceOf(int field) =>
        singular[field] ? found => found.Mean[field] : found => found.Largest[field];

    private double ScaleOf(int field)
    {
        double absolute = field < main.Model.FieldCount() ? main.Model.Fields[field].AbsoluteTolerance ?? 0 : 0;
        return Math.Max(main.Kept.Range(field), Math.Max(FlatShare * main.Kept.Magnitude(field), AbsoluteTolerances * absolute));
    }

    // Over what is compared, which leaves out an extreme at the start.
    private double SizeOf(int number)
    {
        ObservedSeries series = main.Summary.Observed[number];
        double size = 0, start = main.Model.Time.Start;
        Include(series.TimeOfMin > start ? series.Min : 0);
        Include(series.TimeOfMax > start ? series.Max : 0);
        foreach (KeptOutput output in main.Kept.Outputs)
            Include(output.Numbers[number]);
        return size;

        void Include(double value) => size = double.IsFinite(value) ? Math.Max(size, Math.Abs(value)) : size;
    }
}
