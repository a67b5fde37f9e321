using Adrift.Equations;
using Adrift.Expressions;
using Adrift.Grids;
using Adrift.Messages;
using Adrift.Problems;

namespace Adrift.Space;

/// <summary>Holds the conditions on the shapes' edges against the terms, and refuses what cut cells cannot take.</summary>
internal sealed class EdgeConditionCheck(Model model, Grid grid, IReadOnlyList<Equation> equations)
{
    // So many times in a run are tried for a gap between pieces that change with time.
    private const int TimesTried = 32;

    private IReadOnlyList<CutNode> Nodes => grid.Measures.CutNodes!.All;

    /// <summary>The same as <see cref="ConditionCheck.NoFluxForm"/>, for an edge.</summary>
    public static void RequireFluxForm(Model model, Equation equation, string edge, SourceLocation? where, string otherwise)
    {
        string name = equation.Stated.Name;
        for (int axis = 0; axis < model.Axes.Count; axis++)
        {
            if (ConditionCheck.IsInFluxForm(equation, axis, mayHaveNone: true))
                continue;
            string along = model.Axes[axis].Name;
            throw new ProblemException(where,
                $"flux({name}) has no meaning on {edge}, "
                + $"because the transport of {name} along {along} is not in conservation form.",
                $"Write it as a divergence, such as div(v*{name}) for v*{name}_{along}, or {otherwise}.");
        }
    }

    /// <summary>The conditions by field and shape, without those from <c>all</c> that have no use.</summary>
    public Condition?[][] Apply()
    {
        var kept = new Condition?[equations.Count][];
        foreach (Equation equation in equations)
        {
            if (equation.Order > 2)
            {
                throw new ProblemException(equation.Stated.Where,
                    $"The equation for {equation.Stated.Name} has a third or fourth derivative, which a domain with a shape "
                    + "cannot take.",
                    $"Give the inner derivative a name and an equation of its own, as in mu = laplace({equation.Stated.Name}).");
            }
            kept[equation.Field] = new Condition?[model.Shapes.Count];
            for (int shape = 0; shape < model.Shapes.Count && !model.IsScalar(equation.Field); shape++)
                kept[equation.Field][shape] = Check(equation, shape);
        }
        for (int shape = 0; shape < model.Shapes.Count; shape++)
        {
            Condition?[] byField = Array.ConvertAll(kept, byShape => byShape[shape]);
            new EdgeTies(model, grid, equations).Loosen(byField, model.Shapes[shape].Name);
            for (int field = 0; field < kept.Length; field++)
                kept[field][shape] = byField[field];
        }
        return kept;
    }

    /// <summary>The derivatives of formulas without fields, worked out.</summary>
    private static Expr WithPlainDerivatives(Expr formula) => Traversal.Fold([formula],
        node => node.Has(Dependence.Derivative) ? null : node,
        (node, operands) => node is Derivative { RadialPower: 0 } slope && !node.Has(Dependence.State)
            ? operands[0].Partial(new Coordinate(slope.Axis))
            : Traversal.Rebuild(node, operands))[0];

    private Condition? Check(Equation equation, int shape)
    {
        string name = equation.Stated.Name;
        string edge = model.Shapes[shape].Name;
        Condition? condition = equation.Stated.OnEdge(shape);
        if (condition is null)
        {
            if (WhyNeeded(equation) is { } reason && Nodes.Any(node => node.Pieces.Exists(piece => piece.Shape == shape)))
                throw ConditionCheck.Missing(model, equation.Field, edge, reason);
            return null;
        }
        if (equation.Order == 0 && !equations.Any(other => OrderIn(other, equation) > 0))
        {
            return condition.FromAll ? null : throw new ProblemException(condition.Where,
                $"The condition on {name} has no effect, because {name} does not move.",
                "Remove the condition, or add the missing transport term to the equation.");
        }
        RefuseGap(condition, name, shape);
        return Condition.Chain([.. condition.Pieces.Select(piece => Check(equation, piece, edge))]);
    }

