using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Problems;
using Adrift.Space;

namespace Adrift.Solving;

/// <summary>A run's problem on coarser grids, with all else held as the run had it, so that only the grid differs.</summary>
internal sealed class CoarseProblem(FinishedRun main)
{
    // Past this, the steps' errors would show among those of any grid worth having.
    private const double LoosestTolerance = 2e-4;
    private readonly Model model = main.Model;
    private readonly GridSystem system = main.System;
    private readonly KeptOutputs kept = main.Kept;

    /// <summary>Whether a field starts from random numbers.</summary>
    public static bool StartsFromNoise(Model model) =>
        model.Fields.Any(field => !field.IsAlgebraic && IsRandom(field.Initial.Value));

    /// <summary>Why no other grid has the same problem; null if one has.</summary>
    public static string? Obstacle(GridSystem system)
    {
        Model model = system.Model;

        // The start is kept as it was saved, so such an event would be applied twice.
        bool startsWithEvent = model.Events.Any(happening => happening.Times.Count > 0 && happening.Times[0] <= model.Time.Start);
        Equation? noisy = system.Equations.FirstOrDefault(equation =>
            !equation.Stated.IsAlgebraic && (startsWithEvent || equation.Order <= 1) && IsRandom(equation.Stated.Initial.Value));
        return noisy is null ? null : $"{noisy.Stated.Name} has a random number at each node, which no other grid can repeat";
    }

    /// <summary>The formulas that decide a run.</summary>
    public static List<Expr> Formulas(Model model)
    {
        var formulas = new List<Expr>();
        foreach (FieldModel field in model.Fields)
        {
            formulas.AddRange([field.Capacity, field.Terms, field.Kinetics, field.Initial.Value]);
            foreach (Condition? condition in field.Conditions)
                formulas.Add(condition?.Value ?? Expr.Zero);
        }
        foreach (EventModel happening in model.Events)
        {
            foreach (Formula? value in happening.Values)
                formulas.Add(value?.Value ?? Expr.Zero);
        }
        return formulas;
    }

    /// <param name="grid">The grid.</param>
    /// <param name="loosens">Whether the tolerance grows as the grid's error does, to save steps.</param>
    /// <param name="keepsMethod">Whether "auto" gives way to the run's last method, whose code is compiled already.</param>
    public Model On(CoarseGrid grid, bool loosens, bool keepsMethod)
    {
        Model coarse = model with
        {
            Axes = grid.Models,

            // Fixed steps search only in order to warn. A run that solved no whole system has made no search either.
            SeeksGrowingModes = !model.Solver.IsFixedStep && system.Work.Solves > system.Work.SolvesByAxes,
            Fields = [.. model.Fields.Select(field => field with { Exact = null })],
            Solver = SettingsFor(grid, loosens, keepsMethod),
        };
        coarse = WithArraysOn(coarse, grid);
        return kept.AveragedStart is { } start ? WithStart(coarse, grid, start) : coarse;
    }

    private static bool IsRandom(Expr formula) =>
        Traversal.Nodes([formula]).Exists(node => node is ExternalCall { Function: RandomNumbers });

    private static Model Map(Model model, Func<Expr, Expr> change)
    {
        Formula? Changed(Formula? formula) => formula is null ? null : formula with { Value = change(formula.Value) };
        return model with
        {
            Fields = [.. model.Fields.Select(field => field with
            {
                Capacity = change(field.Capacity),
                Terms = change(field.Terms),
                Kinetics = change(field.Kinetics),
                Conserved = field.Conserved?.Map(change),
                Initial = Changed(field.Initial)!,
                Conditions = [.. field.Conditions.Select(side => side is null ? null : side with { Value = change(side.Value) })],
            })],
            Events = [.. model.Events.Select(happening =>
                happening with { When = Changed(happening.When), Values = [.. happening.Values.Select(Changed)] })],
            Observed = [.. model.Observed.Select(seen => seen with { Components = [.. seen.Components.Select(change)] })],
        };
    }

