using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Messages;
using Adrift.Problems;
using Adrift.Systems;

namespace Adrift.Space;

/// <summary>Refuses a problem whose grid cannot be built, or that is undefined or ill-posed at its start.</summary>
internal sealed class StartChecks(GridSystem system)
{
    // The solution, the next one and a stage: no scheme needs fewer.
    private const int FewestStates = 3;

    private Model Model => system.Model;

    private double Start => Model.Time.Start;

    private IReadOnlyList<Equation> Equations => system.Discretizer.Equations;

    public static void CheckGrid(Model model, Ranks? ranks = null)
    {
        if (!model.HasDomain && ranks?.Count > 1)
        {
            throw new ProblemException(model.PlaceOf("scalars"),
                "The problem has scalars alone, and so no grid to share among ranks.", "Run on one rank.");
        }
        double nodes = 1;
        foreach (AxisModel axis in model.Axes)
        {
            nodes *= axis.NodeCount;
            if (axis.CellCount < 2 || axis.NodeCount > int.MaxValue / 4)
            {
                throw new ProblemException(
                    model.PlaceOf("domain." + axis.Name),
                    $"{axis.Name} has {axis.CellCount} cell(s), and memory is laid out for axes of 2 to {int.MaxValue / 4 - 1}.",
                    "Change the number of cells.");
            }
        }
        ranks ??= Ranks.Alone;
        double bytes = nodes * model.Fields.Count * sizeof(double) * FewestStates * ranks.OnMachine / ranks.Count;
        string subject = ranks.Count > 1 ? "One machine's share of a grid" : "A grid";
        MemoryLimit.Require(bytes, $"{subject} of {Wording.Number(nodes)} nodes", model.PlaceOf("domain"));
    }

    public static ProblemException NoCapacity(GridSystem system, int field, Offset node)
    {
        FieldModel stated = system.Model.Fields[field];
        if (system.Model.IsScalar(field))
        {
            return new(stated.Where, $"The factor of {stated.Name}_t is zero at the start, and a capacity must be positive.",
                "Start it above zero.");
        }
        return new(stated.Where,
            $"The factor of {stated.Name}_t is zero or changes sign at {system.Grid.PlaceOf(node)}, "
            + "and a capacity must be positive.",
            "Write a capacity that is zero over a whole range as if(…, C, 0), and never negative. "
            + "For a factor such as r or r^2, set domain.geometry instead.");
    }

    /// <summary>Returns each field's largest rate of change, which the checks come by.</summary>
    public double[] CheckState()
    {
        CheckSpacing();
        if (!system.Scales.Accept(system.Solution))
            throw UndefinedStart();
        CheckCapacities();
        double[] rates = CheckRates();
        foreach (Equation equation in Equations)
            CheckDiffusion(equation);
        if (system.Inspector.Inflow(Start, system.Solution) is var (field, side))
            throw ConditionCheck.Missing(Model, field, side, "it flows in there");
        EdgeInflows.Check(system);
        return rates;
    }

    private void CheckSpacing()
    {
        foreach (Axis axis in system.Grid.Axes)
        {
            double farthest = Math.Max(Math.Abs(axis.From), Math.Abs(axis.To));
            if (!(axis.SmallestSpacing > 1e-14 * farthest && axis.SmallestSpacing > 1e-70))
            {
                throw new ProblemException(
                    Model.PlaceOf("domain." + axis.Name),
                    $"Some nodes of {axis.Name} are {Wording.Number(axis.SmallestSpacing)} apart, "
                    + "too close to tell from each other.",
                    "Use fewer cells or a wider cluster, or measure the axis from a nearer origin.");
            }
        }
    }

    private ProblemException UndefinedStart()
    {
        int field = system.Scales.NonFiniteField;
        Expr isUndefined = Probe.IsNotFinite(new FieldValue(field));
        Offset node = system.Probe.FirstWhere([isUndefined], Start, system.Solution)?.Node ?? default;
        Formula formula = Model.Fields[field].Initial;
        string what = "initial";
        foreach (Side side in system.Discretizer.Stencils.Walls.Sides)
        {
            if (system.Discretizer.Stencils.Walls.Held(field, side) is not { } condition
                || system.Grid.ValueAt(new Edge(side), node) == 0)
                continue;
            formula = new Formula(condition.Value, condition.Where);
            what = "boundary";
        }

        // A number may read the very nodes that it has spoilt.
        if (formula.Value.Has(Dependence.Nonlocal))
            system.Stated.Assign(system.Solution, [.. Model.Fields.Select(each => each.Initial.Value)], Start, system.Solution);
        return new ProblemException(
            formula.Where,
            $"The {what} value of {Model.Fields[field].Name} is not finite{system.PlaceAfter(" at ", field, node)}: "
            + $"{system.Probe.Explain(formula.Value, node, Start, system.Solution)}.",
            Model.IsScalar(field)
                ? "Change the formula."
                : "Give that place a value of its own, as in if(r > 0, sin(r)/r, 1), or change the formula.");
    }