    private Condition Check(Equation equation, Condition piece, string edge)
    {
        string name = equation.Stated.Name;
        if (piece.Kind == ConditionKind.Dynamic)
        {
            throw new ProblemException(piece.Where, $"A condition on {name}_t is not supported on the edge of a shape ({edge}).",
                $"Give it a value, a slope or a flux. For a bath, let a scalar follow integral(flux({name}), {edge}).");
        }
        if (piece.Also is not null || piece.Kind > ConditionKind.Outflow || Derivatives.Order(piece.Value) > 1)
        {
            throw new ProblemException(piece.Where,
                $"On the edge of a shape ({edge}), {name} takes one condition, with no second or higher derivative.",
                $"Give it a value, {name}_n or flux({name}).");
        }
        if (piece.Kind == ConditionKind.Flux)
            RequireFluxForm(model, equation, edge, piece.Where, $"give a condition on {name}_n");
        foreach (OutwardFlux other in piece.Value.Find<OutwardFlux>())
            RequireFluxForm(model, equations[other.Field], edge, piece.Where, "write out the flux that is meant");
        Expr value = WithPlainDerivatives(piece.Value);
        piece = piece with { Value = piece.Kind == ConditionKind.Value ? value : model.WithScalars(value) };
        return RobinLimit.Of(piece, equation, EdgeConditions.Outward, model, grid);
    }

    /// <summary>A field that only steers another needs no condition, but one that is driven by the other in turn does.</summary>
    private string? WhyNeeded(Equation equation)
    {
        if (OrderIn(equation, equation) >= 2)
            return "it diffuses toward that edge";
        Equation? driver = equations.FirstOrDefault(other => OrderIn(other, equation) >= 2
            && equation.Terms.Exists(term => term.Value.Contains(other.Unknown))
            && (OrderIn(other, other) < 2 || equation.Order > 0));
        return driver is null ? null : $"the equation for {driver.Stated.Name} takes its second derivative";
    }

    /// <summary>How often one equation differentiates another's field.</summary>
    private static int OrderIn(Equation equation, Equation of) =>
        equation.Terms.Select(term => OrderOf(of.Unknown, term.Value)).DefaultIfEmpty().Max();

    private static int OrderOf(Expr field, Expr formula) => Derivatives.Outermost(formula)
        .Where(derivative => derivative.Contains(field))
        .Select(derivative => 1 + OrderOf(field, derivative.Operand))
        .DefaultIfEmpty().Max();

    private void RefuseGap(Condition condition, string name, int shape)
    {
        Expr covered = condition.Pieces.Aggregate(Expr.Zero, (any, piece) => Call.Of(Function.Or, any, piece.Applies));
        if (covered is Constant { Value: not 0 })
            return;
        var test = new Evaluator(covered);
        double start = model.Time.Start;
        int times = covered.Has(Dependence.Time) && model.Time.End is not null ? TimesTried : 1;
        for (int i = 0; i < times; i++)
        {
            double time = times == 1 ? start : start + (i + 0.5) / times * (model.Time.End!.Value - start);
            foreach (NodePiece piece in Nodes.SelectMany(node => node.Pieces).Where(piece => piece.Shape == shape))
            {
                if (piece.Area == 0 || test.Run(symbol => symbol is Coordinate at ? piece.Centre[at.Axis] : time) != 0)
                    continue;
                IEnumerable<string> place = grid.Axes.Select((axis, n) => $"{axis.Name} = {Wording.Number(piece.Centre[n])}");
                throw new ProblemException(condition.Where,
                    $"No condition on {name} applies on {model.Shapes[shape].Name} at {string.Join(", ", place)}"
                    + (covered.Has(Dependence.Time) ? $", at t = {model.Time.Text(time)}." : "."),
                    "End the list with a condition that has no where.");
            }
        }
    }
}