    private SolverSettings SettingsFor(CoarseGrid grid, bool loosens, bool keepsMethod)
    {
        SolverSettings settings = model.Solver;
        if (settings.Method == "auto" && model.Time.End is not null && (keepsMethod || settings.IsFixedStep))
            settings = settings with { Method = main.Summary.Method };

        // The coarser cells' Péclet numbers would turn "auto" to a limiter, whose error follows another law.
        if (main.Advection == Stencil.Auto && system.Structure is { Limited: false, SpaceOrder: 2 }
            && !system.Discretizer.Drifts.Exist)
        {
            settings = settings with { Advection = Stencil.Central };
        }
        if (!settings.IsFixedStep)
        {
            double looser = Math.Min(settings.Tolerance * grid.Ratio * grid.Ratio / 4, LoosestTolerance);
            return loosens && looser > settings.Tolerance ? settings with { Tolerance = looser } : settings;
        }

        // The same steps have the same error, which then drops out of the difference.
        double step = settings.Step is { } formula
            ? Evaluator.Evaluate(formula.Value, _ => system.Grid.SmallestSpacing)
            : (model.Time.End!.Value - model.Time.Start) / settings.Steps!.Value;
        if (ErrorFollowsCourantNumber())
            step *= grid.Ratios.Min();
        var where = settings.Step?.Where ?? new SourceLocation("the coarser run");
        return settings with { Step = new Formula(step, where), Steps = null };
    }

    // In the classical schemes for waves, the step's error cancels a part of the grid's, or all of it.
    private bool ErrorFollowsCourantNumber() => system.Structure.Order == 1 && main.OwnAdvection is not null;

    private Model WithArraysOn(Model coarse, CoarseGrid grid)
    {
        List<Expr> formulas = Formulas(model);
        formulas.AddRange(model.Observed.SelectMany(seen => seen.Components));
        formulas.AddRange(model.Events.Select(happening => happening.When?.Value ?? Expr.Zero));
        var carried = new Dictionary<ExternalFunction, NodeValues>();
        foreach (Expr node in Traversal.Nodes(formulas))
        {
            if (node is ExternalCall { Function: NodeValues array } && !carried.ContainsKey(array))
                carried[array] = Carried(array, grid);
        }
        return carried.Count == 0 ? coarse : Map(coarse, formula => formula.Replace(node =>
            node is ExternalCall call && carried.TryGetValue(call.Function, out NodeValues? array)
                ? new ExternalCall(array, call.Operands)
                : null));
    }

    private NodeValues Carried(NodeValues array, CoarseGrid grid)
    {
        // An array has values outside a shape too.
        GridTransfer transfer = GridTransfer.Interpolating(model with { Shapes = [] }, system.Grid, system.Grid.Axes, grid.Axes);
        var row = new double[system.Grid.Count(0)];
        double[] values = transfer.Apply((y, z) =>
        {
            Span<double> node = [0, y, z];
            for (int x = 0; x < row.Length; x++)
            {
                node[0] = x;
                row[x] = array.Evaluate(node[..model.Axes.Count]);
            }
            return row;
        });
        return new NodeValues(array.Name, values, grid.Models);
    }

    // A coarse cell that a shape only touches has no values under it, and takes the mean of all.
    private double[] MeansOf(double[] start, GridTransfer transfer)
    {
        if (model.Shapes.Count == 0)
            return transfer.Apply(start);
        double mean = start.Where(double.IsFinite).DefaultIfEmpty().Average();
        return Array.ConvertAll(transfer.ApplyToKnown(transfer.RowsOf(start)), value => double.IsNaN(value) ? mean : value);
    }

    private Model WithStart(Model coarse, CoarseGrid grid, double[][] start)
    {
        GridTransfer transfer = GridTransfer.Averaging(kept.Grid.Axes, grid.Axes);
        FieldModel[] fields = [.. coarse.Fields];
        for (int field = 0; field < fields.Length; field++)
        {
            if (!IsRandom(fields[field].Initial.Value))
                continue;
            var means = new NodeValues($"start of {fields[field].Name}", MeansOf(start[field], transfer), grid.Models);
            var values = new ExternalCall(means, NodeValues.Indices(grid.Models.Length));
            fields[field] = fields[field] with { Initial = fields[field].Initial with { Value = values } };
        }
        return coarse with { Fields = fields };
    }
}