    private void CheckCapacities()
    {
        Expr[] capacities = [.. Equations.Select(equation => system.Discretizer.Stencils.AtNode(equation.Capacity))];
        Expr[] faulty =
            [.. capacities.Select((capacity, field) => system.Discretizer.Values.Masked(field,
                system.MixedForm?.IsNegative(field) ?? Call.LessOrEqual(capacity, 0)))];
        if (system.Probe.FirstWhere(faulty, Start, system.ValuesOf(Start, system.Solution)) is not var (field, node))
            return;
        throw NoCapacity(system, field, node);
    }

    private double[] CheckRates()
    {
        using var temporary = new Storage(system.Machine.Thresholds);
        var rates = new State(temporary, system.Machine.Layout, Model.Fields.Count);
        system.Set(rates, system.Operator(Part.All).At(Start, system.Solution));
        system.Work.Evaluations = 0;
        var largest = new double[Model.Fields.Count];
        if (system.Scales.FindSizes(rates, largest) || system.Inspector.Diagnose(Start, system.Solution) is not { } fault)
            return largest;
        throw new ProblemException(
            Model.Fields[fault.Field].Where,
            $"The equation for {Model.Fields[fault.Field].Name} cannot be evaluated at the start"
            + $"{system.PlaceAfter(", at ", fault.Field, fault.Node)}: {fault.Cause}.",
            Model.IsScalar(fault.Field)
                ? "Check the initial values, or guard the term with if or max."
                : "Check the initial values and the conditions, or guard the term with if or max. "
                    + "For terms in 1/r, set domain.geometry and write laplace or div.");
    }

    private void CheckDiffusion(Equation equation)
    {
        // With cross-diffusion the sign of a field's own coefficient does not tell whether the system is well posed.
        bool IsCross(Term term) => !term.Value.Contains(equation.Unknown) && term.Value.Has(Dependence.State);
        if (equation.Terms.Exists(term => term.Kind == TermKind.Diffusion && IsCross(term)))
            return;

        if (equation.Stated.IsAlgebraic)
        {
            CheckEllipticity(equation);
            return;
        }
        for (int axis = 0; axis < system.Grid.Dimensions; axis++)
        {
            string along = system.Grid.Axes[axis].Name;
            Expr second = equation.FactorOf(axis, axis);
            Expr fourth = equation.Order == 4 ? equation.FactorOf(axis, axis, axis, axis) : 0;
            if (fourth.IsZero)
            {
                Refuse(equation, Call.Less(second, 0), $"the diffusivity along {along} is negative");
            }
            else
            {
                Refuse(equation, Call.Less(0, fourth),
                    $"the fourth derivative along {along} has a positive factor on the right side");
            }
            for (int other = 0; other < axis && equation.Order == 2; other++)
            {
                Expr mixed = equation.FactorOf(axis, other);
                if (!mixed.IsZero)
                {
                    Refuse(equation, Call.Less(4.000001 * second * equation.FactorOf(other, other), mixed * mixed),
                        "the mixed derivative outweighs the others, so diffusion is negative in some direction");
                }
            }
        }
    }

    // A constraint runs neither forward nor backward, so its sign is free, but it must be the same in all directions.
    private void CheckEllipticity(Equation equation)
    {
        Expr isWave = Expr.Zero;
        for (int axis = 1; axis < system.Grid.Dimensions && equation.Order == 2; axis++)
        {
            for (int other = 0; other < axis; other++)
            {
                Expr mixed = equation.FactorOf(axis, other);
                Expr product = equation.FactorOf(axis, axis) * equation.FactorOf(other, other);
                isWave += Call.Less(4.000001 * product, mixed * mixed);
            }
        }
        if (isWave.IsZero || FirstNodeWhere(equation, isWave) is not { } node)
            return;
        string place = isWave is Constant ? "" : " at " + system.Grid.PlaceOf(node);
        throw new ProblemException(
            equation.Stated.Where,
            $"The equation for {equation.Stated.Name} is ill-posed: its second derivatives differ in sign between two "
            + $"directions{place}, as in a wave equation, so conditions all round do not determine it.",
            "Check the signs. If one of the axes is time, write that with _t.");
    }

    private Offset? FirstNodeWhere(Equation equation, Expr condition)
    {
        Expr test = system.Discretizer.Values.Masked(equation.Field, system.Discretizer.Stencils.AtNode(condition));
        return system.Probe.FirstWhere([test], Start, system.ValuesOf(Start, system.Solution))?.Node;
    }

    private void Refuse(Equation equation, Expr condition, string cause)
    {
        if (FirstNodeWhere(equation, condition) is not { } node)
            return;
        string name = equation.Stated.Name;
        string place = condition is Constant ? "" : " at " + system.Grid.PlaceOf(node);
        throw new ProblemException(
            equation.Stated.Where,
            $"The equation for {name} is ill-posed: {cause}{place}, so the finest ripples would grow fastest.",
            $"Check the signs: diffusion reads {name}_t = D*{name}_xx with D > 0, not backward in time.");
    }
}
